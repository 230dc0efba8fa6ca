//! Hexarch's bundles and table dumps, the toolkit's export, and logs with no chain.

use serde_json::{Value, json};
use tickmark_verify::{Code, Verdict};

use crate::layouts::csv_of;
use crate::producers::{HEXARCH, MICROSOFT_AGT, ZEROS, hexarch_preimage, time};
use crate::support::{Outcome, check, check_bytes, check_inputs, input, sha256};

fn bundle_of(records: &[Value]) -> Value {
    let summary = json!({"first_hash": records[0]["entry_hash"], "last_hash": records[records.len() - 1]["entry_hash"], "record_count": records.len()});
    json!({"chain_id": "global", "verification_status": "ok", "records": records, "chain_summary": summary})
}

#[test]
fn a_summary_is_held_against_the_records_in_link_order() {
    let changed = |change: fn(&mut Vec<Value>)| {
        let mut bundle = bundle_of(&HEXARCH.log(5));
        change(bundle["records"].as_array_mut().unwrap());
        check(&[bundle]).faults()
    };
    assert_eq!(changed(|records| records.reverse()), []);
    for cut in [
        |records: &mut Vec<Value>| records.truncate(4),
        |records: &mut Vec<Value>| records[0] = records[1].clone(),
        Vec::clear,
    ] {
        assert_eq!(changed(cut)[..2], [Code::SummaryMismatch, Code::ClaimContradicted]);
    }
    assert_eq!(
        changed(|records| records[2]["action"] = "other".into()),
        [Code::HashMismatch, Code::ClaimContradicted]
    );
}

#[test]
fn what_a_bundle_says_that_nothing_checks_is_listed_as_unprotected() {
    let log = HEXARCH.log(3);
    let mut bundle = bundle_of(&log);
    bundle["export_timestamp"] = time(9).into();
    bundle["chain_summary"]["note"] = "all fine".into();
    let mut listed = check(&[bundle]).unprotected_fields;
    listed.retain(|name| !check(&log).unprotected_fields.contains(name));
    assert_eq!(listed, ["chain_summary.note", "export_timestamp", "verification_status"]);
}

#[test]
fn a_bundle_too_large_to_hold_is_still_held_to_its_summary() {
    let mut log = HEXARCH.log(300);
    log.iter_mut().for_each(|record| record["retention_until"] = "x".repeat(60_000).into());
    let mut bundle = bundle_of(&log);
    assert_eq!(check_bytes(bundle.to_string()).faults(), []);
    bundle["records"].as_array_mut().unwrap().pop();
    assert_eq!(
        check_bytes(bundle.to_string()).faults(),
        [Code::SummaryMismatch, Code::ClaimContradicted]
    );
}

#[test]
fn a_dump_s_columns_and_its_copy_of_the_hashed_text_must_agree() {
    let mut dump = HEXARCH.log(4);
    for record in &mut dump {
        record["canonical_payload"] = hexarch_preimage(record).into();
        record["created_at"] = record["created_at"].as_str().unwrap().replace('T', " ").into();
    }
    assert_eq!(check(&dump).verdict, Verdict::Intact);
    dump[1]["actor_id"] = "other".into();
    dump[3]["canonical_payload"] = "{}".into();
    assert_eq!(check(&dump).blamed(), ["r1", "r3"]);
}

#[test]
fn merkle_records_link_as_text_or_bytes_and_stay_unbound() {
    for is_raw in [false, true] {
        let mut link = ZEROS.to_owned();
        let record = |index| {
            let root = sha256(format!("{index}"));
            let joined = format!("{root}{link}");
            let hash =
                if is_raw { sha256(const_hex::decode(joined).unwrap()) } else { sha256(joined) };
            let link = std::mem::replace(&mut link, hash.clone());
            json!({"id": format!("r{index}"), "payload": {"decision": "ALLOW"}, "merkle_root": root, "prev_hash": link, "entry_hash": hash})
        };
        let mut records: Vec<_> = (0..4).map(record).collect();
        assert_eq!(check(&[bundle_of(&records)]).faults(), [Code::ContentUnbound]);
        records[2]["merkle_root"] = sha256("other").into();
        assert_eq!(check(&[bundle_of(&records)]).blamed(), ["r2"]);
    }
    let fragment = json!({"disclosed_fields": ["a"], "redacted_fields": ["b"], "merkle_proof": {"root": "...", "path": []}});
    assert_eq!(check(&[fragment]).faults()[0], Code::ContentUnbound);
}

