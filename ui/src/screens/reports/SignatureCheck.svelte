<script lang="ts">
  import { Callout, Dialog, Evidence, Menu } from '$components';
  import { call } from '$lib/api';
  import type { Assessment } from '$lib/bindings';
  import { verdictLook } from '$lib/looks';

  let result = $state.raw<Assessment | null>(null);

  async function check(withKey: boolean) {
    result = await call('check_signed_report', withKey);
  }
</script>

<Menu
  items={[
    { label: "With the signer's public key…", run: () => check(true) },
    { label: 'Without a key…', run: () => check(false) },
  ]}
>
  Check a signed report
</Menu>

{#if result}
  <Dialog title="Signed report" wide onclose={() => (result = null)}>
    <Callout tone={verdictLook(result).tone} title={result.headline} />
    <dl class="facts">
      <dt>Files</dt>
      <dd><Evidence text={result.sources.map((source) => source.name).join(', ')} /></dd>
      {#each result.answers as answer (answer.question)}
        <dt>{answer.label}</dt>
        <dd><Evidence text={answer.text} /></dd>
      {/each}
    </dl>
    {#each result.findings as finding, index (index)}
      <p>{finding.message} {finding.advice}</p>
      {#if finding.places[0]?.detail}<pre><Evidence text={finding.places[0].detail} /></pre>{/if}
    {/each}
  </Dialog>
{/if}
