<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { Button, Callout, Checkbox, Dialog, Evidence, JobBar, TextField } from '$components';
  import { call, isCancelled, messageOf } from '$lib/api';
  import type { Disclosed, SavedBundle, SealedSource, Withholding } from '$lib/bindings';
  import { countOf, grouped } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import Fingerprint from '../keys/Fingerprint.svelte';
  import { draftOfCase, type Subject } from './draft.svelte';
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

  const draft = draftOfCase();
  const { filter, file } = $derived(subject);

  let name = $state(untrack(() => subject.name));
  let rehearsal = $state.raw<Disclosed>();
  let accepted = $state(false);
  let fault = $state('');

  /** The rest of the window is inert, so a failure is shown here. */
  async function attempt(work: () => Promise<unknown>) {
    fault = '';
    await work().catch((error) => (fault = isCancelled(error) ? '' : messageOf(error)));
  }

  onMount(async () => {
    await attempt(
      async () =>
        (rehearsal = await job(
          'Looking for withheld values',
          'rehearse_disclosure',
          filter,
          withholding,
        )),
    );
    if (!rehearsal && !fault) onclose();
  });

  const useKey = (command: 'choose_sealing_key' | 'make_sealing_key') =>
    attempt(async () => (draft.key = await call(command)));

  async function save() {
    const { key } = draft;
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
  disabled={!rehearsal || (isLeaky && !accepted) || (file === undefined && !draft.key)}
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
  {:else if !fault}
    <div aria-busy="true">
      <p class="muted">Looking through every record…</p>
      <JobBar />
    </div>
  {/if}
  {#if file === undefined}
    <TextField label="Name" hint="The recipient sees it." required bind:value={name} />
    <div class="stack tight">
      <div class="row">
        <span class="grow truncate">
          {#if draft.key}Signed with <Evidence text={draft.key.path.split(/[\\/]/).at(-1)} />
          {:else}It takes your private key, which never enters the case.{/if}
        </span>
        <Button onclick={() => useKey('choose_sealing_key')}>Choose your key…</Button>
        <Button onclick={() => useKey('make_sealing_key')}>Make a key…</Button>
      </div>
      {#if draft.key}<Fingerprint value={draft.key.fingerprint} />{/if}
    </div>
  {/if}
  {#if fault}<div role="alert"><Callout tone="bad"><Evidence text={fault} /></Callout></div>{/if}
</Dialog>
