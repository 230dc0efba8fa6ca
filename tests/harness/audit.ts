import axe from 'axe-core';

/** These leave by the clock, perhaps in the middle of a run. Warnings stay, and are checked. */
const PASSING_TOASTS = ['good', 'info'].map((tone) => `[aria-label=Messages] [data-tone=${tone}]`);

export async function setTheme(browser: WebdriverIO.Browser, theme: 'light' | 'dark') {
  await browser.execute((theme) => void (document.documentElement.dataset.theme = theme), theme);
}

/** What axe-core finds in what is shown now, light or dark, and whatever overflows the window. */
export async function faultsOf(browser: WebdriverIO.Browser): Promise<string[]> {
  if (await browser.execute(() => !('axe' in window))) await browser.execute(axe.source);
  const faults: string[] = [];
  for (const theme of ['dark', 'light'] as const) {
    await setTheme(browser, theme);
    // Only colours differ between the themes.
    const options: axe.RunOptions = theme === 'dark' ? { runOnly: ['color-contrast'] } : {};
    const violations = await browser.execute(
      (exclude, options) =>
        (window as unknown as { axe: typeof axe }).axe
          .run({ exclude }, { ...options, resultTypes: ['violations'] })
          .then(({ violations }) => violations),
      PASSING_TOASTS,
      options,
    );
    for (const { id, nodes } of violations) {
      faults.push(
        ...nodes.slice(0, 3).map((node) => `${theme}: ${id}: ${node.html} ${node.failureSummary}`),
      );
    }
  }
  const overflows = await browser.execute(() =>
    [...document.querySelectorAll('main, .page > *, dialog .body')].some(
      (box) => box.scrollWidth > box.clientWidth + 1,
    ),
  );
  return overflows ? [...faults, 'the screen is wider than the window'] : faults;
}
