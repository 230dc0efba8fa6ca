//! The marks as the timeline shows them: gathered by record, for columns and for search.

use std::cmp::Reverse;

use super::{MarkStatus, MarkTarget};
use crate::timeline::field::RowMarks;
use crate::{Case, RecordKey, Result};

impl Case {
    /// All that was said about each record: on the record itself, in samples and on its findings.
    /// `listed` gives the row that the timeline shows for a record: for a repeat, its first copy.
    pub(crate) fn row_marks(&self, listed: impl Fn(RecordKey) -> RecordKey) -> Result<RowMarks> {
        let mut marks = self.marks()?;
        marks.sort_by_key(|mark| Reverse(mark.status.map(gravity)));
        let mut rows = RowMarks::default();
        for mark in marks {
            let (key, status) = match mark.target {
                MarkTarget::Record { key } | MarkTarget::Sampled { key, .. } => (key, mark.status),
                // Agreeing with a finding is not agreeing the record.
                MarkTarget::Occurrence { key, .. } => (key, None),
                MarkTarget::Finding { .. } => continue,
            };
            let row = rows.entry(listed(key)).or_default();
            row.status = row.status.or(status.map(MarkStatus::label));
            append(&mut row.note, "\n", &mark.note);
            mark.tags.iter().for_each(|tag| append(&mut row.tags, ", ", tag));
            append(&mut row.reviewer, ", ", &mark.reviewer);
        }
        Ok(rows)
    }
}

/// Where a record has several marks, an agreement must not hide an exception.
fn gravity(status: MarkStatus) -> u8 {
    match status {
        MarkStatus::Agreed => 0,
        MarkStatus::FollowUp => 1,
        MarkStatus::Exception => 2,
    }
}

fn append(list: &mut String, between: &str, item: &str) {
    if !item.is_empty() && !list.split(between).any(|other| other == item) {
        list.extend([if list.is_empty() { "" } else { between }, item]);
    }
}
