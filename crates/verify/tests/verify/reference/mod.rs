//! A second verifier, written from `docs/spec/verification.md` alone, against which the real one is
//! compared on random evidence. It covers chains of records, their signatures and HMACs,
//! checkpoints, pins, secrets, expected hashes, declarations and periods, and shares only the names
//! of results with the engine.

mod chains;
mod model;
mod random;
mod verdict;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::Value;
use tickmark_verify::keys::{PublicKey, Secret};
use tickmark_verify::{
    Code, ExpectedHash, Input, Integrity, Options, Period, PinnedKey, Profile, Scope, Severity,
    Verdict,
};

use crate::damage::rounds;
use crate::tuning;
use chains::Chains;
use model::{Format, Hours, Scenario, Signs};

#[derive(Debug, PartialEq)]
pub struct Outcome {
    verdict: Verdict,
    /// The failures and doubts.
    faults: BTreeSet<(Severity, Code)>,
    records: u64,
    anchored_records: u64,
    /// Of every row, in the order of the files.
    states: Vec<Integrity>,
}

/// Writes one file's records as an input.
type Writer<'a> = &'a mut dyn FnMut(String, Vec<Value>) -> Input;

fn plain(name: String, records: Vec<Value>) -> Input {
    crate::support::input(&name, crate::support::lines(&records))
}

/// Hardly two records have the same order of keys and the same spacing.
fn awkward(name: String, records: Vec<Value>, rng: &mut Rng) -> Input {
    let mut text = String::new();
    for record in records {
        let member = |(key, value)| format!("\"{key}\":{}{value}", " ".repeat(rng.usize(..3)));
        let mut members: Vec<_> = record.as_object().unwrap().iter().map(member).collect();
        rng.shuffle(&mut members);
        text += &format!("{{{}}}\n", members.join(","));
    }
    crate::support::input(&name, text)
}

fn engine(scenario: &Scenario, write: Writer) -> Outcome {
    let period = |(from, until): Hours| Period {
        from: from.map(model::microseconds),
        until: until.map(model::microseconds),
    };
    let expected = |hash: &String| ExpectedHash { hash: hash.clone(), scope: Scope::Everything };
    let mut options = Options::default();
    options.profile = Some(Profile::parse("model.toml", &scenario.format.toml()).unwrap());
    options.period = period(scenario.period);
    options.trust.secrets = scenario.secrets.iter().map(|it| Secret::new(it.as_bytes())).collect();
    options.trust.heads = scenario.heads.iter().map(expected).collect();
    options.trust.starts = scenario.starts.iter().map(expected).collect();
    for pin in &scenario.pins {
        let key = PublicKey::parse("key", pin.key.as_bytes()).unwrap().remove(0);
        let scope =
            pin.chain.clone().map(|chain| Scope::Chain { format: model::NAME.into(), chain });
        let (scope, valid) = (scope.unwrap_or_default(), period(pin.valid));
        options.trust.keys.push(PinnedKey {
            scope,
            valid,
            revoked: pin.is_revoked,
            ..PinnedKey::new(key, "pin")
        });
    }
    let mut inputs = Vec::new();
    for (number, file) in scenario.files.iter().enumerate() {
        let records = file.records.iter().map(|record| record.exported(scenario.format));
        let checkpoints = file.checkpoints.iter().map(|it| it.exported(scenario.format));
        let input = write(format!("{number}.jsonl"), records.chain(checkpoints).collect());
        let input = file.system.iter().fold(input, Input::in_system);
        inputs.push(if file.is_filtered { input.filtered() } else { input });
    }
    let verification = tickmark_verify::verify(&inputs, &options).unwrap();
    let assessment = verification.assessment();
    let faults = assessment.findings.iter().filter(|finding| finding.severity >= Severity::Doubt);
    let standings =
        assessment.sources.iter().flat_map(|source| verification.standings(source.index));
    Outcome {
        verdict: assessment.verdict,
        faults: faults.map(|finding| (finding.severity, finding.code)).collect(),
        records: assessment.records,
        anchored_records: assessment.anchored_records,
        states: standings.map(|standing| standing.integrity).collect(),
    }
}

/// In what way the two verifiers disagree, if they do.
fn disagreement(scenario: &Scenario) -> Option<String> {
    let chains = Chains::of(scenario);
    let (ours, theirs) = (verdict::verify(scenario, &chains), engine(scenario, &mut plain));
    // Where the order is open, so is which of two rows is named, and whether that is in the period.
    let is_open = chains.has_tie();
    if ours == theirs
        || (is_open && (ours.verdict == theirs.verdict || scenario.period != (None, None)))
    {
        return None;
    }
    let only = |one: &Outcome, other: &Outcome| {
        format!("{:?}", one.faults.difference(&other.faults).collect::<Vec<_>>())
    };
    let states: BTreeSet<_> =
        ours.states.iter().zip(&theirs.states).filter(|(left, right)| left != right).collect();
    Some(format!(
        "only the reference: {}; only the engine: {}; states {states:?}",
        only(&ours, &theirs),
        only(&theirs, &ours)
    ))
}

