<script lang="ts">
  import { Callout, Evidence } from '$components';
  import type { Decision, Exception } from '$lib/bindings';
  import MarkButton from '../review/MarkButton.svelte';
  import { marks } from '../review/marks.svelte';
  import MarkNote from '../review/MarkNote.svelte';

  let { decision, exception }: { decision: Decision; exception: Exception } = $props();

  const { source, row } = $derived(decision.steps[exception.step] ?? { source: 0, row: 0 });
  const target = $derived({
    kind: 'occurrence',
    code: exception.code,
    key: { source, row },
  } as const);
  const mark = $derived(marks.on(target));
</script>

<Callout tone="flag" title={exception.message}>
  <p><Evidence text={exception.detail} />.</p>
  {#if mark}<MarkNote {mark} />{:else}<p class="muted small">{exception.advice}</p>{/if}
  {#snippet actions()}<MarkButton {target} />{/snippet}
</Callout>
