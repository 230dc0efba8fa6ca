//! A case's index, loaded into memory.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rusqlite::Connection;
use tickmark_verify::{Profile, Source};

use super::part::{Part, Segment, classify};
use super::{RecordKey, RowRef};
use crate::feature::Classification;
use crate::index::{self, Columns, Indexed, Kind, Standings, malformed};
use crate::schema::meta;
use crate::{Case, Result, Verdicts};

pub(super) struct Rows {
    revision: String,
    indexed_at: String,
    indexed: BTreeMap<u32, Indexed>,
    classifications: Vec<Classification>,
    pub(super) verdicts: Arc<Verdicts>,
    pub(super) profiles: Vec<Profile>,
    pub(super) archived_files: u32,
    pub(super) excluded_files: u32,
    /// By source id, then by row.
    pub(super) parts: Vec<Part>,
    order: OnceLock<Vec<At>>,
}

/// The address of a row in [`Rows::parts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct At {
    pub(super) part: u32,
    pub(super) row: u32,
}

impl Rows {
    /// `previous` if it is still right, and otherwise as much of it as is.
    pub(super) fn load(case: &Case, previous: Option<Arc<Self>>) -> Result<Arc<Self>> {
        let db = case.db();
        let revision = meta(db, "revision")?;
        let mut classifications = Vec::new();
        for feature in case.features {
            classifications.extend(feature.classifications(db)?);
        }
        let previous = match previous {
            Some(rows) if rows.revision == revision && rows.classifications == classifications => {
                return Ok(rows);
            }
            stale => stale,
        };
        let archived = "SELECT count(archived_spans) FROM files";
        let mut rows = Self {
            revision,
            indexed_at: meta(db, "indexed_at")?,
            indexed: Indexed::all(db)?,
            classifications,
            verdicts: case.verdicts()?,
            profiles: case.profiles()?,
            archived_files: db.query_row(archived, [], |row| row.get(0))?,
            excluded_files: db
                .query_row("SELECT count(*) FROM exclusions", [], |row| row.get(0))?,
            parts: Vec::new(),
            order: OnceLock::new(),
        };
        let previous = previous.filter(|previous| previous.indexed_at == rows.indexed_at);
        let mut sources: Vec<_> = rows.verdicts.whole.sources.iter().collect();
        sources.sort_by_key(|source| source.index);
        let proofs = rows.verdicts.whole.proofs.iter();
        let signed: HashSet<u32> = proofs.flat_map(|it| &it.anchored_sources).copied().collect();
        for source in sources {
            let parts =
                rows.load_source(db, source, signed.contains(&source.index), previous.as_deref())?;
            rows.parts.extend(parts);
        }
        Ok(Arc::new(rows))
    }

    fn load_source(
        &self,
        db: &Connection,
        source: &Source,
        is_signed: bool,
        previous: Option<&Self>,
    ) -> Result<Vec<Part>> {
        let id = source.index;
        let indexed = self.indexed.get(&id).ok_or_else(malformed)?;
        let kept = |digest: fn(&Indexed) -> &String| {
            previous
                .filter(|rows| rows.indexed.get(&id).map(digest) == Some(digest(indexed)))
                .map(|rows| &rows.parts[rows.parts_of(id)])
        };
        let standings = match kept(|indexed| &indexed.standings_digest).and_then(<[_]>::first) {
            Some(part) => Arc::clone(&part.standings),
            None => Arc::new(Standings::decode(&index::block(db, id, Kind::Standings, 0)?.1)?),
        };
        let segments: Vec<_> = match kept(|indexed| &indexed.reading_digest) {
            Some(parts) => parts.iter().map(|part| Arc::clone(&part.segment)).collect(),
            None => index::blocks(db, id, Kind::Columns)?
                .into_par_iter()
                .map(|(first_row, packed)| {
                    let columns = Columns::decode(&packed)?;
                    Ok(Arc::new(Segment { first_row, columns, words: OnceLock::new() }))
                })
                .collect::<Result<_>>()?,
        };

        let end = segments.iter().try_fold(0, |end, segment| {
            (segment.first_row as usize == end).then_some(end + segment.columns.len())
        });
        let chains = self.verdicts.whole.chains.len();
        if end != Some(standings.len()) || standings.chains.iter().any(|&c| c as usize >= chains) {
            return Err(malformed());
        }
        let source_name: Arc<str> = source.name.as_str().into();
        let part = |segment: Arc<Segment>| Part {
            source: id,
            is_signed,
            source_name: Arc::clone(&source_name),
            classified: classify(&segment.columns, &self.classifications),
            segment,
            standings: Arc::clone(&standings),
        };
        Ok(segments.into_iter().map(part).collect())
    }

    fn parts_of(&self, source: u32) -> Range<usize> {
        self.parts.partition_point(|part| part.source < source)
            ..self.parts.partition_point(|part| part.source <= source)
    }

    /// Every row that is not a repeat, oldest first.
    pub(super) fn order(&self) -> &[At] {
        self.order.get_or_init(|| {
            let listed = self.addresses().filter(|&at| !self.at(at).is_repeat());
            let mut order: Vec<At> = listed.collect();
            let time = |at: &At| self.parts[at.part as usize].columns().times[at.row as usize];
            let place = |&at: &At| (self.at(at).chain().index, self.at(at).position(), at);
            // Logs are runs in or against time order, which a merge sort takes in one pass.
            order.sort_by(|a, b| time(a).cmp(&time(b)).then_with(|| place(a).cmp(&place(b))));
            order
        })
    }

    fn addresses(&self) -> impl Iterator<Item = At> {
        let rows = |(part, of): (u32, &Part)| (0..of.len() as u32).map(move |row| At { part, row });
        (0..).zip(&self.parts).flat_map(rows)
    }

    pub(super) fn at(&self, at: At) -> RowRef<'_> {
        RowRef::new(&self.verdicts.whole.chains, &self.parts[at.part as usize], at.row as usize)
    }

    pub(super) fn find(&self, key: RecordKey) -> Option<At> {
        let number = self.parts.partition_point(|part| part.first_key() <= key).checked_sub(1)?;
        let part = Some(&self.parts[number]).filter(|part| part.source == key.source)?;
        let row = key.row - part.segment.first_row;
        ((row as usize) < part.len()).then_some(At { part: number as u32, row })
    }

    /// Where a record is listed. For a repeat, that is the row that stands in its place.
    pub(super) fn listed(&self, key: RecordKey) -> Option<At> {
        let at = self.find(key)?;
        let row = self.at(at);
        if row.is_repeat() { self.at_position(row.chain().index, row.position()) } else { Some(at) }
    }

    pub(super) fn at_position(&self, chain: u32, position: u32) -> Option<At> {
        (0..).zip(&self.parts).find_map(|(number, part)| {
            let (chains, repeats) = (part.chains(), part.repeats());
            let is_it = |(row, &its): (usize, &u32)| {
                its == position && chains[row] == chain && !repeats[row]
            };
            let row = part.positions().iter().enumerate().position(is_it)?;
            Some(At { part: number, row: row as u32 })
        })
    }
}
