//! The second pass, which gives whole records to whoever stores or exports them.
//!
//! Keeping it apart lets the verdict come first, and lets a plain check keep nothing but hashes.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::fact_store::Slot;
use crate::profile::Describer;
use crate::read::{Event, Found, Plan, Reading, Stop, Visitor};
use crate::recipe::Bound;
use crate::record::{Columns, Record, RecordStatus};
use crate::scan::{Bindings, Catalog, Finder, ProfileId, ScannedSource, Sink};
use crate::{Cause, Error, Progress, Unreadable};

pub fn records<E: From<Error>>(
    catalog: &Catalog,
    source: &ScannedSource,
    standings: impl Iterator<Item = RecordStatus>,
    progress: &Progress,
    mut each: impl FnMut(Vec<Record>) -> Result<(), E>,
) -> Result<(), E> {
    let reading =
        Reading { unit: &source.unit, profile: Some(catalog.profile(source.profile)), progress };
    let mut standings = (0..).zip(standings);
    let mut refusal = None;
    let result = reading.run(&source.plan, &Reader { catalog, primary: source.profile }, |event| {
        let (Event::Batch { batch, line } | Event::Close { batch, line }) = event else {
            return Ok(());
        };
        let records = batch.into_iter().map(|draft| {
            let Draft { profile, line: within, json, search_text, columns } = draft;
            let (row, standing) = standings.next().ok_or(Stop::because(Cause::Changed))?;
            let profile = catalog.profile(profile);
            // The workers assume the first recipe, which is nearly always the chain's.
            let columns = if standing.recipe == 0 {
                columns
            } else {
                profile.columns(&json, standing.recipe)
            };
            Ok(Record {
                row,
                line: line + u64::from(within),
                format: profile.spec().name.clone(),
                json,
                search_text,
                columns,
                standing,
            })
        });
        let records = records.collect::<Result<Vec<_>, Stop>>()?;
        if !records.is_empty() {
            refusal = each(records).err();
        }
        if refusal.is_some() { Err(Stop::Enough) } else { Ok(()) }
    });
    let stop = match result {
        Ok(passage) if passage.sha256 == source.sha256 => return Ok(()),
        Ok(_) => Stop::because(Cause::Changed),
        Err(stop) => stop,
    };
    Err(refusal.unwrap_or_else(|| source.error(stop).into()))
}

/// A record whose place in its file is not yet known.
struct Draft {
    profile: ProfileId,
    line: u32,
    json: String,
    search_text: String,
    columns: Columns,
}

struct Reader<'a> {
    catalog: &'a Catalog,
    primary: ProfileId,
}

impl Visitor for Reader<'_> {
    type Batch = Vec<Draft>;
    type Scratch = (Bindings, Describer);

    fn visit(
        &self,
        found: Found,
        (bindings, describer): &mut Self::Scratch,
        drafts: &mut Vec<Draft>,
    ) {
        Finder::new(
            self.catalog,
            self.primary,
            bindings,
            &mut Drafter { catalog: self.catalog, describer, drafts },
        )
        .visit(found);
    }
}

struct Drafter<'a> {
    catalog: &'a Catalog,
    describer: &'a mut Describer,
    drafts: &'a mut Vec<Draft>,
}

impl Sink for Drafter<'_> {
    fn record(&mut self, profile: ProfileId, record: Bound, line: u32) {
        let spec = self.catalog.spec(profile);
        self.drafts.push(Draft {
            profile,
            line,
            json: record.record.raw().to_owned(),
            search_text: self.describer.search_text(spec, record),
            columns: self.describer.columns(spec, record, 0),
        });
    }
}

