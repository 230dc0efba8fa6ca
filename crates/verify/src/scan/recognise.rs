//! Chooses a profile for each file from its opening values.
//!
//! Field names alone prove little, since many logs have a `prev_hash`. A profile is taken when it
//! reproduces a hash, or when the file has a field that only its producer writes.

use std::collections::HashSet;

use super::find::{Finder, Sink, is_blank};
use super::{Catalog, ProfileId};
use crate::json::{Document, Value};
use crate::profile::HashKey;
use crate::profile::spec::CheckpointSpec;
use crate::read::{self, Event, Found, Layout, Plan, Reading, Stop, Unit, Visitor};
use crate::recipe::{Bound, Slots};
use crate::{Cause, Error, Input, Options, Profile, Progress, sealed};

const SAMPLE_VALUES: usize = 2_000;
const SAMPLE_BYTES: usize = 2 << 20;

/// With fewer records than this, a failure to reproduce them says nothing about the format.
const TELLING_RECORDS: usize = 3;

pub(super) struct Recognised {
    pub plan: Plan,
    pub profile: ProfileId,
    pub is_tentative: bool,
}

/// Why a well-formed file with nothing in it is passed over.
pub(super) fn no_records() -> Cause {
    Cause::NotALog("an empty list".to_owned())
}

/// How well a profile fits a file, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// Only an envelope or a checkpoint, with no record.
    Bare,
    ByNames,
    Distinctive,
    Reproduces,
}

#[derive(Clone, Copy)]
struct Candidate {
    profile: ProfileId,
    fit: Fit,
    records: usize,
}

/// What the opening of a file shows.
struct Opening {
    plan: Plan,
    best: Option<Candidate>,
}

pub(super) fn all(
    units: &[Unit],
    inputs: &[Input],
    catalog: &mut Catalog,
    options: &Options,
) -> Result<Vec<Result<Recognised, Stop>>, Error> {
    options.progress.begin("Recognising", units.len() as u64);
    let mut openings = Vec::with_capacity(units.len());
    for unit in units {
        let forced = inputs[unit.input as usize].profile.as_ref().or(options.profile.as_ref());
        let forced = forced.map(|profile| catalog.add(profile));
        openings.push(open(unit, catalog, forced));
        options.progress.advance(1);
        options.progress.check()?;
    }
    let is_sure = |candidate: &Candidate| candidate.fit >= Fit::Distinctive;
    let confirmed: HashSet<ProfileId> = openings
        .iter()
        .flatten()
        .filter_map(|opening| opening.best.filter(is_sure))
        .map(|best| best.profile)
        .collect();

    let settle = |(unit, opening): (&Unit, Result<Opening, Stop>)| {
        let Opening { plan, best } = opening?;
        let is_settled = |best: &Candidate| {
            best.fit != Fit::ByNames
                || (best.records < TELLING_RECORDS && confirmed.contains(&best.profile))
        };
        match best {
            Some(best) if is_settled(&best) => {
                Ok(Recognised { plan, profile: best.profile, is_tentative: false })
            }
            _ if read::is_document(&unit.name, None) => {
                Err(Stop::because(Cause::NotALog("a document".to_owned())))
            }
            Some(best) => Ok(Recognised { plan, profile: best.profile, is_tentative: true }),
            None => Err(Stop::because(Cause::Malformed(
                "no profile recognises its records; give one with --profile".to_owned(),
            ))),
        }
    };
    Ok(units.iter().zip(openings).map(settle).collect())
}

fn open(unit: &Unit, catalog: &Catalog, forced: Option<ProfileId>) -> Result<Opening, Stop> {
    let ids = forced.map_or(0..catalog.general().len() as ProfileId, |id| id..id + 1);
    let profiles: Vec<Profile> = ids.clone().map(|id| catalog.profile(id).clone()).collect();
    let mut plan = Plan::sniff(unit, &profiles)?;
    let shape = if let Layout::Table(shape) = &plan.layout { Some(shape.clone()) } else { None };
    let common = sample(unit, &mut plan, None)?;
    let common = parsed(&common);
    if common.first().is_some_and(|value| sealed::check::is_newer(value.root())) {
        return Err(Stop::because(sealed::check::newer_format()));
    }

    let mut best: Option<Candidate> = None;
    for (id, profile) in ids.zip(&profiles) {
        let candidate = match &shape {
            None => assess(catalog, id, &common),
            // A profile decides how a table's columns are named, and which of them hold JSON.
            Some(shape) if shape.suits(profile) => {
                assess(catalog, id, &parsed(&sample(unit, &mut plan, Some(profile))?))
            }
            Some(_) => None,
        };
        if candidate.is_some_and(|candidate| best.is_none_or(|best| candidate.fit > best.fit)) {
            best = candidate;
        }
    }
    match (best, forced) {
        (None, _)
            if common.iter().all(|value| is_blank(value.root(), 0))
                && common.len() < SAMPLE_VALUES =>
        {
            Err(Stop::because(no_records()))
        }
        (None, Some(id)) => {
            let spec = catalog.spec(id);
            let fields: Vec<_> = spec
                .recognise
                .requires
                .0
                .iter()
                .flat_map(|aliases| aliases.first())
                .map(|path| spec.paths.name(*path))
                .collect();
            Err(Stop::because(Cause::Malformed(format!(
                "no record has the fields that the profile `{}` requires: {}",
                spec.name,
                fields.join(", ")
            ))))
        }
        (Some(best), Some(_)) => {
            Ok(Opening { plan, best: Some(Candidate { fit: Fit::Distinctive, ..best }) })
        }
        (best, None) => Ok(Opening { plan, best }),
    }
}

