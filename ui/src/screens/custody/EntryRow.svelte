<script lang="ts">
  import { Evidence, Hash } from '$components';
  import type { CustodyEntry } from '$lib/bindings';
  import { formatStamp, grouped } from '$lib/format';
  import { detailsOf } from './details';

  let { entry }: { entry: CustodyEntry } = $props();

  let open = $state(false);
</script>

<tr>
  <td class="number muted">{grouped(entry.seq)}</td>
  <td class="muted"><time><Evidence text={formatStamp(entry.at)} limit={40} /></time></td>
  <td class="user"><p class="truncate"><Evidence text={entry.user} limit={100} /></p></td>
  <td class="what">
    <details bind:open>
      <summary class:toned={entry.action === 'alteration_found'} data-tone="bad">
        <Evidence text={entry.summary} />
      </summary>
      {#if open}
        <dl class="facts small">
          {#each detailsOf(entry.details) as [name, text], index (index)}
            <dt><Evidence text={name} limit={60} /></dt>
            <dd><Evidence {text} lines /></dd>
          {/each}
          <dt>Entry’s hash</dt>
          <dd><Hash value={entry.hash} /></dd>
        </dl>
      {/if}
    </details>
  </td>
</tr>

<style>
  .user {
    width: 18%;
    max-width: 0;
  }

  .what {
    width: 82%;
  }

  dl {
    margin-top: var(--space-2);
  }
</style>
