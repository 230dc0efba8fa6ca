//! A made-up producer with a random recipe. It shares no code with the engine.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use fastrand::Rng;
use serde_json::{Map, Value, json};
use sha2::Digest;

#[derive(Clone, Copy, Debug)]
struct Spelling {
    is_sorted: bool,
    is_spaced: bool,
    is_ascii: bool,
    drops_point_zero: bool,
}

#[derive(Debug)]
enum Body {
    Json,
    Joined(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum LinkPlace {
    Inside,
    Before,
    After,
}

#[derive(Debug)]
pub struct Producer {
    /// In file order, each with the kind of value that it holds.
    fields: Vec<(&'static str, usize)>,
    /// In the order in which they are hashed.
    hashed: Vec<&'static str>,
    body: Body,
    spelling: Spelling,
    time_spelling: usize,
    link_place: LinkPlace,
    link_separator: &'static str,
    is_link_raw: bool,
    hashes_twice: bool,
    algorithm: &'static str,
    is_base64: bool,
    prefix: String,
    genesis: Option<String>,
    link: &'static str,
    /// `None` where only the next record holds the hash.
    hash: Option<&'static str>,
    is_nested: bool,
}

/// For each kind of value, in the conventional order, names that a producer might give it.
const NAMES: [[&str; 4]; 8] = [
    ["id", "event_id", "uuid", "entryId"],
    ["timestamp", "ts", "created_at", "wann"],
    ["actor", "user_id", "principal", "wer"],
    ["action", "event_type", "op", "was"],
    ["resource", "target", "entity_id", "objekt"],
    ["reason", "note", "ip", "grund"],
    ["amount", "attempt", "rows", "menge"],
    ["details", "payload", "meta", "inhalt"],
];
const TIME: usize = 1;
const ACTOR: usize = 2;

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

impl Producer {
    pub fn random(rng: &mut Rng) -> Self {
        let mut chance = |percent: u8| rng.u8(..100) < percent;
        let kinds: Vec<usize> =
            (0..8).filter(|kind| *kind < 4 || chance([70, 30, 30, 80][kind - 4])).collect();
        let (is_json, is_nested, is_implied) = (chance(45), chance(15), chance(15));
        let (is_base64, has_prefix, is_file_shuffled) = (chance(25), chance(25), chance(30));
        let (is_link_raw, hashes_twice, respells_time) = (chance(30), chance(25), chance(25));

        let conventional: Vec<_> =
            kinds.iter().map(|kind| (pick(rng, &NAMES[*kind]), *kind)).collect();
        let mut fields = conventional.clone();
        if is_file_shuffled {
            rng.shuffle(&mut fields[1..]);
        }
        let mut hashed: Vec<_> = fields.iter().map(|(name, _)| *name).collect();
        match if is_json { 0 } else { rng.u8(..10) } {
            0..5 => {}
            5..7 => hashed = conventional.iter().map(|(name, _)| *name).collect(),
            7 => hashed.sort_unstable(),
            _ => rng.shuffle(&mut hashed),
        }
        for _ in 0..pick(rng, &[0, 0, 1, 1, 2]) {
            let (left_out, kind) = pick(rng, &fields);
            hashed.retain(|name| *name != left_out || kind == ACTOR);
        }
        let separator = pick(rng, &["|", "|", "", ":", "\n", ",", ";", "\0"]);
        let (link, hash) = pick(
            rng,
            &[
                ("prev_hash", "hash"),
                ("previousHash", "entryHash"),
                ("parent", "digest"),
                ("vorher", "siegel"),
            ],
        );
        let algorithm = pick(rng, &["sha256", "sha256", "sha256", "sha512", "sha3-256"]);
        let link_place = pick(rng, &[LinkPlace::Inside, LinkPlace::Before, LinkPlace::After]);
        let is_outside = link_place != LinkPlace::Inside;
        let is_link_raw = is_link_raw && is_outside;
        if !is_outside {
            hashed.insert(if is_json || rng.bool() { hashed.len() } else { 0 }, link);
        }
        let spelling = |is_sorted, is_spaced, is_ascii, drops_point_zero| Spelling {
            is_sorted,
            is_spaced,
            is_ascii,
            drops_point_zero,
        };
        let spellings = [
            spelling(true, false, false, true),
            spelling(true, false, false, false),
            spelling(true, false, true, false),
            spelling(true, true, true, false),
            spelling(false, false, false, false),
            spelling(false, true, true, false),
        ];
        let mut producer = Self {
            body: if is_json { Body::Json } else { Body::Joined(separator) },
            spelling: pick(rng, &spellings),
            time_spelling: if respells_time { rng.usize(1..6) } else { 0 },
            link_separator: if is_link_raw {
                ""
            } else if is_json {
                pick(rng, &["", "", "|", ":", "\n"])
            } else {
                separator
            },
            hashes_twice: hashes_twice && is_outside,
            prefix: if has_prefix { format!("{algorithm}:") } else { String::new() },
            genesis: None,
            hash: (!is_implied).then_some(hash),
            is_nested: is_nested && is_outside,
            fields,
            hashed,
            link_place,
            is_link_raw,
            algorithm,
            is_base64,
            link,
        };
        let zeros = producer.spell(&vec![0; producer.digest(b"").len()]);
        producer.genesis =
            pick(rng, &[None, Some(""), Some("GENESIS"), Some(&zeros)]).map(str::to_owned);
        producer
    }

    /// A field that is hashed, and holds text.
    pub fn actor(&self) -> &'static str {
        self.fields.iter().find(|(_, kind)| *kind == ACTOR).unwrap().0
    }

    pub fn id(&self) -> &'static str {
        self.fields[0].0
    }

    pub fn stores_hashes(&self) -> bool {
        self.hash.is_some()
    }

    /// The top-level fields that the hash leaves out.
    pub fn left_out(&self) -> impl Iterator<Item = &'static str> {
        self.fields.iter().map(|(name, _)| *name).filter(|name| !self.hashed.contains(name))
    }

