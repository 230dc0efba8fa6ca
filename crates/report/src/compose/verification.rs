//! The verdict on one page. What does not fit goes on the pages after it, never unsaid.

use super::{Room, evidence, left_out, prepared, review};
use crate::Report;
use crate::document::{Block, Cell, Section, fact};
use crate::words::clipped;

const FILES: usize = 3;
const FINDINGS: usize = 3;
const ANCHORS: usize = 1;

pub(super) fn page(report: &Report, room: Room) -> (Vec<Block>, Vec<Section>) {
    let assessment = &report.verification;
    let chains = evidence::drawable(assessment);
    let mut blocks = vec![evidence::banner(assessment), evidence::answers(assessment)];
    blocks.extend(chains.first().map(|chain| evidence::strip(chain)));
    blocks.extend(left_out(1, chains.len() as u64, "The worst is drawn."));

    let findings = assessment.findings.iter().take(FINDINGS).map(|finding| {
        let named: Vec<&str> = finding.records.iter().take(3).map(String::as_str).collect();
        let more = if finding.count > named.len() as u64 { " and others" } else { "" };
        let named =
            (!named.is_empty()).then(|| format!("At {}{more}.", clipped(&named.join(", "), 60)));
        let advice: Vec<String> = named.into_iter().chain([finding.advice.clone()]).collect();
        [
            evidence::severity(finding),
            Cell::plain(&finding.message).with_details([advice.join(" ")]),
        ]
    });
    if !assessment.findings.is_empty() {
        blocks.push(Block::table([("Severity", 14), ("Finding", 86)], findings));
    }
    blocks.extend(left_out(FINDINGS, assessment.findings.len() as u64, "The rest are overleaf."));
    if !report.files.is_empty() {
        blocks.push(evidence::files(report, FILES));
    }
    blocks.extend(left_out(FILES, report.files.len() as u64, "The rest are overleaf."));

    let anchors = evidence::vouchers(&assessment.chains);
    let is_scope_cut = report.files.len() > FILES || anchors.len() > ANCHORS;
    let head = match assessment.chains.as_slice() {
        [only] => only.head.as_ref().map(|head| fact("Last record's hash", Cell::code(head))),
        _ => None,
    };
    let mut prepared = prepared(report);
    prepared.value = prepared.value.with_details([evidence::how_checked(report)]);
    let command = fact("To check again", Cell::code(format!("{} -o report.pdf", report.command)));
    let closing = [evidence::custody(report), prepared, command];
    blocks.push(Block::facts(
        head.into_iter().chain(anchors.into_iter().take(ANCHORS)).chain(closing),
    ));
    blocks.push(review::blank_signatures());

    let mut overflow = Vec::new();
    if assessment.findings.len() > FINDINGS {
        overflow.push(Section::new("All findings", evidence::findings(assessment, room)));
    }
    if is_scope_cut {
        overflow.push(evidence::scope(report, room));
    }
    (blocks, overflow)
}
