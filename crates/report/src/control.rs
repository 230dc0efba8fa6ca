//! One `[[control]]` of a mapping: which events are its evidence, and which its exceptions.

use serde::{Deserialize, Serialize};
use tickmark_verify::{Category, Code, Column, Integrity};

use crate::analysis::Rule;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Control {
    pub id: String,
    pub title: String,
    pub description: String,
    /// Absent where a log cannot show the control.
    pub evidence: Option<Evidence>,
    #[serde(default)]
    pub exceptions: Exceptions,
    /// The worst integrity that its evidence may have.
    #[serde(default = "intact")]
    pub needs: Integrity,
    /// Columns that must be protected, besides those that select the events.
    #[serde(default)]
    pub relies_on: Vec<Column>,
    pub limit: Option<String>,
}

fn intact() -> Integrity {
    Integrity::Intact
}

/// An event is evidence if any of these selects it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Evidence {
    pub all: bool,
    pub categories: Vec<Category>,
    pub regulations: Vec<String>,
    pub actions: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Exceptions {
    pub categories: Vec<Category>,
    pub actions: Vec<String>,
    pub anomalies: Vec<Rule>,
    pub findings: Vec<Code>,
    pub missing: Vec<Required>,
}

/// A column that a control may require every event to have.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Required {
    Time,
    Actor,
    Action,
    Resource,
    Outcome,
}

impl Control {
    pub fn problem(&self, earlier_ids: &[String]) -> Option<&'static str> {
        if self.id.trim().is_empty() {
            Some("has no id")
        } else if earlier_ids.contains(&self.id) {
            Some("is there twice")
        } else if self.evidence == Some(Evidence::default()) {
            Some("has `evidence` that selects nothing")
        } else if self.evidence.is_none() && self.exceptions != Exceptions::default() {
            Some("has `exceptions` but no `evidence`")
        } else if self.evidence.is_none() && self.limit.is_none() {
            Some("needs `evidence`, or a `limit` that says why a log cannot show it")
        } else if matches!(self.needs, Integrity::Broken | Integrity::Unproved) {
            Some("must need `anchored`, `intact` or `unchained` evidence")
        } else {
            None
        }
    }
}
