//! The index behind the timeline: each source's rows as compressed, columnar blocks.
//!
//! A row in SQLite for each record would be too slow to write and to group at ten million. Blocks
//! are also a pure function of the evidence, so a check can derive them again and compare.

mod build;
mod columns;
mod compare;
mod effects;
mod hashes;
mod standings;
mod text_column;
mod version;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub(crate) use columns::{Columns, Text, UNDATED};
pub(crate) use compare::{differences, digest_differences};
pub(crate) use hashes::{HashTerm, rows_that_may_hold};
use rusqlite::{Connection, OptionalExtension, params};
use serde::Serialize;
pub(crate) use standings::Standings;
pub(crate) use text_column::TextColumn;
use tickmark_verify::{Profile, Progress, Source, Verification, batches};
pub(crate) use version::{BUILD, has_own_verdicts, is_current, is_own_index, record_build, reset};
pub(crate) use words::{folded, rows_containing};

use crate::blob::{self, digest_of, sha256_hex};
use crate::{Error, Result};

/// For telling small sources from large ones by their rows.
const USUAL_RECORD_BYTES: u64 = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The common columns of a segment: some thousands of consecutive rows.
    Columns,
    /// The search index of a segment.
    Words,
    /// Which of a segment's rows hold which hashes.
    Hashes,
    /// The JSON of about a hundred rows.
    Records,
    /// Chain, position and integrity for the whole source. Other files and keys can change them.
    Standings,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Columns => "columns",
            Self::Words => "words",
            Self::Hashes => "hashes",
            Self::Records => "records",
            Self::Standings => "standings",
        }
    }
}

/// A verification of a whole case, as the index needs it.
pub(crate) struct Checked<'a> {
    pub(crate) verification: &'a Verification,
    /// The permanent id of each source.
    pub(crate) sources: &'a [u32],
    /// The size of each input.
    pub(crate) sizes: &'a [u64],
}

impl Checked<'_> {
    /// The size of the files that hold the sources with these ids, to measure progress by.
    fn bytes_of(&self, is_wanted: impl Fn(u32) -> bool) -> u64 {
        let sources = self.verification.assessment().sources.iter().zip(self.sources);
        let wanted = sources.filter(|&(_, &id)| is_wanted(id));
        let inputs: BTreeSet<_> = wanted.map(|(source, _)| source.input as usize).collect();
        inputs.into_iter().map(|input| self.sizes[input]).sum()
    }
}

/// A row of `indexed_sources`: what a source's blocks were made from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Indexed {
    /// The names of the profiles that read its rows, as JSON.
    formats: String,
    pub(crate) reading_digest: String,
    blocks_digest: String,
    pub(crate) standings_digest: String,
}

impl Indexed {
    pub(crate) fn all(db: &Connection) -> Result<BTreeMap<u32, Self>> {
        let mut query = db.prepare_cached(
            "SELECT source, formats, reading_digest, blocks_digest, standings_digest
             FROM indexed_sources",
        )?;
        let rows = query.query_map([], |row| {
            let (source, formats, reading_digest, blocks_digest, standings_digest) =
                row.try_into()?;
            Ok((source, Self { formats, reading_digest, blocks_digest, standings_digest }))
        })?;
        Ok(rows.collect::<Result<_, _>>()?)
    }
}

/// Rewrites only the blocks that `derived` makes different. Returns a digest of the whole index.
pub(crate) fn update(
    db: &Connection,
    derived: &Checked<'_>,
    progress: &Progress,
) -> Result<String> {
    let verification = derived.verification;
    let sources = &verification.assessment().sources;
    let mut previous = Indexed::all(db)?;
    let mut digests = Vec::new();
    progress.begin("Building the timeline", derived.bytes_of(|id| !previous.contains_key(&id)));
    let write = |id: u32, change: Change| -> Result<()> {
        match change {
            Change::Clear => {
                db.prepare_cached("DELETE FROM blocks WHERE source = ?")?.execute([id])
            }
            Change::Put(kind, first_row, packed) => db
                .prepare_cached("INSERT OR REPLACE INTO blocks VALUES (?, ?, ?, ?)")?
                .execute(params![id, kind.name(), first_row, packed]),
        }?;
        Ok(())
    };
    let sources = sources.iter().zip(derived.sources);
    let mut waiting = sources.map(|(source, &id)| (source, id, previous.remove(&id))).peekable();
    while let Some(batch) = batches::next(&mut waiting, |it| it.0.rows * USUAL_RECORD_BYTES) {
        progress.check()?;
        // A large source's blocks are written as they come. Those of small ones wait for their turn.
        let updated = if let [(source, id, old)] = &batch[..] {
            let new = update_source(verification, source, old.as_ref(), &mut |it| write(*id, it));
            vec![new.map(|new| (new, Vec::new()))]
        } else {
            batches::map(batch.iter().collect(), |(source, _, old)| {
                let mut changes = Vec::new();
                let new = update_source(verification, source, old.as_ref(), &mut |change| {
                    changes.push(change);
                    Ok(())
                });
                Ok((new?, changes))
            })
        };
        for ((_, id, old), updated) in batch.into_iter().zip(updated) {
            let (new, changes) = updated?;
            changes.into_iter().try_for_each(|change| write(id, change))?;
            if old.as_ref() != Some(&new) {
                let Indexed { formats, reading_digest, blocks_digest, standings_digest } = &new;
                db.prepare_cached("INSERT OR REPLACE INTO indexed_sources VALUES (?, ?, ?, ?, ?)")?
                    .execute(params![
                        id,
                        formats,
                        reading_digest,
                        blocks_digest,
                        standings_digest
                    ])?;
            }
            digests.extend([new.reading_digest, new.standings_digest]);
        }
    }
    for gone in previous.into_keys() {
        db.execute("DELETE FROM blocks WHERE source = ?", [gone])?;
        db.execute("DELETE FROM indexed_sources WHERE source = ?", [gone])?;
    }
    Ok(digest_of(digests))
}

