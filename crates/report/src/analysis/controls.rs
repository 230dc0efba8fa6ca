//! What the period's events say about each control. They never say that it is met.

use std::collections::BTreeSet;

use serde::Serialize;
use sha2::{Digest, Sha256};
use tickmark_case::controls::{Conclusion, ControlKey};
use tickmark_case::{Case, Filter, PlannedFile, RecordKey};
use tickmark_verify::{Code, Finding, Integrity, Period, Place, Verdict, time};
use ts_rs::TS;

use super::{Anomaly, Events, Figure, Rule, any_of, only};
use crate::Result;
use crate::control::{Control, Evidence, Required};
use crate::standard::Standard;
use crate::words::{self, listed, loosely};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "snake_case")]
pub enum ControlState {
    EvidenceFound,
    ExceptionsFound,
    EvidenceNotReliable,
    NoEvidence,
    CannotBeShownByALog,
}

impl ControlState {
    pub(crate) const ALL: [Self; 5] = [
        Self::EvidenceFound,
        Self::ExceptionsFound,
        Self::EvidenceNotReliable,
        Self::NoEvidence,
        Self::CannotBeShownByALog,
    ];
}

#[derive(Debug, Serialize, TS)]
pub struct ControlResult {
    pub id: String,
    pub title: String,
    pub description: String,
    pub state: ControlState,
    /// Which events count as evidence, in words. Null where a log cannot show the control.
    pub looks_for: Option<String>,
    pub needs: Integrity,
    pub evidence: Figure,
    pub exceptions: Vec<Deviation>,
    /// Why the evidence is not reliable.
    pub reasons: Vec<String>,
    /// What to bear in mind, whatever the state.
    pub limits: Vec<String>,
    /// A digest of the state and figures, which a conclusion records.
    pub basis: String,
    pub conclusion: Option<Conclusion>,
    /// The state or figures have changed since the conclusion was reached.
    pub conclusion_is_stale: bool,
}

/// One kind of exception to a control.
#[derive(Debug, Serialize, TS)]
pub struct Deviation {
    pub title: String,
    /// How often it happened. One burst has several events.
    pub count: u64,
    #[serde(flatten)]
    pub figure: Figure,
}

