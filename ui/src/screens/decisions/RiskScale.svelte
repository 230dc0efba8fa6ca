<!-- @component A score on the scale of its thresholds. -->
<script lang="ts">
  import type { Thresholds } from '$lib/bindings';

  let { score, thresholds }: { score: number; thresholds: Thresholds } = $props();

  const { low_max, medium_max, high_max, critical_min, is_hashed } = $derived(thresholds);
  const critical = $derived(critical_min ?? high_max);
  // Scores run to 1, 10 or 100, and the thresholds show which.
  const top = $derived(
    Math.max(10 ** Math.ceil(Math.log10(Math.max(critical, high_max, 1))), score),
  );
  const at = (value: number) => (100 * Math.min(Math.max(value, 0), top)) / top;
  const bands = $derived([
    { name: 'Low', from: 0, to: low_max },
    { name: 'Medium', from: low_max, to: medium_max },
    { name: 'High', from: medium_max, to: high_max },
    { name: 'Critical', from: critical, to: top },
  ]);
  const limits = $derived(
    `Low to ${low_max}, medium to ${medium_max}, high to ${high_max}, critical from ${critical}.`,
  );
</script>

<div class="scale" role="img" aria-label="The score is {score}. {limits}">
  {#each bands as { name, from, to } (name)}
    <span
      class="band truncate"
      style:left="{at(from)}%"
      style:width="{Math.max(at(to) - at(from), 0)}%"
    >
      {name}
    </span>
  {/each}
  <span class="score" style:left="{at(score)}%"></span>
</div>
<p class="muted small">
  {limits}
  {#if !is_hashed}<span class="unprotected">These limits are not hashed.</span>{/if}
</p>

<style>
  .scale {
    position: relative;
    height: 20px;
    margin-top: 2px;
  }

  .band {
    position: absolute;
    border: 1px solid var(--border-strong);
    border-radius: 3px;
    background: var(--sunken);
    color: var(--text-muted);
    font-size: var(--text-xs);
    line-height: 18px;
    text-align: center;
  }

  .score {
    position: absolute;
    inset-block: -3px;
    width: 3px;
    border-radius: 2px;
    background: var(--text);
    translate: -50%;
  }
</style>
