//! What the auditor supplies: keys, profiles, times and independent logs.

use serde_json::json;
use tickmark_verify::keys::{PublicKey, SigningKey};
use tickmark_verify::mapping::{Edit, Part};
use tickmark_verify::time::{self, DateStyle};
use tickmark_verify::{Error, Profile, Progress, read_entries, verify};

use super::{in_any_layout, quick_options};
use crate::damage::{damage, mutate, mutate_text, rounds};
use crate::keys::{der, fixture, openssh_private_key, private_key};
use crate::producers::{self, NEXUS};
use crate::support::{input, lines};

const TIMES: [&str; 9] = [
    "2026-01-15T22:17:24.123456789+01:00",
    "1/15/2026 9:17:24 PM",
    "6/1/2026",
    "1768511844.5",
    "1768511844123456789",
    "46028.2780208333",
    "Thu, 15 Jan 2026 21:17:24 GMT",
    "15/Jan/2026:22:17:24 +0100",
    "Thursday, January 15, 2026 at 9:17:24 PM (UTC-5)",
];

#[test]
fn a_damaged_key_is_refused_without_being_quoted_or_reads_back() {
    let names =
        "all.jwks ed25519.pem p256.crt p256.pem p256.ssh p256.ssh2 rsa.pem rsa-pkcs1.pem rsa.ssh";
    let texts: Vec<String> =
        names.split(' ').map(|name| fixture(&format!("keys/{name}"))).collect();
    rounds(3_000, |rng| {
        let text = rng.choice(&texts).unwrap();
        let is_binary = text.starts_with("-----BEGIN") && rng.bool();
        let bytes = if is_binary { mutate(der(text), rng) } else { damage(text, rng) };
        match PublicKey::parse("k", &bytes) {
            Ok(keys) => {
                let read_back = |key: &PublicKey| PublicKey::parse("k", key.to_text().as_bytes());
                assert!(!keys.is_empty());
                assert!(keys.iter().all(|key| read_back(key).unwrap() == [key.clone()]));
            }
            Err(error) => {
                let message = error.to_string();
                assert!(message.starts_with("k: ") && message.split(' ').all(|it| it.len() < 16));
            }
        }
    });
}

#[test]
fn a_damaged_private_key_is_never_taken_for_its_public_half() {
    let (key, pem, seed) = private_key();
    let forms =
        [der(&pem), pem.into_bytes(), openssh_private_key(&key, &seed, b"none").into_bytes()];
    assert!(forms.iter().all(|form| SigningKey::parse("k", form).is_ok()));
    rounds(2_000, |rng| {
        let bytes = mutate(rng.choice(&forms).unwrap(), rng);
        if SigningKey::parse("k", &bytes).is_ok() {
            assert!(PublicKey::parse("k", &bytes).is_err());
        }
    });
}

#[test]
fn a_damaged_profile_is_refused_with_a_line_or_runs_and_can_be_edited() {
    rounds(1_500, |rng| {
        let producer = &producers::ALL[rng.usize(..producers::ALL.len())];
        let toml = mutate_text(Profile::load(producer.format).unwrap().toml(), rng);
        let profile = match Profile::parse("p.toml", &toml) {
            Err(error) => {
                return assert!(error.to_string().starts_with("p.toml, line "), "{error}");
            }
            Ok(profile) => profile,
        };
        let log = producer.log(3);
        assert!(!profile.inspect(&log[1].to_string(), 0).fields.is_empty());
        let part = rng.choice([Part::Actor, Part::Action, Part::Link, Part::Hash]).unwrap();
        let [field, example] = ["a.b", "sha256:00ff"].map(|text| Some(mutate_text(text, rng)));
        if let Ok(edited) = profile.edited(&Edit::Field { part, field, example }) {
            assert_eq!(edited.name(), profile.name());
        }
        let result = verify(&[input("log", lines(&log)).with_profile(profile)], &quick_options());
        assert!(matches!(result, Ok(_) | Err(Error::Unreadable(_))));
    });
}

#[test]
fn any_time_that_is_read_prints_and_reads_back() {
    rounds(30_000, |rng| {
        let [text, other] = [(); 2].map(|()| mutate_text(rng.choice(TIMES).unwrap(), rng));
        let mut style = DateStyle::default();
        [&text, &other].into_iter().for_each(|text| style.learn(text));
        let (alone, among_others) = (time::parse(&text), style.parse(&text, 0));
        assert!(alone.is_none() || alone == among_others, "{text:?} with {other:?}");
        if let Some(instant) = among_others.filter(|instant| *instant >= 0) {
            assert_eq!(time::parse(&time::format(instant)), Some(instant), "{text:?}");
        }
    });
}

#[test]
fn a_time_pattern_is_refused_or_hashes_each_spelling_of_a_time_alike() {
    rounds(3_000, |rng| {
        let pattern =
            rng.choice(["{date}T{clock}{.6?}Z", "{unix}{9}", "{clock}{.+}{.*}{.3}"]).unwrap();
        let time = rng.choice(TIMES).unwrap();
        let (pattern, time) = match rng.bool() {
            true => (mutate_text(pattern, rng), time.to_owned()),
            false => (pattern.to_owned(), mutate_text(time, rng)),
        };
        let toml = format!(
            "name = 'p'\nrecognise.requires = ['at']\n[chain]\nlink = 'prev'\nhash = 'hash'\n\
             [[chain.recipe]]\npreimage = {{ field = 'at', apply = {{ time = {} }} }}",
            json!(pattern)
        );
        let Ok(profile) = Profile::parse("p", &toml) else { return };
        let hashed = |time: &str| {
            profile.inspect(&json!({"at": time, "hash": "00"}).to_string(), 0).preimage_hex
        };
        match time::parse(&time) {
            None if !time.is_empty() => assert_eq!(hashed(&time), Some(const_hex::encode(&time))),
            // Digits finer than a microsecond are kept from the text itself.
            Some(instant)
                if instant >= 0
                    && !time.contains(['.', ','])
                    && time.trim().parse::<u64>().is_err() =>
            {
                assert_eq!(hashed(&time), hashed(&time::format(instant)), "{time:?}");
            }
            _ => drop(hashed(&time)),
        }
    });
}

#[test]
fn an_independent_log_is_refused_by_name_or_gives_objects_in_file_order() {
    rounds(3_000, |rng| {
        let bytes = match rng.u8(..5) {
            0 => b"ref\r\na1\r\na2\r\n6 Jan 2026 06:40\r\n".to_vec(),
            1 => b"Calls\n\nref;n\na1;1\na2;\na3;3\nTotal;4\n".to_vec(),
            _ => in_any_layout(&NEXUS.log(3), rng),
        };
        match read_entries(&input("other", mutate(bytes, rng)), &Progress::default()) {
            Err(error) => assert!(error.to_string().starts_with("other"), "{error}"),
            Ok(entries) => {
                let is_json =
                    |json| serde_json::from_str::<&serde_json::value::RawValue>(json).is_ok();
                assert!(entries.is_sorted_by_key(|(line, _)| *line) && entries[0].0 > 0);
                assert!(entries.iter().all(|(_, json)| json.starts_with('{') && is_json(json)));
            }
        }
    });
}
