<script lang="ts">
  import Scale from '@lucide/svelte/icons/scale';
  import { Button, Dialog, Evidence, Section } from '$components';
  import { call } from '$lib/api';
  import type { Hold } from '$lib/bindings';
  import { formatDate } from '$lib/format';
  import HoldDialog from './HoldDialog.svelte';
  import { scopeInWords } from './words';

  let { holds }: { holds: Hold[] } = $props();

  let placing = $state(false);
  let releasing = $state<Hold>();
</script>

<Section title="Legal holds" flush={holds.length > 0}>
  {#snippet actions()}
    <Button small icon={Scale} onclick={() => (placing = true)}>Place a hold…</Button>
  {/snippet}
  {#if holds.length}
    <table class="data middle">
      <thead><tr><th>Matter</th><th>Covers</th><th>Placed</th><th>State</th></tr></thead>
      <tbody>
        {#each holds as hold (hold.id)}
          <tr class:muted={hold.released_at}>
            <td><Evidence text={hold.matter} /></td>
            <td><Evidence text={scopeInWords(hold.filter)} limit={200} /></td>
            <td>{formatDate(hold.placed_at)}, by <Evidence text={hold.placed_by} /></td>
            <td>
              {#if hold.released_at}
                Released {formatDate(hold.released_at)}
              {:else}
                <div class="row">
                  In force<Button small onclick={() => (releasing = hold)}>Release…</Button>
                </div>
              {/if}
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}
    <p class="muted">None. A hold keeps the records that it covers in the case, however old.</p>
  {/if}
</Section>

{#if placing}<HoldDialog onclose={() => (placing = false)} />{/if}
{#if releasing}
  {@const { id, matter } = releasing}
  <Dialog
    title="Release this hold?"
    submit="Release the hold"
    onsubmit={() => call('release_hold', id)}
    onclose={() => (releasing = undefined)}
  >
    <p>
      Expired files that are kept only for <Evidence text={matter} /> will be due for the archive.
    </p>
  </Dialog>
{/if}
