import { toast } from './toasts.svelte';

export async function copy(text: string, what: string) {
  await navigator.clipboard.writeText(text);
  toast(`Copied the ${what}`);
}
