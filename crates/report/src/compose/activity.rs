//! What happened: kinds of event, access patterns, failed sign-ins, data access and anomalies.

use tickmark_verify::text::{count_of, grouped};
use tickmark_verify::{Category, Finding};

use super::{Room, THROUGH_THE_QUERY, left_out, quoted, time_cell};
use crate::analysis::{Breakdown, Figure};
use crate::calendar::WEEKDAYS;
use crate::document::{Block, Cell, HeatmapRow, Section, Tone};
use crate::report::Compliance;
use crate::words::{self, clipped, listed};

const TYPES_SHOWN: usize = 25;
const OCCURRENCES_SHOWN: usize = 10;

fn shares<'a>(
    title: &str,
    total: u64,
    rows: impl IntoIterator<Item = (Cell, &'a Figure)>,
) -> Block {
    let rows = rows
        .into_iter()
        .map(|(name, figure)| [name, Cell::figure(figure), Cell::share(figure.events, total)]);
    Block::table([(title, 52), ("Events", 13), ("Share", 35)], rows)
}

/// Nothing if no event has the column.
fn breakdown(title: &str, total: u64, breakdown: &Breakdown) -> Vec<Block> {
    if breakdown.top.iter().all(|share| share.value.is_empty()) {
        return Vec::new();
    }
    let rest =
        count_of(breakdown.distinct.saturating_sub(breakdown.top.len() as u64), "other", "others");
    let rest = (breakdown.others.events > 0).then(|| (Cell::plain(rest), &breakdown.others));
    let top = breakdown.top.iter().map(|share| (quoted(&share.value), &share.figure));
    let caveat = (breakdown.unprotected > 0).then(|| {
        let events = words::events(breakdown.unprotected);
        Block::note(format!(
            "In {events}, no hash covers this value, so it could have been changed unseen."
        ))
    });
    [shares(title, total, top.chain(rest))].into_iter().chain(caveat).collect()
}

fn categories<'a>(compliance: &'a Compliance, wanted: &[Category]) -> Vec<(Cell, &'a Figure)> {
    let counts =
        compliance.activity.by_category.iter().filter(|count| wanted.contains(&count.category));
    counts.map(|count| (Cell::plain(words::category(count.category)), &count.figure)).collect()
}

pub(super) fn events(compliance: &Compliance) -> Section {
    let (activity, total) = (&compliance.activity, compliance.total_events);
    let unclassified = &activity.unclassified;
    let mut rows = categories(compliance, &Category::ALL);
    rows.push((Cell::strong("In no category"), &unclassified.figure));
    let mut blocks = vec![
        Block::paragraph(format!(
            "The period has {}. A record that several exports repeat counts once. An event can be \
             in more than one category.",
            words::events(total)
        )),
        shares("Category", total, rows),
    ];
    blocks.extend(breakdown("Type of event", total, &activity.by_type));
    blocks.extend(breakdown("Outcome", total, &activity.by_outcome));
    if !unclassified.types.is_empty() {
        blocks.push(Block::heading("Events in no category"));
        blocks.push(Block::paragraph("A control that selects events by category does not see these until they are classified."));
        let types = unclassified.types.iter().take(TYPES_SHOWN);
        blocks.push(shares(
            "Type of event",
            total,
            types.map(|kind| (quoted(&kind.action), &kind.figure)),
        ));
        blocks.extend(left_out(TYPES_SHOWN, unclassified.types.len() as u64, THROUGH_THE_QUERY));
    }
    if !unclassified.classified_by_user.is_empty() {
        blocks.push(Block::heading("Classified by the auditor"));
        blocks.push(Block::table(
            [("Type of event", 42), ("Counted as", 38), ("By", 20)],
            unclassified.classified_by_user.iter().map(|chosen| {
                let names: Vec<String> = chosen
                    .categories
                    .iter()
                    .map(|&one| words::category(one).to_lowercase())
                    .collect();
                [
                    quoted(&chosen.action).with_details([&chosen.format]),
                    Cell::plain(listed(&names)),
                    quoted(&chosen.author),
                ]
            }),
        ));
    }
    Section::new("Events", blocks)
}

