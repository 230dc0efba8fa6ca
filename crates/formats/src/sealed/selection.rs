//! What a bundle says of the evidence that it was drawn from. A seal adds nothing to that evidence,
//! so each limit of it is passed on to the recipient.

use serde::{Deserialize, Serialize};

use crate::fault::Fault;
use crate::text::{count_of, grouped};
use crate::verdict::Code;
use crate::verdict::Severity::Note;

/// The sealer's account of the source evidence, and of which records they took from it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Selection {
    /// The distinct records in all the evidence that shares a chain with a sealed one.
    pub source_records: u64,
    /// How the sealed records were chosen, in words. Empty if there was no filter.
    pub filter: String,
    /// How many of the sealed records were anchored in their source.
    pub anchored_records: u64,
    /// Whether the start of every source chain was proved.
    pub start_proved: bool,
    /// Whether the end of every source chain was proved.
    pub end_proved: bool,
    /// The fields that no hash covered in the source.
    pub unprotected_fields: Vec<String>,
    /// The codes of the notes in the sealer's verdict on the source.
    pub notes: Vec<String>,
}

const ASK_FOR_ALL: &str = "Ask the sender for the original log, and for their verification report.";

static SOME: Fault = Fault::new(
    Note,
    Code::SourceSelected,
    "The sealer left out some of the source's records.",
    "Ask the sender why the others were left out. Nothing shows that the filter was applied as stated.",
);
static UNSTATED: Fault = Fault::new(
    Note,
    Code::SourceSelected,
    "The bundle does not say how many of the source's records it holds.",
    ASK_FOR_ALL,
);
static UNANCHORED: Fault = Fault::new(
    Note,
    Code::SourceUnanchored,
    "The source is not shown to have been anchored, so its keeper could have rewritten it before it was sealed.",
    "Ask the sender to check the source against its producer's key or latest hash, and to seal it again.",
);
static NO_START: Fault =
    Fault::new(Note, Code::SourceStartUnproved, "The source's start was not proved.", ASK_FOR_ALL);
static NO_END: Fault =
    Fault::new(Note, Code::SourceEndUnproved, "The source's end was not proved.", ASK_FOR_ALL);
static OTHER_LIMITS: Fault = Fault::new(
    Note,
    Code::Sealed,
    "The sealer's own check of the source had limits, which the seal does not lift.",
    ASK_FOR_ALL,
);

pub(super) static FAULTS: [&Fault; 6] =
    [&SOME, &UNSTATED, &UNANCHORED, &NO_START, &NO_END, &OTHER_LIMITS];

/// Each limit of a bundle of `records` records, with its detail. A bundle that says nothing of its
/// source, as the first ones did not, proves none of it.
pub(super) fn limits(selection: Option<&str>, records: u64) -> Vec<(&'static Fault, String)> {
    let Some(it) = selection.and_then(|json| serde_json::from_str::<Selection>(json).ok()) else {
        let detail = || "The bundle does not say".to_owned();
        return vec![(&UNSTATED, detail()), (&UNANCHORED, detail())];
    };
    let out_of = |some, all| format!("{} of {}", grouped(some), count_of(all, "record", "records"));
    let chosen = match it.filter.as_str() {
        "" => String::new(),
        filter => format!(", chosen by this filter: {filter}"),
    };
    let (unprotected, notes) = (it.unprotected_fields.join(", "), it.notes.join(", "));
    // The source may have been a sealed bundle itself.
    let is_noted = |code: &str| it.notes.iter().any(|note| note == code);
    let is_anchored = it.anchored_records == records && !is_noted("source_unanchored");
    let anchored = if is_noted("source_unanchored") { 0 } else { it.anchored_records };
    let limits = [
        (
            it.source_records != records || is_noted("source_selected"),
            &SOME,
            format!("It holds {}{chosen}", out_of(records, it.source_records)),
        ),
        (
            !is_anchored,
            &UNANCHORED,
            format!("Anchored in the source: {}", out_of(anchored, records)),
        ),
        (!it.start_proved, &NO_START, "Earlier records may exist".to_owned()),
        (!it.end_proved, &NO_END, "Later records may have been cut off".to_owned()),
        (
            !unprotected.is_empty(),
            &OTHER_LIMITS,
            format!("No hash covered these fields: {unprotected}"),
        ),
        (!notes.is_empty(), &OTHER_LIMITS, format!("Its verdict had these notes: {notes}")),
    ];
    limits
        .into_iter()
        .filter_map(|(applies, fault, detail)| applies.then_some((fault, detail)))
        .collect()
}
