import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventually, launch, type App } from './harness';

/** Presses Tab through the screen, and fails if a control is never reached. */
async function assertTabReachesAll(app: App) {
  const controls = await app.browser.execute(() => {
    const main = document.querySelector('main');
    const all = main?.querySelectorAll<HTMLElement>(
      'button, input:not([type=radio]), select, textarea, summary, [tabindex]',
    );
    const stops = [...(all ?? [])]
      .filter(
        (control) =>
          control.tabIndex >= 0 && !control.matches(':disabled') && control.checkVisibility(),
      )
      .slice(0, 40);
    for (const control of stops) {
      control.dataset.unreached = '';
      control.addEventListener('focus', () => delete control.dataset.unreached);
    }
    main?.focus();
    return stops.length + (main?.querySelectorAll('fieldset').length ?? 0);
  });
  await app.press(...Array<string>(controls + 2).fill('Tab'));
  await eventually(async () => {
    const unreached = await app.browser.execute(() =>
      [...document.querySelectorAll('[data-unreached]')].map(({ outerHTML }) => outerHTML),
    );
    assert.deepEqual(unreached, []);
  });
}

/** Every screen in the sidebar and every tab on it, so that a new one is covered unasked. */
async function auditEveryScreen(app: App, state: string) {
  const screens = await app.browser
    .$$('nav [data-screen]')
    .map((entry) => entry.getAttribute('data-screen'));
  assert(screens.length > 1);
  for (const screen of screens) {
    await app.go(String(screen));
    await app.audit(`${state}-${String(screen).toLowerCase()}`);
    await assertTabReachesAll(app);
    const tabs = await app.browser.execute(() =>
      [...document.querySelectorAll('main [role=tab][aria-selected=false]')].map(
        window.probe.nameOf,
      ),
    );
    for (const tab of tabs) {
      await app.click(tab, 'main [role=tablist]');
      await app.audit();
    }
  }
}

test('every screen passes axe-core and takes the keyboard, empty and with evidence', async (t) => {
  const app = await launch(t);
  await auditEveryScreen(app, 'empty');
  await app.go('Evidence');
  await app.click('A tampered log');
  await app.click('Show the record');
  await app.see('evt-0412');
  await auditEveryScreen(app, 'examples');
});

test('menus, filters and dialogs pass axe-core', async (t) => {
  const app = await launch(t);
  await app.click('An intact log');
  await app.click('Records');
  for (const opener of ['Dates', 'Actor', 'Export', 'Add evidence', 'Paste text…']) {
    await app.click(opener);
    await app.audit();
  }
});

test('the keyboard alone gets from an empty window to the blamed record', async (t) => {
  const app = await launch(t);
  await app.tabTo('Skip to the screen');
  await app.press('Return');
  await app.tabTo('A tampered log');
  await app.press('Return');
  await app.see('Broken: 1 of 600 records');
  await app.tabTo('Show the record');
  await app.press('Return');
  await app.see('evt-0412', '[aria-label=Record] h2');
  await app.see('finance-lead', '[role=row][aria-selected=true]');
  await app.press('Down');
  await app.see('evt-0413', '[aria-label=Record] h2');
  await app.press('Escape');
  await app.seeNo('evt-0413');
  await app.press('ctrl+f');
  await app.type('evt-0412');
  await app.see('1 record 1 broken');
});
