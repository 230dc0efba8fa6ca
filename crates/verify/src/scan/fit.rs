//! How well one profile fits the opening of a file.

use std::collections::HashSet;

use super::find::{Finder, Sink};
use super::{Catalog, ProfileId};
use crate::json::{Document, Value};
use crate::profile::HashKey;
use crate::profile::spec::CheckpointSpec;
use crate::read::Found;
use crate::recipe::{Bound, Slots, Trace};

/// How well a profile fits a file, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// Only an envelope or a checkpoint, with no record.
    Bare,
    ByNames,
    Distinctive,
    Reproduces,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub profile: ProfileId,
    pub fit: Fit,
    pub records: usize,
}

impl Candidate {
    pub fn is_sure(&self) -> bool {
        self.fit >= Fit::Distinctive
    }
}

pub(super) fn assess(
    catalog: &Catalog,
    profile: ProfileId,
    values: &[Document],
) -> Option<Candidate> {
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
        // Each recipe is tried, so that a log whose hashes were stripped is still this producer's.
        for recipe in &chain.recipes {
            let Some(preimage) = recipe.preimage.bytes(record, &mut Trace::default()) else {
                continue;
            };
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
