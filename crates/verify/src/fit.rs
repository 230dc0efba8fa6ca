//! How well one profile fits the opening of a file.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::json::{Document, Value};
use crate::profile::HashKey;
use crate::profile::spec::CheckpointSpec;
use crate::read::Found;
use crate::recipe::{Bound, Trace};
use crate::scan::{Bindings, Catalog, Finder, ProfileId, Sink};

/// How well a profile fits a file, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Fit {
    /// Only an envelope or a checkpoint, with no record.
    Bare,
    ByNames,
    Distinctive,
    Reproduces,
}

pub(super) struct Candidate {
    pub profile: ProfileId,
    pub fit: Fit,
    pub records: usize,
    pub ties: Ties,
}

/// The hashes that a profile computes for some records, and the links that they hold. One that is
/// both shows the recipe to be right, even if the two records are in different files.
#[derive(Default)]
pub(super) struct Ties {
    computed: HashSet<HashKey>,
    links: HashSet<HashKey>,
}

impl Ties {
    pub fn add(&mut self, other: &Self) {
        self.computed.extend(&other.computed);
        self.links.extend(&other.links);
    }

    pub fn meet(&self, other: &Self) -> bool {
        !self.links.is_disjoint(&other.computed) || !self.computed.is_disjoint(&other.links)
    }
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
    let mut bindings = Bindings::default();
    for value in values {
        let found = Found { value: value.root(), line: 0, is_remainder: false };
        Finder::new(catalog, profile, &mut bindings, &mut tally).only_primary().visit(found);
    }
    let has_chain = catalog.spec(profile).chain.is_some();
    // One telling name is not enough where no record has the producer's hash: another producer
    // may use that name, and have a chain of its own.
    let stores_hashes = catalog.spec(profile).chain.as_ref().is_some_and(|it| !it.hash.is_empty());
    let is_distinctive = tally.is_distinctive && (tally.has_hash || !stores_hashes);
    let fit = if tally.reproduces || tally.ties.meet(&tally.ties) {
        Fit::Reproduces
    } else if tally.records > 0 && (is_distinctive || tally.has_statement) {
        Fit::Distinctive
    } else if tally.records > 0 && (tally.is_chained || tally.is_distinctive || !has_chain) {
        Fit::ByNames
    } else if tally.has_statement && !tally.has_strays {
        Fit::Bare
    } else {
        return None;
    };
    Some(Candidate { profile, fit, records: tally.records, ties: tally.ties })
}

struct Tally<'a> {
    catalog: &'a Catalog,
    records: usize,
    reproduces: bool,
    is_distinctive: bool,
    has_hash: bool,
    /// Some record has a hash, or a place for a link.
    is_chained: bool,
    /// There is an envelope or a checkpoint of the profile's.
    has_statement: bool,
    /// An envelope around records of some other kind is another producer's.
    has_strays: bool,
    ties: Ties,
}

impl<'a> Tally<'a> {
    fn new(catalog: &'a Catalog) -> Self {
        Self {
            catalog,
            records: 0,
            reproduces: false,
            is_distinctive: false,
            has_hash: false,
            is_chained: false,
            has_statement: false,
            has_strays: false,
            ties: Ties::default(),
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
        let is_certain = self.reproduces && self.is_distinctive;
        let Some(chain) = spec.chain.as_ref().filter(|_| !is_certain) else { return };
        let stored = record.text(&chain.hash).map(|text| chain.spelling.read(&text).0);
        self.has_hash |= stored.is_some();
        self.is_chained |=
            stored.is_some() || chain.link.iter().any(|path| record.get(*path).is_some());
        self.ties.links.extend(record.text(&chain.link).map(|text| chain.spelling.read(&text).0));
        // Each recipe is tried, so that a log whose hashes were stripped is still this producer's.
        for recipe in chain.recipes.iter().filter(|recipe| !recipe.is_unknown) {
            let Some(preimage) = recipe.preimage.bytes(record, &mut Trace::default()) else {
                continue;
            };
            let hash = chain.spelling.algorithm.digest(&preimage, HashKey::of_digest);
            self.reproduces |= stored == Some(hash);
            self.ties.computed.insert(hash);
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
