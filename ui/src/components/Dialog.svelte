<script lang="ts">
  import { onMount, type Snippet } from 'svelte';
  import { isCancelled, messageOf } from '$lib/api';
  import { attempt, claimErrors } from '$lib/toasts.svelte';
  import { Typing } from '$lib/typing.svelte';
  import Button from './Button.svelte';
  import Callout from './Callout.svelte';
  import DiscardPrompt from './DiscardPrompt.svelte';
  import Evidence from './Evidence.svelte';
  import JobBar from './JobBar.svelte';

  interface Props {
    title: string;
    description?: string;
    onclose: () => void;
    /** The main button's words. Without them the dialog only has Close. */
    submit?: string;
    /** The dialog closes when this succeeds, and shows the error when it fails. */
    onsubmit?: () => unknown;
    danger?: boolean;
    disabled?: boolean;
    wide?: boolean;
    children: Snippet;
  }

  let { title, description, onclose, submit, onsubmit, danger, disabled, wide, children }: Props =
    $props();

  const id = $props.id();
  let dialog: HTMLDialogElement;
  let busy = $state(false);
  let error = $state('');
  let isAsking = $state(false);
  let prompt = $state<ReturnType<typeof DiscardPrompt>>();

  const typing = new Typing();

  const FIELDS = ':is(input:not([type=radio]), [type=radio]:checked, select, textarea):enabled';

  onMount(() => {
    const opener = document.activeElement;
    dialog.showModal();
    const field = dialog.querySelector<HTMLElement>(FIELDS);
    field?.focus();
    if (field instanceof HTMLInputElement) field.select();
    // A dialog that its owner takes away is never closed, so the web view would not do this.
    return () => {
      if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
    };
  });

  // A toast would be behind the dialog, and out of reach.
  onMount(() => claimErrors((message) => (error = message)));

  onMount(() => typing.guard());

  /** A button in the dialog is another try, so the last one's failure no longer holds. */
  function forgetError({ target }: MouseEvent) {
    if (target instanceof Element && target.closest('button')) error = '';
  }

  function noteTyping(event: Event) {
    typing.note(event);
    [error, isAsking] = ['', false];
  }

  /** Esc closes the dialog, unless that would lose something. Pressed again, it goes back. */
  function holdOpen(event: Event) {
    if (!busy && !(submit && typing.isAtRisk)) return;
    event.preventDefault();
    if (busy) return;
    if (prompt) prompt.keepEditing();
    else isAsking = true;
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLDialogElement }) {
    // A dialog inside this one has its own keys.
    if ((event.target as Element).closest('dialog') !== dialog) return;
    // The key is stopped too, since a web view lets a page refuse only one cancel in a row.
    if (event.key === 'Escape') holdOpen(event);
    if (!submit || event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.currentTarget.querySelector('form')?.requestSubmit();
  }

  async function run(event: SubmitEvent) {
    event.preventDefault();
    // A dialog inside this one submits only itself.
    event.stopPropagation();
    if (busy || disabled) return;
    [busy, error] = [true, ''];
    try {
      await attempt(() => onsubmit?.());
      dialog?.close();
    } catch (failure) {
      if (!isCancelled(failure)) error = messageOf(failure);
    } finally {
      busy = false;
    }
  }
</script>

<dialog
  bind:this={dialog}
  class="card"
  class:wide
  aria-labelledby={id}
  onclose={() => onclose()}
  {onkeydown}
  oncancel={holdOpen}
  oninput={noteTyping}
>
  <form onsubmit={run}>
    <div class="head">
      <h2 {id}>{title}</h2>
      {#if description}<p class="muted">{description}</p>{/if}
    </div>
    <div class="body stack" onclickcapture={forgetError}>{@render children()}</div>
    {#if error}
      <div class="error" role="alert">
        <Callout tone="bad"><Evidence text={error} lines /></Callout>
      </div>
    {/if}
    {#if isAsking}
      <div class="error">
        <DiscardPrompt
          bind:this={prompt}
          onkeep={() => (isAsking = false)}
          ondiscard={() => dialog.close()}
        />
      </div>
    {/if}
    {#if typing.held}
      <div class="error" role="status">
        <Callout>What you dropped will be checked when you finish here.</Callout>
      </div>
    {/if}
    <!-- The rest of the window is inert, so a job started here is cancelled here. -->
    {#if busy}<JobBar />{/if}
    <div class="foot row">
      <Button disabled={busy} onclick={() => dialog.close()}>{submit ? 'Cancel' : 'Close'}</Button>
      {#if submit}
        <Button type="submit" variant={danger ? 'danger' : 'primary'} {busy} {disabled}>
          {submit}
        </Button>
      {/if}
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: 500px;
    padding: 0;
    overflow: hidden;
    box-shadow: var(--shadow);
    color: var(--text);
    font: var(--text-md) / 1.5 var(--font);
    text-align: left;
    white-space: normal;
  }

  dialog::backdrop {
    background: var(--backdrop);
  }

  .wide {
    width: 860px;
  }

  form {
    display: flex;
    flex-direction: column;
    max-height: calc(100vh - 2 * var(--space-6));
  }

  h2 {
    font-size: var(--text-lg);
  }

  .head {
    padding: var(--space-4) var(--space-5) 0;
  }

  .body {
    padding: var(--space-4) var(--space-5);
    overflow: auto;
  }

  .body > :global(*) {
    flex-shrink: 0;
  }

  .error {
    padding: 0 var(--space-5) var(--space-4);
  }

  .foot {
    justify-content: flex-end;
    padding: var(--space-3) var(--space-5);
    border-top: 1px solid var(--border);
    background: var(--canvas);
  }
</style>
