//! The controls, each with its state and the auditor's conclusion.

use tickmark_case::controls::Opinion;
use tickmark_verify::text::grouped;

use crate::analysis::{ControlResult, ControlState};
use crate::document::{Block, Cell, Section, Tone, fact};
use crate::report::Compliance;
use crate::words::{clipped, events, moment, name_of};

const NAMED_ON_FIRST_PAGE: usize = 9;

fn name(control: &ControlResult) -> String {
    format!("{} {}", control.id, control.title)
}

/// A zero would suggest that something was looked for.
fn evidence(control: &ControlResult) -> Cell {
    let figure = Cell::figure(&control.evidence);
    if control.looks_for.is_some() { figure } else { Cell { text: "–".into(), ..figure } }
}

fn state(state: ControlState) -> Cell {
    Cell::plain(name_of(state)).toned(match state {
        // Not a tick, which would read as "compliant".
        ControlState::EvidenceFound => Tone::Qualified,
        ControlState::ExceptionsFound => Tone::Attention,
        ControlState::EvidenceNotReliable => Tone::Failed,
        ControlState::NoEvidence => Tone::Doubt,
        ControlState::CannotBeShownByALog => Tone::Neutral,
    })
}

/// Each control if there are few, else each state with its controls.
pub(super) fn overview(controls: &[ControlResult]) -> Block {
    if controls.len() <= NAMED_ON_FIRST_PAGE {
        let rows = controls.iter().map(|control| {
            let opinion = Cell { details: Vec::new(), ..conclusion(control) };
            [
                Cell::plain(clipped(&name(control), 80)),
                state(control.state),
                evidence(control),
                opinion,
            ]
        });
        return Block::table(
            [("Control", 43), ("State", 27), ("Events", 9), ("Auditor's conclusion", 23)],
            rows,
        );
    }
    let rows = ControlState::ALL.into_iter().filter_map(|wanted| {
        let ids: Vec<&str> =
            controls.iter().filter(|one| one.state == wanted).map(|one| one.id.as_str()).collect();
        (!ids.is_empty()).then(|| {
            [
                state(wanted),
                Cell::plain(clipped(&ids.join(", "), 140)),
                Cell::number(ids.len() as u64),
            ]
        })
    });
    Block::table([("State", 27), ("Controls", 63), ("Count", 10)], rows)
}

/// Why a control has its state, a sentence at a time.
pub(crate) fn explanation(control: &ControlResult) -> Vec<String> {
    let found = control
        .looks_for
        .iter()
        .map(|kinds| format!("Evidence: {kinds} ({}).", events(control.evidence.events)));
    found.chain(concerns(control)).chain(control.limits.iter().cloned()).collect()
}

fn concerns(control: &ControlResult) -> impl Iterator<Item = String> {
    let exceptions =
        control.exceptions.iter().map(|one| format!("{}: {}.", one.title, grouped(one.count)));
    control.reasons.iter().cloned().chain(exceptions)
}

pub(super) fn section(compliance: &Compliance) -> Section {
    let standard = &compliance.standard;
    let mut blocks = vec![Block::paragraph(
        "A state says what the log holds, never that a control is met. “Exceptions” are events \
         that need an explanation. Only the auditor concludes.",
    )];
    blocks.extend(standard.note.iter().map(Block::paragraph));
    blocks.push(Block::table(
        [("Control", 34), ("State", 38), ("Events", 9), ("Auditor's conclusion", 22)],
        compliance.controls.iter().map(|control| {
            let kinds = control.looks_for.iter().map(|kinds| format!("Evidence: {kinds}."));
            [
                Cell::strong(name(control))
                    .with_details([&control.description])
                    .with_details(kinds),
                state(control.state).with_details(concerns(control)).with_details(&control.limits),
                evidence(control),
                conclusion(control),
            ]
        }),
    ));
    let origin = if standard.is_built_in { "Built in" } else { "The user's own, kept in the case" };
    let mapping = Cell::code(&standard.sha256)
        .with_details([format!("SHA-256 of {}. {origin}.", standard.id)]);
    blocks.extend([Block::facts([fact("Mapping", mapping)]), Block::note(compliance.disclaimer)]);
    Section::new("Controls", blocks)
}

fn conclusion(control: &ControlResult) -> Cell {
    let Some(made) = &control.conclusion else { return Cell::plain("None recorded") };
    let label = made.opinion.label();
    let cell = match made.opinion {
        _ if control.conclusion_is_stale => Cell::plain("Out of date")
            .toned(Tone::Attention)
            .with_details([format!("“{label}”, before the figures changed.")]),
        Opinion::NotSatisfied => Cell::strong(label).toned(Tone::Failed),
        Opinion::Satisfied | Opinion::FurtherWork | Opinion::NotApplicable => Cell::strong(label),
    };
    cell.with_details(made.note.lines()).with_details([format!(
        "{}, {} UTC",
        made.author,
        moment(&made.at)
    )])
}
