//! Single records, and streams of records' JSON.

use serde::{Deserialize, Serialize};
use tickmark_verify::{Code, Finding, Inspection, Integrity, Place};
use ts_rs::TS;

use super::part::Part;
use super::{Filter, RecordKey, Row, RowRef, Timeline};
use crate::index::{self, Kind, malformed};
use crate::{Error, Result, blob};

/// Everything that the record panel shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct RecordDetail {
    /// Its row in the timeline.
    pub row: Row,
    /// Its text.
    pub json: String,
    /// Its fields, and how its hash is made.
    pub inspection: Inspection,
    /// The findings that list this record, each with only this record's places.
    pub findings: Vec<Finding>,
    /// Its neighbours in its chain.
    pub previous: Option<RecordKey>,
    /// The record after it in its chain.
    pub next: Option<RecordKey>,
}

impl Timeline<'_> {
    /// `None` if the record is archived, or was never in the case.
    pub fn row(&self, key: RecordKey) -> Option<Row> {
        self.rows.find(key).map(|at| self.rows.at(at).to_row())
    }

    /// The record at a place in a chain, as `Chain::index` and `Stretch::start` count them.
    pub fn at_position(&self, chain: u32, position: u32) -> Option<RecordKey> {
        self.rows.at_position(chain, position).map(|at| self.rows.at(at).key())
    }

    /// The case as it stood when these rows were loaded.
    pub(crate) fn db(&self) -> &rusqlite::Connection {
        self.db
    }

    /// The record as its producer exported it.
    pub fn json(&self, key: RecordKey) -> Result<String> {
        let mut found = String::new();
        self.each_of(&[key], |_, json| json.clone_into(&mut found))?;
        Ok(found)
    }

    /// One record, with its proof.
    pub fn record(&self, key: RecordKey) -> Result<RecordDetail> {
        let (row, json) = (self.require(key)?, self.json(key)?);
        let findings = self.findings_about(key);
        let has = |code| findings.iter().any(|finding| finding.code == code);
        let hash_holds = row.integrity() <= Integrity::Intact
            || (row.integrity() == Integrity::Broken
                && !findings.is_empty()
                && !has(Code::HashMismatch));
        let inspection = self.profile(row.format()).map(|profile| match hash_holds {
            true => profile.inspect_proved(&json, row.recipe()),
            false => profile.inspect(&json, row.recipe()),
        });
        let neighbour = |position: Option<u32>| self.at_position(row.chain().index, position?);
        Ok(RecordDetail {
            row: row.to_row(),
            inspection: row.with_file_signature(inspection.unwrap_or_default()),
            json,
            findings,
            previous: neighbour(row.position().checked_sub(1)),
            next: neighbour(row.position().checked_add(1)),
        })
    }

    /// Streams the selected records with their JSON, in file order.
    pub fn each_record<E: From<Error>>(
        &self,
        filter: &Filter,
        mut each: impl FnMut(RowRef<'_>, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        let chains = &self.verdicts().whole.chains;
        for (part, mask) in self.rows.parts.iter().zip(&self.matches(filter)?.masks) {
            self.each_json(part, mask, |row, json| each(RowRef::new(chains, part, row), json))?;
        }
        Ok(())
    }

    /// Streams these records, repeats too. Keys in order read each block once.
    pub(crate) fn each_of(
        &self,
        keys: &[RecordKey],
        mut each: impl FnMut(RowRef<'_>, &str),
    ) -> Result<()> {
        let mut keys = keys.iter().peekable();
        while let Some(&&first) = keys.peek() {
            self.require(first)?;
            let (first_row, packed) =
                index::block(self.db, first.source, Kind::Records, first.row)?;
            let block = blob::unpack(&packed)?;
            let records: Vec<&str> = postcard::from_bytes(&block)?;
            let json = |key: &RecordKey| {
                records
                    .get(key.row.checked_sub(first_row)? as usize)
                    .filter(|_| key.source == first.source)
            };
            json(&first).ok_or_else(malformed)?;
            while let Some((key, json)) = keys.peek().and_then(|&&key| Some((key, json(&key)?))) {
                each(self.require(key)?, json);
                keys.next();
            }
        }
        Ok(())
    }

    /// Reads only the blocks that hold a selected row.
    pub(super) fn each_json<E: From<Error>>(
        &self,
        part: &Part,
        mask: &[bool],
        mut each: impl FnMut(usize, &str) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut selected = (0..mask.len()).filter(|&row| mask[row]).peekable();
        while let Some(&wanted) = selected.peek() {
            let in_source = part.segment.first_row + wanted as u32;
            let (first_row, packed) = index::block(self.db, part.source, Kind::Records, in_source)?;
            let block = blob::unpack(&packed)?;
            let records: Vec<&str> = postcard::from_bytes(&block).map_err(Error::from)?;
            let onwards = records.get((in_source - first_row) as usize..);
            let onwards = onwards.filter(|onwards| !onwards.is_empty()).ok_or_else(malformed)?;
            while let Some(row) = selected.next_if(|row| row - wanted < onwards.len()) {
                each(row, onwards[row - wanted])?;
            }
        }
        Ok(())
    }

    fn require(&self, key: RecordKey) -> Result<RowRef<'_>> {
        let absent = || Error::Invalid("that record is archived, or is not in this case".into());
        Ok(self.rows.at(self.rows.find(key).ok_or_else(absent)?))
    }

    /// From the bundles, since each lists its own first hundred places.
    fn findings_about(&self, key: RecordKey) -> Vec<Finding> {
        let is_here =
            |place: &Place| (place.source, place.row) == (Some(key.source), Some(key.row));
        let findings = self.verdicts().bundles.iter().flat_map(|bundle| &bundle.findings);
        let naming = findings.filter(|finding| finding.places.iter().any(is_here));
        let narrowed = |mut finding: Finding| {
            finding.places.retain(is_here);
            finding
        };
        naming.cloned().map(narrowed).collect()
    }
}
