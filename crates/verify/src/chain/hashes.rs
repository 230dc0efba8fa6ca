//! Decides which rows match their hashes, and what a mismatch means.

use std::collections::HashMap;

use super::{Course, Weighing};
use crate::fault::{self, Occurrence, Subject};
use crate::limits::MAX_RECIPES;
use crate::scan::{Flags, Hints, Link, ProfileId, RowKind};

/// Fewer records than this can all have been changed, so their mismatches are failures.
pub(super) const TOO_MANY_TO_BLAME: usize = 3;

#[derive(Clone, Default)]
struct Census {
    stored: usize,
    reproduced: [usize; MAX_RECIPES],
    has_link_or_signature: bool,
}

impl Weighing {
    /// Picks one recipe for each chain, and flags the rows that it does not reproduce.
    pub(super) fn choose_recipes(&mut self) {
        self.return_strays_to_their_chains();
        let ledger = &self.scan.ledger;
        let mut censuses = vec![Census::default(); ledger.chains.len()];
        for row in &ledger.rows {
            let census = &mut censuses[row.chain as usize];
            census.stored += usize::from(row.kind == RowKind::Stored);
            census.has_link_or_signature |= row.link != Link::Genesis;
            if row.recipes != u8::MAX {
                (0..MAX_RECIPES).for_each(|recipe| {
                    census.reproduced[recipe] += usize::from(row.recipes >> recipe & 1)
                });
            }
        }
        for (row, _) in &ledger.signatures {
            censuses[ledger.row(*row).chain as usize].has_link_or_signature = true;
        }
        let most_reproduced = |census: &Census| {
            (0..MAX_RECIPES).rev().max_by_key(|recipe| census.reproduced[*recipe]).unwrap_or(0)
        };
        self.courses = censuses
            .iter()
            .map(|census| Course { recipe: most_reproduced(census) as u8, ..Course::default() })
            .collect();

        for row in &mut self.scan.ledger.rows {
            let (census, recipe) =
                (&censuses[row.chain as usize], self.courses[row.chain as usize].recipe);
            match row.kind {
                RowKind::Stored => row.flags.set(Flags::MISMATCHED, row.recipes >> recipe & 1 == 0),
                // Otherwise removing a hash would move a record to the weaker recipe.
                RowKind::Implied if census.stored > 0 => row.kind = RowKind::Unhashed,
                RowKind::Implied if !census.has_link_or_signature => row.kind = RowKind::Unchained,
                _ => {}
            }
        }
        for (inner, owner) in (self.first_inner..).zip(&self.scan.ledger.inner_owners) {
            let ledger = &self.scan.ledger;
            self.courses[ledger.row(inner).chain as usize].outer = Some(ledger.row(*owner).chain);
        }
    }

    /// A record whose chain id was edited goes back between its neighbours, so that the edit is
    /// one mismatch and not a gap as well.
    fn return_strays_to_their_chains(&mut self) {
        let ledger = &self.scan.ledger;
        let is_stray =
            |row: &u32| ledger.row(*row).kind == RowKind::Stored && ledger.row(*row).recipes == 0;
        let strays: Vec<u32> = self.row_numbers().filter(is_stray).take(10_000).collect();
        if strays.is_empty() || ledger.chains.len() < 2 {
            return;
        }
        let by_hash: HashMap<_, _> =
            strays.iter().map(|row| (ledger.row(*row).hash, *row)).collect();
        let by_link: HashMap<_, _> =
            strays.iter().filter_map(|row| Some((ledger.link(*row)?, *row))).collect();
        let mut homes = HashMap::new();
        for neighbour in self.row_numbers().filter(|row| ledger.row(*row).recipes != 0) {
            let home = ledger.row(neighbour).chain;
            let beside = [
                by_link.get(&ledger.row(neighbour).hash),
                ledger.link(neighbour).and_then(|link| by_hash.get(&link)),
            ];
            for stray in beside.into_iter().flatten() {
                let own = ledger.row(*stray).chain;
                let (own_key, home_key) =
                    (&ledger.chains[own as usize], &ledger.chains[home as usize]);
                // A neighbour in its own chain settles that it belongs there.
                if own_key.profile == home_key.profile
                    && own_key.envelope == home_key.envelope
                    && homes.get(stray) != Some(&own)
                {
                    homes.insert(*stray, home);
                }
            }
        }
        for (stray, home) in homes {
            self.scan.ledger.row_mut(stray).chain = home;
        }
    }

