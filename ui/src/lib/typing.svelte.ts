/** What the user has typed into one dialog or panel, which must not be lost to a key or a drop. */
export class Typing {
  private edited: (HTMLInputElement | HTMLTextAreaElement)[] = [];
  private waiting: (() => unknown)[] = [];
  /** How many drops wait for the dialog to close. */
  held = $state(0);

  note({ target }: Event) {
    const isText =
      target instanceof HTMLTextAreaElement ||
      (target instanceof HTMLInputElement && ['text', 'password', 'number'].includes(target.type));
    if (isText && !this.edited.includes(target)) this.edited.push(target);
  }

  get isAtRisk(): boolean {
    return this.edited.some((field) => field.isConnected && field.value.trim() !== '');
  }

  /** Protects the typing until the returned function is called, which also runs what waited. */
  guard(): () => void {
    guarded.push(this);
    return () => {
      guarded.splice(guarded.indexOf(this), 1);
      for (const action of this.waiting.splice(0)) queueMicrotask(() => afterTyping(action));
    };
  }

  hold(action: () => unknown) {
    this.held = this.waiting.push(action);
  }
}

const guarded: Typing[] = [];

/** Runs an action that changes the screen: now, or once no open dialog holds typed text. */
export function afterTyping(action: () => unknown) {
  const atRisk = guarded.findLast((typing) => typing.isAtRisk);
  if (atRisk) atRisk.hold(action);
  else action();
}
