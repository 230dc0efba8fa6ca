//! What a recipient is told about a bundle, and about each way of changing one.

use serde_json::{Value, json};
use tickmark_verify::keys::PublicKey;
use tickmark_verify::{Code, Options, PinnedKey, Verdict, VoucherKind};

use super::{Log, check_pinned, parsed};
use crate::keys::fixture;
use crate::producers::{NEXUS, without};
use crate::signatures::{new_key, pin, pinning};
use crate::support::{Outcome, check, check_bytes, check_with, error_of, input, lines};

/// Never change this test or its files: bundles that were handed over must verify for good.
#[test]
fn a_bundle_from_the_first_release_verifies() {
    let key = PublicKey::parse("key", fixture("sealed-1/signer.pub").as_bytes()).unwrap();
    let bundle = input("bundle.json", fixture("sealed-1/bundle.json"));
    let assessment = check_with(&[bundle], &pinning(&[PinnedKey::new(key[0].clone(), "signer")]));
    assert_eq!((assessment.verdict, assessment.anchored_records), (Verdict::Intact, 3));
    assert_eq!(assessment.finding(Code::Redacted).count, 3);
}

#[test]
fn copies_of_one_bundle_count_once_however_they_are_spelled() {
    let (key, log) = (new_key(), Log::nexus(3));
    let bundle = log.seal(&[], &key);
    let beside = |other: String| {
        check_with(&[input("a.json", &bundle), input("b.json", other)], &pinning(&[pin(&key)]))
    };
    let mut respelled = parsed(&bundle);
    for name in ["public_key", "value"] {
        let text = respelled["signature"][name].as_str().unwrap().to_uppercase();
        respelled["signature"][name] = text.into();
    }
    for copy in [bundle.clone(), format!("{respelled:#}")] {
        let both = beside(copy);
        assert_eq!((both.verdict, both.records, both.anchored_records), (Verdict::Intact, 3, 3));
        assert!(both.findings.iter().any(|it| it.message.contains("is a copy of another")));
    }
    assert_eq!(beside(log.seal(&[], &key)).anchored_records, 6);
    let unsigned = without(&parsed(&bundle), &["signature"]);
    assert_eq!(beside(unsigned.to_string()).faults(), [Code::SignatureMissing]);
}

#[test]
fn the_enclosed_key_anchors_nothing_until_it_is_pinned() {
    let key = new_key();
    let bundle = Log::nexus(5).seal(&["agentId"], &key);
    let unpinned = check_bytes(&bundle);
    assert_eq!((unpinned.verdict, unpinned.anchored_records), (Verdict::Intact, 0));
    let voucher = &unpinned.chains[0].vouchers[0];
    assert_eq!(voucher.kind, VoucherKind::UnconfirmedKey);
    assert_eq!(voucher.public_key, Some(key.public_key().to_text()));

    let pinned = check_pinned(&bundle, &key);
    assert_eq!((pinned.anchored_records, pinned.chains[0].end_proved), (5, false));
    assert!(pinned.has(Code::SourceSelected), "it says nothing of its source");
    assert!(pinned.unprotected_fields.is_empty() && pinned.has(Code::Sealed));
    assert_eq!(check_pinned(&bundle, &new_key()).faults(), [Code::KeyMismatch]);
    let unsigned = without(&parsed(&bundle), &["signature"]);
    assert_eq!(check_pinned(unsigned, &key).faults(), [Code::SignatureMissing]);
}

/// Every value, and every list and object, as a JSON pointer.
fn pointers(value: &Value, at: String, all: &mut Vec<String>) {
    let members = value.as_object().into_iter().flatten().map(|(key, it)| (key.clone(), it));
    let items = value.as_array().into_iter().flatten().enumerate();
    for (key, inner) in members.chain(items.map(|(index, it)| (index.to_string(), it))) {
        pointers(inner, format!("{at}/{key}"), all);
    }
    all.push(at);
}

#[test]
fn no_change_to_any_value_goes_unnoticed() {
    let key = new_key();
    let bundle = parsed(&Log::nexus(3).seal(&["agentId"], &key));
    let mut all = Vec::new();
    pointers(&bundle, String::new(), &mut all);
    for pointer in all.iter().filter(|it| !it.starts_with("/records/0") && !it.is_empty()) {
        let changed = match bundle.pointer(pointer).unwrap().clone() {
            Value::String(text) if text.starts_with('a') => text.replacen('a', "b", 1).into(),
            Value::String(text) => format!("a{}", text.chars().skip(1).collect::<String>()).into(),
            Value::Array(items) => [&items[..], &[json!("ab".repeat(32))]].concat().into(),
            Value::Object(members) => members.into_iter().chain([("x".into(), json!(1))]).collect(),
            _ => json!(7),
        };
        let (parent, last) = pointer.rsplit_once('/').unwrap();
        let (mut edited, mut cut) = (bundle.clone(), bundle.clone());
        *edited.pointer_mut(pointer).unwrap() = changed;
        match cut.pointer_mut(parent).unwrap() {
            Value::Array(items) => drop(items.remove(last.parse().unwrap())),
            object => *object = without(object, &[last]),
        }
        for forged in [edited, cut] {
            let options = pinning(&[pin(&key)]);
            let outcome = tickmark_verify::verify(&[input("b.json", forged.to_string())], &options);
            assert!(
                outcome.is_err() || outcome.unwrap().assessment().verdict != Verdict::Intact,
                "{pointer}"
            );
        }
    }
}