/// Goes through a file's rows again. `make` runs on the workers, and `each` gets what it made, in
/// order and with the row's number, until it returns false. The bytes do not count as progress.
///
/// Returns the file's SHA-256 if it was read to its end.
pub(crate) fn each_row<T: Send>(
    catalog: &Catalog,
    primary: ProfileId,
    reading: Reading,
    plan: &Plan,
    make: impl Fn(ProfileId, Bound) -> T + Sync,
    mut each: impl FnMut(u32, T) -> bool,
) -> Result<Option<String>, Stop> {
    let mut rows = 0..;
    let uncounted = Reading { progress: &Progress::default(), ..reading };
    let passage = uncounted.run(plan, &Mapper { catalog, primary, make }, |event| match event {
        _ if reading.progress.is_cancelled() => Err(Stop::Cancelled),
        Event::Batch { batch, .. } | Event::Close { batch, .. } => {
            let goes_on = batch.into_iter().zip(&mut rows).all(|(made, row)| each(row, made));
            if goes_on { Ok(()) } else { Err(Stop::Enough) }
        }
        Event::Open => Ok(()),
    });
    match passage {
        Err(Stop::Enough) => Ok(None),
        passage => Ok(Some(passage?.sha256)),
    }
}

impl ScannedSource {
    /// [`each_row`] for the whole of a file that has been scanned, with rows numbered as in the
    /// ledger. Fails if the file is no longer the one that was scanned.
    pub(crate) fn revisit<T: Send>(
        &self,
        catalog: &Catalog,
        progress: &Progress,
        make: impl Fn(ProfileId, Bound) -> T + Sync,
        mut each: impl FnMut(u32, T),
    ) -> Result<(), Error> {
        let reading =
            Reading { unit: &self.unit, profile: Some(catalog.profile(self.profile)), progress };
        let numbered = |row: u32, made: T| {
            let is_known = (row as usize) < self.rows.len();
            is_known.then(|| each(self.rows.start + row, made)).is_some()
        };
        match each_row(catalog, self.profile, reading, &self.plan, make, numbered) {
            Ok(Some(sha256)) if sha256 == self.sha256 => Ok(()),
            Ok(_) => Err(self.error(Stop::because(Cause::Changed))),
            Err(stop) => Err(self.error(stop)),
        }
    }

    /// [`Self::revisit`], unless what `make` gave for each row has been kept in `slot`.
    pub(crate) fn recall<T: Send + Copy + Serialize + DeserializeOwned>(
        &self,
        slot: Option<Slot>,
        catalog: &Catalog,
        progress: &Progress,
        make: impl Fn(ProfileId, Bound) -> T + Sync,
        mut each: impl FnMut(u32, T),
    ) -> Result<(), Error> {
        let Some(slot) = slot else { return self.revisit(catalog, progress, make, each) };
        if let Some(kept) = slot.get::<Vec<T>>().filter(|kept| kept.len() == self.rows.len()) {
            self.rows.clone().zip(kept).for_each(|(row, made)| each(row, made));
            return Ok(());
        }
        let mut all = Vec::new();
        self.revisit(catalog, progress, make, |row, made| {
            all.push(made);
            each(row, made);
        })?;
        slot.put(&all);
        Ok(())
    }

    fn error(&self, stop: Stop) -> Error {
        let unreadable =
            |(line, cause)| Unreadable { file: self.unit.name.clone(), line, cause }.into();
        stop.into_flaw().map_or(Error::Cancelled, unreadable)
    }
}

struct Mapper<'a, F> {
    catalog: &'a Catalog,
    primary: ProfileId,
    make: F,
}

impl<T: Send, F: Fn(ProfileId, Bound) -> T + Sync> Visitor for Mapper<'_, F> {
    type Batch = Vec<T>;
    type Scratch = Bindings;

    fn visit(&self, found: Found, bindings: &mut Bindings, made: &mut Vec<T>) {
        Finder::new(self.catalog, self.primary, bindings, &mut (&self.make, made)).visit(found);
    }
}

impl<T, F: Fn(ProfileId, Bound) -> T> Sink for (&F, &mut Vec<T>) {
    fn record(&mut self, profile: ProfileId, record: Bound, _: u32) {
        self.1.push(self.0(profile, record));
    }
}
