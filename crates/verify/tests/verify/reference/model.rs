//! The evidence and the trust that both verifiers are given, in a small format of the tests' own.

use ring::hmac;
use serde_json::{Value, json};

use crate::support::sha256;

/// The choices that a producer has, which the specification treats differently.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// Otherwise only the next record holds a record's hash.
    pub stores_hash: bool,
    pub protects_time: bool,
    /// Whether it has a counter, and then whether that must rise by one.
    pub counts_strictly: Option<bool>,
    pub signs: Signs,
    /// A signature comes with its public key.
    pub carries_key: bool,
    /// Its signatures are HMACs, and the "key" that makes one is a shared secret.
    pub signs_with_secret: bool,
    /// Its stored hashes are HMACs under [`SECRET`].
    pub keys_hash: bool,
    pub signs_checkpoints: bool,
    /// A record's body and its chain's name lie in JSON that a string holds.
    pub holds_json: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signs {
    Never,
    Some,
    Each,
}

/// One record as exported. Its `id` and `note` are never hashed.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub id: String,
    pub chain: String,
    /// Hours after [`START`].
    pub hour: i64,
    pub seq: u64,
    pub body: String,
    pub note: String,
    /// `None` at genesis.
    pub link: Option<String>,
    pub hash: Option<String>,
    /// The signature, and the public key that made it or is said to have, both in hex.
    pub signature: Option<(String, String)>,
}

/// The producer's statement of how far a chain had got.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub chain: String,
    /// It is signed only if the format protects times.
    pub hour: i64,
    /// The head's hash, or the batch's Merkle root.
    pub hash: String,
    /// The first and the last counter of its batch, if it is of one.
    pub batch: Option<(u64, u64)>,
    pub signature: Option<(String, String)>,
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub records: Vec<Record>,
    pub checkpoints: Vec<Checkpoint>,
    pub system: Option<String>,
    pub is_filtered: bool,
}

/// From one hour up to, but not including, another.
pub type Hours = (Option<i64>, Option<i64>);

#[derive(Clone, Debug)]
pub struct Pin {
    pub key: String,
    /// The one chain that it is for.
    pub chain: Option<String>,
    pub valid: Hours,
    pub is_revoked: bool,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub format: Format,
    pub files: Vec<File>,
    pub pins: Vec<Pin>,
    pub secrets: Vec<String>,
    pub heads: Vec<String>,
    pub starts: Vec<String>,
    pub period: Hours,
}

pub const NAME: &str = "model";
pub const SECRET: &str = "secret 0";
const START: i64 = 1_767_225_600;

pub fn microseconds(hour: i64) -> i64 {
    (START + 3_600 * hour) * 1_000_000
}

fn time(hour: i64) -> String {
    jiff::Timestamp::from_microsecond(microseconds(hour)).unwrap().to_string()
}

pub fn mac(secret: &str, message: &str) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes());
    const_hex::encode(hmac::sign(&key, message.as_bytes()))
}

/// The tree of RFC 6962, over hashes as they are written.
pub fn merkle_root(hashes: &[String]) -> String {
    let [hash] = hashes else {
        let (left, right) = hashes.split_at(hashes.len().next_power_of_two() / 2);
        let children = merkle_root(left) + &merkle_root(right);
        return sha256(const_hex::decode(format!("01{children}")).unwrap());
    };
    sha256(const_hex::decode(format!("00{hash}")).unwrap())
}

/// Adds members that nothing reads, in one of some hundred shapes, which `text` chooses.
fn with_extras(mut object: Value, text: &str) -> Value {
    let extras = [
        json!(null),
        json!("é \"q\"\n\\ }{"),
        json!([1, [], {"chain": "z"}]),
        json!({"text": -2.5, "prev": {"hash": true}}),
    ];
    for (name, digit) in ["a", "extra", "z"].into_iter().zip(sha256(text).bytes()) {
        if let Some(extra) = extras.get(usize::from(digit % 6)) {
            object[name] = extra.clone();
        }
    }
    object
}

fn with_signature(mut it: Value, signature: &Option<(String, String)>, format: Format) -> Value {
    if let Some((signature, key)) = signature {
        it["sig"] = signature.as_str().into();
        if format.carries_key {
            it["key"] = key.as_str().into();
        }
    }
    it
}

impl Checkpoint {
    pub fn message(&self, format: Format) -> String {
        let time = if format.protects_time { time(self.hour) } else { String::new() };
        format!("checkpoint {}{time}", self.hash)
    }

