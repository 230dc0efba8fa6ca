//! The hashes in a segment. Whole, they would double the search index, so only the start of each
//! is kept, and a row that is found by it has to be confirmed from its record.

use super::malformed;
use crate::Result;

/// The length of SHA-256 in hex. Longer hashes and signatures are multiples of it.
const DIGITS: usize = 64;

type Start = [u8; 4];

/// A hash's start, then its row.
const ENTRY_BYTES: usize = size_of::<Start>() + size_of::<u16>();

/// A search term that ends in a whole hash, such as `sha256:…`.
#[derive(Clone, Copy)]
pub(crate) struct HashTerm(Start);

impl HashTerm {
    pub(crate) fn of(term: &str) -> Option<Self> {
        let digits = term.rsplit(':').next().unwrap_or(term).as_bytes();
        let is_hash = digits.len() >= DIGITS && digits.iter().all(u8::is_ascii_hexdigit);
        is_hash.then(|| Self(start_of(digits)))
    }
}

fn start_of(digits: &[u8]) -> Start {
    const_hex::decode_to_array(&digits[..2 * size_of::<Start>()]).unwrap_or_default()
}

pub(super) fn encode_hashes<'a>(records: impl Iterator<Item = &'a str>) -> Vec<u8> {
    let mut block = Vec::new();
    for (row, json) in (0_u16..).zip(records) {
        for hash in hashes(json.as_bytes()) {
            block.extend(start_of(hash));
            block.extend(row.to_le_bytes());
        }
    }
    block
}

/// Each run of hex digits, cut into hashes from its start.
fn hashes(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        loop {
            // Looking from the end of each window skips most of the text unread.
            let window = text.get(..DIGITS)?;
            let other = window.iter().rposition(|byte| !IS_HEX[usize::from(*byte)]);
            text = &text[other.map_or(DIGITS, |other| other + 1)..];
            if other.is_none() {
                return Some(window);
            }
        }
    })
}

/// A table, because a branch on digit or letter cannot be predicted in a hash.
const IS_HEX: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = (byte as u8).is_ascii_hexdigit();
        byte += 1;
    }
    table
};

/// Which of a segment's `rows` have a hash that starts as `term` does.
pub(crate) fn rows_that_may_hold(block: &[u8], term: HashTerm, rows: usize) -> Result<Vec<bool>> {
    let mut found = vec![false; rows];
    for [start @ .., low, high] in block.as_chunks::<ENTRY_BYTES>().0 {
        if *start == term.0 {
            let row = usize::from(u16::from_le_bytes([*low, *high]));
            *found.get_mut(row).ok_or_else(malformed)? = true;
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hashes_are_found_in_any_case_and_side_by_side() {
        let [one, other] = ["0123456789abcdef", "fedcba9876543210"].map(|digits| digits.repeat(4));
        let records = [
            format!(r#"{{"id":"abc","hash":"sha256:{one}"}}"#),
            format!(r#"{{"short":"{}"}}"#, &one[..63]),
            format!(r#"{{"both":"{}{other}"}}"#, one.to_uppercase()),
        ];
        let block = encode_hashes(records.iter().map(String::as_str));
        let rows = |term: &str| rows_that_may_hold(&block, HashTerm::of(term).unwrap(), 3).unwrap();
        assert_eq!(rows(&format!("sha256:{one}")), [true, false, true]);
        assert_eq!(rows(&other), [false, false, true]);
        assert!(HashTerm::of(&one[..63]).is_none());
    }
}
