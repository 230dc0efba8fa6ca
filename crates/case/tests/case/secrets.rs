//! What a shared secret showed outlives it.

use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_case::Filter;
use tickmark_verify::keys::Secret;
use tickmark_verify::{Assessment, Code, Input, Integrity, Options, Verdict};

use crate::support::{Scratch, has, input, nexus};

/// A Hexarch log of four records, and a checkpoint for its last that `secret` signed.
pub fn checkpointed(chain: &str, secret: &str) -> [Input; 2] {
    let mut link = Value::Null;
    let record = |index| {
        let at = format!("2026-01-05T09:0{index}:00.123456");
        let mut record = json!({"action": "EVALUATE", "actor_id": "ann", "actor_type": "user",
            "audit_context": {}, "chain_id": chain, "changes": {}, "created_at": format!("{at}Z"),
            "entity_id": "/a", "entity_type": "Request", "prev_hash": link, "reason": null, "v": 1});
        link = const_hex::encode(Sha256::digest(record.to_string())).into();
        record.as_object_mut().unwrap().shift_remove("v");
        (record["id"], record["created_at"]) = (format!("r{index}").into(), at.into());
        record["entry_hash"] = link.clone();
        record.to_string()
    };
    let log: Vec<_> = (0..4).map(record).collect();
    let mut checkpoint =
        json!({"at": "2026-01-06T09:00:00Z", "chain_id": chain, "last_entry_hash": link, "v": 1});
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).unwrap();
    let mac = mac.chain_update(checkpoint.to_string()).finalize().into_bytes();
    checkpoint["signature"] = const_hex::encode(mac).into();
    [
        input(&format!("{chain}.jsonl"), &log),
        input(&format!("{chain}.json"), &[checkpoint.to_string()]),
    ]
}

pub fn holding(secret: &str) -> Options {
    let mut options = Options::default();
    options.trust.secrets.push(Secret::new(secret.as_bytes()));
    options
}

/// The verdict with no secret at hand, which must also be the saved one.
fn later(case: &mut Scratch) -> Assessment {
    let other = format!("other{}", case.files().unwrap().len());
    case.add(&other, &nexus(&other, 1));
    let checked = case.check(&Options::default()).unwrap();
    assert_eq!(checked, case.verdicts().unwrap().whole);
    checked
}

#[test]
fn an_anchor_outlives_the_secret_and_another_systems_secret() {
    let mut case = Scratch::new();
    case.import(&checkpointed("a", "first secret"), &holding("first secret"), |_| {}).unwrap();
    case.import(&checkpointed("b", "second secret"), &holding("second secret"), |_| {}).unwrap();
    case.reverify(&holding("second secret")).unwrap();

    let checked = later(&mut case);
    assert_eq!((checked.verdict, checked.anchored_records), (Verdict::Intact, 8));
    assert!(checked.findings.iter().any(|it| it.message.contains("repeats what a shared secret")));
    let anchored = Filter { integrity: vec![Integrity::Anchored], ..Filter::default() };
    assert_eq!(case.rows(&anchored).len(), 8);
    let bytes = std::fs::read(case.path()).unwrap();
    assert!(memchr::memmem::find(&bytes, b"first secret").is_none());
}

#[test]
fn a_failure_stays_until_a_secret_fits() {
    let mut case = Scratch::new();
    case.import(&checkpointed("a", "right"), &holding("wrong"), |_| {}).unwrap();
    assert!(has(&later(&mut case), Code::SignatureInvalid));

    case.exclude(&[2], "To see", &Options::default()).unwrap();
    case.include(&[2], &Options::default()).unwrap();
    assert_eq!(later(&mut case).verdict, Verdict::Broken);

    case.reverify(&holding("right")).unwrap();
    let checked = later(&mut case);
    assert_eq!((checked.verdict, checked.anchored_records), (Verdict::Intact, 4));
}

#[test]
fn an_imports_secret_accuses_only_the_evidence_that_it_came_with() {
    let mut case = Scratch::new();
    case.import(&checkpointed("a", "first"), &Options::default(), |_| {}).unwrap();
    case.import(&checkpointed("b", "second"), &holding("second"), |_| {}).unwrap();
    let checked = later(&mut case);
    assert_eq!((checked.verdict, checked.anchored_records), (Verdict::Intact, 4));
}

#[test]
fn a_wrong_secret_is_withdrawn_only_with_a_reason_that_every_verdict_gives() {
    let mut case = Scratch::new();
    case.import(&checkpointed("a", "right"), &holding("wrong"), |_| {}).unwrap();
    assert!(case.withdraw_secret(&[2], " ", &Options::default()).is_err());
    case.withdraw_secret(&[2], "It was staging's", &holding("wrong")).unwrap();

    let checked = later(&mut case);
    assert_eq!((checked.verdict, checked.anchored_records), (Verdict::Intact, 0));
    assert!(serde_json::to_string(&checked).unwrap().contains("It was staging's"));
}

#[test]
fn a_check_with_the_secret_does_not_take_the_cases_word() {
    let mut case = Scratch::new();
    case.import(&checkpointed("a", "the forger's"), &holding("the forger's"), |_| {}).unwrap();
    assert!(has(&case.check(&holding("the real one")).unwrap(), Code::SignatureInvalid));
}

#[test]
fn a_failure_that_an_older_version_found_with_a_secret_is_not_forgotten_on_upgrade() {
    let mut case = Scratch::new();
    case.import(&checkpointed("a", "right"), &holding("wrong"), |_| {}).unwrap();
    case.tamper(
        "DELETE FROM secret_checks; UPDATE verdicts SET is_reproducible = 0;
         UPDATE meta SET value = 'older' WHERE name = 'indexer'",
    );
    case.refresh(&Default::default()).unwrap();
    assert!(has(&case.verdicts().unwrap().whole, Code::ProofUnchecked));

    case.reverify(&holding("right")).unwrap();
    assert_eq!(case.verdicts().unwrap().whole.verdict, Verdict::Intact);
}

#[test]
fn an_import_says_when_nothing_is_signed_with_its_secret() {
    let mut case = Scratch::new();
    let imported = case.import(&[input("log", &nexus("a", 3))], &holding("idle"), |_| {}).unwrap();
    assert!(has(&imported.assessment, Code::SignatureUnchecked));
}
