<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import { Callout, Evidence, Hash } from '$components';
  import type { ProofPicture } from '$lib/bindings';
  import { countOf } from '$lib/format';
  import { layOut, ROW } from './tree';

  /** A picture of more would freeze the window, and show nothing. */
  const MOST_FIELDS = 500;

  let { picture }: { picture: ProofPicture } = $props();

  const leaves = $derived(picture.levels[0] ?? []);
  let chosen = $derived(
    Math.max(
      0,
      leaves.findIndex(({ origin }, at) => at > 0 && origin === 'computed'),
    ),
  );

  const { nodes, width } = $derived(layOut(picture, chosen));
  const isWithheld = $derived(leaves[chosen]?.origin !== 'computed');
  const own = $derived(nodes.find(({ isOnPath, hash }) => isOnPath && hash)?.hash ?? '');
  const root = $derived(nodes.at(-1));
</script>

{#if leaves.length > MOST_FIELDS}
  <Callout>
    The proof holds, but {countOf(picture.names.length, 'field')} are too many to draw.
  </Callout>
{:else if root}
  <div class="picture">
    <ul aria-label="Fields">
      {#each leaves as { origin }, at (at)}
        <li>
          <button
            type="button"
            class="row tight"
            class:muted={origin !== 'computed'}
            aria-pressed={at === chosen}
            style:height="{ROW}px"
            onclick={() => (chosen = at)}
          >
            <span class="truncate">
              {#if at}<Evidence text={picture.names[at - 1]} limit={200} />{:else}<i>
                  the list of field names
                </i>{/if}
            </span>
            {#if origin !== 'computed'}<EyeOff size={13} /><span class="visually-hidden">
                withheld
              </span>{/if}
          </button>
        </li>
      {/each}
    </ul>
    <svg
      width={width + 48}
      height={leaves.length * ROW}
      role="img"
      aria-label="The tree of hashes, from the fields to the root"
    >
      {#each nodes as { edge, origin, isOnPath }, index (index)}
        <path d={edge} class={origin} class:lit={isOnPath} />
      {/each}
      {#each nodes.filter((node) => node.isDrawn) as { x, y, origin, isOnPath }, index (index)}
        <rect
          x={x - 4.5}
          y={y - 4.5}
          width="9"
          height="9"
          rx={origin === 'supplied' ? 0 : 5}
          class={origin}
          class:lit={isOnPath}
        />
      {/each}
      <text x={root.x + 10} y={root.y + 4}>Root</text>
    </svg>
    <div class="notes stack small">
      <div role="status">
        <p>
          {#if isWithheld}
            Withheld. The bundle has neither its value nor its salt, only a hash that stands for it:
          {:else}
            Shown. Tickmark worked out its hash, so any change would change the root:
          {/if}
        </p>
        <Hash value={own} />
      </div>
      <div>
        <p>The root</p>
        <Hash value={root.hash ?? ''} />
      </div>
      <ul class="stack tight muted">
        <li class="row tight">
          <svg width="11" height="11" aria-hidden="true">
            <rect x="1" y="1" width="9" height="9" rx="5" class="computed" />
          </svg>Worked out here
        </li>
        <li class="row tight">
          <svg width="11" height="11" aria-hidden="true">
            <rect x="1" y="1" width="9" height="9" class="supplied" />
          </svg>Given for withheld fields
        </li>
      </ul>
    </div>
  </div>
{/if}

<style>
  .picture {
    display: grid;
    grid-template-columns: minmax(0, max-content) auto 230px;
    justify-content: center;
    align-items: start;
  }

  button {
    justify-content: flex-end;
    width: 100%;
    padding: 0 var(--space-2);
    border-radius: var(--radius);
  }

  button:hover {
    background: var(--hover);
  }

  button[aria-pressed='true'] {
    background: var(--selected);
  }

  button :global(svg) {
    flex: none;
  }

  .notes {
    margin-left: var(--space-5);
    position: sticky;
    top: 0;
  }

  path {
    fill: none;
    stroke: var(--border-strong);
  }

  path.hidden {
    stroke-dasharray: 2 3;
  }

  path.lit {
    stroke: var(--accent);
    stroke-width: 2;
  }

  rect {
    fill: var(--text-muted);
    stroke: var(--text-muted);
    stroke-width: 1.5;
  }

  rect.lit {
    fill: var(--accent);
    stroke: var(--accent);
  }

  rect.supplied {
    fill: var(--surface);
  }

  text {
    fill: var(--text);
    font-weight: 600;
  }
</style>
