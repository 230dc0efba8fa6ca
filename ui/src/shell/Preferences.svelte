<script lang="ts">
  import Monitor from '@lucide/svelte/icons/monitor';
  import Moon from '@lucide/svelte/icons/moon';
  import Sun from '@lucide/svelte/icons/sun';
  import User from '@lucide/svelte/icons/user';
  import { Button, Dialog, Evidence, Menu, TextField } from '$components';
  import { call } from '$lib/api';
  import type { CaseStatus } from '$lib/bindings';
  import { refreshStatus } from '$lib/cases.svelte';

  const THEMES = [
    { id: 'system', label: 'Match the system', icon: Monitor },
    { id: 'light', label: 'Light', icon: Sun },
    { id: 'dark', label: 'Dark', icon: Moon },
  ];

  let { status }: { status: CaseStatus } = $props();

  let theme = $state(localStorage.getItem('theme') ?? 'system');
  /** The name being typed, while the dialog is open. */
  let name = $state<string | null>(null);

  $effect(() => {
    document.documentElement.dataset.theme = theme;
    localStorage.setItem('theme', theme);
  });
</script>

<div class="preferences row tight">
  <Button variant="quiet" icon={User} title="Change your name" onclick={() => (name = status.user)}>
    <span class="grow truncate"><Evidence text={status.user} /></span>
  </Button>
  <Menu
    variant="quiet"
    label="Appearance"
    icon={THEMES.find(({ id }) => id === theme)?.icon ?? Monitor}
    items={THEMES.map(({ id, label, icon }) => ({ label, icon, run: () => (theme = id) }))}
  />
</div>

{#if name !== null}
  <Dialog
    title="Your name"
    description="The custody log records it beside everything that you do from now on."
    submit="Save"
    onsubmit={() => call('set_user', name ?? '').then(refreshStatus)}
    onclose={() => (name = null)}
  >
    <TextField label="Name" required bind:value={name} />
  </Dialog>
{/if}

<style>
  .preferences > :global(button) {
    flex: 1;
    gap: var(--space-2);
    min-width: 0;
    padding: 0 7px;
  }
</style>