pub(super) fn access_patterns(compliance: &Compliance) -> Section {
    let (patterns, total) = (&compliance.activity.access_patterns, compliance.total_events);
    let hours = &compliance.coverage.by_weekday_and_hour;
    let mut blocks = Vec::new();
    match hours.iter().flatten().max() {
        Some(&peak) if peak > 0 => {
            let zone = &compliance.office.time_zone;
            let rows = WEEKDAYS
                .iter()
                .zip(hours)
                .map(|(day, values)| HeatmapRow { label: day.into(), values: values.into() });
            blocks.push(Block::Heatmap {
                caption: format!(
                    "Events by weekday and hour in {zone}; the busiest square has {}.",
                    grouped(peak)
                )
                .into(),
                columns: (0..24).map(|hour| format!("{hour:02}").into()).collect(),
                rows: rows.collect(),
            });
        }
        _ => blocks.push(Block::paragraph("The period has no dated event.")),
    }
    blocks.extend(breakdown("Actor", total, &patterns.by_actor));
    blocks.extend(breakdown("Kind of actor", total, &patterns.by_actor_type));
    blocks.extend(breakdown("Kind of resource", total, &patterns.by_resource_type));
    Section::new("Access patterns", blocks)
}

pub(super) fn failed_sign_ins(compliance: &Compliance) -> Section {
    let failed = &compliance.activity.failed_sign_ins;
    let total = failed.figure.events;
    let succeeded: u64 =
        categories(compliance, &[Category::SignIn]).iter().map(|(_, figure)| figure.events).sum();
    let mut text = format!(
        "The period has {} and {}.",
        count_of(total, "failed sign-in", "failed sign-ins"),
        count_of(succeeded, "successful one", "successful ones")
    );
    if total + succeeded == 0 {
        text += " This evidence may not record sign-ins at all, so zero does not mean that none failed.";
    }
    let mut blocks = vec![Block::paragraph(text)];
    blocks.extend(breakdown("Actor", total, &failed.by_actor));
    blocks.extend(breakdown("Resource", total, &failed.by_resource));
    Section::new("Failed sign-ins", blocks)
}

pub(super) fn data_access(compliance: &Compliance) -> Section {
    let access = &compliance.activity.data_access;
    let total = access.figure.events;
    let mut blocks = vec![Block::paragraph(format!(
        "The period has {} in which data was accessed, exported or erased.",
        words::events(total)
    ))];
    if total > 0 {
        let rows =
            categories(compliance, &[Category::DataAccess, Category::Export, Category::Erasure]);
        blocks.push(shares("Category", total, rows));
    }
    blocks.extend(breakdown("Actor", total, &access.by_actor));
    blocks.extend(breakdown("Resource", total, &access.by_resource));
    Section::new("Data access", blocks)
}

pub(super) fn anomalies(compliance: &Compliance, room: Room) -> Section {
    let rules = compliance.anomalies.iter().map(|anomaly| {
        let tone = if anomaly.count > 0 { Tone::Attention } else { Tone::Neutral };
        let found = Cell::number(anomaly.count).leading_to(&anomaly.figure);
        [Cell::strong(anomaly.rule.title()).toned(tone), Cell::plain(&anomaly.definition), found]
    });
    let mut blocks = vec![
        Block::paragraph(
            "An anomaly is a question to ask, not a fault. Each comes from a fixed rule.",
        ),
        Block::table([("Anomaly", 23), ("Rule", 67), ("Found", 10)], rules),
    ];
    let most =
        if matches!(room, Room::Unlimited) { Finding::MAX_LISTED } else { OCCURRENCES_SHOWN };
    for anomaly in compliance.anomalies.iter().filter(|anomaly| anomaly.count > 0) {
        let rows = anomaly.occurrences.iter().take(most).map(|one| {
            let record = Cell::plain(clipped(one.record.as_deref().unwrap_or_default(), 160));
            [
                time_cell(one.time.as_deref()),
                Cell::plain(clipped(&one.description, 300)).leading_to(&one.figure),
                record,
            ]
        });
        blocks.push(Block::heading(anomaly.rule.title()));
        blocks.push(Block::table([("When (UTC)", 18), ("What", 62), ("First record", 20)], rows));
        blocks.extend(left_out(most, anomaly.count, THROUGH_THE_QUERY));
    }
    Section::new("Anomalies", blocks)
}
