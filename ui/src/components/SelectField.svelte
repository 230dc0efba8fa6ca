<script lang="ts" generics="T">
  import { visible } from '$lib/text';
  import Field, { type FieldProps } from './Field.svelte';

  interface Props extends FieldProps {
    value: T;
    options: readonly { value: T; label: string }[];
    disabled?: boolean;
    onchange?: (value: T) => unknown;
  }

  let { value = $bindable(), options, disabled, onchange, ...field }: Props = $props();

  function choose(chosen: T) {
    value = chosen;
    onchange?.(chosen);
  }
</script>

<Field {...field}>
  {#snippet children(control)}
    <select {...control} {disabled} bind:value={() => value, choose}>
      {#each options as option, index (index)}
        <option value={option.value}>{visible(option.label)}</option>
      {/each}
    </select>
  {/snippet}
</Field>
