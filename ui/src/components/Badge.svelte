<script lang="ts">
  import type { Icon, Tone } from '$lib/looks';
  import { visible } from '$lib/text';

  interface Props {
    label: string;
    tone?: Tone;
    icon?: Icon;
    title?: string;
    /** Shows only the icon, whose shape then carries the meaning. */
    compact?: boolean;
  }

  let { label, tone = 'neutral', icon: Shape, title, compact }: Props = $props();
</script>

{#if compact && Shape}
  <span data-tone={tone} role="img" aria-label={label} title={label}><Shape size={15} /></span>
{:else}
  <span class="pill" data-tone={tone} {title}>
    {#if Shape}<Shape size={13} />{/if}
    <span class="truncate">{visible(label)}</span>
  </span>
{/if}

<style>
  [data-tone] {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: var(--space-1);
    color: var(--tone);
    vertical-align: middle;
  }

  .pill {
    width: fit-content;
    max-width: 100%;
    height: 20px;
    padding: 0 7px;
    border-radius: 10px;
    background: var(--tone-soft);
    font-size: var(--text-sm);
    font-weight: 500;
  }
</style>
