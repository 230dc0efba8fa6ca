<script lang="ts">
  import { Dialog, TextField } from '$components';
  import type { Finding } from '$lib/bindings';
  import { job } from '$lib/jobs.svelte';

  let { onchecked, onclose }: { onchecked: (findings: Finding[]) => void; onclose: () => void } =
    $props();

  let head = $state('');

  // A mistyped head would otherwise come out as an accusation.
  const isMistyped = $derived(!/^([0-9a-f]{64})?$/i.test(head.trim()));

  async function check() {
    onchecked(await job('Checking the case file', 'check_case_file', head.trim() || null));
  }
</script>

<Dialog
  title="Check the case file"
  description="This reads every stored file again, and compares the verdicts and the timeline with what they give."
  submit="Check"
  disabled={isMistyped}
  onsubmit={check}
  {onclose}
>
  <TextField
    label="A head that you noted earlier (optional)"
    hint="It catches a log that was rebuilt, or a case put back to an older copy. Reports print it."
    error={isMistyped ? 'A head has 64 hexadecimal digits' : ''}
    mono
    bind:value={head}
  />
</Dialog>
