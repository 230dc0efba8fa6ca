//! Reads audit logs and checks them without trusting their producer.
//!
//! This crate is the public face of six others, through which data flows one way. `ingest` turns
//! files into facts by their `profile`s, which `discover` works out where none is known; `formats`
//! and `proofs` add what is more than a chain of records; and `core` turns facts and trust into a
//! verdict, which is put into words here. Nothing touches a database, a window or the network.
//!
//! ```
//! use tickmark_verify::{Input, Options, Verdict, sample, verify};
//!
//! let log = sample::nexus_log("acme", 3).join("\n").replace("act_1", "act_9");
//! let verification = verify(&[Input::from_bytes("log.jsonl", log.into())], &Options::default())?;
//! assert_eq!(verification.assessment().verdict, Verdict::Broken);
//! assert_eq!(verification.assessment().findings[0].records, ["r1"]);
//! # Ok::<(), tickmark_verify::Error>(())
//! ```

mod assemble;
#[doc(hidden)]
pub mod batches;
mod engine;
mod fit;
mod intake;
mod proofs;
mod recognise;
mod redact;
mod revise;
#[doc(hidden)]
pub mod sample;
pub mod signed_report;
mod testimony;
mod verdict;
mod verification;

/// Sealed bundles: signed evidence whose fields can be withheld without spoiling the check.
pub mod sealed {
    pub use tickmark_formats::sealed::*;

    pub use crate::redact::Bundle;
}

use tickmark_discover as discover;
use tickmark_formats::cloudtrail;
pub use tickmark_formats::decision;
#[doc(hidden)]
pub use tickmark_ingest::fact_store::{FactKey, FactStore};
pub use tickmark_ingest::{
    Encoding, ExpectedHash, Input, Options, Period, PinnedKey, Scope, Trust, read_entries,
};
use tickmark_ingest::{fault, read, scan};
pub use tickmark_profile::effect::{Activity, Effect};
#[doc(hidden)]
pub use tickmark_profile::profile::EffectReader;
pub use tickmark_profile::record::{
    Category, Change, Column, Columns, Field, Inspection, Integrity, Protection, Record,
    RecordStatus,
};
pub use tickmark_profile::{
    Cause, Error, Profile, Progress, Unreadable, in_temporary_folder, json, mapping, text, time,
};
use tickmark_profile::{profile, recipe, record};
pub use tickmark_proofs::keys;
pub use verdict::{
    AnchorKind, Answer, Assessment, Assurance, Chain, ChainAnchor, Code, Detail, Finding, Place,
    Proof, ProofState, Question, Severity, Source, Stretch, Timestamp, Tone, Verdict, VoucherKind,
};
pub use verification::{Verification, verify};

/// The earlier name of [`RecordStatus`].
pub type Standing = RecordStatus;
/// The earlier name of [`ChainAnchor`].
pub type Voucher = ChainAnchor;

/// Runs the manual's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/dev/library.md")]
struct ManualExample;
