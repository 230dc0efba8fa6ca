//! What can be said of Merkle commitments only once whole chains are known.

use std::collections::{HashMap, HashSet};

use super::Weighing;
use super::hashes::TOO_MANY_TO_BLAME;
use crate::fault::{self, Occurrence, Subject};
use crate::profile::commitment::Rule;
use crate::scan::Flags;
use crate::verdict::Code;

impl Weighing {
    pub(super) fn weigh_commitments(&mut self) {
        self.excuse_unfitting_rules();
        self.doubt_seals();
    }

    /// Where a profile's rule gives no root of its format, the rule is at fault, not each record.
    fn excuse_unfitting_rules(&mut self) {
        let profile = |chain: u32| self.ledger().chains[chain as usize].profile;
        let failed_row = |found: &Occurrence| match found.subject {
            Subject::Row(row) if std::ptr::eq(found.fault, &fault::DISCLOSURE_INVALID) => Some(row),
            _ => None,
        };
        let failed: HashSet<u32> = self.found.iter().filter_map(failed_row).collect();
        if failed.len() < TOO_MANY_TO_BLAME {
            return;
        }
        let mut groups: HashMap<_, Vec<u32>> = HashMap::new();
        for chain in self.chain_numbers() {
            if self
                .spec(chain)
                .commitment
                .as_ref()
                .is_some_and(|it| !matches!(it.rule, Rule::Sealed))
            {
                let group = groups.entry((self.bundles.of_chain(chain), profile(chain)));
                group.or_default().extend(self.records(chain));
            }
        }
        let all_fail = |rows: &Vec<u32>| {
            rows.len() >= TOO_MANY_TO_BLAME && rows.iter().all(|row| failed.contains(row))
        };
        let excused: HashSet<u32> = groups.into_values().filter(all_fail).flatten().collect();
        for found in &mut self.found {
            if failed_row(found).is_some_and(|row| excused.contains(&row)) {
                found.fault = &fault::COMMITMENT_UNREPRODUCED;
            }
        }
    }

    /// A sealed record is worth no more than its sources, which only its bundle can speak for.
    fn doubt_seals(&mut self) {
        let doubts = self.found.iter().filter(|found| found.fault.code == Code::SourceNotIntact);
        let places: Vec<Subject> = doubts.map(|found| found.subject).collect();
        let doubted = self.ledger().envelopes.iter().filter(|envelope| {
            places.contains(&Subject::Line { source: envelope.source, line: envelope.line })
        });
        let mut rows: Vec<u32> = doubted.flat_map(|envelope| envelope.rows.clone()).collect();
        for chain in self.chain_numbers() {
            if self.spec(chain).is_sealed()
                && self.ledger().chains[chain as usize].envelope.is_none()
            {
                self.raise_for_chain(&fault::OUTSIDE_BUNDLE, chain, self.records(chain).count());
                rows.extend(self.records(chain));
            }
        }
        rows.into_iter().for_each(|row| self.flag(row, Flags::UNPROVED));
    }
}
