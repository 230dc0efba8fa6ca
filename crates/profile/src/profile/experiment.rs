//! Explains a hash that fails, by undoing each known kind of innocent damage and hashing again.
//!
//! A cause is named only if undoing it gives the stored hash, so a real edit gets no excuse.

use std::ops::Range;

use super::HashKey;
use super::spec::Spec;
use crate::json::{Document, Kind, Value};
use crate::recipe::{Bound, Slots, Trace};
use crate::time;

/// Every choice among so many doubtful values is tried. With more, only none, each one, and all.
const MAX_COMBINED: usize = 6;
const MAX_DOUBTFUL: usize = 64;

/// A double holds every whole number up to this one.
const EXACT_UP_TO: i128 = 1 << 53;

/// A double rounds a 64-bit id by at most this much.
const MAX_ROUNDING: i128 = 1024;

/// Damage that loses information, and so can explain a failure but never undo it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    RoundedNumber,
    CutDecimals,
    PythonNotation,
    FlattenedList,
    /// What a table does to text, in a record that is not in such a table.
    SpreadsheetText,
}

/// Where a record was kept. A table changes some text by its nature; anywhere else, the same
/// change is an edit.
#[derive(Clone, Copy)]
pub struct Medium<'a> {
    /// Whether it is a row of a table, whose export may have guarded a cell against being a formula.
    pub is_table: bool,
    /// Whether this text was read from a cell that holds a date.
    pub is_date: &'a dyn Fn(&str) -> bool,
}

impl Medium<'_> {
    /// Keeps every value as it was written.
    pub const TEXT: Medium<'static> = Medium { is_table: false, is_date: &|_| false };
    /// A table in which any cell may hold a date.
    pub const ANY_TABLE: Medium<'static> = Medium { is_table: true, is_date: &|_| true };
}

/// A stretch of the record's text, and what the producer may have written there.
type Edit = (Range<usize>, String);

impl Spec {
    /// The record with equal values spelled otherwise, if that gives its stored hash.
    pub fn respelled(&self, record: Bound, medium: Medium) -> Option<String> {
        let (root, mut spellings) = (record.record, equal_spellings(record.record));
        let cells = leaves(root).filter(|_| medium.is_table);
        spellings.extend(cells.filter_map(|it| Some((span(root, it), unguarded(it.raw())?))));
        // Dates come second, since their spellings leave too many choices to try every one.
        self.first_to_match(record, &[], &spellings).or_else(|| {
            let before = spellings.len();
            let dates = leaves(root).filter(|it| (medium.is_date)(it.raw().trim_matches('"')));
            spellings.extend(dates.flat_map(|value| {
                let is_utc = self.columns.zone.is_none();
                let texts = before_it_was_a_date(value.raw(), is_utc).into_iter();
                texts.map(move |text| (span(root, value), text))
            }));
            (spellings.len() > before).then(|| self.first_to_match(record, &[], &spellings))?
        })
    }

    /// What was lost from a record, if putting it back gives the stored hash.
    pub fn loss(&self, record: Bound) -> Option<Loss> {
        let root = record.record;
        let numbers: Vec<Edit> =
            equal_spellings(root).into_iter().filter(|(_, to)| !to.starts_with('"')).collect();
        let matches =
            |edits: &[Edit], with: &[Edit]| self.first_to_match(record, edits, with).is_some();
        let python: Vec<Edit> = leaves(root)
            .filter_map(|it| Some((span(root, it), from_python(&it.as_str()?)?)))
            .collect();
        let rounded = leaves(root).filter_map(|it| Some((it, it.raw().parse::<i128>().ok()?)));
        let mut originals = rounded
            .filter(|(_, it)| it.abs() >= EXACT_UP_TO)
            .take(MAX_COMBINED)
            .flat_map(|(value, number)| {
                let reach = (number.abs() / EXACT_UP_TO).min(MAX_ROUNDING);
                let near = number.saturating_sub(reach)..=number.saturating_add(reach);
                near.filter(move |it| *it != number && *it as f64 == number as f64)
                    .map(move |it| (span(root, value), it.to_string()))
            });
        // A time inside JSON that a string holds has no place of its own in the record's text.
        let is_in_text = |time: &Value| span(root, *time).end <= root.raw().len();
        let time = record.filled(&self.columns.time).filter(is_in_text);
        let mut finer = time.into_iter().flat_map(|time| {
            let times = finer_times(time.raw());
            times.into_iter().map(move |text| (span(root, time), text))
        });
        if !python.is_empty() && matches(&python, &[]) {
            Some(Loss::PythonNotation)
        } else if leaves(root)
            .filter_map(|it| as_list(root, it))
            .take(MAX_DOUBTFUL)
            .any(|it| matches(&[it], &[]))
        {
            Some(Loss::FlattenedList)
        } else if originals.any(|edit| matches(&[edit], &numbers)) {
            Some(Loss::RoundedNumber)
        } else if self.respelled(record, Medium::ANY_TABLE).is_some() {
            Some(Loss::SpreadsheetText)
        } else {
            finer.any(|edit| matches(&[edit], &[])).then_some(Loss::CutDecimals)
        }
    }

