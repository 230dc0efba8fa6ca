//! Gives each decision's events, in the order of their links, to the checks of its format.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use tickmark_core::{ChainVerifier, HashCheck, Parent};

use super::summary::HeldFacts;
use super::{Decision, Step, StepKind, Witness, faults};
use crate::fault::{Occurrence, Subject};
use crate::json::Document;
use crate::scan::{Envelope, Scan, add_names};

#[derive(Default)]
struct Review {
    decision: Option<Decision>,
    found: Vec<Occurrence>,
    /// Names of fields, each list with its source.
    unprotected: Vec<(u32, Vec<String>)>,
}

/// Each decision, in the order of their ids. What is wrong with them is added to the ledger.
pub fn all(scan: &mut Scan, chains: &ChainVerifier, policy_versions: &[String]) -> Vec<Decision> {
    let reviewer = Reviewer { scan, chains };
    let name = |row: u32| (chains.chain(chains.row(row).chain).id.as_str(), chains.row(row).chain);
    // A pack with no events has no chain, and its summary is still checked.
    let mut packs: BTreeMap<Option<(&str, u32)>, Vec<&Envelope>> = BTreeMap::new();
    for (row, _) in &scan.ledger.kept {
        packs.entry(Some(name(*row))).or_default();
    }
    for pack in
        scan.ledger.envelopes.iter().filter(|it| scan.catalog.spec(it.profile).rules.is_some())
    {
        let own =
            pack.rows.clone().map(name).min_by_key(|it| (Some(it.0) != pack.chain.as_deref(), *it));
        packs.entry(own).or_default().push(pack);
    }
    let reviews: Vec<Review> = (packs.into_par_iter())
        .map(|(chain, packs)| reviewer.review(chain.map(|it| it.1), packs, policy_versions))
        .collect();
    scan.ledger.kept = Vec::new();
    let mut decisions = Vec::new();
    for mut review in reviews {
        decisions.extend(review.decision);
        scan.ledger.raised.append(&mut review.found);
        for (source, names) in review.unprotected {
            add_names(Arc::make_mut(&mut scan.sources[source as usize].unprotected), names);
        }
    }
    decisions
}

struct Reviewer<'a> {
    scan: &'a Scan,
    chains: &'a ChainVerifier,
}

impl Reviewer<'_> {
    fn review(
        &self,
        chain: Option<u32>,
        mut packs: Vec<&Envelope>,
        policy_versions: &[String],
    ) -> Review {
        let order = chain.map_or(&[][..], |chain| self.chains.ordered(chain));
        let documents: Vec<_> = order.iter().map(|row| self.kept_event(*row)).collect();
        let (rows, witnesses) = self.witnesses(order, &documents);
        // So that the order in which the files were given changes nothing.
        packs.sort_by_key(|pack| &pack.summary);
        let summaries: Vec<_> = (packs.into_iter())
            .filter_map(|pack| Some((pack, Document::parse(pack.summary.as_deref()?).ok()?)))
            .collect();

        let mut review = Review::default();
        let events: Vec<_> = witnesses.iter().map(|witness| witness.event).collect();
        let is_partly_archived = chain.is_some_and(|chain| self.chains.is_partly_archived(chain));
        let held = HeldFacts::of(&events, is_partly_archived);
        for (&Envelope { source, line, .. }, summary) in
            summaries.iter().map(|(pack, summary)| (*pack, summary))
        {
            let mut comparison = held.compare(summary.root(), Subject::Line { source, line });
            review.found.append(&mut comparison.found);
            review.unprotected.push((source, comparison.unprotected));
            let redactions =
                summary.root().at("export.redactions").filter(|it| it.items().next().is_some());
            let declared =
                Occurrence::new(&faults::REDACTIONS_DECLARED, Subject::Line { source, line });
            review.found.extend(redactions.map(|list| declared.detail(list.raw())));
        }

        let Some(chain) = chain.filter(|_| !witnesses.is_empty()) else { return review };
        let id = &self.chains.chain(chain).name;
        let summaries: Vec<_> = summaries.iter().map(|(_, summary)| summary.root()).collect();
        let decision = Decision::of(
            id,
            &self.chains.format(chain).name,
            &witnesses,
            &summaries,
            is_partly_archived,
            policy_versions,
        );
        review.found.extend(decision.exceptions.iter().map(|exception| {
            Occurrence::new(exception.fault, Subject::Row(rows[exception.step]))
                .detail(&exception.detail)
        }));
        let is_unchecked = |step: &Step| step.kind == StepKind::Risk && step.thresholds.is_none();
        if summaries.is_empty() && decision.steps.iter().any(is_unchecked) {
            review.found.push(Occurrence::new(&faults::THRESHOLDS_NOT_SENT, Subject::Chain(chain)));
        }
        Review { decision: Some(decision), ..review }
    }

    fn kept_event(&self, row: u32) -> Option<Document<'_>> {
        let kept = &self.scan.ledger.kept;
        let at = kept.binary_search_by_key(&row, |(row, _)| *row).ok()?;
        Document::parse(&kept[at].1).ok()
    }

    /// The rows in `order` that are events, and what is known about each.
    fn witnesses<'a>(
        &self,
        order: &[u32],
        documents: &'a [Option<Document<'a>>],
    ) -> (Vec<u32>, Vec<Witness<'a>>) {
        let (mut rows, mut witnesses) = (Vec::new(), Vec::new());
        for (&row, document) in order.iter().zip(documents) {
            let (Some(document), Some(source)) = (document, self.chains.file_of(row)) else {
                continue;
            };
            let event = document.root();
            let before = rows.last().map_or(Parent::GENESIS, |before| Parent(*before));
            // In a ledger that many decisions share, a request links to another decision's event.
            let opens = rows.is_empty()
                && event
                    .get("event_type")
                    .is_some_and(|kind| kind.raw() == "\"decision.requested\"");
            witnesses.push(Witness {
                event,
                source,
                row: row - self.scan.sources[source as usize].rows.start,
                is_sound: self.chains.hash_check(row) == HashCheck::Matches
                    && event.repeated_keys().next().is_none(),
                is_linked: self.chains.parent(row) == before || opens,
            });
            rows.push(row);
        }
        (rows, witnesses)
    }
}
