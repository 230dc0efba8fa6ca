<script lang="ts">
  import { Callout, Choice, Hash } from '$components';
  import type { Inspection } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import VerbatimText from './VerbatimText.svelte';

  let { inspection }: { inspection: Inspection } = $props();

  const SPELLINGS = [
    { value: false, label: 'Text' },
    { value: true, label: 'Hex' },
  ];

  let asHex = $state(false);

  const { preimage_hex: hex, preimage_text: text } = $derived(inspection);
  const hashes = $derived([
    { label: 'Expected: what its content gives', value: inspection.computed_hash },
    { label: 'Actual: what the record holds', value: inspection.stored_hash },
    { label: 'Link: the hash of the record before it', value: inspection.link },
  ]);
</script>

{#if inspection.hashes_match}
  <Callout tone="info">Its content gives the hash that it holds.</Callout>
{:else if inspection.hashes_match === false}
  <Callout tone="bad">Its content does not give the hash that it holds.</Callout>
{:else if hex === null}
  <Callout tone="neutral">There is no recipe by which to hash this record.</Callout>
{:else}
  <Callout tone="neutral">
    It holds no hash of its own, so only the next record can confirm it.
  </Callout>
{/if}

{#each hashes as { label, value } (label)}
  {#if value !== null}
    <div>
      <h3 class="muted small">{label}</h3>
      <Hash {value} full />
    </div>
  {/if}
{/each}

{#if hex !== null}
  <VerbatimText
    name="hashed bytes"
    heading="The {countOf(hex.length / 2, 'byte')} hashed"
    text={asHex || text === null ? hex : text}
  >
    {#if text !== null}<Choice
        label="Show the bytes as"
        hideLabel
        options={SPELLINGS}
        bind:value={asHex}
      />{/if}
  </VerbatimText>
{/if}

<style>
  h3 {
    font-weight: 500;
  }
</style>
