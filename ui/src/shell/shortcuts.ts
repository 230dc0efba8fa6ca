import { tick } from 'svelte';
import { chooseCase, newCase } from '$lib/cases.svelte';
import { screens } from '$lib/features';
import { chooseFiles, importText } from '$lib/importing.svelte';
import { go } from '$lib/navigation.svelte';

const isMac = navigator.userAgent.includes('Mac OS');

/** How a shortcut is written on this system. */
export function shortcut(keys: string): string {
  return isMac ? `⌘${keys.replace('Shift+', '⇧')}` : `Ctrl+${keys}`;
}

export function onKey(event: KeyboardEvent) {
  if (!(isMac ? event.metaKey : event.ctrlKey) || event.altKey || isDialogOpen()) return;
  const action = actionFor(event.key.toLowerCase(), event.shiftKey);
  if (!action) return;
  event.preventDefault();
  action();
}

function actionFor(key: string, shift: boolean): (() => unknown) | undefined {
  if (key === 'o') return shift ? chooseCase : chooseFiles;
  if (key === 'n') return newCase;
  if (key === 'f') return search;
  const screen = screens[Number(key) - 1];
  return screen && (() => enter(screen.id));
}

/** Tab then starts at the top of the screen, and not in the sidebar. */
export function enter(screen: string) {
  go(screen);
  document.querySelector('main')?.focus();
}

async function search() {
  go('timeline');
  await tick();
  document.getElementById('search')?.focus();
}

/** Pasting anywhere but in a field checks the text as evidence. */
export function onPaste(event: ClipboardEvent) {
  const text = event.clipboardData?.getData('text/plain');
  if (text?.trim() && !isEditable(event.target) && !isDialogOpen()) void importText(text);
}

/** The web view's own menu offers Back and Reload, which mean nothing here. */
export function onContextMenu(event: MouseEvent) {
  if (!isEditable(event.target) && !getSelection()?.toString()) event.preventDefault();
}

function isEditable(target: EventTarget | null): boolean {
  return target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
}

function isDialogOpen(): boolean {
  return document.querySelector('dialog[open]') !== null;
}
