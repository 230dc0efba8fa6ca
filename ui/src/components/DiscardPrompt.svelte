<!-- @component Asks before typed text is lost. It takes the keyboard, and gives it back. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import Button from './Button.svelte';
  import Callout from './Callout.svelte';

  let { onkeep, ondiscard }: { onkeep: () => void; ondiscard: () => void } = $props();

  const interrupted = document.activeElement;
  let prompt: HTMLElement;

  onMount(() => prompt.querySelector('button')?.focus());

  export function keepEditing() {
    if (interrupted instanceof HTMLElement) interrupted.focus();
    onkeep();
  }
</script>

<div role="alert" bind:this={prompt}>
  <Callout tone="warn">
    Discard what you typed?
    {#snippet actions()}
      <Button small onclick={keepEditing}>Keep editing</Button>
      <Button small variant="danger" onclick={ondiscard}>Discard</Button>
    {/snippet}
  </Callout>
</div>
