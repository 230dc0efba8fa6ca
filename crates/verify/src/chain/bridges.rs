//! Stands a row in for each span of archived records, so that their chain stays continuous.

use std::collections::{HashMap, HashSet};

use super::{Course, Parent, Weighing};
use crate::ArchivedSpan;
use crate::fault::{self, Occurrence, Subject};
use crate::profile::HashKey;
use crate::scan::{ChainKey, Flags, Link, NO_TIME, Row, RowKind};

impl Weighing {
    pub(super) fn bridge(&mut self, spans: &[ArchivedSpan]) {
        let mut lengths = HashMap::new();
        for span in spans {
            let chain = self.scan.catalog.named(&span.format).map(|profile| {
                let key = ChainKey {
                    profile,
                    id: Some(span.chain.clone()),
                    envelope: None,
                    is_inner: false,
                };
                let chain = self.scan.ledger.chain_number(key);
                self.courses.resize_with(self.ledger().chains.len(), Course::default);
                chain
            });
            let absent = match chain.filter(|_| !span.head.is_empty()) {
                Some(chain) => self.add_bridge(chain, span, &mut lengths).unwrap_or(0),
                None => span.records,
            };
            if absent > 0 {
                let subject = chain.map_or(Subject::Everything, Subject::Chain);
                let note = Occurrence::new(&fault::ARCHIVED, subject);
                self.found.push(note.times(absent.try_into().unwrap_or(u32::MAX)));
            }
        }
    }

    /// Returns how many records the bridge stands for, which `lengths` holds for those before it.
    fn add_bridge(
        &mut self,
        chain: u32,
        span: &ArchivedSpan,
        lengths: &mut HashMap<u32, u64>,
    ) -> Option<u64> {
        let start = span.start.as_deref().and_then(|start| self.typed(chain, start));
        let mut hash = self.typed(chain, &span.head)?;
        self.span_edges.extend(start.into_iter().chain([hash]));
        // Active records, or another span, may repeat its end. The bridge goes only as far as them.
        let mut records_left = span.records;
        while let Some(row) = self.find(chain, hash) {
            let repeated = lengths.get(&row).copied().unwrap_or(1);
            records_left = records_left.checked_sub(repeated).filter(|left| *left > 0)?;
            hash = self.ledger().link(row).filter(|link| Some(*link) != start)?;
        }
        if records_left == span.records {
            self.scan.ledger.spellings.insert(hash, span.head.clone());
        }
        self.scan.ledger.spellings.extend(start.zip(span.start.clone()));
        let row = Row {
            hash,
            time: NO_TIME,
            link: Link::Genesis,
            chain,
            line: 0,
            id_end: 0,
            flags: Flags::NONE,
            recipes: u8::MAX,
            kind: RowKind::Bridge,
        };
        let number = self.row_numbers().end;
        self.scan.ledger.push(row, start, "");
        self.index.add(&self.scan.ledger.rows, number);
        lengths.insert(number, records_left);
        Some(records_left)
    }

    /// What must stand in for the rows of `input` if it is archived. A span with no head is only
    /// a count: its records have no chain that others could continue.
    pub fn spans_of(&self, input: u32) -> Vec<ArchivedSpan> {
        let sources = self.scan.sources.iter().filter(|source| source.unit.input == input);
        let mut rows: Vec<u32> =
            sources.flat_map(|source| source.rows.clone()).map(|row| self.original(row)).collect();
        rows.sort_unstable_by_key(|row| (self.row(*row).chain, self.position(*row)));
        rows.dedup();
        let is_linked = |row: u32| {
            self.parents[row as usize] != Parent::UNLINKED
                && self.ledger().chains[self.row(row).chain as usize].envelope.is_none()
        };
        // The hashes inside a span are forgotten. So one ends wherever another file or span begins
        // or ends, and at each anchor, since those must still find their place.
        let copies = self.other_copies(input, &rows);
        let anchored: HashSet<_> = (self.chain_numbers())
            .flat_map(|chain| self.course(chain).vouchers.iter().map(move |it| (chain, it.reaches)))
            .collect();
        let is_edge = |before: u32, row: u32| {
            copies.get(&before) != copies.get(&row)
                || self.span_edges.contains(&self.row(before).hash)
                || anchored.contains(&(self.row(before).chain, self.position(before)))
        };
        let continues = |before: &u32, row: &u32| {
            self.row(*before).chain == self.row(*row).chain
                && ((self.parents[*row as usize] == Parent(*before) && !is_edge(*before, *row))
                    || !(is_linked(*before) || is_linked(*row)))
        };
        let span = |run: &[u32]| {
            let (first, last) = (run[0], run[run.len() - 1]);
            let chain = self.row(first).chain;
            let spelled = |hash: Option<HashKey>| {
                hash.filter(|_| is_linked(first)).map(|hash| self.spelled(chain, hash))
            };
            ArchivedSpan {
                format: self.spec(chain).name.to_string(),
                chain: self.ledger().chains[chain as usize].name().to_owned(),
                start: spelled(self.ledger().link(first)),
                head: spelled(Some(self.row(last).hash)).unwrap_or_default(),
                records: run.len() as u64,
            }
        };
        rows.chunk_by(continues).map(span).collect()
    }

    /// For each of `rows` that other inputs hold too, those inputs.
    fn other_copies(&self, input: u32, rows: &[u32]) -> HashMap<u32, Vec<u32>> {
        let mut is_wanted = vec![false; self.ledger().rows.len()];
        rows.iter().for_each(|row| is_wanted[*row as usize] = true);
        let mut copies = HashMap::<_, Vec<_>>::new();
        for source in self.scan.sources.iter().filter(|source| source.unit.input != input) {
            let originals = source.rows.clone().map(|row| self.original(row));
            for row in originals.filter(|row| is_wanted[*row as usize]) {
                copies.entry(row).or_default().push(source.unit.input);
            }
        }
        copies
    }
}
