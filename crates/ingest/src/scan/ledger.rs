//! The rows of the evidence, and all else that the scan notes about them.
//!
//! Workers fill small ledgers, which are then joined in file order.

use std::collections::{BTreeSet, HashMap};
use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize};
use tickmark_core::{Claim, Computed, Rows};

use super::Withheld;
use super::statement::Identity;
use super::{Catalog, Checkpoint, Envelope, Link, ProfileId, Row, RowKind, Signed, Signers};
use crate::fault::{Occurrence, Subject};
use crate::profile::HashKey;

/// Occurrences past this many lose their text, which only the first hundred of a kind can show.
const DETAILED_OCCURRENCES: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ChainKey {
    pub profile: ProfileId,
    /// `None` until the record's envelope, or the profile's default, names it.
    pub id: Option<String>,
    /// For a chain that is one envelope's alone: what tells that envelope from all but its copies.
    pub envelope: Option<Identity>,
    /// It is nested in another chain's records.
    pub is_inner: bool,
    /// The system that the auditor says it is from.
    pub system: Option<String>,
}

impl ChainKey {
    pub fn name(&self) -> &str {
        self.id.as_deref().unwrap_or_default()
    }
}

/// The facts about some records. None of them depends on what the auditor trusts.
#[derive(Default)]
pub struct Ledger {
    pub table: Rows,
    pub chains: Vec<ChainKey>,
    pub(super) chain_numbers: HashMap<ChainKey, u32>,
    /// This and the next two are in row order.
    pub signatures: Vec<(u32, Signed)>,
    /// Each record that names the key for those after it, with that key's number.
    pub next_keys: Vec<(u32, u32)>,
    /// The JSON of each record whose format has rules.
    pub kept: Vec<(u32, Box<str>)>,
    /// The keys that `Signed::By` and `next_keys` count in.
    pub signers: Signers,
    pub checkpoints: Vec<Checkpoint>,
    pub envelopes: Vec<Envelope>,
    /// What the wrappers of an API's pages say about the whole export.
    pub pages: Vec<Claim>,
    pub raised: Vec<Occurrence>,
    pub unprotected: BTreeSet<String>,
    pub withheld: Withheld,
    /// Records nested in these, with the row that holds each.
    pub inner: Option<Box<Ledger>>,
    pub inner_owners: Vec<u32>,
}

impl Deref for Ledger {
    type Target = Rows;

    #[inline]
    fn deref(&self) -> &Rows {
        &self.table
    }
}

impl DerefMut for Ledger {
    #[inline]
    fn deref_mut(&mut self) -> &mut Rows {
        &mut self.table
    }
}

impl Ledger {
    /// The larger of the two counts that must fit in 32 bits.
    pub fn size(&self) -> usize {
        self.rows.len().max(self.ids.len())
    }

    #[inline]
    pub fn row_mut(&mut self, row: u32) -> &mut Row {
        &mut self.rows[row as usize]
    }

    pub fn chain_number(&mut self, key: ChainKey) -> u32 {
        *self.chain_numbers.entry(key).or_insert_with_key(|key| {
            self.chains.push(key.clone());
            self.chains.len() as u32 - 1
        })
    }

    /// Adds `row`, with its link and id filled in.
    #[inline]
    pub fn push(&mut self, mut row: Row, link: Option<HashKey>, id: &str) {
        let table = &mut self.table;
        let index = table.rows.len() as u32;
        let shareable = |row: &Row| matches!(row.kind, RowKind::Stored | RowKind::Implied);
        let before = table.rows.last_mut();
        let follows_before =
            before.as_ref().is_some_and(|before| shareable(before) && Some(before.hash) == link);
        if let Some(before) = before
            && matches!(before.link, Link::Loose(_))
            && shareable(&row)
            && table.loose_links.last() == Some(&row.hash)
        {
            before.link = Link::Row(index);
            table.loose_links.pop();
        }
        row.link = match link {
            None => Link::Genesis,
            Some(_) if follows_before => Link::Row(index - 1),
            Some(hash) => {
                table.loose_links.push(hash);
                Link::Loose(table.loose_links.len() as u32 - 1)
            }
        };
        table.ids.push_str(id);
        row.id_end = table.ids.len() as u32;
        table.rows.push(row);
    }

