//! What the evidence says about itself, as the ledger keeps it: signatures, checkpoints and envelopes.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};

use super::ProfileId;
use crate::keys::{PublicKey, Scheme, Secret};
use crate::profile::HashKey;
use crate::profile::spec::SignatureSpec;
use crate::recipe::{Bound, Trace};
use crate::time::Micros;

/// What came of checking a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Signed {
    /// It holds under the key with this number.
    By(u32),
    BySecret,
    /// It is malformed, or fails under the key that it names or under every secret given.
    Invalid(Scheme),
    /// It names no key, and no key or secret at hand fits it.
    Unknown(Scheme),
    /// What it signs is not known.
    Unreadable,
    /// The format asks for one, and there is none.
    Missing(Scheme),
}

impl Signed {
    pub fn renumbered(self, signers: &[u32]) -> Self {
        if let Self::By(signer) = self { Self::By(signers[signer as usize]) } else { self }
    }
}

/// A signature, with all that its check needs from the evidence.
#[derive(Serialize, Deserialize)]
pub struct Signature {
    pub scheme: Scheme,
    /// Empty if it cannot be decoded.
    pub value: Vec<u8>,
    /// There are several where the producer's documents leave it open.
    pub messages: Vec<Vec<u8>>,
    /// The public key, where the evidence carries it.
    pub key: Option<Vec<u8>>,
}

impl Signature {
    /// `None` if there is no signature. `trace` is left with what the signed message used.
    pub fn read(spec: &SignatureSpec, signed: Bound, trace: &mut Trace) -> Option<Self> {
        let value = match spec.value.bytes(signed, trace) {
            None if trace.has_failed => Vec::new(),
            value => value.filter(|value| !value.is_empty())?,
        };
        let key = spec.key.as_ref().and_then(|key| key.bytes(signed, trace));
        trace.clear();
        let messages = spec.messages.iter().filter_map(|it| it.bytes(signed, trace)).collect();
        Some(Self { scheme: spec.scheme, value, messages, key })
    }

    /// Checks it under the key that it carries, or else under each of `keys` and `secrets`.
    pub fn check(&self, keys: &[PublicKey], secrets: &[Secret], signers: &mut Signers) -> Signed {
        let Self { scheme, value, messages, .. } = self;
        let verifies = |key: &&PublicKey| {
            key.scheme() == Some(*scheme) && messages.iter().any(|it| key.verifies(it, value))
        };
        if value.is_empty() {
            Signed::Invalid(*scheme)
        } else if *scheme == Scheme::HmacSha256 && !secrets.is_empty() {
            let holds =
                secrets.iter().any(|secret| messages.iter().any(|it| secret.verifies(it, value)));
            if holds { Signed::BySecret } else { Signed::Invalid(*scheme) }
        } else if let Some(bytes) = &self.key {
            // Unpacking a key costs a tenth of a check, and it is nearly always the one before.
            let last = signers.keys.last().filter(|key| key.raw() == bytes).cloned();
            let key = last.or_else(|| PublicKey::from_raw(*scheme, bytes));
            key.as_ref()
                .filter(verifies)
                .map_or(Signed::Invalid(*scheme), |key| Signed::By(signers.number(key)))
        } else {
            keys.iter()
                .find(verifies)
                .map_or(Signed::Unknown(*scheme), |key| Signed::By(signers.number(key)))
        }
    }
}

/// The signature of a checkpoint or an envelope.
#[derive(Serialize, Deserialize)]
pub enum Statement {
    /// Its format has none, or the one that it has leaves out what it states.
    Unsigned,
    /// It waits for the auditor's keys.
    Unchecked(Box<Signature>),
    Checked(Signed),
}

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    pub profile: ProfileId,
    pub source: u32,
    pub line: u64,
    pub chain: u32,
    pub time: Option<Micros>,
    pub target: Target,
    pub signature: Statement,
}

#[derive(Serialize, Deserialize)]
pub enum Target {
    Head(String),
    /// `spec` is an index into the profile's checkpoints. `json` may hold a proof of the root.
    Batch {
        root: String,
        sequences: RangeInclusive<u64>,
        spec: usize,
        json: String,
    },
    Claim {
        count: Option<u64>,
        is_verified: Option<bool>,
    },
}

#[derive(Serialize, Deserialize)]
pub struct Envelope {
    pub profile: ProfileId,
    pub source: u32,
    pub line: u64,
    pub rows: Range<u32>,
    pub is_whole: bool,
    pub stands_alone: bool,
    pub chain: Option<String>,
    pub time: Option<Micros>,
    pub count: Option<String>,
    pub first_hash: Option<String>,
    pub last_hash: Option<String>,
    pub head: Option<String>,
    pub root: Option<String>,
    pub claims_verified: bool,
    /// Its JSON without its records, if its format has rules.
    pub summary: Option<String>,
    pub signature: Statement,
}

/// What tells an envelope from every other but its copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Identity {
    /// A digest of what it states.
    Content([u8; 32]),
    /// Its source, and its number there.
    Place { source: u32, number: u32 },
}

impl Envelope {
    /// Its copies share this: what was signed and by which key, however either is spelled. One with
    /// another signer, or none, is another envelope, so that it cannot borrow the anchor.
    pub(super) fn identity(&self, source: u32, number: u32) -> Identity {
        match (&self.signature, &self.summary) {
            (Statement::Unchecked(it), _) if it.key.is_some() && !it.messages.is_empty() => {
                let key = HashKey::folded(b"key", it.key.as_deref().unwrap_or_default());
                Identity::Content(HashKey::folded(&key.0, &it.messages.concat()).0)
            }
            (_, Some(summary)) => {
                Identity::Content(HashKey::folded(b"summary", summary.as_bytes()).0)
            }
            _ => Identity::Place { source, number },
        }
    }
}

/// Public keys, numbered as they are met.
#[derive(Default)]
pub struct Signers {
    pub keys: Vec<PublicKey>,
    numbers: HashMap<PublicKey, u32>,
}

impl Signers {
    pub fn number(&mut self, key: &PublicKey) -> u32 {
        if self.keys.last() == Some(key) {
            return self.keys.len() as u32 - 1;
        }
        *self.numbers.entry(key.clone()).or_insert_with(|| {
            self.keys.push(key.clone());
            self.keys.len() as u32 - 1
        })
    }
}
