//! Counts of records over time.

use serde::{Deserialize, Serialize};
use tickmark_verify::Integrity;
use tickmark_verify::time::Micros;
use ts_rs::TS;

use super::{Filter, Timeline};
use crate::Result;
use crate::index::UNDATED;

const MAX_BUCKETS: u32 = 10_000;
const MILLISECOND: Micros = 1000;
const SECOND: Micros = 1000 * MILLISECOND;
const MINUTE: Micros = 60 * SECOND;
const HOUR: Micros = 60 * MINUTE;
const DAY: Micros = 24 * HOUR;
/// Buckets are aligned to the first Monday of 1970, so that weeks start on Mondays.
const ORIGIN: Micros = 4 * DAY;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Histogram {
    /// Bucket `n` begins at `start + n * width`.
    pub start: Micros,
    pub width: Micros,
    /// Empty if there is no span of time to show.
    pub buckets: Vec<Bucket>,
    /// Selected records that are in no bucket.
    pub undated: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Bucket {
    pub count: u64,
    /// Of those counted.
    pub broken: u64,
}

impl Timeline<'_> {
    /// Spans the filter's period, or the selected records where that is open, in buckets of a
    /// round width. There are at most `max_buckets`, or two if that is fewer.
    pub fn histogram(&self, filter: &Filter, max_buckets: u32) -> Result<Histogram> {
        let summary = self.summary(filter)?;
        let (earliest, latest) = (jiff::Timestamp::MIN, jiff::Timestamp::MAX);
        let real = |time: Micros| time.clamp(earliest.as_microsecond(), latest.as_microsecond());
        let first = filter.from.or(summary.first_time).map(real);
        let last =
            filter.until.map(|until| until.saturating_sub(1)).or(summary.last_time).map(real);
        let mut histogram =
            Histogram { undated: summary.undated, width: DAY, ..Histogram::default() };
        let Some((first, last)) = first.zip(last).filter(|(first, last)| first <= last) else {
            return Ok(histogram);
        };
        let most = Micros::from(max_buckets.clamp(2, MAX_BUCKETS));
        let start_for = |width| first - (first - ORIGIN).rem_euclid(width);
        let fits = |&width: &Micros| (last - start_for(width)) / width < most;
        let width = round_widths().find(fits).unwrap_or(last - first + 1);
        let start = start_for(width);
        let mut buckets = vec![Bucket::default(); ((last - start) / width + 1) as usize];
        for (part, selected) in self.matches(filter)?.by_part(&self.rows) {
            let (times, integrity) = (&part.columns().times, part.integrity());
            for row in selected.filter(|&row| times[row] != UNDATED) {
                let bucket = &mut buckets[((times[row] - start) / width) as usize];
                bucket.count += 1;
                bucket.broken += u64::from(integrity[row] == Integrity::Broken);
            }
        }
        (histogram.start, histogram.width, histogram.buckets) = (start, width, buckets);
        Ok(histogram)
    }
}

fn round_widths() -> impl Iterator<Item = Micros> {
    let units: [(Micros, &[Micros]); 5] = [
        (MILLISECOND, &[1, 2, 5, 10, 20, 50, 100, 200, 500]),
        (SECOND, &[1, 2, 5, 10, 15, 30]),
        (MINUTE, &[1, 2, 5, 10, 15, 30]),
        (HOUR, &[1, 2, 3, 6, 12]),
        (DAY, &[1, 2, 4, 7, 14, 28, 91, 182]),
    ];
    let within_a_year =
        units.into_iter().flat_map(|(unit, counts)| counts.iter().map(move |count| count * unit));
    within_a_year.chain((0..15).map(|doublings| (364 * DAY) << doublings))
}
