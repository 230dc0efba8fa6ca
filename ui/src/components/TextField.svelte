<script lang="ts">
  import Field, { type FieldProps } from './Field.svelte';

  interface Props extends FieldProps {
    value: string;
    type?: 'text' | 'password';
    /** Makes it a text area of this height. */
    rows?: number;
    mono?: boolean;
    placeholder?: string;
    required?: boolean;
    disabled?: boolean;
    onchange?: () => unknown;
  }

  let {
    value = $bindable(),
    label,
    hint,
    error,
    hideLabel,
    type = 'text',
    rows,
    mono,
    ...rest
  }: Props = $props();
</script>

<Field {label} {hint} {error} {hideLabel}>
  {#snippet children(control)}
    {#if rows}
      <textarea {...control} {...rest} {rows} class:mono spellcheck="false" bind:value></textarea>
    {:else}
      <input
        {...control}
        {...rest}
        {type}
        class:mono
        spellcheck="false"
        autocomplete="off"
        bind:value
      />
    {/if}
  {/snippet}
</Field>
