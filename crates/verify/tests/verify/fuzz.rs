//! Seeded mutation of every kind of input that the crate parses.
//!
//! `FUZZ_ROUNDS` and `FUZZ_SEED` make a run longer or different.

use fastrand::Rng;
use serde_json::{Value, json};
use tickmark_verify::json::{Document, ErrorKind, Spelling};
use tickmark_verify::{Error, Options, Profile, Verdict, time, verify};

use crate::layouts::{csv_of, gzip, utf16, zip_of};
use crate::producers;
use crate::spellings::{random_document, spelled};
use crate::support::{input, lines};

fn rounds(quick: u64) -> impl Iterator<Item = Rng> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = setting("FUZZ_SEED").unwrap_or(0) << 32;
    (first..first + setting("FUZZ_ROUNDS").unwrap_or(quick)).map(Rng::with_seed)
}

fn mutate(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    const TOKENS: [&str; 20] = [
        "\"", "\\", "{", "}", "[", "]", ",", ":", "\n", "\r", "null", "-", "1e999", "\\u",
        "\\ud800", "“", "\u{FEFF}", "\0", ".", "=",
    ];
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len());
        let until = (at + rng.usize(1..40)).min(bytes.len());
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            1 => _ = bytes.drain(at..until),
            2 => _ = bytes.splice(at..at, bytes[at..until].to_vec()),
            3 | 4 if at < bytes.len() => {
                bytes[at] = if rng.bool() { rng.u8(..) } else { rng.alphanumeric() as u8 }
            }
            _ => _ = bytes.splice(at..at, rng.choice(TOKENS).unwrap().bytes()),
        }
    }
    bytes
}

#[test]
fn the_parser_agrees_with_serde_json() {
    let mut accepted = 0;
    for mut rng in rounds(20_000) {
        let document = random_document(&mut rng, 3);
        let text = if rng.u8(..4) == 0 {
            document
        } else {
            String::from_utf8_lossy(&mutate(document.as_bytes(), &mut rng)).into_owned()
        };
        // Unlike `Value`, this accepts lone surrogates and numbers of any size, as the grammar does.
        let is_json = serde_json::from_str::<&serde_json::value::RawValue>(&text).is_ok();
        assert_eq!(Document::parse(&text).is_ok(), is_json, "{text:?}");
        if let Ok(expected) = serde_json::from_str::<Value>(&text) {
            assert_eq!(
                serde_json::from_str::<Value>(&spelled(&text, Spelling::AsWritten)).unwrap(),
                expected,
                "{text:?}"
            );
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}

#[test]
fn every_prefix_of_a_container_is_incomplete_not_invalid() {
    for mut rng in rounds(300) {
        let text = format!("[{}]", random_document(&mut rng, 3));
        for (end, _) in text.char_indices() {
            assert_eq!(
                Document::parse(&text[..end]).err().map(|error| error.kind),
                Some(ErrorKind::Incomplete),
                "{:?}",
                &text[..end]
            );
        }
    }
}

fn quick_options() -> Options {
    let mut options = Options::default();
    options.discovery_budget = std::time::Duration::from_millis(5);
    options
}

#[test]
fn a_damaged_file_gives_a_named_error_or_a_verdict_whose_records_can_be_read() {
    for mut rng in rounds(2_500) {
        let log = producers::ALL[rng.usize(..producers::ALL.len())].log(4);
        let bundle = json!({"verification_status": "ok", "records": log, "event_chain": [], "chain_summary": {"record_count": 4}});
        let bytes = match rng.u8(..8) {
            0 => csv_of(&log, b',').into_bytes(),
            1 => log
                .iter()
                .flat_map(|record| format!("event: audit\ndata: {record}\n\n").into_bytes())
                .collect(),
            2 => utf16(&lines(&log), false),
            3 => gzip(lines(&log).as_bytes()),
            4 => zip_of(&[("a.jsonl", lines(&log).as_bytes())]),
            5 => format!("{bundle:#}").into_bytes(),
            6 => lines(&log).replace('"', "”").into_bytes(),
            _ => lines(&log).into_bytes(),
        };
        match verify(&[input("fuzzed", mutate(&bytes, &mut rng))], &quick_options()) {
            Err(error) => assert!(error.to_string().starts_with("fuzzed"), "{error}"),
            Ok(verification) => {
                for source in &verification.assessment().sources {
                    let mut rows = 0;
                    let count = |batch: Vec<_>| {
                        rows += batch.len() as u64;
                        Ok::<_, Error>(())
                    };
                    verification.read_records(source.index, count).unwrap();
                    assert_eq!(rows, source.rows);
                }
                let result = verification.assessment();
                assert!(result.verdict != Verdict::Intact || result.records > 0);
            }
        }
    }
}

#[test]
fn a_damaged_profile_is_refused_with_a_line_or_runs() {
    for mut rng in rounds(1_500) {
        let producer = &producers::ALL[rng.usize(..producers::ALL.len())];
        let toml = mutate(Profile::load(producer.format).unwrap().toml().as_bytes(), &mut rng);
        match Profile::parse("p.toml", &String::from_utf8_lossy(&toml)) {
            Err(error) => assert!(error.to_string().starts_with("p.toml, line "), "{error}"),
            Ok(profile) => {
                let log = producer.log(3);
                assert!(!profile.inspect(&log[1].to_string(), 0).fields.is_empty());
                let result =
                    verify(&[input("log", lines(&log)).with_profile(profile)], &quick_options());
                assert!(matches!(result, Ok(_) | Err(Error::Unreadable(_))));
            }
        }
    }
}

#[test]
fn any_time_that_is_read_prints_and_reads_back() {
    let spellings = [
        "2026-01-15T22:17:24.123456789+01:00",
        "1/15/2026 9:17:24 PM",
        "1768511844.5",
        "Thu, 15 Jan 2026 21:17:24 GMT",
    ];
    for mut rng in rounds(20_000) {
        let text = mutate(rng.choice(spellings).unwrap().as_bytes(), &mut rng);
        if let Some(instant) = time::parse(&String::from_utf8_lossy(&text)) {
            assert_eq!(time::parse(&time::format(instant)), Some(instant), "{text:?}");
        }
    }
}
