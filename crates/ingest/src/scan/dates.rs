//! A second look at a file in which some records got no time.
//!
//! The first pass sees each record alone, so it cannot read `6/1/2026`. The whole file often can.

use super::reread::each_row;
use super::{Catalog, Ledger, NO_TIME, ProfileId};
use crate::Cause;
use crate::fault::{self, Occurrence, Subject};
use crate::profile::sealed_view;
use crate::read::{Plan, Reading, Stop};
use crate::recipe::Bound;
use crate::time::DateStyle;

/// One file, whose rows are all of `ledger`'s.
pub struct Dates<'a> {
    pub catalog: &'a Catalog,
    pub profile: ProfileId,
    pub source: u32,
    /// Of the file as it was scanned.
    pub sha256: &'a str,
}

impl Dates<'_> {
    /// Gives rows the times that the file's other dates settle, and notes those that stay without.
    pub fn settle(&self, reading: Reading, plan: &Plan, ledger: &mut Ledger) -> Result<(), Stop> {
        let columns = &self.catalog.spec(self.profile).columns;
        if columns.time.is_empty() || ledger.rows.iter().all(|row| row.time != NO_TIME) {
            return Ok(());
        }
        let (mut style, mut has_unread) = (DateStyle::default(), false);
        self.each_time(reading, plan, |row, text| {
            style.learn(text);
            has_unread |= ledger.rows.get(row as usize).is_some_and(|row| row.time == NO_TIME);
        })?;
        if !has_unread {
            return Ok(());
        }
        let whole = |fault| Occurrence::new(fault, Subject::Source(self.source));
        let (mut repair, mut undated) = (None, 0);
        self.each_time(reading, plan, |number, text| {
            let row = ledger.rows.get_mut(number as usize);
            let Some(row) = row.filter(|row| row.time == NO_TIME) else { return };
            if let Some(time) = style.parse_in(text, columns.zone.as_ref()) {
                row.time = time;
                repair.get_or_insert_with(|| {
                    format!("The time {text} and its like were read {}", style.explain(text))
                });
                return;
            }
            undated += 1;
            if undated <= crate::fault::MAX_LISTED {
                let why =
                    if style.is_ambiguous(text) { " could be day or month first" } else { "" };
                let occurrence = Occurrence::new(&fault::UNDATED, Subject::Row(number));
                ledger.raised.push(occurrence.detail(format!("{text}{why}")));
            }
        })?;
        let unlisted = undated.saturating_sub(crate::fault::MAX_LISTED) as u32;
        ledger.raised.extend((unlisted > 0).then(|| whole(&fault::UNDATED).times(unlisted)));
        ledger.raised.extend(repair.map(|words| whole(&fault::REPAIRED).detail(words)));
        Ok(())
    }

    /// The text of each time, with its row's number.
    fn each_time(
        &self,
        reading: Reading,
        plan: &Plan,
        mut each: impl FnMut(u32, &str),
    ) -> Result<(), Stop> {
        let time = |profile: ProfileId, record: Bound| match self.catalog.spec(profile) {
            spec if spec.is_sealed() => sealed_view::time(spec, record.record),
            spec => record.text(&spec.columns.time).map(Into::into),
        };
        let sha256 = each_row(self.catalog, self.profile, reading, plan, time, |row, text| {
            text.into_iter().for_each(|text| each(row, &text));
            true
        })?;
        if sha256.as_deref() == Some(self.sha256) {
            Ok(())
        } else {
            Err(Stop::because(Cause::Changed))
        }
    }
}
