<script lang="ts">
  import ClipboardCheck from '@lucide/svelte/icons/clipboard-check';
  import { Button } from '$components';
  import type { Assessment, Finding, MarkTarget } from '$lib/bindings';
  import { bundleFiles, recordAt } from '$lib/bundles';
  import { go } from '$lib/navigation.svelte';
  import MarkButton from './MarkButton.svelte';
  import { marks } from './marks.svelte';

  let { bundle, finding }: { bundle: Assessment; finding: Finding } = $props();

  /** The same as the Review screen uses, which takes exceptions one by one. */
  const target = $derived.by((): MarkTarget | undefined => {
    const { code, severity, count, places } = finding;
    if (severity === 'exception') {
      const key = count === 1 && places[0] && recordAt(places[0]);
      return key ? { kind: 'occurrence', code, key } : undefined;
    }
    const named = bundle.sources.map(
      ({ index }) => ({ kind: 'finding', code, source: index, file: null }) as const,
    );
    const unread = {
      kind: 'finding',
      code,
      source: null,
      file: bundleFiles(bundle)[0] ?? null,
    } as const;
    return named.find((target) => marks.on(target)) ?? named[0] ?? unread;
  });
</script>

{#if target}
  <MarkButton {target} />
{:else}
  <Button small icon={ClipboardCheck} onclick={() => go('review')}>Review each</Button>
{/if}
