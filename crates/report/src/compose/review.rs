//! The auditors' own work, and the lines on which they sign.

use tickmark_case::review::{Delivery, Mark, MarkStatus, MarkTarget, SignerRole};
use tickmark_case::sampling::Sample;
use tickmark_verify::text::{count_of, grouped};

use super::{IN_OTHER_FORMS, Room, left_out, quoted};
use crate::document::{Block, Cell, Section, Tone, fact};
use crate::review::Review;
use crate::words::{clipped, moment};

const ROLES: [(SignerRole, &str); 2] =
    [(SignerRole::Preparer, "Prepared by"), (SignerRole::Reviewer, "Reviewed by")];

pub(super) fn section(review: &Review, room: Room) -> Section {
    let mut blocks = vec![Block::paragraph(format!(
        "This is the work on the whole case, whatever the period. A note never changes a verdict. \
         {} open.",
        count_of(
            review.open_items,
            "finding, sample item or follow-up is",
            "findings, sample items or follow-ups are"
        ),
    ))];
    if !review.deliveries.is_empty() {
        blocks.push(Block::heading("Where the evidence came from"));
        blocks.push(Block::table(
            [("Files", 28), ("Origin", 42), ("Count", 30)],
            review.deliveries.iter().map(delivery),
        ));
    }
    if review.samples.is_empty() {
        blocks.extend([Block::heading("Samples"), Block::paragraph("None.")]);
    }
    blocks.extend(review.samples.iter().flat_map(|drawn| sample(drawn, room)));
    blocks.push(Block::heading("Notes"));
    blocks.push(Block::table(
        [("About", 38), ("Mark and note", 42), ("By", 20)],
        review.notes.iter().take(room.rows()).map(|note| {
            let about = match note.target {
                MarkTarget::Record { key } | MarkTarget::Occurrence { key, .. } => {
                    quoted(&note.subject).leading_to_record(key)
                }
                _ => quoted(&note.subject),
            };
            [about, result(Some(note)), author(Some(note))]
        }),
    ));
    blocks.extend(left_out(room.rows(), review.notes.len() as u64, IN_OTHER_FORMS));
    blocks.extend([Block::heading("Sign-off"), signatures(Some(review))]);
    Section::new("Samples, notes and sign-off", blocks)
}

fn delivery(delivery: &Delivery) -> [Cell; 3] {
    let names: Vec<&str> = delivery.files.iter().map(|file| file.name.as_str()).collect();
    let origin = delivery.provenance.clone().unwrap_or_default();
    let recorded_by = delivery.recorded_by.clone().unwrap_or_default();
    let details = [
        ("System", origin.system),
        ("Received", origin.received),
        ("Query", origin.query),
        ("Recorded by", recorded_by),
    ];
    let details = details.into_iter().filter(|(_, text)| !text.is_empty());
    let details = details
        .map(|(label, text)| format!("{label}: {}", text.lines().collect::<Vec<_>>().join(" ")));
    let count = Cell::plain(delivery.reconciliation.as_deref().unwrap_or("No count was expected."));
    let count =
        if delivery.is_reconciled == Some(false) { count.toned(Tone::Attention) } else { count };
    [quoted(&names.join(", ")), quoted(&origin.sender).with_details(details), count]
}

