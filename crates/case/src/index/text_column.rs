//! A column of texts, each distinct one stored once.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};
use serde::{Deserialize, Serialize};

/// A missing value is the empty one.
#[derive(Serialize, Deserialize)]
pub(crate) struct TextColumn {
    /// The distinct values, joined.
    joined: String,
    /// Where each starts in `joined`, and where the last ends.
    bounds: Vec<u32>,
    /// For each row, the number of its value.
    pub(crate) codes: Vec<u16>,
}

impl TextColumn {
    pub(crate) fn of<'a>(values: impl ExactSizeIterator<Item = Cow<'a, str>>) -> Self {
        let (mut joined, mut bounds, mut known) = (String::new(), vec![0], HashMap::new());
        let mut codes: Vec<u16> = Vec::with_capacity(values.len());
        for value in values {
            // A value is often the same as the one above, which is quicker to see than to look up.
            let above = codes.last().copied().filter(|&code| {
                let span =
                    bounds[usize::from(code)] as usize..bounds[usize::from(code) + 1] as usize;
                // Comparing two empty texts is slow on processors that have AVX-512.
                span.len() == value.len()
                    && (span.is_empty() || joined.as_bytes()[span] == *value.as_bytes())
            });
            codes.push(above.unwrap_or_else(|| {
                *known.entry(value).or_insert_with_key(|value: &Cow<'_, str>| {
                    joined += value;
                    bounds.push(joined.len() as u32);
                    (bounds.len() - 2) as u16
                })
            }));
        }
        Self { joined, bounds, codes }
    }

    pub(super) fn is_sound(&self, rows: usize) -> bool {
        self.codes.len() == rows
            && (1..=usize::from(u16::MAX)).contains(&self.bounds.len())
            && self.bounds.is_sorted()
            && self.bounds.iter().all(|&bound| self.joined.is_char_boundary(bound as usize))
            && self.codes.iter().all(|&code| usize::from(code) + 1 < self.bounds.len())
    }

    pub(crate) fn value(&self, code: usize) -> &str {
        &self.joined[self.bounds[code] as usize..self.bounds[code + 1] as usize]
    }

    /// The distinct values, in the order of their codes.
    pub(crate) fn values(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.bounds.len() - 1).map(|code| self.value(code))
    }

    pub(crate) fn at(&self, row: usize) -> &str {
        self.value(self.codes[row].into())
    }
}
