<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Trash from '@lucide/svelte/icons/trash';
  import { Button, Dialog, Evidence, Hash, Section, TextField } from '$components';
  import { call } from '$lib/api';
  import type { PolicyFile } from '$lib/bindings';
  import { formatDate } from '$lib/format';
  import { job } from '$lib/jobs.svelte';

  const CHECKING = 'Checking the decisions again';

  let { policies }: { policies: PolicyFile[] } = $props();

  let draft = $state<{ path: string; version: string } | null>(null);
  let removing = $state.raw<PolicyFile | null>(null);

  async function choose() {
    const [path, version] = await call('choose_policy_file');
    draft = { path, version };
  }
</script>

<Section
  title="Policy files"
  description="Once any is attached, a decision that names none of their versions is an exception."
  flush={policies.length > 0}
>
  {#snippet actions()}<Button icon={Paperclip} onclick={choose}>Attach a policy…</Button>{/snippet}
  {#if policies.length}
    <table class="data">
      <thead>
        <tr>
          <th>Version</th><th>File</th><th>SHA-256</th><th>Attached</th><th>
            <span class="visually-hidden">Actions</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {#each policies as policy (policy.id)}
          <tr>
            <td><strong><Evidence text={policy.version} /></strong></td>
            <td><Evidence text={policy.name} /></td>
            <td><Hash value={policy.sha256} /></td>
            <td><time>{formatDate(policy.attached_at)}</time></td>
            <td>
              <div class="row tight">
                <Button
                  small
                  variant="quiet"
                  icon={Download}
                  label="Save a copy"
                  onclick={() => call('export_policy', policy.id, policy.name)}
                />
                <Button
                  small
                  variant="quiet"
                  icon={Trash}
                  label="Remove the policy"
                  onclick={() => (removing = policy)}
                />
              </div>
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}
    <p class="muted">
      None is attached, so policy versions are not resolved. Ask the sender for each version that
      was in force.
    </p>
  {/if}
</Section>

{#if draft}
  {@const { path, version } = draft}
  <Dialog
    title="Attach a policy"
    description="The case keeps a copy. Tickmark compares versions; it does not read the rules."
    submit="Attach"
    onsubmit={() => job(CHECKING, 'attach_policy', path, version)}
    onclose={() => (draft = null)}
  >
    <p><Evidence text={path} /></p>
    <TextField
      label="Version"
      hint="As the decisions name it, such as 1.2.0."
      required
      bind:value={draft.version}
    />
  </Dialog>
{/if}

{#if removing}
  {@const { id, name } = removing}
  <Dialog
    title="Remove this policy?"
    submit="Remove"
    danger
    onsubmit={() => job(CHECKING, 'detach_policy', id)}
    onclose={() => (removing = null)}
  >
    <p>
      The case’s copy of <Evidence text={name} /> is deleted, and the decisions are checked again.
    </p>
  </Dialog>
{/if}
