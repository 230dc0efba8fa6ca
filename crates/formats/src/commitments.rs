//! What can be said of Merkle commitments only once whole chains are known.

use std::collections::{HashMap, HashSet};

use tickmark_core::{ChainVerifier, TOO_MANY_TO_BLAME};

use crate::fault::{self, Occurrence, Subject};
use crate::profile::commitment::Rule;
use crate::scan::Scan;
use crate::verdict::Code;

tickmark_core::faults! {
    BUNDLE_REPEATED: Note, Sealed,
        "{A sealed bundle is a copy|# sealed bundles are copies} of another. The records count once, and are shown as the first copy discloses them.",
        "If a later copy withholds less, check it alone, or exclude the first.";
}

/// Revises what the scan raised about commitments and seals.
pub fn review(scan: &mut Scan, chains: &ChainVerifier) {
    excuse_unfitting_rules(scan, chains);
    doubt_seals(scan, chains);
}

/// Where a profile's rule gives no root of its format, the rule is at fault, not each record.
fn excuse_unfitting_rules(scan: &mut Scan, chains: &ChainVerifier) {
    let failed_row = |found: &Occurrence| match found.subject {
        Subject::Row(row) if found.fault == &fault::DISCLOSURE_INVALID => {
            Some(chains.original(row))
        }
        _ => None,
    };
    let failed: HashSet<u32> = scan.ledger.raised.iter().filter_map(failed_row).collect();
    let mut families: HashMap<_, Vec<u32>> = HashMap::new();
    for chain in chains.chain_numbers().filter(|_| failed.len() >= TOO_MANY_TO_BLAME) {
        let format = chains.chain(chain).format;
        if scan
            .catalog
            .spec(format)
            .commitment
            .as_ref()
            .is_some_and(|it| !matches!(it.rule, Rule::Sealed))
        {
            families
                .entry((chains.group_of_chain(chain), format))
                .or_default()
                .extend(chains.records(chain));
        }
    }
    let all_fail = |rows: &Vec<u32>| {
        rows.len() >= TOO_MANY_TO_BLAME && rows.iter().all(|row| failed.contains(row))
    };
    let excused: HashSet<u32> = families.into_values().filter(all_fail).flatten().collect();
    for found in &mut scan.ledger.raised {
        if failed_row(found).is_some_and(|row| excused.contains(&row)) {
            found.fault = &fault::COMMITMENT_UNREPRODUCED;
        }
    }
}

/// A sealed record is worth no more than its sources, which only its bundle can speak for.
fn doubt_seals(scan: &mut Scan, chains: &ChainVerifier) {
    let ledger = &mut scan.ledger;
    for found in ledger.raised.iter_mut().filter(|it| it.fault.code == Code::SourceNotIntact) {
        let mut bundles = ledger.envelopes.iter();
        if let Some(bundle) =
            bundles.find(|it| found.subject == Subject::Line { source: it.source, line: it.line })
        {
            *found = found.clone().affecting(bundle.rows.clone());
        }
    }
    let mut met = HashSet::new();
    for bundle in ledger.envelopes.iter().filter(|it| !it.rows.is_empty()) {
        if scan.catalog.spec(bundle.profile).is_sealed()
            && !met.insert(chains.row(bundle.rows.start).chain)
        {
            let place = Subject::Line { source: bundle.source, line: bundle.line };
            ledger.raised.push(Occurrence::new(&BUNDLE_REPEATED, place));
        }
    }
    for (chain, key) in (0..).zip(&ledger.chains) {
        if scan.catalog.spec(key.profile).is_sealed() && key.envelope.is_none() {
            let loose = |row| Occurrence::new(&fault::OUTSIDE_BUNDLE, Subject::Row(row));
            ledger.raised.extend(chains.records(chain).map(loose));
        }
    }
}
