import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test, type TestContext } from 'node:test';
import {
  eventually,
  jsonLines,
  launch,
  nexusLog,
  FILTERS,
  PANEL,
  TABLE,
  type App,
} from './harness';

const COLUMN_FILTER = '[aria-label="Column filter"]';
const MENU = '[role=menu]';

/** Sixty payments, of 1,000 times their number, in JSON that a string holds. `r7` was changed. */
async function payments(t: TestContext, ...engagement: string[]): Promise<App> {
  const app = await launch(t);
  const records = nexusLog('acme', 60, (index) => ({
    after: JSON.stringify({ amount: index * 1000, account: `12345678901234567${100 + index}` }),
    memo: index === 59 ? '=1+1' : null,
  }));
  const log = jsonLines(records.with(7, { ...records[7], resourceId: 'pay-x' }));
  app.change('import', app.write('q1.jsonl', log));
  if (engagement.length) app.change('engagement', ...engagement);
  await app.restart();
  await app.resize(1366, 768);
  await app.go('Timeline');
  return app;
}

async function expectHeadings(app: App, expected: RegExp) {
  await app.see(expected, `${TABLE} [aria-rowindex="1"]`);
}

async function boxOf(app: App, selector: string) {
  await app.seeElement(selector);
  const box: DOMRect = await app.browser.execute(
    (selector) => document.querySelector(selector)?.getBoundingClientRect().toJSON(),
    selector,
  );
  return { ...box, middle: Math.round(box.y + box.height / 2) };
}

const heading = (column: number) => `[role=columnheader][data-column="${column}"]`;
const row = (index: number) => `[data-row="${index}"]`;

async function clickCell(app: App, index: number, column: number, button: number, held = '') {
  const { x, middle } = await boxOf(app, `${row(index)} [data-column="${column}"]`);
  await app.point(Math.round(x + 20), middle);
  const click = ['click', button];
  await app.display.xdotool(...(held ? ['keydown', held, ...click, 'keyup', held] : click));
}

async function drag(app: App, from: number, to: number, y: number) {
  await app.point(Math.round(from), y);
  await app.display.xdotool('mousedown', 1);
  await app.point(Math.round(to), y);
  await app.display.xdotool('mouseup', 1);
}

test('a field becomes a column that sorts, moves and resizes, and a view keeps it', async (t) => {
  const app = await payments(t);
  await app.click('Columns');
  await app.audit('grid-columns');
  await app.click('after.amount');
  await app.click('File', '[aria-label=Columns]');
  await app.press('Escape');
  await expectHeadings(app, /Action after\.amount .* Id$/);
  await app.click('after.amount', heading(3));
  await app.click('after.amount', heading(3));
  await app.see('59000', row(0));
  await app.seeElement(`${heading(3)}[aria-sort=descending]`);

  const [amount, actor] = [await boxOf(app, heading(3)), await boxOf(app, heading(1))];
  await drag(app, amount.x + 40, actor.x + 10, actor.middle);
  await expectHeadings(app, /\(UTC\) after\.amount Actor/);
  await app.see('59000', row(0));
  const moved = await boxOf(app, heading(1));
  await drag(app, moved.right - 2, moved.right + 58, moved.middle);
  const isWider = async () => Math.abs((await boxOf(app, heading(1))).width - moved.width - 60) < 2;
  await eventually(async () => assert(await isWider()));

  await app.click('Filter by after.amount', heading(1));
  await app.see(/Sum 1,770,000 Least 0 Greatest 59000/, COLUMN_FILTER);
  await app.fill('Value', '40k');
  await app.click('Apply');
  await app.see('neither a number', COLUMN_FILTER);
  await app.audit('grid-filter');
  await app.fill('Value', '40000');
  await app.click('Apply');
  await app.see('19 records');
  await app.see('after.amount > 40000', FILTERS);

  await app.click('Saved views');
  await app.click('Save this view…');
  await app.fill('Name', 'Large');
  await app.click('Save');
  await app.click('Clear filters');
  await app.click('Columns');
  await app.click('Reset');
  await app.press('Escape');
  await expectHeadings(app, /Id File$/);
  await app.click('Saved views');
  await app.click('Large');
  await app.see('19 records');
  await app.see('59000', row(0));
  assert(await isWider());
});

test('Esc asks before it discards what was typed into a filter’s panel', async (t) => {
  const question = 'Discard what you typed?';
  const app = await payments(t);
  await app.click('Any field');
  await app.click('after.account');
  await app.select('Test', 'contains');
  await app.fill('Value', '67');
  await app.press('Escape');
  await app.see(question);
  assert.equal(await app.focused(), 'Keep editing');
  await app.audit('grid-discard');
  await app.press('Escape');
  await app.seeNo(question);
  await app.type('15');
  await app.press('Return');
  await app.see('after.account contains 6715', FILTERS);

  await app.click('Dates');
  await app.fill('From', '09:30');
  await app.press('Escape');
  await app.click('Discard');
  await app.seeNo('First day');
  assert.match(await app.focused(), /^Dates/);

  // Words that only search a list are nothing to lose.
  await app.click('Actor', FILTERS);
  await app.fill('Find a value', 'user1');
  await app.press('Escape');
  await app.seeNo(question);
  assert.match(await app.focused(), /^Actor/);
});

