//! Expected hashes and checkpoints: how far each reaches, and what contradicts it.

use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use tickmark_verify::keys::Secret;
use tickmark_verify::{Assessment, Code, ExpectedHash, Integrity, Options, Scope, Verdict};

use crate::producers::{ALL, HEXARCH, NEXUS, TRACELANE, sorted, time, without};
use crate::support::{Outcome, check, check_with, input, lines, sha256, try_check};

const SECRET: &str = "correct horse";

fn expected(hash: &str) -> Vec<ExpectedHash> {
    vec![ExpectedHash::typed(hash, Scope::Everything).unwrap()]
}

fn check_head(records: &[Value], head: &str) -> Assessment {
    let mut options = Options::default();
    options.trust.heads = expected(head);
    check_with(&[input("log", lines(records))], &options)
}

fn checkpoint(record: &Value, secret: &str) -> Value {
    let at = format!("{}Z", time(50));
    let mut body =
        json!({"v": 1, "chain_id": "global", "last_entry_hash": record["entry_hash"], "at": at});
    let mac = Hmac::<sha2::Sha256>::new_from_slice(secret.as_bytes()).unwrap();
    body["signature"] =
        const_hex::encode(mac.chain_update(sorted(&body)).finalize().into_bytes()).into();
    body
}

fn check_checkpoint(records: &[Value], checkpoint: &Value, secret: Option<&str>) -> Assessment {
    let mut options = Options::default();
    options.trust.secrets.extend(secret.map(|secret| Secret::new(secret.as_bytes())));
    check_with(
        &[input("log", lines(records)), input("checkpoint", checkpoint.to_string())],
        &options,
    )
}

#[test]
fn a_head_anchors_its_record_and_those_before_it() {
    for producer in &ALL {
        let mut log = producer.log(6);
        for at in [2, 5] {
            let head = producer.rehash(&mut log[at]).to_uppercase();
            let assessment = check_head(&log, &head);
            assert_eq!(assessment.anchored_records, at as u64 + 1, "{}", producer.format);
            let chain = &assessment.chains[0];
            assert_eq!(
                (chain.strip[0].integrity, chain.strip[0].records),
                (Integrity::Anchored, at as u32 + 1)
            );
            assert_eq!((chain.vouchers[0].reaches, chain.end_proved), (at as u32, at == 5));
        }
    }
}

#[test]
fn a_cut_or_rewritten_chain_misses_its_head() {
    for producer in &ALL {
        let mut log = producer.log(6);
        let head = producer.rehash(&mut log[5]);
        assert_eq!(check_head(&log[..5], &head).faults(), [Code::HeadMismatch]);
        for (at, field) in (0..6).zip(producer.covered.iter().cycle()) {
            let mut log = log.clone();
            *log[at].pointer_mut(field).unwrap() = "2026-02-02T02:02:02".into();
            let edited = check_head(&log, &head);
            assert_eq!(edited.verdict, Verdict::Broken, "{} {field}", producer.format);
            assert!(edited.anchored_records <= 5 - at as u64, "{} {field}", producer.format);
            producer.relink(&mut log);
            let rewritten = check_head(&log, &head);
            assert!(rewritten.has(Code::HeadMismatch) && rewritten.anchored_records == 0);
        }
    }
}

#[test]
fn an_expected_start_proves_a_partial_export() {
    let log = NEXUS.log(6);
    let check = |start: &Value| {
        let mut options = Options::default();
        options.trust.starts = expected(start["hash"].as_str().unwrap());
        check_with(&[input("log", lines(&log[3..]))], &options)
    };
    let continued = check(&log[2]);
    assert!(continued.chains[0].start_proved && !continued.has(Code::PartialStart));
    assert_eq!(continued.anchored_records, 0);
    assert_eq!(check(&log[1]).faults(), [Code::Gap]);
}

#[test]
fn a_mistyped_hash_is_refused_before_it_can_accuse() {
    let hash = "ab".repeat(32);
    for slip in [&hash[1..], &hash.replacen('a', "o", 1), "", "not a hash"] {
        assert!(ExpectedHash::typed(slip, Scope::Everything).is_err(), "{slip}");
    }
}

