<!-- @component What a value should be, over what the evidence holds. -->
<script lang="ts">
  import { Evidence } from '$components';

  let { expected, actual }: { expected: string | null; actual: string | null } = $props();
</script>

{#snippet line(label: string, text: string | null)}
  {#if text !== null}
    <div>
      <dt class="muted small">{label}</dt>
      <dd class="mono"><Evidence {text} /></dd>
    </div>
  {/if}
{/snippet}

{#if expected !== null || actual !== null}
  <dl>
    {@render line('Expected', expected)}
    {@render line('Actual', actual)}
  </dl>
{/if}

<style>
  /* A value that is too long to follow its label goes beneath it. */
  div {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
  }

  dt {
    width: 9ch;
  }
</style>
