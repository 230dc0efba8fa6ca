import assert from 'node:assert/strict';
import axe from 'axe-core';
import { eventually } from './processes';

const CONTROLS = 'button, summary, label, [role=tab], [role=row], [role=option]';

/** The page as a user meets it: by the words on it. */
export abstract class Page {
  /** For what the methods here do not cover. */
  abstract readonly browser: WebdriverIO.Browser;

  /** The visible text of the first match, with white space collapsed. */
  text(selector = 'body'): Promise<string> {
    return this.browser.execute(
      (selector) =>
        document.querySelector<HTMLElement>(selector)?.innerText.replace(/\s+/g, ' ').trim() ?? '',
      selector,
    );
  }

  /** Waits until the words are shown. */
  async see(words: string | RegExp, within = 'body') {
    await eventually(async () => {
      const shown = await this.text(within);
      assert(holds(shown, words), `expected to see ${words} in: ${shown}`);
    });
  }

  /** Waits until the words are gone. */
  async seeNo(words: string | RegExp, within = 'body') {
    await eventually(async () => {
      const shown = await this.text(within);
      assert(!holds(shown, words), `expected not to see ${words} in: ${shown}`);
    });
  }

  /** Clicks the button, tab, row or label with this name, in the open dialog if there is one. */
  async click(name: string, within?: string) {
    await eventually(async () => (await this.find(CONTROLS, name, within)).click());
  }

  /** Opens a screen by its name in the sidebar. */
  async go(screen: string) {
    await eventually(() => this.browser.$(`nav [data-screen="${screen}"]`).click());
    await this.settle();
  }

  /** Replaces the text of the field with this label. */
  async fill(label: string, text: string) {
    await eventually(async () => (await this.find('input, textarea', label)).click());
    await this.browser.execute(() => (document.activeElement as HTMLInputElement).select());
    await this.browser.$(await this.browser.getActiveElement()).addValue(text || '\ue003');
  }

  async select(label: string, option: string) {
    await eventually(async () => {
      const list = await this.find('select', label);
      const found = await this.browser.execute(
        (list, option) => {
          const select = list as unknown as HTMLSelectElement;
          select.selectedIndex = [...select.options].findIndex(({ text }) => text === option);
          return (
            select.selectedIndex >= 0 &&
            select.dispatchEvent(new Event('change', { bubbles: true }))
          );
        },
        list,
        option,
      );
      assert(found, `"${label}" has no option "${option}"`);
    });
  }

  /** Waits until nothing on the page says that it is loading, and it has been drawn. */
  async settle() {
    await eventually(async () => {
      await this.browser.pause(250);
      assert(
        await this.browser.execute(() => !document.querySelector('[aria-busy=true]')),
        'still busy',
      );
    });
  }

  async setTheme(theme: 'light' | 'dark') {
    await this.browser.execute(
      (theme) => void (document.documentElement.dataset.theme = theme),
      theme,
    );
  }

  /** Fails if axe-core finds a fault in what is shown now, light or dark, or if it overflows. */
  async audit() {
    await this.settle();
    if (await this.browser.execute(() => !('axe' in window)))
      await this.browser.execute(axe.source);
    const faults: string[] = [];
    for (const theme of ['dark', 'light'] as const) {
      await this.setTheme(theme);
      const { violations } = await this.browser.execute(() =>
        (window as unknown as { axe: typeof axe }).axe
          .run({ resultTypes: ['violations'] })
          .then(({ violations }) => ({ violations })),
      );
      for (const { id, nodes } of violations) {
        faults.push(
          ...nodes
            .slice(0, 3)
            .map((node) => `${theme}: ${id}: ${node.html} ${node.failureSummary}`),
        );
      }
    }
    const overflows = await this.browser.execute(() =>
      [...document.querySelectorAll('main, .page > *')].some(
        (box) => box.scrollWidth > box.clientWidth + 1,
      ),
    );
    if (overflows) faults.push('the screen is wider than the window');
    assert.deepEqual(faults, []);
  }

  /** An exact name wins over one that only holds the words. */
  private async find(selector: string, name: string, within?: string) {
    const found = await this.browser.execute(
      (selector, name, within) => {
        const scope =
          document.querySelector(within ?? 'dialog[open]') ?? (within ? null : document);
        const named = [...(scope?.querySelectorAll<HTMLInputElement>(selector) ?? [])]
          .filter((control) => control.getClientRects().length && !control.disabled)
          .map((control) => {
            const words =
              control.getAttribute('aria-label') ??
              control.labels?.[0]?.textContent ??
              control.innerText;
            return { control, words: words.replace(/\s+/g, ' ').trim() };
          });
        const best =
          named.find(({ words }) => words === name) ??
          named.find(({ words }) => words.includes(name));
        best?.control.scrollIntoView({ block: 'nearest' });
        return best?.control ?? null;
      },
      selector,
      name,
      within,
    );
    assert(found, `found nothing usable named "${name}" in: ${await this.text(within)}`);
    return this.browser.$(found);
  }
}

function holds(text: string, words: string | RegExp): boolean {
  return typeof words === 'string' ? text.includes(words) : words.test(text);
}
