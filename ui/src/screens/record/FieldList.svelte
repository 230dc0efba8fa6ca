<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import PencilLine from '@lucide/svelte/icons/pencil-line';
  import { Badge, Capped, Evidence } from '$components';
  import type { Field } from '$lib/bindings';

  let { fields }: { fields: Field[] } = $props();
</script>

<Capped items={fields} first={100}>
  {#snippet children(shown)}
    <dl>
      {#each shown as { name, value, is_string, protection }, index (index)}
        <div>
          <dt class="muted small"><Evidence text={name} limit={200} /></dt>
          <dd>
            {#if protection === 'withheld'}
              <Badge
                label="Withheld"
                icon={EyeOff}
                title="The seal covers this field without showing it"
              />
            {:else}
              <span class:mono={!is_string || protection === 'proof'}>
                {#if value}<Evidence
                    text={value}
                    lines
                    unprotected={protection === 'unprotected'}
                  />
                {:else}<i class="muted">empty</i>{/if}
              </span>
            {/if}
            {#if protection === 'unprotected'}
              <span class="mark row tight toned" data-tone="warn">
                <PencilLine size={11} />Not protected
              </span>
            {/if}
          </dd>
        </div>
      {/each}
    </dl>
  {/snippet}
</Capped>

<style>
  dl {
    margin-top: calc(-1 * var(--space-2));
  }

  div {
    display: grid;
    grid-template-columns: 38% minmax(0, 1fr);
    align-items: baseline;
    gap: var(--space-2);
    padding: var(--space-1) 0;
  }

  div + div {
    border-top: 1px solid var(--border);
  }

  dd {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    justify-content: space-between;
    column-gap: var(--space-2);
  }

  .mark {
    font-size: var(--text-xs);
  }
</style>
