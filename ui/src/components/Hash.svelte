<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import { copy } from '$lib/clipboard';
  import { visible } from '$lib/text';
  import Button from './Button.svelte';
  import Evidence from './Evidence.svelte';

  interface Props {
    value: string;
    /** Shows all of it, wrapped, instead of its two ends. */
    full?: boolean;
    /** What it is, for the copy button. */
    name?: string;
  }

  let { value, full, name = 'hash' }: Props = $props();

  const shortened = $derived(!full && value.length > 24);
</script>

<span class="hash" class:shortened>
  <code title={shortened ? visible(value) : undefined}>
    <Evidence text={shortened ? `${value.slice(0, 12)}…${value.slice(-6)}` : value} />
  </code>
  <Button
    variant="quiet"
    small
    icon={Copy}
    label="Copy the {name}"
    onclick={() => copy(value, name)}
  />
</span>

<style>
  .hash {
    display: inline-flex;
    align-items: baseline;
    gap: 2px;
    max-width: 100%;
  }

  .shortened {
    white-space: nowrap;
  }

  .hash > :global(button) {
    align-self: flex-start;
    margin-block: -3px;
  }
</style>
