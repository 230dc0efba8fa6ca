//! Signatures, head files and manifests of logs that no profile knows.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ring::signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair, KeyPair};
use serde_json::{Value, json};
use tickmark_verify::{Assessment, Code, Options, Verdict, verify};

use super::spelling::digest;
use super::{barred, chained, check, events, patient, signing_key, trusting, with, with_secret};
use crate::support::{Outcome, check_with, input, lines};

fn sign(message: impl AsRef<[u8]>) -> Value {
    json!(STANDARD.encode(signing_key().sign(message.as_ref())))
}

fn whole(count: usize) -> Vec<Value> {
    chained(events(count), Value::Null, Value::to_string)
}

fn signed(message: impl Fn(&Value) -> Vec<u8>) -> Vec<Value> {
    let records = whole(6);
    with(records.clone(), "signature", |number| sign(message(&records[number])))
}

fn raw_hash(record: &Value) -> Vec<u8> {
    const_hex::decode(barred(record, "hash")).unwrap()
}

fn pinned(records: &[Value]) -> Assessment {
    check_with(&[input("log", lines(records))], &trusting())
}

#[test]
fn a_pinned_key_anchors_the_log_whatever_is_signed() {
    let messages: [fn(&Value) -> Vec<u8>; 4] = [
        |record| barred(record, "hash").into(),
        raw_hash,
        |record| record.to_string().into(),
        |record| digest("sha256", None, record.to_string().as_bytes()),
    ];
    for message in messages {
        let mut records = signed(message);
        let sound = pinned(&records);
        assert_eq!((sound.verdict, sound.anchored_records), (Verdict::Intact, 6));
        assert_eq!(
            (check(&records).verdict, check(&records).anchored_records),
            (Verdict::Intact, 0)
        );

        // A forger can make the last hash anew, but not its signature.
        let mut forged = events(6);
        forged[5]["user"] = json!("eve");
        let mut last = chained(forged, Value::Null, Value::to_string).remove(5);
        last["signature"] = records[5]["signature"].take();
        records[5] = last;
        assert_eq!(pinned(&records).blamed(), ["e5"]);
    }
}

#[test]
fn a_signature_that_cannot_be_read_is_a_doubt_under_a_pin_and_no_accusation() {
    let records = signed(|record| format!("a label {record}").into());
    assert_eq!(pinned(&records).faults(), [Code::ProofUnchecked]);
    assert_eq!(pinned(&whole(6)).verdict, Verdict::Broken);
}

#[test]
fn a_key_that_is_pinned_later_is_tried_on_a_kept_profile() {
    let inputs = [input("log", lines(&signed(raw_hash)))];
    let mut options = trusting();
    options.extra_profiles = verify(&inputs, &patient()).unwrap().profiles().to_vec();
    let later = check_with(&inputs, &options);
    assert_eq!((later.verdict, later.anchored_records), (Verdict::Intact, 6));
}

#[test]
fn an_enclosed_key_is_found_and_anchors_nothing() {
    let random = ring::rand::SystemRandom::new();
    let stored = EcdsaKeyPair::generate_pkcs8(&ECDSA_P256_SHA256_ASN1_SIGNING, &random).unwrap();
    let key = EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_ASN1_SIGNING, stored.as_ref(), &random)
        .unwrap();
    let records = whole(6);
    let records = with(records.clone(), "proof", |number| {
        let signature = key.sign(&random, &raw_hash(&records[number])).unwrap();
        json!({"sig": const_hex::encode(signature), "public_key": const_hex::encode(key.public_key())})
    });
    let assessment = check(&records);
    assert_eq!((assessment.verdict, assessment.anchored_records), (Verdict::Intact, 0));
    assert!(assessment.has(Code::KeyUntrusted));
    assert_eq!(pinned(&records).faults(), [Code::KeyMismatch]);
}

#[test]
fn an_hmac_beside_the_hash_is_found_with_its_secret() {
    let records = whole(6);
    let records = with(records.clone(), "seal", |number| {
        let hash = barred(&records[number], "hash");
        json!(const_hex::encode(digest("sha256", Some("a secret"), hash.as_bytes())))
    });
    let assessment =
        check_with(&[input("log", lines(&records))], &with_secret(patient(), "a secret"));
    assert_eq!((assessment.verdict, assessment.anchored_records), (Verdict::Intact, 6));
}

fn beside(records: &[Value], statement: &Value, options: &Options) -> Assessment {
    check_with(&[input("log", lines(records)), input("other.json", statement.to_string())], options)
}

