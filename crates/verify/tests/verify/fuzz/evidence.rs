//! Damaged evidence of each special kind. Whatever still passes must say what the original said.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::{Value, json};
use tickmark_verify::sample::{l7gs_events, l7gs_pack};
use tickmark_verify::sealed::{Bundle, Plan, ProofPicture};
use tickmark_verify::signed_report::{Statement, verify_with_reports};
use tickmark_verify::{
    Input, Inspection, Integrity, Options, Profile, Progress, Protection, Verdict, Verification,
    verify,
};

use super::quick_options;
use crate::cloudtrail::{self, Download};
use crate::damage::{counted_rounds, damage, mutate, mutate_json, rounds};
use crate::discovery::{events, patient, usual};
use crate::sealed::Log;
use crate::signatures::{new_key, pin, pinning};
use crate::support::{all_records, input, lines, sha256};

/// A record's hash, and the name and value of one of its fields.
type Fact = (Option<String>, String, String);

/// What the records with this integrity say in their hashed fields.
fn facts(verification: &Verification, integrity: Integrity) -> BTreeSet<Fact> {
    let mut facts = BTreeSet::new();
    for record in all_records(verification) {
        let profiles = verification.profiles();
        let profile = profiles.iter().find(|profile| profile.name() == &*record.format).unwrap();
        let Inspection { fields, stored_hash, .. } =
            profile.inspect(&record.json, record.standing.recipe);
        let hashed = fields.into_iter().filter(|field| {
            field.protection == Protection::Hashed && record.standing.integrity == integrity
        });
        facts.extend(
            hashed.map(|field| {
                (stored_hash.as_deref().map(str::to_lowercase), field.name, field.value)
            }),
        );
        drop(ProofPicture::of(&record.json));
    }
    facts
}

fn is_intact(verification: &Verification) -> bool {
    verification.assessment().verdict == Verdict::Intact
}

#[track_caller]
fn assert_nothing_new(found: &BTreeSet<Fact>, original: &BTreeSet<Fact>) {
    assert_eq!(found.difference(original).collect::<Vec<_>>(), Vec::<&Fact>::new());
}

#[test]
fn a_damaged_sealed_bundle_that_still_passes_shows_the_same_content() {
    let key = new_key();
    let (bundle, mut options) = (Log::nexus(3).seal(&["agentId"], &key), pinning(&[pin(&key)]));
    options.discovery_budget = Duration::ZERO;
    let check = |bytes: &[u8]| verify(&[input("b.json", bytes)], &options).ok();
    let original = facts(&check(bundle.as_bytes()).unwrap(), Integrity::Anchored);
    assert!(original.len() > 15);
    counted_rounds(1_500, 1, |rng| {
        let damaged = damage(&bundle, rng);
        let mut redacted = Vec::new();
        if let Ok(opened) = Bundle::open(input("b.json", &damaged), &Progress::default()) {
            let plan = Plan::new(&opened, &["action".to_owned()], false);
            let _may_be_refused = plan.and_then(|plan| opened.redact(&plan, &mut redacted));
        }
        if let Some(checked) = check(&redacted).filter(is_intact) {
            assert_nothing_new(&facts(&checked, Integrity::Anchored), &original);
        }
        let Some(checked) = check(&damaged).filter(is_intact) else { return false };
        assert_eq!(facts(&checked, Integrity::Anchored), original);
        damaged != bundle.as_bytes()
    });
}

#[test]
fn no_damage_to_a_trail_anchors_a_changed_event_or_passes_before_its_newest_digest() {
    let (sound, mut options) = (Download::usual(), cloudtrail::pinned());
    options.discovery_budget = Duration::ZERO;
    counted_rounds(600, 85, |rng| {
        let mut download = Download(sound.0.clone());
        let file = rng.usize(..download.0.len());
        download.0[file].1 = String::from_utf8_lossy(&damage(&sound.0[file].1, rng)).into_owned();
        let checked = verify(&download.inputs(), &options).unwrap();
        for record in all_records(&checked) {
            let is_original = sound.0.iter().any(|(_, text)| text.contains(&record.json));
            assert!(is_original || record.standing.integrity != Integrity::Anchored);
        }
        // Nothing vouches for the newest digest.
        assert!(!is_intact(&checked) || download.0 == sound.0 || file + 1 == sound.0.len());
        download.0 != sound.0 && checked.assessment().anchored_records > 0
    });
}

