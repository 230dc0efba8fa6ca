import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { eventually, jsonLines, launch, nexusLog, FILTERS, PANEL, TABLE } from './harness';

test('dates, zoom and search narrow the list, and the export follows it', async (t) => {
  const app = await launch(t);
  await app.restart(app.write('q1.jsonl', jsonLines(nexusLog('acme', 500))));
  await app.click('Records');
  await app.see('500 records');

  await app.click('Dates');
  await app.fill('First day', '2026-01-06');
  await app.fill('Last day', '2026-01-06');
  await app.click('Apply');
  await app.see('144 records');

  // From a quarter of the way across the day to just short of half way: 06:00 to 12:00.
  const { x, y, width } = await app.browser.execute(() =>
    document.querySelector('.bars')?.getBoundingClientRect().toJSON(),
  );
  const pointAt = (share: number) => app.point(Math.round(x + width * share), Math.round(y + 20));
  await pointAt(0.253);
  await app.display.xdotool('mousedown', 1);
  await pointAt(0.497);
  await app.display.xdotool('mouseup', 1);
  await app.see('6 Jan 2026 06:00 to 6 Jan 2026 12:00', FILTERS);
  await app.see('36 records');

  await app.fill('Search', 'user1@');
  await app.see('12 records');
  await app.click('Export');
  await app.click('JSON Lines');
  await app.chooseFile('Export records', app.path('out.jsonl'));
  await app.told('Exported 12 records');
  const exported = readFileSync(app.path('out.jsonl'), 'utf8').trim().split('\n');
  assert.deepEqual(
    exported.map((line) => JSON.parse(line).userId),
    Array(12).fill('user1@example.com'),
  );

  await app.fill('Search', 'no such words');
  await app.click('Show all records');
  await app.see('500 records');
});

test('a long log gives its verdict early, and can be scrolled to its last row', async (t) => {
  const app = await launch(t);
  await app.browser.execute(() => {
    const noteEarlyVerdict = () => {
      if (/still being added.*no break in 40,000/s.test(document.body.innerText))
        document.title = 'early';
    };
    new MutationObserver(noteEarlyVerdict).observe(document.body, {
      childList: true,
      subtree: true,
    });
  });
  await app.drop(app.write('long.jsonl', jsonLines(nexusLog('acme', 40_000))));
  await app.click('Records');
  assert.equal(await app.browser.getTitle(), 'early');
  await app.see('40,000 records');
  await app.see('pay-10', TABLE);
  const height = await app.browser.execute(() => {
    const table = document.getElementById('records');
    table?.scrollTo({ top: table.scrollHeight });
    table?.focus();
    return table?.scrollHeight ?? 0;
  });
  assert(height < 40_000 * 28, 'the track is scaled');
  await app.see('pay-39999', TABLE);

  await app.point(600, 500);
  await app.display.xdotool('click', 4);
  await app.seeNo('pay-39999', TABLE);
  await app.see('pay-39990', TABLE);

  await app.press('End', 'Up');
  await app.see('r39998', `${PANEL} h2`);
  await app.press('Home');
  await app.see('r0', `${PANEL} h2`);
});

test('markup, control characters and direction overrides show as visible text', async (t) => {
  const app = await launch(t);
  const hostile = '<img src=x onerror="document.title=1"><b>x</b>\u202egnp.exe\u001b[2J\u0000';
  const shown = '<img src=x onerror="document.title=1"><b>x</b>⟨U+202E⟩gnp.exe⟨U+001B⟩[2J⟨U+0000⟩';
  const records = nexusLog(hostile, 4, (index) => ({
    id: `${hostile}${index}`,
    userId: hostile,
    [hostile]: 'v',
  }));
  await app.drop(
    app.write('<i>\u202e.jsonl', jsonLines(records.with(1, { ...records[1], action: hostile }))),
  );

  async function assertInert() {
    await app.settle();
    const found = await app.browser.execute(() => ({
      elements: document.querySelectorAll('main :is(img, b)').length,
      text: [
        document.body.innerText,
        ...[...document.querySelectorAll<HTMLElement>('[title]')].map(({ title }) => title),
      ].join(''),
    }));
    assert.equal(found.elements, 0);
    for (const character of '\u202e\u001b\u0000') assert(!found.text.includes(character));
  }

  await app.see('<i>⟨U+202E⟩.jsonl');
  await app.see(shown);
  await assertInert();
  await app.click('Show the record');
  await app.see(shown, TABLE);
  for (const tab of ['Fields', 'Hash']) {
    await app.click(tab);
    await app.see(shown, '[role=tabpanel]');
    await assertInert();
  }
  await app.click('Actor', FILTERS);
  await app.see(shown, FILTERS);
  await assertInert();
  await app.picture('hostile');

  // The second line of defence: the page runs no script but its own.
  await app.browser.execute(() => {
    document.addEventListener('securitypolicyviolation', () => (document.title = 'refused'));
    document.body.append(
      Object.assign(document.createElement('script'), { text: 'document.title = "ran"' }),
    );
  });
  await eventually(async () => assert.equal(await app.browser.getTitle(), 'refused'));
});
