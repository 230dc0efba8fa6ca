<!-- @component A key's fingerprint, in groups that can be read out over the telephone. -->
<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import { Button } from '$components';
  import { copy } from '$lib/clipboard';

  let { value }: { value: string } = $props();
</script>

<span class="row tight">
  <code class="mono">{value.match(/.{1,8}/g)?.join(' ')}</code>
  <Button
    variant="quiet"
    small
    icon={Copy}
    label="Copy the fingerprint"
    onclick={() => copy(value, 'fingerprint')}
  />
</span>
