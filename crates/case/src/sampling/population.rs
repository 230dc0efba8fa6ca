//! The items that a sample is drawn from, and their ranks.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tickmark_verify::Chain;

use super::SampleItem;
use crate::{Error, Filter, Result, Timeline};

/// For each chain's label, the steps from one position to the next, which compress to almost
/// nothing. It is kept so that a sample can be drawn again after the evidence has grown.
#[derive(Serialize, Deserialize)]
pub(super) struct Population(BTreeMap<String, Vec<u32>>);

pub(super) fn rank(seed: &str, item: &str) -> [u8; 32] {
    Sha256::new().chain_update(seed).chain_update(":").chain_update(item).finalize().into()
}

impl Population {
    /// The population that `filter` selects, and the `wanted` items of lowest rank, in that order.
    pub(super) fn draw(
        timeline: &Timeline,
        filter: &Filter,
        seed: &str,
        wanted: usize,
    ) -> Result<(Self, Vec<SampleItem>)> {
        let selection = timeline.select(filter)?;
        if selection.is_empty() {
            return Err(Error::Invalid(
                "no record matches, so there is nothing to sample".to_owned(),
            ));
        }
        let labels = labels(&timeline.verdicts().whole.chains);
        let places: Vec<(&str, u32)> = selection
            .iter()
            .map(|row| (&*labels[row.chain().index as usize], row.position() + 1))
            .collect();
        let name = |offset: usize| format!("{}/{}", places[offset].0, places[offset].1);
        let mut ranked: Vec<_> = (0..places.len())
            .into_par_iter()
            .map(|offset| (rank(seed, &name(offset)), offset))
            .collect();
        if wanted < ranked.len() {
            ranked.select_nth_unstable(wanted);
            ranked.truncate(wanted);
        }
        ranked.sort_unstable();
        let items = (1..).zip(ranked).filter_map(|(number, (_, offset))| {
            Some(SampleItem {
                number,
                item: name(offset),
                row: selection.get(offset)?.to_row(),
                mark: None,
            })
        });

        let mut positions: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
        places
            .iter()
            .for_each(|(label, position)| positions.entry(label).or_default().push(*position));
        let steps = positions.into_iter().map(|(label, mut positions)| {
            positions.sort_unstable();
            let mut before = 0;
            let steps = positions
                .into_iter()
                .map(|position| position - std::mem::replace(&mut before, position));
            (label.to_owned(), steps.collect())
        });
        Ok((Self(steps.collect()), items.collect()))
    }

    /// Each item's name, by chain and then by position.
    pub(super) fn items(&self) -> impl Iterator<Item = String> {
        self.0.iter().flat_map(|(label, steps)| {
            steps.iter().scan(0_u64, move |position, step| {
                *position += u64::from(*step);
                Some(format!("{label}/{position}"))
            })
        })
    }

    /// Of the names, each with a line feed after it.
    pub(super) fn sha256(&self) -> String {
        let add = |hasher: Sha256, item| hasher.chain_update(item).chain_update("\n");
        const_hex::encode(self.items().fold(Sha256::new(), add).finalize())
    }
}

/// `format/chain` for each chain. Where two share that, the second gets `~2` after it.
fn labels(chains: &[Chain]) -> Vec<String> {
    let mut seen = HashMap::new();
    let label = |chain: &Chain| {
        let label = format!("{}/{}", escaped(&chain.format), escaped(&chain.id));
        match *seen.entry(label.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => label,
            count => format!("{label}~{count}"),
        }
    };
    chains.iter().map(label).collect()
}

/// Percent-encoded, so that a name is the same in every program and can never be a formula.
fn escaped(text: &str) -> String {
    let mut name = String::new();
    for (at, byte) in text.bytes().enumerate() {
        if byte.is_ascii_alphanumeric() || (at > 0 && b"-_.".contains(&byte)) {
            name.push(byte.into());
        } else {
            let _ = write!(name, "%{byte:02X}");
        }
    }
    name
}
