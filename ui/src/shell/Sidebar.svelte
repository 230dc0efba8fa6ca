<script lang="ts">
  import type { CaseStatus } from '$lib/bindings';
  import { GROUPS, screens } from '$lib/features';
  import { go, view } from '$lib/navigation.svelte';
  import AddEvidence from './AddEvidence.svelte';
  import CaseMenu from './CaseMenu.svelte';
  import Preferences from './Preferences.svelte';
  import { enter, shortcut } from './shortcuts';

  let { status }: { status: CaseStatus } = $props();

  const groups = GROUPS.map((name) => ({
    name,
    members: screens.filter(({ group }) => group === name),
  })).filter(({ members }) => members.length);
</script>

<nav aria-label="Case">
  <button type="button" class="skip card" onclick={() => enter(view.screen)}>
    Skip to the screen
  </button>
  <CaseMenu {status} />
  <AddEvidence />
  <div class="groups">
    {#each groups as { name, members } (name)}
      <p class="eyebrow" aria-hidden="true">{name}</p>
      <ul aria-label={name}>
        {#each members as screen (screen.id)}
          {@const number = screens.indexOf(screen) + 1}
          <li>
            <button
              type="button"
              class="row"
              data-screen={screen.label}
              title={number < 10 ? shortcut(String(number)) : undefined}
              aria-current={screen.id === view.screen ? 'page' : undefined}
              onclick={({ detail: clicks }) => (clicks ? go : enter)(screen.id)}
            >
              <screen.icon size={15} />
              <span class="grow truncate">{screen.label}</span>
              {#if screen.badge}<screen.badge />{/if}
            </button>
          </li>
        {/each}
      </ul>
    {/each}
  </div>
  <Preferences {status} />
</nav>

<style>
  nav {
    display: flex;
    flex: none;
    flex-direction: column;
    width: 196px;
    padding: 0 var(--space-2) var(--space-2);
    border-right: 1px solid var(--border);
    background: var(--sunken);
    -webkit-user-select: none;
    user-select: none;
  }

  .skip {
    position: fixed;
    top: var(--space-2);
    z-index: 30;
    padding: var(--space-2) var(--space-3);
  }

  .skip:not(:focus) {
    translate: 0 -100px;
  }

  .groups {
    flex: 1;
    overflow-y: auto;
  }

  p {
    padding: var(--space-3) var(--space-2) 2px;
  }

  li button {
    width: 100%;
    height: 28px;
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    font-weight: 500;
  }

  li button > :global(svg) {
    color: var(--text-muted);
  }

  li button:hover {
    background: var(--hover);
  }

  li button[aria-current],
  li button[aria-current] > :global(svg) {
    background: var(--selected);
    color: var(--accent);
  }
</style>
