//! Evidence that is more than a plain chain of records: CloudTrail's digests, sealed bundles, and
//! the rules of L7GS decisions.

#[doc(hidden)]
pub mod cloudtrail;
#[doc(hidden)]
pub mod commitments;
pub mod decision;
#[doc(hidden)]
pub mod pangea;
#[doc(hidden)]
pub mod stand_in;
#[doc(hidden)]
pub mod tracelane;

pub mod sealed;

use tickmark_core::verdict;
use tickmark_core::verdict::Verdict;
use tickmark_ingest::{Input, Options, fault, read, scan};
use tickmark_profile::record::Field;
use tickmark_profile::{
    Cause, Error, Profile, Progress, Unreadable, json, limits, profile, recipe, text, time,
};
use tickmark_proofs::keys;
