<!-- @component Text that came from evidence, with nothing in it hidden, reordered or interpreted. -->
<script lang="ts">
  import { countOf } from '$lib/format';
  import { pieces } from '$lib/text';

  interface Props {
    text: string | null | undefined;
    /** Keeps line breaks and runs of spaces. */
    lines?: boolean;
    /** Marks a value that the hash leaves out. */
    unprotected?: boolean;
    /** How many characters to show, so that one huge value cannot freeze the window. */
    limit?: number;
  }

  let { text, lines, unprotected, limit = 2000 }: Props = $props();

  const cut = $derived((text?.length ?? 0) - limit);
</script>

{#if text == null}
  <span class="muted">–</span>
{:else}
  <bdi
    dir="ltr"
    class:lines
    class:unprotected
    title={unprotected ? 'Not protected: the hash leaves this out' : undefined}
  >
    {#each pieces(text.slice(0, limit), lines) as piece, index (index)}{#if piece.spelled}<mark>
          {piece.text}
        </mark>{:else}{piece.text}{/if}{/each}{#if cut > 0}<i class="muted">
        … and {countOf(cut, 'more character')}
      </i>{/if}
  </bdi>
{/if}

<style>
  bdi {
    overflow-wrap: anywhere;
  }

  .lines {
    white-space: pre-wrap;
  }

  mark {
    border-radius: 3px;
    background: var(--warn-soft);
    color: var(--warn);
    font-family: var(--font-mono);
    font-size: var(--text-xs);
  }
</style>
