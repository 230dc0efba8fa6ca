<script lang="ts">
  import { Section } from '$components';
  import type { PackContent } from '$lib/bindings';
  import { presenceLooks } from './looks';

  let { title, contents }: { title: string; contents: PackContent[] } = $props();
</script>

<Section {title}>
  <ul class="stack tight">
    {#each contents as { label, presence, is_required } (label)}
      {@const look = presenceLooks[presence]}
      <li class="row" data-tone={presence === 'absent' && !is_required ? 'neutral' : look.tone}>
        <look.icon size={14} class="toned" />
        <span class="grow">{label}</span>
        <span class="toned small">{look.label}</span>
      </li>
    {/each}
  </ul>
</Section>
