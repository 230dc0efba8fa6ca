<!-- @component One record, really sealed and read back, so that it is what the recipient will get. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { Button, Loaded, Section } from '$components';
  import { call } from '$lib/api';
  import type { Filter, Withholding } from '$lib/bindings';
  import { grouped } from '$lib/format';
  import { query } from '$lib/query.svelte';
  import FieldList from '../record/FieldList.svelte';
  import LeakWarning from './LeakWarning.svelte';

  interface Props {
    filter: Filter;
    records: number;
    withholding: Withholding;
  }

  let { filter, records, withholding }: Props = $props();

  let offset = $state(0);

  const preview = query(() => call('disclosure_preview', filter, withholding, offset));
</script>

<Section title="What the recipient sees">
  {#snippet actions()}
    <span class="muted small">{grouped(offset + 1)} of {grouped(records)}</span>
    <Button
      small
      variant="quiet"
      icon={ChevronLeft}
      label="Previous record"
      disabled={offset === 0}
      onclick={() => offset--}
    />
    <Button
      small
      variant="quiet"
      icon={ChevronRight}
      label="Next record"
      disabled={offset + 1 >= records}
      onclick={() => offset++}
    />
  {/snippet}
  <Loaded query={preview}>
    {#snippet children({ fields, leaks, records_searched })}
      <div class="stack" aria-busy={preview.loading} data-preview>
        <LeakWarning {leaks} />
        <FieldList {fields} />
        {#if withholding.fields.length && records_searched < records}
          <p class="muted small">
            Withheld values were looked for in {grouped(records_searched)} records. All {grouped(
              records,
            )} are searched before you save.
          </p>
        {/if}
      </div>
    {/snippet}
  </Loaded>
</Section>
