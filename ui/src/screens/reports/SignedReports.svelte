<!-- @component Checks a signed report that is dropped or opened, wherever the user is. -->
<script lang="ts">
  import { Button, Dialog, Evidence } from '$components';
  import { call } from '$lib/api';
  import { divert } from '$lib/drop.svelte';
  import { job } from '$lib/jobs.svelte';
  import VerdictSummary from '../verdict/VerdictSummary.svelte';
  import type { Assessment } from '$lib/bindings';

  let checked = $state.raw<{ paths: string[]; assessment: Assessment }>();

  async function check(paths: string[], withKey: boolean) {
    const assessment = await job('Checking the report', 'check_signed_reports', paths, withKey);
    checked = { paths, assessment };
  }

  divert(async (paths) => {
    const reports = await call('signed_reports_among', paths);
    if (reports.length) await check(reports, false);
    return paths.filter((path) => !reports.includes(path));
  });
</script>

{#if checked}
  {@const { paths, assessment } = checked}
  <Dialog
    title="Signed report"
    description="This verdict is on the report, not on its evidence. A report is not added to the case."
    wide
    onclose={() => (checked = undefined)}
  >
    <VerdictSummary {assessment} />
    <div class="row">
      <p class="grow muted">
        <Evidence text={assessment.sources.map(({ name }) => name).join(', ')} />
      </p>
      <Button onclick={() => check(paths, true)}>Check with the signer's public key…</Button>
    </div>
  </Dialog>
{/if}
