<script lang="ts">
  import Stamp from '@lucide/svelte/icons/stamp';
  import { Button, Callout, Evidence, Loaded, Page, ResultSummary, SelectField } from '$components';
  import { call } from '$lib/api';
  import type { SavedBundle } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { job } from '$lib/jobs.svelte';
  import { query } from '$lib/query.svelte';
  import Fingerprint from '../keys/Fingerprint.svelte';
  import { draftOfCase, type Subject } from './draft.svelte';
  import FieldChooser from './FieldChooser.svelte';
  import LeakWarning from './LeakWarning.svelte';
  import RecipientView from './RecipientView.svelte';
  import SealDialog from './SealDialog.svelte';
  import SourceWarning from './SourceWarning.svelte';

  let { subject, subjects }: { subject: Subject; subjects: Subject[] } = $props();

  const draft = draftOfCase();
  const summary = query(() => call('timeline_summary', subject.filter));
  // The answer says what it is about, since the last one stays while the next one loads.
  const outline = query(async () => {
    const about = subject;
    return { about, ...(await job('Reading the fields', 'disclosure_outline', about.filter)) };
  });

  let sealing = $state(false);
  let saved = $state.raw<{ bundle: SavedBundle; fingerprint?: string }>();

  const isShown = (name: string) =>
    outline.value?.survey.fields.some((field) => field.name === name && field.records > 0);
  const withholding = $derived({
    fields: draft.fields.filter(isShown),
    keep_hashes: draft.keepHashes,
  });
  const isRedacting = $derived(subject.file !== undefined);
  const isReady = $derived(
    !outline.loading && !!outline.value && (!isRedacting || withholding.fields.length > 0),
  );
</script>

<Page
  title="Disclosure"
  description="Hand over evidence that still verifies with personal data withheld"
>
  {#snippet actions()}
    <Button variant="primary" icon={Stamp} disabled={!isReady} onclick={() => (sealing = true)}>
      {isRedacting ? 'Save a redacted copy…' : 'Seal…'}
    </Button>
  {/snippet}

  {#if saved}
    <div role="status">
      <Callout tone="good" title="Saved {countOf(saved.bundle.disclosed.records, 'sealed record')}">
        <p><Evidence text={saved.bundle.path} /></p>
        {#if saved.fingerprint}
          <p>Give the recipient your key's fingerprint by another route than the bundle:</p>
          <Fingerprint value={saved.fingerprint} />
        {/if}
      </Callout>
    </div>
    <!-- The header's names are settled only when the bundle is written. -->
    {@const found = saved.bundle.disclosed.leaks.found.filter(
      ({ disclosed }) => disclosed === null,
    )}
    <LeakWarning leaks={{ found, is_partial: false }} />
  {/if}

  <div class="stack tight">
    <div class="subject">
      <SelectField
        label="Records"
        options={subjects.map(({ id, label }) => ({ value: id, label }))}
        bind:value={() => subject.id, (id) => ([draft.subject, saved] = [id, undefined])}
      />
    </div>
    {#if summary.value}<ResultSummary summary={summary.value} />{/if}
  </div>

  <Loaded query={outline}>
    {#snippet children({ about, survey, sources })}
      <SourceWarning {sources} />
      <div class="columns" aria-busy={outline.loading}>
        <FieldChooser {survey} {withholding} />
        {#key about.id}<RecipientView
            filter={about.filter}
            records={survey.records}
            {withholding}
          />{/key}
      </div>
      {#if sealing}
        <SealDialog
          subject={about}
          {sources}
          {withholding}
          onsaved={(bundle, fingerprint) => (saved = { bundle, fingerprint })}
          onclose={() => (sealing = false)}
        />
      {/if}
    {/snippet}
  </Loaded>
</Page>

<style>
  .subject {
    max-width: 420px;
  }
</style>
