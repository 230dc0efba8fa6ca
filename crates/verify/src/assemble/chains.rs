//! Summarises each chain.

use crate::chain::Weighing;
use crate::record::Integrity;
use crate::scan::{Flags, NO_TIME};
use crate::time;
use crate::verdict::{Chain, Stretch, Verdict};

/// The index of a chain that has no records, or is nested in another.
pub(super) const UNLISTED: u32 = u32::MAX;

/// More than a screen can tell apart.
const MAX_STRETCHES: usize = 500;

/// The chains by name, each intact so far, and each one's index by the ledger's chain number.
pub(super) fn summarise(weighing: &Weighing) -> (Vec<Chain>, Vec<u32>) {
    let is_listed = |chain: &u32| {
        weighing.course(*chain).outer.is_none() && weighing.records(*chain).next().is_some()
    };
    let mut listed: Vec<u32> = weighing.chain_numbers().filter(is_listed).collect();
    listed.sort_by_key(|chain| {
        (weighing.ledger().chains[*chain as usize].name(), &weighing.spec(*chain).name)
    });
    let mut indexes = vec![UNLISTED; weighing.courses.len()];
    let chains = (0..).zip(listed).map(|(index, chain)| {
        indexes[chain as usize] = index;
        summary(weighing, chain, index)
    });
    (chains.collect(), indexes)
}

fn summary(weighing: &Weighing, chain: u32, index: u32) -> Chain {
    let course = weighing.course(chain);
    let (mut records, mut anchored_records) = (0, 0);
    let mut times: Option<(i64, i64)> = None;
    let mut strip = Vec::new();
    for (start, number) in (0..).zip(weighing.records(chain)) {
        let (row, integrity) = (weighing.row(number), weighing.integrity(number));
        extend(&mut strip, Stretch { start, records: 1, integrity });
        if !row.flags.has(Flags::OUTSIDE_PERIOD) {
            records += 1;
            anchored_records += u64::from(integrity == Integrity::Anchored);
            if row.time != NO_TIME {
                times = Some(times.map_or((row.time, row.time), |(first, last)| {
                    (first.min(row.time), last.max(row.time))
                }));
            }
        }
    }
    let (first_link, last_digest) = weighing.digest_ends(chain).unzip();
    Chain {
        index,
        id: weighing.ledger().chains[chain as usize].name().to_owned(),
        format: weighing.spec(chain).name.to_string(),
        verdict: Verdict::Intact,
        records,
        anchored_records,
        start: course
            .ends
            .and_then(|(first, _)| weighing.ledger().link(first))
            .map(|link| weighing.spelled(chain, link))
            .or(first_link.flatten()),
        head: course
            .ends
            .map(|(_, last)| weighing.spelled(chain, weighing.row(last).hash))
            .or(last_digest),
        first_time: times.map(|(first, _)| time::format(first)),
        last_time: times.map(|(_, last)| time::format(last)),
        recipe: weighing.recipe_in_words(chain),
        start_proved: course.start_proved,
        end_proved: course.end_proved,
        vouchers: course.vouchers.clone(),
        strip: condensed(strip),
    }
}

#[inline]
fn extend(strip: &mut Vec<Stretch>, stretch: Stretch) {
    match strip.last_mut() {
        Some(last) if last.integrity == stretch.integrity => last.records += stretch.records,
        _ => strip.push(stretch),
    }
}

/// Short stretches that are close together become one, with the worst integrity among them.
fn condensed(strip: Vec<Stretch>) -> Vec<Stretch> {
    if strip.len() <= MAX_STRETCHES {
        return strip;
    }
    let width = strip
        .last()
        .map_or(1, |last| (last.start + last.records).div_ceil(MAX_STRETCHES as u32 / 2));
    let is_close = |left: &Stretch, right: &Stretch| {
        left.start / width == (right.start + right.records - 1) / width
    };
    let mut condensed = Vec::new();
    for group in strip.chunk_by(is_close) {
        let integrity =
            group.iter().map(|stretch| stretch.integrity).fold(Integrity::Anchored, Integrity::max);
        extend(
            &mut condensed,
            Stretch {
                start: group[0].start,
                records: group.iter().map(|stretch| stretch.records).sum(),
                integrity,
            },
        );
    }
    condensed
}
