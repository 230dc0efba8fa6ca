<script lang="ts">
  import { Button, Checkbox, Dialog, Evidence, Section, Table } from '$components';
  import { call } from '$lib/api';
  import type { Category, Unclassified } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { categoryLabels, entriesOf } from './looks';
  import RecordsLink from './RecordsLink.svelte';

  interface Kind {
    format: string;
    action: string;
    categories: Category[];
  }

  let { unclassified }: { unclassified: Unclassified } = $props();

  let draft = $state<Kind | null>(null);

  function toggle(kind: Kind, category: Category, on: boolean) {
    kind.categories = on
      ? [...kind.categories, category]
      : kind.categories.filter((one) => one !== category);
  }
</script>

{#snippet name({ format, action }: Omit<Kind, 'categories'>)}
  <td class="name"><Evidence text={action || '(no type)'} limit={200} /></td>
  <td class="muted"><Evidence text={format} /></td>
{/snippet}

{#if unclassified.types.length}
  <Section
    title="{countOf(unclassified.events, 'event')} in no category"
    description="A control that selects events by category does not see these until you classify them."
    flush
  >
    <Table items={unclassified.types} first={8} label="Events in no category">
      {#snippet row(type)}
        <tr>
          {@render name(type)}
          <td class="number">
            <RecordsLink figure={type} label="In no category">
              {countOf(type.events, 'event')}
            </RecordsLink>
          </td>
          <td class="number">
            <Button
              small
              onclick={() => (draft = { format: type.format, action: type.action, categories: [] })}
            >
              Classify…
            </Button>
          </td>
        </tr>
      {/snippet}
    </Table>
  </Section>
{/if}

{#if unclassified.classified_by_user.length}
  <Section
    title="Classified by you"
    description="Reports list these, with who classified them."
    flush
  >
    <table class="data middle" aria-label="Classified by you">
      <tbody>
        {#each unclassified.classified_by_user as chosen (`${chosen.format} ${chosen.action}`)}
          <tr>
            {@render name(chosen)}
            <td>{chosen.categories.map((one) => categoryLabels[one]).join(', ')}</td>
            <td class="number">
              <Button small onclick={() => (draft = { ...chosen })}>Change…</Button>
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </Section>
{/if}

{#if draft}
  {@const kind = draft}
  <Dialog
    title="Classify events"
    description="Tick every category that fits. With none, the events stay in no category."
    submit="Save"
    onsubmit={() => call('classify_events', kind.format, kind.action, kind.categories)}
    onclose={() => (draft = null)}
  >
    <p class="name"><strong><Evidence text={kind.action || '(no type)'} limit={200} /></strong></p>
    <div class="categories">
      {#each entriesOf(categoryLabels) as [category, label] (category)}
        <Checkbox
          checked={kind.categories.includes(category)}
          onchange={(on) => toggle(kind, category, on)}
        >
          {label}
        </Checkbox>
      {/each}
    </div>
  </Dialog>
{/if}

<style>
  .name {
    overflow-wrap: anywhere;
  }

  .categories {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-2);
  }
</style>
