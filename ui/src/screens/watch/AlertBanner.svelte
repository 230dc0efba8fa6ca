<script lang="ts">
  import { Button, Callout, Evidence } from '$components';
  import { call } from '$lib/api';
  import { countOf } from '$lib/format';
  import { go, view } from '$lib/navigation.svelte';
  import { query } from '$lib/query.svelte';
  import { alertLooks } from './alerts';

  // Asking is also what keeps the background work in step with the case's settings.
  const vigil = query(() => call('keep_watching'));

  const alerts = $derived(vigil.value?.alerts ?? []);
  const worst = $derived(
    alerts.findLast(({ kind }) => alertLooks[kind].tone === 'bad') ?? alerts.at(-1),
  );
</script>

{#if worst && view.screen !== 'watch'}
  <Callout tone={alertLooks[worst.kind].tone}>
    <Evidence text={worst.message} limit={240} />
    {#snippet actions()}
      <Button small onclick={() => go('watch')}>See {countOf(alerts.length, 'alert')}</Button>
    {/snippet}
  </Callout>
{/if}
{#if vigil.value?.trouble}
  <Callout tone="warn">
    Watching or forwarding failed, and will be tried again: <Evidence text={vigil.value.trouble} />
  </Callout>
{/if}
