<script lang="ts">
  import { Button } from '$components';
  import { call } from '$lib/api';

  /** PEM text, or null for the public authorities. */
  let { ca = $bindable() }: { ca: string | null } = $props();
</script>

<div class="row">
  <span class="grow muted small">
    The server's certificate is checked against {ca ? 'your own CA' : 'the public authorities'}.
  </span>
  {#if ca}
    <Button small onclick={() => (ca = null)}>Use the public ones</Button>
  {:else}
    <Button small onclick={async () => (ca = await call('read_authority'))}>
      Use your own CA…
    </Button>
  {/if}
</div>
