import type { ReportChoices, Topic } from '$lib/bindings';
import { job } from '$lib/jobs.svelte';
import { toast } from '$lib/toasts.svelte';

export const usualChoices: ReportChoices = {
  format: 'pdf',
  paper: /-(US|CA|MX|PH)$/.test(navigator.language) ? 'letter' : 'a4',
  signing_key: null,
  recheck: false,
  include_archived: false,
};

export async function saveReport(topic: Topic, choices = usualChoices) {
  const files = await job('Writing the report', 'save_report', topic, choices);
  toast(`Saved ${files.join(' and ')}`);
}
