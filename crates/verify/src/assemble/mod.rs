//! Gathers what was found into assessments: one for each bundle, and one for any set of them.

mod chains;
mod tally;

use std::collections::{BTreeSet, HashMap};

use tickmark_core::Verified;

use crate::engine::Checked;
use crate::fault::{self, Subject};
use crate::proofs::Stated;
use crate::verdict::{Assessment, Chain, Code, Place, Severity, Source, Verdict};
use tally::{Tallies, Tally};

/// A bundle, or a file that could not be read.
#[derive(Default)]
struct Part {
    inputs: BTreeSet<u32>,
    sources: Vec<u32>,
    chains: Vec<u32>,
    tallies: Tallies,
}

/// A finding that is no one part's alone.
struct Shared {
    tally: Tally,
    /// The file that it is about. Without one, a failure concerns every part.
    input: Option<u32>,
    /// The parts that it is shown with.
    parts: Vec<usize>,
}

pub(crate) struct Assembly {
    sources: Vec<Source>,
    chains: Vec<Chain>,
    /// `Chain::index`, by its number in the core.
    pub chain_indexes: Vec<u32>,
    stated: Stated,
    parts: Vec<Part>,
    shared: Vec<Shared>,
}

impl Assembly {
    pub fn of(checked: &Checked) -> Self {
        let (chains, chain_indexes) = chains::summarise(checked);
        let sources = (0..).zip(&checked.scan.sources).map(|(index, source)| Source {
            index,
            input: source.unit.input,
            name: source.unit.name.clone(),
            sha256: source.sha256.clone(),
            format: checked.scan.catalog.spec(source.profile).name.to_string(),
            rows: source.rows.len() as u64,
            layout: source.plan.describe(),
        });
        let mut sources: Vec<Source> = sources.collect();
        checked.proofs.correct(&mut sources);
        let stated = checked.proofs.stated(&checked.verified, &checked.scan.ledger.signers.keys);
        let parts = (0..checked.verified.group_count()).map(|_| Part::default()).collect();
        let mut assembly =
            Self { sources, stated, chains, chain_indexes, parts, shared: Vec::new() };
        for source in &assembly.sources {
            let part = &mut assembly.parts[checked.verified.group_of_file(source.index) as usize];
            part.inputs.insert(source.input);
            part.sources.push(source.index);
        }
        for (chain, index) in
            (0..).zip(&assembly.chain_indexes).filter(|(_, index)| **index != chains::UNLISTED)
        {
            if let Some(bundle) = checked.verified.group_of_chain(chain) {
                assembly.parts[bundle as usize].chains.push(*index);
            }
        }
        assembly.add_occurrences(&checked.verified);
        assembly.add_skipped_files(checked);
        assembly
    }

    fn add_occurrences(&mut self, verified: &Verified) {
        for occurrence in verified.found() {
            let bundle = match occurrence.subject {
                Subject::Row(row) => verified.group_of_chain(verified.row(row).chain),
                Subject::Chain(chain) => verified.group_of_chain(chain),
                Subject::Line { source, .. } | Subject::Source(source) => {
                    Some(verified.group_of_file(source))
                }
                Subject::Everything => None,
            };
            if let Some(bundle) = bundle {
                self.parts[bundle as usize].tallies.add(occurrence, verified);
            } else {
                // What concerns everything lowers each chain's verdict, so each part has to show it.
                let is_general = occurrence.fault.severity == Severity::Failure
                    || (occurrence.fault.severity == Severity::Doubt
                        && occurrence.subject == Subject::Everything);
                let parts = (0..self.parts.len()).filter(|_| is_general).collect();
                self.shared.push(Shared {
                    tally: Tally::of(occurrence, verified),
                    input: None,
                    parts,
                });
            }
        }
    }

    /// A skipped file is shown with the bundles from its archive or, if it is only a document,
    /// from its folder. One that could not be read is also a part by itself.
    fn add_skipped_files(&mut self, checked: &Checked) {
        let folder = |name: &str| name.split_once('/').map(|(folder, _)| folder.to_owned());
        let (mut by_input, mut by_folder) =
            (HashMap::<_, BTreeSet<_>>::new(), HashMap::<_, BTreeSet<_>>::new());
        for source in &self.sources {
            let part = checked.verified.group_of_file(source.index) as usize;
            by_input.entry(source.input).or_default().insert(part);
            by_folder.entry(folder(&source.name)).or_default().insert(part);
        }
        for skipped in &checked.scan.skipped {
            let why = &skipped.why;
            let in_folder = || {
                folder(&why.file)
                    .filter(|_| skipped.is_document)
                    .and_then(|folder| by_folder.get(&Some(folder)))
            };
            let mut parts: Vec<usize> = by_input
                .get(&skipped.input)
                .or_else(in_folder)
                .into_iter()
                .flatten()
                .copied()
                .collect();
            if !skipped.is_document {
                parts.push(self.parts.len());
                self.parts.push(Part { inputs: [skipped.input].into(), ..Part::default() });
            }
            let place = Place {
                file: Some(why.file.clone()),
                line: why.line,
                detail: Some(why.cause.to_string()),
                ..Place::default()
            };
            let tally = Tally::single(
                if skipped.is_document { &fault::PASSED_OVER } else { &fault::UNREAD },
                place,
            );
            self.shared.push(Shared { tally, input: Some(skipped.input), parts });
        }
    }

