<script lang="ts">
  import { Loaded, Page } from '$components';
  import { call } from '$lib/api';
  import { query } from '$lib/query.svelte';
  import ArchivedSection from './ArchivedSection.svelte';
  import HoldSection from './HoldSection.svelte';
  import PlanSection from './PlanSection.svelte';
  import Settings from './Settings.svelte';

  const retention = query(() => call('retention'));
</script>

<Page title="Retention" description="Nothing leaves the case until you run the archive">
  <Loaded query={retention}>
    {#snippet children(overview)}
      <Settings {overview} />
      {#if overview.plan.files.length}<PlanSection {overview} />{/if}
      {#if overview.archived.length}<ArchivedSection archived={overview.archived} />{/if}
      <HoldSection holds={overview.holds} />
    {/snippet}
  </Loaded>
</Page>
