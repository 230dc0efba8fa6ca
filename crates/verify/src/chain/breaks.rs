//! Reports gaps, forks and rows without a hash, each once and at its own record.

use std::collections::HashMap;

use super::hashes::TOO_MANY_TO_BLAME;
use super::{Parent, Weighing};
use crate::ExpectedHash;
use crate::fault::{self, Occurrence, Subject};
use crate::scan::{Flags, Hints, NO_TIME, RowKind};

impl Weighing {
    pub(super) fn report_breaks(&mut self, forks: &[Vec<u32>], starts: &[ExpectedHash]) {
        for chain in self.chain_numbers() {
            if self.no_implied_link_holds(chain) {
                self.excuse_implied_chain(chain);
            } else {
                self.report_gaps(chain);
            }
            let first = self.course(chain).ends.map(|(first, _)| first);
            self.courses[chain as usize].start_proved |=
                first.is_some_and(|first| self.parents[first as usize] == Parent::GENESIS);
        }
        forks.iter().for_each(|siblings| self.report_fork(siblings));
        self.report_unhashed();
        starts.iter().for_each(|start| self.expect_start(start));
    }

    fn no_implied_link_holds(&self, chain: u32) -> bool {
        let order = &self.course(chain).order;
        let is_adrift = |row: &u32| {
            self.row(*row).kind == RowKind::Implied
                && self.parents[*row as usize].row().is_none()
                && !self.has(*row, Flags::SIGNED)
        };
        order.len() >= TOO_MANY_TO_BLAME && order.iter().all(is_adrift)
    }

    /// Here the links are the hashes, so this is the same case as no hash recomputing.
    fn excuse_implied_chain(&mut self, chain: u32) {
        let rows = self.course(chain).order.clone();
        rows.iter().for_each(|row| self.flag(*row, Flags::UNREPRODUCED));
        let occurrence =
            Occurrence::new(&fault::UNREPRODUCIBLE, Subject::Chain(chain)).times(rows.len() as u32);
        self.found.push(Occurrence { hints: Hints::UNKNOWN_RECIPE, ..occurrence });
    }

    fn report_gaps(&mut self, chain: u32) {
        let Some((first, _)) = self.course(chain).ends else { return };
        let mut found = Vec::new();
        let mut missing_links = std::collections::HashSet::from([self.ledger().link(first)]);
        let mut before = first;
        for &row in self
            .course(chain)
            .order
            .iter()
            .filter(|row| self.parents[**row as usize] != Parent::UNLINKED)
        {
            // A second row with the same missing link is a fork, and is reported as one.
            if self.parents[row as usize] == Parent::MISSING
                && missing_links.insert(self.ledger().link(row))
            {
                self.describe_gap(before, row, &mut found);
            }
            before = row;
        }
        self.found.append(&mut found);
    }

    fn describe_gap(&self, before: u32, after: u32, found: &mut Vec<Occurrence>) {
        let is_implied = self.row(before).kind == RowKind::Implied;
        // These rows are blamed already, and their fault explains why the link leads nowhere.
        let is_explained = self.row(before).kind == RowKind::Unhashed
            || (is_implied
                && (self.has(before, Flags::MISSIGNED) || self.has(after, Flags::MISSIGNED)));
        if is_explained {
            return;
        }
        let may_be_changed = is_implied && !self.has(before, Flags::SIGNED);
        let fault = if may_be_changed { &fault::IMPLIED_GAP } else { &fault::GAP };
        let mut gap = Occurrence::new(fault, Subject::Row(after));
        if found.len() < 2 * crate::Finding::MAX_LISTED {
            let chain = self.row(after).chain;
            let link =
                self.ledger().link(after).map(|link| self.spelled(chain, link)).unwrap_or_default();
            gap = gap
                .comparing(self.spelled(chain, self.row(before).hash), link)
                .detail(format!("The record before the break is {}", self.label(before)));
        }
        if may_be_changed {
            found.push(
                Occurrence::new(fault, Subject::Row(before))
                    .times(0)
                    .detail("The last record before the break"),
            );
        }
        found.push(gap);
    }

