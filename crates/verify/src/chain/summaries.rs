//! Holds each envelope's summary, signature and claim against its records.

use std::collections::HashSet;

use super::{Parent, Weighing};
use crate::Trust;
use crate::fault::{self, Occurrence, Subject};
use crate::scan::Envelope;
use crate::verdict::Severity;

impl Weighing {
    pub(super) fn check_envelopes(&mut self, trust: &Trust) {
        let envelopes = std::mem::take(&mut self.scan.ledger.envelopes);
        for envelope in &envelopes {
            let mut rows: Vec<u32> = envelope.rows.clone().map(|row| self.original(row)).collect();
            rows.sort_unstable_by_key(|row| (self.row(*row).chain, self.position(*row)));
            rows.dedup();
            let mut found = self.check_summary(envelope, &rows);
            self.found.append(&mut found);
            if let (Some(first), Some(_)) = (rows.first(), envelope.signed) {
                self.check_envelope_signature(envelope, self.row(*first).chain, trust);
            }
        }
        self.contradict_claims(&envelopes);
        self.scan.ledger.envelopes = envelopes;
    }

    /// `rows` are the envelope's distinct records, in chain order.
    fn check_summary(&self, envelope: &Envelope, rows: &[u32]) -> Vec<Occurrence> {
        let spec = self.scan.catalog.spec(envelope.profile);
        let mut found = Vec::new();
        let mismatch = |what: &str, held: String, stated: &str| {
            Occurrence::new(&fault::SUMMARY_MISMATCH, place(envelope))
                .detail(what)
                .comparing(held, stated)
        };
        let unchecked =
            |what: &str| Occurrence::new(&fault::SUMMARY_UNCHECKED, place(envelope)).detail(what);
        let is_linked = |row: &u32| self.parents[*row as usize] != Parent::UNLINKED;
        let linked: Vec<u32> = rows.iter().copied().filter(is_linked).collect();
        let chains: Vec<&[u32]> = linked
            .chunk_by(|left, right| self.row(*left).chain == self.row(*right).chain)
            .collect();

        if let Some(stated) = &envelope.count {
            let count = stated.parse::<f64>().unwrap_or(f64::NAN);
            let is_capped = spec.recognise.capped_at.contains(&(rows.len() as u64))
                && count > rows.len() as f64;
            if is_capped {
                found.push(unchecked("The count of records"));
            } else if count != rows.len() as f64 && count != envelope.rows.len() as f64 {
                found.push(mismatch("The count of records", rows.len().to_string(), stated));
            }
        }
        let ends = [
            ("The first hash", &envelope.first_hash, <[u32]>::first as fn(&[u32]) -> Option<&u32>),
            ("The last hash", &envelope.last_hash, <[u32]>::last),
        ];
        for (what, stated, end) in ends {
            let Some(stated) = stated else { continue };
            let held: Vec<_> =
                chains.iter().filter_map(|chain| end(chain)).map(|row| self.row(*row)).collect();
            if !held.iter().any(|row| self.typed(row.chain, stated) == Some(row.hash)) {
                found.push(mismatch(
                    what,
                    held.first().map_or_else(
                        || "no record".to_owned(),
                        |row| self.spelled(row.chain, row.hash),
                    ),
                    stated,
                ));
            }
        }
        let names = || {
            chains
                .iter()
                .map(|chain| self.ledger().chains[self.row(chain[0]).chain as usize].name())
        };
        if let Some(stated) = envelope.chain.as_ref().filter(|_| spec.rules.is_none())
            && let Some(held) = names().next().filter(|_| names().all(|name| name != stated))
        {
            found.push(mismatch("The chain's name", held.to_owned(), stated));
        }
        let tree = spec.envelope.as_ref().and_then(|envelope| envelope.root.as_ref());
        if let (Some(stated), Some((_, tree))) = (&envelope.root, tree) {
            // The root is over the whole log, whatever part of it was exported.
            if linked.first().is_none_or(|first| self.parents[*first as usize] != Parent::GENESIS) {
                found.push(unchecked("The Merkle root"));
            } else if let Some(computed) =
                self.root_mismatch(envelope.profile, tree, &linked, stated)
            {
                found.push(mismatch("The Merkle root", computed, stated));
            }
        }
        found
    }

    /// The signature covers the summary's last hash. If no record has it, the summary check fails.
    fn check_envelope_signature(&mut self, envelope: &Envelope, chain: u32, trust: &Trust) {
        let Some(signed) = envelope.signed else { return };
        let worth = self.judge(chain, signed, envelope.time, place(envelope), trust);
        if let Some(row) =
            envelope.last_hash.as_ref().and_then(|hash| self.find_stated(chain, hash))
        {
            self.vouch(row, worth);
            if worth.anchors() {
                self.prove_end(row);
            }
        }
    }

    fn contradict_claims(&mut self, envelopes: &[Envelope]) {
        if !envelopes.iter().any(|envelope| envelope.claims_verified) {
            return;
        }
        // What the auditor pinned or expected is no part of the producer's claim.
        let is_about_chain = |occurrence: &&Occurrence| {
            let fault = occurrence.fault;
            fault.severity == Severity::Failure
                && ![&fault::KEY_MISMATCH, &fault::WRONG_START].contains(&fault)
        };
        let (mut rows, mut lines) = (HashSet::new(), HashSet::new());
        for occurrence in self.found.iter().filter(is_about_chain) {
            match occurrence.subject {
                Subject::Row(row) => rows.insert(self.original(row)),
                Subject::Line { source, line } => lines.insert((source, line)),
                _ => false,
            };
        }
        for envelope in envelopes.iter().filter(|envelope| envelope.claims_verified) {
            if lines.contains(&(envelope.source, envelope.line))
                || envelope.rows.clone().any(|row| rows.contains(&self.original(row)))
            {
                self.raise(&fault::CLAIM_CONTRADICTED, place(envelope));
            }
        }
    }
}

fn place(envelope: &Envelope) -> Subject {
    Subject::Line { source: envelope.source, line: envelope.line }
}
