//! Reads audit logs and checks them without trusting their producer.
//!
//! Data flows one way. `read` turns files into JSON values; `scan` finds the records among them
//! and hashes each by its `profile`; `chain` rebuilds and weighs the chains; `assemble` states the
//! result. Nothing here touches a database, a window or the network.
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
mod chain;
mod cloudtrail;
mod dates;
pub mod decision;
mod discover;
mod error;
mod fault;
pub mod json;
pub mod keys;
mod limits;
pub mod mapping;
mod options;
mod profile;
mod progress;
mod read;
mod recipe;
mod record;
mod reread;
mod rules;
#[doc(hidden)]
pub mod sample;
mod scan;
pub mod sealed;
pub mod signed_report;
pub mod text;
pub mod time;
mod verdict;
mod verification;

pub use error::{Cause, Error, Unreadable, in_temporary_folder};
pub use options::{ExpectedHash, Options, Period, PinnedKey, Scope, Trust};
pub use profile::Profile;
pub use progress::Progress;
pub use read::{Input, read_entries};
pub use record::{
    Category, Change, Column, Columns, Field, Inspection, Integrity, Protection, Record, Standing,
};
pub use verdict::{
    Answer, Assessment, Chain, Code, Finding, Place, Question, Severity, Source, Stretch, Tone,
    Verdict, Voucher, VoucherKind,
};
pub use verification::{Verification, verify};