    pub fn whole(&self, checked: &Checked) -> Assessment {
        self.assess(checked, self.parts.iter(), self.shared.iter())
    }

    pub fn bundles(&self, checked: &Checked) -> Vec<Assessment> {
        let mut shown = vec![Vec::new(); self.parts.len()];
        for shared in &self.shared {
            shared.parts.iter().for_each(|part| shown[*part].push(shared));
        }
        self.parts
            .iter()
            .zip(shown)
            .map(|(part, shared)| self.assess(checked, [part].into_iter(), shared.into_iter()))
            .collect()
    }

    pub fn of_inputs(&self, checked: &Checked, inputs: &[u32]) -> Assessment {
        let inputs: BTreeSet<u32> = inputs.iter().copied().collect();
        let is_chosen: Vec<bool> =
            self.parts.iter().map(|part| !part.inputs.is_disjoint(&inputs)).collect();
        let parts = self
            .parts
            .iter()
            .zip(&is_chosen)
            .filter(|(_, is_chosen)| **is_chosen)
            .map(|(part, _)| part);
        let shared = self.shared.iter().filter(|shared| {
            shared.input.is_some_and(|input| inputs.contains(&input))
                || shared.parts.iter().any(|part| is_chosen[*part])
        });
        self.assess(checked, parts, shared)
    }

    fn assess<'a>(
        &self,
        checked: &Checked,
        parts: impl Iterator<Item = &'a Part>,
        shared: impl Iterator<Item = &'a Shared>,
    ) -> Assessment {
        let mut tallies = Tallies::default();
        let (mut sources, mut chains) = (BTreeSet::<u32>::new(), BTreeSet::<u32>::new());
        for part in parts {
            sources.extend(&part.sources);
            chains.extend(&part.chains);
            part.tallies.iter().for_each(|tally| tallies.merge(tally));
        }
        shared.for_each(|shared| tallies.merge(&shared.tally));
        let unprotected: BTreeSet<&String> = sources
            .difference(&self.stated.vouched)
            .flat_map(|source| &*checked.scan.sources[*source as usize].unprotected)
            .collect();
        let chains: Vec<Chain> =
            chains.into_iter().map(|chain| self.chains[chain as usize].clone()).collect();
        let records = chains.iter().map(|chain| chain.records).sum();
        let is_explained =
            |it: &Tally| [Code::Unread, Code::ProofUnchecked].contains(&it.fault.code);
        if records == 0 && !tallies.iter().any(is_explained) {
            let is_archived =
                chains.is_empty() && tallies.iter().any(|tally| tally.fault.code == Code::Archived);
            tallies.merge(&Tally::unplaced(if is_archived {
                &fault::ALL_ARCHIVED
            } else {
                &fault::EMPTY
            }));
        }
        let mut assessment = Assessment {
            // The core has the first word, and the findings can only make it worse.
            verdict: chains.iter().map(|chain| chain.verdict).max().unwrap_or(Verdict::Intact),
            assurance: Default::default(),
            headline: String::new(),
            records,
            anchored_records: chains.iter().map(|chain| chain.anchored_records).sum(),
            answers: Vec::new(),
            proofs: shown_with(&self.stated.proofs, &sources),
            timestamps: shown_with(&self.stated.timestamps, &sources),
            sources: sources
                .into_iter()
                .map(|source| self.sources[source as usize].clone())
                .collect(),
            chains,
            unprotected_fields: unprotected.into_iter().cloned().collect(),
            findings: tallies.into_findings(),
        };
        let places = assessment.findings.iter_mut().flat_map(|finding| &mut finding.places);
        for place in places.filter(|place| place.row.is_some() && place.detail.is_none()) {
            let plan = place.source.map(|source| &checked.scan.sources[source as usize].plan);
            let cells = plan.zip(place.line).and_then(|(plan, row)| plan.cells(row));
            place.detail = cells.map(|cells| format!("Cells {cells}"));
        }
        assessment.conclude();
        assessment
    }
}

fn shown_with<T: Clone>(all: &[(u32, T)], sources: &BTreeSet<u32>) -> Vec<T> {
    all.iter().filter(|(source, _)| sources.contains(source)).map(|(_, it)| it.clone()).collect()
}
