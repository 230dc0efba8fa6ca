//! Two files' copies of one record, field by field: what a fresh export shows about an old one.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use serde::Serialize;
use tickmark_verify::json::{Document, Kind};
use tickmark_verify::{Assessment, Integrity, Protection, Severity};
use ts_rs::TS;

use crate::{Case, Filter, RecordDetail, RecordKey, Result, Row, Timeline};

/// Each is read and taken apart, and nobody compares more than this by eye.
const MOST_SUSPECTS: usize = 200;

/// An earlier and a later file that hold different copies of the same records.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct DifferingFiles {
    /// The [`crate::StoredFile::id`] of the one that was imported first.
    pub earlier: u32,
    /// That of the other.
    pub later: u32,
    /// The records that differ, in the order of the earlier file.
    pub records: Vec<DifferingRecord>,
    /// Whether the later file can take the other's place. It cannot if one of its copies fails,
    /// or if both copies hold under different hashes, which means that the log was rewritten.
    pub can_supersede: bool,
}

/// One record, as two files have it.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct DifferingRecord {
    /// The earlier copy, and then the later.
    pub copies: [RecordCopy; 2],
    /// Both copies give their hashes, and the hashes differ.
    pub is_rewritten: bool,
    /// Every field of either copy. JSON that is held in a string is taken apart too.
    pub fields: Vec<ComparedField>,
}

/// One side of a [`DifferingRecord`].
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct RecordCopy {
    /// Where it is.
    pub row: Row,
    /// Whether its content gives its hash. `None` if that could not be checked.
    pub hash_holds: Option<bool>,
}

/// One field of both copies.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct ComparedField {
    /// Its dotted name.
    pub name: String,
    /// The earlier value, and then the later. `None` where a copy lacks the field.
    pub values: [Option<String>; 2],
    /// The hash leaves it out, so it cannot say which value is right.
    pub is_unprotected: bool,
}

impl Case {
    /// Among the records that a bundle's failures and doubts name, those of which another file
    /// holds a different copy. The bundle is given by any one of its sources.
    pub fn differing_copies(&self, source: u32) -> Result<Vec<DifferingFiles>> {
        let timeline = self.timeline()?;
        let holds_source =
            |bundle: &&Assessment| bundle.sources.iter().any(|it| it.index == source);
        let Some(bundle) = timeline.verdicts().bundles.iter().find(holds_source) else {
            return Ok(Vec::new());
        };
        let files: HashMap<_, _> = bundle.sources.iter().map(|it| (it.index, it.input)).collect();
        if files.values().collect::<HashSet<_>>().len() < 2 {
            return Ok(Vec::new());
        }
        let file_of = |copy: &RecordDetail| files.get(&copy.row.key.source).copied();
        let mut pairs: BTreeMap<(u32, u32), Vec<DifferingRecord>> = BTreeMap::new();
        for mut copies in copies_by_name(&timeline, bundle)? {
            copies.sort_by_key(file_of);
            let Some((latest, others)) = copies.split_last() else { continue };
            for earlier in others {
                let pair = file_of(earlier).zip(file_of(latest)).filter(|(one, two)| one != two);
                if let Some((pair, record)) = pair.zip(DifferingRecord::of(earlier, latest)) {
                    pairs.entry(pair).or_default().push(record);
                }
            }
        }
        Ok(pairs.into_iter().map(|(files, records)| DifferingFiles::of(files, records)).collect())
    }

    /// How many records of the file `earlier` have no copy in the file `later`, and so would be
    /// missed if the one superseded the other.
    pub fn records_only_in(&self, earlier: u32, later: u32) -> Result<u64> {
        let timeline = self.timeline()?;
        let sources = &timeline.verdicts().whole.sources;
        let rows_of = |file: u32| {
            let keys = sources
                .iter()
                .filter(move |source| source.input == file)
                .flat_map(|it| (0..it.rows as u32).map(|row| RecordKey { source: it.index, row }));
            keys.filter_map(|key| timeline.row(key))
        };
        // A repeat has the place of the record that it repeats.
        let mut kept: HashSet<_> = rows_of(later).map(|row| (row.chain, row.position)).collect();
        if let Some(source) = sources.iter().find(|source| source.input == earlier) {
            let pairs = self.differing_copies(source.index)?.into_iter();
            let pairs = pairs.filter(|pair| (pair.earlier, pair.later) == (earlier, later));
            for DifferingRecord { copies: [old, _], .. } in pairs.flat_map(|pair| pair.records) {
                kept.insert((old.row.chain, old.row.position));
            }
        }
        Ok(rows_of(earlier).filter(|row| kept.insert((row.chain, row.position))).count() as u64)
    }
}

