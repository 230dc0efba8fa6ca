//! The size of the blocks and the caches change the speed of a check, and nothing that it shows.

use fastrand::Rng;
use serde_json::{Value, json};
use tickmark_verify::{Input, Verdict, verify};

use crate::damage::{counted_rounds, mutate_json};
use crate::fuzz::quick_options;
use crate::producers::{ALL, Producer, TRACELANE, sorted};
use crate::support::{all_records, input, lines};

/// With tiny blocks, with the caches off, or both.
pub fn at_random(mut input: Input, rng: &mut Rng) -> Input {
    let choice = rng.u8(..3);
    if choice != 0 {
        input.tuning.block_bytes = rng.usize(16..4_000);
    }
    input.tuning.has_caches = choice == 1;
    input
}

/// More shapes than any cache holds, of which the simplest come round often.
fn payload(rng: &mut Rng) -> Value {
    let mut payload = json!({});
    for name in ["decision", "model", "prompt", "status", "trace_id", "usage"] {
        payload[name] = match rng.u8(..12) {
            0..3 => json!(rng.choice(["blocked", "promoted", "a \"b\"\n\\é", ""]).unwrap()),
            3 => json!({"decision": rng.u8(..), "list": vec![true; rng.usize(..3)]}),
            4 => json!(json!({"model": rng.u8(..)}).to_string()),
            _ => continue,
        };
    }
    payload
}

fn log_of(producer: &Producer, rng: &mut Rng) -> Vec<Value> {
    let mut log = producer.log(rng.usize(20..120));
    for record in &mut log {
        record["payload"] = payload(rng);
    }
    producer.relink(&mut log);
    // Tracelane's later exports hold the payload as the text that was hashed.
    for record in log.iter_mut().filter(|_| producer.format == TRACELANE.format && rng.u8(..8) > 0)
    {
        (record["payload"], record["format"]) = (sorted(&record["payload"]).into(), "v2.1".into());
    }
    log
}

#[test]
fn tiny_blocks_and_no_caches_give_the_same_findings_and_records() {
    let options = quick_options();
    counted_rounds(120, 25, |rng| {
        let producer = if rng.bool() { &TRACELANE } else { &ALL[rng.usize(..ALL.len())] };
        let mut log = log_of(producer, rng);
        for _ in 0..rng.choice([0, 0, 1, 3]).unwrap() {
            let at = rng.usize(..log.len());
            log[at] = mutate_json(&log[at], rng);
        }
        let usual =
            input("log", if rng.bool() { lines(&log) } else { format!("{:#}", json!(log)) });
        let shown = |input: Input| {
            let checked = verify(&[input], &options).unwrap();
            let records: Vec<_> =
                all_records(&checked).iter().map(|it| format!("{it:?}")).collect();
            (checked.assessment().clone(), records)
        };
        let (expected, found) = (shown(usual.clone()), shown(at_random(usual, rng)));
        assert_eq!(found.0, expected.0);
        assert_eq!(found.1, expected.1);
        expected.0.verdict == Verdict::Intact
    });
}
