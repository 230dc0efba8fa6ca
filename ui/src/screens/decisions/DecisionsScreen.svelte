<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import Scale from '@lucide/svelte/icons/scale';
  import { Button, EmptyState, Loaded, Page, Stepper, Tabs } from '$components';
  import { call } from '$lib/api';
  import { grouped } from '$lib/format';
  import { chooseFiles } from '$lib/importing.svelte';
  import { query } from '$lib/query.svelte';
  import { chosenDecision, chosenGroup, chosenTab } from './chosen';
  import DecisionList from './DecisionList.svelte';
  import DecisionView from './DecisionView.svelte';
  import GroupList from './GroupList.svelte';
  import GroupView from './GroupView.svelte';
  import PolicyList from './PolicyList.svelte';

  const loaded = query(async () => ({
    decisions: await call('decision_list'),
    policies: await call('policy_files'),
    hasFiles: (await call('stored_files')).length > 0,
  }));

  const decisions = $derived(loaded.value?.decisions ?? []);
  const index = $derived(
    decisions.findIndex(
      ({ format, id }) => format === chosenDecision.value?.format && id === chosenDecision.value.id,
    ),
  );
  const summary = $derived(decisions[index]);
  const tab = $derived(
    chosenTab.value ?? (decisions.length || !loaded.value?.hasFiles ? 'packs' : 'groups'),
  );

  function step(by: number) {
    chosenDecision.value = decisions[index + by] ?? null;
  }

  function back() {
    chosenDecision.value = chosenGroup.value = null;
  }
</script>

<Page title="Decisions" description="Who asked, who approved, and what was done">
  {#snippet actions()}
    {#if summary && decisions.length > 1}
      <Stepper
        what="decision"
        place="{grouped(index + 1)} of {grouped(decisions.length)}"
        hasPrevious={index > 0}
        hasNext={index + 1 < decisions.length}
        onstep={step}
      />
    {/if}
    {#if summary || chosenGroup.value}<Button icon={ArrowLeft} onclick={back}>
        Back to the list
      </Button>{/if}
  {/snippet}
  <Loaded query={loaded}>
    {#snippet children({ policies })}
      {#if summary}
        {#key summary.id}<DecisionView {summary} />{/key}
      {:else if chosenGroup.value}
        <GroupView group={chosenGroup.value} />
      {/if}
      <!-- Kept while one is open, so that the list is found as it was left. -->
      <div hidden={!!summary || !!chosenGroup.value}>
        <Tabs
          label="Kinds of decision"
          bind:value={() => tab, (value) => (chosenTab.value = value)}
          tabs={[
            { value: 'packs', label: 'Decision packs', count: decisions.length },
            { value: 'groups', label: 'Other producers' },
            { value: 'policies', label: 'Policy files', count: policies.length },
          ]}
        >
          {#if tab === 'groups'}
            <GroupList />
          {:else if tab === 'policies'}
            <PolicyList {policies} />
          {:else if decisions.length}
            <DecisionList {decisions} />
          {:else}
            <EmptyState icon={Scale} title="No decision packs yet">
              Add L7GS audit packs to see each decision from request to receipt, with its
              exceptions.
              {#snippet actions()}<Button variant="primary" onclick={chooseFiles}>
                  Open files…
                </Button>{/snippet}
            </EmptyState>
          {/if}
        </Tabs>
      </div>
    {/snippet}
  </Loaded>
</Page>
