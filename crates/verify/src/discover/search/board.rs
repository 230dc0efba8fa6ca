//! The search on one record and one set of its fields.

use std::collections::HashSet;

use rayon::prelude::*;
use sha2::Digest;

use super::Search;
use super::probe::Scope;
use super::selection::{Batch, LinkPlace, Mask, Selections, Shuffle};
use super::sheet::{Sheet, Signature, Variant};
use super::trial::{Frame, Outer, Trial, leading_bytes};
use crate::discover::odds::{self, Cost};
use crate::discover::recipe::{Form, Keys, Layout, Marking, Recipe, Style, Wrap};
use crate::json::Spelling;
use crate::recipe::Algorithm;

/// A recipe that is more surprising than this, even before its fields are chosen, is not tried.
pub(super) const MAX_SETTING_COST: Cost = 27;

pub(super) struct Board {
    record: usize,
    record_bytes: usize,
    within: Option<usize>,
    /// Those of the scope, and then the link.
    fields: Vec<usize>,
    selections: Selections,
    targets: Vec<u64>,
    /// The link in each form, for hashing outside the fields.
    links: Vec<(Form, Vec<u8>)>,
    /// Not yet rendered, the cheapest last.
    layouts: Vec<(Cost, Layout)>,
    sheets: Vec<Sheet>,
    signatures: HashSet<Signature>,
    /// Spellings that give the same bytes for this record as a cheaper one.
    repeats: Vec<Spelling>,
}

/// All of a recipe but its choice of fields.
struct Setting<'a> {
    sheet: &'a Sheet,
    variant: &'a Variant<'a>,
    separator: &'static str,
    wrap: Wrap,
    algorithm: Algorithm,
}

impl Board {
    pub fn new(search: &Search, record: usize, scope: Scope) -> Self {
        let (goal, log) = (search.goal, search.goal.log);
        let link = goal.links.link;
        let is_link_within = scope.fields.iter().any(|field| log.is_within(link, *field));
        let fields: Vec<usize> = scope.fields.into_iter().chain([link]).collect();
        let mut file_order: Vec<u8> = (0..fields.len() as u8).collect();
        let place_of = |field: usize| {
            // A field that this record lacks stands after the nearest one before it.
            let mut earlier =
                (0..=field).rev().filter_map(|field| log.fields[field].values[record]);
            (earlier.next().map(|value| value.index()), field)
        };
        file_order.sort_by_key(|item| place_of(fields[usize::from(*item)]));
        let described: Vec<_> = fields.iter().map(|field| &log.fields[*field]).collect();
        let link_cost = if is_link_within || goal.field != goal.links.hash { 0 } else { 5 };

        let mut targets: Vec<u64> = goal.targets(record).into_iter().map(leading_bytes).collect();
        targets.sort_unstable();
        let plain = Recipe::new(Layout::Joined(Marking::Plain), Style::default(), None);
        let written = |form| {
            (
                form,
                goal.evaluate(&goal.link(&plain, form, None).finish(), record).unwrap_or_default(),
            )
        };
        Self {
            selections: Selections::new(&described, file_order, record, link_cost),
            links: goal.forms().into_iter().chain([Form::AsExported]).map(written).collect(),
            layouts: odds::layouts().into_iter().rev().collect(),
            sheets: Vec::new(),
            signatures: HashSet::new(),
            repeats: Vec::new(),
            within: scope.within,
            record_bytes: log.records[record].raw().len(),
            record,
            fields,
            targets,
        }
    }

    /// Each style holds a copy of the record, so a very large one gets fewer.
    pub fn max_setting_cost(&self) -> Cost {
        MAX_SETTING_COST.saturating_sub(3 * (self.record_bytes >> 14).max(1).ilog2())
    }

    /// Renders all that costs `most` or less.
    pub fn ripen(&mut self, search: &Search, most: Cost) {
        let goal = search.goal;
        while let Some((cost, layout)) = self.layouts.pop_if(|(cost, _)| *cost <= most) {
            let mut fields = self.fields.clone();
            if let Layout::Object(_, Keys::BlankHash(_)) = layout {
                let Some(hash) =
                    goal.field.filter(|hash| goal.log.fields[*hash].parent == self.within)
                else {
                    continue;
                };
                fields.push(hash);
            }
            if layout.spelling().is_some_and(|spelling| self.repeats.contains(&spelling))
                || search.clock.is_up()
            {
                continue;
            }
            let sheet = Sheet::new(goal, self.record, cost, layout, fields);
            if self.signatures.insert(sheet.signature(goal)) {
                self.sheets.push(sheet);
            } else if let Layout::Object(spelling, Keys::AsExported) = layout {
                self.repeats.push(spelling);
            }
        }
        self.sheets.par_iter_mut().for_each(|sheet| sheet.ripen(goal, most - sheet.cost));
    }