    /// Either sibling could be the intruder, so all are named. One that is blamed for its hash
    /// explains the fork by itself.
    fn report_fork(&mut self, siblings: &[u32]) {
        let is_sound = |row: &&u32| {
            !self.has(**row, Flags::MISMATCHED | Flags::MISSIGNED)
                && self.row(**row).kind != RowKind::Unhashed
        };
        let sound: Vec<u32> = siblings.iter().filter(is_sound).copied().collect();
        let records =
            sound.iter().filter(|row| sound.len() > 1 && self.row(**row).kind != RowKind::Bridge);
        let found: Vec<_> = records
            .enumerate()
            .map(|(position, row)| {
                let rival = if *row == sound[0] { sound[1] } else { sound[0] };
                Occurrence::new(&fault::FORK, Subject::Row(*row))
                    .times(u32::from(position == 0))
                    .detail(format!("It claims the same place as {}", self.label(rival)))
            })
            .collect();
        self.found.extend(found);
    }

    fn report_unhashed(&mut self) {
        let ledger = self.ledger();
        let unhashed: Vec<u32> = self
            .row_numbers()
            .filter(|row| {
                self.row(*row).kind == RowKind::Unhashed && !self.has(*row, Flags::REPEAT)
            })
            .collect();
        if unhashed.is_empty() {
            return;
        }
        let began = |chain: u32| {
            (self.course(chain).order.iter())
                .map(|row| self.row(*row))
                .filter(|row| row.kind != RowKind::Unhashed)
                .map(|row| row.time)
                .min()
        };
        let beginnings: Vec<_> = self.chain_numbers().map(began).collect();
        // A row that names a chain with no hashes at all is held against the producer's others.
        let group =
            |chain: u32| (self.bundles.of_chain(chain), ledger.chains[chain as usize].profile);
        let mut earliest = HashMap::new();
        for (chain, beginning) in
            (0..).zip(&beginnings).filter_map(|(chain, beginning)| Some((chain, (*beginning)?)))
        {
            earliest
                .entry(group(chain))
                .and_modify(|time: &mut i64| *time = beginning.min(*time))
                .or_insert(beginning);
        }
        let found: Vec<_> = unhashed
            .into_iter()
            .map(|number| {
                let row = self.row(number);
                let beginning = beginnings[row.chain as usize]
                    .or_else(|| earliest.get(&group(row.chain)).copied());
                let is_older = self.parents[number as usize] == Parent::UNLINKED
                    && beginning.is_some_and(|time| time != NO_TIME && row.time < time);
                Occurrence::new(
                    if is_older { &fault::UNHASHED_BEFORE } else { &fault::UNHASHED_INSIDE },
                    Subject::Row(number),
                )
            })
            .collect();
        self.found.extend(found);
    }

    fn expect_start(&mut self, expected: &ExpectedHash) {
        let is_candidate = |chain: &u32| {
            self.course(*chain).outer.is_none() && self.in_scope(*chain, &expected.scope)
        };
        let firsts: Vec<(u32, u32)> = self
            .chain_numbers()
            .filter(is_candidate)
            .filter_map(|chain| Some((chain, self.course(chain).ends?.0)))
            .collect();
        let continues = |(chain, first): &&(u32, u32)| {
            let (key, link) = (self.typed(*chain, &expected.hash), self.ledger().link(*first));
            let names_genesis = expected.hash.trim().bytes().all(|digit| digit == b'0')
                || expected.hash.trim().eq_ignore_ascii_case("genesis");
            key == link
                || (link.is_none() && names_genesis)
                || key.is_some_and(|key| self.find(*chain, key).is_some())
        };
        let proved: Vec<u32> = firsts.iter().filter(continues).map(|(chain, _)| *chain).collect();
        for (chain, first) in firsts.iter().filter(|_| proved.is_empty()) {
            let link = self.ledger().link(*first).map_or_else(
                || "the start of the chain".to_owned(),
                |link| self.spelled(*chain, link),
            );
            self.found.push(
                Occurrence::new(&fault::WRONG_START, Subject::Row(*first))
                    .comparing(&expected.hash, link),
            );
            self.course_mut(*chain).start_proved = false;
        }
        proved.into_iter().for_each(|chain| self.course_mut(chain).start_proved = true);
    }

    /// The producer's id for a record, or else its position.
    pub fn label(&self, row: u32) -> String {
        let row = self.outer_row(row);
        match (self.ledger().id(row), self.scan.source_of(row)) {
            (_, None) => "the archive".to_owned(),
            ("", Some(source)) => {
                let source = &self.scan.sources[source as usize];
                format!("{}#{}", source.unit.name, row - source.rows.start + 1)
            }
            (id, _) => crate::text::clipped(id),
        }
    }
}