#[test]
fn a_damaged_report_or_signature_that_still_passes_states_the_same() {
    let (key, report) = (new_key(), "%PDF-1.7 a report");
    let statement = Statement {
        file: "q1.pdf".into(),
        sha256: sha256(report),
        signed_at: "2026-04-02T09:00:00Z".into(),
        signed_by: "Auditor".into(),
        verdict: Verdict::Broken,
    };
    let (signature, options) = (statement.sign(&key), pinning(&[pin(&key)]));
    let check = |report: &[u8], signature: &[u8]| {
        let inputs = [input("q1.pdf", report), input("q1.pdf.sig.json", signature)];
        let checked = verify_with_reports(&inputs, &options).ok();
        checked.filter(|it| it.verdict == Verdict::Intact).map(|it| (it.headline, it.answers))
    };
    let original = check(report.as_bytes(), signature.as_bytes()).unwrap();
    let resaved = crate::layouts::utf16(&signature.replace('\n', "\r\n"), false);
    assert_eq!(check(report.as_bytes(), &resaved).unwrap(), original);
    counted_rounds(1_500, 1, |rng| {
        let checked = check(report.as_bytes(), &damage(&signature, rng));
        assert!(checked.as_ref().is_none_or(|checked| *checked == original));
        let changed = mutate(report, rng);
        assert_eq!(check(&changed, signature.as_bytes()).is_some(), changed == report.as_bytes());
        checked.is_some()
    });
}

#[test]
fn a_damaged_decision_pack_that_still_passes_has_the_same_events() {
    let (events, options) = (l7gs_events(), quick_options());
    let pack = l7gs_pack("d1", &events).to_string();
    let original = facts(&verify(&[input("p", &pack)], &options).unwrap(), Integrity::Intact);
    counted_rounds(1_500, 3, |rng| {
        let damaged = damage(&pack, rng);
        let checked = verify(&[input("p", &damaged)], &options).ok();
        let Some(checked) = checked.filter(is_intact) else { return false };
        assert_nothing_new(&facts(&checked, Integrity::Intact), &original);
        damaged != pack.as_bytes()
    });
}

#[test]
fn any_story_that_is_hashed_rightly_is_one_decision() {
    let options = quick_options();
    rounds(1_500, |rng| {
        let mut events = l7gs_events();
        for _ in 0..3 {
            let event = rng.usize(..events.len());
            let changed = mutate_json(&events[event], rng);
            events[event] = if changed.is_object() { changed } else { json!({}) };
        }
        let checked =
            verify(&[input("p", l7gs_pack("d1", &events).to_string())], &options).unwrap();
        assert_eq!(checked.decisions().len(), 1);
    });
}

fn with_damaged_record(
    mut records: Vec<Value>,
    first: usize,
    rng: &mut fastrand::Rng,
) -> Vec<Value> {
    let record = rng.usize(first..records.len());
    records[record] = mutate_json(&records[record], rng);
    records
}

#[test]
fn whatever_discovery_makes_of_a_damaged_log_can_be_saved_and_gives_the_same_verdict() {
    counted_rounds(300, 1, |rng| {
        let mut text = lines(&with_damaged_record(usual(events(rng.usize(1..6))), 0, rng));
        // A field's name goes into the profile's text, whatever it is.
        let name = format!("\"{}\"", rng.choice(["user", "at", "prev", "hash"]).unwrap());
        text = text.replace(&name, &mutate_json(&json!("a.b"), rng).to_string());
        let Ok(found) = verify(&[input("log", &text)], &quick_options()) else { return false };
        let Some(profile) = found.profiles().last().filter(|it| !it.is_built_in()) else {
            return false;
        };
        let saved = Profile::parse("saved", profile.toml()).unwrap();
        let again = verify(&[input("log", &text).with_profile(saved)], &quick_options()).unwrap();
        assert_eq!(again.assessment().verdict, found.assessment().verdict);
        true
    });
}

#[test]
fn a_damaged_later_file_never_talks_a_kept_recipe_into_passing_it() {
    let files = |log: &[Value]| -> [Input; 2] {
        [input("first", lines(&log[..4])), input("later", lines(&log[4..]))]
    };
    let (sound, mut options) = (usual(events(8)), Options::default());
    options.extra_profiles = verify(&files(&sound)[..1], &patient()).unwrap().profiles().to_vec();
    options.discovery_budget = Duration::from_millis(200);
    let original = facts(&verify(&files(&sound), &options).unwrap(), Integrity::Intact);
    counted_rounds(60, 1, |rng| {
        let checked =
            verify(&files(&with_damaged_record(sound.clone(), 4, rng)), &options).unwrap();
        if is_intact(&checked) {
            assert_nothing_new(&facts(&checked, Integrity::Intact), &original);
        }
        is_intact(&checked)
    });
}