    /// Tries each recipe that costs exactly `level`, of which the setting costs `most` at most.
    pub fn run(&self, search: &Search, level: Cost, most: Cost) -> Option<Recipe> {
        self.sheets.par_iter().find_map_first(|sheet| {
            let variants =
                Some(sheet).filter(|_| !search.clock.is_up())?.variants(most - sheet.cost);
            let comma = sheet
                .layout
                .spelling()
                .map(|spelling| (0, str::from_utf8(spelling.comma()).unwrap_or(",")));
            let separators = if comma.is_some() { comma.as_slice() } else { &odds::SEPARATORS };
            variants.par_iter().find_map_first(|variant| {
                separators.par_iter().find_map_first(|&(cost, separator)| {
                    // A length marks the end of a field, so no separator is needed.
                    let is_needless = matches!(sheet.layout, Layout::Joined(Marking::Length(_)));
                    let cost = if is_needless {
                        4 * Cost::from(!separator.is_empty()) + cost / 2
                    } else {
                        cost
                    };
                    let spent = sheet.cost + variant.cost + cost;
                    // A producer that has chosen a separator is likely to use it again.
                    let rebate = cost.saturating_sub(1);
                    let wraps = search.wraps.iter();
                    let wraps = wraps.take_while(|(cost, _)| spent + cost <= most + rebate);
                    let mut settings = wraps.filter_map(|(cost, wrap)| {
                        let is_reused = !separator.is_empty()
                            && wrap.link.is_some_and(|link| link.separator == separator);
                        let cost = cost.saturating_sub(if is_reused { rebate } else { 0 });
                        Some((spent + cost + surcharge(sheet.layout, separator, wrap)?, *wrap))
                    });
                    settings.find_map(|(spent, wrap)| {
                        let mut algorithms =
                            search.algorithms.iter().filter(|(cost, _)| spent + cost <= most);
                        algorithms.find_map(|&(cost, algorithm)| {
                            let setting = Setting { sheet, variant, separator, wrap, algorithm };
                            self.run_setting(search, &setting, level - spent - cost)
                        })
                    })
                })
            })
        })
    }

    fn run_setting(&self, search: &Search, setting: &Setting, cost: Cost) -> Option<Recipe> {
        let Setting { sheet, wrap, algorithm, .. } = setting;
        let batches = self.selections.batches(sheet.layout.is_sorted(), wrap.link.is_some(), cost);
        match algorithm {
            _ if batches.is_empty() || search.clock.is_up() => None,
            Algorithm::CutSha256(_) if wrap.inner_hash.is_some() => None,
            Algorithm::Sha256 | Algorithm::CutSha256(_) => {
                self.run_batches::<sha2::Sha256>(search, setting, batches)
            }
            Algorithm::Sha512 => self.run_batches::<sha2::Sha512>(search, setting, batches),
            Algorithm::Sha3_256 => self.run_batches::<sha3::Sha3_256>(search, setting, batches),
        }
    }