test('rows are selected, tagged in bulk, found by their tag and saved to Excel', async (t) => {
  const app = await payments(t, '--time-zone', 'Asia/Tokyo', '--client', 'Acme');
  await app.click('Any field');
  await app.click('after.account');
  await app.select('Test', 'contains');
  await app.fill('Value', '6715');
  await app.click('Apply');
  await app.see('10 records');
  const isWhole = (cell: Element | null) => !!cell && cell.scrollWidth <= cell.clientWidth;
  const account = () => app.browser.$(`${row(0)} [data-column="3"]`);
  await eventually(async () =>
    assert(await app.browser.execute(isWhole, (await account()) as unknown as Element)),
  );
  await app.fill('Search', 'amount >= 52000');
  await app.press('Return');
  await app.see('8 records');

  await clickCell(app, 2, 1, 1);
  await app.see('r54', `${PANEL} h2`);
  await clickCell(app, 7, 1, 1, 'shift');
  await app.see('6 of 8 selected');
  await clickCell(app, 3, 1, 1, 'ctrl');
  await app.see('5 of 8 selected');
  await clickCell(app, 4, 2, 3);
  await app.see('Only this value', MENU);
  await app.audit('grid-menu');
  await app.click('Mark or tag 5 records…', MENU);
  await app.click('Exception');
  await app.fill('Add tags', 'cut-off');
  await app.fill('Note', 'No invoice');
  await app.audit('grid-mark');
  await app.click('Save');
  await app.told('Changed the marks of 5 records');
  await app.press('Escape', 'Escape');
  await app.fill('Search', 'cut-off');
  await app.see('5 records');
  await app.click('Columns');
  await app.click('memo');
  await app.press('Escape');
  await app.audit('grid');

  await app.click('Export');
  await app.click('Excel workbook');
  await app.chooseFile('Export records', app.path('out.xlsx'));
  await app.told('Exported 5 records');
  const read = `import json, sys, openpyxl
book = openpyxl.load_workbook(sys.argv[1])
records = book["Records"]
last = {title.value: [cell.data_type, str(cell.value)] for title, cell in zip(records[1], records[6])}
print(json.dumps([records.freeze_panes, last, {row[0]: row[1] for row in book["Source"].values}]))`;
  const output = execFileSync('python3', ['-c', read, app.path('out.xlsx')], { encoding: 'utf8' });
  const [frozen, last, source] = JSON.parse(output);
  assert.equal(frozen, 'A2');
  assert.deepEqual(
    ['Time (Asia/Tokyo)', 'after.amount', 'after.account', 'memo', 'Mark'].map((it) => last[it]),
    [
      ['d', '2026-01-06 03:50:00'],
      ['n', '59000'],
      ['s', '12345678901234567159'],
      ['s', '=1+1'],
      ['s', 'exception'],
    ],
  );
  assert.equal(source.Client, 'Acme');
  assert.match(source['These records'], /^5 records.*The chain is broken/);
});

test('the keyboard alone sorts, moves, filters, selects, copies and marks', async (t) => {
  const app = await payments(t);
  await app.moveTo('Records over time');
  await app.press('Tab');
  assert.equal(await app.focused(), 'Records');
  await app.press('Right', 's', 's');
  await app.see('user2@', row(0));
  await app.press('alt+shift+Left');
  await expectHeadings(app, /Actor Time/);
  const { width } = await boxOf(app, heading(0));
  await app.press('ctrl+shift+Right');
  await eventually(async () => assert((await boxOf(app, heading(0))).width > width + 18));

  await app.press('ctrl+Home', 'shift+F10');
  await app.moveTo('Leave out this value', 'Down');
  await app.press('Return');
  await app.see('Actor is not user2@example.com', FILTERS);
  await app.see('40 records');
  await app.press('alt+Down');
  await app.type('USER0');
  await app.press('Return');
  await app.see('20 records');

  await app.press('space', 'shift+Down', 'shift+Down', 'shift+Up');
  await app.see('2 of 20 selected');
  await app.press('ctrl+c');
  await app.told('Copied the 2 records');
  const lines = (await app.display.clipboard()).split('\n').map((line) => line.split('\t'));
  assert.deepEqual(
    lines.map((cells) => [cells[0], cells[1], cells.at(-1)]),
    [
      ['Actor', 'Time (UTC)', 'Integrity'],
      ['user0@example.com', '2026-01-05 09:00:00', 'intact'],
      ['user0@example.com', '2026-01-05 09:30:00', 'intact'],
    ],
  );

  await app.press('ctrl+a', 'space');
  await app.see('19 of 20 selected');
  await app.press('m');
  await app.press('Right', 'ctrl+Return');
  await app.told('Changed the marks of 19 records');
  assert.equal(await app.focused(), 'Records');
  await app.click('Show only these');
  await app.see('19 records');
});

test('the list keeps to the period, says what that hides, and picks times in the zone', async (t) => {
  const app = await payments(t, '--time-zone', 'Asia/Tokyo', '--period', '2026-01-06..2026-01-06');
  await expectHeadings(app, /Time \(Asia\/Tokyo\)/);
  await app.see('24 records');
  await app.see('2026-01-06 00:00:00', row(0));
  await app.click('Show 36 outside the period, 1 of them broken');
  await app.see('60 records');

  await app.click('Dates', FILTERS);
  await app.focusOn('5 January 2026');
  await app.press('Return', 'Right', 'Return');
  await app.fill('From', '23:00');
  await app.fill('Before', '0:30');
  await app.audit('grid-dates');
  await app.click('Apply');
  await app.see('5 Jan 2026 23:00 to 6 Jan 2026 00:30', FILTERS);
  await app.see('9 records');

  await app.click('Dates', FILTERS);
  await app.click('The case’s period');
  await app.see('24 records');
  await app.go('Evidence');
  await app.click('Show the record');
  await app.see('pay-x', '[role=row][aria-selected=true]');
});
