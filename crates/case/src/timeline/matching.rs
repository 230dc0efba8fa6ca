//! Works out which rows a filter selects.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;
use rayon::prelude::*;
use tickmark_verify::time::Micros;

use super::part::Part;
use super::rows::{At, Rows};
use super::{Filter, RecordKey, Summary, Timeline, lock};
use crate::Result;
use crate::index::{Text, UNDATED};

/// Enough for a list, its search, and each of its facets with that facet's choice lifted.
const REMEMBERED_FILTERS: usize = 10;

/// A page is found by counts of this many rows at a time, which spares listing all the matches.
const STRIDE: usize = 4096;

/// For each part, whether each of its rows is selected.
pub(super) type Masks = Vec<Vec<bool>>;

pub(super) struct Matches {
    pub(super) masks: Masks,
    in_order: OnceLock<Vec<At>>,
    /// How many rows are selected up to the end of each stride of [`Rows::order`].
    running_counts: OnceLock<Vec<usize>>,
    pub(super) summary: OnceLock<Summary>,
}

impl Matches {
    pub(super) fn in_order<'a>(&'a self, rows: &Rows) -> &'a [At] {
        self.in_order.get_or_init(|| self.selected(rows.order()).collect())
    }

    fn selected<'a>(&'a self, order: &'a [At]) -> impl Iterator<Item = At> + 'a {
        order.iter().copied().filter(|at| self.masks[at.part as usize][at.row as usize])
    }

    fn running_counts(&self, rows: &Rows) -> &[usize] {
        self.running_counts.get_or_init(|| {
            let strides = rows.order().par_chunks(STRIDE);
            let mut counts: Vec<_> = strides.map(|stride| self.selected(stride).count()).collect();
            (1..counts.len()).for_each(|stride| counts[stride] += counts[stride - 1]);
            counts
        })
    }

    pub(super) fn len(&self, rows: &Rows) -> usize {
        self.running_counts(rows).last().copied().unwrap_or(0)
    }

    /// The selected rows at these offsets, oldest first.
    pub(super) fn range(&self, rows: &Rows, offsets: Range<usize>) -> Vec<At> {
        let counts = self.running_counts(rows);
        let befores = std::iter::once(&0).chain(counts);
        let strides = rows.order().chunks(STRIDE).zip(befores.zip(counts));
        let wanted = strides
            .filter(|(_, (before, after))| offsets.start.max(**before) < offsets.end.min(**after));
        let numbered =
            wanted.flat_map(|(stride, (before, _))| (*before..).zip(self.selected(stride)));
        numbered.filter(|(offset, _)| offsets.contains(offset)).map(|(_, at)| at).collect()
    }

    /// Each part, with the numbers of its selected rows.
    pub(super) fn by_part<'a>(
        &'a self,
        rows: &'a Rows,
    ) -> impl Iterator<Item = (&'a Part, impl Iterator<Item = usize>)> {
        let selected = |mask: &'a Vec<bool>| (0..mask.len()).filter(move |&row| mask[row]);
        rows.parts.iter().zip(self.masks.iter().map(selected))
    }
}

impl Timeline<'_> {
    pub(super) fn matches(&self, filter: &Filter) -> Result<Arc<Matches>> {
        let recent = || lock(&self.memo.recent);
        let known = {
            let mut recent = recent();
            recent.iter().position(|(known, _)| known == filter).map(|at| recent.remove(at).1)
        };
        let matches = match known {
            Some(matches) => matches,
            None => Arc::new(Matches {
                masks: self.evaluate(filter)?,
                in_order: OnceLock::new(),
                running_counts: OnceLock::new(),
                summary: OnceLock::new(),
            }),
        };
        let mut recent = recent();
        if recent.len() == REMEMBERED_FILTERS {
            recent.remove(0);
        }
        recent.push((filter.clone(), Arc::clone(&matches)));
        Ok(matches)
    }

    fn evaluate(&self, filter: &Filter) -> Result<Masks> {
        let parts = &self.rows.parts;
        let search_alone = Filter { search: filter.search.clone(), ..Filter::default() };
        let listed = |part: &Part| part.repeats().iter().map(|repeat| !repeat).collect();
        let mut masks: Masks = if filter.search.is_empty() || *filter == search_alone {
            let mut masks = self.search(&filter.words(), parts.iter().map(listed).collect())?;
            filter.conditions().iter().try_for_each(|one| self.require_that(one, &mut masks))?;
            masks
        } else {
            // Zooming or choosing a facet should not search again.
            self.matches(&search_alone)?.masks.clone()
        };
        let tests = Tests::of(filter, &self.rows);
        masks.par_iter_mut().zip(parts).for_each(|(mask, part)| tests.apply(part, mask));

        if !filter.any_of.is_empty() {
            let mut any: Masks = parts.iter().map(|part| vec![false; part.len()]).collect();
            for one in &filter.any_of {
                combine(&mut any, &self.evaluate(one)?, |any, one| any | one);
            }
            combine(&mut masks, &any, |all, any| all & any);
        }
        for one in &filter.none_of {
            combine(&mut masks, &self.evaluate(one)?, |all, one| all & !one);
        }
        Ok(masks)
    }
}

