<script lang="ts">
  import { Evidence, Hash } from '$components';
  import type { CustodyEntry } from '$lib/bindings';
  import { formatStamp, grouped, sentenceCase } from '$lib/format';

  let { entry }: { entry: CustodyEntry } = $props();

  let open = $state(false);

  function details(): [string, string][] {
    try {
      const members = Object.entries(JSON.parse(entry.details) as Record<string, unknown>);
      const shown = members.map(([name, value]): [string, string] => [
        sentenceCase(name),
        typeof value === 'string' ? value : JSON.stringify(value),
      ]);
      return shown.filter(([, text]) => !['', '[]', '{}', 'null'].includes(text));
    } catch {
      // Another program may have edited the entry.
      return [['Details', entry.details]];
    }
  }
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
          {#each details() as [name, text], index (index)}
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
