//! A compiled profile. `docs/reference/profiles.md` describes each key.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::HashSpelling;
use super::commitment::{Commitment, Rule};
pub use super::fields::{Aliases, Required};
use crate::effect::Activity;
use crate::recipe::{Bound, Condition, Expr, Path, Paths, SecretForm, Tree};
use crate::record::{Category, Column};
use crate::time::{self, Micros, Zone};

#[derive(Debug)]
pub struct Spec {
    pub name: Arc<str>,
    pub title: String,
    /// Tickmark worked the profile out from the evidence.
    pub is_inferred: bool,
    /// A digest covers each file whole, and so every field.
    pub has_hashed_files: bool,
    /// A field that looks like a signature, over a message that is not known.
    pub unread_signature: Aliases,
    pub rules: Option<Rules>,
    pub paths: Paths,
    pub recognise: Recognise,
    pub columns: ColumnMap,
    pub effect: EffectSpec,
    pub chain: Option<ChainSpec>,
    pub signature: Option<SignatureSpec>,
    pub commitment: Option<Commitment>,
    pub checkpoints: Vec<CheckpointSpec>,
    pub envelope: Option<EnvelopeSpec>,
}

impl Spec {
    /// The name that a record or a checkpoint gives its chain, if it gives one.
    #[inline]
    pub fn chain_name<'a>(&self, record: Bound<'a>) -> Option<Cow<'a, str>> {
        match (record.text(&self.columns.chain), record.text(&self.columns.subchain)) {
            (name, None) => name,
            (name, Some(within)) => Some(format!("{}/{within}", name.unwrap_or_default()).into()),
        }
    }

    #[inline]
    pub fn is_sealed(&self) -> bool {
        matches!(self.commitment, Some(Commitment { rule: Rule::Sealed, .. }))
    }
}

#[derive(Debug, Default)]
pub struct Recognise {
    pub requires: Required,
    pub excludes: Vec<Path>,
    /// Any one of these identifies the producer, even if no hash can be reproduced.
    pub distinctive: Vec<Path>,
    /// Columns of a table whose cells are JSON.
    pub json_columns: Vec<String>,
    /// Holds for header, footer and session lines, which are not records.
    pub outside: Option<Condition>,
    /// If any are listed, a file whose records all have some other field is another log.
    pub known_fields: Vec<String>,
    /// It was inferred from so few records that it is used only until there are more.
    pub is_provisional: bool,
    /// Row counts at which the producer silently ends an export.
    pub capped_at: Vec<u64>,
    /// How many decimals of a second the producer writes, for noticing rounded times.
    pub time_decimals: u64,
}

impl Recognise {
    pub fn knows(&self, field: &str) -> bool {
        self.known_fields.is_empty() || self.known_fields.iter().any(|known| known == field)
    }

    #[inline]
    pub fn matches(&self, record: Bound) -> bool {
        self.requires.are_in(record)
            && record.first(&self.excludes).is_none()
            && !self.is_outside(record)
    }

    /// Whether it is a header, a footer or a session line.
    #[inline]
    pub fn is_outside(&self, line: Bound) -> bool {
        self.outside.as_ref().is_some_and(|outside| outside.is_met(line))
    }
}

#[derive(Debug, Default)]
pub struct ColumnMap {
    pub id: Aliases,
    pub time: Aliases,
    /// The clock of times that state no offset, if it is not UTC.
    pub zone: Option<Zone>,
    /// The producer's name for the chain, or for the log where it has no chain.
    pub chain: Aliases,
    /// Where two fields name the chain together, the second.
    pub subchain: Aliases,
    pub default_chain: Option<String>,
    pub regulations: Aliases,
    pub before: Aliases,
    pub after: Aliases,
    /// The other columns. The first expression that gives any text is taken.
    pub texts: Vec<(Column, Vec<Expr>)>,
    pub categories: Vec<(Category, Condition)>,
}

impl ColumnMap {
    /// The record's time, if it can be read without the rest of its file.
    #[inline]
    pub fn time_of(&self, record: Bound) -> Option<Micros> {
        time::parse_in(&record.text(&self.time)?, self.zone.as_ref())
    }
}

/// What events do. Whatever a profile leaves out here is guessed from their words.
#[derive(Debug, Default)]
pub struct EffectSpec {
    /// The first expression that gives any text is taken.
    pub target: Vec<Expr>,
    pub failed: Option<Condition>,
    pub activities: Vec<(Activity, Condition)>,
}

impl EffectSpec {
    /// Whether everything is left to be guessed.
    pub fn is_empty(&self) -> bool {
        self.target.is_empty() && self.failed.is_none() && self.activities.is_empty()
    }
}

#[derive(Debug)]
pub struct ChainSpec {
    pub link: Aliases,
    /// No record has the link. Recipes find the hash of the record before under its name.
    pub is_link_unstored: bool,
    /// The hashes are HMACs, under a key that is made from a secret in this way.
    pub hmac: Option<SecretForm>,
    /// Reasons, as sentences, not to rely on the recipes.
    pub doubts: Vec<String>,
    /// Empty where only the next record holds a record's hash.
    pub hash: Aliases,
    /// What the first record's link may be, beside null.
    pub genesis: Vec<Expr>,
    pub sequence: Aliases,
    /// The counter must rise by one from each record to the next.
    pub counts_strictly: bool,
    /// Holds for a record that says that the chain ends with it.
    pub terminal: Option<Condition>,
    pub spelling: HashSpelling,
    /// A field that repeats the hashed text.
    pub preimage_copy: Aliases,
    pub inner: Option<Inner>,
    /// Empty where the recipe is unknown, and only links can be checked.
    pub recipes: Vec<Recipe>,
}

