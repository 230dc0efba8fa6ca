//! Checks that are about what a format means, and so cannot be a profile's data.
//!
//! They need a chain in order, so the scan keeps the JSON of such a format's records until then.

mod l7gs_summary;

pub(crate) use l7gs_summary::HeldFacts;

use crate::json::Value;

/// What a profile's `rules` key can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rules {
    L7gs,
}

/// The JSON of an envelope without its records.
pub(crate) fn summary_of(envelope: Value, records: Value) -> String {
    let others = envelope.entries().filter(|(_, member)| !member.span().contains(&records.index()));
    let members: Vec<_> =
        others.map(|(key, member)| format!("{}:{}", key.raw(), member.raw())).collect();
    format!("{{{}}}", members.join(","))
}
