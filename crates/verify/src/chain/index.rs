//! Finds rows by hash, tells repeats from rivals, and resolves each link.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::quality::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::{Parent, Weighing};
use crate::profile::HashKey;
use crate::scan::{Flags, Link, Row, RowKind};

/// So many that each is filled within the processor's cache, even at ten million rows.
const SHARDS: usize = 64;
const ROWS_PER_TASK: usize = 1 << 16;

/// Row numbers by chain and hash, at about six bytes a row.
#[derive(Default)]
pub(super) struct Index {
    shards: Vec<HashTable<u32>>,
    /// Seeded, because the evidence chooses the keys.
    hasher: RandomState,
}

/// Where a key belongs: its shard, and its hash within that.
#[inline]
fn locate(hasher: &RandomState, chain: u32, hash: &HashKey) -> (usize, u32) {
    let mixed = hasher.hash_one((chain, hash));
    ((mixed >> 32) as usize % SHARDS, mixed as u32)
}

/// A table uses both ends of a hash.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Adds `row` unless its chain has that hash already. Returns the entry either way.
#[inline]
fn add_to<'a>(
    shard: &'a mut HashTable<u32>,
    hasher: &RandomState,
    rows: &[Row],
    (row, hash): (u32, u32),
) -> &'a mut u32 {
    let key = |row: u32| (rows[row as usize].chain, &rows[row as usize].hash);
    let rehash = |row: &u32| widened(locate(hasher, key(*row).0, key(*row).1).1);
    shard.entry(widened(hash), |other| key(*other) == key(row), rehash).or_insert(row).into_mut()
}

impl Index {
    /// Holds the first row with each chain and hash. Also returns the later ones, in order.
    fn of(rows: &[Row]) -> (Self, Vec<u32>) {
        let hasher = RandomState::default();
        let sort_into_shards = |(task, rows): (usize, &[Row])| {
            let room = rows.len() / SHARDS * 9 / 8;
            let mut shards: [_; SHARDS] = std::array::from_fn(|_| Vec::with_capacity(room));
            for (number, row) in ((task * ROWS_PER_TASK) as u32..).zip(rows) {
                let (shard, hash) = locate(&hasher, row.chain, &row.hash);
                shards[shard].push((number, hash));
            }
            shards
        };
        let tasks: Vec<_> =
            rows.par_chunks(ROWS_PER_TASK).enumerate().map(sort_into_shards).collect();
        let fill = |number: usize| {
            let entries = || tasks.iter().flat_map(|shards| &shards[number]);
            let mut shard = HashTable::with_capacity(entries().count());
            let is_later =
                |entry: &&(u32, u32)| *add_to(&mut shard, &hasher, rows, **entry) != entry.0;
            let later: Vec<u32> = entries().filter(is_later).map(|(row, _)| *row).collect();
            (shard, later)
        };
        let (shards, later): (_, Vec<_>) = (0..SHARDS).into_par_iter().map(fill).unzip();
        let mut later = later.concat();
        later.par_sort_unstable();
        (Self { shards, hasher }, later)
    }

    pub fn find(&self, rows: &[Row], chain: u32, hash: HashKey) -> Option<u32> {
        let (shard, within) = locate(&self.hasher, chain, &hash);
        let is_it =
            |row: &u32| rows[*row as usize].hash == hash && rows[*row as usize].chain == chain;
        self.shards.get(shard)?.find(widened(within), is_it).copied()
    }

    /// Adds `row` unless its chain has that hash already. Returns the entry either way.
    pub fn add(&mut self, rows: &[Row], row: u32) -> &mut u32 {
        let Row { chain, hash, .. } = &rows[row as usize];
        let (shard, within) = locate(&self.hasher, *chain, hash);
        add_to(&mut self.shards[shard], &self.hasher, rows, (row, within))
    }
}

impl Weighing {
    pub(super) fn find(&self, chain: u32, hash: HashKey) -> Option<u32> {
        self.index.find(&self.ledger().rows, chain, hash)
    }

