//! Containers, and the scan that turns a file and a profile into facts.
//!
//! `tickmark-verify` re-exports what programs may rely on. What is hidden from these docs joins
//! Tickmark's crates to each other, and may change in any version.

#[doc(hidden)]
pub mod copies;

#[doc(hidden)]
pub mod fact_store;
#[doc(hidden)]
pub mod fault;
mod keyed;
mod options;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod signatures;

#[doc(hidden)]
pub mod scan;
#[doc(hidden)]
pub mod unstored;

pub use options::{ExpectedHash, Options, Period, PinnedKey, Scope, Trust};
#[doc(inline)]
pub use read::{Encoding, Input, read_entries};
use tickmark_profile::{
    Cause, Error, Profile, Progress, Unreadable, in_temporary_folder, json, limits, profile,
    recipe, record, text, time,
};
use tickmark_proofs::keys;