impl Events<'_> {
    pub fn controls(
        &self,
        case: &Case,
        standard: &Standard,
        anomalies: &[Anomaly],
    ) -> Result<Vec<ControlResult>> {
        let is_partly_archived =
            case.archived_files()?.iter().any(|it| self.may_be_in_period(&it.file));
        let mut results = Vec::new();
        for control in &standard.controls {
            let mut result = self.test(control, anomalies)?;
            if is_partly_archived && control.evidence.is_some() {
                result
                    .limits
                    .insert(0, "Archived events of this period are not counted.".to_owned());
            }
            let counts: Vec<_> =
                result.exceptions.iter().map(|one| (&one.title, one.count)).collect();
            let shown = serde_json::json!([result.state, result.evidence.events, counts]);
            result.basis = const_hex::encode(Sha256::digest(shown.to_string()));
            result.conclusion = case.conclusion(&ControlKey {
                standard: standard.id.clone(),
                control: control.id.clone(),
                period: self.period.id.clone(),
            })?;
            result.conclusion_is_stale =
                result.conclusion.as_ref().is_some_and(|made| made.basis != result.basis);
            results.push(result);
        }
        Ok(results)
    }

    fn may_be_in_period(&self, file: &PlannedFile) -> bool {
        let Filter { from, until, .. } = self.period.filter;
        let [first, last] =
            [&file.first_time, &file.last_time].map(|text| text.as_deref().and_then(time::parse));
        file.records > 0
            && from.zip(last).is_none_or(|(from, last)| last >= from)
            && until.zip(first).is_none_or(|(until, first)| first < until)
    }

    fn test(&self, control: &Control, anomalies: &[Anomaly]) -> Result<ControlResult> {
        let mut result = ControlResult {
            id: control.id.clone(),
            title: control.title.clone(),
            description: control.description.clone(),
            state: ControlState::CannotBeShownByALog,
            looks_for: control.evidence.as_ref().map(in_words),
            needs: control.needs,
            evidence: Figure { events: 0, query: only(Vec::new()) },
            exceptions: Vec::new(),
            reasons: Vec::new(),
            limits: control.limit.iter().cloned().collect(),
            basis: String::new(),
            conclusion: None,
            conclusion_is_stale: false,
        };
        let Some(evidence) = &control.evidence else { return Ok(result) };
        result.evidence = self.count(self.select(evidence)?)?;
        result.exceptions = self.exceptions(control, &result.evidence.query, anomalies)?;
        if result.evidence.events == 0 && result.exceptions.is_empty() {
            result.state = ControlState::NoEvidence;
        } else {
            let rests_on = match result.evidence.events {
                0 => any_of(result.exceptions.iter().map(|one| one.figure.query.clone()).collect()),
                _ => result.evidence.query.clone(),
            };
            result.reasons = self.weaknesses(control, evidence, &rests_on)?;
            result.state = match (result.reasons.is_empty(), result.exceptions.is_empty()) {
                (false, _) => ControlState::EvidenceNotReliable,
                (true, false) => ControlState::ExceptionsFound,
                (true, true) => ControlState::EvidenceFound,
            };
        }
        if result.reasons.is_empty() && self.assessment.verdict == Verdict::Broken {
            result.limits.insert(
                0,
                "Other evidence in the case is broken, so events may be missing.".to_owned(),
            );
        }
        Ok(result)
    }

    fn select(&self, evidence: &Evidence) -> Result<Filter> {
        if evidence.all {
            return Ok(self.period.filter.clone());
        }
        let mut ways = Vec::new();
        if !evidence.categories.is_empty() {
            ways.push(self.of_kind(&evidence.categories));
        }
        if !evidence.actions.is_empty() {
            ways.push(Filter { actions: evidence.actions.clone(), ..Filter::default() });
        }
        if !evidence.regulations.is_empty() {
            ways.push(Filter {
                regulations: self.spellings(&evidence.regulations)?,
                ..Filter::default()
            });
        }
        Ok(self.in_period(any_of(ways)))
    }

    /// `codes`, and the other ways in which the period's events spell them.
    fn spellings(&self, codes: &[String]) -> Result<Vec<String>> {
        let selection = self.timeline.select(&self.period.filter)?;
        let mut seen = BTreeSet::new();
        for row in selection.iter() {
            seen.extend(row.regulations());
        }
        seen.retain(|spelling| codes.iter().any(|code| loosely(code) == loosely(spelling)));
        seen.extend(codes.iter().map(String::as_str));
        Ok(seen.into_iter().map(str::to_owned).collect())
    }

    fn exceptions(
        &self,
        control: &Control,
        evidence: &Filter,
        anomalies: &[Anomaly],
    ) -> Result<Vec<Deviation>> {
        let wanted = &control.exceptions;
        let each = |title: String, query: Filter| {
            self.count(query).map(|figure| Deviation { title, count: figure.events, figure })
        };
        let among_evidence = |query: Filter| Filter { any_of: vec![evidence.clone()], ..query };
        let mut found = Vec::new();
        for &category in &wanted.categories {
            found.push(each(words::category(category).to_owned(), self.of_kind(&[category]))?);
        }
        for action in &wanted.actions {
            let query = Filter { actions: vec![action.clone()], ..self.period.filter.clone() };
            found.push(each(action.clone(), query)?);
        }
        for anomaly in anomalies.iter().filter(|anomaly| wanted.anomalies.contains(&anomaly.rule)) {
            let title = anomaly.rule.title().to_owned();
            found.push(match anomaly.rule {
                // A control about permissions is not faulted for a change of configuration.
                Rule::OffHoursChange => each(title, among_evidence(anomaly.figure.query.clone()))?,
                _ => Deviation { title, count: anomaly.count, figure: anomaly.figure.clone() },
            });
        }
        for &column in &wanted.missing {
            let (none, any) = (vec![String::new()], Filter::default());
            let query = match column {
                // An event with no time could belong to any period.
                Required::Time => Filter { undated: true, ..any },
                Required::Actor => among_evidence(Filter { actors: none, ..any }),
                Required::Action => among_evidence(Filter { actions: none, ..any }),
                Required::Resource => among_evidence(Filter { resources: none, ..any }),
                Required::Outcome => among_evidence(Filter { outcomes: none, ..any }),
            };
            found.push(each(format!("Events with no {}", words::stored_name(column)), query)?);
        }
        for &code in &wanted.findings {
            found.push(self.findings_in_period(code)?);
        }
        found.retain(|deviation| deviation.count > 0);
        Ok(found)
    }

    /// A finding lists only its first occurrences. The rest, and any with no time, are counted in
    /// every period, since leaving one out would be the worse mistake.
    fn findings_in_period(&self, code: Code) -> Result<Deviation> {
        let period = Period { from: self.period.filter.from, until: self.period.filter.until };
        let may_be_in_period = |place: &&Place| {
            place.time.as_deref().and_then(time::parse).is_none_or(|time| period.contains(time))
        };
        let (mut count, mut records) = (0, Vec::new());
        let bundles = self.timeline.verdicts().bundles.iter();
        let findings: Vec<&Finding> = bundles.flat_map(|bundle| &bundle.findings).collect();
        for finding in findings.into_iter().filter(|finding| finding.code == code) {
            count += finding.count.saturating_sub(finding.places.len() as u64);
            for place in finding.places.iter().filter(may_be_in_period) {
                count += 1;
                records.extend(
                    place.source.zip(place.row).map(|(source, row)| RecordKey { source, row }),
                );
            }
        }
        Ok(Deviation { title: words::name_of(code), count, figure: self.count(only(records))? })
    }
}

fn in_words(evidence: &Evidence) -> String {
    if evidence.all {
        return "every event".to_owned();
    }
    let categories =
        evidence.categories.iter().map(|&category| words::category(category).to_lowercase());
    let actions = evidence.actions.iter().map(|action| format!("events of type {action}"));
    let tagged =
        evidence.regulations.first().map(|code| format!("events that the producer tagged {code}"));
    listed(&categories.chain(actions).chain(tagged).collect::<Vec<_>>())
}
