//! Extends a recipe to the fields that it leaves out, and says where it may have been made to
//! leave them out.
//!
//! The file does not choose its own test. Whoever edits a field can hope for a weaker recipe that
//! still fits every record, so each sign of a stronger one is either enforced or reported.

use super::budget::Budget;
use super::digests::Look;
use super::goal::Goal;
use super::log::Holds;
use super::names::{self, Role};
use super::odds;
use super::recipe::{Layout, Marking, Nested, Recipe, Style};
use super::refine::{FEW_LEFT_OUT, Fitted};
use super::search::LAST_LEVEL;
use super::solve::QUICK_LEVEL;
use crate::text::clipped;

/// So many records are enough to tell whether a field holds the hash of another.
const TELLING_TRIALS: usize = 200;

impl Goal<'_> {
    /// The recipe with every further check that the records pass, and a sentence for each doubt.
    pub fn strengthen(&self, fitted: Fitted, budget: Budget) -> (Recipe, Vec<String>) {
        let (mut recipe, mut doubts) = (fitted.recipe, Vec::new());
        self.check_copies(&mut recipe, &fitted.unexplained, &mut doubts);
        self.open_commitments(&mut recipe, budget, &mut doubts);
        self.doubt_rare_fields(&recipe, &mut doubts);
        (recipe, doubts)
    }

    /// A table often repeats, as columns, some fields of the JSON that it holds in one cell.
    fn check_copies(&self, recipe: &mut Recipe, edited: &[usize], doubts: &mut Vec<String>) {
        let (log, left_out) = (self.log, self.left_out(recipe));
        let Some(cell) = recipe.within.or_else(|| {
            recipe.fields.iter().copied().find(|field| log.fields[*field].holds == Holds::JsonText)
        }) else {
            return;
        };
        let sound: Vec<usize> =
            (0..log.records.len()).filter(|it| edited.binary_search(it).is_err()).collect();
        for (outer, inner) in log
            .children(log.fields[cell].parent)
            .flat_map(|outer| log.children(Some(cell)).map(move |inner| (outer, inner)))
            .filter(|(outer, inner)| log.fields[*outer].key == log.fields[*inner].key)
        {
            let (copy, original) = match (left_out.contains(&outer), left_out.contains(&inner)) {
                (true, false) => (outer, inner),
                (false, true) if self.is_result(outer) => (inner, outer),
                _ => continue,
            };
            let [own, its] = [copy, original].map(|field| &log.fields[field]);
            let differing = sound.iter().filter(|it| own.text(**it) != its.text(**it)).count();
            if differing == 0 && own.filled().next().is_some() {
                recipe.copies.push((copy, original));
            } else if differing > 0 && differing * 2 < sound.len() {
                doubts.push(format!(
                    "{} repeats {} in all but {differing} of {} records, and is not hashed",
                    clipped(&own.name),
                    clipped(&its.name),
                    sound.len()
                ));
            }
        }
    }

    /// Follows each field that holds a hash to the fields that it is made from.
    fn open_commitments(&self, recipe: &mut Recipe, budget: Budget, doubts: &mut Vec<String>) {
        let is_candidate = |(field, look): &(usize, &Look)| {
            (look.length >= 32 || self.log.fields[*field].role == Role::Hash)
                && *field != self.links.link
                && !self.is_result(*field)
                && self.log.fields[*field].role != Role::Proof
                && self.log.fields[*field].is_always_filled()
        };
        for (field, _) in self.log.hash_fields().filter(is_candidate).take(4) {
            let (is_hashed, mut left_out) = (self.covers(recipe, field), self.left_out(recipe));
            left_out
                .retain(|field| self.log.fields[*field].filled().count() * 2 >= self.explicable());
            let is_copy = recipe.copies.iter().any(|pair| pair.0 == field || pair.1 == field);
            let Some(goal) = self.of_field(field).filter(|_| !left_out.is_empty() && !is_copy)
            else {
                continue;
            };
            let last_level =
                if is_hashed && self.is_hollow(recipe) { LAST_LEVEL } else { QUICK_LEVEL };
            let simple = goal.hash_of_one_field(&left_out).filter(|_| is_hashed);
            let found = simple.or_else(|| goal.solve(last_level, budget.share(2), |_| false));
            // A hash that the chain leaves out can be made afresh, so it protects nothing new.
            let is_bound = |inner: &Fitted| {
                is_hashed || inner.recipe.fields.iter().all(|it| self.covers(recipe, *it))
            };
            let Some(inner) = found.filter(is_bound) else { continue };
            let adds = inner.recipe.fields.iter().any(|field| !self.covers(recipe, *field));
            let sources = self.log.names(inner.recipe.fields.iter().copied());
            // What was cut short or masked after hashing differs for an innocent reason.
            let may_differ = sources.iter().any(|name| names::suggests_abridging(name));
            if is_hashed && !adds {
                continue;
            } else if inner.unexplained.is_empty() || (goal.is_convincing(&inner) && !may_differ) {
                recipe.commitments.push((field, inner.recipe));
            } else if is_hashed {
                doubts.push(format!(
                    "{} is the hash of {} in {} of {} records; in the others, one was changed after hashing",
                    clipped(&self.log.fields[field].name),
                    clipped(&sources.join(", ")),
                    goal.explained(&inner),
                    goal.explicable()
                ));
            }
        }
    }

    /// The search looks at few records, and all of those may have been changed. This looks at many.
    fn hash_of_one_field(&self, fields: &[usize]) -> Option<Fitted> {
        let (_, algorithm) = *self.look.algorithms().first()?;
        let mut recipes = Vec::new();
        for &field in fields.iter().filter(|field| !self.is_result(**field)).take(20) {
            let is_nested =
                matches!(self.log.fields[field].holds, Holds::Containers | Holds::JsonText);
            let respelled = odds::spellings().filter(|(cost, _)| is_nested && *cost <= 2);
            let respelled = respelled.map(|(_, spelling)| Nested::Json(spelling));
            for nested in [Nested::AsExported].into_iter().chain(respelled) {
                let style = Style { nested, ..Style::default() };
                let plain = Recipe::new(Layout::Joined(Marking::Plain), style, None);
                recipes.push(Recipe { fields: vec![field], algorithm, ..plain });
            }
        }
        let score = |recipe: &Recipe| {
            let source = &self.log.fields[recipe.fields[0]];
            let filled = self.hashed_records().into_iter().filter(|it| source.value(*it).is_some());
            let trials: Vec<usize> = filled.take(TELLING_TRIALS).collect();
            trials.len() - self.unexplained(recipe, &trials).len()
        };
        let scored = recipes.into_iter().rev().map(|recipe| (score(&recipe), recipe));
        let (_, best) = scored.filter(|(score, _)| *score > 0).max_by_key(|(score, _)| *score)?;
        Some(self.refine(best, self.context.meter.allow(0).with_grace()))
    }

    /// Where nearly all is hashed, a field outside the hash that few records have may have been
    /// added to them.
    fn doubt_rare_fields(&self, recipe: &Recipe, doubts: &mut Vec<String>) {
        let (log, records) = (self.log, self.log.records.len());
        let is_content = |index: &usize| {
            let field = &log.fields[*index];
            field.parent == recipe.within && field.role != Role::Proof && !field.is_signature
        };
        // An object is hashed with whatever fields it has, whereas a list names a fixed few.
        let most = if recipe.layout.is_object() { records } else { (records / 8).max(2) };
        let is_rare = |field: &usize| {
            let present = log.fields[*field].presence();
            present <= most && present * 2 < records
        };
        let (rare, usual): (Vec<usize>, Vec<usize>) =
            self.left_out(recipe).into_iter().filter(is_content).partition(is_rare);
        for field in rare.into_iter().filter(|_| usual.len() <= FEW_LEFT_OUT).take(3) {
            let field = &log.fields[field];
            doubts.push(format!(
                "Only {} of {records} records have {}, which the hash leaves out; it may have been added to them",
                field.presence(),
                clipped(&field.name)
            ));
        }
    }
}
