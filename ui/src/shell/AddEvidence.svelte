<script lang="ts">
  import ClipboardPaste from '@lucide/svelte/icons/clipboard-paste';
  import Files from '@lucide/svelte/icons/files';
  import Folder from '@lucide/svelte/icons/folder';
  import Plus from '@lucide/svelte/icons/plus';
  import { Dialog, Menu, TextField, type MenuItem } from '$components';
  import { chooseFiles, chooseFolder, importText } from '$lib/importing.svelte';
  import { shortcut } from './shortcuts';

  /** The text being pasted, while the dialog is open. */
  let text = $state<string | null>(null);

  const items: MenuItem[] = [
    { label: 'Open files…', icon: Files, detail: shortcut('O'), run: chooseFiles },
    { label: 'Open a folder…', icon: Folder, run: chooseFolder },
    { label: 'Paste text…', icon: ClipboardPaste, detail: shortcut('V'), run: () => (text = '') },
  ];
</script>

<div class="add">
  <Menu icon={Plus} {items}><span class="grow">Add evidence</span></Menu>
</div>

{#if text !== null}
  <Dialog
    title="Paste evidence"
    description="JSON, JSON Lines or CSV. It is kept in the case like any file."
    submit="Check it"
    wide
    onsubmit={() => void importText(text ?? '')}
    onclose={() => (text = null)}
  >
    <TextField label="Evidence" hideLabel rows={14} mono required bind:value={text} />
  </Dialog>
{/if}

<style>
  .add :global(button[aria-expanded]) {
    flex: 1;
    gap: var(--space-2);
    padding: 0 7px;
  }
</style>