/// The blamed records with all that could be copies of them, grouped by id or else by hash.
fn copies_by_name(timeline: &Timeline, bundle: &Assessment) -> Result<Vec<Vec<RecordDetail>>> {
    let sources: Vec<u32> = bundle.sources.iter().map(|source| source.index).collect();
    let in_bundle = Filter { sources, ..Filter::default() };
    let broken = Filter { integrity: vec![Integrity::Broken], ..in_bundle.clone() };
    let faults = bundle.findings.iter().filter(|finding| finding.severity >= Severity::Doubt);
    let named = faults
        .flat_map(|finding| &finding.places)
        .filter_map(|place| Some(RecordKey { source: place.source?, row: place.row? }));
    let broken = timeline.select(&broken)?;
    let suspects = named.chain(broken.iter().map(|row| row.key())).take(MOST_SUSPECTS);

    let (mut keys, mut ids) = (BTreeSet::new(), Vec::new());
    for row in suspects.filter_map(|key| timeline.row(key)) {
        keys.insert(row.key);
        // With no id to look for, a rival copy is the neighbour that claims the same hash.
        let around = row.position.saturating_sub(1)..=row.position.saturating_add(1);
        match row.id {
            Some(id) => ids.push(id),
            None => keys.extend(around.filter_map(|at| timeline.at_position(row.chain, at))),
        }
    }
    if !ids.is_empty() {
        let namesakes = timeline.select(&Filter { ids, ..in_bundle })?;
        keys.extend(namesakes.iter().take(4 * MOST_SUSPECTS).map(|row| row.key()));
    }
    let mut groups: HashMap<_, Vec<_>> = HashMap::new();
    for key in keys {
        let record = timeline.record(key)?;
        if let Some(name) = record.row.id.as_ref().or(record.inspection.stored_hash.as_ref()) {
            groups.entry((record.row.chain_id.clone(), name.clone())).or_default().push(record);
        }
    }
    Ok(groups.into_values().collect())
}

impl DifferingFiles {
    fn of((earlier, later): (u32, u32), mut records: Vec<DifferingRecord>) -> Self {
        records.sort_by_key(|record| record.copies[0].row.key);
        let is_put_right = |record: &DifferingRecord| {
            !record.is_rewritten && record.copies[1].hash_holds != Some(false)
        };
        Self { earlier, later, can_supersede: records.iter().all(is_put_right), records }
    }
}

impl DifferingRecord {
    /// `None` if they are the same in every field.
    fn of(earlier: &RecordDetail, later: &RecordDetail) -> Option<Self> {
        // Two layouts may quote a number differently, so spellings are compared only if the values
        // are all equal.
        let fields = [false, true]
            .into_iter()
            .map(|as_spelled| compared([earlier, later], as_spelled))
            .find(|fields| fields.iter().any(|field| field.values[0] != field.values[1]))?;
        let copies = [earlier, later].map(|copy| RecordCopy {
            row: copy.row.clone(),
            hash_holds: copy.inspection.hashes_match,
        });
        let is_rewritten = copies.iter().all(|copy| copy.hash_holds == Some(true))
            && earlier.inspection.computed_hash != later.inspection.computed_hash;
        Some(Self { copies, is_rewritten, fields })
    }
}

fn compared(copies: [&RecordDetail; 2], as_spelled: bool) -> Vec<ComparedField> {
    let (mut fields, mut places) = (Vec::new(), HashMap::new());
    for (side, copy) in copies.into_iter().enumerate() {
        // A key that occurs twice gets two lines, so that neither value hides the other.
        let mut seen: HashMap<String, u32> = HashMap::new();
        for field in &copy.inspection.fields {
            let parts = match (as_spelled, field.is_string) {
                (false, _) => taken_apart(&field.name, &field.value),
                (true, true) => vec![(field.name.clone(), format!("\"{}\"", field.value))],
                (true, false) => vec![(field.name.clone(), field.value.clone())],
            };
            for (name, value) in parts {
                let nth = *seen.entry(name.clone()).and_modify(|count| *count += 1).or_default();
                let place = *places.entry((name.clone(), nth)).or_insert(fields.len());
                if place == fields.len() {
                    let is_unprotected = field.protection == Protection::Unprotected;
                    fields.push(ComparedField { name, values: [None, None], is_unprotected });
                }
                fields[place].values[side] = Some(value);
            }
        }
    }
    fields
}

/// The fields of the JSON object that `value` holds, or else `value` itself.
fn taken_apart(name: &str, value: &str) -> Vec<(String, String)> {
    let mut parts = Vec::new();
    if let Some(document) =
        Document::parse(value).ok().filter(|it| it.root().kind() == Kind::Object)
    {
        document.root().for_each_field(&mut |inner, value| {
            let text = value.as_str().unwrap_or(value.raw().into());
            parts.push((format!("{name}.{inner}"), text.into_owned()));
        });
    }
    if parts.is_empty() {
        parts.push((name.to_owned(), value.to_owned()));
    }
    parts
}
