//! The pass over the evidence: each record is found, hashed and reduced to a row of the ledger.

mod attest;
mod catalog;
mod check;
mod commitment;
mod find;
mod fit;
mod hint;
mod ledger;
mod recognise;
mod row;
mod unprotected;

use std::collections::BTreeSet;
use std::io::Read;

pub(crate) use attest::{Checkpoint, Envelope, Signed, Target};
pub(crate) use catalog::{Catalog, ProfileId};
pub(crate) use find::{Bindings, Finder, Sink};
pub(crate) use hint::Hints;
pub(crate) use ledger::{ChainKey, Ledger};
pub(crate) use row::{Flags, Link, NO_TIME, Row, RowKind};
pub(crate) use unprotected::add_names;

use crate::dates::Dates;
use crate::fault::{self, Occurrence, Subject};
use crate::limits::MAX_ROWS;
use crate::read::{self, Event, Plan, Reading, Stop, Unit};
use crate::{Cause, Error, Input, Options, Unreadable, cloudtrail, keys, sealed};
use recognise::Recognised;

/// A unit that was read to its end.
pub(crate) struct ScannedSource {
    pub unit: Unit,
    pub plan: Plan,
    pub profile: ProfileId,
    /// The profile fits by field names only, so a mismatch may mean another producer.
    pub is_tentative: bool,
    pub sha256: String,
    pub rows: std::ops::Range<u32>,
    pub unprotected: BTreeSet<String>,
}

/// A unit that gave no records.
pub(crate) struct Skipped {
    pub input: u32,
    pub why: Unreadable,
    /// It is a README or the like, and not data.
    pub is_document: bool,
    /// It is a private key or a secret.
    pub is_confidential: bool,
}

/// All that the pass keeps.
pub(crate) struct Scan {
    pub catalog: Catalog,
    pub sources: Vec<ScannedSource>,
    pub skipped: Vec<Skipped>,
    pub ledger: Ledger,
    pub trails: Vec<cloudtrail::Trail>,
}

impl Scan {
    pub fn of(inputs: &[Input], options: &Options) -> Result<Self, Error> {
        let mut units: Vec<Unit> =
            (0..).zip(inputs).flat_map(|(number, input)| read::unpack(number, input)).collect();
        let skipped = set_aside_secrets(&mut units, options);
        let mut catalog = Catalog::new(options);
        let recognised = recognise::all(&units, inputs, &mut catalog, options)?;
        let mut scan = Self {
            catalog,
            sources: Vec::new(),
            skipped,
            ledger: Ledger::default(),
            trails: Vec::new(),
        };

        options.progress.begin("Checking", units.iter().map(|unit| unit.size).sum());
        for (unit, recognised) in units.into_iter().zip(recognised) {
            let (input, file) = (unit.input, unit.name.clone());
            if let Err(stop) = recognised.and_then(|recognised| scan.add(unit, recognised, options))
            {
                let (line, cause) = stop.into_flaw().ok_or(Error::Cancelled)?;
                let is_document = cause == recognise::no_records()
                    // A file that reads as data for a while is data, whatever it is called.
                    || (line.is_none_or(|line| line == 1) && read::is_document(&file, Some(&cause)));
                scan.skipped.push(Skipped {
                    input,
                    why: Unreadable { file, line, cause },
                    is_document,
                    is_confidential: false,
                });
            }
        }
        scan.trails = cloudtrail::trace(&mut scan, options)?;
        Ok(scan)
    }

