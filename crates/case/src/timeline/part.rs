//! Some thousands of consecutive rows of one source, in memory.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use tickmark_verify::Integrity;

use super::RecordKey;
use crate::feature::Classification;
use crate::index::{Columns, Standings, Text};

/// A segment, and where its rows now stand.
pub(super) struct Part {
    pub(super) source: u32,
    pub(super) source_name: Arc<str>,
    /// A pinned key signed its whole file, which protects what the hashes leave out.
    pub(super) is_signed: bool,
    pub(super) segment: Arc<Segment>,
    pub(super) standings: Arc<Standings>,
    /// The categories, where the user's classifications add to them.
    pub(super) classified: Option<Vec<u32>>,
}

/// What stays the same for as long as a source is read the same way.
pub(super) struct Segment {
    pub(super) first_row: u32,
    pub(super) columns: Columns,
    /// Its search index, once a search has needed it.
    pub(super) words: OnceLock<Vec<u8>>,
}

impl Part {
    pub(super) fn len(&self) -> usize {
        self.columns().len()
    }

    pub(super) fn first_key(&self) -> RecordKey {
        RecordKey { source: self.source, row: self.segment.first_row }
    }

    pub(super) fn columns(&self) -> &Columns {
        &self.segment.columns
    }

    pub(super) fn categories(&self) -> &[u32] {
        self.classified.as_ref().unwrap_or(&self.columns().categories)
    }

    pub(super) fn chains(&self) -> &[u32] {
        self.share(&self.standings.chains)
    }

    pub(super) fn positions(&self) -> &[u32] {
        self.share(&self.standings.positions)
    }

    pub(super) fn integrity(&self) -> &[Integrity] {
        self.share(&self.standings.integrity)
    }

    pub(super) fn recipes(&self) -> &[u8] {
        self.share(&self.standings.recipes)
    }

    pub(super) fn repeats(&self) -> &[bool] {
        self.share(&self.standings.repeats)
    }

    fn share<'a, T>(&self, of_source: &'a [T]) -> &'a [T] {
        &of_source[self.segment.first_row as usize..][..self.len()]
    }
}

pub(super) fn classify(columns: &Columns, classifications: &[Classification]) -> Option<Vec<u32>> {
    if classifications.is_empty() {
        return None;
    }
    let (formats, actions) = (columns.text(Text::Format), columns.text(Text::Action));
    let mut known = HashMap::new();
    let categories = |(row, &own): (usize, &u32)| {
        if own != 0 {
            return own;
        }
        *known.entry((formats.codes[row], actions.codes[row])).or_insert_with(|| {
            let (format, action) = (formats.at(row), actions.at(row));
            let rules = classifications.iter().filter(|c| c.format == format && c.action == action);
            rules.fold(0, |bits, rule| bits | rule.categories)
        })
    };
    Some(columns.categories.iter().enumerate().map(categories).collect())
}
