//! The pass over the evidence: each record is found, hashed and reduced to a row of the ledger.

mod attest;
mod catalog;
mod check;
mod code_page;
mod commitment;
mod dates;
mod explain;
mod facts;
mod find;
mod hint;
mod kept;
mod ledger;
mod pages;
pub mod reread;
mod statement;
mod unprotected;
mod withheld;

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

pub use attest::MIN_SIGNATURE_LETTERS;
pub use catalog::{Catalog, ProfileId};
pub use commitment::SealRules;
pub use find::{Bindings, Finder, Sink, is_blank};
pub use hint::likely_cause;
pub use ledger::{ChainKey, Ledger};
pub use statement::{Checkpoint, Envelope, Signature, Signed, Signers, Statement, Target};
pub use tickmark_core::hint::Hints;
pub use tickmark_core::{Flags, Link, NO_TIME, Row, RowKind};
pub use unprotected::add_names;
pub use withheld::Withheld;

use crate::fact_store::FactKey;
use crate::fault::{self, Occurrence, Subject};
use crate::limits::MAX_ROWS;
use crate::read::{Event, Plan, Reading, Remark, RemarkKind, Stop, Unit};
use crate::{Cause, Options, Unreadable};
use dates::Dates;
use kept::{Keeper, Scanned};

/// A unit that was read to its end.
pub struct ScannedSource {
    pub unit: Unit,
    pub plan: Plan,
    pub profile: ProfileId,
    /// The profile fits by field names only, so a mismatch may mean another producer.
    pub is_tentative: bool,
    pub sha256: String,
    pub rows: std::ops::Range<u32>,
    pub unprotected: Arc<BTreeSet<String>>,
    /// Stands for all that its scan depended on, where facts are kept.
    pub key: Option<FactKey>,
}

/// The facts about a unit that is not yet a source.
pub struct Pending {
    scanned: Scanned,
    profile: ProfileId,
    is_tentative: bool,
    key: Option<FactKey>,
}

/// A unit that gave no records.
pub struct Skipped {
    pub input: u32,
    pub why: Unreadable,
    /// It is a README or the like, and not data.
    pub is_document: bool,
    /// It is a private key or a secret.
    pub is_confidential: bool,
}

/// All that the pass keeps.
pub struct Scan {
    pub catalog: Catalog,
    pub sources: Vec<ScannedSource>,
    pub skipped: Vec<Skipped>,
    pub ledger: Ledger,
    /// Each different set of unprotected fields, since many small files share a few large ones.
    field_sets: HashSet<Arc<BTreeSet<String>>>,
}

impl Scan {
    pub fn new(catalog: Catalog, skipped: Vec<Skipped>, units: usize) -> Self {
        let (ledger, field_sets) = Default::default();
        Self { catalog, sources: Vec::with_capacity(units), skipped, ledger, field_sets }
    }

    /// Scans a unit, unless its facts were kept. Any number may be read at once.
    pub fn read(
        &self,
        unit: &Unit,
        Recognised { plan, profile, is_tentative }: Recognised,
        system: Option<&str>,
        options: &Options,
        sealed: &dyn SealRules,
    ) -> Result<Pending, Stop> {
        let catalog = &self.catalog;
        let slot = options.slot(unit.key).and_then(|slot| {
            // No other log's inferred profile claims a record, but one can choose a table's header.
            let others = catalog.general_key(plan.is_table());
            slot.and("scan", &(plan.state(), catalog.key(profile), others, system))
        });
        let faults = slot.map(|_| sealed.faults()).unwrap_or_default();
        let keeper = slot.map(|slot| Keeper { slot, catalog, faults: &faults });
        let scanned = if let Some(kept) = keeper.and_then(|keeper| keeper.recall(&plan)) {
            options.progress.advance(unit.size);
            kept
        } else {
            let mut scanned = self.scan(unit, plan, profile, system, options, sealed)?;
            keeper.into_iter().for_each(|keeper| keeper.keep(&mut scanned));
            scanned
        };
        Ok(Pending { scanned, profile, is_tentative, key: slot.map(|slot| slot.key) })
    }