    /// Appends `other`, whose lines count from `first_line`.
    pub fn absorb(&mut self, mut other: Self, first_line: u64) {
        if first_line == 0
            && self.rows.is_empty()
            && self.chains.is_empty()
            && self.raised.is_empty()
            && self.envelopes.is_empty()
            && self.pages.is_empty()
        {
            *self = other;
            return;
        }
        let (rows, ids, links) =
            (self.rows.len() as u32, self.ids.len() as u32, self.loose_links.len() as u32);
        let chains: Vec<u32> = other.chains.into_iter().map(|key| self.chain_number(key)).collect();
        let signers: Vec<u32> =
            other.signers.keys.iter().map(|key| self.signers.number(key)).collect();
        let line = u32::try_from(first_line).unwrap_or(u32::MAX);
        self.rows.extend(other.table.rows.into_iter().map(|row| Row {
            link: match row.link {
                Link::Genesis => Link::Genesis,
                Link::Row(row) => Link::Row(row + rows),
                Link::Loose(index) => Link::Loose(index + links),
            },
            chain: chains[row.chain as usize],
            line: row.line.saturating_add(line),
            id_end: row.id_end + ids,
            ..row
        }));
        self.ids.push_str(&other.table.ids);
        self.loose_links.append(&mut other.table.loose_links);
        self.spellings.extend(other.table.spellings);
        self.computed.extend(
            other
                .table
                .computed
                .into_iter()
                .map(|computed| Computed { row: computed.row + rows, ..computed }),
        );
        self.signatures.extend(
            other
                .signatures
                .into_iter()
                .map(|(row, signed)| (row + rows, signed.renumbered(&signers))),
        );
        self.sequences.extend(
            other.table.sequences.into_iter().map(|(row, sequence)| (row + rows, sequence)),
        );
        self.kept.extend(other.kept.into_iter().map(|(row, json)| (row + rows, json)));
        self.checkpoints.extend(other.checkpoints.into_iter().map(|checkpoint| Checkpoint {
            line: checkpoint.line + first_line,

            chain: chains[checkpoint.chain as usize],
            ..checkpoint
        }));
        self.envelopes.extend(other.envelopes.into_iter().map(|envelope| Envelope {
            line: envelope.line + first_line,

            rows: envelope.rows.start + rows..envelope.rows.end + rows,
            ..envelope
        }));
        self.next_keys
            .extend(other.next_keys.iter().map(|(row, key)| (row + rows, signers[*key as usize])));
        self.pages.extend(
            other.pages.into_iter().map(|page| Claim { line: page.line + first_line, ..page }),
        );
        for mut occurrence in other.raised {
            match &mut occurrence.subject {
                Subject::Row(row) => *row += rows,
                Subject::Line { line, .. } => *line += first_line,
                Subject::Chain(chain) => *chain = chains[*chain as usize],
                Subject::Source(_) | Subject::Everything => {}
            }
            occurrence.details =
                occurrence.details.filter(|_| self.raised.len() < DETAILED_OCCURRENCES);
            self.raised.push(occurrence);
        }
        super::unprotected::add_names(&mut self.unprotected, other.unprotected);
        self.withheld.absorb(other.withheld);
        if let Some(inner) = other.inner {
            self.inner.get_or_insert_default().absorb(*inner, first_line);
            self.inner_owners.extend(other.inner_owners.iter().map(|owner| owner + rows));
        }
    }

    /// Appends what is left of a very large object, whose records began at `first_row`.
    pub fn absorb_remainder(&mut self, other: Self, first_line: u64, first_row: u32) {
        let known = self.envelopes.len();
        self.absorb(other, first_line);
        for envelope in self.envelopes[known..].iter_mut().filter(|envelope| !envelope.is_whole) {
            envelope.rows.start = first_row;
        }
    }

