import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { eventually, launch } from './harness';

const HEADER = 'nr,zeit,wer,was,objekt';

function rows(count: number): string[][] {
  return Array.from({ length: count }, (_, number) => [
    `b${number}`,
    `2026-01-05T09:${10 + number}:00Z`,
    ['anna', 'bernd'][number % 2] ?? '',
    ['login', 'export', 'grant'][number % 3] ?? '',
    `akte/${number}`,
  ]);
}

/** A table in which each row ends with the hash before it and its own. */
function chained(preimage: (previous: string, row: string[]) => string): string {
  let previous = 'GENESIS';
  const lines = rows(8).map((row) => {
    const link = previous;
    previous = createHash('sha256').update(preimage(link, row)).digest('hex');
    return [...row, link, previous].join(',');
  });
  return [`${HEADER},vorher,siegel`, ...lines].join('\n') + '\n';
}

test('a drop finds the recipe, and the preimage follows each change to it', async (t) => {
  const app = await launch(t);
  await app.drop(
    app.write(
      'akten.csv',
      chained((previous, row) => [previous, ...row.slice(1)].join('|')),
    ),
  );
  await app.see('Intact, not anchored');
  await app.click('Review the recipe');
  await app.see('It fits 8 of 8 sample records');
  await app.see('It leaves out nr');
  await app.see('GENESIS|2026-01-05T09:10:00Z|anna|login|akte/0');
  await app.audit('mapping-recipe');

  await app.click('Build by hand');
  await app.see('GENESIS|b0|2026-01-05T09:10:00Z|anna|login|akte/0');
  await app.see('It fits 0 of 8');
  await app.click('Leave nr out');
  await app.see('It fits 8 of 8');
  await app.click('Move was up');
  await app.select('Separator', ';');
  await app.see('GENESIS;2026-01-05T09:10:00Z;login;anna;akte/0');
  await app.audit('mapping-builder');

  await app.click('Search again');
  await app.see('It fits 8 of 8');
  await app.click('Profile text');
  await app.picture('mapping-text');
  await app.click('Export…');
  await app.chooseFile('Export the profile', app.path('akten.toml'));
  await app.told('Exported the profile');
  assert.match(readFileSync(app.path('akten.toml'), 'utf8'), /link = "vorher"/);
  await app.fill('Profile text', 'name = 5');
  await app.see('line 1: `name` should be text');
  await app.audit();
  await app.click('Open…');
  await app.chooseFile('Open a profile', app.path('akten.toml'));
  await app.see('Its content gives the hash');
  await app.fill('Profile text', 'name = 5');
  await app.click('Discard changes');
  await app.seeNo('line 1: `name` should be text');
});

test('a log with no chain gets columns that the case keeps, for later files too', async (t) => {
  const app = await launch(t);
  const table = (part: string[][]) =>
    [HEADER, ...part.map((row) => row.join(','))].join('\n') + '\n';
  await app.drop(app.write('januar.csv', table(rows(9).slice(0, 5))));
  await app.see('no hash chain');
  await app.click('Check the columns');
  await app.seeNo('bernd', 'table');
  await app.select('Actor', 'wer');
  await app.see('bernd', 'table');
  await app.select('Action', 'was');
  await app.see('Permission change', 'table');
  await app.audit('mapping-columns');
  await app.click('Save the profile');
  await app.told('The case keeps the profile');

  await app.restart();
  await app.drop(app.write('februar.csv', table(rows(9).slice(5))));
  await app.see('9 records');
  await app.go('Timeline');
  await eventually(async () => assert.equal((await app.text('main')).match(/bernd/g)?.length, 4));
});

test('a longer search can be cancelled', async (t) => {
  const app = await launch(t);
  const log = app.write(
    'keyed.csv',
    chained((previous, row) => `a secret ${previous}${row.join()}`),
  );
  assert.equal(
    app.cli('import', '--case', app.caseFile, '--discovery-seconds', '0', log).status,
    3,
  );
  await app.restart();
  await app.click('Look for the recipe');
  await app.see('No recipe was found');
  await app.select('Search for up to', '10 minutes');
  await app.click('Search again');
  await app.meanwhile(async () => {
    await app.see('Searching for the recipe');
    await app.click('Cancel');
  });
  await app.seeNo('Searching for the recipe');
  await app.see('No recipe was found');
});
