<script lang="ts">
  import { parseDay } from '$lib/format';
  import Field, { type FieldProps } from './Field.svelte';

  interface Props extends FieldProps {
    /** `2026-01-06`, or empty. Typed as text, since the native picker differs by system and locale. */
    value: string;
    required?: boolean;
    disabled?: boolean;
    onchange?: () => unknown;
  }

  let { value = $bindable(), label, hint, error, hideLabel, ...rest }: Props = $props();

  let typing = $state(false);
  const fault = $derived(value.trim() && parseDay(value) === null ? 'Write it as 2026-01-31' : '');
</script>

<Field {label} {hint} {hideLabel} error={error || (typing ? '' : fault)}>
  {#snippet children(control)}
    <input
      placeholder="YYYY-MM-DD"
      autocomplete="off"
      size="11"
      {...control}
      {...rest}
      {@attach (input) => input.setCustomValidity(fault)}
      oninput={() => (typing = true)}
      onblur={() => (typing = false)}
      bind:value
    />
  {/snippet}
</Field>
