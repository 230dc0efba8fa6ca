//! A download of many small files: no limit stops a year of them, and nothing lists them in one piece.

use std::sync::Mutex;

use rusqlite::Connection;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_case::Case;
use tickmark_verify::keys::PublicKey;
use tickmark_verify::{Input, Options, PinnedKey, Verdict};

use crate::cloudtrail::{self, FILES_AN_HOUR, TRAILS};
use crate::support::Scratch;

#[test]
fn a_folder_may_hold_more_than_200_000_files() {
    let folder = tempfile::tempdir().unwrap();
    for part in 0..201 {
        let part = folder.path().join(part.to_string());
        std::fs::create_dir(&part).unwrap();
        std::fs::write(part.join("first"), "").unwrap();
        for number in 1..1_000 {
            std::fs::hard_link(part.join("first"), part.join(number.to_string())).unwrap();
        }
    }
    assert_eq!(Input::from_paths(&[folder.path().into()]).unwrap().len(), 201_000);
}

#[test]
fn a_download_is_imported_whole_with_a_short_custody_entry_and_short_saved_verdicts() {
    let (hours, inputs) = (3, Mutex::new(Vec::new()));
    let deliver = |path: &str, bytes| {
        inputs.lock().unwrap().push(Input::from_bytes(path, bytes));
        Ok(())
    };
    let listed = cloudtrail::download(TRAILS, hours, &deliver).unwrap();
    let (inputs, mut options) = (inputs.into_inner().unwrap(), Options::default());
    let key = PublicKey::parse("keys.json", listed.as_bytes()).unwrap().remove(0);
    options.trust.keys.push(PinnedKey::new(key, "AWS"));
    let mut case = Scratch::new();
    let imported = case.import(&inputs, &options, |_| {}).unwrap().assessment;
    assert_eq!((imported.verdict, imported.chains.len()), (Verdict::Intact, TRAILS));
    assert_eq!(imported.sources.len(), hours * FILES_AN_HOUR);
    // Only the next digest holds the last one's signature.
    assert_eq!(imported.anchored_records * 3, imported.records * 2);

    let entry = case.custody(0, 9).unwrap().into_iter().find(|it| it.action == "import").unwrap();
    let details: Value = serde_json::from_str(&entry.details).unwrap();
    let line = |it: &tickmark_case::StoredFile| {
        format!("{}\n", json!({"id": it.id, "name": it.name, "sha256": it.sha256, "size": it.size}))
    };
    let all: String = case.files().unwrap().iter().map(line).collect();
    assert_eq!(details["files"].as_array().unwrap().len(), 1_000);
    assert_eq!(details["files_count"], inputs.len());
    assert_eq!(details["files_sha256"], const_hex::encode(Sha256::digest(all)));

    let db = Connection::open(case.path()).unwrap();
    let saved: String = db.query_row("SELECT json FROM verdicts", [], |row| row.get(0)).unwrap();
    assert!(saved.matches(".json.gz").count() < 1_000);
    let reopened = Case::open(case.path()).unwrap();
    assert_eq!(reopened.verdicts().unwrap(), case.verdicts().unwrap());
    assert_eq!(reopened.check(&Options::default()).unwrap(), case.verdicts().unwrap().whole);
}
