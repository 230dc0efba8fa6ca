<script lang="ts">
  import FileText from '@lucide/svelte/icons/file-text';
  import { Button } from '$components';
  import { call } from '$lib/api';
  import type { Assessment } from '$lib/bindings';
  import { bundleKeys } from '$lib/bundles';
  import { saveReport } from './save';

  let { bundle }: { bundle: Assessment } = $props();

  async function save() {
    const [key] = bundleKeys(bundle);
    const { bundles } = await call('verdicts');
    const index = bundles.findIndex((one) => bundleKeys(one)[0] === key);
    if (index < 0) throw new Error('This evidence has changed. Choose it again.');
    await saveReport({ kind: 'verification', bundle: index });
  }
</script>

<Button icon={FileText} title="Save this verdict as a one-page PDF" onclick={save}>
  Verification report…
</Button>
