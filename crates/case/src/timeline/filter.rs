//! Which records a list holds.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use tickmark_verify::time::Micros;
use tickmark_verify::{Category, Integrity};
use ts_rs::TS;

use super::RecordKey;

/// A record must meet every field that is set, and any one value within a field. Texts match
/// exactly, and `""` selects the records that lack the value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
// A misspelt field would silently widen the list.
#[serde(default, deny_unknown_fields)]
pub struct Filter {
    /// Setting either end leaves out undated records.
    pub from: Option<Micros>,
    /// The first moment that is left out.
    pub until: Option<Micros>,
    /// Only records with no readable time.
    pub undated: bool,
    /// Every word or "quoted phrase" must occur within one of the record's values, in any case.
    pub search: String,
    pub sources: Vec<u32>,
    /// By `Chain::id`.
    pub chains: Vec<String>,
    pub formats: Vec<String>,
    pub integrity: Vec<Integrity>,
    pub ids: Vec<String>,
    pub actors: Vec<String>,
    pub actor_types: Vec<String>,
    pub actions: Vec<String>,
    pub resources: Vec<String>,
    pub resource_types: Vec<String>,
    pub outcomes: Vec<String>,
    pub correlations: Vec<String>,
    /// In any case.
    pub regulations: Vec<String>,
    pub categories: Vec<Category>,
    /// Records with no category. With `categories`, either will do.
    pub uncategorised: bool,
    pub min_risk: Option<f64>,
    /// Only these.
    pub records: Option<Vec<RecordKey>>,
    pub any_of: Vec<Filter>,
    pub none_of: Vec<Filter>,
}

impl Filter {
    /// Only the fields that are set, for the custody log.
    pub fn constraints(&self) -> Map<String, Value> {
        let fields = |filter: &Self| match serde_json::to_value(filter) {
            Ok(Value::Object(fields)) => fields,
            _ => Map::new(),
        };
        let (mut set, unset) = (fields(self), fields(&Self::default()));
        set.retain(|name, value| unset.get(name) != Some(value));
        set
    }
}
