<!-- @component What a value should be, over what the evidence holds. -->
<script lang="ts">
  import { Evidence } from '$components';

  let { expected, actual }: { expected: string | null; actual: string | null } = $props();
</script>

{#if expected !== null || actual !== null}
  <dl class="facts small">
    {#if expected !== null}
      <dt>Expected</dt>
      <dd class="mono"><Evidence text={expected} /></dd>
    {/if}
    {#if actual !== null}
      <dt>Actual</dt>
      <dd class="mono"><Evidence text={actual} /></dd>
    {/if}
  </dl>
{/if}