/// One step towards a source's new blocks.
enum Change {
    Clear,
    Put(Kind, u32, Vec<u8>),
}

fn update_source(
    verification: &Verification,
    source: &Source,
    old: Option<&Indexed>,
    change: &mut dyn FnMut(Change) -> Result<()>,
) -> Result<Indexed> {
    let standings = Standings::of(verification.standings(source.index));
    let reading = |formats: &str| reading_digest(verification, source, formats, &standings);
    let old = old.filter(|old| old.reading_digest == reading(&old.formats));
    let (formats, blocks_digest) = if let Some(old) = old {
        (old.formats.clone(), old.blocks_digest.clone())
    } else {
        change(Change::Clear)?;
        let mut digest = BlocksDigest::default();
        let pack = |raw: Vec<u8>| blob::pack(&raw);
        let formats = build::blocks(verification, source, pack, &mut |kind, first_row, packed| {
            digest.add(kind.name(), first_row, &packed);
            change(Change::Put(kind, first_row, packed))
        })?;
        (formats, digest.finish())
    };
    let encoded = encode(&standings)?;
    let standings_digest = sha256_hex(&encoded);
    if old.is_none_or(|old| old.standings_digest != standings_digest) {
        change(Change::Put(Kind::Standings, 0, blob::pack(&encoded)?))?;
    }
    let reading_digest = old.map_or_else(|| reading(&formats), |old| old.reading_digest.clone());
    Ok(Indexed { reading_digest, formats, blocks_digest, standings_digest })
}

/// A digest of a source's stored blocks, less its standings, in whatever order they are added.
#[derive(Default)]
struct BlocksDigest(BTreeSet<String>);

impl BlocksDigest {
    fn add(&mut self, kind: &str, first_row: u32, packed: &[u8]) {
        self.0.insert(digest_of([kind.as_bytes(), &first_row.to_be_bytes(), packed]));
    }

    fn finish(self) -> String {
        digest_of(self.0)
    }
}

/// A digest of everything that decides a source's columns, words and records.
fn reading_digest(
    verification: &Verification,
    source: &Source,
    formats: &str,
    standings: &Standings,
) -> String {
    let used: Vec<String> = serde_json::from_str(formats).unwrap_or_default();
    let profiles = used.iter().map(|name| {
        let profile = verification.profiles().iter().find(|profile| profile.name() == name);
        profile.map_or("", Profile::toml)
    });
    let texts =
        [&source.sha256, &source.layout, &source.format, formats].into_iter().chain(profiles);
    digest_of(texts.map(str::as_bytes).chain([standings.recipes.as_slice()]))
}

fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    Ok(postcard::to_extend(value, Vec::new())?)
}

/// The compressed block of this kind that holds `row`, and the number of its first row.
pub(crate) fn block(db: &Connection, source: u32, kind: Kind, row: u32) -> Result<(u32, Vec<u8>)> {
    db.prepare_cached(
        "SELECT first_row, data FROM blocks WHERE source = ? AND kind = ? AND first_row <= ?
         ORDER BY first_row DESC LIMIT 1",
    )?
    .query_row(params![source, kind.name(), row], |row| row.try_into())
    .optional()?
    .ok_or_else(malformed)
}

/// Every compressed block of this kind, in order, with the number of its first row.
pub(crate) fn blocks(db: &Connection, source: u32, kind: Kind) -> Result<Vec<(u32, Vec<u8>)>> {
    let mut query = db.prepare_cached(
        "SELECT first_row, data FROM blocks WHERE source = ? AND kind = ? ORDER BY first_row",
    )?;
    let blocks = query.query_map(params![source, kind.name()], |row| row.try_into())?;
    Ok(blocks.collect::<Result<_, _>>()?)
}

/// The compressed blocks of records that begin at these rows, in order.
pub(crate) fn record_blocks(
    db: &Connection,
    source: u32,
    rows: Range<u32>,
) -> Result<Vec<Vec<u8>>> {
    let mut query = db.prepare_cached(
        "SELECT data FROM blocks WHERE source = ? AND kind = ? AND first_row >= ? AND first_row < ?
         ORDER BY first_row",
    )?;
    let values = params![source, Kind::Records.name(), rows.start, rows.end];
    Ok(query.query_map(values, |row| row.get(0))?.collect::<Result<_, _>>()?)
}

pub(crate) fn malformed() -> Error {
    Error::Damaged("the timeline's index is incomplete or malformed".to_owned())
}
