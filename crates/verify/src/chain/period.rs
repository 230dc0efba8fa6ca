//! Limits a verdict to a period, without trusting the time of a record that is at fault.

use super::Weighing;
use crate::Period;
use crate::fault::{self, Occurrence, Subject};
use crate::scan::{Flags, NO_TIME};
use crate::verdict::Severity;

impl Weighing {
    pub(super) fn limit_to(&mut self, period: Period) {
        if period.is_unbounded() {
            return;
        }
        self.chain_numbers().for_each(|chain| self.mark_outside(chain, period));
        let mut left_out = Vec::new();
        let mut found = std::mem::take(&mut self.found);
        found.retain(|occurrence| {
            let Subject::Row(row) = occurrence.subject else { return true };
            let is_outside = self.has(self.original(self.outer_row(row)), Flags::OUTSIDE_PERIOD);
            if is_outside && occurrence.fault.severity >= Severity::Doubt && occurrence.count > 0 {
                left_out.push(
                    Occurrence::new(&fault::OUTSIDE_PERIOD, occurrence.subject)
                        .times(occurrence.count),
                );
            }
            !is_outside || occurrence.fault.code == crate::Code::PartialStart
        });
        found.append(&mut left_out);
        self.found = found;
    }

    /// A record whose time cannot be believed may lie anywhere between its sound neighbours.
    fn mark_outside(&mut self, chain: u32, period: Period) {
        let rows: Vec<u32> = self.records(chain).collect();
        let sound_time = |row: &u32| {
            Some(self.row(*row).time)
                .filter(|time| *time != NO_TIME && !self.has(*row, Flags::BLAMED))
        };
        let mut outside = Vec::new();
        let mut before = i64::MIN;
        let mut runs = rows
            .chunk_by(|left, right| sound_time(left).is_none() && sound_time(right).is_none())
            .peekable();
        while let Some(run) = runs.next() {
            if let Some(time) = sound_time(&run[0]) {
                outside.extend((!period.contains(time)).then_some(run[0]));
                before = time;
                continue;
            }
            let after = runs.peek().and_then(|next| sound_time(&next[0])).unwrap_or(i64::MAX);
            // A sealer may put several logs in one chain, so there the neighbours say nothing.
            if !self.spec(chain).is_sealed()
                && !period.overlaps(before.min(after), before.max(after))
            {
                outside.extend(run.iter().filter(|row| !period.contains(self.row(**row).time)));
            }
        }
        outside.into_iter().for_each(|row| self.flag(row, Flags::OUTSIDE_PERIOD));
    }
}
