//! Maps a record to the common columns.

mod sealed;

use std::borrow::Cow;

use super::classify::Classifier;
use super::exposure::Exposure;
use super::sealed_view as view;
use super::spec::Spec;
use super::{Coverage, Profile};
use crate::json::{Document, Kind, Value};
use crate::recipe::{Bound, Conversion, Evaluator, Expr, Path, Slots, Trace};
use crate::record::{Column, Columns};

impl Profile {
    /// `json` is `Record::json`, and `recipe` is `RecordStatus::recipe`.
    pub fn columns(&self, json: &str, recipe: u8) -> Columns {
        self.with_record(json, |record| Describer::default().columns(self.spec(), record, recipe))
    }

    /// Text that is not JSON gives the default.
    pub(super) fn with_record<T: Default>(&self, json: &str, read: impl FnOnce(Bound) -> T) -> T {
        let Ok(document) = Document::parse(json) else { return T::default() };
        read(self.spec().paths.bind(document.root(), &mut Slots::default()))
    }
}

fn push_values(value: Value, skipped: &[u32], text: &mut String) {
    match value.kind() {
        _ if skipped.contains(&value.index()) => {}
        Kind::Object => value.entries().for_each(|(_, member)| push_values(member, skipped, text)),
        Kind::Array => value.items().for_each(|item| push_values(item, skipped, text)),
        _ => {
            if let Some(content) = value.text() {
                text.push_str(&content);
                text.push('\n');
            }
        }
    }
}

/// Buffers that are reused from one record to the next.
#[derive(Default)]
pub struct Describer {
    coverage: Coverage,
    trace: Trace,
    bytes: Vec<u8>,
    classifier: Classifier,
    exposure: Exposure,
    consulted: Vec<Path>,
    skipped: Vec<u32>,
    text: String,
}

impl Describer {
    pub fn columns(&mut self, spec: &Spec, record: Bound, recipe: u8) -> Columns {
        if spec.is_sealed() {
            return sealed::columns(self, spec, record.record);
        }
        self.trace.clear();
        let recipe = spec.chain.as_ref().and_then(|chain| chain.recipe_for(record, recipe));
        recipe.into_iter().for_each(|recipe| self.evaluator(record).survey(&recipe.preimage));
        self.exposure.begin(spec, record, recipe, &self.trace);
        self.coverage.derive(spec, record, &self.trace);
        self.describe(spec, record)
    }

    /// For a record whose coverage does not come from its recipe.
    pub fn columns_under(&mut self, coverage: Coverage, spec: &Spec, record: Bound) -> Columns {
        self.coverage = coverage;
        self.exposure = Exposure::default();
        self.describe(spec, record)
    }

    /// The record's values, a line each, less its hashes and signatures.
    pub fn search_text(&mut self, spec: &Spec, record: Bound) -> String {
        let Self { skipped, text, trace, .. } = self;
        skipped.clear();
        text.clear();
        if let Some(chain) = &spec.chain {
            let fields = [&chain.hash, &chain.link, &chain.preimage_copy];
            skipped.extend(fields.iter().filter_map(|field| record.first(field)).map(Value::index));
        }
        if let Some(signature) = &spec.signature {
            trace.clear();
            signature.value.bytes(record, trace);
            skipped.extend(trace.used.iter().map(|span| span.start));
        }
        if spec.is_sealed() {
            view::disclosed_values(record.record).for_each(|value| push_values(value, &[], text));
        } else {
            push_values(record.record, skipped, text);
        }
        text.clone()
    }

    fn describe(&mut self, spec: &Spec, record: Bound) -> Columns {
        let map = &spec.columns;
        let mut unprotected = Vec::new();
        let mut field = |column, aliases: &[Path]| {
            let at = aliases.iter().position(|path| record.filled(&[*path]).is_some());
            let consulted = &aliases[..at.map_or(aliases.len(), |at| at + 1)];
            unprotected.extend(
                self.exposure.is_open(spec, &self.coverage, record, consulted).then_some(column),
            );
            record.filled(aliases)
        };
        let mut columns = Columns {
            id: field(Column::Id, &map.id).and_then(Value::text).map(Cow::into_owned),
            time: field(Column::Time, &map.time).and_then(|_| map.time_of(record)),
            regulations: field(Column::Regulations, &map.regulations)
                .map(texts)
                .unwrap_or_default(),
            ..Columns::default()
        };
        // The file chose an inferred profile's columns, so spoiling its ids can take theirs away.
        if spec.is_inferred && map.id.is_empty() && spec.chain.is_some() {
            unprotected.insert(0, Column::Id);
        }
        for (column, choices) in &map.texts {
            self.consulted.clear();
            let text = choices.iter().find_map(|choice| {
                choice.consult(record, &mut self.consulted);
                self.text(choice, record)
            });
            if self.exposure.is_open(spec, &self.coverage, record, &self.consulted) {
                unprotected.push(*column);
            }
            let Some(text) = text else { continue };
            match column {
                Column::Actor => columns.actor = Some(text),
                Column::ActorType => columns.actor_type = Some(text),
                Column::Action => columns.action = Some(text),
                Column::Resource => columns.resource = Some(text),
                Column::ResourceType => columns.resource_type = Some(text),
                Column::Outcome => columns.outcome = Some(text),
                Column::Risk => {
                    columns.risk = text.parse().ok().filter(|risk: &f64| risk.is_finite())
                }
                _ => columns.correlation = Some(text),
            }
        }
        let answer = self.classifier.categories(spec, record);
        columns.categories.clone_from(&answer.categories);
        if self.exposure.is_open(spec, &self.coverage, record, &answer.consulted) {
            unprotected.push(Column::Categories);
        }
        Columns { unprotected, ..columns }
    }

    fn evaluator<'a>(&'a mut self, record: Bound<'a>) -> Evaluator<'a> {
        self.trace.clear();
        self.bytes.clear();
        Evaluator { record, trace: &mut self.trace, out: &mut self.bytes }
    }

    fn text(&mut self, expr: &Expr, record: Bound) -> Option<String> {
        if let Expr::Field { paths, conversion: Conversion::Text, .. } = expr
            && let Some(text) = record.first(paths).and_then(Value::as_str)
        {
            return (!text.is_empty()).then(|| text.into_owned());
        }
        self.evaluator(record).run(expr);
        let lossy = |_| String::from_utf8_lossy(&self.bytes).into_owned();
        (!self.bytes.is_empty()).then(|| str::from_utf8(&self.bytes).map_or_else(lossy, Into::into))
    }
}

/// An array's items, or a lone value, as text.
fn texts(value: Value) -> Vec<String> {
    let lone = (value.kind() != Kind::Array).then_some(value);
    value.items().chain(lone).filter_map(Value::text).map(Cow::into_owned).collect()
}
