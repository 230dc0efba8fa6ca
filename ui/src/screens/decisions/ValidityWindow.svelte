<!-- @component The time for which an approval held, and where the execution fell. -->
<script lang="ts">
  import { formatClock, formatDate } from '$lib/format';
  import { formatSpan } from './looks';

  interface Props {
    from: number;
    until: number;
    executed: number | null;
  }

  let { from, until, executed }: Props = $props();

  const times = $derived([from, until, executed ?? from]);
  const first = $derived(Math.min(...times));
  const at = (time: number) => (100 * (time - first)) / (Math.max(...times) - first || 1);
  const moment = (time: number) =>
    (formatDate(time) === formatDate(from) ? '' : `${formatDate(time)} `) + formatClock(time);
  const isInside = $derived(executed !== null && executed >= from && executed <= until);

  const validity = $derived(
    until < from
      ? `Expired at ${moment(until)}, before it was given.`
      : `Valid for ${formatSpan(until - from)}, until ${moment(until)}.`,
  );
  const outcome = $derived.by(() => {
    if (executed === null) return '';
    if (executed > until) return `Carried out ${formatSpan(executed - until)} after that.`;
    return isInside
      ? 'Carried out within that time.'
      : `Carried out ${formatSpan(from - executed)} before it was given.`;
  });
</script>

<div class="axis" aria-hidden="true">
  <span
    class="window truncate"
    style:left="{at(from)}%"
    style:width="{Math.max(at(until) - at(from), 0)}%"
  >
    Approval in force
  </span>
  {#if executed !== null}
    <span class="executed" data-tone={isInside ? 'neutral' : 'flag'} style:left="{at(executed)}%"
    ></span>
  {/if}
</div>
<p class="muted small">
  {validity} <span class="toned" data-tone={isInside ? 'neutral' : 'flag'}>{outcome}</span>
</p>

<style>
  .axis {
    position: relative;
    height: 20px;
    margin-top: 2px;
    background: linear-gradient(var(--border-strong), var(--border-strong)) center / 100% 1px
      no-repeat;
  }

  .window {
    position: absolute;
    border: 1px solid var(--mark-info);
    border-radius: 3px;
    background: var(--info-soft);
    color: var(--info);
    font-size: var(--text-xs);
    line-height: 18px;
    text-align: center;
  }

  .executed {
    position: absolute;
    inset-block: -3px;
    width: 3px;
    border-radius: 2px;
    background: var(--tone);
    translate: -50%;
  }
</style>
