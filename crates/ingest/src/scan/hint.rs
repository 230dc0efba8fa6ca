//! Innocent reasons for which a record may not match its hash. They explain; they never excuse.

use tickmark_core::hint::Hints;

use crate::json::{Kind, Value};
use crate::profile::experiment::Loss;
use crate::profile::spec::Spec;
use crate::recipe::Bound;
use crate::time;

/// Each is the bit of [`Hints`] with its number. Those that an experiment showed come first.
const CAUSES: [&str; 11] = [
    "A very large number was rounded: its hash fits once the last digits are put back. A program such as jq or JavaScript probably saved the file again.",
    "The times lost their last decimals: the hash fits once those are put back. The database or the export probably cut them.",
    "A cell holds Python's notation where the producer wrote JSON: the hash fits once it is changed back. The file was probably saved by pandas.",
    "The times look as a spreadsheet rewrites them, so the file was probably opened and saved in one.",
    "The times have fewer decimals than this producer writes, so the export probably rounded them.",
    "Long numbers are in a spreadsheet's rounded notation, so the file was probably opened and saved in one.",
    "The text has `?`, garbled letters or loose accents, so the file was probably saved in an encoding that changed them.",
    "Nested objects or lists were flattened to text, so the file was probably saved by PowerShell with too small a `-Depth`.",
    "The keys are in alphabetical order, and this producer hashes them in its own. A program such as `jq -S` probably sorted them.",
    "The table lacks a column that this producer hashes, so the export probably left out a field that these records have.",
    "A time lost its zone, or a value gained an apostrophe: the hash fits once that is undone. The record probably passed through a spreadsheet.",
];
const OTHER_SPELLING: &str = "The hash fits another JSON spelling than the rest of the chain uses.";
const UNKNOWN_RECIPE: &str = "The hashes may be made with a secret key or by a recipe that Tickmark does not know, or the export may have respelled every record.";

pub(super) const MISSING_COLUMN: Hints = Hints(1 << 9);

pub(super) fn of_loss(loss: Loss) -> Hints {
    Hints(
        1 << match loss {
            Loss::RoundedNumber => 0,
            Loss::CutDecimals => 1,
            Loss::PythonNotation => 2,
            Loss::FlattenedList => 7,
            Loss::SpreadsheetText => 10,
        },
    )
}

/// The likeliest of `hints`, in words.
pub fn likely_cause(hints: Hints) -> Option<&'static str> {
    match hints.0.trailing_zeros() as usize {
        bit if bit < CAUSES.len() => Some(CAUSES[bit]),
        _ if hints.0 & Hints::OTHER_SPELLING.0 != 0 => Some(OTHER_SPELLING),
        _ => (hints.0 & Hints::UNKNOWN_RECIPE.0 != 0).then_some(UNKNOWN_RECIPE),
    }
}

/// The signs of damage that show in a record, where too much was lost for an experiment.
pub(super) fn of(spec: &Spec, record: Bound) -> Hints {
    let time = record.text(&spec.columns.time).unwrap_or_default();
    let decimals = time
        .rsplit_once('.')
        .map_or(0, |(_, it)| it.bytes().take_while(u8::is_ascii_digit).count());
    let text = record.record.raw();
    let is_flattened = |text: &str| {
        text.starts_with("@{") && text.ends_with('}')
            || text.starts_with("System.") && text.contains("[]")
    };
    let signs = [
        time::is_spreadsheet_date(&time),
        !time.is_empty() && (decimals as u64) < spec.recognise.time_decimals,
        text.contains("E+")
            && any_string(record.record, &|text| {
                text.contains("E+") && text.parse::<f64>().is_ok()
            }),
        (text.contains('?') || !text.is_ascii()) && any_string(record.record, &looks_garbled),
        (text.contains("@{") || text.contains("System."))
            && any_string(record.record, &is_flattened),
        spec.inner(record).is_some_and(|(_, inner)| inner.members().map(|it| it.0).is_sorted()),
    ];
    Hints(signs.iter().rev().fold(0, |bits, sign| bits << 1 | u16::from(*sign)) << 3)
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
