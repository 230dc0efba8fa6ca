//! Cases that another build of Tickmark derived, with the same encoding of the index.

use rusqlite::Connection;
use sha2::{Digest, Sha256};
use tickmark_case::{Action, Case, Filter};
use tickmark_verify::{Code, Options, Progress, Verdict};

use crate::support::{Scratch, has, nexus};

const OTHER_BUILD: &str =
    "UPDATE meta SET value = 'another' WHERE name IN ('derived_by', 'indexed_by');";
const OTHER_WORDING: &str = "UPDATE verdicts SET json = replace(json, 'Yes', 'Indeed');";

/// Runs `sql` and logs it as a Tickmark would, or a forger who rewrites the custody log.
pub fn logged(mut case: Scratch, sql: &str) -> Scratch {
    case.tamper(sql);
    case.log(Action::new("look", "Looked")).unwrap();
    let exported = case.file("custody.jsonl");
    case.export_custody(&exported).unwrap();
    // The entry that reports the edit also seals its result, so it only needs another name.
    let text = std::fs::read_to_string(exported).unwrap();
    let line = text.lines().find(|line| line.contains("alteration_found")).unwrap();
    let mut entry: serde_json::Value = serde_json::from_str(line).unwrap();
    entry["action"] = "reverify".into();
    entry.as_object_mut().unwrap().remove("hash");
    entry.sort_all_objects();
    let (seq, hash) = (&entry["seq"], const_hex::encode(Sha256::digest(entry.to_string())));
    case.tamper(&format!(
        "DELETE FROM custody WHERE seq > {seq};
         UPDATE custody SET action = 'reverify', hash = '{hash}' WHERE seq = {seq};
         UPDATE seals SET digest = '{hash}' WHERE name = 'custody'"
    ));
    Scratch { case: Case::open(case.path()).unwrap(), folder: case.folder }
}

fn case_of(tenant: &str) -> Scratch {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus(tenant, 6));
    case
}

/// SQL that gives a case the rows of `other`, with their digest.
fn rows_of(other: &Scratch) -> String {
    format!(
        "ATTACH '{}' AS other; DELETE FROM blocks WHERE kind != 'standings';
         INSERT INTO blocks SELECT * FROM other.blocks WHERE kind != 'standings';
         UPDATE indexed_sources SET blocks_digest = (SELECT blocks_digest FROM other.indexed_sources);",
        other.path().display()
    )
}

fn indexed_at(case: &Case) -> String {
    let query = "SELECT value FROM meta WHERE name = 'indexed_at'";
    Connection::open(case.path()).unwrap().query_row(query, [], |row| row.get(0)).unwrap()
}

#[test]
fn another_builds_verdicts_are_derived_again_and_its_index_is_kept() {
    let mut case = logged(case_of("a"), &format!("{OTHER_BUILD}{OTHER_WORDING}"));
    let (before, checked) = (indexed_at(&case), case.check(&Options::default()).unwrap());
    assert_eq!(checked.verdict, Verdict::Intact);
    assert!(has(&checked, Code::SummaryUnchecked));

    case.refresh(&Progress::default()).unwrap();
    assert_eq!(case.custody(0, 1).unwrap()[0].action, "reverify");
    assert_eq!(case.check(&Options::default()).unwrap(), case.verdicts().unwrap().whole);
    assert_eq!(indexed_at(&case), before);
    let head = case.custody_head().unwrap();
    case.refresh(&Progress::default()).unwrap();
    assert_eq!(case.custody_head().unwrap(), head);
}

#[test]
fn rows_that_another_build_read_otherwise_accuse_nobody_and_are_rebuilt() {
    let other = case_of("b");
    let mut case = logged(case_of("a"), &format!("{OTHER_BUILD}{}", rows_of(&other)));
    case.refresh(&Progress::default()).unwrap();
    let checked = case.check(&Options::default()).unwrap();
    assert_eq!(checked.verdict, Verdict::Intact);
    assert!(checked.findings.iter().any(|it| it.message.contains("It has been rebuilt")));
    assert_eq!(case.rows(&Filter::default()), case_of("a").rows(&Filter::default()));
    assert_eq!(case.check(&Options::default()).unwrap(), case.verdicts().unwrap().whole);
}

#[test]
fn edits_are_caught_whichever_build_derived_the_case() {
    let other = case_of("b");
    let case = logged(case_of("a"), OTHER_BUILD);
    assert!(!has(&case.check(&Options::default()).unwrap(), Code::SummaryUnchecked));
    for edit in ["DELETE FROM blocks WHERE kind = 'words'", OTHER_WORDING, &rows_of(&other)] {
        let mut case = logged(case_of("a"), OTHER_BUILD);
        case.tamper(edit);
        assert!(!case.alterations().is_empty(), "{edit}");
        case.refresh(&Progress::default()).unwrap();
        assert!(!case.alterations().is_empty(), "{edit}");
    }
    // What this build derived is compared afresh, so a rewritten custody log hides nothing.
    for edit in [OTHER_WORDING, &rows_of(&other)] {
        assert_eq!(logged(case_of("a"), edit).alterations().len(), 1, "{edit}");
    }
}

#[test]
fn an_index_of_another_encoding_is_rebuilt() {
    let mut case = logged(case_of("a"), "UPDATE meta SET value = 'other' WHERE name = 'indexer'");
    assert_eq!(case.alterations(), [""; 0]);
    case.refresh(&Progress::default()).unwrap();
    assert_eq!(case.custody(0, 1).unwrap()[0].action, "rebuild");
}
