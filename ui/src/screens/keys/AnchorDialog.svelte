<script lang="ts" module>
  import type { AnchorKind, Scope } from '$lib/bindings';

  export interface AnchorRequest {
    kind?: AnchorKind;
    scope?: Scope;
  }
</script>

<script lang="ts">
  import { untrack } from 'svelte';
  import { Choice, Dialog, TextField } from '$components';
  import ScopeField from './ScopeField.svelte';
  import { changeTrust } from './trust';

  const KINDS: { value: AnchorKind; label: string }[] = [
    { value: 'head', label: 'The latest record' },
    { value: 'start', label: 'The record before the first' },
  ];
  const EFFECTS: Record<AnchorKind, string> = {
    head: 'It vouches for that record and every one before it.',
    start: 'It shows that the evidence picks up where an earlier period ended.',
  };

  let { request, onclose }: { request: AnchorRequest; onclose: () => void } = $props();

  let kind = $state(untrack(() => request.kind ?? 'head'));
  let scope = $state.raw(untrack(() => request.scope));
  let hash = $state('');
  let obtained = $state('');

  async function add() {
    if (!scope) return;
    await changeTrust('The anchor is added', 'add_anchor', kind, hash, scope, obtained);
  }
</script>

<Dialog
  title="Add an anchor"
  description="A hash that reached you by another route than the evidence. One copied from the evidence proves nothing."
  submit="Add"
  disabled={!scope}
  onsubmit={add}
  {onclose}
  wide
>
  <Choice label="It is the hash of" options={KINDS} bind:value={kind} />
  <TextField label="Hash" hint={EFFECTS[kind]} mono required bind:value={hash} />
  <TextField
    label="How you obtained it"
    placeholder="In the signed letter of 6 January"
    required
    bind:value={obtained}
  />
  <ScopeField
    hint="If the evidence here does not agree with the hash, it will count as broken."
    bind:value={scope}
  />
</Dialog>