    fn add(&mut self, unit: Unit, recognised: Recognised, options: &Options) -> Result<(), Stop> {
        let Recognised { mut plan, profile, is_tentative } = recognised;
        let source = self.sources.len() as u32;
        let checker = check::Checker {
            catalog: &self.catalog,
            primary: profile,
            source,
            trust: &options.trust,
        };
        let reading = Reading {
            unit: &unit,
            profile: Some(self.catalog.profile(profile)),
            progress: &options.progress,
        };
        // A file adds all of its rows or none, so each attempt has a ledger of its own.
        let (mut ledger, passage) = reading.with_repairs(&mut plan, |plan| {
            let mut ledger = Ledger::default();
            let mut open = Vec::new();
            let passage = reading.run(plan, &checker, |event| {
                match event {
                    Event::Open => open.push(ledger.rows.len() as u32),
                    Event::Batch { batch, line } => ledger.absorb(batch, line),
                    Event::Close { batch, line } => {
                        ledger.absorb_remainder(batch, line, open.pop().unwrap_or(0))
                    }
                }
                if self.ledger.size() + ledger.size() > MAX_ROWS {
                    return Err(Stop::because(Cause::OverLimit(
                        "there are too many records to check at once".to_owned(),
                    )));
                }
                Ok(())
            })?;
            Ok((ledger, passage))
        })?;

        if sealed::check::found_newer(&ledger) {
            return Err(Stop::because(sealed::check::newer_format()));
        }
        Dates { catalog: &self.catalog, profile, source }.settle(reading, &plan, &mut ledger)?;
        ledger.raised.extend(std::mem::take(&mut ledger.withheld).into_occurrences(source));
        let whole = |fault| Occurrence::new(fault, Subject::Source(source));
        ledger.raised.extend(plan.repairs().map(|repair| whole(&fault::REPAIRED).detail(repair)));
        for (line, text) in passage.captions {
            let caption = Occurrence::new(&fault::PASSED_OVER, Subject::Line { source, line });
            ledger.raised.push(caption.detail(format!("A title or footer: {text}")));
        }
        if self.catalog.spec(profile).recognise.capped_at.contains(&(ledger.rows.len() as u64)) {
            ledger.raised.push(whole(&fault::CAPPED_EXPORT));
        }
        ledger.name_chains(&self.catalog, source);

        let first = self.ledger.rows.len() as u32;
        let rows = first..first + ledger.rows.len() as u32;
        let unprotected = std::mem::take(&mut ledger.unprotected);
        self.ledger.absorb(ledger, 0);
        self.sources.push(ScannedSource {
            unit,
            plan,
            profile,
            is_tentative,
            sha256: passage.sha256,
            rows,
            unprotected,
        });
        Ok(())
    }

    /// Why there is nothing to give a verdict on. An empty list is something: it gets `empty`.
    pub fn reasons_for_no_evidence(&self) -> Option<Vec<Unreadable>> {
        let has_unread = self.skipped.iter().any(|skipped| !skipped.is_document);
        let has_empty_list =
            self.skipped.iter().any(|skipped| skipped.why.cause == recognise::no_records());
        if !self.sources.is_empty() || self.skipped.is_empty() || (has_empty_list && !has_unread) {
            return None;
        }
        let reasons = self.skipped.iter().filter(|skipped| !(has_unread && skipped.is_document));
        Some(reasons.take(20).map(|skipped| skipped.why.clone()).collect())
    }

    /// The source of a row that was read from one.
    pub fn source_of(&self, row: u32) -> Option<u32> {
        let index = self.sources.partition_point(|source| source.rows.end <= row);
        (index < self.sources.len()).then_some(index as u32)
    }
}

/// Takes out the private keys and secrets, before anything can quote them or take them for a log.
fn set_aside_secrets(units: &mut Vec<Unit>, options: &Options) -> Vec<Skipped> {
    let mut skipped = Vec::new();
    units.retain(|unit| {
        let mut bytes = zeroize::Zeroizing::new(Vec::new());
        let read =
            |raw: &mut dyn Read| Ok(raw.take(keys::MAX_STRAY_BYTES).read_to_end(&mut bytes)?);
        let is_candidate = unit.size < keys::MAX_STRAY_BYTES && !unit.name.ends_with(".gz");
        let is_read = is_candidate && unit.with_reader(read).is_ok();
        let kind =
            is_read.then(|| keys::confidential_kind(&unit.name, &bytes, &options.trust.secrets));
        let Some(kind) = kind.flatten() else { return true };
        let why =
            Unreadable { file: unit.name.clone(), line: None, cause: Cause::NotALog(kind.into()) };
        skipped.push(Skipped { input: unit.input, why, is_document: true, is_confidential: true });
        false
    });
    skipped
}
