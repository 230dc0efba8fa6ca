<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { Checkbox, Dialog, Evidence, JobBar, TextField } from '$components';
  import { isCancelled } from '$lib/api';
  import type { Disclosed, SavedBundle, SealedSource, Withholding } from '$lib/bindings';
  import { countOf, grouped } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { reportError } from '$lib/toasts.svelte';
  import OwnKeyField, { ownKey } from '../keys/OwnKeyField.svelte';
  import type { Subject } from './draft.svelte';
  import LeakWarning from './LeakWarning.svelte';
  import SourceWarning from './SourceWarning.svelte';

  const LISTED_SOURCES = 5;

  interface Props {
    subject: Subject;
    sources: SealedSource[];
    withholding: Withholding;
    onsaved: (bundle: SavedBundle, fingerprint?: string) => void;
    onclose: () => void;
  }

  let { subject, sources, withholding, onsaved, onclose }: Props = $props();

  const { filter, file } = $derived(subject);

  let name = $state(untrack(() => subject.name));
  let rehearsal = $state.raw<Disclosed>();
  let accepted = $state(false);
  let hasFailed = $state(false);

  onMount(async () => {
    try {
      rehearsal = await job(
        'Looking for withheld values',
        'rehearse_disclosure',
        filter,
        withholding,
      );
    } catch (error) {
      hasFailed = true;
      if (isCancelled(error)) onclose();
      else reportError(error);
    }
  });

  async function save() {
    const key = ownKey.value;
    if (file !== undefined)
      onsaved(await job('Redacting', 'redact_bundle', file, withholding, name));
    else if (key)
      onsaved(
        await job('Sealing', 'seal_bundle', filter, withholding, name, key.path),
        key.fingerprint,
      );
  }

  const names = $derived(
    sources
      .slice(0, LISTED_SOURCES)
      .map((source) => source.name)
      .join(', '),
  );
  const isLeaky = $derived(!!rehearsal?.leaks.found.length);
</script>

<Dialog
  title={file === undefined ? 'Seal the records' : 'Save a redacted copy'}
  description={file === undefined
    ? 'Your signature says that you saw these records, with this verdict.'
    : "It takes no key: the sealer's signature holds for the copy too."}
  submit="Save…"
  disabled={!rehearsal || (isLeaky && !accepted) || (file === undefined && !ownKey.value)}
  onsubmit={save}
  {onclose}
  wide
>
  {#if rehearsal}
    <SourceWarning {sources} />
    <dl class="facts">
      <dt>Records</dt>
      <dd>{grouped(rehearsal.records)}</dd>
      <dt>Withheld</dt>
      <dd>
        <Evidence text={[...withholding.fields, ...rehearsal.hashes].join(', ') || 'Nothing'} />
      </dd>
      {#if file === undefined}
        <dt>Files named</dt>
        <dd>
          <Evidence text={names} />
          {#if sources.length > LISTED_SOURCES}and {countOf(
              sources.length - LISTED_SOURCES,
              'other',
            )}{/if}
        </dd>
      {/if}
    </dl>
    <LeakWarning leaks={rehearsal.leaks} />
    {#if isLeaky}<Checkbox bind:checked={accepted}>
        The recipient may read these values
      </Checkbox>{/if}
  {:else if !hasFailed}
    <div aria-busy="true">
      <p class="muted">Looking through every record…</p>
      <JobBar />
    </div>
  {/if}
  {#if file === undefined}
    <TextField label="Name" hint="The recipient sees it." required bind:value={name} />
    <OwnKeyField />
  {/if}
</Dialog>
