<!-- @component Chooses the field that plays one part. -->
<script lang="ts">
  import { SelectField } from '$components';
  import type { MappedField, MappingPart } from '$lib/bindings';
  import type { Draft } from './draft.svelte';

  interface Props {
    draft: Draft;
    fields: MappedField[];
    part: MappingPart;
    label: string;
    /** What choosing no field means. */
    none?: string;
    disabled?: boolean;
  }

  let { draft, fields, part, label, none = 'None', disabled }: Props = $props();

  const options = $derived([
    { value: null, label: none },
    ...fields.map(({ name }) => ({ value: name, label: name })),
  ]);

  function choose(field: string | null) {
    const example = fields.find(({ name }) => name === field)?.example ?? null;
    return draft.edit({ kind: 'field', part, field, example });
  }
</script>

<SelectField
  {label}
  {options}
  {disabled}
  value={fields.find(({ parts }) => parts.includes(part))?.name ?? null}
  onchange={choose}
/>
