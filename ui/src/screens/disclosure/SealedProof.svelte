<!-- @component In the record panel: how a sealed record's fields lead to what was signed. -->
<script lang="ts">
  import { Button, Callout, Dialog, Loaded } from '$components';
  import { call } from '$lib/api';
  import type { RecordDetail } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { query } from '$lib/query.svelte';
  import { SEALED } from './draft.svelte';
  import ProofWalk from './ProofWalk.svelte';

  let { detail }: { detail: RecordDetail } = $props();

  let open = $state(false);

  const picture = query(() => (open ? call('sealed_proof', detail.row.key) : undefined));
  const withheld = $derived(
    detail.inspection.fields.filter(({ protection }) => protection === 'withheld').length,
  );
</script>

{#if detail.row.format === SEALED}
  <div class="row">
    <span class="grow muted">
      Sealed, with {withheld ? countOf(withheld, 'field') : 'nothing'} withheld
    </span>
    <Button small onclick={() => (open = true)}>Show the proof…</Button>
  </div>
  {#if open}
    <Dialog
      title="From field to root"
      description="Each field is hashed with a salt, and the hashes are joined in pairs up to one root, which the signed chain holds. Choose a field to follow it."
      onclose={() => (open = false)}
      wide
    >
      <Loaded query={picture}>
        {#snippet children(found)}
          {#if found}
            <ProofWalk picture={found} />
          {:else}
            <Callout tone="bad">
              This record's fields do not lead to its root, so there is no proof to draw.
            </Callout>
          {/if}
        {/snippet}
      </Loaded>
    </Dialog>
  {/if}
{/if}
