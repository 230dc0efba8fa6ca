<!-- @component One key or hash in a list. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { Badge, Evidence } from '$components';
  import type { Look } from '$lib/looks';

  interface Props {
    title: string;
    look?: Look;
    actions?: Snippet;
    children: Snippet;
  }

  let { title, look, actions, children }: Props = $props();
</script>

<li class="stack tight">
  <div class="row">
    <h3 class="truncate"><Evidence text={title} /></h3>
    {#if look}<Badge {...look} />{/if}
    <span class="grow"></span>
    {@render actions?.()}
  </div>
  {@render children()}
</li>
