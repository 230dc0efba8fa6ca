//! A profile as a typed value, for programs that write one. `docs/reference/profiles.md` describes each key.
//!
//! A value is always written as TOML and compiled from that text, so what a person reads is what
//! runs.

mod expression;
mod toml;

use serde::{Serialize, Serializer};

pub use self::toml::tables;
pub use expression::{Expression, Predicate, Source, Step, Term};

use crate::profile::HashSpelling;
use crate::profile::spec::Scheme;
use crate::recipe::{Algorithm, Encoding, OddNode, SecretForm};
use crate::{Error, Profile};

/// A whole profile.
#[derive(Clone, Default, Serialize)]
pub struct Definition {
    /// Appears as `format` in results.
    pub name: String,
    /// The producer's name for people.
    pub title: String,
    /// Tickmark worked it out from the evidence.
    pub inferred: bool,
    /// Fields that look like signatures, over messages that are not known.
    pub unread_signature: Vec<String>,
    /// How records are known.
    pub recognise: Recognition,
    /// Each column's field.
    pub columns: Named<String>,
    /// Each category's condition.
    pub categories: Option<Named<Predicate>>,
    /// How records are hashed and linked.
    pub chain: Option<Chain>,
    /// How each record is signed.
    pub signature: Option<Signature>,
    /// Each kind of statement about the log.
    pub checkpoint: Vec<Checkpoint>,
}

impl Definition {
    /// Writes it, and compiles the text.
    pub fn compile(&self) -> Result<Profile, Error> {
        Profile::parse(&self.name, &tables(self))
    }
}

/// Keys with their values, in order.
#[derive(Clone, Default)]
pub struct Named<T>(pub Vec<(&'static str, T)>);

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// `[recognise]`.
#[derive(Clone, Default, Serialize)]
pub struct Recognition {
    /// Fields that every record has.
    pub requires: Vec<String>,
    /// Fields that identify the log when no hash can be reproduced.
    pub distinctive: Vec<String>,
    /// Every top-level field of the log.
    pub known_fields: Vec<String>,
    /// It rests on too few records to be kept.
    pub provisional: bool,
    /// Holds for the header, footer and session lines, which are not records.
    pub outside: Option<Predicate>,
}

/// `[chain]`.
#[derive(Clone, Serialize)]
pub struct Chain {
    /// The field with the previous record's hash.
    pub link: String,
    /// No record has that field; its value comes from the record before.
    pub link_is_unstored: bool,
    /// The field with the record's own hash.
    pub hash: Option<String>,
    /// The field that counts the records.
    pub sequence: Option<String>,
    /// What the first link may be.
    pub genesis: Vec<String>,
    /// How hashes are made and written.
    #[serde(flatten)]
    pub notation: Notation,
    /// The hashes are HMACs, under a key made from the secret in this way.
    pub hmac: Option<SecretForm>,
    /// Reasons, as sentences, not to rely on the recipe.
    pub doubts: Vec<String>,
    /// Which bytes are hashed.
    pub recipe: Vec<Recipe>,
}

/// The keys of `[chain]` that say how a hash is made and written.
#[derive(Clone, Serialize)]
pub struct Notation {
    algorithm: Algorithm,
    first_bytes: Option<usize>,
    encoding: Encoding,
    prefix: Option<String>,
    suffix: Option<String>,
    optional_affixes: bool,
}

impl From<&HashSpelling> for Notation {
    fn from(spelling: &HashSpelling) -> Self {
        let (algorithm, filled) = (spelling.algorithm, |text: &String| !text.is_empty());
        Self {
            algorithm: algorithm.whole(),
            first_bytes: (algorithm != algorithm.whole()).then(|| algorithm.length()),
            encoding: spelling.encoding,
            prefix: Some(spelling.prefix.clone()).filter(filled),
            suffix: Some(spelling.suffix.clone()).filter(filled),
            optional_affixes: spelling.has_optional_affixes,
        }
    }
}

/// `[[chain.recipe]]`.
#[derive(Clone, Default, Serialize)]
pub struct Recipe {
    /// The recipe in words.
    pub description: String,
    /// By this, a record declares the recipe.
    pub when: Option<Predicate>,
    /// It covers nothing that says what happened.
    pub hollow: bool,
    /// It stands in place of `preimage`, for records whose recipe is not known.
    pub unknown: bool,
    /// The bytes that are hashed.
    pub preimage: Option<Expression>,
}

/// `[signature]`.
#[derive(Clone, Serialize)]
pub struct Signature {
    /// The kind of signature.
    pub algorithm: Scheme,
    /// The signature's bytes.
    pub value: Expression,
    /// What is signed.
    pub message: Expression,
    /// What else may be, where the records seen cannot tell.
    pub or_message: Option<Expression>,
    /// The bare public key, where the evidence carries it.
    pub key: Option<Expression>,
    /// Not every record is signed.
    pub optional: bool,
}

/// `[[checkpoint]]`.
#[derive(Clone, Default, Serialize)]
pub struct Checkpoint {
    /// Fields by which it is known.
    pub requires: Vec<String>,
    /// The field that says when it was made.
    pub time: Option<String>,
    /// The field with the hash of the last record that it covers.
    pub head: Option<String>,
    /// The field with the number of records that it covers.
    pub count: Option<String>,
    /// The field with a Merkle root over their hashes.
    pub root: Option<String>,
    /// The field with the number of the first record under the root.
    pub first: Option<String>,
    /// The field with the number of the last.
    pub last: Option<String>,
    /// With a root and a count, the number of the first record.
    pub counts_from: Option<u64>,
    /// How the root is made.
    pub tree: Option<Tree>,
    /// How it is signed.
    pub signature: Option<Signature>,
}

/// The rules of a Merkle tree.
#[derive(Clone, Serialize)]
pub struct Tree {
    /// For leaves and nodes.
    pub algorithm: Algorithm,
    /// The bytes hashed for a leaf, from the hex field `hash`. Without it, hashes are leaves.
    pub leaf: Option<Expression>,
    /// The bytes hashed for a node, from the hex fields `left` and `right`.
    pub node: Expression,
    /// What becomes of a node with no sibling.
    pub odd: OddNode,
}