fn parsed(texts: &[String]) -> Vec<Document<'_>> {
    texts.iter().filter_map(|text| Document::parse(text).ok()).collect()
}

/// The JSON of the file's first values. `profile` names a table's columns.
fn sample(unit: &Unit, plan: &mut Plan, profile: Option<&Profile>) -> Result<Vec<String>, Stop> {
    let reading = Reading { unit, profile, progress: &Progress::default() };
    reading.with_repairs(plan, |plan| {
        let (mut values, mut bytes) = (Vec::new(), 0);
        let result = reading.run(plan, &Sampler, |event| {
            if let Event::Batch { batch, .. } | Event::Close { batch, .. } = event {
                bytes += batch.iter().map(String::len).sum::<usize>();
                values.extend(batch);
            }
            if values.len() >= SAMPLE_VALUES || bytes >= SAMPLE_BYTES {
                Err(Stop::Enough)
            } else {
                Ok(())
            }
        });
        match result {
            Ok(_) | Err(Stop::Enough) => Ok(values),
            Err(stop) => Err(stop),
        }
    })
}

struct Sampler;

impl Visitor for Sampler {
    type Batch = Vec<String>;
    type Scratch = ();

    fn visit(&self, found: Found, _: &mut (), batch: &mut Vec<String>) {
        batch.push(found.value.raw().to_owned());
    }
}

fn assess(catalog: &Catalog, profile: ProfileId, values: &[Document]) -> Option<Candidate> {
    let mut tally = Tally::new(catalog);
    let mut slots = Slots::default();
    for value in values {
        let found = Found { value: value.root(), line: 0, is_remainder: false };
        Finder::new(catalog, profile, &mut slots, &mut tally).only_primary().visit(found);
    }
    let has_chain = catalog.spec(profile).chain.is_some();
    let fit = if tally.reproduces || !tally.links.is_disjoint(&tally.implied_hashes) {
        Fit::Reproduces
    } else if tally.records > 0 && (tally.is_distinctive || tally.has_statement) {
        Fit::Distinctive
    } else if tally.records > 0 && (tally.is_chained || !has_chain) {
        Fit::ByNames
    } else if tally.has_statement && !tally.has_strays {
        Fit::Bare
    } else {
        return None;
    };
    Some(Candidate { profile, fit, records: tally.records })
}

struct Tally<'a> {
    catalog: &'a Catalog,
    records: usize,
    reproduces: bool,
    is_distinctive: bool,
    /// Some record has a hash, or a place for a link.
    is_chained: bool,
    /// There is an envelope or a checkpoint of the profile's.
    has_statement: bool,
    /// An envelope around records of some other kind is another producer's.
    has_strays: bool,
    links: HashSet<HashKey>,
    implied_hashes: HashSet<HashKey>,
}

impl<'a> Tally<'a> {
    fn new(catalog: &'a Catalog) -> Self {
        let (links, implied_hashes) = Default::default();
        Self {
            catalog,
            records: 0,
            reproduces: false,
            is_distinctive: false,
            is_chained: false,
            has_statement: false,
            has_strays: false,
            links,
            implied_hashes,
        }
    }
}

impl Sink for Tally<'_> {
    fn record(&mut self, profile: ProfileId, record: Bound, _: u32) {
        let spec = self.catalog.spec(profile);
        if !spec.recognise.matches(record) {
            self.has_strays = true;
            return;
        }
        self.records += 1;
        self.is_distinctive |=
            spec.recognise.distinctive.iter().any(|path| record.get(*path).is_some());
        let Some(chain) = spec.chain.as_ref().filter(|_| !self.reproduces) else { return };
        let stored = record.text(&chain.hash).map(|text| chain.spelling.read(&text).0);
        self.is_chained |=
            stored.is_some() || chain.link.iter().any(|path| record.get(*path).is_some());
        self.links.extend(record.text(&chain.link).map(|text| chain.spelling.read(&text).0));
        for recipe in 0..chain.recipes.len() as u8 {
            let Some((preimage, _)) = spec.preimage(record, recipe) else { continue };
            let hash = chain.spelling.algorithm.digest(&preimage, HashKey::of_digest);
            self.reproduces |= stored == Some(hash);
            self.implied_hashes.extend(stored.is_none().then_some(hash));
        }
    }

    fn stray(&mut self, _: Value, _: u32) {
        self.has_strays = true;
    }

    fn checkpoint(&mut self, _: ProfileId, _: &CheckpointSpec, _: Bound, _: u32) {
        self.has_statement = true;
    }

    fn close_envelope(&mut self, _: ProfileId, _: Bound, _: u32, _: bool) {
        self.has_statement = true;
    }
}
