//! The search index of a segment: each distinct value once, and the rows that hold it.
//!
//! A search scans the values for a substring, so part of an id or of a name in a script without
//! spaces is found as readily as a word.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use memchr::memmem::Finder;

use super::malformed;
use crate::Result;

/// Text as it is indexed and searched: in lower case, letter by letter, so that a part of a value
/// folds as it does within the whole.
pub(crate) fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    let mut rest = text;
    loop {
        let plain = rest.as_bytes().chunks(16).take_while(|chunk| chunk.is_ascii());
        let plain: usize = plain.map(<[u8]>::len).sum();
        let ascii = plain + rest.as_bytes()[plain..].iter().take_while(|it| it.is_ascii()).count();
        folded += &rest[..ascii];
        let mut letters = rest[ascii..].chars();
        let Some(letter) = letters.next() else { break };
        folded.extend(letter.to_lowercase().map(|lower| if lower == 'ς' { 'σ' } else { lower }));
        rest = letters.as_str();
    }
    folded.make_ascii_lowercase();
    folded
}

/// `texts` has each row's values, a line each. The block is the distinct values, folded, a line
/// each, and then for each value a string of bytes: the gaps between the numbers of its rows.
pub(super) fn encode_words<'a>(texts: impl ExactSizeIterator<Item = &'a str>) -> Result<Vec<u8>> {
    let mut values = Values::with_capacity(texts.len() * 6);
    let mut occurrences = Vec::with_capacity(texts.len() * 16);
    // Most values are the same as in the row above, which is quicker to see than to look up.
    let mut above: Vec<(&str, u32)> = Vec::new();
    for (row, text) in (0_u16..).zip(texts) {
        for (place, value) in lines(text).enumerate() {
            if place == above.len() {
                above.push(("", 0));
            }
            if above[place].0 != value {
                above[place] = (value, values.number(value));
            }
            occurrences.push((above[place].1, row));
        }
    }
    let mut block = postcard::to_extend(&folded(&values.lines), Vec::new())?;
    let mut gaps = Vec::new();
    for rows in grouped(&occurrences, values.numbers.len()).chunk_by(|a, b| a.0 == b.0) {
        gaps.clear();
        let mut last = 0;
        for &(_, row) in rows {
            gaps = postcard::to_extend(&(row - last), gaps)?;
            last = row;
        }
        block = postcard::to_extend(&gaps, block)?;
    }
    Ok(block)
}

/// Distinct values, numbered as they are met. The table holds only numbers, so that it stays in
/// the processor's cache.
struct Values {
    lines: String,
    /// Where each line starts, and where the next will.
    starts: Vec<usize>,
    numbers: HashTable<u32>,
    hasher: RandomState,
}

impl Values {
    fn with_capacity(capacity: usize) -> Self {
        let (lines, hasher) = Default::default();
        Self { lines, starts: vec![0], numbers: HashTable::with_capacity(capacity), hasher }
    }

    #[inline]
    fn number(&mut self, value: &str) -> u32 {
        let Self { lines, starts, numbers, hasher } = self;
        let line = |number: &u32| {
            &lines.as_bytes()[starts[*number as usize]..starts[*number as usize + 1] - 1]
        };
        let hash = hasher.hash_one(value.as_bytes());
        if let Some(known) = numbers.find(hash, |number| line(number) == value.as_bytes()) {
            return *known;
        }
        let next = numbers.len() as u32;
        numbers.insert_unique(hash, next, |number| hasher.hash_one(line(number)));
        lines.push_str(value);
        lines.push('\n');
        starts.push(lines.len());
        next
    }
}

/// The lines that are not empty. `str::split` is several times slower on such short ones.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
        .filter(|line| !line.is_empty())
}

/// A stable counting sort by value, several times quicker here than a comparison sort.
fn grouped(occurrences: &[(u32, u16)], values: usize) -> Vec<(u32, u16)> {
    let mut ends = vec![0; values];
    occurrences.iter().for_each(|&(value, _)| ends[value as usize] += 1);
    (1..values).for_each(|value| ends[value] += ends[value - 1]);
    let mut sorted = vec![(0, 0); occurrences.len()];
    for &occurrence in occurrences.iter().rev() {
        let end = &mut ends[occurrence.0 as usize];
        *end -= 1;
        sorted[*end] = occurrence;
    }
    sorted
}

/// Which of a segment's `rows` have a value that contains `term`, which holds no line break.
pub(crate) fn rows_containing(block: &[u8], term: &Finder<'_>, rows: usize) -> Result<Vec<bool>> {
    let (mut values, mut lists) = postcard::take_from_bytes::<&[u8]>(block)?;
    let mut found = vec![false; rows];
    while let Some(hit) = term.find(values) {
        let (before, after) = values.split_at(hit);
        let mut gaps: &[u8] = &[];
        for _ in 0..=memchr::memchr_iter(b'\n', before).count() {
            (gaps, lists) = postcard::take_from_bytes(lists)?;
        }
        let mut row = 0;
        while !gaps.is_empty() {
            let (gap, rest) = postcard::take_from_bytes::<u16>(gaps)?;
            (row, gaps) = (row + usize::from(gap), rest);
            *found.get_mut(row).ok_or_else(malformed)? = true;
        }
        values = &after[memchr::memchr(b'\n', after).ok_or_else(malformed)? + 1..];
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_finds_what_a_plain_scan_finds() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut text = |letters: &[char], most| -> String {
            (0..random.usize(1..most)).map(|_| letters[random.usize(..letters.len())]).collect()
        };
        let texts: Vec<_> = (0..700).map(|_| text(&['a', 'b', 'c', 'é', ' ', '\n'], 14)).collect();
        let block = encode_words(texts.iter().map(String::as_str)).unwrap();
        for _ in 0..200 {
            let term = text(&['a', 'b', 'c', 'é', ' '], 6);
            let expected: Vec<_> = texts.iter().map(|text| text.contains(&term)).collect();
            let found = rows_containing(&block, &Finder::new(&term), texts.len()).unwrap();
            assert_eq!(found, expected, "{term:?}");
        }
    }

    #[test]
    fn folding_ignores_case_in_any_script() {
        assert_eq!(folded("ZÜRICH Οδυσσέας ΟΔΟΣ 東京"), "zürich οδυσσέασ οδοσ 東京");
    }
}
