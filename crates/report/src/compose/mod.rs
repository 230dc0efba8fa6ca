//! Turns a report's figures into the words, tables and charts of a [`Document`].

mod activity;
mod controls;
mod coverage;
mod review;
mod scope;
mod subject;
mod summary;
mod verdict;
mod verification;

pub(crate) use controls::explanation;
use tickmark_verify::text::grouped;

use crate::Report;
use crate::document::{Block, Cell, Document, Fact, Section, fact};
use crate::report::{Body, Compliance};
use crate::words::{clipped, moment};

/// How much of a long list a format can carry.
#[derive(Clone, Copy)]
pub(crate) enum Room {
    Preview,
    Pages,
    Unlimited,
}

impl Room {
    /// The most rows of a list that a reader may need whole, such as files or a person's records.
    fn rows(self) -> usize {
        match self {
            Self::Preview => 100,
            Self::Pages => 1_000,
            Self::Unlimited => usize::MAX,
        }
    }
}

pub(crate) fn document(report: &Report, room: Room) -> Document {
    let case = clipped(&report.case, 60);
    let (subtitle, summary, sections) = match &report.body {
        Body::Compliance(compliance) => (
            format!("{case} · {}", compliance.period.title),
            summary::page(report, compliance),
            compliance_sections(report, compliance, room),
        ),
        Body::DataSubject(found) => (
            format!("{case} · {}", found.period.title),
            subject::summary(report, found, room),
            vec![
                subject::records(&found.subject, room),
                // It goes to an outsider, so it leaves out the names of chains and keys.
                Section::new("Files searched", scope::all_files(report, room)),
                scope::reproduction(report),
            ],
        ),
        Body::Verification { .. } => {
            let (page, overflow) = verification::page(report, room);
            (verification::subtitle(&case, report), page, overflow)
        }
    };
    let footer = format!("{} · prepared {} UTC", report.program, moment(&report.prepared_at));
    Document {
        title: (&report.title).into(),
        subtitle: subtitle.into(),
        footer: footer.into(),
        summary,
        sections,
    }
}

fn compliance_sections(report: &Report, compliance: &Compliance, room: Room) -> Vec<Section> {
    vec![
        scope::section(report, room),
        verdict::section(report, compliance, room),
        coverage::section(compliance),
        activity::events(compliance),
        activity::access_patterns(compliance),
        activity::failed_sign_ins(compliance),
        activity::data_access(compliance),
        activity::anomalies(compliance, room),
        coverage::retention(report, compliance),
        controls::section(compliance),
        scope::reproduction(report),
        review::section(&compliance.review, room),
    ]
}

/// A value from the evidence, cut to fit a table.
fn quoted(value: &str) -> Cell {
    if value.is_empty() { Cell::plain("(none)") } else { Cell::plain(clipped(value, 160)) }
}

fn time_cell(time: Option<&str>) -> Cell {
    Cell::plain(time.map_or_else(|| "No time".to_owned(), moment))
}

fn prepared(report: &Report) -> Fact {
    let by = clipped(&report.prepared_by, 60);
    fact(
        "Prepared",
        Cell::plain(format!(
            "{} UTC by {by}, with {}",
            moment(&report.prepared_at),
            report.program
        )),
    )
}

/// Says that a list was cut short, if it was, and where the rest is.
fn left_out(shown: usize, total: u64, elsewhere: &str) -> Option<Block> {
    let shown = shown as u64;
    (total > shown).then(|| {
        Block::note(format!(
            "The first {} of {} are listed. {elsewhere}",
            grouped(shown),
            grouped(total)
        ))
    })
}

const IN_OTHER_FORMS: &str = "The HTML, CSV and JSON forms of this report list them all.";
const THROUGH_THE_QUERY: &str = "For the rest, see “Custody and reproduction”.";