#[test]
fn the_toolkit_s_root_is_checked_unless_the_export_lacks_its_beginning() {
    let log = MICROSOFT_AGT.log(3);
    let leaf = |index: usize| log[index]["entry_hash"].as_str().unwrap().to_owned();
    let root = sha256(sha256(leaf(0) + &leaf(1)) + &sha256(leaf(2) + ZEROS));
    let export = |entries: &[Value]| {
        check(&[json!({"merkle_root": root, "entry_count": entries.len(), "entries": entries})])
    };
    assert_eq!(export(&log).verdict, Verdict::Intact);
    assert_eq!(export(&log[..2]).faults(), [Code::SummaryMismatch]);
    assert!(export(&log[1..]).faults().is_empty() && export(&log[1..]).has(Code::SummaryUnchecked));
}

#[test]
fn pipelock_s_inner_chain_is_checked_though_the_outer_one_holds() {
    let recorded = |tamper: bool| {
        let (mut inner, mut outer) = ("genesis".to_owned(), "genesis".to_owned());
        let entry = |index: usize| {
            let mut receipt = json!({"action_record": {"action_id": format!("r{index}"), "timestamp": time(index), "chain_prev_hash": inner}});
            inner = sha256(receipt.to_string());
            if tamper && index == 1 {
                receipt["action_record"]["verdict"] = "allow".into();
            }
            let hash = sha256(
                [
                    "1",
                    &index.to_string(),
                    "t",
                    "s",
                    "",
                    "action_receipt",
                    "https",
                    "",
                    &receipt.to_string(),
                    "",
                    &outer,
                ]
                .join("\0"),
            );
            let link = std::mem::replace(&mut outer, hash.clone());
            json!({"v": 1, "seq": index, "ts": "t", "session_id": "s", "type": "action_receipt", "transport": "https", "detail": receipt, "prev_hash": link, "hash": hash})
        };
        check(&(0..4).map(entry).collect::<Vec<_>>())
    };
    assert_eq!((recorded(false).verdict, recorded(false).records), (Verdict::Intact, 4));
    assert!(recorded(false).unprotected_fields.contains(&"ts".to_owned()));
    assert_eq!(recorded(true).blamed(), ["r1", "r2"]);
}

#[test]
fn arx_has_no_chain_and_equal_rows_without_ids_are_separate_events() {
    let row = json!({"created_at": time(0), "action_type": "connector.called", "policy_verdict": "DENY", "user_name": "Zoë"});
    let table = |rows: usize| input("arx.csv", csv_of(&vec![row.clone(); rows], b','));
    let result = check_inputs(&[table(2), table(3)]);
    assert_eq!(
        (result.faults(), result.records, result.has(Code::CappedExport)),
        (vec![Code::NoChain], 3, false)
    );
    let beside_chain =
        check_inputs(&[table(2), input("log", Value::from(HEXARCH.log(2)).to_string())]);
    assert!(beside_chain.answers[2].text.ends_with("some records have no chain"));
    assert!(check_inputs(&[table(10_000)]).has(Code::CappedExport));
}

#[test]
fn an_empty_list_is_inconclusive_alone_and_harmless_beside_records() {
    assert_eq!(check_bytes("[]").faults(), [Code::Empty]);
    let pages = [
        input("1.json", Value::from(HEXARCH.log(3)).to_string()),
        input("2.json", r#"{"items": [], "total": 3}"#),
    ];
    assert_eq!(check_inputs(&pages).verdict, Verdict::Intact);
}