    /// Whether the recipe would hash a top-level field that the record does not have at all.
    pub fn hashes_absent_field(&self, record: Bound) -> bool {
        let is_absent = |key: &&str| record.record.get(key).is_none();
        self.paths.top_level_keys().filter(is_absent).any(|key| {
            let json =
                format!("{{{}:\"\",{}", serde_json::Value::from(key), &record.record.raw()[1..]);
            let (Ok(document), mut slots) = (Document::parse(&json), Slots::default()) else {
                return false;
            };
            let with_field = self.paths.bind(document.root(), &mut slots);
            let added = with_field.record.get(key);
            self.preimage(with_field, 0).zip(added).is_some_and(|((_, trace), it)| trace.uses(it))
        })
    }

    /// Makes each of `sure` and some of `doubtful`, until the record gives its stored hash.
    fn first_to_match(&self, record: Bound, sure: &[Edit], doubtful: &[Edit]) -> Option<String> {
        let chain = self.chain.as_ref()?;
        let stored = chain.spelling.read(&record.text(&chain.hash)?).0;
        let count = doubtful.len().min(MAX_DOUBTFUL);
        let choices: Vec<u64> = if count <= MAX_COMBINED {
            (u64::from(sure.is_empty())..1 << count).collect()
        } else {
            (0..count).map(|at| 1 << at).chain([0, u64::MAX]).collect()
        };
        let gives_hash = |json: &String| {
            let (Ok(document), mut slots) = (Document::parse(json), Slots::default()) else {
                return false;
            };
            let edited = self.paths.bind(document.root(), &mut slots);
            let recipes =
                (0..chain.recipes.len() as u8).filter_map(|it| chain.recipe_for(edited, it));
            let mut preimages =
                recipes.filter_map(|it| it.preimage.bytes(edited, &mut Trace::default()));
            preimages.any(|it| chain.spelling.algorithm.digest(&it, HashKey::of_digest) == stored)
        };
        let edited = |choice: u64| {
            let chosen =
                doubtful.iter().take(count).enumerate().filter(|(at, _)| choice >> at & 1 == 1);
            let mut edits: Vec<&Edit> = sure.iter().chain(chosen.map(|(_, edit)| edit)).collect();
            edits.sort_by_key(|(place, _)| std::cmp::Reverse(place.start));
            edits.dedup_by_key(|(place, _)| place.start);
            let mut json = record.record.raw().to_owned();
            edits.into_iter().for_each(|(place, text)| json.replace_range(place.clone(), text));
            json
        };
        choices.into_iter().map(edited).find(gives_hash)
    }
}

fn leaves<'a>(value: Value<'a>) -> Box<dyn Iterator<Item = Value<'a>> + 'a> {
    match value.kind() {
        Kind::Object | Kind::Array => Box::new(
            value.entries().map(|(_, member)| member).chain(value.items()).flat_map(leaves),
        ),
        _ => Box::new(std::iter::once(value)),
    }
}