    /// Makes a unit that has been read the next source.
    pub fn add(&mut self, unit: Unit, pending: Pending) -> Result<(), Stop> {
        let Pending { scanned, profile, is_tentative, key } = pending;
        let Scanned { mut ledger, plan, sha256 } = scanned;
        self.require_room(&ledger)?;
        ledger.renumber(self.sources.len() as u32, &mut |profile| profile);
        let first = self.ledger.rows.len() as u32;
        let rows = first..first + ledger.rows.len() as u32;
        let fields = std::mem::take(&mut ledger.unprotected);
        let unprotected = self.field_sets.get(&fields).cloned().unwrap_or_else(|| fields.into());
        self.field_sets.insert(Arc::clone(&unprotected));
        self.ledger.absorb(ledger, 0);
        let source =
            ScannedSource { unit, plan, profile, is_tentative, sha256, rows, unprotected, key };
        self.sources.push(source);
        Ok(())
    }

    fn require_room(&self, more: &Ledger) -> Result<(), Stop> {
        if self.ledger.size() + more.size() <= MAX_ROWS {
            return Ok(());
        }
        let message = "there are too many records to check at once";
        Err(Stop::because(Cause::OverLimit(message.to_owned())))
    }

    fn scan(
        &self,
        unit: &Unit,
        mut plan: Plan,
        profile: ProfileId,
        system: Option<&str>,
        options: &Options,
        sealed: &dyn SealRules,
    ) -> Result<Scanned, Stop> {
        // It gets its number when it is added, since a file before it may yet fail.
        let source = 0;
        let checker = check::Checker { catalog: &self.catalog, primary: profile, source, sealed };
        let reading = Reading {
            unit,
            profile: Some(self.catalog.profile(profile)),
            progress: &options.progress,
        };
        // A file adds all of its rows or none, so each attempt has a ledger of its own.
        let scan = |plan: &Plan| {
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
                self.require_room(&ledger)
            })?;
            Ok((ledger, passage))
        };
        let mut scanned = reading.with_repairs(&mut plan, scan)?;
        if self.catalog.profile(profile).has_recipe() {
            scanned = code_page::by_hashes(unit, &mut plan, scanned, scan)?;
        }
        let (mut ledger, passage) = scanned;

        if let Some(cause) = sealed.refusal(&ledger) {
            return Err(Stop::because(cause));
        }
        explain::mismatches(&checker, reading, &plan, &passage, &mut ledger)?;
        Dates { catalog: &self.catalog, profile, source, sha256: &passage.sha256 }.settle(
            reading,
            &plan,
            &mut ledger,
        )?;
        ledger.raised.extend(std::mem::take(&mut ledger.withheld).into_occurrences(source));
        let whole = |fault| Occurrence::new(fault, Subject::Source(source));
        ledger.raised.extend(plan.repairs().map(|repair| whole(&fault::REPAIRED).detail(repair)));
        for Remark { kind, line, text } in passage.remarks {
            let fault = match kind {
                RemarkKind::PassedOver => &fault::PASSED_OVER,
                RemarkKind::Repaired => &fault::REPAIRED,
                RemarkKind::Unread => &fault::UNREAD_PART,
            };
            ledger.raised.push(Occurrence::new(fault, Subject::Line { source, line }).detail(text));
        }
        if self.catalog.spec(profile).recognise.capped_at.contains(&(ledger.rows.len() as u64)) {
            ledger.raised.push(whole(&fault::CAPPED_EXPORT));
        }
        ledger.finish_file(&self.catalog, source, system);
        Ok(Scanned { ledger, plan, sha256: passage.sha256 })
    }

    /// Notes a file that is no evidence. `what` is a noun phrase.
    pub fn pass_over(&mut self, input: u32, file: &str, what: &str) {
        let why =
            Unreadable { file: file.to_owned(), line: None, cause: Cause::NotALog(what.into()) };
        self.skipped.push(Skipped { input, why, is_document: true, is_confidential: false });
    }

    /// Why there is nothing to give a verdict on. An empty list is something: it gets `empty`.
    pub fn reasons_for_no_evidence(&self) -> Option<Vec<Unreadable>> {
        let has_unread = self.skipped.iter().any(|skipped| !skipped.is_document);
        let has_empty_list = self.skipped.iter().any(|skipped| skipped.why.cause == no_records());
        if !self.sources.is_empty() || self.skipped.is_empty() || (has_empty_list && !has_unread) {
            return None;
        }
        let reasons = self.skipped.iter().filter(|skipped| !(has_unread && skipped.is_document));
        Some(reasons.take(20).map(|skipped| skipped.why.clone()).collect())
    }
}

pub struct Recognised {
    pub plan: Plan,
    pub profile: ProfileId,
    pub is_tentative: bool,
}

/// Why a well-formed file with nothing in it is passed over.
pub fn no_records() -> Cause {
    Cause::NotALog("an empty list".to_owned())
}
