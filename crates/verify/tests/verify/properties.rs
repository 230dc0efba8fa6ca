//! Seeded properties over every producer. A failure prints its seed.

use std::io::Write;

use fastrand::Rng;
use serde_json::{Value, json};
use tickmark_verify::{Assessment, Code, Input, Verdict};

use crate::layouts::{csv_of, utf16};
use crate::packing::{gzip, zip_of};
use crate::producers::{self, Producer};
use crate::support::{Outcome, check, check_inputs, input, lines, sha256};

const ROUNDS: u64 = 30;

fn for_each_log(test: impl Fn(&Producer, Vec<Value>, &mut Rng, &str)) {
    for producer in &producers::ALL {
        for seed in 0..ROUNDS {
            let mut rng = Rng::with_seed(seed);
            let log = producer.log(rng.usize(4..14));
            test(producer, log, &mut rng, &format!("{}, seed {seed}", producer.format));
        }
    }
}

/// A record that the chain protects: not the last, where only the next record holds the hash.
fn protected_index(producer: &Producer, log: &[Value], rng: &mut Rng) -> usize {
    rng.usize(..log.len() - usize::from(producer.hash.is_none()))
}

fn id_of(producer: &Producer, record: &Value) -> String {
    let id = record.pointer(producer.id).unwrap();
    id.as_str().map_or_else(|| id.to_string(), str::to_owned)
}

fn edit(producer: &Producer, record: &mut Value, rng: &mut Rng) {
    let fields: Vec<_> =
        producer.covered.iter().chain([&producer.link]).chain(&producer.hash).collect();
    let value = record.pointer_mut(rng.choice(fields).unwrap()).unwrap();
    let mut letters: Vec<char> = value.as_str().unwrap_or_default().chars().collect();
    let at = rng.usize(..=letters.len());
    match rng.u8(..5) {
        0 if !letters.is_empty() => return *value = Value::Null,
        1 => {
            return *value =
                rng.choice([json!(7), json!(true), json!(["x"]), json!(sha256("x"))]).unwrap();
        }
        2 if at < letters.len() => _ = letters.remove(at),
        3 if at < letters.len() => letters[at] = if letters[at] == '1' { '2' } else { '1' },
        _ => letters.insert(at, rng.choice(['x', '7', 'é', '"', '\u{200B}']).unwrap()),
    }
    *value = String::from_iter(letters).into();
}

#[test]
fn an_edit_of_a_covered_field_is_never_intact() {
    for_each_log(|producer, mut log, rng, case| {
        let index = protected_index(producer, &log, rng);
        edit(producer, &mut log[index], rng);
        let result = check(&log);
        assert_ne!(result.verdict, Verdict::Intact, "{case}: {}", log[index]);
        let most = if producer.hash.is_some() { 2 } else { 3 };
        assert!(result.blamed().len() <= most, "{case}: {:?}", result.blamed());
    });
}

#[test]
fn a_deletion_mid_chain_is_a_gap_at_the_next_record() {
    for_each_log(|producer, mut log, rng, case| {
        let from = rng.usize(1..log.len() - 2);
        let until = rng.usize(from + 1..log.len() - 1);
        log.drain(from..until);
        let next = id_of(producer, &log[from]);
        rng.shuffle(&mut log);
        let result = check(&log);
        assert_eq!(result.faults(), [Code::Gap], "{case}");
        assert!(result.blamed().contains(&next.as_str()), "{case}");
    });
}

#[test]
fn an_insertion_is_never_intact_even_with_a_correct_hash() {
    for_each_log(|producer, mut log, rng, case| {
        let mut forged = log[rng.usize(..log.len())].clone();
        let id = forged.pointer_mut(producer.id).unwrap();
        *id = if id.is_number() { json!(999) } else { json!("forged") };
        if rng.bool() {
            producer.rehash(&mut forged);
        }
        log.insert(rng.usize(..=log.len()), forged);
        assert_eq!(check(&log).verdict, Verdict::Broken, "{case}");
    });
}

/// What has to stay the same however the evidence is stored.
fn substance(result: &Assessment) -> impl PartialEq + std::fmt::Debug {
    let heads: Vec<_> = result.chains.iter().map(|chain| chain.head.clone()).collect();
    let blamed: Vec<_> = result.blamed().into_iter().map(str::to_owned).collect();
    (result.verdict, result.records, result.faults(), blamed, heads)
}

fn stored(producer: &Producer, records: &[Value], rng: &mut Rng) -> Vec<u8> {
    let array = Value::from(records);
    let text = match rng.u8(..8) {
        0 => array.to_string(),
        1 => format!("{array:#}").replace('\n', "\r\n"),
        2 => json!({"next": null, "result": {"items": array}}).to_string(),
        3 => records.iter().map(|record| format!("{record:#}")).collect(),
        4 => producers::ascii_escaped(&lines(records)).replace('/', "\\/"),
        5 => records.iter().map(|record| format!(": ping\n\ndata: {record}\n\n")).collect(),
        6 if ["nexus", "hexarch", "pair", "l7gs"].contains(&producer.format) => {
            csv_of(records, rng.choice([b',', b';', b'\t']).unwrap())
        }
        _ => records.iter().map(|record| producers::sorted(record) + "\n").collect(),
    };
    let mut bytes = Vec::new();
    match rng.u8(..5) {
        0 => write!(bytes, "\u{FEFF}{text}").unwrap(),
        1 => bytes = utf16(&text, rng.bool()),
        2 => bytes = gzip(text.as_bytes()),
        3 => bytes = zip_of(&[("inside/log.txt", text.as_bytes())]),
        _ => bytes = text.into_bytes(),
    }
    bytes
}

#[test]
fn reordering_splitting_and_reencoding_never_change_a_verdict() {
    for_each_log(|producer, mut log, rng, case| {
        let index = rng.usize(1..log.len() - 1);
        match rng.u8(..3) {
            0 => *log[index].pointer_mut(producer.covered[2]).unwrap() = "changed".into(),
            1 => _ = log.remove(index),
            _ => {}
        }
        let expected = check(&log);

        log.extend_from_within(..rng.usize(..3));
        rng.shuffle(&mut log);
        let files = log.chunks(rng.usize(1..=log.len())).enumerate();
        let inputs: Vec<Input> = files
            .map(|(number, records)| {
                input(&format!("part-{number}"), stored(producer, records, rng))
            })
            .collect();
        assert_eq!(substance(&check_inputs(&inputs)), substance(&expected), "{case}");
    });
}
