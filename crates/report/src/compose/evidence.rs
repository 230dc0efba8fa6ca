//! The evidence itself: its files and chains, the verdict on it, and how to check it again.

use tickmark_case::{Filter, RecordKey};
use tickmark_verify::text::{count_of, grouped};
use tickmark_verify::{
    Assessment, Chain, Code, Finding, Integrity, Severity, Verdict, VoucherKind,
};

use super::{IN_OTHER_FORMS, Room, left_out, quoted, time_cell};
use crate::Report;
use crate::analysis::Figure;
use crate::document::{Bar, Block, Cell, Fact, Section, Tone, fact};
use crate::report::Compliance;
use crate::words::{clipped, moment, name_of, stored_name};

const STRIPS_DRAWN: usize = 8;
const PLACES_LISTED: usize = 10;

pub(super) fn banner(assessment: &Assessment) -> Block {
    let (tone, text) = match assessment.verdict {
        Verdict::Broken => (
            Tone::Failed,
            "The evidence fails its own integrity checks. Do not rely on it until the sender explains why.",
        ),
        Verdict::Inconclusive => (
            Tone::Doubt,
            "The evidence could not be checked in full. It is neither proved nor shown to be altered.",
        ),
        Verdict::Intact if assessment.anchored_records == assessment.records => (
            Tone::Proved,
            "Every record's protected fields match a key or hash that was obtained separately.",
        ),
        Verdict::Intact => (
            Tone::Qualified,
            "The records agree with their hashes. Where nothing anchors a chain, its keeper could have rewritten all of it.",
        ),
    };
    Block::Banner { tone, headline: (&assessment.headline).into(), text: text.into() }
}

pub(super) fn answers(assessment: &Assessment) -> Block {
    let answers = assessment.answers.iter().map(|answer| {
        let tone = match answer.tone {
            tickmark_verify::Tone::Proved => Tone::Proved,
            tickmark_verify::Tone::Unproved => Tone::Doubt,
            tickmark_verify::Tone::Failed => Tone::Failed,
        };
        fact(&answer.label, Cell::plain(clipped(&answer.text, 190)).toned(tone))
    });
    let unprotected = &assessment.unprotected_fields;
    let unprotected = (!unprotected.is_empty())
        .then(|| fact("Not protected", Cell::plain(clipped(&unprotected.join(", "), 190))));
    let archived = assessment.findings.iter().find(|finding| finding.code == Code::Archived);
    let archived = archived
        .map(|finding| fact("Left out", Cell::plain(&finding.message).toned(Tone::Attention)));
    Block::facts(answers.chain(unprotected).chain(archived))
}

pub(super) fn integrity(integrity: Integrity) -> Cell {
    let (label, tone) = match integrity {
        Integrity::Anchored => ("Anchored", Tone::Proved),
        Integrity::Intact => ("Intact, not anchored", Tone::Qualified),
        Integrity::Unproved => ("Not proved", Tone::Doubt),
        Integrity::Unchained => ("No chain", Tone::Neutral),
        Integrity::Broken => ("Broken", Tone::Failed),
    };
    Cell::plain(label).toned(tone)
}

pub(super) fn scope(report: &Report, room: Room) -> Section {
    let Assessment { chains, records, .. } = &report.verification;
    let mut blocks = vec![Block::paragraph(format!(
        "The case holds {} with {}. They were checked by {}, which recomputes each hash and relies on no claim that a file makes.",
        count_of(report.files.len() as u64, "file", "files"),
        count_of(*records, "distinct record", "distinct records"),
        report.program,
    ))];
    blocks.extend([Block::heading("Files"), files(report, room.rows())]);
    blocks.extend(left_out(room.rows(), report.files.len() as u64, IN_OTHER_FORMS));
    blocks.push(Block::heading("Chains"));
    blocks.push(Block::table(
        [
            ("Chain, and the hash of its last record", 56),
            ("First and last (UTC)", 21),
            ("Records", 11),
            ("Verdict", 16),
        ],
        chains.iter().take(room.rows()).map(|chain| {
            let times = time_cell(chain.first_time.as_deref()).with_details(
                chain.last_time.as_deref().map(|last| format!("to {}", moment(last))),
            );
            let query = Filter {
                chains: vec![chain.id.clone()],
                formats: vec![chain.format.clone()],
                ..Filter::default()
            };
            let name = Cell::strong(clipped(&chain.id, 160)).with_details(&chain.head);
            [
                name,
                times,
                Cell::figure(&Figure { events: chain.records, query }),
                chain_verdict(chain),
            ]
        }),
    ));
    blocks.extend(left_out(room.rows(), chains.len() as u64, IN_OTHER_FORMS));
    blocks.extend([Block::heading("Keys and anchors"), anchors(chains)]);
    let mut recipes: Vec<_> =
        chains.iter().map(|chain| (&chain.format, chain.recipe.as_deref())).collect();
    recipes.sort_unstable();
    recipes.dedup();
    if !recipes.is_empty() {
        blocks.push(Block::heading("How the hashes are made"));
        blocks.push(Block::facts(recipes.into_iter().map(|(format, recipe)| {
            fact(
                format,
                Cell::plain(
                    recipe.unwrap_or("No recipe: the hashes, if any, were not recomputed."),
                ),
            )
        })));
    }
    Section::new("Scope", blocks)
}

