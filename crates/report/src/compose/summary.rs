//! The first page of a compliance report, which must stand by itself.

use tickmark_verify::text::grouped;

use super::{controls, coverage, prepared, review, verdict};
use crate::Report;
use crate::document::{Block, Cell, Tone, fact};
use crate::report::Compliance;
use crate::words::{clipped, events, listed};

pub(super) fn page(report: &Report, compliance: &Compliance) -> Vec<Block> {
    let Compliance { standard, activity, coverage, .. } = compliance;
    let name = [&*standard.title, &standard.edition].into_iter().filter(|part| !part.is_empty());
    let days = format!("{} of {}", grouped(coverage.days_with_events), grouped(coverage.days));
    let mut blocks = vec![
        verdict::banner(&report.verification),
        Block::Figures {
            figures: vec![
                fact("Events in period", Cell::figure(&compliance.total())),
                fact("Days with events", Cell::plain(days)),
                fact("Failed sign-ins", Cell::figure(&activity.failed_sign_ins.figure)),
                fact("Data accesses", Cell::figure(&activity.data_access.figure)),
                fact(
                    "Anomalies",
                    Cell::number(compliance.anomalies.iter().map(|found| found.count).sum()),
                ),
            ],
        },
    ];
    blocks.extend(coverage::chart(compliance));
    blocks.extend([
        Block::heading("What the evidence proves"),
        verdict::answers(&report.verification),
        Block::heading("Controls"),
        controls::overview(&compliance.controls),
        Block::heading("Other matters"),
        Block::facts([
            fact("Needs attention", attention(compliance)),
            fact("Standard", Cell::plain(clipped(&name.collect::<Vec<_>>().join(": "), 100))),
            fact("Sign-off", review::standing(&compliance.review)),
            prepared(report),
        ]),
        Block::note(compliance.disclaimer),
    ]);
    blocks
}

fn attention(compliance: &Compliance) -> Cell {
    let found = compliance.anomalies.iter().filter(|anomaly| anomaly.count > 0);
    let anomalies = found.map(|anomaly| {
        format!("{} ({})", anomaly.rule.title().to_lowercase(), grouped(anomaly.count))
    });
    let anomalies = listed(&anomalies.collect::<Vec<_>>());
    let unseen = |end: &str, days: u64| {
        let span = if days == 1 { "day".to_owned() } else { format!("{} days", grouped(days)) };
        (days > 0, format!("No event in the period's {end} {span}."))
    };
    let undated = compliance.undated.figure.events;
    let unclassified = compliance.activity.unclassified.figure.events;
    let deliveries = &compliance.review.deliveries;
    let is_miscounted = deliveries.iter().any(|one| one.is_reconciled == Some(false));
    let matters = [
        (is_miscounted, "The count of records is not the one that the sender gave.".to_owned()),
        (compliance.total_events == 0, "The evidence has no event in this period.".to_owned()),
        unseen("first", compliance.coverage.days_before),
        unseen("last", compliance.coverage.days_after),
        (!anomalies.is_empty(), format!("Anomalies: {anomalies}.")),
        (undated > 0, format!("{} with no readable time.", events(undated))),
        (unclassified > 0, format!("{} in no category.", events(unclassified))),
    ];
    let matters: Vec<String> =
        matters.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect();
    match matters.is_empty() {
        true => Cell::plain("Nothing beyond the above."),
        false => Cell::plain(matters.join(" ")).toned(Tone::Attention),
    }
}
