<script lang="ts">
  import { SelectField } from '$components';
  import { call } from '$lib/api';
  import type { Scope } from '$lib/bindings';
  import { query } from '$lib/query.svelte';
  import { describeScope, scopesAmong } from './scopes';

  /** It stays undefined until the user has chosen, unless there is only one chain. */
  let { value = $bindable(), hint }: { value: Scope | undefined; hint: string } = $props();

  const preferred = value;
  const verdicts = query(() => call('verdicts'));
  const chains = $derived(verdicts.value?.whole.chains ?? []);
  const scopes = $derived(scopesAmong(chains, preferred));

  $effect(() => {
    if (chains.length === 1) value ??= scopes[0];
  });

  const options = $derived([
    ...(value ? [] : [{ value: '', label: 'Choose…' }]),
    ...scopes.map((scope) => ({ value: JSON.stringify(scope), label: describeScope(scope) })),
  ]);
</script>

<SelectField
  label="Applies to"
  {hint}
  {options}
  bind:value={
    () => (value ? JSON.stringify(value) : ''),
    (chosen) => (value = scopes.find((scope) => JSON.stringify(scope) === chosen))
  }
/>
