//! Sealed bundles: signed evidence whose fields can be withheld without spoiling the check.
//! `docs/spec/sealed-format.md` specifies them.
//!
//! [`crate::verify`] checks one like any other evidence. To make one, list the fields of some
//! [`Records`] with [`survey`], turn a choice of them into a [`Plan`], and [`seal`]. To withhold
//! more from an existing one, open it as a [`Bundle`].

#[doc(hidden)]
pub mod check;
mod flatten;
mod leaks;
mod personal;
mod picture;
mod plan;
mod record;
mod selection;
mod survey;
mod tree;
#[doc(hidden)]
pub mod write;

pub use leaks::{Leak, Leaks};
pub use picture::{NodeOrigin, ProofNode, ProofPicture};
pub use plan::Plan;
pub use selection::Selection;
pub use survey::{FieldSurvey, FieldUse, survey};
pub use write::{Header, SealedSource, seal, seal_selection};

use crate::profile::sealed_view::{self as view, ID};
use crate::{Error, Profile};

/// The name of the profile that reads sealed bundles.
pub const PROFILE: &str = "tickmark-sealed";

const FORMAT: &str = "tickmark-sealed/1";

/// A record that is about to be handed over.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// As `Record::json`. It may be a sealed record already.
    pub json: &'a str,
    /// The profile that reads it.
    pub profile: &'a Profile,
    /// The producer's id for it.
    pub id: Option<&'a str>,
}

/// Records that can be gone through several times, always in the same order.
pub trait Records {
    /// How going through them can fail.
    type Error: From<Error>;

    /// Calls `visit` with each record, and stops at its first error.
    fn each(
        &self,
        visit: &mut dyn FnMut(Entry<'_>) -> Result<(), Error>,
    ) -> Result<(), Self::Error>;
}
