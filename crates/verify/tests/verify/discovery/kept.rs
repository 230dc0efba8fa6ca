//! Several files, and profiles that were inferred earlier.

use std::time::Duration;

use serde_json::{Value, json};
use tickmark_verify::{Code, Input, Options, Profile, Verdict, verify};

use super::{barred, chained, events, keyed, no_search, patient, usual, within};
use crate::support::{Outcome, check_with, input, lines};

fn files(parts: &[&[Value]]) -> Vec<Input> {
    parts
        .iter()
        .enumerate()
        .map(|(number, part)| input(&format!("part{number}"), lines(part)))
        .collect()
}

fn inferred(records: &[Value], options: &Options) -> Vec<Profile> {
    verify(&files(&[records]), options).unwrap().profiles().to_vec()
}

fn keeping(profiles: &[Profile], mut options: Options) -> Options {
    options.extra_profiles = profiles.to_vec();
    options
}

#[test]
fn files_of_one_log_share_a_profile_however_small_they_are() {
    let mut records = usual(events(5));
    let lone = |records: &[Value]| files(&records.chunks(1).collect::<Vec<_>>());
    let sound = check_with(&lone(&records), &patient());
    assert_eq!((sound.verdict, sound.chains.len(), sound.records), (Verdict::Intact, 1, 5));
    records[2]["op"] = json!("view");
    assert_eq!(check_with(&lone(&records), &patient()).blamed(), ["e2"]);
}

#[test]
fn two_logs_of_one_shape_get_a_profile_each() {
    let other = chained(events(6), Value::Null, Value::to_string);
    let assessment = check_with(&files(&[&usual(events(6)), &other]), &patient());
    assert_eq!((assessment.verdict, assessment.chains.len()), (Verdict::Intact, 2));
    assert_ne!(assessment.sources[0].format, assessment.sources[1].format);
}

#[test]
fn a_kept_profile_reads_later_files_without_a_search() {
    let mut records = usual(events(10));
    let kept = inferred(&records[..5], &patient());
    let options = keeping(&kept, no_search());
    let verification =
        verify(&files(&[&records[..5], &records[5..9], &records[9..]]), &options).unwrap();
    assert_eq!(
        (verification.assessment().verdict, verification.profiles()),
        (Verdict::Intact, &kept[..])
    );

    records[9]["user"] = json!("eve");
    assert_eq!(check_with(&files(&[&records[..9], &records[9..]]), &options).blamed(), ["e9"]);
    let forced = input("all", lines(&records))
        .with_profile(Profile::parse("saved", kept[0].toml()).unwrap());
    assert_eq!(check_with(&[forced], &no_search()).blamed(), ["e9"]);
}

#[test]
fn a_search_that_found_nothing_is_not_made_again() {
    // With these names, a built-in profile reads the file, and the search's result is only kept.
    let renamed = |text: String| {
        let names =
            [("at", "timestamp"), ("op", "action"), ("prev", "prev_hash"), ("hash", "entry_hash")];
        names.iter().fold(text, |text, (old, new)| {
            text.replace(&format!("\"{old}\""), &format!("\"{new}\""))
        })
    };
    for text in [lines(&keyed(events(5))), renamed(lines(&keyed(events(5))))] {
        let inputs = [input("log", text)];
        let first = verify(&inputs, &no_search()).unwrap();
        let kept: Vec<Profile> =
            first.profiles().iter().filter(|profile| !profile.is_built_in()).cloned().collect();
        let options = keeping(&kept, patient());
        let (stage, again) =
            (options.progress.clone(), std::thread::spawn(move || check_with(&inputs, &options)));
        while !again.is_finished() {
            assert!(!stage.stage().starts_with("Searching"));
            std::thread::yield_now();
        }
        assert_eq!(&again.join().unwrap(), first.assessment());
    }
}

