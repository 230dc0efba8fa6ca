// Follows the guides in docs/guides step by step, so that they cannot drift from the window.
// `npm run pictures` runs it too, and takes the manual's pictures on the way.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { FILTERS, l7gsPack, launch, PANEL, TABLE, type App } from './harness';
import { root } from './harness/processes';

const TAKES_PICTURES = !!process.env.TICKMARK_GUIDE_PICTURES;
const COMPACT = ['-strip', '-define', 'png:compression-level=9', '-define', 'png:color-type=2'];
const DIALOG = 'dialog[open]';

const example = (name: string) => join(root, 'examples', name);
const image = (name: string) => join(root, 'docs/images', `${name}.png`);
const runIn = (app: App, tool: string, ...args: string[]) =>
  execFileSync(tool, args, { cwd: app.folder, encoding: 'utf8' });

async function take(app: App, name: string) {
  if (!TAKES_PICTURES) return;
  await app.seeNo(/\w/, '[aria-label=Messages]');
  await app.point(100, 700);
  execFileSync('convert', [await app.photograph(name), ...COMPACT, image(name)]);
}

/** Puts the report's first two pages side by side. */
function takeReport(app: App) {
  if (!TAKES_PICTURES) return;
  for (const page of ['1', '2'])
    runIn(app, 'pdftoppm', '-png', '-r', '80', '-singlefile', '-f', page, 'q1.pdf', page);
  const frame = ['-bordercolor', '#e0e4ea', '-border', '8', '+append'];
  runIn(app, 'convert', '1.png', '2.png', ...frame, ...COMPACT, image('report'));
}

async function check(app: App) {
  await app.menu('File', 'New case…');
  await app.chooseFile('New case', app.path('Example Bank Q1'));
  await app.drop(example('intact.jsonl'), example('tampered.jsonl'));
  await app.see('Broken: 1 of 600 records does not match its hash');
  await take(app, 'verdict');
  await app.click('Show the record');
  await app.see(/evt-0412.*finance-lead@example.com.*"amount":48500.*"amount":4850,/, PANEL);
  await take(app, 'timeline');

  await app.go('Overview');
  await app.click('Set up…');
  await app.fill('Client', 'Example Bank');
  await app.fill('Your firm', 'Example Audit LLP');
  await app.select('Period', 'Q1 2026');
  await app.fill('Time zone', 'Europe/Berlin');
  await app.click('Save');
  await app.see('Next step Settle the findings');
  await take(app, 'overview');
}

async function settle(app: App) {
  await app.click('Open the verdict');
  await app.click('Copy request');
  await app.told('Copied the request');
  assert.match(await app.display.clipboard(), /evt-0412[^]*a fresh export[^]*the last record/);
  await app.drop(example('fresh.jsonl'));
  await app.see('after.amount 4850 48500');
  await take(app, 'copies');
  await app.click('Supersede the old file…');
  await app.click('Supersede');
  await app.see('Intact, not anchored: no break in 600 records');
  await app.see('The evidence was broken with it.');

  await app.go('Review');
  await app.click('Provenance');
  await app.click('Record provenance…');
  await app.fill('Sent by', 'Payments team');
  await app.fill('Expected records', '600');
  await app.click('Save');
  await app.see('Count agrees');
}

async function anchor(app: App) {
  const guide = readFileSync(join(root, 'docs/guides/3-anchor.md'), 'utf8');
  const letter = [...guide.matchAll(/^\| `(\w+\.jsonl)` \| `(\w+)` \|$/gm)];
  await app.go('Evidence');
  for (const [, file = '', hash = ''] of letter) {
    await app.click(file);
    await app.click('Add an anchor…');
    await app.fill('Hash', hash);
    await app.fill('How you obtained it', 'In the signed letter of 4 May');
    await app.click('Add');
  }
  await app.see(/fresh.jsonl Intact and anchored.*intact.jsonl Intact and anchored/);
  await take(app, 'anchored');
}

async function review(app: App) {
  // The first guide left the timeline filtered to a file that has since been set aside.
  await app.go('Timeline');
  await app.see(/897 records.*Show 103 outside the period/);
  await app.fill('Search', 'after.amount > 40000');
  await app.press('Return');
  await app.see('42 records');
  await app.click('Action', FILTERS);
  await app.see('agent.policy.blocked 41 approval.granted 1', FILTERS);
  await take(app, 'grid');
  await app.click('approval.granted', FILTERS);
  await app.press('Escape');
  await app.click('evt-0412', TABLE);
  await app.click('Mark…', PANEL);
  await app.click('Exception');
  await app.fill('Note', 'The first export showed this approval as 4,850.');
  await app.click('Save');

  await app.click('Clear filters');
  await app.click('Action', FILTERS);
  await app.click('approval.granted', FILTERS);
  await app.press('Escape');
  await app.click('Saved views');
  await app.click('Save this view…');
  await app.fill('Name', 'Approvals');
  await app.click('Save');

  await app.go('Sampling');
  await app.click('Draw a sample…');
  await app.fill('Name', 'Approvals');
  await app.fill('Seed', 'q1');
  await app.select('Population', 'View: Approvals');
  await app.see('22 items', DIALOG);
  await app.click('Draw');
  await app.click('Work through it');
  await app.press('a', 'a', 'a');
  await app.see('Item 4 of 22');
  await take(app, 'sample');
  await app.press(...Array<string>(19).fill('a'));
  await app.see(/0 exceptions in 22 items.*90%.*10(\.0)?%/);
  await app.click('Back to the samples');
  await app.click('Export');
  await app.click('Workpaper');
  await app.chooseFile('Save the workpaper', app.path('sample.pdf'));
  await app.told('Saved sample.pdf and sample.xlsx');
}

