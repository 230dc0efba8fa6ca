<script lang="ts">
  import CircleDashed from '@lucide/svelte/icons/circle-dashed';
  import { Button, Dialog, Evidence, Hash } from '$components';
  import type { Anchor, AnchorState } from '$lib/bindings';
  import { formatDate, grouped } from '$lib/format';
  import { integrityLooks, type Look } from '$lib/looks';
  import Entry from './Entry.svelte';
  import { describeScope } from './scopes';
  import { changeTrust } from './trust';

  let { anchor }: { anchor: Anchor } = $props();

  let removing = $state(false);

  const looks: Record<AnchorState, Look> = $derived({
    holds: {
      ...integrityLooks.anchored,
      label: anchor.reaches === null ? 'Holds' : `Reaches record ${grouped(anchor.reaches + 1)}`,
    },
    contradicted: { ...integrityLooks.broken, label: 'The evidence contradicts it' },
    idle: { label: 'No evidence for it yet', icon: CircleDashed, tone: 'neutral' },
  });
</script>

<Entry title="Expected {anchor.kind}" look={looks[anchor.state]}>
  {#snippet actions()}
    <Button small variant="quiet" onclick={() => (removing = true)}>Remove…</Button>
  {/snippet}
  <dl class="facts">
    <dt>Hash</dt>
    <dd><Hash value={anchor.hash} full /></dd>
    <dt>Applies to</dt>
    <dd><Evidence text={describeScope(anchor.scope)} /></dd>
    <dt>Obtained</dt>
    <dd>
      <Evidence text={anchor.obtained} />
      <span class="muted">
        · added {formatDate(anchor.added_at)} by <Evidence text={anchor.added_by} />
      </span>
    </dd>
  </dl>
  {#if removing}
    <Dialog
      title="Remove the anchor"
      submit="Remove"
      danger
      onsubmit={() => changeTrust('The anchor is removed', 'remove_anchor', anchor.id)}
      onclose={() => (removing = false)}
    >
      <p>
        Verdicts will be as if it had never been added. The custody log keeps the fact that it was.
      </p>
    </Dialog>
  {/if}
</Entry>
