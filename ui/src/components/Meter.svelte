<script lang="ts">
  let { label, fraction }: { label: string; fraction: number } = $props();
</script>

<div role="progressbar" aria-label={label} aria-valuenow={Math.floor(fraction * 100)}>
  <span style:width="{fraction * 100}%"></span>
</div>

<style>
  div {
    height: 6px;
    overflow: hidden;
    border-radius: 3px;
    background: var(--border);
  }

  span {
    display: block;
    height: 100%;
    background: var(--accent-fill);
  }
</style>
