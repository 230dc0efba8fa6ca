<script lang="ts">
  import { Button, Callout, Capped, Checkbox, Evidence, Section } from '$components';
  import type { FieldSurvey, FieldUse, Withholding } from '$lib/bindings';
  import { draftOfCase } from './draft.svelte';

  let { survey, withholding }: { survey: FieldSurvey; withholding: Withholding } = $props();

  const draft = draftOfCase();

  const isSuggested = (field: FieldUse) =>
    !!field.personal && field.can_be_withheld && field.records > 0 && !field.is_hash;
  const suggested = $derived(survey.fields.filter(isSuggested));
  const fields = $derived([...suggested, ...survey.fields.filter((field) => !isSuggested(field))]);
  const hasHashes = $derived(
    withholding.fields.length > 0 && fields.some((field) => field.is_hash),
  );

  /** Whether it is withheld whatever its box says, or shown, and why. */
  function settled(field: FieldUse): [boolean, string] | undefined {
    if (!field.can_be_withheld) return [false, 'Always shown'];
    if (field.records === 0) return [true, 'Withheld already'];
    const followsOthers = hasHashes && field.is_hash && !draft.keepHashes;
    if (followsOthers && !draft.fields.includes(field.name)) return [true, "The producer's hash"];
  }

  function choose(names: string[], withheld: boolean) {
    const others = draft.fields.filter((name) => !names.includes(name));
    draft.fields = withheld ? [...others, ...names] : others;
  }
</script>

<Section title="Fields to withhold" flush>
  {#snippet actions()}
    {#if suggested.length}
      <Button
        small
        onclick={() =>
          choose(
            suggested.map(({ name }) => name),
            true,
          )}
      >
        Tick the {suggested.length} suggested
      </Button>
    {/if}
  {/snippet}
  <Capped items={fields} first={60}>
    {#snippet children(shown)}
      <ul>
        {#each shown as field (field.name)}
          {@const [forced, why] = settled(field) ?? []}
          <li>
            <Checkbox
              disabled={forced !== undefined}
              bind:checked={
                () => forced ?? draft.fields.includes(field.name), (on) => choose([field.name], on)
              }
            >
              <span class="line">
                <span class="name"><Evidence text={field.name} limit={200} /></span>
                {#if why}
                  <span class="muted small truncate">{why}</span>
                {:else}
                  <span class="muted small truncate">
                    <Evidence text={field.example ?? ''} limit={80} />
                  </span>
                {/if}
              </span>
              {#if isSuggested(field)}<span class="small toned" data-tone="warn">
                  {field.personal}
                </span>{/if}
            </Checkbox>
          </li>
        {/each}
      </ul>
    {/snippet}
  </Capped>
  {#if hasHashes}
    <div class="foot">
      <Checkbox bind:checked={() => !draft.keepHashes, (on) => (draft.keepHashes = !on)}>
        Withhold the producer's hashes too
        <span class="muted small line"> Otherwise a guess can be tested against them. </span>
      </Checkbox>
    </div>
  {/if}
  {#if survey.has_more}
    <div class="foot">
      <Callout tone="warn">
        These records have more fields than can be listed, and the rest would be shown. Select fewer
        records, or withhold a whole group with <code>tickmark seal --redact</code>.
      </Callout>
    </div>
  {/if}
</Section>

<style>
  li {
    padding: var(--space-1) var(--space-4);
  }

  li + li,
  .foot {
    border-top: 1px solid var(--border);
  }

  .foot {
    padding: var(--space-3) var(--space-4);
  }

  .line {
    display: flex;
    align-items: baseline;
    justify-content: space-between;
    gap: var(--space-3);
  }

  .name {
    flex: none;
    max-width: 70%;
  }
</style>