    pub fn exported(&self, format: Format) -> Value {
        let mut it = json!({"chain": self.chain, "made": time(self.hour)});
        match self.batch {
            None => it["head"] = self.hash.as_str().into(),
            Some((first, last)) => {
                (it["root"], it["first"], it["last"]) =
                    (json!(self.hash), json!(first), json!(last))
            }
        }
        with_signature(it, &self.signature, format)
    }
}

impl Record {
    fn exported_body(&self, format: Format) -> String {
        let held = with_extras(json!({"text": self.body, "chain": self.chain}), &self.body);
        if format.holds_json { held.to_string() } else { self.body.clone() }
    }

    fn preimage(&self, format: Format) -> String {
        let (link, time) = (self.link.as_deref().unwrap_or("GENESIS"), time(self.hour));
        let time = if format.protects_time { format!("|{time}") } else { String::new() };
        format!("{link}|{}|{}|{}{time}", self.chain, self.seq, self.exported_body(format))
    }

    pub fn computed_hash(&self, format: Format) -> String {
        let preimage = self.preimage(format);
        if format.keys_hash { mac(SECRET, &preimage) } else { sha256(preimage) }
    }

    /// What a signature on it signs.
    pub fn message(&self, format: Format) -> String {
        if format.stores_hash {
            self.hash.clone().unwrap_or_default()
        } else {
            self.preimage(format)
        }
    }

    pub fn exported(&self, format: Format) -> Value {
        let mut record = json!({"id": self.id, "chain": self.chain, "at": time(self.hour), "seq": self.seq,
            "body": self.exported_body(format), "note": self.note, "prev": self.link.as_deref().unwrap_or("GENESIS")});
        if let Some(hash) = &self.hash {
            record["hash"] = hash.as_str().into();
        }
        with_signature(with_extras(record, &self.id), &self.signature, format)
    }
}

impl Format {
    /// The same format, as a profile.
    pub fn toml(self) -> String {
        let only =
            |applies: bool, text: &str| if applies { text.to_owned() } else { String::new() };
        let time = only(self.protects_time, ", { field = 'at' }");
        let preimage = format!(
            "{{ join = '|', parts = [{{ field = 'prev' }}, {{ field = 'chain' }}, \
             {{ field = 'seq' }}, {{ field = 'body' }}{time}] }}"
        );
        let message = if self.stores_hash { "{ field = 'hash' }" } else { &preimage };
        let signature = |table: &str, message: &str| {
            format!(
                "[{table}]\nalgorithm = '{}'\nmessage = {message}\n\
                 value = {{ field = 'sig', apply = 'from_hex' }}\n{}",
                if self.signs_with_secret { "hmac_sha256" } else { "ed25519" },
                only(self.carries_key, "key = { field = 'key', apply = 'from_hex' }"),
            )
        };
        let checkpoint = |field: &str, rest: &str| {
            let time = only(self.protects_time, ", { field = 'made' }");
            let message = format!("['checkpoint ', {{ field = '{field}' }}{time}]");
            format!(
                "[[checkpoint]]\nrequires = ['{field}']\n{field} = '{field}'\ntime = 'made'\n{rest}\n{}",
                only(self.signs_checkpoints, &signature("checkpoint.signature", &message))
            )
        };
        let batch = "first = 'first'\nlast = 'last'\ntree.odd = 'promote'\n\
            tree.leaf = [{ hex = '00' }, { field = 'hash', apply = 'from_hex' }]\n\
            tree.node = [{ hex = '01' }, { field = 'left', apply = 'from_hex' }, \
            { field = 'right', apply = 'from_hex' }]";
        let columns = match self.holds_json {
            true => "chain = ['body.$.chain', 'chain']\naction = 'body.$.text'",
            false => "chain = 'chain'\naction = 'body'",
        };
        let counter = |is_strict| format!("sequence = 'seq'\nstrict_sequence = {is_strict}");
        [
            format!("name = '{NAME}'\ntitle = 'Model'\n[recognise]\nrequires = ['body']"),
            format!("[columns]\nid = 'id'\ntime = 'at'\n{columns}"),
            "[chain]\nlink = 'prev'\ngenesis = ['GENESIS']".to_owned(),
            only(self.stores_hash, "hash = 'hash'"),
            only(self.keys_hash, "hmac = 'text'"),
            self.counts_strictly.map(counter).unwrap_or_default(),
            format!("[[chain.recipe]]\ndescription = 'Joined fields'\npreimage = {preimage}"),
            only(self.signs != Signs::Never, &signature("signature", message)),
            only(self.signs == Signs::Some, "optional = true"),
            checkpoint("head", ""),
            checkpoint("root", batch),
        ]
        .join("\n")
    }
}
