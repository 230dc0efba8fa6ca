//! Turns a source's records into blocks.

use std::collections::BTreeSet;
use std::thread::{self, ScopedJoinHandle};

use rayon::prelude::*;
use tickmark_verify::{Profile, Record, Source, Verification};

use super::{Columns, Kind, encode, words};
use crate::{Error, Result};

/// Few enough for 16-bit row numbers and codes.
const SEGMENT_ROWS: usize = 16_384;
const SEGMENT_BYTES: usize = 12 << 20;
/// Showing one record decompresses this much.
const RECORD_BLOCK_BYTES: usize = 128 << 10;

type Block = (Kind, u32, Vec<u8>);
/// The last step for each block, run on all cores: compression, or nothing.
type Finish = fn(Vec<u8>) -> Result<Vec<u8>>;

/// Hands `each` every block but the standings, and returns the formats that the rows have, as
/// JSON. Where blocks begin depends only on the records, never on how they were batched.
pub(super) fn blocks(
    verification: &Verification,
    source: &Source,
    finish: Finish,
    each: &mut dyn FnMut(Kind, u32, Vec<u8>) -> Result<()>,
) -> Result<String> {
    let profiles = verification.profiles();
    let mut formats = BTreeSet::new();
    thread::scope(|scope| {
        let mut deliver = |job: Option<ScopedJoinHandle<'_, Result<Vec<Block>>>>| {
            let Some(job) = job else { return Ok(()) };
            let blocks = job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            blocks.into_iter().try_for_each(|(kind, first_row, data)| each(kind, first_row, data))
        };
        // One segment is encoded while the one before is written and the one after is read.
        let mut running = None;
        let mut submit = |segment: Vec<Record>| {
            deliver(
                running.replace(scope.spawn(move || encode_segment(&segment, profiles, finish))),
            )
        };
        let room = || Vec::with_capacity(SEGMENT_ROWS.min(source.rows as usize));
        let (mut segment, mut bytes) = (room(), 0);
        verification.read_records(source.index, |batch| {
            for record in batch {
                if !formats.contains(&*record.format) {
                    formats.insert(record.format.to_string());
                }
                bytes += record.json.len();
                segment.push(record);
                if segment.len() == SEGMENT_ROWS || bytes >= SEGMENT_BYTES {
                    bytes = 0;
                    submit(std::mem::replace(&mut segment, room()))?;
                }
            }
            Ok::<_, Error>(())
        })?;
        submit(segment)?;
        deliver(running)
    })?;
    Ok(serde_json::to_string(&formats)?)
}

fn encode_segment(records: &[Record], profiles: &[Profile], finish: Finish) -> Result<Vec<Block>> {
    let Some(first) = records.first() else { return Ok(Vec::new()) };
    let mut jobs = vec![(Kind::Words, first.row, records), (Kind::Columns, first.row, records)];
    let mut bytes = 0;
    let is_full = |record: &Record| {
        bytes = if bytes >= RECORD_BLOCK_BYTES { 0 } else { bytes } + record.json.len();
        bytes >= RECORD_BLOCK_BYTES
    };
    jobs.extend(records.split_inclusive(is_full).map(|run| (Kind::Records, run[0].row, run)));
    let encode_block = |(kind, first_row, records): (Kind, u32, &[Record])| {
        let raw = match kind {
            Kind::Words => words::encode_words(&search_texts(records, profiles)),
            Kind::Columns => encode(&Columns::of(records)),
            _ => encode(&records.iter().map(|record| record.json.as_str()).collect::<Vec<_>>()),
        };
        Ok((kind, first_row, finish(raw?)?))
    };
    jobs.into_par_iter().with_max_len(1).map(encode_block).collect()
}

fn search_texts(records: &[Record], profiles: &[Profile]) -> Vec<String> {
    let text_of = |record: &Record| {
        let profile = profiles.iter().find(|profile| profile.name() == &*record.format);
        let text = profile.map(|profile| profile.search_text(&record.json));
        words::folded(text.as_deref().unwrap_or(&record.json))
    };
    records.par_iter().map(text_of).collect()
}
