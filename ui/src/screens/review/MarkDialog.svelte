<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { Choice, Dialog, TextField } from '$components';
  import { call } from '$lib/api';
  import type { MarkStatus, MarkTarget } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { query } from '$lib/query.svelte';
  import MarkBadge from './MarkBadge.svelte';
  import MarkNote from './MarkNote.svelte';
  import { markLooks, marks, STATUSES } from './marks.svelte';

  interface Props {
    target: MarkTarget;
    title: string;
    /** Chosen at first, whatever the mark is now. */
    preset?: MarkStatus;
    onsaved?: () => void;
    onclose: () => void;
  }

  let { target, title, preset, onsaved, onclose }: Props = $props();

  const current = untrack(() => marks.on(target));
  const history = query(() => call('mark_history', target));
  const options = [
    ...STATUSES.map((value) => ({ value, ...markLooks[value] })),
    ...(current ? [{ value: null, label: 'No mark' }] : []),
  ];

  let status = $state<MarkStatus | null>(untrack(() => preset) ?? current?.status ?? 'agreed');
  let note = $state(current?.note ?? '');
  let tags = $state(current?.tags.join(', ') ?? '');
  let reviewer = $state(marks.reviewer);
  let fields: HTMLElement;

  onMount(() => fields.querySelector('textarea')?.focus());

  async function save() {
    await call('set_mark', { target, status, note, tags: tags.split(','), reviewer });
    marks.reviewer = reviewer;
    onsaved?.();
  }
</script>

<Dialog
  {title}
  description="A mark is your judgement. It never changes the verdict."
  submit="Save"
  onsubmit={save}
  {onclose}
>
  <div class="stack" bind:this={fields}>
    <Choice label="Judgement" hideLabel {options} bind:value={status} />
    <TextField label="Note" hint="Ctrl+Enter saves." rows={4} bind:value={note} />
    <div class="columns">
      <TextField label="Tags" placeholder="Separated by commas" bind:value={tags} />
      <TextField label="Reviewer" required bind:value={reviewer} />
    </div>
    {#if history.value?.length}
      <details>
        <summary class="muted">History: {countOf(history.value.length, 'mark')}</summary>
        <ul class="stack">
          {#each history.value.toReversed() as mark (mark.id)}
            <li class="stack tight">
              <div>
                {#if mark.status}<MarkBadge {mark} />{:else}Withdrawn{/if}
              </div>
              <MarkNote {mark} />
            </li>
          {/each}
        </ul>
      </details>
    {/if}
  </div>
</Dialog>

<style>
  ul {
    margin-top: var(--space-2);
  }
</style>