#[test]
fn a_bad_disclosure_blames_its_own_record_alone() {
    let key = new_key();
    let bundle = parsed(&Log::nexus(4).seal(&["agentId"], &key));
    let forgeries: [fn(&mut Value); 6] = [
        |record| record["fields"]["action"]["value"] = "forged".into(),
        |record| record["redacted_fields"] = json!([]),
        |record| record["redacted_fields"].as_array_mut().unwrap().push("action".into()),
        |record| record["fields"]["action"]["note"] = "forged".into(),
        |record| record["approved"] = true.into(),
        |record| record["merkle_proof"]["path"].as_array_mut().unwrap().reverse(),
    ];
    for forge in forgeries {
        let mut forged = bundle.clone();
        forge(&mut forged["records"][2]);
        let assessment = check_pinned(forged, &key);
        assert_eq!(
            (assessment.faults(), assessment.blamed()),
            (vec![Code::DisclosureInvalid], vec!["r2"])
        );
        assert_eq!(assessment.anchored_records, 3);
    }
}

#[test]
fn digits_that_a_double_drops_cannot_be_added() {
    let key = new_key();
    let bundle = Log::nexus(4).seal(&[], &key);
    let (written, with) = (r#""value":2}"#, |value| format!(r#""value":{value}}}"#));
    assert!(bundle.contains(written));
    assert_eq!(check_pinned(bundle.replace(written, &with("2.0")), &key).faults(), []);
    let padded = bundle.replace(written, &with("2.00000000000000000001"));
    assert_eq!(check_pinned(padded, &key).faults(), [Code::DisclosureInvalid]);
}

#[test]
fn evidence_that_was_not_intact_cannot_be_laundered() {
    let key = new_key();
    for (verdict, word) in [(Verdict::Broken, "broken"), (Verdict::Inconclusive, "inconclusive")] {
        let bundle = Log::nexus(4).seal_from(verdict, &[], &key);
        let assessment = check_pinned(&bundle, &key);
        assert_eq!(
            assessment.headline,
            format!("Inconclusive: this was sealed from {word} evidence")
        );
        assert_eq!(assessment.anchored_records, 0);
        assert_eq!(check_bytes(bundle.replace(word, "intact")).faults(), [Code::SignatureInvalid]);

        let bundle = parsed(&bundle);
        assert_eq!(check(bundle["records"].as_array().unwrap()).faults(), [Code::SourceNotIntact]);
        assert!(check_bytes(without(&bundle, &["format"]).to_string()).has(Code::SourceNotIntact));
    }
}

#[test]
fn a_forged_time_cannot_move_a_fault_out_of_a_period() {
    let mut log = NEXUS.log(3);
    log[1]["createdAt"] = "2027-06-01T00:00:00Z".into();
    let bundle = Log::read(lines(&log)).seal(&[], &new_key());
    let mut options = Options::default();
    options.period.from = tickmark_verify::time::parse("2027-01-01T00:00:00Z");
    let forged = input("b.json", bundle.replace("2027-06-01", "2026-01-05"));
    assert_eq!(check_with(&[forged], &options).blamed(), ["r1"]);
}

#[test]
fn two_bundles_with_one_name_are_two_chains() {
    let (log, key) = (Log::nexus(3), new_key());
    let inputs = [input("a.json", log.seal(&[], &key)), input("b.json", log.seal(&[], &key))];
    let assessment = check_with(&inputs, &pinning(&[pin(&key)]));
    assert_eq!((assessment.chains.len(), assessment.anchored_records), (2, 6));
}

#[test]
fn a_newer_format_is_not_called_broken() {
    let newer = Log::nexus(3).seal(&[], &new_key()).replace("sealed/1", "sealed/2");
    for bundle in [newer, json!({"format": "tickmark-sealed/2", "pages": [{"a": 1}]}).to_string()] {
        assert!(error_of("b.json", bundle).contains("a newer Tickmark sealed this bundle"));
    }
}

#[test]
fn a_bundle_too_large_to_hold_is_checked_just_the_same() {
    let (mut log, key) = (NEXUS.log(20), new_key());
    log.iter_mut().for_each(|record| record["note"] = "x".repeat(1 << 20).into());
    let bundle = Log::read(lines(&log)).seal_from(Verdict::Intact, &["agentId"], &key);
    let assessment = check_pinned(&bundle, &key);
    assert_eq!((assessment.anchored_records, assessment.finding(Code::Redacted).count), (20, 20));

    let last = bundle.rfind(",\n{\"prev_hash").unwrap()..bundle.rfind("\n]").unwrap();
    assert_eq!(
        check_pinned(bundle.replace(&bundle[last], ""), &key).faults(),
        [Code::SummaryMismatch]
    );
    assert!(
        error_of("b.json", bundle.replace("sealed/1", "sealed/2")).contains("a newer Tickmark")
    );
}
