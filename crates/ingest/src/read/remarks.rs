//! What a reader has to say about a file beside its values, so that nothing is skipped in silence.

use std::cell::RefCell;

use crate::Cause;
use crate::text::clipped;

/// More remarks of one kind than a finding can list say nothing new.
const MOST_OF_A_KIND: usize = 100;

/// What a remark means for the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemarkKind {
    /// A title, a footer or the like, which holds no record.
    PassedOver,
    /// The values are not quite as the producer wrote them.
    Repaired,
    /// Something that may be a record could not be read. The rest was.
    Unread,
}

/// One thing that a reader noticed.
#[derive(Clone, Debug)]
pub struct Remark {
    /// What it means for the verdict.
    pub kind: RemarkKind,
    /// The line or row, from 1.
    pub line: u64,
    /// It may hold text from the evidence.
    pub text: String,
}

/// The cells that hold a date in place of text: each one's row, in order, and how it was read.
#[derive(Default)]
pub struct DateCells(Vec<(u64, Box<str>)>);

impl DateCells {
    /// Whether a date in the row on `line` was read as `text`.
    pub fn has(&self, line: u64, text: &str) -> bool {
        let from = &self.0[self.0.partition_point(|(own, _)| *own < line)..];
        from.iter().take_while(|(own, _)| *own == line).any(|(_, own)| **own == *text)
    }
}

/// Shared by the layers of one reading.
#[derive(Default)]
pub(super) struct Remarks {
    remarks: RefCell<Vec<Remark>>,
    dates: RefCell<DateCells>,
}

impl Remarks {
    pub fn add(&self, kind: RemarkKind, line: u64, text: String) {
        let mut remarks = self.remarks.borrow_mut();
        if remarks.iter().filter(|remark| remark.kind == kind).count() < MOST_OF_A_KIND {
            remarks.push(Remark { kind, line, text });
        }
    }

    pub fn caption(&self, line: u64, text: &str) {
        self.add(RemarkKind::PassedOver, line, format!("A title or footer: {}", clipped(text)));
    }

    /// The file ends inside the record that starts on `line`, after some whole ones.
    pub fn torn(&self, line: u64) {
        self.add(RemarkKind::Unread, line, Cause::CutOff.to_string());
    }

    pub fn date(&self, line: u64, text: &str) {
        self.dates.borrow_mut().0.push((line, text.into()));
    }

    pub fn into_parts(self) -> (Vec<Remark>, DateCells) {
        (self.remarks.into_inner(), self.dates.into_inner())
    }
}
