//! Stands a row in for each archived record, so that its chain stays continuous, and later
//! evidence and anchors either find their place in it or contradict it.

use std::collections::{BTreeMap, HashSet};
use std::io::{BufRead, BufReader};

use super::stand_in::Entry;
use super::{Course, Weighing};
use crate::cloudtrail::{DIGEST_MISSING, Trail};
use crate::fault::{self, Occurrence, Subject};
use crate::profile::HashKey;
use crate::scan::{ChainKey, Flags, Link, NO_TIME, Row, RowKind};
use crate::time::Micros;
use crate::{Cause, Error, ExpectedHash, Input, Unreadable};

/// By chain, the archived hashes that have no row.
pub(super) type NamedHashes = BTreeMap<u32, HashSet<String>>;

/// Where a run of archived records has got to.
struct Run {
    link: Option<HashKey>,
    time: Micros,
    is_reproduced: bool,
}

impl Weighing {
    pub(super) fn bridge(&mut self, stand_ins: &[Input]) -> Result<(), Error> {
        stand_ins.iter().try_for_each(|stand_in| {
            self.read_stand_in(stand_in).map_err(|error| {
                let cause = Cause::Io(error.to_string());
                Unreadable { file: stand_in.name().to_owned(), line: None, cause }.into()
            })
        })
    }

    fn read_stand_in(&mut self, stand_in: &Input) -> std::io::Result<()> {
        let mut run = Run { link: None, time: NO_TIME, is_reproduced: false };
        let (mut chain, mut is_doubted) = (None, false);
        // Records that active files repeat are checked and counted there.
        let mut absent = BTreeMap::<Option<u32>, u64>::new();
        for line in BufReader::new(stand_in.open()?).lines() {
            match (serde_json::from_str(&line?)?, chain) {
                (Entry::Chain { format, id }, _) => chain = self.archived_chain(&format, id),
                (Entry::Run { start, time, is_reproduced }, Some(chain)) => {
                    let link = start.and_then(|start| self.archived_hash(chain, start));
                    run = Run { link, time, is_reproduced };
                }
                (Entry::Hash(hash), Some(number)) => {
                    let is_absent = self.add_bridge(number, hash, &mut run);
                    *absent.entry(chain).or_default() += u64::from(is_absent);
                }
                (Entry::Hash(_), None) => *absent.entry(None).or_default() += 1,
                (Entry::Unlinked(records), _) => *absent.entry(chain).or_default() += records,
                (Entry::Named(hash), Some(chain)) => {
                    self.named_in_archives.entry(chain).or_default().insert(bare(&hash));
                }
                (Entry::Doubt(words), _) => {
                    let is_first = !std::mem::replace(&mut is_doubted, true);
                    let doubt = Occurrence::new(&fault::ARCHIVED_DOUBT, subject(chain));
                    let detail = format!("{}: {words}", stand_in.name());
                    self.found.push(doubt.times(is_first.into()).detail(detail));
                }
                (Entry::Run { .. } | Entry::Named(_), None) => {}
            }
        }
        for (chain, records) in absent.into_iter().filter(|(_, records)| *records > 0) {
            let note = Occurrence::new(&fault::ARCHIVED, subject(chain));
            self.found.push(note.times(records.try_into().unwrap_or(u32::MAX)));
        }
        Ok(())
    }

    /// `None` if no profile has that name.
    fn archived_chain(&mut self, format: &str, id: String) -> Option<u32> {
        let profile = self.scan.catalog.named(format)?;
        let key = ChainKey { profile, id: Some(id), envelope: None, is_inner: false };
        let chain = self.scan.ledger.chain_number(key);
        self.courses.resize_with(self.ledger().chains.len(), Course::default);
        Some(chain)
    }

    /// The key of a hash, whose spelling is kept if it cannot be written back from the key.
    fn archived_hash(&mut self, chain: u32, text: String) -> Option<HashKey> {
        let hash = self.typed(chain, &text)?;
        if self.spelled(chain, hash) != text {
            self.scan.ledger.spellings.entry(hash).or_insert(text);
        }
        Some(hash)
    }

    /// Returns false if the chain has a row for the record already.
    fn add_bridge(&mut self, chain: u32, hash: String, run: &mut Run) -> bool {
        let Some(hash) = self.archived_hash(chain, hash) else { return true };
        let link = run.link.replace(hash);
        if self.find(chain, hash).is_some() {
            return false;
        }
        let row = Row {
            hash,
            time: run.time,
            link: Link::Genesis,
            chain,
            line: 0,
            id_end: 0,
            flags: Flags::NONE,
            recipes: if run.is_reproduced { u8::MAX } else { 0 },
            kind: RowKind::Bridge,
        };
        let number = self.row_numbers().end;
        self.scan.ledger.push(row, link, "");
        self.index.add(&self.scan.ledger.rows, number);
        true
    }

    pub(super) fn is_partly_archived(&self, chain: u32) -> bool {
        self.course(chain).order.iter().any(|row| self.row(*row).kind == RowKind::Bridge)
    }

    /// Whether an archived record that has no row, or an archived digest, has this hash.
    pub(super) fn is_named_in_archive(&self, expected: &ExpectedHash) -> bool {
        let hash = bare(&expected.hash);
        (self.named_in_archives.iter())
            .any(|(chain, named)| named.contains(&hash) && self.in_scope(*chain, &expected.scope))
    }

    /// Only the hashes of archived digests are kept, and not their order. So a gap that ends at
    /// one may be no gap, and a trail that touches none may have one.
    pub(super) fn doubt_beside_archived_digests(&mut self, trail: &Trail) {
        let Some(named) = self.named_in_archives.get(&trail.chain) else { return };
        let is_named = |hash: &String| named.contains(&bare(hash));
        let (joined, apart): (Vec<_>, Vec<_>) =
            trail.hours.iter().partition(|hour| hour.link.as_ref().is_some_and(is_named));
        let is_adrift = joined.is_empty() && !apart.iter().any(|hour| is_named(&hour.hash));
        let [joined, apart] = [joined, apart]
            .map(|hours| hours.iter().flat_map(|hour| &hour.sources).collect::<HashSet<_>>());

        let is_among = |found: &Occurrence, digests: &HashSet<&u32>| {
            found.fault == &DIGEST_MISSING
                && matches!(&found.subject, Subject::Source(source) if digests.contains(source))
        };
        let has_other_gap = self.found.iter().any(|found| is_among(found, &apart));
        for found in &mut self.found {
            let names_trail =
                found.fault == &DIGEST_MISSING && found.subject == Subject::Chain(trail.chain);
            if is_among(found, &joined) || (names_trail && !has_other_gap) {
                found.fault = &fault::NEEDS_ARCHIVE;
            }
        }
        self.raise_for_chain(&fault::NEEDS_ARCHIVE, trail.chain, is_adrift.into());
    }
}

fn subject(chain: Option<u32>) -> Subject {
    chain.map_or(Subject::Everything, Subject::Chain)
}

/// Without a producer's prefix, and in lower case.
fn bare(hash: &str) -> String {
    hash.rsplit(':').next().unwrap_or(hash).trim().to_ascii_lowercase()
}
