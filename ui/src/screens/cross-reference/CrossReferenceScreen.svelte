<script lang="ts" module>
  let tab = $state<'log' | 'artefacts'>('log');
</script>

<script lang="ts">
  import { Page, Tabs } from '$components';
  import ArtefactTab from './ArtefactTab.svelte';
  import LogTab from './LogTab.svelte';
</script>

<Page title="Cross-reference" description="Hold the evidence against something from outside it">
  <Tabs
    label="What to compare with"
    bind:value={tab}
    tabs={[
      { value: 'log', label: 'Independent log' },
      { value: 'artefacts', label: 'Artefacts' },
    ]}
  >
    {#if tab === 'log'}<LogTab />{:else}<ArtefactTab />{/if}
  </Tabs>
</Page>
