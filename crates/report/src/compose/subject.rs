//! The data-subject report.

use std::collections::BTreeMap;

use tickmark_verify::text::grouped;
use tickmark_verify::{Code, Field, Protection};

use super::{IN_OTHER_FORMS, Room, left_out, prepared, quoted, time_cell, verdict};
use crate::Report;
use crate::analysis::{Mention, Subject};
use crate::document::{Block, Cell, Section, Tone, fact};
use crate::report::DataSubject;
use crate::words::clipped;

const TYPES_SHOWN: usize = 10;
/// A few pages. Longer values are whole in the formats that have no pages.
const LONGEST_ON_PAPER: usize = 4_000;

pub(super) fn summary(report: &Report, found: &DataSubject, room: Room) -> Vec<Block> {
    let subject = &found.subject;
    let dated = || subject.records.iter().filter_map(|record| record.time.as_deref());
    let mut facts =
        vec![fact("The person", Cell::strong(clipped(&subject.identifiers.join(", "), 400)))];
    facts.extend(dated().next().map(|first| fact("First record (UTC)", time_cell(Some(first)))));
    facts.extend(dated().next_back().map(|last| fact("Last record (UTC)", time_cell(Some(last)))));
    let unsearched = |finding: &&tickmark_verify::Finding| {
        matches!(finding.code, Code::Archived | Code::Redacted | Code::Unread)
    };
    let unsearched = report.verification.findings.iter().filter(unsearched);
    facts.extend(
        unsearched.map(|finding| {
            fact("Not searched", Cell::plain(&finding.message).toned(Tone::Attention))
        }),
    );
    facts.push(prepared(report));

    let mut types = BTreeMap::<&str, u64>::new();
    for record in &subject.records {
        *types.entry(record.action.as_deref().unwrap_or_default()).or_default() += 1;
    }
    let mut types: Vec<_> = types.into_iter().collect();
    types.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let rows = types.iter().take(TYPES_SHOWN);
    let rows = rows.map(|&(action, count)| {
        [quoted(action), Cell::number(count), Cell::share(count, subject.total_events)]
    });

    let mut blocks = vec![
        Block::Figures {
            figures: vec![
                fact("Records found", Cell::number(subject.total_events)),
                fact("Their own actions", Cell::figure(&subject.as_actor)),
                fact("Named by others", Cell::figure(&subject.named_by_others)),
                fact("Records searched", Cell::number(subject.searched_events)),
            ],
        },
        Block::facts(facts),
    ];
    blocks.extend(left_out(room.rows(), subject.total_events, IN_OTHER_FORMS));
    blocks.push(Block::heading("What the records are about"));
    blocks.push(Block::table([("Type of event", 52), ("Events", 13), ("Share", 35)], rows));
    blocks.extend(left_out(TYPES_SHOWN, types.len() as u64, ""));
    blocks.extend([
        Block::heading("Integrity of the logs searched"),
        verdict::banner(&report.verification),
        Block::heading("Before this is released"),
        Block::paragraph(
            "Records can hold other people's data, which may have to be withheld. Look first at \
             any in which the person is named by others.",
        ),
        Block::paragraph(
            "Every field was searched for each identifier as a whole, ignoring case. Records with \
             no readable time were searched whatever the period. A record that uses another \
             identifier, or a hash of one, is not found. The purposes, recipients and retention \
             periods that a reply must give are not in a log.",
        ),
    ]);
    blocks
}

pub(super) fn records(subject: &Subject, room: Room) -> Section {
    let longest = if matches!(room, Room::Unlimited) { usize::MAX } else { LONGEST_ON_PAPER };
    let rows = subject.records.iter().take(room.rows()).map(|record| row(record, longest));
    let mut blocks: Vec<Block> =
        left_out(room.rows(), subject.total_events, IN_OTHER_FORMS).into_iter().collect();
    blocks.push(Block::table(
        [("When (UTC)", 22), ("Event and its fields", 59), ("Integrity", 19)],
        rows,
    ));
    if subject
        .records
        .iter()
        .flat_map(|record| &record.fields)
        .any(|field| field.protection == Protection::Unprotected)
    {
        blocks.push(Block::note(
            "† No hash covers this field, so it could have been changed unseen.",
        ));
    }
    Section::new("Records", blocks)
}

fn row(record: &Mention, longest: usize) -> [Cell; 3] {
    let line = |field: &Field| match field.protection {
        Protection::Withheld => format!("{}: (withheld)", field.name),
        Protection::Unprotected => format!("{}†: {}", field.name, clipped(&field.value, longest)),
        Protection::Hashed | Protection::Proof => {
            format!("{}: {}", field.name, clipped(&field.value, longest))
        }
    };
    let role = if record.is_actor {
        "Their own action".to_owned()
    } else {
        format!("Named in {}", record.named_in.join(", "))
    };
    let place = format!("{}, line {}", clipped(&record.file, 160), grouped(record.line));
    let event = Cell::strong(clipped(record.action.as_deref().unwrap_or("Event"), 160));
    let fields = record.fields.iter().filter(|field| field.is_string || field.value != "null");
    [
        time_cell(record.time.as_deref()).with_details([role, place]),
        event.leading_to_record(record.key).with_details(fields.map(line)),
        verdict::integrity(record.integrity),
    ]
}
