<!-- @component A verdict in brief, on something that has no records in the case to lead to. -->
<script lang="ts">
  import { Callout, Evidence, SeverityBadge } from '$components';
  import type { Assessment } from '$lib/bindings';
  import { verdictLook } from '$lib/looks';

  let { assessment }: { assessment: Assessment } = $props();
</script>

<div role="status"><Callout tone={verdictLook(assessment).tone} title={assessment.headline} /></div>
<dl class="facts">
  {#each assessment.answers as { question, label, text } (question)}
    <dt>{label}</dt>
    <dd><Evidence {text} /></dd>
  {/each}
  {#each assessment.findings as { severity, message, advice, places }, index (index)}
    <dt><SeverityBadge {severity} /></dt>
    <dd>
      <Evidence text={message} />
      <p class="muted"><Evidence text={advice} /></p>
      {#if places[0]?.detail}<p class="muted small"><Evidence text={places[0].detail} /></p>{/if}
    </dd>
  {/each}
</dl>
