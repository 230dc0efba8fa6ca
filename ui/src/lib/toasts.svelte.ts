import { isCancelled, messageOf } from './api';

const SHOWN_MS = 6000;
const MOST_SHOWN = 4;

export interface Toast {
  message: string;
  tone: 'good' | 'info' | 'warn' | 'bad';
  action?: { label: string; run: () => void };
}

export const toasts: Toast[] = $state([]);

/** Says what just happened. Warnings and errors stay until they are dismissed. */
export function toast(message: string, options: Partial<Omit<Toast, 'message'>> = {}) {
  if (toasts.some((other) => other.message === message)) return;
  const shown: Toast = $state({ message, tone: 'good', ...options });
  // News replaces older news, so that it does not pile up over the screen.
  toasts.filter(isPassing).forEach(dismiss);
  toasts.push(shown);
  if (toasts.length > MOST_SHOWN) toasts.shift();
  if (isPassing(shown)) setTimeout(() => dismiss(shown), SHOWN_MS);
}

function isPassing({ tone }: Toast): boolean {
  return tone === 'good' || tone === 'info';
}

export function dismiss(shown: Toast) {
  if (toasts.includes(shown)) toasts.splice(toasts.indexOf(shown), 1);
}

export function reportError(error: unknown) {
  if (!isCancelled(error)) toast(messageOf(error), { tone: 'bad' });
}