#[test]
fn a_head_file_shows_that_the_end_was_cut_off() {
    let records = whole(8);
    let head = json!({"entries": 8, "last_hash": records[7]["hash"]});
    let sound = beside(&records, &head, &patient());
    assert_eq!((sound.verdict, sound.records, sound.anchored_records), (Verdict::Intact, 8, 0));
    assert_eq!(beside(&records[..6], &head, &patient()).verdict, Verdict::Broken);

    // Without a count, the hash could be of anything.
    let bare = json!({"head": records[7]["hash"]});
    assert_eq!(beside(&records[..6], &bare, &patient()).verdict, Verdict::Inconclusive);
}

#[test]
fn a_signed_head_anchors_the_log_up_to_it() {
    let records = whole(8);
    let mut head = json!({"head": records[5]["hash"], "made": "2026-01-06T00:00:00Z"});
    head["signature"] = sign(head.to_string());
    let assessment = beside(&records, &head, &trusting());
    assert_eq!((assessment.verdict, assessment.anchored_records), (Verdict::Intact, 6));
}

#[test]
fn a_signature_in_a_list_or_around_one_is_a_doubt() {
    let (records, signature) = (signed(raw_hash), sign("something else"));
    let last = &records[5]["hash"];
    for manifest in [
        json!({"head": last, "entries": 6, "signatures": [signature]}),
        json!({"head": last, "entries": 6, "signatures": [{"keyid": "k1", "sig": signature}]}),
        json!({"head": last, "entries": 6, "witnesses": [{"name": "a", "signature": signature}]}),
        json!({"record_count": 6, "app": "x", "signatures": [signature]}),
        json!({"record_count": 6, "app": "x", "signature": signature}),
        json!({"manifests": [{"head": last, "entries": 6}], "signature": signature}),
        json!({"manifests": [{"head": last, "entries": 6, "signature": signature}]}),
    ] {
        let pinned = beside(&records, &manifest, &trusting());
        assert_eq!(pinned.faults(), [Code::ProofUnchecked], "{manifest}");
        let bare = beside(&whole(6), &manifest, &patient());
        assert!(
            bare.verdict == Verdict::Intact && bare.has(Code::SignatureUnchecked),
            "{manifest}"
        );
    }
    let listed = with(whole(6), "signatures", |_| json!([{"sig": signature}]));
    assert_eq!(pinned(&listed).faults(), [Code::ProofUnchecked]);
    assert_eq!(
        pinned(&[json!({"log": records, "signature": signature})]).faults(),
        [Code::ProofUnchecked]
    );
}

#[test]
fn a_signed_head_in_a_list_anchors_the_log() {
    let records = whole(8);
    let mut head = json!({"head": records[5]["hash"], "made": "2026-01-06T00:00:00Z"});
    head["signature"] = sign(head.to_string());
    let assessment = beside(&records, &json!({"checkpoints": [head]}), &trusting());
    assert_eq!((assessment.verdict, assessment.anchored_records), (Verdict::Intact, 6));
}

#[test]
fn a_manifest_is_held_to_its_count_and_its_merkle_root() {
    fn root(hashes: &[Vec<u8>]) -> Vec<u8> {
        let bytes = match hashes {
            [leaf] => [&[0], &leaf[..]].concat(),
            _ => {
                let (left, right) = hashes.split_at(hashes.len().next_power_of_two() / 2);
                [vec![1], root(left), root(right)].concat()
            }
        };
        digest("sha256", None, &bytes)
    }
    let records = whole(7);
    let hashes: Vec<_> = records.iter().map(raw_hash).collect();
    let rooted = json!({"record_count": 7, "merkle_root": const_hex::encode(root(&hashes))});
    for manifest in [json!({"record_count": 7, "app": "x"}), rooted] {
        let inputs =
            |records| [input("log", lines(records)), input("other.json", manifest.to_string())];
        let sound = verify(&inputs(&records), &patient()).unwrap();
        assert_eq!(sound.assessment().verdict, Verdict::Intact, "{manifest}");
        let mut keeping = patient();
        assert_ne!(check_with(&inputs(&records[..6]), &keeping).verdict, Verdict::Intact);
        keeping.extra_profiles = sound.profiles().to_vec();
        assert_ne!(check_with(&inputs(&records[..6]), &keeping).verdict, Verdict::Intact);
    }
}

#[test]
fn another_log_that_cites_this_one_is_not_taken_for_its_checkpoints() {
    let records = whole(6);
    let citing = with(events(4), "about", |number| records[number]["hash"].clone());
    let citing = with(with(citing, "shop", |_| json!("a")), "till", |number| json!(number));
    let inputs = [input("log", lines(&records)), input("reviews", lines(&citing))];
    assert_eq!(check_with(&inputs, &patient()).records, 10);
}