pub(super) fn files(report: &Report, most: usize) -> Block {
    let rows = report.files.iter().take(most).map(|file| {
        let sources =
            || report.verification.sources.iter().filter(|source| source.input == file.id);
        let mut formats: Vec<&str> = sources().map(|source| source.format.as_str()).collect();
        formats.sort_unstable();
        formats.dedup();
        let kind = match formats.join(", ") {
            _ if file.archived => "Archived, and left out of the figures".to_owned(),
            none if none.is_empty() => "Not read".to_owned(),
            formats => format!(
                "{formats}, {}",
                count_of(sources().map(|source| source.rows).sum(), "row", "rows")
            ),
        };
        [
            quoted(&file.name).with_details([format!("{kind}, {} bytes", grouped(file.size))]),
            Cell::code(&file.sha256),
        ]
    });
    Block::table([("File", 39), ("SHA-256", 61)], rows)
}

fn chain_verdict(chain: &Chain) -> Cell {
    match chain.verdict {
        Verdict::Broken => Cell::plain("Broken").toned(Tone::Failed),
        Verdict::Inconclusive => Cell::plain("Inconclusive").toned(Tone::Doubt),
        Verdict::Intact if chain.anchored_records == chain.records => {
            Cell::plain("Intact, anchored").toned(Tone::Proved)
        }
        Verdict::Intact if chain.anchored_records > 0 => {
            Cell::plain("Intact, partly anchored").toned(Tone::Qualified)
        }
        Verdict::Intact => Cell::plain("Intact, not anchored").toned(Tone::Qualified),
    }
}

/// Each key or hash that stands behind `chains`, once.
pub(super) fn vouchers(chains: &[Chain]) -> Vec<Fact> {
    let mut seen = std::collections::BTreeSet::new();
    let vouchers = chains.iter().flat_map(|chain| &chain.vouchers).filter_map(|voucher| {
        let label = match voucher.kind {
            VoucherKind::ExpectedHead => "Expected hash",
            VoucherKind::PinnedKey => "Pinned key",
            VoucherKind::SharedSecret => "Shared secret",
            VoucherKind::UnconfirmedKey => "Unconfirmed key",
        };
        let about = match voucher.kind {
            VoucherKind::UnconfirmedKey => {
                Some("It came with the evidence, so it anchors nothing.".to_owned())
            }
            _ => Some(clipped(&voucher.label, 160)).filter(|label| !label.is_empty()),
        };
        let value = voucher.fingerprint.as_deref().map_or_else(
            || Cell::plain("Not recorded. Any holder could forge with it."),
            Cell::code,
        );
        seen.insert((label, &voucher.fingerprint)).then(|| fact(label, value.with_details(about)))
    });
    vouchers.collect()
}

fn anchors(chains: &[Chain]) -> Block {
    match vouchers(chains) {
        none if none.is_empty() => {
            Block::paragraph("None. No key or expected hash stands behind this evidence.")
        }
        facts => Block::facts(facts),
    }
}

pub(super) fn strip(chain: &Chain) -> Block {
    let parts = chain.strip.iter().map(|stretch| {
        let shown = integrity(stretch.integrity);
        // One broken record among a million must still be seen.
        let narrowest =
            if stretch.integrity == Integrity::Broken { chain.records / 250 } else { 0 };
        Bar {
            label: shown.text,
            value: u64::from(stretch.records).max(narrowest).max(1),
            tone: shown.tone,
            query: None,
        }
    });
    let mut kinds: Vec<Integrity> = chain.strip.iter().map(|stretch| stretch.integrity).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let legend = kinds.into_iter().map(|kind| match kind {
        Integrity::Anchored => "green is anchored",
        Integrity::Intact => "blue is intact but not anchored",
        Integrity::Unproved => "amber is not proved",
        Integrity::Unchained => "grey has no chain",
        Integrity::Broken => "dark red is broken",
    });
    let (name, records) = (clipped(&chain.id, 40), count_of(chain.records, "record", "records"));
    let caption = format!("{name}, {records} in order: {}", legend.collect::<Vec<_>>().join(", "));
    Block::Strip { caption: caption.into(), parts: parts.collect() }
}

/// The chains that can be drawn, worst first.
pub(super) fn drawable(assessment: &Assessment) -> Vec<&Chain> {
    let mut chains: Vec<&Chain> =
        assessment.chains.iter().filter(|chain| !chain.strip.is_empty()).collect();
    chains.sort_by_key(|chain| std::cmp::Reverse(chain.verdict));
    chains
}