    pub(super) fn index_rows(&mut self) {
        self.number_rows_without_ids();
        let count = self.ledger().rows.len();
        self.parents = vec![Parent::UNLINKED; count];
        let (index, later) = Index::of(&self.ledger().rows);
        self.index = index;
        // Rows that share a hash with another, and yet are different events.
        let mut rivals: HashMap<_, u32> = HashMap::new();
        for row in later {
            let first = *self.index.add(&self.scan.ledger.rows, row);
            let identity = self.identity(row);
            let original = if identity == self.identity(first) {
                Some(first)
            } else {
                rivals.get(&identity).copied()
            };
            if let Some(original) = original {
                self.flag(row, Flags::REPEAT | Flags::TWIN);
                self.flag(original, self.row(row).flags.within(Flags::UNBOUND));
                self.parents[row as usize] = Parent(original);
                continue;
            }
            // Links lead to a row that matches its hash, if there is one.
            let takes_over =
                self.has(first, Flags::MISMATCHED) && !self.has(row, Flags::MISMATCHED);
            let rival = if takes_over { first } else { row };
            if takes_over {
                *self.index.add(&self.scan.ledger.rows, row) = row;
            }
            self.flag(rival, Flags::TWIN);
            rivals.insert(self.identity(rival), rival);
        }
    }

    /// Two rows are one event if they agree in this.
    fn identity(&self, row: u32) -> (u32, HashKey, Option<HashKey>, Option<HashKey>, String) {
        let ledger = self.ledger();
        let content = ledger.computed_for(row).first().map(|computed| computed.hash);
        (
            self.row(row).chain,
            self.row(row).hash,
            ledger.link(row),
            content,
            ledger.id(row).to_owned(),
        )
    }

    /// With neither id nor hash, equal rows in one file are separate events. The second such row
    /// of one file is then a repeat only of the second in another.
    fn number_rows_without_ids(&mut self) {
        for source in 0..self.scan.sources.len() {
            let mut seen: HashMap<HashKey, u32> = HashMap::new();
            for row in self.scan.sources[source].rows.clone() {
                if matches!(self.row(row).kind, RowKind::Unchained | RowKind::Unhashed)
                    && self.ledger().id(row).is_empty()
                {
                    let hash = &mut self.scan.ledger.row_mut(row).hash;
                    let earlier = seen.entry(*hash).and_modify(|count| *count += 1).or_default();
                    if *earlier > 0 {
                        *hash = HashKey::folded(&earlier.to_be_bytes(), &hash.0);
                    }
                }
            }
        }
    }

    pub(super) fn link(&mut self) {
        self.parents.resize(self.ledger().rows.len(), Parent::UNLINKED);
        // Where only a stored hash was changed or removed, the next link still names the content.
        let mut by_content: Option<HashMap<(u32, HashKey), u32>> = None;
        let mut unhashed_parents = Vec::new();
        for number in self.row_numbers() {
            let row = self.row(number);
            if row.flags.has(Flags::REPEAT) || row.kind == RowKind::Unchained {
                continue;
            }
            let parent = match (row.link, self.ledger().link(number)) {
                (_, None) if row.kind == RowKind::Unhashed => Parent::UNLINKED,
                (_, None) => Parent::GENESIS,
                (Link::Row(other), _) if self.is_plain_parent(other, row.chain) => Parent(other),
                (_, Some(link)) => {
                    let by_content = || {
                        by_content
                            .get_or_insert_with(|| self.rows_by_content())
                            .get(&(row.chain, link))
                            .copied()
                    };
                    let parent = self.find(row.chain, link).or_else(by_content);
                    unhashed_parents.extend(
                        parent.filter(|parent| self.row(*parent).kind == RowKind::Unhashed),
                    );
                    parent.map_or(Parent::MISSING, Parent)
                }
            };
            self.parents[number as usize] = parent;
        }
        for row in unhashed_parents {
            if self.parents[row as usize] == Parent::UNLINKED {
                self.parents[row as usize] = Parent::GENESIS;
            }
        }
    }

    #[inline]
    fn is_plain_parent(&self, parent: u32, chain: u32) -> bool {
        let parent = self.row(parent);
        parent.chain == chain && !parent.flags.has(Flags::TWIN) && parent.kind != RowKind::Unhashed
    }

    fn rows_by_content(&self) -> HashMap<(u32, HashKey), u32> {
        let computed = self
            .ledger()
            .computed
            .iter()
            .filter(|computed| self.row(computed.row).kind != RowKind::Unchained);
        computed
            .map(|computed| {
                ((self.row(computed.row).chain, computed.hash), self.original(computed.row))
            })
            .collect()
    }
}
