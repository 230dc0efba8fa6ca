//! What came of each signature, time stamp and checksum list. Any text may be from the evidence.

use serde::{Deserialize, Serialize};
use tickmark_core::fault::clipped;
use ts_rs::TS;

/// The profile of the one record that stands for a file which is no log.
pub(crate) const SIGNED_FILE: &str = "signed-file";

/// A signature, time stamp, checksum list or disclosure that came as a file of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[non_exhaustive]
pub struct Proof {
    /// Its file's name.
    pub name: String,
    /// What it is: `OpenPGP signature`, `checksum list`.
    pub kind: String,
    /// The files that it was paired with, up to [`crate::Finding::MAX_LISTED`].
    pub covers: Vec<String>,
    /// Each source, by its index, that it covers whole under a pinned key. No field of those can
    /// change unseen, whatever their hashes leave out.
    #[serde(default)]
    #[ts(skip)]
    pub anchored_sources: Vec<u32>,
    /// Whether it holds. That does not say that its signer is trusted.
    pub state: ProofState,
    /// Why it does not hold, or what to ask for.
    pub problem: Option<String>,
    /// The label of the pin that its signer or authority is trusted under.
    pub pin: Option<String>,
    /// Of the key, certificate or identity that it leads to.
    pub fingerprint: Option<String>,
    /// The same in a form that can be pinned, if it is not trusted.
    pub public_key: Option<String>,
    /// What it states: who signed, when, and under which certificate.
    pub details: Vec<Detail>,
    /// What an SD-JWT discloses.
    #[ts(type = "unknown")]
    pub claims: Option<serde_json::Value>,
    /// The first of those claims, each under its dotted name.
    pub disclosed: Vec<Detail>,
}

/// What came of checking a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ProofState {
    /// It fits its file.
    Holds,
    /// It is false, or its file has changed.
    Fails,
    /// No key at hand made it.
    NeedsKey,
    /// Its file is not among the evidence.
    NeedsFile,
    /// It is damaged, or uses something that Tickmark does not check.
    Unchecked,
}

impl Proof {
    /// Where it stands, in a sentence without its full stop.
    pub fn summary(&self) -> String {
        match (&self.problem, &self.pin, &self.fingerprint) {
            (Some(problem), ..) if self.state == ProofState::Fails => format!("Fails. {problem}"),
            (Some(problem), ..) => format!("Not checked. {problem}"),
            (None, Some(pin), _) => format!("Holds, under the pin {pin}"),
            (None, None, Some(_)) => "Holds, but you have not pinned whoever made it".to_owned(),
            (None, None, None) => {
                "Holds. By itself it shows only that the transfer was clean".to_owned()
            }
        }
    }
}

/// One thing that a proof states.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[non_exhaustive]
pub struct Detail {
    /// What it is.
    pub label: String,
    /// Cut short if it is long.
    pub text: String,
}

impl Detail {
    pub(crate) fn new(label: &str, text: &str) -> Self {
        Self { label: clipped(label), text: clipped(text) }
    }
}

/// An authority's word that a file existed by a time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[non_exhaustive]
pub struct Timestamp {
    /// In RFC 3339 form, in UTC.
    pub time: String,
    /// As its certificate or log names it.
    pub authority: String,
    /// Whether that authority is pinned.
    pub trusted: bool,
    /// The name of the source that is stamped.
    pub source: String,
    /// The name of the file that holds the stamp.
    pub proof: String,
}
