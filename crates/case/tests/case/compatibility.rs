//! Every later version must open the cases that earlier ones wrote. Add a fixture for each new
//! format, and never replace one.

use tickmark_case::{Case, Filter};
use tickmark_verify::{Integrity, Options, Progress, Verdict};

use crate::support::{Scratch, nexus};

fn format_1() -> Scratch {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.tickmark");
    let packed = include_bytes!("../fixtures/format-1.tickmark.zst");
    std::fs::write(&path, zstd::decode_all(&packed[..]).unwrap()).unwrap();
    Scratch { case: Case::open(&path).unwrap(), folder }
}

#[test]
fn a_format_1_case_opens_checks_and_takes_more_evidence() {
    let mut case = format_1();
    assert_eq!(case.alterations(), [""; 0]);
    case.refresh(&Progress::default()).unwrap();
    assert_eq!(case.custody(0, 1).unwrap()[0].action, "rebuild");

    let checked = case.check(&Options::default()).unwrap();
    assert_eq!(checked, case.verdicts().unwrap().whole);
    assert_eq!(
        (checked.verdict, checked.records, checked.anchored_records),
        (Verdict::Broken, 14, 8)
    );
    let broken = case.rows(&Filter { integrity: vec![Integrity::Broken], ..Filter::default() });
    assert_eq!((broken[0].chain_id.as_str(), broken[0].id.as_deref()), ("edited", Some("r2")));
    let sample = case.samples().unwrap().remove(0);
    assert_eq!((sample.draw.name.as_str(), sample.items.len()), ("Walkthrough", 3));
    let stated = case.deliveries().unwrap().into_iter().find_map(|delivery| delivery.provenance);
    assert_eq!(stated.unwrap().sender, "The vendor");

    assert_eq!(case.add("new.jsonl", &nexus("new", 3)).assessment.verdict, Verdict::Intact);
    assert_eq!(case.alterations(), [""; 0]);
}

#[test]
fn an_edit_to_an_older_versions_index_is_still_caught() {
    let case = format_1();
    case.tamper("DELETE FROM blocks WHERE source = 1 AND kind = 'words'");
    assert_eq!(case.alterations(), ["the timeline's rows for source 1 were changed"]);
}
