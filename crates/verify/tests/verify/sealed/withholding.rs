//! That what is withheld is gone, and that a person is warned where it is not.

use std::collections::BTreeSet;

use serde_json::json;
use tickmark_verify::sealed::{Bundle, FieldUse, Plan, survey};
use tickmark_verify::{Error, Progress, Verdict};

use super::{Log, check_pinned, names, parsed};
use crate::producers::{HEXARCH, NEXUS, hexarch_preimage};
use crate::signatures::new_key;
use crate::support::{input, lines};

fn redact(bundle: &str, withhold: &[&str]) -> Result<String, Error> {
    let bundle = Bundle::open(input("b.json", bundle), &Progress::default())?;
    let mut out = Vec::new();
    bundle.redact(&Plan::new(&bundle, &names(withhold), false)?, &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn no_withheld_value_or_salt_is_in_the_bytes() {
    let (mut records, key) = (HEXARCH.log(5), new_key());
    // A table dump repeats the whole hashed text.
    records.iter_mut().for_each(|it| it["canonical_payload"] = hexarch_preimage(it).into());
    let log = Log::read(lines(&records));
    let whole = log.seal(&[], &key);
    let withhold = ["actor_id", "changes"];
    let further = redact(&redact(&whole, &withhold[..1]).unwrap(), &withhold[1..]).unwrap();
    let (original, mut salts) = (parsed(&whole), BTreeSet::new());
    for bundle in [log.seal(&withhold, &key), further] {
        assert_eq!(check_pinned(&bundle, &key).anchored_records, 5);
        let mut shown = 0;
        for (at, record) in parsed(&bundle)["records"].as_array().unwrap().iter().enumerate() {
            assert_eq!(
                record["redacted_fields"],
                json!([
                    "actor_id",
                    "canonical_payload",
                    "changes.cost",
                    "changes.decision",
                    "changes.note",
                    "entry_hash",
                    "prev_hash"
                ])
            );
            for name in record["redacted_fields"].as_array().unwrap() {
                let field = &original["records"][at]["fields"][name.as_str().unwrap()];
                assert!(!bundle.contains(field["salt"].as_str().unwrap()));
                assert!(
                    !field["value"].is_string() || !bundle.contains(&field["value"].to_string()),
                    "{name}"
                );
            }
            for field in record["fields"].as_object().unwrap().values() {
                assert!(salts.insert(field["salt"].to_string()));
                shown += 1;
            }
        }
        assert_eq!(bundle.matches("salt").count(), shown);
        assert!(!bundle.contains("admin@example.com"));
    }
}

#[test]
fn redacting_keeps_the_signature_and_the_verdict_on_the_sources() {
    let key = new_key();
    let sealed = Log::nexus(3).seal_from(Verdict::Broken, &[], &key);
    let pretty = serde_json::to_string_pretty(&parsed(&sealed)).unwrap();
    let redacted = redact(&format!("\u{FEFF}{pretty}"), &["agentId"]).unwrap();
    assert_eq!(parsed(&redacted)["signature"], parsed(&sealed)["signature"]);
    assert_eq!(check_pinned(redacted, &key).headline, check_pinned(sealed, &key).headline);
}

#[test]
fn only_a_sound_bundle_is_redacted() {
    let sealed = Log::nexus(3).seal(&[], &new_key());
    let refusal = |text: &str| redact(text, &["agentId"]).unwrap_err().to_string();
    assert!(refusal(&sealed.replace("\"r1\"", "\"r9\"")).contains("does not pass its check"));
    assert!(refusal(&lines(&NEXUS.log(3))).contains("not a sealed bundle"));
    assert!(refusal(&sealed.repeat(2)).contains("one whole bundle"));
}

#[test]
fn sealing_a_received_bundle_keeps_its_redactions_on_show() {
    let key = new_key();
    let received = Log::read(Log::nexus(3).seal(&["agentId"], &new_key()));
    let again = received.seal(&["resourceId"], &key);
    assert_eq!(check_pinned(&again, &key).anchored_records, 3);
    assert_eq!(
        parsed(&again)["records"][0]["redacted_fields"],
        json!(["agentId", "hash", "prevHash", "resourceId"])
    );
}

#[test]
fn a_name_that_withholds_nothing_is_refused() {
    let log = Log::read(lines(&HEXARCH.log(2)));
    for (name, hint) in [
        ("actorId", "`actor_id`?"),
        ("note", "`changes.note`?"),
        ("reason.x", "whole"),
        ("change", "the fields are"),
        ("id", "never"),
    ] {
        assert!(log.plan(&[name]).unwrap_err().to_string().contains(hint), "{name}");
    }
    assert_eq!(Plan::new(&log, &names(&["actor_id"]), true).unwrap().hashes().count(), 0);
}

#[test]
fn a_withheld_value_is_found_wherever_else_it_shows() {
    let mut records = NEXUS.log(4);
    records[0]["userId"] = "zoë@example.com".into();
    records[1]["userId"] = "ann".into();
    records[2]["note"] = "Planning: sent to ZOë@Example.com.".into();
    records[3]["before"] = r#"{"to":["zo\u00eb@example.com"]}"#.into();
    records[3]["seen"] = json!({"zoë@example.com": true});
    let log = Log::read(lines(&records));
    let leaks = log.plan(&["userId"]).unwrap().leaks(&log, &names(&["ann.json"])).unwrap();
    let places: Vec<_> =
        leaks.found.iter().map(|leak| (leak.disclosed.as_deref(), &*leak.example)).collect();
    let email = "zoë@example.com";
    assert_eq!(
        places,
        [
            (None, "ann"),
            (Some("before"), email),
            (Some("note"), email),
            (Some("seen.zoë@example\\.com"), email)
        ]
    );
}

#[test]
fn the_survey_marks_what_looks_personal_and_what_is_a_hash() {
    let fields = survey(&Log::read(lines(&HEXARCH.log(3)))).unwrap().fields;
    let those = |is: fn(&FieldUse) -> bool| {
        fields.iter().filter(|it| is(it)).map(|it| &*it.name).collect::<Vec<_>>()
    };
    assert_eq!(those(|field| field.personal.is_some()), ["actor_id", "changes.note"]);
    assert_eq!(those(|field| field.is_hash), ["entry_hash", "prev_hash"]);
}
