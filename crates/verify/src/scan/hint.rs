//! Innocent reasons for which a record may not match its hash. They explain; they never excuse.

use std::ops::{BitAnd, BitOr};

use crate::json::{Kind, Value};
use crate::profile::spec::Spec;
use crate::recipe::Bound;
use crate::time;

/// A bit for each of [`CAUSES`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hints(u8);

const CAUSES: [&str; 6] = [
    "The times look as a spreadsheet rewrites them, so the file was probably opened and saved in one.",
    "The times have fewer decimals than this producer writes, so the export probably rounded them.",
    "Long numbers are in a spreadsheet's rounded notation, so the file was probably opened and saved in one.",
    "The text has `?`, garbled letters or loose accents, so the file was probably saved in an encoding that changed them.",
    "The hash fits another JSON spelling than the rest of the chain uses.",
    "The hashes may be made with a secret key or by a recipe that Tickmark does not know, or the export may have respelled every record.",
];

impl Hints {
    pub const OTHER_SPELLING: Self = Self(1 << 4);
    pub const UNKNOWN_RECIPE: Self = Self(1 << 5);
    pub const ALL: Self = Self(u8::MAX);

    pub fn of(spec: &Spec, record: Bound) -> Self {
        let time = record.text(&spec.columns.time).unwrap_or_default();
        let decimals = time
            .rsplit_once('.')
            .map_or(0, |(_, fraction)| fraction.bytes().take_while(u8::is_ascii_digit).count());
        let text = record.record.raw();
        let signs = [
            time::is_spreadsheet_date(&time),
            !time.is_empty() && (decimals as u64) < spec.recognise.time_decimals,
            text.contains("E+")
                && any_string(record.record, &|text| {
                    text.contains("E+") && text.parse::<f64>().is_ok()
                }),
            (text.contains('?') || !text.is_ascii()) && any_string(record.record, &looks_garbled),
        ];
        Self(signs.iter().rev().fold(0, |bits, sign| bits << 1 | u8::from(*sign)))
    }

    pub fn likely_cause(self) -> Option<&'static str> {
        CAUSES.get(self.0.trailing_zeros() as usize).copied()
    }
}

impl BitAnd for Hints {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Hints {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

fn any_string(value: Value, test: &dyn Fn(&str) -> bool) -> bool {
    match value.kind() {
        Kind::String => test(&value.content()),
        _ => value
            .entries()
            .map(|(_, member)| member)
            .chain(value.items())
            .any(|inner| any_string(inner, test)),
    }
}

fn looks_garbled(text: &str) -> bool {
    // A question mark is ordinary at the end of a word, and before the query of an address.
    let is_lost_letter = |(at, _): (usize, &str)| {
        !text[at..].contains('=')
            && (text[at + 1..].starts_with(|next: char| next.is_alphabetic() || next == '?')
                || !text[..at].ends_with(char::is_alphanumeric))
    };
    text.contains(|letter| matches!(letter, '\u{FFFD}' | 'Ã' | '\u{300}'..='\u{36F}'))
        || text.contains("â€")
        || text.match_indices('?').take(20).any(is_lost_letter)
}