/// A second chain, of records nested in this one's.
#[derive(Debug)]
pub struct Inner {
    pub profile: String,
    pub at: Path,
}

#[derive(Debug)]
pub struct Recipe {
    pub description: String,
    /// With this, a record declares the recipe. Of those without, one is chosen for a whole chain.
    pub when: Option<Condition>,
    /// The hash is stored only as the next record's link.
    pub is_implied: bool,
    /// Nobody knows how the records that declare it are hashed, and its preimage is empty.
    pub is_unknown: bool,
    /// It leaves out all that says what happened, so a match proves next to nothing.
    pub is_hollow: bool,
    /// Fields run together with nothing between them.
    pub is_ambiguous: bool,
    pub preimage: Expr,
}

impl ChainSpec {
    #[inline]
    pub fn declared_recipe(&self, record: Bound) -> Option<usize> {
        self.recipes
            .iter()
            .position(|recipe| recipe.when.as_ref().is_some_and(|when| when.is_met(record)))
    }

    /// The recipe for a record in a chain for which `chosen` was picked.
    pub fn recipe_for(&self, record: Bound, chosen: u8) -> Option<&Recipe> {
        match self.declared_recipe(record) {
            Some(declared) => self.recipes.get(declared),
            None => self.recipes.iter().skip(chosen.into()).find(|recipe| recipe.when.is_none()),
        }
    }
}

#[derive(Debug)]
pub struct SignatureSpec {
    pub scheme: Scheme,
    pub value: Expr,
    /// What is signed. There are several where the producer's documents leave it open.
    pub messages: Vec<Expr>,
    /// The public key, where the evidence carries it.
    pub key: Option<Expr>,
    /// The key that a record hands the chain over to.
    pub next_key: Option<Expr>,
    /// The producer does not sign every record.
    pub is_optional: bool,
}

/// A statement, beside the records, of how far a chain had got.
#[derive(Debug)]
pub struct CheckpointSpec {
    pub requires: Required,
    pub when: Option<Condition>,
    pub time: Aliases,
    /// It is also a record of the chain.
    pub is_record: bool,
    pub target: TargetSpec,
    pub signature: Option<SignatureSpec>,
}

#[derive(Debug)]
pub enum TargetSpec {
    Head(Aliases),
    /// How many records there are, and whether the producer's own check of them passed.
    Claim {
        count: Aliases,
        verified: Option<Condition>,
    },
    /// A Merkle root over the hashes of the records in a span of sequence numbers.
    Batch {
        root: Aliases,
        span: Span,
        tree: Tree,
    },
}

/// How a checkpoint says which sequence numbers it covers.
#[derive(Debug)]
pub enum Span {
    /// The fields with the first and the last.
    Between(Aliases, Aliases),
    /// The field with how many there are, and the first.
    Counted(Aliases, u64),
}

impl Span {
    /// `None` if the checkpoint lacks a number, or covers nothing.
    pub fn in_checkpoint(&self, checkpoint: Bound) -> Option<RangeInclusive<u64>> {
        let number = |aliases| checkpoint.text(aliases)?.parse::<u64>().ok();
        Some(match self {
            Self::Between(first, last) => number(first)?..=number(last)?,
            Self::Counted(count, first) => {
                *first..=first.checked_add(number(count)?.checked_sub(1)?)?
            }
        })
    }

    /// The fields that it is read from.
    pub fn fields(&self) -> Vec<&Aliases> {
        match self {
            Self::Between(first, last) => vec![first, last],
            Self::Counted(count, _) => vec![count],
        }
    }
}

/// An object around the records that makes statements about them.
#[derive(Debug)]
pub struct EnvelopeSpec {
    pub requires: Required,
    pub when: Option<Condition>,
    pub records: Path,
    pub chain: Aliases,
    /// Its records are a chain of their own, whatever it is called.
    pub stands_alone: bool,
    pub time: Aliases,
    pub count: Aliases,
    pub first_hash: Aliases,
    pub last_hash: Aliases,
    /// A hash that the chain had got to, which need not be its last.
    pub head: Aliases,
    /// A signature of which the producer has not said what it signs.
    pub unread_signature: Aliases,
    /// Holds if the producer claims to have verified the records.
    pub claim: Option<Condition>,
    /// A Merkle root over all the records' hashes.
    pub root: Option<(Aliases, Tree)>,
    pub signature: Option<SignatureSpec>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scheme {
    Ed25519,
    /// ECDSA on P-256 with SHA-256; the signature is r ‖ s.
    Es256,
    /// RSA PKCS#1 v1.5 with SHA-256.
    Rs256,
    HmacSha256,
}

/// What a profile's `rules` key can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rules {
    L7gs,
}

impl CheckpointSpec {
    /// Whether `object` is such a checkpoint.
    #[inline]
    pub fn fits(&self, object: Bound) -> bool {
        self.requires.are_in(object) && self.when.as_ref().is_none_or(|when| when.is_met(object))
    }
}
