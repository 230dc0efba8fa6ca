//! What the auditor brings to a check.

use std::sync::Arc;
use std::time::Duration;

pub use tickmark_core::{ExpectedHash, Period, Scope};

use crate::fact_store::{FactKey, FactStore, Slot};
use crate::keys::{PublicKey, Secret};
use crate::{Input, Profile, Progress};

/// How evidence is checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Read every file with this profile, instead of recognising formats.
    pub profile: Option<Profile>,
    /// Profiles to try before the built-in ones. One with a built-in's name replaces it.
    pub extra_profiles: Vec<Profile>,
    /// What the auditor obtained apart from the evidence.
    pub trust: Trust,
    /// Limits the verdict to a period. The whole chain is still checked, and a fault counts if
    /// its place in the chain could lie in the period, whatever time the record claims.
    pub period: Period,
    /// The versions of the policy files that the auditor holds. If there are any, each decision
    /// must name one of them.
    pub policy_versions: Vec<String>,
    /// How long to search for the recipe of an unknown format.
    pub discovery_budget: Duration,
    /// Reports the work done, and can cancel it.
    pub progress: Progress,
    /// Keeps facts about the inputs that have a key, for later checks.
    #[doc(hidden)]
    pub facts: Option<Arc<dyn FactStore>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            profile: None,
            extra_profiles: Vec::new(),
            trust: Trust::default(),
            period: Period::default(),
            policy_versions: Vec::new(),
            discovery_budget: Duration::from_secs(10),
            progress: Progress::default(),
            facts: None,
        }
    }
}

impl Options {
    /// The defaults, but for how long discovery may search and who watches.
    #[doc(hidden)]
    pub fn searching(discovery_budget: Duration, progress: &Progress) -> Self {
        Self { discovery_budget, progress: progress.clone(), ..Self::default() }
    }

    /// The place of the fact with this key, if facts are kept.
    #[doc(hidden)]
    pub fn slot(&self, key: Option<FactKey>) -> Option<Slot<'_>> {
        Some(Slot { store: self.facts.as_deref()?, key: key? })
    }
}

/// Things that the auditor got by another route than the evidence.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trust {
    /// The public keys that the auditor pinned.
    pub keys: Vec<PinnedKey>,
    /// Shared secrets, for HMACs.
    pub secrets: Vec<Secret>,
    /// Hashes that the evidence must reach.
    pub heads: Vec<ExpectedHash>,
    /// Hashes that must come just before a chain's first record.
    pub starts: Vec<ExpectedHash>,
    /// What [`crate::Verification::stand_in`] gave for each file that has since been archived.
    pub archived: Vec<Input>,
}

/// A public key that the auditor trusts, and for what.
#[derive(Clone, Debug)]
pub struct PinnedKey {
    /// The key itself.
    pub key: PublicKey,
    /// The auditor's name for it.
    pub label: String,
    /// The chains that it may vouch for.
    pub scope: Scope,
    /// It vouches only for what is dated in this period.
    pub valid: Period,
    /// A revoked key vouches for nothing: whoever stole it can backdate.
    pub revoked: bool,
}

impl PinnedKey {
    /// A key for every chain and all time, as `--key` gives.
    pub fn new(key: PublicKey, label: impl Into<String>) -> Self {
        Self {
            key,
            label: label.into(),
            scope: Scope::Everything,
            valid: Period::default(),
            revoked: false,
        }
    }
}
