<script lang="ts">
  import Briefcase from '@lucide/svelte/icons/briefcase';
  import Copy from '@lucide/svelte/icons/copy';
  import FilePlus from '@lucide/svelte/icons/file-plus';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import GraduationCap from '@lucide/svelte/icons/graduation-cap';
  import Pencil from '@lucide/svelte/icons/pencil';
  import { Dialog, Evidence, Menu, TextField, type MenuItem } from '$components';
  import { call } from '$lib/api';
  import type { CaseStatus } from '$lib/bindings';
  import {
    chooseCase,
    copyCase,
    newCase,
    openCaseAt,
    openExamples,
    refreshStatus,
  } from '$lib/cases.svelte';
  import logo from '../../../src-tauri/icons/icon.svg';
  import { shortcut } from './shortcuts';

  let { status }: { status: CaseStatus } = $props();

  /** The name being typed, while the dialog is open. */
  let name = $state<string | null>(null);

  const items: MenuItem[] = $derived([
    { label: 'New case…', icon: FilePlus, detail: shortcut('N'), run: newCase },
    { label: 'Open case…', icon: FolderOpen, detail: shortcut('Shift+O'), run: chooseCase },
    { label: 'Examples', icon: GraduationCap, run: openExamples },
    { label: 'Rename…', icon: Pencil, group: 'This case', run: () => (name = status.info.name) },
    { label: 'Save a copy…', icon: Copy, run: copyCase },
    ...status.recent.map((path, index) => {
      const [folder, file = path] = path.split(/[\\/]/).slice(-2);
      return {
        label: file.replace(/\.tickmark$/, ''),
        icon: Briefcase,
        detail: folder,
        group: index === 0 ? 'Recent' : undefined,
        run: () => openCaseAt(path),
      };
    }),
  ]);
</script>

<div class="case">
  <Menu variant="quiet" {items}>
    <img src={logo} alt="Case:" width="22" height="22" />
    <strong class="grow truncate" title={status.info.path}>
      <Evidence text={status.info.name} />
    </strong>
  </Menu>
</div>

{#if name !== null}
  <Dialog
    title="Rename the case"
    submit="Rename"
    onsubmit={() => call('rename_case', name ?? '').then(refreshStatus)}
    onclose={() => (name = null)}
  >
    <TextField
      label="Name"
      hint="Reports carry this name. The file keeps its own."
      required
      bind:value={name}
    />
    <dl class="facts small">
      <dt>File</dt>
      <dd><Evidence text={status.info.path} /></dd>
    </dl>
  </Dialog>
{/if}

<style>
  .case {
    display: grid;
    flex: none;
    align-items: center;
    height: var(--bar-height);
  }

  .case :global(button[aria-expanded]) {
    flex: 1;
    min-width: 0;
    height: 36px;
    padding: 0 var(--space-2) 0 var(--space-1);
    color: var(--text);
  }
</style>
