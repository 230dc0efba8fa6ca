//! Gives each decision's events, in the order of their links, to the checks of its format.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Parent, Weighing};
use crate::decision::{Decision, Witness};
use crate::fault::{Occurrence, Subject};
use crate::json::Document;
use crate::rules::HeldFacts;
use crate::scan::{Envelope, Flags, RowKind, add_names};

#[derive(Default)]
struct Review {
    decision: Option<Decision>,
    found: Vec<Occurrence>,
    /// Names of fields, each list with its source.
    unprotected: Vec<(u32, Vec<String>)>,
}

impl Weighing {
    pub(super) fn review_decisions(&mut self, policy_versions: &[String]) {
        let ledger = self.ledger();
        let name = |chain: u32| (ledger.chains[chain as usize].name(), chain);
        // A pack with no events has no chain, and its summary is still checked.
        let mut packs: BTreeMap<Option<(&str, u32)>, Vec<&Envelope>> = BTreeMap::new();
        for (row, _) in &ledger.kept {
            packs.entry(Some(name(self.row(*row).chain))).or_default();
        }
        for pack in
            ledger.envelopes.iter().filter(|it| self.scan.catalog.spec(it.profile).rules.is_some())
        {
            let chains = pack.rows.clone().map(|row| name(self.row(row).chain));
            let own = chains.min_by_key(|chain| (Some(chain.0) != pack.chain.as_deref(), *chain));
            packs.entry(own).or_default().push(pack);
        }
        let reviews: Vec<Review> = (packs.into_par_iter())
            .map(|(chain, packs)| {
                self.review(chain.map(|(_, chain)| chain), packs, policy_versions)
            })
            .collect();

        self.scan.ledger.kept = Vec::new();
        for mut review in reviews {
            self.decisions.extend(review.decision);
            self.found.append(&mut review.found);
            for (source, names) in review.unprotected {
                add_names(&mut self.scan.sources[source as usize].unprotected, names);
            }
        }
    }

    fn review(
        &self,
        chain: Option<u32>,
        mut packs: Vec<&Envelope>,
        policy_versions: &[String],
    ) -> Review {
        let order = chain.map_or(&[][..], |chain| &self.course(chain).order);
        let documents: Vec<_> = order.iter().map(|row| self.kept_event(*row)).collect();
        let (rows, witnesses) = self.witnesses(order, &documents);
        // So that the order in which the files were given changes nothing.
        packs.sort_by_key(|pack| &pack.summary);
        let summaries: Vec<_> = (packs.into_iter())
            .filter_map(|pack| Some((pack, Document::parse(pack.summary.as_deref()?).ok()?)))
            .collect();

        let mut review = Review::default();
        let events: Vec<_> = witnesses.iter().map(|witness| witness.event).collect();
        let is_partly_archived = chain.is_some_and(|chain| self.is_partly_archived(chain));
        let held = HeldFacts::of(&events, is_partly_archived);
        for (&Envelope { source, line, .. }, summary) in
            summaries.iter().map(|(pack, summary)| (*pack, summary))
        {
            let mut comparison = held.compare(summary.root(), Subject::Line { source, line });
            review.found.append(&mut comparison.found);
            review.unprotected.push((source, comparison.unprotected));
        }

        let Some(chain) = chain.filter(|_| !witnesses.is_empty()) else { return review };
        let id = self.ledger().chains[chain as usize].name();
        let summaries: Vec<_> = summaries.iter().map(|(_, summary)| summary.root()).collect();
        let decision = Decision::of(
            id,
            &self.spec(chain).name,
            &witnesses,
            &summaries,
            is_partly_archived,
            policy_versions,
        );
        review.found.extend(decision.exceptions.iter().map(|exception| {
            Occurrence::new(exception.fault, Subject::Row(rows[exception.step]))
                .detail(&exception.detail)
        }));
        Review { decision: Some(decision), ..review }
    }

    fn kept_event(&self, row: u32) -> Option<Document<'_>> {
        let kept = &self.ledger().kept;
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
            let (Some(document), Some(source)) = (document, self.scan.source_of(row)) else {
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
                is_sound: self.row(row).kind == RowKind::Stored
                    && !self.has(row, Flags::MISMATCHED | Flags::UNREPRODUCED | Flags::PLACEHOLDER)
                    && event.repeated_keys().next().is_none(),
                is_linked: self.parents[row as usize] == before || opens,
            });
            rows.push(row);
        }
        (rows, witnesses)
    }
}