fn combine(masks: &mut Masks, others: &Masks, with: impl Fn(bool, bool) -> bool) {
    for (mask, other) in masks.iter_mut().zip(others) {
        mask.iter_mut().zip(other).for_each(|(one, &other)| *one = with(*one, other));
    }
}

/// Deselects the rows whose item fails the test.
pub(super) fn narrow<T: Copy>(mask: &mut [bool], items: &[T], test: impl Fn(T) -> bool) {
    mask.iter_mut().zip(items).for_each(|(selected, &item)| *selected &= test(item));
}

/// A filter's plain conditions, in the form that is quickest to test.
struct Tests<'a> {
    filter: &'a Filter,
    texts: Vec<(Text, HashSet<&'a str>)>,
    sources: HashSet<u32>,
    /// By chain index.
    chains: Vec<bool>,
    records: Option<Vec<RecordKey>>,
}

impl<'a> Tests<'a> {
    fn of(filter: &'a Filter, rows: &Rows) -> Self {
        let texts = [
            (Text::Format, &filter.formats),
            (Text::Id, &filter.ids),
            (Text::Actor, &filter.actors),
            (Text::ActorType, &filter.actor_types),
            (Text::Action, &filter.actions),
            (Text::Resource, &filter.resources),
            (Text::ResourceType, &filter.resource_types),
            (Text::Outcome, &filter.outcomes),
            (Text::Correlation, &filter.correlations),
        ];
        let chains = rows.verdicts.whole.chains.iter();
        let mut records = filter.records.clone();
        records.iter_mut().for_each(|records| records.sort_unstable());
        Self {
            filter,
            texts: (texts.into_iter().filter(|(_, wanted)| !wanted.is_empty()))
                .map(|(text, wanted)| (text, wanted.iter().map(String::as_str).collect()))
                .collect(),
            sources: filter.sources.iter().copied().collect(),
            chains: chains.map(|chain| filter.chains.contains(&chain.id)).collect(),
            records,
        }
    }

    fn apply(&self, part: &Part, mask: &mut [bool]) {
        let (filter, columns) = (self.filter, part.columns());
        if !self.sources.is_empty() && !self.sources.contains(&part.source) {
            return mask.fill(false);
        }
        if filter.from.is_some() || filter.until.is_some() {
            let period = filter.from.unwrap_or(Micros::MIN)..filter.until.unwrap_or(UNDATED);
            narrow(mask, &columns.times, |time| period.contains(&time));
        }
        if filter.undated {
            narrow(mask, &columns.times, |time| time == UNDATED);
        }
        if !filter.chains.is_empty() {
            narrow(mask, part.chains(), |chain| self.chains[chain as usize]);
        }
        if !filter.integrity.is_empty() {
            narrow(mask, part.integrity(), |integrity| filter.integrity.contains(&integrity));
        }
        if !filter.categories.is_empty() || filter.uncategorised {
            let wanted = filter.categories.iter().fold(0, |bits, &one| bits | 1 << one as u32);
            let is_wanted = |bits| bits & wanted != 0 || (bits == 0 && filter.uncategorised);
            narrow(mask, part.categories(), is_wanted);
        }
        if let Some(least) = filter.min_risk {
            narrow(mask, &columns.risks, |risk| risk >= least);
        }
        self.apply_texts(part, mask);
        if let Some(records) = &self.records {
            let first = part.first_key();
            let mut is_named = vec![false; part.len()];
            let onwards = records[records.partition_point(|&key| key < first)..].iter();
            let rows = onwards.map(|key| (key.source, key.row.wrapping_sub(first.row) as usize));
            rows.take_while(|&(source, row)| source == first.source && row < part.len())
                .for_each(|(_, row)| is_named[row] = true);
            narrow(mask, &is_named, |is_named| is_named);
        }
    }

    /// Each distinct value is tested once.
    fn apply_texts(&self, part: &Part, mask: &mut [bool]) {
        let mut by_value = |text, test: &dyn Fn(&str) -> bool| {
            let column = part.columns().text(text);
            let passes: Vec<bool> = column.values().map(test).collect();
            narrow(mask, &column.codes, |code| passes[usize::from(code)]);
        };
        for (text, wanted) in &self.texts {
            by_value(*text, &|value| wanted.contains(value));
        }
        let regulations = &self.filter.regulations;
        if !regulations.is_empty() {
            let is_wanted =
                |code: &str| regulations.iter().any(|one| one.eq_ignore_ascii_case(code));
            by_value(Text::Regulations, &|codes| codes.split('\n').any(is_wanted));
        }
    }
}
