import { SvelteMap } from 'svelte/reactivity';
import { call } from '$lib/api';
import type { MappedLog, MappingEdit } from '$lib/bindings';

/** Which log and tab the screen shows. It outlives the screen. */
export const shown = $state({ format: '', tab: 'columns' as 'columns' | 'recipe' | 'text' });

/** Unsaved text, by the saved text that it started from. */
const drafts = new SvelteMap<string, string>();

/** A log's profile, with the changes that have not been saved. */
export class Draft {
  /** Each edit starts from the result of the one before. */
  private edits: Promise<unknown> = Promise.resolve();

  constructor(readonly log: MappedLog) {}

  get toml(): string {
    return drafts.get(this.log.toml) ?? this.log.toml;
  }

  set toml(text: string) {
    drafts.set(this.log.toml, text);
  }

  get isChanged(): boolean {
    return this.toml !== this.log.toml;
  }

  discard() {
    drafts.delete(this.log.toml);
  }

  edit(edit: MappingEdit): Promise<void> {
    const done = this.edits.then(async () => {
      this.toml = await call('edit_profile', this.toml, edit);
    });
    this.edits = done.catch(() => undefined);
    return done;
  }
}
