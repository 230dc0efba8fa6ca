<script lang="ts">
  import { Callout } from '$components';
  import type { ReportBlock } from '$lib/bindings';
  import PreviewCell from './PreviewCell.svelte';
  import PreviewPicture from './PreviewPicture.svelte';
  import { reportTones } from './tones';

  let { block }: { block: ReportBlock } = $props();
</script>

{#if block.kind === 'banner'}
  <Callout tone={reportTones[block.tone].tone} title={block.headline}>{block.text}</Callout>
{:else if block.kind === 'heading'}
  <h3>{block.text}</h3>
{:else if block.kind === 'paragraph'}
  <p>{block.text}</p>
{:else if block.kind === 'note'}
  <p class="muted small">{block.text}</p>
{:else if block.kind === 'figures'}
  <dl class="figures columns">
    {#each block.figures as { label, value } (label)}
      <div>
        <dt class="eyebrow">{label}</dt>
        <dd><PreviewCell cell={{ ...value, style: 'plain' }} {label} /></dd>
      </div>
    {/each}
  </dl>
{:else if block.kind === 'signatures'}
  <dl class="signatures columns">
    {#each block.lines as { label, value } (label)}
      <div>
        <dt class="eyebrow">{label}</dt>
        <dd><PreviewCell cell={value} {label} /></dd>
      </div>
    {/each}
  </dl>
{:else if block.kind === 'facts'}
  <table class="data">
    <tbody>
      {#each block.facts as { label, value }, index (index)}
        <tr>
          <th scope="row" class="label muted">{label}</th>
          <td><PreviewCell cell={value} {label} /></td>
        </tr>
      {/each}
    </tbody>
  </table>
{:else if block.kind === 'table'}
  <table class="data">
    <thead>
      <tr>
        {#each block.columns as { title, width, is_numeric }, index (index)}
          <th class:number={is_numeric} style:width="{width}%">{title}</th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each block.rows as row, index (index)}
        <tr>
          {#each row as cell, column (column)}
            <td><PreviewCell {cell} label="From the report: {row[0]?.text}" /></td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
{:else}
  <PreviewPicture {block} />
{/if}

<style>
  h3 {
    margin-top: var(--space-3);
  }

  table {
    table-layout: fixed;
  }

  table.data :is(th, td):first-child {
    padding-left: 0;
  }

  table.data :is(th, td):last-child {
    padding-right: 0;
  }

  .label {
    width: 170px;
  }

  .figures dd {
    font-size: var(--text-xl);
  }

  .signatures div {
    margin-top: var(--space-6);
    padding-top: var(--space-1);
    border-top: 1px solid var(--text);
  }
</style>
