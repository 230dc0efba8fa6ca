//! Gathers what was weighed into assessments: one for each bundle, and one for any set of them.

mod chains;
mod tally;

use std::collections::{BTreeSet, HashMap};

use crate::chain::Weighing;
use crate::fault::{self, Subject};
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
    /// `Chain::index`, by the ledger's chain number.
    pub chain_indexes: Vec<u32>,
    parts: Vec<Part>,
    shared: Vec<Shared>,
}

impl Assembly {
    pub fn of(weighing: &Weighing) -> Self {
        let (chains, chain_indexes) = chains::summarise(weighing);
        let sources = (0..).zip(&weighing.scan.sources).map(|(index, source)| Source {
            index,
            input: source.unit.input,
            name: source.unit.name.clone(),
            sha256: source.sha256.clone(),
            format: weighing.scan.catalog.spec(source.profile).name.to_string(),
            rows: source.rows.len() as u64,
            layout: source.plan.describe(),
        });
        let parts = (0..weighing.bundles.count).map(|_| Part::default()).collect();
        let mut assembly =
            Self { sources: sources.collect(), chains, chain_indexes, parts, shared: Vec::new() };
        for source in &assembly.sources {
            let part = &mut assembly.parts[weighing.bundles.of_source(source.index) as usize];
            part.inputs.insert(source.input);
            part.sources.push(source.index);
        }
        for (chain, index) in
            (0..).zip(&assembly.chain_indexes).filter(|(_, index)| **index != chains::UNLISTED)
        {
            if let Some(bundle) = weighing.bundles.of_chain(chain) {
                assembly.parts[bundle as usize].chains.push(*index);
            }
        }
        assembly.add_occurrences(weighing);
        assembly.add_skipped_files(weighing);
        assembly
    }

    fn add_occurrences(&mut self, weighing: &Weighing) {
        let mut source_verdicts = vec![Verdict::Intact; self.sources.len()];
        let mut floor = Verdict::Intact;
        for occurrence in &weighing.found {
            let verdict = Verdict::of(occurrence.fault.severity);
            let bundle = match occurrence.subject {
                Subject::Row(row) => self.worsen(weighing, weighing.row(row).chain, verdict),
                Subject::Chain(chain) => self.worsen(weighing, chain, verdict),
                Subject::Line { source, .. } | Subject::Source(source) => {
                    source_verdicts[source as usize] =
                        verdict.max(source_verdicts[source as usize]);
                    Some(weighing.bundles.of_source(source))
                }
                Subject::Everything => {
                    floor = floor.max(verdict);
                    None
                }
            };
            if let Some(bundle) = bundle {
                self.parts[bundle as usize].tallies.add(occurrence, weighing);
            } else {
                let is_failure = occurrence.fault.severity == Severity::Failure;
                let parts = (0..self.parts.len()).filter(|_| is_failure).collect();
                self.shared.push(Shared {
                    tally: Tally::of(occurrence, weighing),
                    input: None,
                    parts,
                });
            }
        }
        // A fault in a file, such as a false summary, touches every chain that the file is about.
        let faulty = weighing
            .scan
            .sources
            .iter()
            .zip(&source_verdicts)
            .filter(|(_, verdict)| **verdict != Verdict::Intact);
        let held = faulty.flat_map(|(source, verdict)| {
            source.rows.clone().map(|row| (weighing.row(row).chain, *verdict))
        });
        let checkpoints = weighing.ledger().checkpoints.iter();
        for (chain, verdict) in held.chain(
            checkpoints
                .map(|checkpoint| (checkpoint.chain, source_verdicts[checkpoint.source as usize])),
        ) {
            self.worsen(weighing, chain, verdict);
        }
        self.chains.iter_mut().for_each(|chain| chain.verdict = chain.verdict.max(floor));
    }

    /// Returns the chain's bundle.
    fn worsen(&mut self, weighing: &Weighing, chain: u32, verdict: Verdict) -> Option<u32> {
        let index = self.chain_indexes[weighing.outer_chain(chain) as usize];
        if let Some(summary) = self.chains.get_mut(index as usize) {
            summary.verdict = summary.verdict.max(verdict);
        }
        weighing.bundles.of_chain(chain)
    }

    /// A skipped file is shown with the bundles from its archive or, if it is only a document,
    /// from its folder. One that could not be read is also a part by itself.
    fn add_skipped_files(&mut self, weighing: &Weighing) {
        let folder = |name: &str| name.split_once('/').map(|(folder, _)| folder.to_owned());
        let (mut by_input, mut by_folder) =
            (HashMap::<_, BTreeSet<_>>::new(), HashMap::<_, BTreeSet<_>>::new());
        for source in &self.sources {
            let part = weighing.bundles.of_source(source.index) as usize;
            by_input.entry(source.input).or_default().insert(part);
            by_folder.entry(folder(&source.name)).or_default().insert(part);
        }
        for skipped in &weighing.scan.skipped {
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

    pub fn whole(&self, weighing: &Weighing) -> Assessment {
        self.assess(weighing, self.parts.iter(), self.shared.iter())
    }

    pub fn bundles(&self, weighing: &Weighing) -> Vec<Assessment> {
        let mut shown = vec![Vec::new(); self.parts.len()];
        for shared in &self.shared {
            shared.parts.iter().for_each(|part| shown[*part].push(shared));
        }
        self.parts
            .iter()
            .zip(shown)
            .map(|(part, shared)| self.assess(weighing, [part].into_iter(), shared.into_iter()))
            .collect()
    }

    pub fn of_inputs(&self, weighing: &Weighing, inputs: &[u32]) -> Assessment {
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
        self.assess(weighing, parts, shared)
    }

    fn assess<'a>(
        &self,
        weighing: &Weighing,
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
            .iter()
            .flat_map(|source| &weighing.scan.sources[*source as usize].unprotected)
            .collect();
        let chains: Vec<Chain> =
            chains.into_iter().map(|chain| self.chains[chain as usize].clone()).collect();
        let records = chains.iter().map(|chain| chain.records).sum();
        if records == 0 && !tallies.iter().any(|tally| tally.fault.code == Code::Unread) {
            let is_archived =
                chains.is_empty() && tallies.iter().any(|tally| tally.fault.code == Code::Archived);
            tallies.merge(&Tally::unplaced(if is_archived {
                &fault::ALL_ARCHIVED
            } else {
                &fault::EMPTY
            }));
        }
        let mut assessment = Assessment {
            verdict: Verdict::Inconclusive,
            headline: String::new(),
            records,
            anchored_records: chains.iter().map(|chain| chain.anchored_records).sum(),
            answers: Vec::new(),
            sources: sources
                .into_iter()
                .map(|source| self.sources[source as usize].clone())
                .collect(),
            chains,
            unprotected_fields: unprotected.into_iter().cloned().collect(),
            findings: tallies.into_findings(),
        };
        assessment.conclude();
        assessment
    }
}
