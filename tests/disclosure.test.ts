import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { eventually, jsonLines, launch, nexusLog, PANEL, TABLE } from './harness';

const PREVIEW = '[data-preview]';

test('evidence is sealed, redacted, imported again, and anchored by pinning its key', async (t) => {
  const app = await launch(t);
  const log = nexusLog('acme', 40, (index) => ({
    clientIp: `192.0.2.${index}`,
    ...(index === 7 ? { after: '{"notified":"user1@example.com"}' } : {}),
  }));
  await app.drop(app.write('q1.jsonl', jsonLines(log)));
  await app.see('Intact, not anchored');

  await app.go('Disclosure');
  await app.see('user0@example.com', PREVIEW);
  await app.click('Tick the 3 suggested');
  await app.see('userId Withheld', PREVIEW);
  await app.seeNo('can still be read');
  await app.click('Holds email addresses');
  await app.see('“user1@example.com” from userId is also in after (1 record)', PREVIEW);
  await app.audit('disclosure');

  await app.click('Seal…');
  await app.click('The recipient may read these values');
  await app.fill('Name', 'Q1 for the auditor');
  await app.click('Make a key…');
  await app.chooseFile('Save your new private key', app.path('officer.key'));
  await app.see('Signed with officer.key');
  await app.audit('disclosure-seal');
  await app.click('Save…');
  await app.chooseFile('Save the bundle', app.path('sealed.json'));
  await app.see('Saved 40 sealed records');

  await app.drop(app.path('sealed.json'));
  await app.click('Withhold more and pass it on');
  await app.click('Tick the 1 suggested');
  await app.click('Save a redacted copy…');
  await app.click('Save…');
  await app.chooseFile('Save the bundle', app.path('redacted.json'));
  await app.see('Saved 40 sealed records');
  assert.doesNotMatch(readFileSync(app.path('redacted.json'), 'utf8'), /example\.com|192\.0\.2/);

  await app.drop(app.path('redacted.json'));
  await app.see('A sealed bundle is a copy of another. The records count once');

  // The recipient has only the redacted copy.
  app.env.TICKMARK_DATA_DIR = app.path('recipient');
  await app.restart();
  await app.drop(app.path('redacted.json'));
  await app.see('Intact, not anchored: no break in 40 records');
  await app.see('40 records have fields withheld');
  await app.see('after, in 40 records');
  await app.click('Confirm and pin the key…');
  const [fingerprint = ''] = app.cli('key', 'show', 'officer.key.pub').stdout.split(' ');
  await app.see(fingerprint.replace(/.{8}(?=.)/g, '$& '), 'dialog');
  await app.fill('Whose key it is', 'Acme compliance');
  await app.fill('How you obtained it', 'Read out on a call');
  await app.click('The owner gave me this same fingerprint');
  await app.audit('keys-pin');
  await app.click('Pin');
  await app.see('Intact and anchored: 40 records vouched for');
  await eventually(async () => {
    const { top } = await app.browser.execute(() =>
      document.querySelector('.headline')?.getBoundingClientRect().toJSON(),
    );
    assert(top > 0, 'the new verdict is out of view');
  });
  await app.picture('sealed-verdict');

  await app.go('Timeline');
  await app.click('(withheld)', TABLE);
  await app.see('userId Withheld', PANEL);
  await app.picture('sealed-record');
  await app.click('Show the proof…');
  await app.click('userId');
  await app.see('The bundle has neither its value nor its salt');
  await app.click('resourceId');
  await app.see('Tickmark worked out its hash');
  await app.audit('sealed-proof');
  await app.click('Close');

  await app.go('Keys');
  await app.see('Acme compliance Vouches for 1 chain');
  await app.click('Revoke…');
  await app.fill('Why', 'A laptop was stolen');
  await app.click('Revoke');
  await app.see('Acme compliance Revoked');
  await app.go('Evidence');
  await app.see('Intact, not anchored: no break in 40 records');
});

test('a pasted hash anchors part of a chain, and a dropped key is offered for pinning', async (t) => {
  const app = await launch(t);
  const log = nexusLog('acme', 40);
  await app.drop(app.write('q1.jsonl', jsonLines(log)));
  await app.click('Add an anchor…');
  await app.fill('Hash', 'abc123');
  await app.fill('How you obtained it', 'In the letter of 6 January');
  await app.click('Add');
  await app.see('not a whole hash', 'dialog');
  await app.fill('Hash', log[29]?.hash ?? '');
  await app.audit();
  await app.click('Add');
  await app.see('Anchored up to record 30');

  await app.go('Keys');
  await app.see('Expected head Reaches record 30');
  app.cli('keygen', '-o', 'vendor.key');
  await app.click('Pin a key…');
  await app.fill('Public key', readFileSync(app.path('vendor.key'), 'utf8').replaceAll('\n', ''));
  await app.see('this is a private key', 'dialog');
  await app.click('Choose a file…');
  await app.chooseFile('Choose a public key', app.path('vendor.key.pub'));
  await app.see('Ed25519 fingerprint', 'dialog');
  await app.fill('Public key', '');
  await app.seeNo('Ed25519 fingerprint', 'dialog');
  await app.click('Cancel');

  await app.go('Evidence');
  await app.drop(app.path('vendor.key.pub'));
  await app.fill('Whose key it is', "Acme's audit service");
  await app.fill('How you obtained it', 'From the signed contract');
  await app.fill('Valid to', '2026-12-31');
  await app.click('Pin');
  await app.told('The key is pinned. The case as a whole is broken.');
  await app.go('Keys');
  await app.click('Change…');
  await app.fill('Valid from', '2026-01-01');
  await app.click('Save');
  await app.see('From 1 Jan 2026 to 31 Dec 2026');
  await app.see('Broken since');
  await app.audit('keys');
  await app.click('Unpin…');
  await app.click('Unpin');
  await app.seeNo(/Broken since|as a whole is broken/);

  await app.click('Use a secret…');
  await app.fill('Secret', 'a-shared-secret');
  await app.click('Use');
  await app.see('1 secret in use');
  await app.click('Use a secret…');
  await app.click('Choose a file instead…');
  await app.chooseFile('Choose a file that holds the secret', app.write('hmac.txt', 'another'));
  await app.see('2 secrets in use');
  assert.equal(await app.focused(), 'Use a secret…');
  for (const file of [app.caseFile, `${app.caseFile}-wal`])
    assert(!readFileSync(file).includes('a-shared-secret'));
});
