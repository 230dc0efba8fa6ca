//! What is known of each record from its own bytes: a row of 64 bytes, and its id.

use std::collections::HashMap;
use std::ops::BitOr;

use sha2::{Digest, Sha256};

use crate::hint::Hints;

/// Microseconds since 1970 began in UTC.
pub type Micros = i64;

/// The time of a record that has none. It sorts last.
pub const NO_TIME: Micros = Micros::MAX;

/// A 32-byte digest as it is; anything else, hashed down to 32 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HashKey(pub [u8; 32]);

impl HashKey {
    /// The key of a digest of any length.
    #[inline]
    pub fn of_digest(digest: &[u8]) -> Self {
        digest.try_into().map_or_else(|_| Self::folded(b"digest", digest), Self)
    }

    /// The key of any bytes. `kind` keeps keys that mean different things apart.
    pub fn folded(kind: &[u8], bytes: &[u8]) -> Self {
        Self(Sha256::new().chain_update(kind).chain_update(bytes).finalize().into())
    }
}

/// Where a record's hash is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    /// It holds its own hash.
    Stored,
    /// Only the next record holds its hash, so the row has the computed one.
    Implied,
    /// It should hold a hash, and does not. The row has a digest of its content.
    Unhashed,
    /// Its format has no chain. The row has a digest of its content.
    Unchained,
    /// The record is in an archive, and only its hash is here.
    Archived,
}

/// What the scan noticed about a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    /// Nothing.
    pub const NONE: Self = Self(0);
    /// Its hash does not pin down what it shows.
    pub const UNBOUND: Self = Self(1);
    /// Text could move between two of its hashed fields.
    pub const AMBIGUOUS: Self = Self(2);
    /// Its hash leaves out its link, so an anchor reaches no further back.
    pub const LINK_UNHASHED: Self = Self(4);
    /// Its hash leaves out its time, which must then steer nothing.
    pub const TIME_UNHASHED: Self = Self(8);
    /// Its stored hash is an evident dummy.
    pub const PLACEHOLDER: Self = Self(16);
    /// No recipe is known for it, though there may be one for the rest of its chain.
    pub const UNCHECKABLE: Self = Self(32);
    /// It says that its chain ends with it.
    pub const TERMINAL: Self = Self(64);
    /// Its signature is over its content, and not only over its stored hash.
    pub const SIGNS_CONTENT: Self = Self(128);
    /// It is meant to be checked by itself, and belongs to no chain: a whole file, or a tree's leaf.
    pub const STANDS_ALONE: Self = Self(256);

    /// Whether any of `flags` is set.
    #[inline]
    pub fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    /// Sets `flags`.
    #[inline]
    pub fn add(&mut self, flags: Self) {
        self.set(flags, true);
    }

    /// Sets or clears `flags`.
    #[inline]
    pub fn set(&mut self, flags: Self, on: bool) {
        self.0 = if on { self.0 | flags.0 } else { self.0 & !flags.0 };
    }
}

impl BitOr for Flags {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The hash that a record names as the one before it. In a file in order it is a neighbour's,
/// and need not be kept twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// It names none, or the format's first link.
    Genesis,
    /// The hash of this row.
    Row(u32),
    /// An index into [`Rows::loose_links`].
    Loose(u32),
}

/// One record of one file.
#[derive(Clone, Copy)]
pub struct Row {
    /// See [`RowKind`] for which hash this is.
    pub hash: HashKey,
    /// The time that it claims, or [`NO_TIME`].
    pub time: Micros,
    /// Read it with [`Rows::link`].
    pub link: Link,
    /// The number of the chain that it names.
    pub chain: u32,
    /// The line of its file at which it starts.
    pub line: u32,
    /// Where its id ends in [`Rows::ids`]. It starts where that of the row before ends.
    pub id_end: u32,
    /// What else was noticed.
    pub flags: Flags,
    /// A bit for each recipe that reproduces its hash, or all bits if it declares its recipe.
    pub recipes: u8,
    /// Where its hash is kept.
    pub kind: RowKind,
}

const _: () = assert!(size_of::<Row>() == 64);

impl Row {
    /// A row with no hash, link, time or id yet.
    #[inline]
    pub fn new(kind: RowKind, chain: u32) -> Self {
        let (hash, line, id_end, flags, recipes) = Default::default();
        Self { hash, time: NO_TIME, link: Link::Genesis, chain, line, id_end, flags, recipes, kind }
    }

    /// Its time, if it has one that its hash covers.
    #[inline]
    pub fn protected_time(&self) -> Option<Micros> {
        (self.time != NO_TIME && !self.flags.has(Flags::TIME_UNHASHED)).then_some(self.time)
    }
}

/// The hash that a recipe gives for a row that does not hold it.
#[derive(Clone, Copy)]
pub struct Computed {
    /// The row's number.
    pub row: u32,
    /// The recipe's number.
    pub recipe: u8,
    /// Innocent reasons for which the two may differ.
    pub hints: Hints,
    /// What the recipe gave.
    pub hash: HashKey,
}

/// Rows in the order in which they were read. The lists beside them are in that order too.
#[derive(Default)]
pub struct Rows {
    /// The rows themselves.
    pub rows: Vec<Row>,
    /// Their ids, run together.
    pub ids: String,
    /// Links that name no neighbour.
    pub loose_links: Vec<HashKey>,
    /// For the rows that no recipe reproduces.
    pub computed: Vec<Computed>,
    /// The rows that have a counter, each with its value.
    pub sequences: Vec<(u32, u64)>,
    /// The text of each hash that cannot be written back from its key.
    pub spellings: HashMap<HashKey, String>,
}

impl Rows {
    /// The row with this number.
    #[inline]
    pub fn row(&self, row: u32) -> &Row {
        &self.rows[row as usize]
    }

    /// The numbers of all the rows.
    pub fn numbers(&self) -> std::ops::Range<u32> {
        0..self.rows.len() as u32
    }

    /// Empty if the record has none.
    pub fn id(&self, row: u32) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.row(before).id_end);
        &self.ids[start as usize..self.row(row).id_end as usize]
    }

    /// `None` at genesis.
    #[inline]
    pub fn link(&self, row: u32) -> Option<HashKey> {
        match self.row(row).link {
            Link::Genesis => None,
            Link::Row(other) => Some(self.row(other).hash),
            Link::Loose(index) => Some(self.loose_links[index as usize]),
        }
    }

    /// What each recipe gave for a row that none reproduces.
    pub fn computed_for(&self, row: u32) -> &[Computed] {
        let rest = &self.computed[self.computed.partition_point(|computed| computed.row < row)..];
        &rest[..rest.iter().take_while(|computed| computed.row == row).count()]
    }

    /// The value of a row's counter.
    pub fn sequence(&self, row: u32) -> Option<u64> {
        // Usually every row has one, and so it stands at the row's own number.
        let search = || self.sequences.binary_search_by_key(&row, |(row, _)| *row).ok();
        let own = self.sequences.get(row as usize).filter(|(own, _)| *own == row);
        Some(own.or_else(|| self.sequences.get(search()?))?.1)
    }
}