    /// Gives the file that this is the ledger of another number, and its profiles too.
    pub fn renumber(&mut self, source: u32, profile: &mut dyn FnMut(ProfileId) -> ProfileId) {
        for key in &mut self.chains {
            key.profile = profile(key.profile);
            if let Some(Identity::Place { source: own, .. }) = &mut key.envelope {
                *own = source;
            }
        }
        self.chain_numbers = self.chains.iter().cloned().zip(0..).collect();
        for it in &mut self.checkpoints {
            (it.source, it.profile) = (source, profile(it.profile));
        }
        for it in &mut self.envelopes {
            (it.source, it.profile) = (source, profile(it.profile));
        }
        self.pages.iter_mut().for_each(|page| page.file = source);
        for occurrence in &mut self.raised {
            if let Subject::Line { source: own, .. } | Subject::Source(own) =
                &mut occurrence.subject
            {
                *own = source;
            }
        }
        self.inner.iter_mut().for_each(|inner| inner.renumber(source, profile));
    }

    /// Settles what needs the whole of one file, which is all that this ledger must hold.
    pub fn finish_file(&mut self, catalog: &Catalog, source: u32, system: Option<&str>) {
        self.name_chains(catalog, source, system);
        self.number_rows_without_ids();
        if self.pages.iter().all(|page| page.count.is_none() && !page.has_more) {
            self.pages.clear();
        }
    }

    /// With neither id nor hash, equal rows in one file are separate events. The second such row
    /// of one file is then a repeat only of the second in another.
    fn number_rows_without_ids(&mut self) {
        let mut seen: HashMap<HashKey, u32> = HashMap::new();
        for row in self.numbers() {
            if matches!(self.row(row).kind, RowKind::Unchained | RowKind::Unhashed)
                && self.id(row).is_empty()
            {
                let hash = &mut self.row_mut(row).hash;
                let earlier = seen.entry(*hash).and_modify(|count| *count += 1).or_default();
                if *earlier > 0 {
                    *hash = HashKey::folded(&earlier.to_be_bytes(), &hash.0);
                }
            }
        }
    }

    /// Names the chain of each row that does not name its own.
    fn name_chains(&mut self, catalog: &Catalog, source: u32, system: Option<&str>) {
        let envelopes = std::mem::take(&mut self.envelopes);
        for (number, envelope) in (0..).zip(&envelopes) {
            let alone = envelope.stands_alone.then(|| envelope.identity(source, number));
            self.rename(envelope.rows.clone(), |key| {
                key.id = key.id.take().or_else(|| envelope.chain.clone());
                key.envelope = alone;
            });
        }
        self.envelopes = envelopes;
        for key in self.chains.iter_mut().filter(|key| key.id.is_none()) {
            let spec = catalog.spec(key.profile);
            key.id =
                Some(spec.columns.default_chain.clone().unwrap_or_else(|| spec.name.to_string()));
        }
        self.chains.iter_mut().for_each(|key| key.system = system.map(str::to_owned));
        // A default may be a name that other rows gave, so the keys are numbered afresh.
        self.chain_numbers.clear();
        let keys = std::mem::take(&mut self.chains);
        let numbers: Vec<u32> = keys.into_iter().map(|key| self.chain_number(key)).collect();
        if numbers.len() > self.chains.len() {
            let chains = self
                .table
                .rows
                .iter_mut()
                .map(|row| &mut row.chain)
                .chain(self.checkpoints.iter_mut().map(|checkpoint| &mut checkpoint.chain));
            chains.for_each(|chain| *chain = numbers[*chain as usize]);
        }
    }

    fn rename(&mut self, rows: std::ops::Range<u32>, change: impl Fn(&mut ChainKey)) {
        let mut last = None;
        for row in rows {
            let old = self.row(row).chain;
            let new =
                last.filter(|(from, _)| *from == old).map(|(_, to)| to).unwrap_or_else(|| {
                    let mut key = self.chains[old as usize].clone();
                    change(&mut key);
                    self.chain_number(key)
                });
            self.row_mut(row).chain = new;
            last = Some((old, new));
        }
    }
}
