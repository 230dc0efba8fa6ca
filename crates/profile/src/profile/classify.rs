//! Finds a record's categories, remembering the answers: a log has few kinds of event, and a
//! profile has many patterns.

use std::sync::Arc;

use foldhash::HashMap;

use super::spec::Spec;

use crate::recipe::{Bound, Path};
use crate::record::Category;

const REMEMBERED_KINDS: usize = 256;

/// The categories that hold, and the fields that decided for or against each.
pub(super) struct Answer {
    pub categories: Vec<Category>,
    pub consulted: Vec<Path>,
}

#[derive(Default)]
pub(super) struct Classifier {
    /// The name of the profile that the rest is about.
    profile: Option<Arc<str>>,
    /// Every field that its categories can look at.
    paths: Vec<Path>,
    /// Those fields' JSON, each followed by a byte that JSON cannot hold.
    kind: Vec<u8>,
    numbers: HashMap<Vec<u8>, usize>,
    answers: Vec<Answer>,
}

impl Classifier {
    pub fn categories(&mut self, spec: &Spec, record: Bound) -> &Answer {
        let is_same = self.profile.as_ref().is_some_and(|name| Arc::ptr_eq(name, &spec.name));
        if !is_same || self.answers.len() == REMEMBERED_KINDS {
            *self = Self { profile: Some(spec.name.clone()), ..Self::default() };
            for path in spec.columns.categories.iter().flat_map(|(_, test)| test.paths()) {
                if !self.paths.contains(&path) {
                    self.paths.push(path);
                }
            }
        }
        self.kind.clear();
        for path in &self.paths {
            if let Some(value) = record.get(*path) {
                self.kind.extend_from_slice(value.raw_bytes());
            }
            self.kind.push(0);
        }
        let number = self.numbers.get(&self.kind).copied().unwrap_or_else(|| {
            self.answers.push(self.answer(spec, record));
            self.numbers.insert(self.kind.clone(), self.answers.len() - 1);
            self.answers.len() - 1
        });
        &self.answers[number]
    }

    fn answer(&self, spec: &Spec, record: Bound) -> Answer {
        let mut consulted = Vec::new();
        let tests = spec.columns.categories.iter();
        let holding = tests.filter(|(_, condition)| condition.consult(record, &mut consulted));
        let categories = holding.map(|(category, _)| *category).collect();
        let consulted =
            self.paths.iter().copied().filter(|path| consulted.contains(path)).collect();
        Answer { categories, consulted }
    }
}