async function conclude(app: App) {
  await app.go('Controls');
  await app.click('Leavers…');
  await app.click('Choose the list…');
  await app.chooseFile('Choose the list of leavers', example('leavers.csv'));
  await app.see('treasury-3@example.com 2026-02-27', DIALOG);
  await app.click('Close');
  await app.see('8 of 10 could be done, and found 9 exceptions');
  await take(app, 'controls');
  await app.click('Conclude… CC6.2');
  await app.select('Conclusion', 'Not satisfied');
  await app.fill(
    'Reasons and work done',
    'A leaver exported the customers five days after leaving.',
  );
  await app.click('Record');
  await app.see(/CC6.2.*Exceptions found.*Not satisfied/);
}

async function report(app: App) {
  await app.go('Sign-off');
  await app.click('Sign off as preparer…');
  await app.click('Sign off');
  await app.click('Sign off as reviewer…');
  await app.fill('Name', 'reviewer');
  await app.click('Sign off');

  await app.go('Reports');
  await app.click('Save report…');
  await app.click('Sign it with my key');
  await app.click('Make a key…');
  await app.chooseFile('Save your new private key', app.path('auditor.key'));
  await app.click('Save…');
  await app.chooseFile('Save the report', app.path('q1.pdf'));
  await app.told('Saved q1.pdf, q1.xlsx, q1.pdf.sig.json and q1.pdf.sig');
  const text = runIn(app, 'pdftotext', 'q1.pdf', '-').replace(/\s+/g, ' ');
  assert.match(text, /Not satisfied.*1 file was set aside.*was 4850 and is 48500/);
  takeReport(app);

  await app.drop(app.path('q1.pdf'));
  await app.click("Check with the signer's public key…");
  await app.chooseFile("Choose the signer's public key", app.path('auditor.key.pub'));
  await app.see('Intact and anchored: the report is as it was signed', DIALOG);
  await app.click('Close');
  await app.go('Overview');
  await app.see('The work is signed off and reported');

  await app.menu('File', 'Save a copy…');
  await app.chooseFile('Save a copy of the case', app.path('filed.tickmark'));
  await app.told('Saved a copy');
  await app.go('Custody');
  await app.click('Check the case file…');
  await app.click('Check', DIALOG);
  await app.see('The check found no change to the case file');
}

async function disclose(app: App) {
  await app.go('Disclosure');
  await app.click('Tick the 3 suggested');
  await app.see('“payment-limit” from resourceId is also in after');
  await take(app, 'disclosure');
  await app.click('Seal…');
  await app.click('The recipient may read these values');
  await app.fill('Name', 'For the regulator');
  await app.click('Save…');
  await app.chooseFile('Save the bundle', app.path('sealed.json'));
  await app.see('Saved 1,000 sealed records');

  await app.menu('File', 'New case…');
  await app.chooseFile('New case', app.path('Received'));
  await app.drop(app.path('sealed.json'));
  await app.see('Withhold more and pass it on');
  await app.click('Confirm and pin the key…');
  await app.fill('Whose key it is', 'Example Audit LLP');
  await app.fill('How you obtained it', 'Read out on a call');
  await app.click('The owner gave me this same fingerprint');
  await app.click('Pin');
  await app.see('Intact and anchored');
  await app.click('Records');
  await app.click('(withheld)', TABLE);
  await app.click('Show the proof…');
  await app.click('createdAt');
  await take(app, 'sealed-proof');
}

test('the guides lead from the first drop to a signed report and a sealed bundle', async (t) => {
  const app = await launch(t);
  await app.resize(1200, 780);
  for (const guide of [check, settle, anchor, review, conclude, report, disclose]) await guide(app);
});

test('the manual’s decision shows an expired approval', async (t) => {
  const app = await launch(t);
  await app.resize(1200, 780);
  const late = { execution: { timestamp: '2026-03-02T11:30:00Z' } };
  await app.drop(
    app.write('pack.json', l7gsPack('chg-1042', 'Update the production gateway', late)),
  );
  await app.click('Decision', 'main');
  await app.see('expired');
  await take(app, 'decision');
});
