<script lang="ts" module>
  let tab = $state<'findings' | 'marks' | 'provenance' | 'views'>('findings');
</script>

<script lang="ts">
  import ClipboardCheck from '@lucide/svelte/icons/clipboard-check';
  import { Badge, Button, Callout, EmptyState, Loaded, Page, Tabs } from '$components';
  import { call } from '$lib/api';
  import { countOf } from '$lib/format';
  import { chooseFiles } from '$lib/importing.svelte';
  import { query } from '$lib/query.svelte';
  import FindingList from './FindingList.svelte';
  import MarkList from './MarkList.svelte';
  import { marks } from './marks.svelte';
  import ProvenanceList from './ProvenanceList.svelte';
  import SignOffCard from './SignOffCard.svelte';
  import ViewList from './ViewList.svelte';

  const review = query(async () => ({
    items: await call('review_items'),
    signOffs: await call('sign_offs'),
    openItems: await call('open_items'),
    deliveries: await call('import_deliveries'),
    views: await call('saved_views'),
  }));
</script>

<Page title="Review" description="Your judgement of the evidence, and who signed it off">
  {#snippet actions()}
    {#if review.value?.openItems}
      <Badge
        label="{countOf(review.value.openItems, 'item')} open"
        tone="warn"
        title="Unmarked findings and sample items, and marks left for follow-up"
      />
    {/if}
  {/snippet}
  <Loaded query={review}>
    {#snippet children({ items, signOffs, openItems, deliveries, views })}
      {#if deliveries.length}
        <div class="columns">
          <SignOffCard role="preparer" {signOffs} {openItems} />
          <SignOffCard role="reviewer" {signOffs} {openItems} />
        </div>
        {#if tab !== 'provenance' && deliveries.some((one) => one.is_reconciled === false)}
          <Callout tone="warn">
            An import does not hold as many records as the sender said. See Provenance.
          </Callout>
        {/if}
        <Tabs
          label="Parts of the review"
          bind:value={tab}
          tabs={[
            { value: 'findings', label: 'Findings', count: items.length },
            { value: 'marks', label: 'Marks', count: marks.all.length },
            { value: 'provenance', label: 'Provenance', count: deliveries.length },
            { value: 'views', label: 'Saved views', count: views.length },
          ]}
        >
          {#if tab === 'findings'}
            <FindingList {items} />
          {:else if tab === 'marks'}
            <MarkList />
          {:else if tab === 'provenance'}
            <ProvenanceList {deliveries} />
          {:else}
            <ViewList {views} />
          {/if}
        </Tabs>
      {:else}
        <EmptyState icon={ClipboardCheck} title="Nothing to review yet">
          Add evidence. You can then mark its findings, record where it came from, and sign off.
          {#snippet actions()}<Button variant="primary" onclick={chooseFiles}>
              Open files…
            </Button>{/snippet}
        </EmptyState>
      {/if}
    {/snippet}
  </Loaded>
</Page>
