//! Seeded damage to every kind of input that the crate parses.

mod evidence;
mod settings;

use fastrand::Rng;
use serde_json::{Value, json};
use tickmark_verify::json::{Canonicalization, Document, ErrorKind};
use tickmark_verify::{Options, Verdict, verify};

use crate::damage::{mutate, mutate_json, mutate_text, rounds};
use crate::layouts::{csv_of, utf16};
use crate::packing::{gzip, zip_of};
use crate::producers;
use crate::spellings::{random_document, spelled};
use crate::support::{all_records, input, lines};

#[test]
fn the_parser_agrees_with_serde_json() {
    let mut accepted = 0;
    rounds(20_000, |rng| {
        let document = random_document(rng, 3);
        let text = if rng.u8(..4) == 0 { document } else { mutate_text(&document, rng) };
        // Unlike `Value`, this accepts lone surrogates and numbers of any size, as the grammar does.
        let is_json = serde_json::from_str::<&serde_json::value::RawValue>(&text).is_ok();
        assert_eq!(Document::parse(&text).is_ok(), is_json, "{text:?}");
        if let Ok(expected) = serde_json::from_str::<Value>(&text) {
            assert_eq!(
                serde_json::from_str::<Value>(&spelled(&text, Canonicalization::AsWritten))
                    .unwrap(),
                expected,
                "{text:?}"
            );
            accepted += 1;
        }
    });
    assert!(accepted > 0);
}

#[test]
fn every_prefix_of_a_container_is_incomplete_not_invalid() {
    rounds(300, |rng| {
        let text = format!("[{}]", random_document(rng, 3));
        for (end, _) in text.char_indices() {
            assert_eq!(
                Document::parse(&text[..end]).err().map(|error| error.kind),
                Some(ErrorKind::Incomplete),
                "{:?}",
                &text[..end]
            );
        }
    });
}

pub fn quick_options() -> Options {
    let mut options = Options::default();
    options.discovery_budget = std::time::Duration::from_millis(5);
    options
}

fn in_any_layout(log: &[Value], rng: &mut Rng) -> Vec<u8> {
    let bundle = json!({"verification_status": "ok", "records": log, "event_chain": [], "chain_summary": {"record_count": 4}});
    let line_end = rng.choice(["\n", "\r\n", "\r"]).unwrap();
    let event = |record| format!("event: audit\ndata: {record}\n\n").replace('\n', line_end);
    match rng.u8(..8) {
        0 => csv_of(log, b',').into_bytes(),
        1 => log.iter().map(event).collect::<String>().into_bytes(),
        2 => utf16(&lines(log), false),
        3 => gzip(lines(log).as_bytes()),
        4 => zip_of(&[("a.jsonl", lines(log).as_bytes())]),
        5 => format!("{bundle:#}").into_bytes(),
        6 => lines(log).replace('"', "”").into_bytes(),
        _ => lines(log).into_bytes(),
    }
}

#[test]
fn a_damaged_file_gives_a_named_error_or_a_verdict_whose_records_can_be_read() {
    rounds(3_000, |rng| {
        let log = producers::ALL[rng.usize(..producers::ALL.len())].log(4);
        let bytes = match rng.u8(..3) {
            0 => mutate_json(&log.into(), rng).to_string().into_bytes(),
            _ => mutate(in_any_layout(&log, rng), rng),
        };
        match verify(&[input("fuzzed", bytes)], &quick_options()) {
            Err(error) => assert!(error.to_string().starts_with("fuzzed"), "{error}"),
            Ok(verification) => {
                let result = verification.assessment();
                let rows: u64 = result.sources.iter().map(|source| source.rows).sum();
                assert_eq!(all_records(&verification).len() as u64, rows);
                assert!(result.verdict != Verdict::Intact || result.records > 0);
            }
        }
    });
}
