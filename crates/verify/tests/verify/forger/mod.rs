//! A forger who holds no key: it edits a log, and redoes every hash that needs none. Under an anchor,
//! nothing that it makes may be `intact` and show something else as protected.

mod edits;
mod shown;
mod targets;

use fastrand::Rng;
use serde_json::Value;
use tickmark_verify::{Code, Options, Profile, Verdict, verify};

use crate::damage::counted_rounds;
use crate::support::Outcome;
use edits::Editor;
use shown::Shown;
use targets::Target;

/// Links and hashes the records from `first` on as they now stand. The forger knows each recipe as
/// well as the verifier does, so it asks the profile what a record's hash should be.
fn rehash(records: &mut [Value], first: usize, at: &str, profile: &Profile, recipe: u8) {
    let mut previous: Option<String> = None;
    for (index, record) in records.iter_mut().enumerate() {
        let Some(record) = record.pointer_mut(at) else { continue };
        let inspect = |record: &Value| profile.inspect(&record.to_string(), recipe);
        if let Some((link, previous)) =
            inspect(record).link.zip(previous).filter(|_| index >= first)
        {
            replace(record, &link, &previous);
        }
        let hashes = inspect(record);
        if let (Some(stored), Some(computed)) = (&hashes.stored_hash, &hashes.computed_hash)
            && index >= first
        {
            replace(record, stored, computed);
        }
        previous = hashes.computed_hash.or(hashes.stored_hash);
    }
}

fn replace(value: &mut Value, old: &str, new: &str) {
    match value {
        Value::String(text) if text == old => new.clone_into(text),
        Value::Object(members) => members.values_mut().for_each(|it| replace(it, old, new)),
        _ => {}
    }
}

/// Makes one forgery. If it passes as `intact`, returns whether it also fooled the verifier, and how.
fn forge(
    target: &Target,
    honest: &Shown,
    editor: &Editor,
    rng: &mut Rng,
) -> Option<Result<(), String>> {
    let mut records = target.records.clone();
    let edits: Vec<String> =
        (0..rng.usize(1..=3)).map(|_| editor.edit(&mut records, rng)).collect();
    if rng.u8(..4) > 0 {
        let is_same = |(left, right): &(&Value, &Value)| left == right;
        let first = records.iter().zip(&target.records).take_while(is_same).count();
        for (at, profile) in &target.chains {
            rehash(&mut records, first, at, profile, honest.recipe);
        }
    }
    let mut inputs = (target.export)(&records);
    // An honest copy beside the forged one must not lend it its anchor.
    if rng.u8(..6) == 0 {
        inputs.extend((target.export)(&target.records));
        rng.shuffle(&mut inputs);
    }
    let checked = verify(&inputs, &target.options).ok();
    let checked = checked.filter(|it| it.assessment().verdict == Verdict::Intact)?;
    let told = |lie| format!("{}: {lie} after: {}", target.name, edits.join("; "));
    Some(Shown::of(&checked).agrees_with(honest).map_err(told))
}

fn attack(targets: &[Target], quick: u64) {
    let mut lies = 0;
    for target in targets {
        let mut patiently = target.options.clone();
        patiently.discovery_budget *= 600;
        let checked = verify(&(target.export)(&target.records), &patiently).unwrap();
        assert_eq!(checked.assessment().verdict, Verdict::Intact, "{}", target.name);
        assert!(checked.assessment().anchored_records >= 5, "{}", target.name);
        let (honest, editor) = (Shown::of(&checked), Editor::new(checked.profiles()));
        eprintln!("{}", target.name);
        // Harmless edits pass, which shows that the comparison is being made.
        counted_rounds(quick, target.passing, |rng| {
            let passed = forge(target, &honest, &editor, rng);
            if let Some(Err(lie)) = &passed {
                eprintln!("{lie}");
                lies += 1;
            }
            passed.is_some()
        });
    }
    assert_eq!(lies, 0, "forgeries passed");
}

#[test]
fn no_forgery_of_a_built_in_producer_passes_under_an_expected_head() {
    attack(&targets::under_a_head(), 150);
}

#[test]
fn no_forgery_of_a_built_in_producer_passes_under_a_pinned_key() {
    attack(&targets::under_a_key(), 150);
}

#[test]
fn no_forgery_of_a_built_in_producer_passes_under_an_expected_root() {
    attack(&targets::under_a_root(), 600);
}

#[test]
fn no_forgery_passes_under_a_recipe_that_was_inferred_from_the_honest_log() {
    attack(&targets::inferred(true), 150);
}

#[test]
fn no_forgery_passes_under_a_recipe_that_is_inferred_from_the_forgery() {
    attack(&targets::inferred(false), 10);
}

#[test]
fn every_built_in_recipe_is_attacked() {
    let targets = [targets::under_a_head(), targets::under_a_key(), targets::under_a_root()];
    let attacked = || targets.iter().flatten().flat_map(|target| &target.chains);
    let spared = Profile::built_in()
        .iter()
        .filter(|it| it.has_recipe() && !attacked().any(|(_, known)| known.name() == it.name()));
    // Hexarch has not published how fields give the root, so that one is never intact.
    assert_eq!(spared.map(Profile::name).collect::<Vec<_>>(), ["hexarch-merkle"]);
}

#[test]
fn a_rehashed_forgery_is_a_sound_chain_that_only_the_anchor_exposes() {
    for target in targets::under_a_head() {
        let mut records = target.records.clone();
        records.remove(2);
        let recipe =
            Shown::of(&verify(&(target.export)(&records), &target.options).unwrap()).recipe;
        target.chains.iter().for_each(|(at, it)| rehash(&mut records, 2, at, it, recipe));
        let faults = |options| {
            let checked = verify(&(target.export)(&records), options).unwrap();
            checked.assessment().faults()
        };
        // A producer that counts its records is also given away by the count.
        let no_anchor = Options::default();
        let unanchored = faults(&no_anchor);
        assert!(
            unanchored.iter().all(|it| *it == Code::SequenceGap),
            "{}: {unanchored:?}",
            target.name
        );
        assert!(faults(&target.options).contains(&Code::HeadMismatch), "{}", target.name);
    }
}
