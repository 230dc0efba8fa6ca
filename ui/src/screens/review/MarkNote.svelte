<!-- @component What a reviewer wrote, with their name and the day. -->
<script lang="ts">
  import { Badge, Evidence } from '$components';
  import type { Mark } from '$lib/bindings';
  import { formatDate, formatTime } from '$lib/format';

  let { mark }: { mark: Mark } = $props();
</script>

{#if mark.note}<p><Evidence text={mark.note} lines limit={20_000} /></p>{/if}
<p class="row tight wrap muted small">
  <span title={formatTime(mark.at)}><Evidence text={mark.reviewer} />, {formatDate(mark.at)}</span>
  {#each mark.tags as tag, index (index)}<Badge label={tag} />{/each}
</p>