/// Each scenario that has one thing less.
fn simpler(scenario: &Scenario) -> Vec<Scenario> {
    let mut all = Vec::new();
    let mut with = |change: &dyn Fn(&mut Scenario)| {
        let mut less = scenario.clone();
        change(&mut less);
        less.files.retain(|file| !file.records.is_empty() || !file.checkpoints.is_empty());
        all.extend(less.files.iter().any(|file| !file.records.is_empty()).then_some(less));
    };
    for (number, file) in scenario.files.iter().enumerate() {
        (0..file.records.len())
            .for_each(|at| with(&|it| drop(it.files[number].records.remove(at))));
        (0..file.checkpoints.len())
            .for_each(|at| with(&|it| drop(it.files[number].checkpoints.remove(at))));
        if file.is_filtered {
            with(&|it| it.files[number].is_filtered = false);
        }
    }
    (0..scenario.pins.len()).for_each(|at| with(&|it| drop(it.pins.remove(at))));
    (0..scenario.secrets.len()).for_each(|at| with(&|it| drop(it.secrets.remove(at))));
    (0..scenario.heads.len()).for_each(|at| with(&|it| drop(it.heads.remove(at))));
    (0..scenario.starts.len()).for_each(|at| with(&|it| drop(it.starts.remove(at))));
    if scenario.period != (None, None) {
        with(&|it| it.period = (None, None));
    }
    all
}

fn shrunk(scenario: Scenario) -> Scenario {
    let smaller = simpler(&scenario).into_iter().find(|it| disagreement(it).is_some());
    smaller.map_or(scenario, shrunk)
}

fn described(scenario: &Scenario) -> String {
    let short = |hash: Option<&String>| format!("{:.4}", hash.map_or("-", String::as_str));
    let chains = Chains::of(scenario);
    let rows = chains.rows.iter().map(|row| {
        let (it, file) = (row.record, &scenario.files[row.file]);
        let [link, hash, computed, key] =
            [it.link.as_ref(), it.hash.as_ref(), Some(&row.computed), it.signature.as_ref().map(|it| &it.1)].map(short);
        format!(
            "  file {} {:?} filtered {}: {} of {} hour {} seq {} link {link} hash {hash} computed {computed} key {key} {:?} {}\n",
            row.file, file.system, file.is_filtered, it.id, it.chain, it.hour, it.seq, row.check, it.note
        )
    });
    let Scenario { format, pins, secrets, heads, starts, period, .. } = scenario;
    let checkpoints = &chains.checkpoints;
    format!(
        "  {format:?}\n  {checkpoints:?}\n  {pins:.4?} {secrets:?} heads {heads:.4?} starts {starts:.4?} period {period:?}\n{}  reference {:?}\n  engine    {:?}",
        rows.collect::<String>(),
        verdict::verify(scenario, &chains),
        engine(scenario, &mut plain)
    )
}

#[test]
fn the_engine_agrees_with_the_reference_verifier() {
    let (mut kinds, mut met, mut count) = (BTreeMap::new(), BTreeSet::new(), 0);
    // By records or else checkpoints, under a key or a secret; or by hashes that are HMACs.
    let mut anchored_by = BTreeSet::new();
    rounds(2_000, |rng| {
        let scenario = random::scenario(rng);
        count += 1;
        met.extend(verdict::verify(&scenario, &Chains::of(&scenario)).faults);
        let mut tuned = |name, records| tuning::at_random(plain(name, records), rng);
        let usual = engine(&scenario, &mut plain);
        assert_eq!(engine(&scenario, &mut tuned), usual, "\n{}", described(&scenario));
        if usual.anchored_records > 0 && scenario.heads.is_empty() {
            let Format { signs, signs_with_secret, keys_hash, .. } = scenario.format;
            anchored_by.insert((signs != Signs::Never, signs_with_secret, keys_hash));
        }
        if disagreement(&scenario).is_some() {
            let small = shrunk(scenario);
            kinds
                .entry(disagreement(&small).unwrap())
                .or_insert_with(|| (0, described(&small)))
                .0 += 1;
        }
    });
    for (kind, (count, example)) in &kinds {
        eprintln!("{count} times, {kind}\n{example}");
    }
    assert!(kinds.is_empty(), "they disagree in {} ways", kinds.len());
    assert!(count < 2_000 || met.len() >= 15, "the scenarios give only {met:?}");
    assert!(count < 2_000 || anchored_by.len() == 6, "only {anchored_by:?} anchor anything");
}

#[test]
fn neither_the_layout_nor_the_order_of_the_files_changes_the_result() {
    rounds(300, |rng| {
        let scenario = random::scenario(rng);
        let usual = engine(&scenario, &mut plain);
        let slow = engine(&scenario, &mut |name, records| {
            tuning::at_random(awkward(name, records, rng), rng)
        });
        assert_eq!(slow, usual, "\n{}", described(&scenario));

        let mut turned = scenario.clone();
        turned.files.reverse();
        turned.files.iter_mut().for_each(|file| file.records.reverse());
        let mut other = engine(&turned, &mut plain);
        other.states.reverse();
        // Of two copies that differ, the first is the one shown, and its time is the one counted.
        if !Chains::of(&scenario).has_tie()
            && !usual.faults.iter().any(|it| it.1 == Code::CopiesDiffer)
        {
            assert_eq!(other, usual, "\n{}", described(&scenario));
        } else if scenario.period == (None, None) {
            assert_eq!(other.verdict == Verdict::Intact, usual.verdict == Verdict::Intact);
        }
    });
}
