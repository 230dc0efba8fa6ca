//! Takes one record apart, to show what was hashed and what changed.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::experiment::Medium;
use super::sealed_view as view;
use super::{Coverage, HashKey, Profile};
use crate::json::{Document, Kind, Value};
use crate::recipe::Bound;
use crate::record::{Change, Field, Inspection, Protection};

impl Profile {
    /// `json` is `Record::json`, and `recipe` is `RecordStatus::recipe`.
    pub fn inspect(&self, json: &str, recipe: u8) -> Inspection {
        self.inspect_in(json, recipe, Medium::TEXT)
    }

    /// As [`Profile::inspect`], for a record whose hash a check has borne out. Only the check knew
    /// whether its text had been through a table.
    #[doc(hidden)]
    pub fn inspect_proved(&self, json: &str, recipe: u8) -> Inspection {
        self.inspect_in(json, recipe, Medium::ANY_TABLE)
    }

    fn inspect_in(&self, json: &str, recipe: u8, medium: Medium) -> Inspection {
        self.with_record(json, |record| {
            let (fields, changes) = if self.spec().is_sealed() {
                let changes = view::with_original(self.spec(), record.record, |spec, original| {
                    let [before, after] = view::states(spec, original);
                    changes(before, after)
                });
                (view::fields(record.record), changes)
            } else {
                let columns = &self.spec().columns;
                let changes = changes(record.first(&columns.before), record.first(&columns.after));
                (self.fields(record, recipe), changes)
            };
            let hashing = self.hashing(record, recipe).unwrap_or_default();
            let respelled = (hashing.hashes_match == Some(false))
                .then(|| self.spec().respelled(record, medium));
            let hashing = respelled
                .flatten()
                .and_then(|json| self.with_record(&json, |it| self.hashing(it, recipe)))
                .unwrap_or(hashing);
            Inspection { fields, changes, ..hashing }
        })
    }

    fn fields(&self, record: Bound, recipe: u8) -> Vec<Field> {
        let coverage = Coverage::shown(self.spec(), record, recipe);
        let mut fields = Vec::new();
        record.record.for_each_field(&mut |name, value| {
            fields.push(Field::new(name, value, coverage.of_value(value)));
        });
        fields
    }

    fn hashing(&self, record: Bound, recipe: u8) -> Option<Inspection> {
        let chain = self.spec().chain.as_ref()?;
        let spelling = &chain.spelling;
        let preimage = self.spec().preimage(record, recipe).filter(|(_, trace)| !trace.has_failed);
        // One record cannot show a hash that also needs its neighbour, or a secret.
        let is_known = chain.recipe_for(record, recipe).is_some_and(|recipe| !recipe.is_unknown);
        let preimage = preimage.filter(|_| is_known && !chain.is_link_unstored).map(|it| it.0);
        let unkeyed = preimage.as_ref().filter(|_| chain.hmac.is_none());
        let digest = unkeyed.map(|bytes| spelling.algorithm.digest(bytes, <[u8]>::to_vec));
        let stored = record.text(&chain.hash);
        Some(Inspection {
            preimage_hex: preimage.as_ref().map(const_hex::encode),
            preimage_text: preimage.and_then(|bytes| String::from_utf8(bytes).ok()),
            computed_hash: digest.as_ref().map(|digest| spelling.write(digest)),
            hashes_match: digest
                .zip(stored.as_ref())
                .map(|(digest, stored)| HashKey::of_digest(&digest) == spelling.read(stored).0),
            stored_hash: stored.map(Cow::into_owned),
            link: record.text(&chain.link).map(Cow::into_owned),
            ..Inspection::default()
        })
    }
}

impl Field {
    #[doc(hidden)]
    pub fn new(name: &str, value: Value, protection: Protection) -> Self {
        let is_string = value.kind() == Kind::String;
        Self { name: name.to_owned(), value: shown(value), is_string, protection }
    }
}

fn shown(value: Value) -> String {
    value.as_str().map_or_else(|| value.raw().to_owned(), Cow::into_owned)
}

fn changes(before: Option<Value>, after: Option<Value>) -> Vec<Change> {
    let mut sides: BTreeMap<String, [Option<String>; 2]> = BTreeMap::new();
    for (side, state) in [before, after].into_iter().enumerate() {
        let Some(state) = state.filter(|state| state.raw() != "\"\"") else { continue };
        // Some producers keep each state as JSON inside a string.
        let text = state.as_str();
        let nested = text.as_deref().and_then(|text| Document::parse(text).ok());
        let state =
            nested.as_ref().map(Document::root).filter(|root| root.has_members()).unwrap_or(state);
        let mut note = |name: &str, value: Value| {
            sides.entry(name.to_owned()).or_default()[side] = Some(shown(value))
        };
        if state.has_members() { state.for_each_field(&mut note) } else { note("", state) }
    }
    sides
        .into_iter()
        .filter(|(_, [before, after])| before != after)
        .map(|(name, [before, after])| Change { name, before, after })
        .collect()
}
