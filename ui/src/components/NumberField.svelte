<script lang="ts">
  import Field, { type FieldProps } from './Field.svelte';

  interface Props extends FieldProps {
    /** Null while it is empty. */
    value: number | null;
    min?: number;
    max?: number;
    step?: number | 'any';
    placeholder?: string;
    required?: boolean;
    disabled?: boolean;
  }

  let { value = $bindable(), label, hint, error, hideLabel, ...rest }: Props = $props();
</script>

<Field {label} {hint} {error} {hideLabel}>
  {#snippet children(control)}
    <input type="number" {...control} {...rest} bind:value />
  {/snippet}
</Field>
