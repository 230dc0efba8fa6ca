<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import { Button, EmptyState, Loaded, Page } from '$components';
  import { call } from '$lib/api';
  import { chooseFiles } from '$lib/importing.svelte';
  import { query } from '$lib/query.svelte';
  import Builder from './Builder.svelte';
  import { draftOfCase, subjectsAmong } from './draft.svelte';

  const draft = draftOfCase();
  const verdicts = query(() => call('verdicts'));
  const subjects = $derived(subjectsAmong(verdicts.value?.bundles ?? []));
  const subject = $derived(subjects.find(({ id }) => id === draft.subject) ?? subjects[0]);
</script>

{#if verdicts.value?.whole.records && subject}
  <Builder {subject} {subjects} />
{:else}
  <Page title="Disclosure">
    <Loaded query={verdicts}>
      <EmptyState icon={EyeOff} title="Nothing to hand over yet">
        Once the case has records, you can sign them here with personal data withheld. The recipient
        can still check everything that they are shown.
        {#snippet actions()}<Button onclick={chooseFiles}>Add evidence…</Button>{/snippet}
      </EmptyState>
    </Loaded>
  </Page>
{/if}
