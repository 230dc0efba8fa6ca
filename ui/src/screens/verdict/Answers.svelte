<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Minus from '@lucide/svelte/icons/minus';
  import PencilLine from '@lucide/svelte/icons/pencil-line';
  import X from '@lucide/svelte/icons/x';
  import { Badge, Capped, Evidence } from '$components';
  import type { Assessment, Tone } from '$lib/bindings';
  import { bundleFilter, recordAt } from '$lib/bundles';
  import type { Look } from '$lib/looks';
  import { showRecord } from '$lib/navigation.svelte';

  const LOOKS: Record<Tone, Look> = {
    proved: { label: 'Proved', icon: Check, tone: 'good' },
    unproved: { label: 'Not proved', icon: Minus, tone: 'warn' },
    failed: { label: 'Failed', icon: X, tone: 'bad' },
  };

  let { bundle, early }: { bundle: Assessment; early: boolean } = $props();

  function blamedBy(index: number) {
    const place = bundle.findings[index]?.places[0];
    return place && !early ? recordAt(place) : null;
  }

  function explain(index: number) {
    const item = document.getElementById(`finding-${index}`);
    item?.focus({ preventScroll: true });
    item?.scrollIntoView({ block: 'center' });
  }
</script>

<dl>
  {#each bundle.answers as { question, label, tone, text, finding } (question)}
    <div>
      <dt class="row"><Badge {...LOOKS[tone]} compact />{label}</dt>
      <dd>
        <span class="grow" class:failed={tone === 'failed'}><Evidence {text} /></span>
        {#if finding !== null}
          {@const key = tone === 'failed' && blamedBy(finding)}
          {#if key}
            <button
              type="button"
              class="link"
              onclick={() => showRecord(key, bundleFilter(bundle))}
            >
              Show the record
            </button>
          {:else}
            <button type="button" class="link" onclick={() => explain(finding)}>Why?</button>
          {/if}
        {/if}
      </dd>
    </div>
  {/each}
  {#if bundle.unprotected_fields.length}
    <div>
      <dt class="row">
        <Badge label="Not proved" icon={PencilLine} tone="warn" compact />Not protected
      </dt>
      <dd class="names">
        Could be changed unseen:
        <Capped items={bundle.unprotected_fields} first={6}>
          {#snippet children(fields)}
            {#each fields as field (field)}<code><Evidence text={field} limit={200} /></code>{/each}
          {/snippet}
        </Capped>
      </dd>
    </div>
  {/if}
</dl>

<style>
  dl {
    padding: var(--space-1) var(--space-4);
  }

  div {
    display: grid;
    grid-template-columns: 172px minmax(0, 1fr);
    align-items: start;
    padding: 7px 0;
  }

  div + div {
    border-top: 1px solid var(--border);
  }

  dt {
    font-weight: 500;
  }

  dd {
    display: flex;
    align-items: baseline;
    gap: var(--space-3);
  }

  .failed {
    color: var(--bad);
    font-weight: 500;
  }

  .names {
    flex-wrap: wrap;
    gap: var(--space-1);
  }

  code {
    padding: 0 var(--space-1);
    border-radius: 4px;
    background: var(--hover);
  }
</style>
