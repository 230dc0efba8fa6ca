//! Checks that are about what a format means, and so cannot be a profile's data.

mod l7gs_summary;

use std::ops::Range;

use crate::fault::{Occurrence, Subject};
use crate::json::Value;
use crate::scan::Ledger;

/// What a profile's `rules` key can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rules {
    L7gs,
}

/// An envelope whose records have just been written to the ledger.
pub(crate) struct Pack<'a> {
    pub envelope: Value<'a>,
    /// The array of records. Unless `is_whole`, it was streamed and is empty here.
    pub records: Value<'a>,
    pub rows: Range<u32>,
    pub is_whole: bool,
    /// The envelope's own place.
    pub place: Subject,
    pub ledger: &'a mut Ledger,
}

impl Pack<'_> {
    fn raise(&mut self, occurrence: Occurrence) {
        self.ledger.raised.push(occurrence);
    }
}

impl Rules {
    pub fn check_envelope(self, pack: &mut Pack) {
        match self {
            Self::L7gs => l7gs_summary::check(pack),
        }
    }
}
