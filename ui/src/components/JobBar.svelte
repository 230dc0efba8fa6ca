<script lang="ts">
  import { cancel, jobs } from '$lib/jobs.svelte';
  import Button from './Button.svelte';
  import Evidence from './Evidence.svelte';
  import Meter from './Meter.svelte';
</script>

{#each jobs as job (job.id)}
  <div class="job row">
    <strong class="truncate"><Evidence text={job.title} /></strong>
    <span class="grow muted truncate" role="status">
      {job.cancelling ? 'Cancelling' : job.stage}
    </span>
    <div class="meter"><Meter label={job.title} fraction={job.fraction} /></div>
    <span class="percent number muted small">{Math.floor(job.fraction * 100)}%</span>
    <Button small disabled={job.cancelling} onclick={() => cancel(job)}>Cancel</Button>
  </div>
{/each}

<style>
  .job {
    flex: none;
    padding: var(--space-2) var(--space-4) var(--space-2) var(--space-5);
    border-top: 1px solid var(--border);
    background: var(--surface);
  }

  .meter {
    flex: none;
    width: 25%;
  }

  .percent {
    width: 4ch;
  }
</style>
