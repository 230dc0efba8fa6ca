<!-- @component A block of evidence text, exactly as it is, with a button that copies all of it. -->
<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import type { Snippet } from 'svelte';
  import { Button, Evidence } from '$components';
  import { copy } from '$lib/clipboard';

  interface Props {
    heading: string;
    /** What it is, for the copy button. */
    name: string;
    text: string;
    children?: Snippet;
  }

  let { heading, name, text, children }: Props = $props();
</script>

<div class="stack tight">
  <div class="row tight">
    <h3 class="grow muted small">{heading}</h3>
    {@render children?.()}
    <Button
      small
      variant="quiet"
      icon={Copy}
      label="Copy the {name}"
      onclick={() => copy(text, name)}
    />
  </div>
  <pre><Evidence {text} lines limit={20_000} /></pre>
</div>

<style>
  h3 {
    font-weight: 500;
  }
</style>