    fn run_batches<D: Digest + Clone>(
        &self,
        search: &Search,
        setting: &Setting,
        batches: &[Batch],
    ) -> Option<Recipe> {
        let Setting { sheet, variant, separator, wrap, .. } = setting;
        let (mut before, mut after): ([&[u8]; 2], [&[u8]; 2]) =
            ([wrap.opening.as_bytes(), b""], [wrap.closing.as_bytes(), b""]);
        if let Some(outer) = wrap.link {
            let (_, link) = self.links.iter().find(|(form, _)| *form == outer.form)?;
            let separator = outer.separator.as_bytes();
            if outer.is_first { before = [link, separator] } else { after = [separator, link] }
        }
        let (open, close): (&[u8], &[u8]) = match sheet.layout {
            Layout::Joined(_) => (b"", b""),
            Layout::Array(_) => (b"[", b"]"),
            Layout::Object(..) => (b"{", b"}"),
        };
        let write =
            |digest: &[u8], out: &mut Vec<u8>| search.write_inner(digest, wrap.inner_hash, out);
        let outer = wrap.inner_hash.map(|_| Outer { before, after, write: &write });
        let (opening, closing) = ([before[0], before[1], open], [close, after[0], after[1]]);
        let (opening, closing) = if outer.is_some() {
            (&opening[2..], &closing[..1])
        } else {
            (&opening[..], &closing[..])
        };
        let frame = Frame { opening, separator: separator.as_bytes(), closing, outer };
        let mut trial = Trial::<D>::new(&variant.items, &frame, &self.targets, search.clock);

        // An item with no bytes and no place is taken to be there, so that it is tried only once.
        let is_unseen = |item: &Option<&[u8]>| {
            item.is_none_or(|bytes| bytes.is_empty() && separator.is_empty())
        };
        let unseen = (0..)
            .zip(&variant.items)
            .filter(|(_, item)| is_unseen(item))
            .fold(0, |mask: Mask, (bit, _)| mask | 1 << bit);
        let link = self.fields.len() as u8 - 1;
        let blank_hash = if sheet.fields.len() > self.fields.len() { 2 << link } else { 0 };
        let mut sequence = Vec::with_capacity(sheet.fields.len());
        for batch in batches {
            let arrangement = batch.arrangement;
            let linked: Mask = if arrangement.link == LinkPlace::Absent { 0 } else { 1 << link };
            for mask in self.selections.masks(batch).iter().map(|mask| mask | linked | blank_hash) {
                if unseen & !(mask | 1 << link) != 0
                    || variant.changed.iter().any(|changed| changed & mask == 0)
                {
                    continue;
                }
                let moving = self.arrange(sheet, batch, mask & !unseen, &mut sequence);
                if trial.matches(&mut sequence, moving, arrangement.shuffle) {
                    return Some(self.recipe(setting, &sequence, mask & unseen));
                } else if trial.is_out_of_time {
                    return None;
                }
            }
        }
        None
    }

    /// Puts the items of `mask` in `sequence`, and returns the part of it that may be shuffled.
    fn arrange(
        &self,
        sheet: &Sheet,
        batch: &Batch,
        mask: Mask,
        sequence: &mut Vec<u8>,
    ) -> std::ops::Range<usize> {
        let (arrangement, link) = (batch.arrangement, self.fields.len() as u8 - 1);
        let is_sorted = sheet.layout.is_sorted();
        let order =
            if is_sorted { &sheet.key_order } else { &self.selections.orders[arrangement.order] };
        let has_link = mask >> link & 1 == 1;
        let is_pinned = has_link && arrangement.link != LinkPlace::Among;
        let ordered = if is_pinned { mask & !(1 << link) } else { mask };
        sequence.clear();
        sequence.extend((is_pinned && arrangement.link == LinkPlace::First).then_some(link));
        let start = sequence.len();
        sequence.extend(order.iter().filter(|item| ordered >> **item & 1 == 1));
        let moving =
            start..if arrangement.shuffle == Shuffle::None { start } else { sequence.len() };
        sequence.extend((is_pinned && arrangement.link == LinkPlace::Last).then_some(link));
        sequence.extend((!is_sorted && mask >> link > 1).then_some(link + 1));
        moving
    }

    fn recipe(&self, setting: &Setting, sequence: &[u8], unseen: Mask) -> Recipe {
        let Setting { sheet, variant, separator, wrap, algorithm } = *setting;
        let mut file_order = self.selections.orders[0].iter();
        let recipe = Recipe {
            fields: sequence.iter().map(|item| sheet.fields[usize::from(*item)]).collect(),
            is_in_file_order: sequence.iter().all(|item| file_order.any(|next| next == item)),
            separator,
            wrap,
            algorithm,
            ..Recipe::new(sheet.layout, variant.style, self.within)
        };
        // In a list, where such a field stands is for other records to show.
        let is_kept = |item: &usize| {
            unseen >> item & 1 == 1 && (sheet.layout.is_object() || item + 1 == self.fields.len())
        };
        (0..self.fields.len())
            .filter(is_kept)
            .fold(recipe, |recipe, item| recipe.including(self.fields[item]))
    }
}

/// What a wrap costs extra around this layout. `None` if it is pointless there.
fn surcharge(layout: Layout, separator: &str, wrap: &Wrap) -> Option<Cost> {
    let is_list = layout.spelling().is_none();
    let fits = |text: &str| {
        text.is_empty()
            || text == "\0"
            || (is_list && !separator.is_empty() && text.ends_with(separator))
    };
    match wrap.link {
        _ if !fits(wrap.opening) || !(fits(wrap.closing) || wrap.closing == "\n") => None,
        Some(link) if is_list && wrap.inner_hash.is_none() => {
            // With the same separator, it is one more field of the list.
            (link.separator != separator || layout != Layout::Joined(Marking::Plain)).then_some(2)
        }
        _ => Some(0),
    }
}