    /// Where no hash of a format recomputes, the recipe or the export is at fault, not each record.
    pub(super) fn excuse_unreproducible(&mut self) {
        #[derive(Default)]
        struct Group {
            stored: usize,
            is_checkable: bool,
        }
        let mut chains: Vec<Group> = self.chain_numbers().map(|_| Group::default()).collect();
        for row in self.ledger().rows.iter().filter(|row| !row.flags.has(Flags::REPEAT)) {
            let group = &mut chains[row.chain as usize];
            let is_stored = matches!(row.kind, RowKind::Stored | RowKind::Bridge);
            group.stored += usize::from(is_stored);
            group.is_checkable |=
                is_stored && (row.recipes != 0 || row.flags.has(Flags::PLACEHOLDER));
        }
        let key = |chain: u32| -> (Option<u32>, ProfileId) {
            (self.bundles.of_chain(chain), self.ledger().chains[chain as usize].profile)
        };
        let mut groups: HashMap<_, Group> = HashMap::new();
        for (chain, own) in (0..).zip(&chains) {
            let group = groups.entry(key(chain)).or_default();
            group.stored += own.stored;
            group.is_checkable |= own.is_checkable;
        }
        let tentative: Vec<_> = (0..)
            .zip(&self.scan.sources)
            .filter(|(_, source)| source.is_tentative)
            .map(|(number, source)| (Some(self.bundles.of_source(number)), source.profile))
            .collect();
        let fates: Vec<(bool, bool)> = self
            .chain_numbers()
            .map(|chain| {
                let group = &groups[&key(chain)];
                let has_no_recipe =
                    self.spec(chain).chain.as_ref().is_some_and(|spec| spec.recipes.is_empty());
                let is_excused = has_no_recipe
                    || (!group.is_checkable
                        && (group.stored >= TOO_MANY_TO_BLAME || tentative.contains(&key(chain))));
                (is_excused, group.stored == 0)
            })
            .collect();

        for row in &mut self.scan.ledger.rows {
            let (is_excused, has_no_hashes) = fates[row.chain as usize];
            if is_excused && row.flags.has(Flags::MISMATCHED) && !row.flags.has(Flags::PLACEHOLDER)
            {
                row.flags.set(Flags::MISMATCHED, false);
                row.flags.add(Flags::UNREPRODUCED);
            } else if has_no_hashes && row.kind == RowKind::Unhashed {
                row.kind = RowKind::Unchained;
            }
        }
    }

    pub(super) fn report_hashes(&mut self) {
        for chain in self.chain_numbers() {
            let (mut unreproduced, mut unchained) = (0, 0);
            let mut shared_hints = Hints::ALL;
            let mut found = Vec::new();
            let spec = self.spec(chain).chain.as_ref();
            let is_hollow =
                spec.is_some_and(|spec| spec.recipes.iter().any(|recipe| recipe.is_hollow));
            // Only the next record holds each hash, and nothing says how to make it.
            let has_bare_links =
                spec.is_some_and(|spec| spec.hash.is_empty() && spec.recipes.is_empty());
            for number in self.records(chain) {
                let (row, subject) = (self.row(number), Subject::Row(number));
                let hints =
                    || self.ledger().computed_for(number).first().map(|computed| computed.hints);
                if row.flags.has(Flags::PLACEHOLDER) {
                    found.push(Occurrence::new(&fault::PLACEHOLDER_HASH, subject));
                } else if row.flags.has(Flags::MISMATCHED) {
                    let hints = if row.recipes == 0 {
                        hints().unwrap_or_default()
                    } else {
                        Hints::OTHER_SPELLING
                    };
                    found.push(Occurrence {
                        hints,
                        ..Occurrence::new(&fault::HASH_MISMATCH, subject)
                    });
                } else if row.flags.has(Flags::UNREPRODUCED) || has_bare_links {
                    unreproduced += 1;
                    shared_hints = shared_hints & hints().unwrap_or_default();
                } else if row.kind == RowKind::Unchained {
                    unchained += 1;
                } else if row.flags.has(Flags::UNBOUND) {
                    let fault =
                        if is_hollow { &fault::HOLLOW_RECIPE } else { &fault::CONTENT_UNBOUND };
                    found.push(Occurrence::new(fault, subject));
                }
            }
            self.found.append(&mut found);
            self.raise_for_chain(&fault::NO_CHAIN, chain, unchained);
            if unreproduced > 0 {
                let occurrence = Occurrence::new(&fault::UNREPRODUCIBLE, Subject::Chain(chain))
                    .times(unreproduced);
                self.found
                    .push(Occurrence { hints: shared_hints | Hints::UNKNOWN_RECIPE, ..occurrence });
            }
        }
    }
}