/// Where a value stands in the text of `root`.
fn span(root: Value, value: Value) -> Range<usize> {
    let start = value.text_before().len() - root.text_before().len();
    start..start + value.raw().len()
}

/// Other ways to write the same values, that programs which save JSON or tables choose between.
fn equal_spellings(root: Value) -> Vec<Edit> {
    let other = |value: Value| {
        let raw = value.raw();
        match value.kind() {
            Kind::Number if raw.contains(['e', 'E']) || raw.len() > 15 => None,
            Kind::Number if raw.contains('.') => raw.strip_suffix(".0").map(str::to_owned),
            Kind::Number => Some(format!("{raw}.0")),
            Kind::String => with_three_decimals(raw),
            _ => None,
        }
    };
    leaves(root).filter_map(|value| Some((span(root, value), other(value)?))).collect()
}

/// A string without a spreadsheet's guard against taking it for a formula.
fn unguarded(raw: &str) -> Option<String> {
    let text = raw.strip_prefix("\"'").filter(|text| text.starts_with(['=', '+', '-', '@']))?;
    Some(format!("\"{text}"))
}

/// A workbook's date keeps no zone and no spelling, so this gives the usual ones. Unless times with
/// no zone are read as UTC, one that ends in `Z` is another instant than the one that is shown.
fn before_it_was_a_date(raw: &str, is_utc: bool) -> Vec<String> {
    let Some((seconds, decimals, "\"")) = time_parts(raw) else { return Vec::new() };
    let open = raw.trim_end_matches('"');
    let in_utc = [format!("{open}Z\""), format!("{seconds}.{decimals:0<3}Z\"")];
    in_utc.into_iter().filter(|_| is_utc).chain([raw.replacen('T', " ", 1)]).collect()
}

/// A quoted time in three parts: up to its seconds, its decimals, and its zone.
fn time_parts(raw: &str) -> Option<(&str, &str, &str)> {
    let (seconds, rest) = raw.split_at_checked(20).filter(|(it, _)| it.as_bytes()[17] == b':')?;
    time::parse(raw.trim_matches('"'))?;
    let Some(rest) = rest.strip_prefix('.') else { return Some((seconds, "", rest)) };
    let (decimals, zone) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    Some((seconds, decimals, zone))
}

/// Many programs drop or add zeros at the end of a time, and JavaScript always writes three digits.
fn with_three_decimals(raw: &str) -> Option<String> {
    let (seconds, decimals, zone) = time_parts(raw)?;
    let kept = decimals.trim_end_matches('0');
    (kept.len() <= 3 && decimals.len() != 3).then(|| format!("{seconds}.{kept:0<3}{zone}"))
}

/// The time with up to three more decimals.
fn finer_times(raw: &str) -> Vec<String> {
    let Some((seconds, decimals, zone)) = time_parts(raw) else { return Vec::new() };
    let with = |width: usize| {
        (0..10_u32.pow(width as u32))
            .map(move |it| format!("{seconds}.{decimals}{it:0width$}{zone}"))
    };
    with(3).chain(with(1)).collect()
}

/// The JSON of a dictionary or a list as Python prints it, which is how pandas saves one in a cell.
fn from_python(text: &str) -> Option<String> {
    if !text.starts_with(['{', '[']) || !text.contains('\'') {
        return None;
    }
    let mut json = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(['\'', '"']) {
        let (between, quoted) = rest.split_at(at);
        let (content, after) = quoted[1..].split_once(&quoted[..1])?;
        json += &between.replace("None", "null").replace("True", "true").replace("False", "false");
        json += &format!("\"{}\"", content.replace('"', "\\\""));
        rest = after;
    }
    json += &rest.replace("None", "null").replace("True", "true").replace("False", "false");
    Document::parse(&json).is_ok().then_some(json)
}

/// Past its depth, PowerShell writes a list as its items with spaces between them.
fn as_list(root: Value, value: Value) -> Option<Edit> {
    let text = value.as_str()?;
    let items: Vec<&str> = text.split_whitespace().collect();
    Some((span(root, value), serde_json::to_string(&items).ok()?))
}
