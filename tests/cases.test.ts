import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { chmodSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { eventually, jsonLines, launch, nexusLog, tamperedLog } from './harness';

test('a renamed case is copied for a colleague, who is told to check it', async (t) => {
  const app = await launch(t);
  await app.drop(app.write('q1.jsonl', tamperedLog()));
  await app.see('Broken');
  await app.click('My case');
  await app.click('Rename…');
  await app.fill('Name', 'Acme FY26');
  await app.click('Rename');
  await app.click('Acme FY26');
  await app.click('Save a copy…');
  await app.chooseFile('Save a copy of the case', app.path('copy.tickmark'));
  await app.told('Saved a copy');
  assert.equal(app.cli('verify', '--case', 'copy.tickmark').status, 1);

  await app.press('ctrl+shift+o');
  await app.chooseFile('Open a case', app.path('copy.tickmark'));
  await app.told('If it came from someone else, check the file');
  await app.see('Broken: 1 of 200 records');

  await app.click('Copy the hash');
  await app.told('Copied the hash');
  await app.press('ctrl+f');
  await app.press('ctrl+v');
  const sha256 = createHash('sha256').update(tamperedLog()).digest('hex');
  await eventually(async () => assert.equal(await app.browser.$('#search').getValue(), sha256));
});

test('cases are kept apart, and so are the examples', async (t) => {
  const app = await launch(t);
  await app.click('A tampered log');
  await app.see('Broken: 1 of 600 records');
  await app.click('intact.jsonl');
  await app.see('Intact, not anchored: no break in 400 records');

  await app.drop(app.write('q1.jsonl', tamperedLog()));
  await app.see('Broken: 1 of 200 records');
  await app.see('My case', 'nav');
  await app.seeNo('intact.jsonl');

  await app.press('ctrl+n');
  await app.chooseFile('New case', app.path('Acme FY26'));
  await app.see('Acme FY26', 'nav');
  await app.see('Drop an audit log here');
  await app.restart();
  await app.click('Acme FY26');
  await app.click('My case');
  await app.see('Broken: 1 of 200 records');

  const damaged = app.write('damaged.tickmark', 'not a database');
  await app.drop(damaged);
  await app.told('damaged.tickmark');
  await app.see('My case', 'nav');
  assert.equal(readFileSync(damaged, 'utf8'), 'not a database');
});

test('the window follows what the command line does to the open case', async (t) => {
  const [app, log] = [await launch(t), nexusLog('acme', 20)];
  await app.see('Drop an audit log here');
  app.change('import', app.write('q1.jsonl', jsonLines(log)));
  await app.see('Intact, not anchored: no break in 20 records');
  app.change('anchor', 'add', log[19]?.hash ?? '', '--chain', 'acme', '--obtained', 'By post');
  await app.see('Intact and anchored');
});

test('a read-only case is shown, refuses changes, and can be worked on in a copy', async (t) => {
  const app = await launch(t);
  app.cli('import', '--case', 'filed.tickmark', app.write('q1.jsonl', tamperedLog()));
  const filed = app.path('filed.tickmark');
  chmodSync(filed, 0o444);
  const before = readFileSync(filed);
  await app.drop(filed);
  await app.see(/This case file is read-only.*Broken: 1 of 200 records/);
  await app.audit('read-only');

  const next = app.write('q2.jsonl', jsonLines(nexusLog('globex', 5)));
  await app.drop(next);
  await app.see(/Nothing was added .*read-only/);
  await app.click('Work in a copy…');
  await app.chooseFile('Save a copy of the case', app.path('working.tickmark'));
  await app.seeNo('read-only');
  await app.drop(next);
  await app.see('2 bundles');
  assert(before.equals(readFileSync(filed)));
});