fn sample(sample: &Sample, room: Room) -> Vec<Block> {
    let draw = &sample.draw;
    let size = format!(
        "{} of {}",
        grouped(sample.items.len() as u64),
        count_of(draw.population, "record", "records")
    );
    let mut size = Cell::plain(size).with_details([&draw.integrity]);
    size.query = Some(Box::new(draw.filter.clone()));
    let how = format!(
        "Method {}; drawn by {} at {} UTC",
        draw.method,
        draw.drawn_by,
        moment(&draw.drawn_at)
    );
    let stale = Cell::plain("Evidence was added after the draw.").toned(Tone::Attention);
    let facts = [
        fact("Result", Cell::plain(&sample.conclusion)),
        fact("Drawn", size),
        fact("Seed", Cell::code(&draw.seed).with_details([how])),
        fact("Population's SHA-256", Cell::code(&draw.population_sha256)),
    ];
    let items = sample.items.iter().take(room.rows()).map(|item| {
        let about = item.row.time.iter().map(|time| format!("{} UTC", moment(time)));
        let about: Vec<String> =
            about.chain(item.row.action.iter().map(|action| clipped(action, 160))).collect();
        let record =
            quoted(item.row.id.as_ref().unwrap_or(&item.item)).with_details([about.join(", ")]);
        [
            Cell::plain(item.number.to_string()),
            record.leading_to_record(item.row.key),
            result(item.mark.as_ref()),
            author(item.mark.as_ref()),
        ]
    });
    let mut blocks = vec![
        Block::heading(sample.title()),
        Block::facts(facts.into_iter().chain(sample.is_stale.then(|| fact("Out of date", stale)))),
        Block::table([("Item", 6), ("Record", 38), ("Result", 36), ("By", 20)], items),
    ];
    blocks.extend(left_out(room.rows(), sample.items.len() as u64, IN_OTHER_FORMS));
    blocks
}

fn result(mark: Option<&Mark>) -> Cell {
    let Some((mark, status)) = mark.and_then(|mark| Some((mark, mark.status?))) else {
        return Cell::plain("Not tested").toned(Tone::Neutral);
    };
    let tone = match status {
        MarkStatus::Agreed => Tone::Proved,
        MarkStatus::Exception => Tone::Attention,
        MarkStatus::FollowUp => Tone::Doubt,
    };
    let tags = (!mark.tags.is_empty()).then(|| format!("Tags: {}", mark.tags.join(", ")));
    Cell::plain(status.label()).toned(tone).with_details(mark.note.lines()).with_details(tags)
}

fn author(mark: Option<&Mark>) -> Cell {
    mark.map_or_else(Cell::default, |mark| {
        quoted(&mark.reviewer).with_details([format!("{} UTC", moment(&mark.at))])
    })
}

/// A sign-off that has gone stale says so, and why.
pub(super) fn signatures(review: Option<&Review>) -> Block {
    let lines = ROLES.map(|(role, label)| {
        let signed =
            review.and_then(|review| review.sign_offs.iter().find(|signed| signed.role == role));
        let Some(signed) = signed else { return fact(label, Cell::plain("Name and date")) };
        let when = format!(
            "Signed off in the case at {} UTC, with {} open.",
            moment(&signed.at),
            count_of(signed.open_items, "item", "items")
        );
        let name = match signed.stale.is_empty() {
            true => Cell::strong(&signed.name),
            false => Cell::strong(format!("{}: out of date", signed.name)).toned(Tone::Attention),
        };
        let reasons = signed
            .stale
            .iter()
            .map(|reason| format!("Since then: {}.", reason.label().trim_end_matches('.')));
        fact(
            label,
            name.with_details([when]).with_details(reasons).with_details(signed.statement.lines()),
        )
    });
    Block::Signatures { lines: lines.into() }
}

/// Who has signed off, for the first page.
pub(super) fn standing(review: &Review) -> Cell {
    let signers = ROLES.iter().filter_map(|(role, label)| {
        let signed = review.sign_offs.iter().find(|signed| signed.role == *role)?;
        let stale = if signed.stale.is_empty() { "" } else { " (out of date)" };
        Some(format!("{label} {}{stale}.", clipped(&signed.name, 60)))
    });
    match signers.collect::<Vec<_>>().join(" ") {
        nobody if nobody.is_empty() => Cell::plain("Nobody has signed off in the case."),
        text if review.sign_offs.iter().all(|signed| signed.stale.is_empty()) => Cell::plain(text),
        text => Cell::plain(text).toned(Tone::Attention),
    }
}
