//! Full-text search.

use memchr::memmem::Finder;
use rayon::prelude::*;

use super::Timeline;
use super::matching::{Masks, narrow};
use super::rows::Part;
use crate::index::{self, Kind, folded, rows_containing};
use crate::{Error, Result, blob};

/// Search indexes stay in memory up to this size, which is about four million ordinary records.
const KEPT_BYTES: usize = 256 << 20;
const PARTS_AT_ONCE: usize = 32;

impl Timeline<'_> {
    /// Narrows `masks` to the rows that hold every term of the query.
    pub(super) fn search(&self, query: &str, mut masks: Masks) -> Result<Masks> {
        let (hashes, words): (Vec<_>, Vec<_>) = terms(query).partition(|term| is_hash(term));
        if !words.is_empty() {
            self.search_index(&words, &mut masks)?;
        }
        if !hashes.is_empty() {
            self.search_records(&hashes, &mut masks)?;
        }
        Ok(masks)
    }

    fn search_index(&self, terms: &[String], masks: &mut Masks) -> Result<()> {
        let finders: Vec<_> = terms.iter().map(Finder::new).collect();
        let parts = &self.rows.parts;
        let kept = |parts: &[Part]| -> usize {
            parts.iter().filter_map(|part| part.segment.words.get()).map(Vec::len).sum()
        };
        let mut kept_bytes = kept(parts);
        for (parts, masks) in parts.chunks(PARTS_AT_ONCE).zip(masks.chunks_mut(PARTS_AT_ONCE)) {
            let fetch = |part: &Part| match part.segment.words.get() {
                Some(_) => Ok(Vec::new()),
                None => {
                    Ok(index::block(self.db, part.source, Kind::Words, part.segment.first_row)?.1)
                }
            };
            let packed = parts.iter().map(fetch).collect::<Result<Vec<_>>>()?;
            let kept_before = kept(parts);
            (parts, masks, packed).into_par_iter().try_for_each(|(part, mask, packed)| {
                let words = &part.segment.words;
                let fresh = if words.get().is_some() { Vec::new() } else { blob::unpack(&packed)? };
                for finder in &finders {
                    let found = rows_containing(words.get().unwrap_or(&fresh), finder, part.len())?;
                    narrow(mask, &found, |found| found);
                }
                if kept_bytes < KEPT_BYTES {
                    words.get_or_init(|| fresh);
                }
                Ok::<_, Error>(())
            })?;
            kept_bytes += kept(parts) - kept_before;
        }
        Ok(())
    }

    /// Hashes would double the index, so a whole one is looked for in the records themselves.
    fn search_records(&self, hashes: &[String], masks: &mut Masks) -> Result<()> {
        let finders: Vec<_> = hashes.iter().map(Finder::new).collect();
        for (part, mask) in self.rows.parts.iter().zip(masks) {
            let mut found = vec![false; part.len()];
            self.each_json(part, mask, |row, json| {
                let json = json.to_ascii_lowercase();
                found[row] = finders.iter().all(|finder| finder.find(json.as_bytes()).is_some());
                Ok::<_, Error>(())
            })?;
            *mask = found;
        }
        Ok(())
    }
}

/// The query's words and quoted phrases, folded.
fn terms(query: &str) -> impl Iterator<Item = String> {
    let pieces = query.split(['"', '“', '”']).enumerate();
    let terms = pieces.flat_map(|(number, piece)| {
        let is_quoted = number % 2 == 1;
        piece.split(move |letter: char| letter == '\n' || (!is_quoted && letter.is_whitespace()))
    });
    terms.filter(|term| !term.is_empty()).map(folded)
}

fn is_hash(term: &str) -> bool {
    let digits = term.rsplit(':').next().unwrap_or(term);
    digits.len() >= 64 && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}
