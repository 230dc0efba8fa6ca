<!-- @component What happened in one step, in a sentence and, where it helps, a picture. -->
<script lang="ts">
  import { Badge, Evidence } from '$components';
  import type { DecisionStep, Stated } from '$lib/bindings';
  import { approvalLooks } from './looks';
  import RiskScale from './RiskScale.svelte';
  import ValidityWindow from './ValidityWindow.svelte';

  interface Props {
    step: DecisionStep;
    stated: Stated;
    /** When the execution that this step bears on took place. */
    executed: number | null;
  }

  let { step, stated, executed }: Props = $props();
</script>

{#snippet fact(before: string, text: string | null, otherwise: string | null = null)}
  {#if text ?? otherwise}{before}<strong>
      <Evidence text={text ?? otherwise} unprotected={!text} limit={300} />
    </strong>{/if}
{/snippet}

{#snippet who(role: string | null = null)}
  {#if step.actor}{@render fact('', step.actor)}{:else}Someone unnamed{/if}{@render fact(
    ' as ',
    step.role,
    role,
  )}
{/snippet}

{#if step.kind === 'request'}
  <p>
    Asked for by {@render who(stated.requester_role)}{@render fact(
      ': ',
      step.intent,
      stated.intent,
    )}.
  </p>
  {#if !step.remark && stated.summary}<p class="muted">
      “<Evidence text={stated.summary} unprotected limit={500} />”
    </p>{/if}
{:else if step.kind === 'policy'}
  <p>
    Checked against the policy{@render fact(
      ', version ',
      step.policy_version,
      stated.policy_version,
    )}{@render fact('. Result: ', step.result)}.
  </p>
{:else if step.kind === 'risk'}
  <p>
    Assessed{@render fact(' with a score of ', step.score?.toString() ?? null)}{@render fact(
      ', recorded as ',
      step.band,
    )}.
  </p>
  {#if step.is_sound && step.score !== null && step.thresholds}
    <RiskScale score={step.score} thresholds={step.thresholds} />
  {:else if !step.thresholds}
    <p class="muted small">No thresholds came with these events, so the band was not checked.</p>
  {/if}
{:else if step.kind === 'routing'}
  <p>
    {#if step.required_roles.length}{@render fact(
        'Needs approval from: ',
        step.required_roles.join(' and '),
      )}.{:else}Needs no approval.{/if}
  </p>
{:else if step.kind === 'approval'}
  <div class="row">
    <p class="grow">Approved by {@render who()}{@render fact(', with scope ', step.scope)}.</p>
    {#if step.approval}<Badge {...approvalLooks[step.approval]} />{/if}
  </div>
  {#if step.is_sound && step.time !== null && step.expires !== null}
    <ValidityWindow from={step.time} until={step.expires} {executed} />
  {:else}
    <p class="muted small">
      {#if step.expiry}Expires: <Evidence text={step.expiry} limit={100} />{:else}It states no
        expiry.{/if}
    </p>
  {/if}
{:else if step.kind === 'rejection'}
  <p>Rejected by {@render who()}.</p>
{:else if step.kind === 'break_glass'}
  <p>Emergency override by {@render who()}.</p>
{:else if step.kind === 'execution'}
  <p>
    Carried out{@render fact(' by ', step.tool)}{@render fact(' on ', step.target)}{@render fact(
      '. Result: ',
      step.result,
    )}{@render fact('. Receipt: ', step.receipt)}.
  </p>
{:else}
  <p>{@render fact('', step.event_type)}{@render fact(' by ', step.actor)}</p>
{/if}
{#if step.remark}<p class="muted">“<Evidence text={step.remark} limit={500} />”</p>{/if}

<style>
  strong {
    font-weight: 600;
  }
</style>
