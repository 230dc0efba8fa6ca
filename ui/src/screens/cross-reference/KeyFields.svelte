<!-- @component One pair of fields that must be equal. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { Button, SelectField, TextField } from '$components';
  import type { KeyMatch } from '$lib/bindings';

  const COLUMNS = [
    { value: 'id', label: 'Record id' },
    { value: 'correlation', label: 'Correlation id' },
    { value: 'resource', label: 'Resource' },
    { value: 'actor', label: 'Actor' },
    { value: 'action', label: 'Action' },
    { value: 'outcome', label: 'Outcome' },
  ];

  interface Props {
    pair: KeyMatch;
    fields: { value: string; label: string }[];
    onremove: () => void;
  }

  let { pair = $bindable(), fields, onremove }: Props = $props();

  let isNamed = $state(!COLUMNS.some(({ value }) => value === pair.ours));

  function choose(column: string) {
    pair.ours = column;
    isNamed = column === '';
  }
</script>

<div class="fields row">
  <div class="columns grow">
    <SelectField label="Field of the log" options={fields} bind:value={pair.theirs} />
    <SelectField
      label="Equals the record’s"
      options={[...COLUMNS, { value: '', label: 'Another field' }]}
      value={isNamed ? '' : pair.ours}
      onchange={choose}
    />
    {#if isNamed}<TextField
        label="Field name"
        placeholder="metadata.request_id"
        mono
        required
        bind:value={pair.ours}
      />{/if}
  </div>
  <Button variant="quiet" icon={X} label="Remove this key" onclick={onremove} />
</div>
