<!-- @component Shows a thing's mark, and opens the dialog that changes it. -->
<script lang="ts">
  import PenLine from '@lucide/svelte/icons/pen-line';
  import { Button } from '$components';
  import type { MarkTarget } from '$lib/bindings';
  import MarkBadge from './MarkBadge.svelte';
  import MarkDialog from './MarkDialog.svelte';
  import { marks } from './marks.svelte';

  let { target }: { target: MarkTarget } = $props();

  const TITLES = {
    record: 'Mark this record',
    finding: 'Mark this finding',
    occurrence: 'Mark this finding',
    sampled: 'Mark this sample item',
  };

  const mark = $derived(marks.on(target));
  let open = $state(false);
</script>

{#snippet words()}Mark…{/snippet}

<span class="row tight">
  <MarkBadge {mark} />
  <!-- One button either way, so that it still has the keyboard once the mark is saved. -->
  <Button
    small
    icon={PenLine}
    variant={mark && 'quiet'}
    label={mark && 'Change the mark'}
    children={mark ? undefined : words}
    onclick={() => (open = true)}
  />
</span>

{#if open}<MarkDialog {target} title={TITLES[target.kind]} onclose={() => (open = false)} />{/if}

<style>
  span {
    flex: none;
  }
</style>
