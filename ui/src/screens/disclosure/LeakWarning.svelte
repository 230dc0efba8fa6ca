<script lang="ts">
  import { Callout, Capped, Evidence } from '$components';
  import type { Leaks } from '$lib/bindings';
  import { countOf } from '$lib/format';

  let { leaks }: { leaks: Leaks } = $props();
</script>

{#if leaks.found.length}
  <Callout tone="warn" title="A withheld value can still be read">
    <Capped items={leaks.found} first={4}>
      {#snippet children(shown)}
        <ul>
          {#each shown as { withheld, disclosed, records, example }, index (index)}
            <li>
              “<Evidence text={example} limit={60} />” from <Evidence text={withheld} limit={80} /> is
              also in
              {#if disclosed === null}
                the name of the bundle or of a source file.
              {:else}
                <strong><Evidence text={disclosed} limit={80} /></strong> ({countOf(
                  records,
                  'record',
                )}).
              {/if}
            </li>
          {/each}
        </ul>
      {/snippet}
    </Capped>
  </Callout>
{/if}
{#if leaks.is_partial}
  <p class="muted small">
    There are so many withheld values that some were looked for only in their own record.
  </p>
{/if}