#[test]
fn kept_profiles_leave_other_logs_alone() {
    let kept = [
        inferred(&events(5), &patient()),
        inferred(&keyed(events(5)), &no_search()),
        inferred(&usual(events(5)), &patient()),
    ];
    let mut records = events(5);
    for (number, record) in records.iter_mut().enumerate() {
        (record["shop"], record["till"], record["sum"]) = (json!("north"), json!(number), json!(9));
    }
    let other =
        chained(records, json!("GENESIS"), |record| barred(record, "prev at user op target"));
    let assessment =
        check_with(&files(&[&usual(events(5)), &other]), &keeping(&kept.concat(), patient()));
    assert_eq!((assessment.verdict, assessment.chains.len()), (Verdict::Intact, 2));
    assert_eq!(assessment.sources[0].format, kept[2][0].name());
}

#[test]
fn a_recipe_from_a_first_record_alone_gives_way_to_more_records() {
    let records = chained(events(4), json!(""), |record| {
        barred(record, "prev") + &barred(record, "id at user op target")
    });
    let options = keeping(&inferred(&records[..1], &patient()), patient());
    assert_eq!(check_with(&files(&records.chunks(1).collect::<Vec<_>>()), &options).faults(), []);
}

#[test]
fn a_later_file_may_settle_a_spelling_that_the_first_left_open() {
    for escaped in ["ë", "\\u00eb"] {
        let mut records = events(8);
        records[6]["user"] = json!("Zoë");
        let sorted = |record: &Value| {
            let mut record = record.clone();
            record.sort_all_objects();
            record.to_string().replace('ë', escaped)
        };
        let records = chained(records, Value::Null, sorted);
        let options = keeping(&inferred(&records[..4], &patient()), no_search());
        let assessment = check_with(&files(&[&records[..4], &records[4..]]), &options);
        assert!(
            assessment.verdict == Verdict::Intact && assessment.has(Code::RecipeInferred),
            "{escaped}"
        );
    }
}

/// A log whose first four records hold only plain text. `hashed` is how `reason` is written for
/// hashing, if at all.
fn with_late(reason: Value, hashed: Option<&str>) -> Vec<Value> {
    let mut records = events(9);
    records.iter_mut().for_each(|record| record["reason"] = json!("routine"));
    records[6]["reason"] = reason.clone();
    chained(records, json!("GENESIS"), |record| {
        let last = if record["reason"] == reason { hashed } else { Some("routine") };
        barred(record, "prev at user op target")
            + &last.map_or(String::new(), |it| format!("|{it}"))
    })
}

#[test]
fn a_later_file_corrects_what_a_kept_recipe_had_to_guess() {
    for (reason, hashed) in [
        (Value::Null, Some("None")),
        (Value::Null, None),
        (json!(true), Some("True")),
        (json!({"b": "ë", "a": 1}), Some(r#"{"a": 1, "b": "\u00eb"}"#)),
    ] {
        let mut records = with_late(reason, hashed);
        let kept = inferred(&records[..4], &patient());
        let options = keeping(&kept, patient());
        let later = verify(&files(&[&records[..4], &records[4..]]), &options).unwrap();
        assert_eq!(later.assessment().faults(), [], "{hashed:?}");
        let [corrected] = later.profiles() else { panic!("one profile should read both files") };
        assert!(corrected.name() == kept[0].name() && *corrected != kept[0]);

        // Whoever chooses a profile gets that recipe and no other.
        let forced = input("all", lines(&records)).with_profile(kept[0].clone());
        assert_eq!(check_with(&[forced], &options).blamed(), ["e6"]);
        records[7]["user"] = json!("eve");
        let options = keeping(&kept, within(Duration::from_secs(8)));
        assert_eq!(check_with(&files(&[&records[..4], &records[4..]]), &options).blamed(), ["e7"]);
    }
}

#[test]
fn a_later_file_cannot_make_a_kept_recipe_cover_less() {
    let mut records = chained(events(9), Value::Null, Value::to_string);
    let options = keeping(&inferred(&records[..4], &patient()), patient());
    records[5..8].iter_mut().for_each(|record| record["approved_by"] = json!("cfo"));
    let assessment = check_with(&files(&[&records[..4], &records[4..]]), &options);
    assert_eq!(assessment.blamed(), ["e5", "e6", "e7"]);
}