pub(super) fn verdict(report: &Report, compliance: &Compliance, room: Room) -> Section {
    let assessment = &report.verification;
    let mut blocks = vec![Block::paragraph(format!(
        "{}. The verdict is on whole chains, since a break outside the period also bears on the records in it. {}",
        assessment.headline,
        how_checked(report),
    ))];
    let chains = drawable(assessment);
    blocks.extend(chains.iter().take(STRIPS_DRAWN).map(|chain| strip(chain)));
    blocks.extend(left_out(STRIPS_DRAWN, chains.len() as u64, "The worst come first."));
    blocks.push(Block::heading("Integrity of the period's events"));
    blocks.push(Block::table(
        [("Integrity", 52), ("Events", 13), ("Share", 35)],
        compliance.by_integrity.iter().map(|count| {
            [
                integrity(count.integrity),
                Cell::figure(&count.figure),
                Cell::share(count.figure.events, compliance.total_events),
            ]
        }),
    ));
    blocks.push(Block::heading("Findings and limits"));
    blocks.extend(findings(assessment, room));
    Section::new("The verdict and its limits", blocks)
}

pub(super) fn how_checked(report: &Report) -> &'static str {
    match report.rechecked {
        true => "The stored files were read and checked again for this report.",
        false => {
            "It is the verdict that the case recorded; the stored files were not read again for this report."
        }
    }
}

pub(super) fn severity(finding: &Finding) -> Cell {
    let tone = match finding.severity {
        Severity::Failure => Tone::Failed,
        Severity::Doubt => Tone::Doubt,
        Severity::Exception => Tone::Attention,
        Severity::Note => Tone::Neutral,
    };
    Cell::plain(name_of(finding.severity)).toned(tone)
}

pub(super) fn findings(assessment: &Assessment, room: Room) -> Vec<Block> {
    let rows = assessment.findings.iter().map(|finding| {
        let details =
            finding.likely_cause.iter().chain([&finding.advice]).filter(|line| !line.is_empty());
        [
            severity(finding).with_details([stored_name(finding.code)]),
            Cell::plain(&finding.message).with_details(details),
        ]
    });
    let mut blocks = vec![Block::table([("Severity", 22), ("Finding, and what to do", 78)], rows)];
    if !assessment.unprotected_fields.is_empty() {
        let fields = clipped(&assessment.unprotected_fields.join(", "), 2_000);
        blocks.push(Block::note(format!(
            "No hash covers these fields, so they could have been changed unseen: {fields}."
        )));
    }
    let most = if matches!(room, Room::Unlimited) { Finding::MAX_LISTED } else { PLACES_LISTED };
    let is_located =
        |finding: &&Finding| finding.severity > Severity::Note && !finding.places.is_empty();
    for finding in assessment.findings.iter().filter(is_located) {
        blocks.extend([
            Block::heading(format!("Where: {}", name_of(finding.code).to_lowercase())),
            places(finding, most),
        ]);
        blocks.extend(left_out(most.min(finding.places.len()), finding.count, ""));
    }
    blocks
}

fn places(finding: &Finding, most: usize) -> Block {
    let rows = finding.places.iter().take(most).map(|place| {
        let mut record =
            quoted(place.record.as_ref().or(place.chain.as_ref()).map_or("", String::as_str));
        record.query = place.source.zip(place.row).map(|(source, row)| {
            Box::new(Filter { records: Some(vec![RecordKey { source, row }]), ..Filter::default() })
        });
        let line = place.line.map(|line| format!("line {}", grouped(line)));
        let location: Vec<String> =
            place.file.iter().map(|file| clipped(file, 160)).chain(line).collect();
        let values =
            [("", &place.detail), ("Expected: ", &place.expected), ("Found: ", &place.actual)];
        let values = values
            .into_iter()
            .filter_map(|(label, value)| Some(format!("{label}{}", clipped(value.as_ref()?, 400))));
        [
            record.with_details(place.time.as_deref().map(|time| format!("{} UTC", moment(time)))),
            Cell::plain(location.join(", ")).with_details(values),
        ]
    });
    Block::table([("Record", 26), ("Place", 74)], rows)
}

pub(super) fn custody(report: &Report) -> Fact {
    let entries = count_of(report.custody.entries, "entry", "entries");
    fact(
        "Custody head",
        Cell::code(&report.custody.hash)
            .with_details([format!("After {entries}, before this report was logged")]),
    )
}

pub(super) fn reproduction(report: &Report) -> Section {
    let blocks = vec![
        Block::paragraph(
            "The case's custody log chains every import, note, conclusion and report. Keep its head with this report: \
             a later copy of the case must still contain it.",
        ),
        Block::facts([custody(report), super::prepared(report)]),
        Block::paragraph("With that case, this command gives the same figures:"),
        Block::Command { text: format!("{} -o report.pdf", report.command).into() },
        Block::paragraph(
            "To list the records behind a figure, click it in Tickmark's preview. Or give its query, from the JSON form \
             of this report, to “tickmark export --query”.",
        ),
    ];
    Section::new("Custody and reproduction", blocks)
}
