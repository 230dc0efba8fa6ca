<!-- @component One record, really sealed and read back, so that it is what the recipient will get. -->
<script lang="ts">
  import { Loaded, Section, Stepper } from '$components';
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
    <Stepper
      what="record"
      place="{grouped(offset + 1)} of {grouped(records)}"
      hasPrevious={offset > 0}
      hasNext={offset + 1 < records}
      onstep={(by) => (offset += by)}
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
