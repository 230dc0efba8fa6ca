//! Keeps what the scan found in one file, and gives it back exactly.
//!
//! What comes back may have been written by anyone, so every number that names something is checked.

mod notes;
mod rows;

use rayon::prelude::*;

use super::{Catalog, Ledger, ProfileId, Row, RowKind};
use crate::fact_store::{FactKey, Slot};
use crate::fault::Fault;
use crate::limits::MAX_ROWS;
use crate::read::Plan;
use notes::{Reader, Writer};
use rows::Bounds;

/// Each run is kept by itself, so that a large file is written and read on all cores.
const RUN_ROWS: usize = 1 << 14;

/// Memory is taken for so many runs at a time, and not for all that a header claims.
const RUNS_AT_ONCE: usize = 16;

/// What the scan of one file gives, as if that were source 0.
pub struct Scanned {
    pub(super) ledger: Ledger,
    pub(super) plan: Plan,
    pub(super) sha256: String,
}

/// The place of one file's facts, and what their numbers count in.
#[derive(Clone, Copy)]
pub(super) struct Keeper<'a> {
    pub slot: Slot<'a>,
    pub catalog: &'a Catalog,
    /// Those that a format's own rules can raise.
    pub faults: &'a [&'static Fault],
}

impl Keeper<'_> {
    /// Leaves `scanned` as it was.
    pub fn keep(self, scanned: &mut Scanned) {
        // A profile's number depends on which others there are, so it is kept by its key.
        let mut used: Vec<ProfileId> = Vec::new();
        scanned.ledger.renumber(0, &mut |profile| {
            used.extend((!used.contains(&profile)).then_some(profile));
            used.iter().take_while(|known| **known != profile).count() as ProfileId
        });
        let profiles: Vec<FactKey> = used.iter().map(|it| self.catalog.key(*it)).collect();
        let mut out = Writer(Vec::new());
        let written = out.put(&(scanned.plan.state(), &scanned.sha256, profiles));
        if written.and_then(|()| self.write(&scanned.ledger, "outer", &mut out)).is_some() {
            self.slot.store.put(self.slot.key, &out.0);
        }
        scanned.ledger.renumber(0, &mut |number| used[number as usize]);
    }

    /// `plan` is the one that the scan would begin with.
    pub fn recall(self, plan: &Plan) -> Option<Scanned> {
        let bytes = self.slot.store.get(self.slot.key)?;
        let mut from = Reader(&bytes);
        let (state, sha256, profiles): (_, _, Vec<FactKey>) = from.take()?;
        let plan = Plan::restored(&state, || Some(plan.clone()))?;
        let mut ledger = self.read(&mut from, "outer")?;
        let mut are_known = true;
        ledger.renumber(0, &mut |number| {
            let profile = profiles.get(number as usize).and_then(|it| self.catalog.with_key(*it));
            are_known &= profile.is_some();
            profile.unwrap_or_default()
        });
        are_known.then_some(Scanned { ledger, plan, sha256 })
    }

    /// The first run goes with the rest, since most files have no other.
    fn write(self, ledger: &Ledger, level: &str, out: &mut Writer) -> Option<()> {
        let id_start =
            |run: usize| (run * RUN_ROWS).checked_sub(1).map(|it| ledger.rows[it].id_end);
        let id_starts: Vec<u32> = (0..ledger.rows.len().div_ceil(RUN_ROWS))
            .map(|run| id_start(run).unwrap_or_default())
            .collect();
        out.put(&(ledger.rows.len() as u32, &id_starts))?;
        notes::write(ledger, self.faults, out)?;
        let encode = |run: usize, rows: &[Row]| {
            rows::encode(rows, (run * RUN_ROWS) as u32, &ledger.ids, id_starts[run])
        };
        let (first, others) = ledger.rows.split_at(ledger.rows.len().min(RUN_ROWS));
        let first = if first.is_empty() { Vec::new() } else { encode(0, first)? };
        out.put(&first.len())?;
        out.0.extend(first);
        others.par_chunks(RUN_ROWS).enumerate().try_for_each(|(before, rows)| {
            let key = self.slot.key.and(level, &(before + 1))?;
            self.slot.store.put(key, &encode(before + 1, rows)?);
            Some(())
        })?;
        out.put(&ledger.inner.is_some())?;
        ledger.inner.iter().try_for_each(|inner| self.write(inner, "inner", out))
    }

    fn read(self, from: &mut Reader, level: &str) -> Option<Ledger> {
        let (count, id_starts): (u32, Vec<u32>) = from.take()?;
        let count = Some(count as usize).filter(|it| *it <= MAX_ROWS)?;
        (id_starts.len() == count.div_ceil(RUN_ROWS)).then_some(())?;
        let mut ledger = notes::read(from, count as u32, self.faults)?;
        let length = from.take()?;
        let first;
        (first, from.0) = from.0.split_at_checked(length)?;
        let [rows, chains, loose_links] =
            [count, ledger.chains.len(), ledger.loose_links.len()].map(|it| it as u32);
        let bounds = Bounds { rows, chains, loose_links };
        let decode = |run: usize, rows: &mut [Row]| {
            let fetched = match run {
                0 => None,
                _ => Some(self.slot.store.get(self.slot.key.and(level, &run)?)?),
            };
            let bytes = fetched.as_deref().unwrap_or(first);
            rows::decode(bytes, rows, (run * RUN_ROWS) as u32, id_starts[run], bounds)
        };
        let table = &mut ledger.table;
        for done in (0..id_starts.len()).step_by(RUNS_AT_ONCE) {
            let start = table.rows.len();
            let blank = rayon::iter::repeat_n(
                Row::new(RowKind::Stored, 0),
                (count - start).min(RUNS_AT_ONCE * RUN_ROWS),
            );
            table.rows.par_extend(blank.with_min_len(RUN_ROWS));
            let runs = table.rows[start..].par_chunks_mut(RUN_ROWS).enumerate();
            let ids: Vec<_> = runs.map(|(run, rows)| decode(done + run, rows)).collect();
            for (ids, start) in ids.into_iter().zip(&id_starts[done..]) {
                table.ids += &ids.filter(|_| *start as usize == table.ids.len())?;
            }
        }
        if from.take()? {
            (level == "outer").then_some(())?;
            ledger.inner = Some(Box::new(self.read(from, "inner")?));
        }
        let nested = ledger.inner.as_ref().map_or(0, |inner| inner.rows.len());
        (nested == ledger.inner_owners.len()).then_some(ledger)
    }
}