    pub fn log(&self, records: usize, rng: &mut Rng) -> Vec<Value> {
        let mut link = self.genesis.clone();
        let record = |number: usize| {
            let (millis, second) = (rng.u32(1..1000), 10 + number);
            let times = [
                json!(format!("2026-01-05T09:00:{second}.{millis:03}Z")),
                json!(format!("2026-01-05T09:00:{second}.{millis:03}000+00:00")),
                json!(format!("2026-01-05T09:00:{second}.{millis:03}+00:00")),
                json!(format!("2026-01-05T09:00:{second}.{millis:03}000")),
                json!(format!("2026-01-05 09:00:{second}.{millis:03}000+00:00")),
                json!((1_767_603_600 + second as u64) * 1000 + u64::from(millis)),
            ];
            let values = [
                json!(format!("e{number}")),
                times[0].clone(),
                json!(pick(rng, &["alice", "bob", "Zoë", "svc-backup"])),
                json!(pick(rng, &["login", "export", "grant", "delete"])),
                json!(format!("doc/{}", rng.u8(..))),
                json!(pick(rng, &[None, Some("routine"), Some("ticket 42")])),
                json!(rng.u16(..)),
                json!({"note": pick(rng, &["ok", "Zürich", "東京 🙂"]), "amount": f64::from(rng.u8(..40)) / 2.0}),
            ];
            let mut record: Map<_, _> = self
                .fields
                .iter()
                .map(|(name, kind)| ((*name).to_owned(), values[*kind].clone()))
                .collect();
            let value_of = |name: &&str| match self.fields.iter().find(|(known, _)| known == name) {
                Some((_, TIME)) => ((*name).to_owned(), times[self.time_spelling].clone()),
                Some(_) => ((*name).to_owned(), record[*name].clone()),
                None => ((*name).to_owned(), json!(link)),
            };
            let hash = self
                .hash(self.hashed.iter().map(value_of).collect(), link.as_deref().unwrap_or(""));
            let mut proof =
                Map::from_iter([(self.link.to_owned(), json!(link.replace(hash.clone())))]);
            proof.extend(self.hash.map(|name| (name.to_owned(), json!(hash))));
            record.extend(if self.is_nested {
                Map::from_iter([("integrity".to_owned(), proof.into())])
            } else {
                proof
            });
            Value::Object(record)
        };
        (0..records).map(record).collect()
    }

    fn hash(&self, values: Map<String, Value>, link: &str) -> String {
        let text_of = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => self.spelling.write(other),
        };
        let mut body = match self.body {
            Body::Json => self.spelling.write(&values.into()),
            Body::Joined(separator) => {
                values.values().map(text_of).collect::<Vec<_>>().join(separator)
            }
        }
        .into_bytes();
        if self.hashes_twice {
            let digest = self.digest(&body);
            body = if self.is_link_raw { digest } else { const_hex::encode(digest).into_bytes() };
        }
        let bare = link.strip_prefix(&self.prefix).unwrap_or(link);
        let raw =
            if self.is_base64 { STANDARD.decode(bare).ok() } else { const_hex::decode(bare).ok() };
        let link = raw.filter(|_| self.is_link_raw).unwrap_or_else(|| link.into());
        let preimage = match self.link_place {
            LinkPlace::Inside => body,
            LinkPlace::Before => [link, body].join(self.link_separator.as_bytes()),
            LinkPlace::After => [body, link].join(self.link_separator.as_bytes()),
        };
        self.spell(&self.digest(&preimage))
    }

    fn digest(&self, bytes: &[u8]) -> Vec<u8> {
        match self.algorithm {
            "sha256" => sha2::Sha256::digest(bytes).to_vec(),
            "sha512" => sha2::Sha512::digest(bytes).to_vec(),
            _ => sha3::Sha3_256::digest(bytes).to_vec(),
        }
    }

    fn spell(&self, digest: &[u8]) -> String {
        self.prefix.clone()
            + &if self.is_base64 { STANDARD.encode(digest) } else { const_hex::encode(digest) }
    }
}

impl Spelling {
    fn write(self, value: &Value) -> String {
        let (comma, colon) = if self.is_spaced { (", ", ": ") } else { (",", ":") };
        match value {
            Value::Object(members) => {
                let mut members: Vec<_> = members.iter().collect();
                members.sort_by_key(|(key, _)| if self.is_sorted { key.as_str() } else { "" });
                let member = |(key, value): (&String, &Value)| {
                    format!("\"{key}\"{colon}{}", self.write(value))
                };
                format!("{{{}}}", members.into_iter().map(member).collect::<Vec<_>>().join(comma))
            }
            Value::String(_) if self.is_ascii => {
                let escaped = |unit: u16| {
                    if unit < 128 {
                        char::from(unit as u8).to_string()
                    } else {
                        format!("\\u{unit:04x}")
                    }
                };
                value.to_string().encode_utf16().map(escaped).collect()
            }
            Value::Number(_) if self.drops_point_zero => {
                value.to_string().trim_end_matches(".0").to_owned()
            }
            _ => value.to_string(),
        }
    }
}
