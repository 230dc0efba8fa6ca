//! Turns a source's records into blocks.

use std::collections::{BTreeSet, VecDeque};
use std::thread::{self, ScopedJoinHandle};

use tickmark_verify::{Profile, Record, Source, Verification};

use super::effects::Effects;
use super::{Columns, Kind, encode, hashes, words};
use crate::{Error, Result};

/// Few enough for 16-bit row numbers and codes.
const SEGMENT_ROWS: usize = 16_384;
const SEGMENT_BYTES: usize = 12 << 20;
/// Each holds about 25 MB.
const MAX_SEGMENTS_AT_ONCE: usize = 3;
/// Showing one record decompresses this much.
const RECORD_BLOCK_BYTES: usize = 128 << 10;

type Block = (Kind, u32, Vec<u8>);
/// The last step for each block: compression, or nothing.
type Finish = fn(Vec<u8>) -> Result<Vec<u8>>;

/// Hands `each` every block but the standings, and returns the formats that the rows have, as
/// JSON. Where blocks begin depends only on the records, never on how they were batched.
pub(super) fn blocks(
    verification: &Verification,
    source: &Source,
    finish: Finish,
    each: &mut dyn FnMut(Kind, u32, Vec<u8>) -> Result<()>,
) -> Result<String> {
    let (mut formats, profiles) = (BTreeSet::new(), verification.profiles());
    thread::scope(|scope| {
        let mut deliver = |job: ScopedJoinHandle<'_, Result<Vec<Block>>>| {
            let blocks = job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            blocks.into_iter().try_for_each(|(kind, first_row, data)| each(kind, first_row, data))
        };
        // Threads of their own, since in the reader's pool a long job would hold up a whole block.
        let at_once = rayon::current_num_threads().min(MAX_SEGMENTS_AT_ONCE);
        let mut running = VecDeque::new();
        let mut submit = |segment: Vec<Record>| {
            if running.len() == at_once {
                running.pop_front().map_or(Ok(()), &mut deliver)?;
            }
            running.push_back(scope.spawn(move || encode_segment(&segment, profiles, finish)));
            Ok::<_, Error>(())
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
        // The last needs no thread, which spares a small source the cost of one.
        let last = encode_segment(&segment, profiles, finish)?;
        running.into_iter().try_for_each(deliver)?;
        last.into_iter().try_for_each(|(kind, first_row, data)| each(kind, first_row, data))
    })?;
    Ok(serde_json::to_string(&formats)?)
}

fn encode_segment(records: &[Record], profiles: &[Profile], finish: Finish) -> Result<Vec<Block>> {
    let Some(first) = records.first() else { return Ok(Vec::new()) };
    let mut jobs = Vec::from(
        [Kind::Words, Kind::Columns, Kind::Hashes].map(|kind| (kind, first.row, records)),
    );
    let mut bytes = 0;
    let is_full = |record: &Record| {
        bytes = if bytes >= RECORD_BLOCK_BYTES { 0 } else { bytes } + record.json.len();
        bytes >= RECORD_BLOCK_BYTES
    };
    jobs.extend(records.split_inclusive(is_full).map(|run| (Kind::Records, run[0].row, run)));
    let encode_block = |(kind, first_row, records): (Kind, u32, &[Record])| {
        let jsons = records.iter().map(|record| record.json.as_str());
        let raw = match kind {
            Kind::Words => words::encode_words(records.iter().map(|it| it.search_text.as_str())),
            Kind::Hashes => Ok(hashes::encode_hashes(jsons)),
            Kind::Columns => encode(&(Columns::of(records), Effects::of(records, profiles))),
            _ => {
                let room = Vec::with_capacity(jsons.clone().map(|json| json.len() + 4).sum());
                Ok(postcard::to_extend(&jsons.collect::<Vec<_>>(), room)?)
            }
        };
        Ok((kind, first_row, finish(raw?)?))
    };
    jobs.into_iter().map(encode_block).collect()
}
