//! Stands a row in for each span of archived records, so that their chain stays continuous.

use super::{Course, Parent, Weighing};
use crate::ArchivedSpan;
use crate::fault::{self, Occurrence, Subject};
use crate::profile::HashKey;
use crate::scan::{ChainKey, Flags, Link, NO_TIME, Row, RowKind};

impl Weighing {
    pub(super) fn bridge(&mut self, spans: &[ArchivedSpan]) {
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
            let note = Occurrence::new(
                &fault::ARCHIVED,
                chain.map_or(Subject::Everything, Subject::Chain),
            );
            self.found.push(note.times(span.records.try_into().unwrap_or(u32::MAX)));
            if let Some(chain) = chain.filter(|_| !span.head.is_empty()) {
                self.add_bridge(chain, span);
            }
        }
    }

    fn add_bridge(&mut self, chain: u32, span: &ArchivedSpan) -> Option<()> {
        let start = span.start.as_deref().and_then(|start| self.typed(chain, start));
        let mut hash = self.typed(chain, &span.head)?;
        // Active records may repeat the end of the span. The bridge then goes only as far as them.
        let mut records_left = span.records;
        while let Some(row) = self.find(chain, hash) {
            records_left = records_left.checked_sub(1).filter(|left| *left > 0)?;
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
        Some(())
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
        let continues = |before: &u32, row: &u32| {
            self.row(*before).chain == self.row(*row).chain
                && (self.parents[*row as usize] == Parent(*before)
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
}