#[test]
fn a_checkpoint_anchors_only_with_its_secret() {
    let log = HEXARCH.log(6);
    let signed = checkpoint(&log[3], SECRET);
    let with = check_checkpoint(&log, &signed, Some(&format!("\u{FEFF}{SECRET}\r\n")));
    assert_eq!((with.verdict, with.anchored_records), (Verdict::Intact, 4));
    assert!(with.has(Code::SharedSecret) && with.has(Code::EndUnproved));
    assert!(!serde_json::to_string(&with).unwrap().contains(SECRET));

    let without = check_checkpoint(&log, &signed, None);
    assert!(without.anchored_records == 0 && without.has(Code::SignatureUnchecked));
    assert_eq!(check_checkpoint(&log, &signed, Some("another")).faults(), [Code::SignatureInvalid]);
    assert_eq!(check_checkpoint(&log[..3], &signed, Some(SECRET)).faults(), [Code::HeadMismatch]);
}

#[test]
fn a_checkpoint_s_fields_are_unprotected_unless_compared_or_signed() {
    let log = HEXARCH.log(3);
    let listed = |checkpoint: &Value| {
        let mut names = check_checkpoint(&log, checkpoint, None).unprotected_fields;
        names.retain(|name| name.starts_with("checkpoint."));
        names
    };
    let mut signed = checkpoint(&log[2], SECRET);
    signed["state"] = "anchored".into();
    assert_eq!(listed(&signed), ["checkpoint.state", "checkpoint.v"]);
    let unsigned = without(&signed, &["signature", "state", "v"]);
    assert_eq!(listed(&unsigned), ["checkpoint.at"]);
}

#[test]
fn a_checkpoint_cannot_be_moved_stripped_or_remade() {
    let log = HEXARCH.log(6);
    let genuine = checkpoint(&log[5], SECRET);
    let (mut moved, mut stripped) = (genuine.clone(), genuine);
    moved["last_entry_hash"] = log[3]["entry_hash"].clone();
    (stripped["last_entry_hash"], stripped["signature"]) =
        (log[3]["entry_hash"].clone(), Value::Null);
    for forged in [moved, stripped, checkpoint(&log[3], "a guess")] {
        let assessment = check_checkpoint(&log[..4], &forged, Some(SECRET));
        assert_eq!((assessment.verdict, assessment.anchored_records), (Verdict::Broken, 0));
    }
}

/// A Tracelane anchor over two records.
fn batch_anchor(log: &[Value], first: usize) -> Value {
    let hashed = |parts: &[&[u8]]| const_hex::decode(sha256(parts.concat())).unwrap();
    let leaf = |index: usize| {
        hashed(&[&[0], &const_hex::decode(log[index]["row_hash"].as_str().unwrap()).unwrap()])
    };
    let root = const_hex::encode(hashed(&[&[1], &leaf(first), &leaf(first + 1)]));
    json!({"type": "anchor", "tenant_id": log[0]["tenant_id"], "merkle_root": root,
        "batch_start_seq": first, "batch_end_seq": first + 1})
}

#[test]
fn a_batch_s_root_is_held_against_its_records() {
    let log = TRACELANE.log(6);
    let beside = |records: &[Value], anchor| check(&[records, &[anchor]].concat());
    assert_eq!(beside(&log, batch_anchor(&log, 2)).verdict, Verdict::Intact);
    assert_eq!(beside(&log[..3], batch_anchor(&log, 2)).faults(), [Code::HeadMismatch]);
    assert!(beside(&log[3..], batch_anchor(&log, 0)).has(Code::SummaryUnchecked));
    let mut moved = batch_anchor(&log, 2);
    moved["merkle_root"] = batch_anchor(&log, 3)["merkle_root"].clone();
    assert_eq!(beside(&log, moved).faults(), [Code::HeadMismatch]);
}

#[test]
fn a_batch_of_archived_records_is_a_doubt_and_no_accusation() {
    let log = TRACELANE.log(6);
    let [start, middle, end] = [0, 2, 4].map(|at| input("part", lines(&log[at..at + 2])));
    let whole = try_check(&[start.clone(), middle, end.clone()]).unwrap();
    let mut options = Options::default();
    options.trust.archived.push(input("old", whole.stand_in(1)));
    let anchor = input("anchor", batch_anchor(&log, 2).to_string());
    assert_eq!(check_with(&[start, end, anchor], &options).faults(), [Code::NeedsArchive]);
}
