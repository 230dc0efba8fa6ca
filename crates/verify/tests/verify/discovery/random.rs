//! Random recipes from the families that discovery claims to cover.

use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};
use tickmark_verify::{Code, Options, Verdict, verify};

use super::producer::Producer;
use crate::support::{Outcome, check_with, input, lines};

const PRODUCERS: u64 = 200;
const RECORDS: usize = 12;

fn exported(mut records: Vec<Value>, layout: u64) -> String {
    match layout % 4 {
        0 => lines(&records),
        1 => json!({"total": records.len(), "data": {"items": records}}).to_string(),
        2 => {
            records.reverse();
            json!(records).to_string()
        }
        _ => {
            Rng::with_seed(layout).shuffle(&mut records);
            lines(&records)
        }
    }
}

/// Whether the recipe was found. Whether or not, no tampered copy may pass.
fn is_found(seed: u64, budget: Duration) -> bool {
    let mut rng = Rng::with_seed(seed);
    let producer = Producer::random(&mut rng);
    let records = producer.log(RECORDS, &mut rng);
    let mut options = Options::default();
    options.discovery_budget = budget;
    let verification = verify(&[input("log", exported(records.clone(), seed))], &options).unwrap();
    let sound = verification.assessment();
    assert_ne!(sound.verdict, Verdict::Broken, "seed {seed}: {producer:?}\n{:#?}", sound.findings);
    let is_found = sound.verdict == Verdict::Intact && sound.has(Code::RecipeInferred);
    if is_found {
        for field in producer.left_out() {
            let is_listed =
                sound.unprotected_fields.iter().any(|name| name.split('.').next() == Some(field));
            assert!(is_listed, "seed {seed}: {field} is not among {:?}", sound.unprotected_fields);
        }
    } else {
        eprintln!("seed {seed} was not found: {producer:?}");
        options.discovery_budget = budget / 10;
    }

    // Where only the next record holds the hash, nothing protects the last.
    let victim = rng.usize(..RECORDS - 1);
    let mut edited = records.clone();
    edited[victim][producer.actor()] = json!("mallory");
    let edited = check_with(&[input("log", exported(edited, seed))], &options);
    assert_ne!(edited.verdict, Verdict::Intact, "seed {seed}: {producer:?}");
    if edited.verdict == Verdict::Broken && producer.stores_hashes() {
        assert_eq!(
            edited.blamed(),
            [records[victim][producer.id()].as_str().unwrap()],
            "seed {seed}"
        );
    }

    let mut shortened = records;
    shortened.remove(victim.max(1));
    options.extra_profiles = verification.profiles().to_vec();
    let shortened = check_with(&[input("log", exported(shortened, seed))], &options);
    assert_ne!(shortened.verdict, Verdict::Intact, "seed {seed}: {producer:?}");
    is_found && edited.verdict == Verdict::Broken && shortened.has(Code::Gap)
}

/// How many are found in so short a search depends on the machine, so it is not asserted.
#[test]
fn no_tampered_copy_passes_however_far_the_search_gets() {
    for seed in 0..PRODUCERS / 4 {
        is_found(seed, Duration::from_millis(300));
    }
}

#[test]
#[ignore = "depends on the machine's speed; `make bench-discovery` runs it"]
fn nearly_all_are_found_within_the_default_budget() {
    let budget = Options::default().discovery_budget;
    let found = (0..PRODUCERS).filter(|seed| is_found(*seed, budget)).count() as u64;
    eprintln!("{found} of {PRODUCERS} recipes were found");
    assert!(found * 100 >= PRODUCERS * 95, "only {found} of {PRODUCERS} recipes were found");
}
