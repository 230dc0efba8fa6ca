<script lang="ts">
  import { onMount, type Snippet } from 'svelte';
  import { isCancelled, messageOf } from '$lib/api';
  import { claimErrors } from '$lib/toasts.svelte';
  import Button from './Button.svelte';
  import Callout from './Callout.svelte';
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

  /** A button in the dialog is another try, so the last one's failure no longer holds. */
  function forgetError({ target }: MouseEvent) {
    if (target instanceof Element && target.closest('button')) error = '';
  }

  function submitOnShortcut(event: KeyboardEvent & { currentTarget: HTMLDialogElement }) {
    if (!submit || event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.currentTarget.querySelector('form')?.requestSubmit();
  }

  async function run(event: SubmitEvent) {
    event.preventDefault();
    if (busy || disabled) return;
    [busy, error] = [true, ''];
    try {
      await onsubmit?.();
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
  onkeydown={submitOnShortcut}
  oncancel={(event) => busy && event.preventDefault()}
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
