<script lang="ts">
  import { untrack } from 'svelte';
  import { Callout, Dialog, Evidence, TextField } from '$components';
  import { call } from '$lib/api';
  import type { DifferingFiles, DifferingRecord } from '$lib/bindings';
  import { exclude } from '$lib/excluding';
  import { countOf, grouped } from '$lib/format';
  import { showVerdict } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { visible } from '$lib/text';
  import { toast } from '$lib/toasts.svelte';

  const MOST_NAMED = 3;
  /** A reason has a limit, and the sender's explanation needs room too. */
  const LONGEST_ACCOUNT = 500;

  interface Props {
    pair: DifferingFiles;
    names: [string, string];
    onclose: () => void;
  }

  let { pair, names, onclose }: Props = $props();

  // Asked once, since the earlier file is about to leave the timeline.
  const counting = untrack(() => call('records_only_in', pair.earlier, pair.later));
  const missed = query(() => counting);

  const brief = (text: string | null) => visible(text?.slice(0, 40) ?? 'absent');
  const rest = ({ length }: unknown[]) =>
    length > MOST_NAMED ? [`and ${grouped(length - MOST_NAMED)} more`] : [];

  /** The difference goes into the reason, so that it stays on record once the file is set aside. */
  function differenceIn({ copies: [{ row }], fields }: DifferingRecord): string {
    const changes = fields
      .filter(({ values: [old, fresh] }) => old !== fresh)
      .map(
        ({ name, values: [old, fresh] }) =>
          `${brief(name)} was ${brief(old)} and is ${brief(fresh)}`,
      );
    const named = [...changes.slice(0, MOST_NAMED), ...rest(changes)].join(', ');
    return `in ${brief(row.id ?? `line ${row.line}`)}, ${named}`;
  }

  let reason = $state(
    untrack(() => {
      const named = [...pair.records.slice(0, MOST_NAMED).map(differenceIn), ...rest(pair.records)];
      return `Superseded by ${visible(names[1])}: ${named.join('; ').slice(0, LONGEST_ACCOUNT)}.`;
    }),
  );

  async function supersede() {
    const [{ earlier, records }, [old]] = [pair, names];
    await exclude([earlier], reason);
    if (records[0]) showVerdict(records[0].copies[1].row.key.source);
    toast(`Superseded ${old}`);
  }
</script>

<Dialog
  title="Supersede the old file"
  description="It stays in the case but leaves the verdict. Reports say who set it aside, and why."
  submit="Supersede"
  disabled={missed.loading}
  onsubmit={supersede}
  {onclose}
>
  <dl class="facts">
    <dt>Set aside</dt>
    <dd><Evidence text={names[0]} /></dd>
    <dt>Rely on</dt>
    <dd><Evidence text={names[1]} /></dd>
  </dl>
  {#if missed.value}
    <Callout tone="warn">
      {countOf(missed.value, 'record is', 'records are')} only in the old file, and would leave the timeline
      with it.
    </Callout>
  {:else if missed.value === 0}
    <p class="muted">The later file holds every record of the old one.</p>
  {/if}
  <TextField
    label="Reason"
    hint="Add the sender’s explanation."
    rows={4}
    required
    bind:value={reason}
  />
</Dialog>
