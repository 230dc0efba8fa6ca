//! Compares the copies of a record in the fields that its hash leaves out.

use std::collections::{BTreeMap, HashMap, HashSet};

use tickmark_core::{ChainVerifier, RowKind};

use crate::fact_store::FactKey;
use crate::fault::{self, Occurrence, Subject};
use crate::json::{self, Canonicalization, Document};
use crate::profile::Coverage;
use crate::recipe::Bound;
use crate::scan::{ProfileId, Scan};
use crate::text::clipped;
use crate::{Error, Options, time};

/// A record's unprotected fields, each as a name and a value with a zero byte after both.
type OpenFields = Box<str>;

/// A row within its file, a field's name, its value in an earlier copy, and its value in this one.
type Difference = (u32, String, String, String);

/// One doubt for each repeat that gives a field another value than an earlier copy did. A field that
/// one export leaves out altogether is no difference.
pub fn differences(
    scan: &Scan,
    chains: &ChainVerifier,
    options: &Options,
) -> Result<Vec<Occurrence>, Error> {
    let repeaters = repeaters(scan, chains);
    let mut found = BTreeMap::<u32, Vec<Difference>>::new();
    let mut wanted = HashSet::new();
    for (&number, &key) in &repeaters {
        let rows = scan.sources[number as usize].rows.len();
        let kept = options.slot(key).and_then(|slot| slot.get::<Vec<Difference>>());
        match kept.filter(|kept| kept.iter().all(|it| (it.0 as usize) < rows)) {
            Some(kept) => drop(found.insert(number, kept)),
            None => drop(wanted.insert(number)),
        }
    }
    let mut repeated = HashMap::<u32, Option<OpenFields>>::new();
    let mut sources = HashSet::new();
    for row in wanted.iter().flat_map(|number| repeats(scan, chains, *number)) {
        if repeated.insert(chains.original(row), None).is_none() {
            sources.extend(chains.file_of(chains.original(row)));
        }
    }
    sources.extend(repeaters.keys().filter(|number| {
        repeats(scan, chains, **number).any(|row| repeated.contains_key(&chains.original(row)))
    }));
    for (number, source) in (0..).zip(&scan.sources).filter(|(number, _)| sources.contains(number))
    {
        let open = |profile: ProfileId, record: Bound| {
            open_fields(&Coverage::of(scan.catalog.spec(profile), record, 0), record)
        };
        let mut differences = Vec::new();
        source.revisit(&scan.catalog, &options.progress, open, |row, own| {
            let Some(known) = repeated.get_mut(&chains.original(row)) else { return };
            let earlier = known.take().unwrap_or_default();
            let value_before = |name: &str| pairs(&earlier).find(|it| it.0 == name).map(|it| it.1);
            differences.extend(pairs(&own).find_map(|(name, value)| {
                let before = value_before(name).filter(|it| !are_equal(it, value))?;
                Some((row - source.rows.start, name.to_owned(), clipped(before), clipped(value)))
            }));
            let added = pairs(&own).filter(|(name, _)| value_before(name).is_none());
            let added: String = added.flat_map(|(name, value)| [name, "\0", value, "\0"]).collect();
            *known = Some(format!("{earlier}{added}").into());
        })?;
        if wanted.contains(&number) {
            options.slot(repeaters[&number]).into_iter().for_each(|slot| slot.put(&differences));
            found.insert(number, differences);
        }
    }
    let occurrences = found.into_iter().flat_map(|(number, differences)| {
        let first = scan.sources[number as usize].rows.start;
        differences.into_iter().map(move |(row, name, before, value)| {
            let occurrence = Occurrence::new(&fault::COPIES_DIFFER, Subject::Row(first + row));
            occurrence.detail(name).comparing(before, value)
        })
    });
    Ok(occurrences.collect())
}

/// The rows of a source that have a hash, and repeat another.
fn repeats(scan: &Scan, chains: &ChainVerifier, source: u32) -> impl Iterator<Item = u32> {
    scan.sources[source as usize].rows.clone().filter(|row| {
        chains.original(*row) != *row
            && matches!(chains.row(*row).kind, RowKind::Stored | RowKind::Implied)
    })
}

/// The sources that have repeats. Where facts are kept, each has a key that stands for itself and
/// for every earlier copy of each of them.
fn repeaters(scan: &Scan, chains: &ChainVerifier) -> BTreeMap<u32, Option<FactKey>> {
    let (mut seen, mut latest_copies) = (HashSet::new(), HashMap::new());
    let mut repeaters = BTreeMap::<u32, Option<FactKey>>::new();
    let has_keys = scan.sources.iter().any(|source| source.key.is_some());
    for (number, source) in (0..).zip(&scan.sources) {
        let first = source.rows.clone().next().map(|row| chains.original(row));
        // A file that was given twice cannot differ from itself.
        if !seen.insert((&source.sha256, source.rows.len(), first))
            || repeats(scan, chains, number).next().is_none()
        {
            continue;
        }
        let mut key_of = |own: FactKey| {
            let (mut holders, mut places) = (Vec::<(usize, Option<FactKey>)>::new(), Vec::new());
            for row in repeats(scan, chains, number) {
                let original = chains.original(row);
                let copy = latest_copies.insert(original, row).unwrap_or(original);
                let file = chains.file_of(copy)?;
                let holder = &scan.sources[file as usize];
                // A holder's own key as a repeater brings in the copies before its own.
                let key =
                    if copy == original || file == number { holder.key } else { repeaters[&file] };
                if holders.last().is_none_or(|(_, last)| *last != key) {
                    holders.push((places.len(), Some(key?)));
                }
                places.push((row - source.rows.start, copy - holder.rows.start));
            }
            own.and("copies", &(holders, places))
        };
        let key = source.key.and_then(&mut key_of);
        // A copy that was not noted could be missed in a later source's key.
        if key.is_none() && has_keys {
            latest_copies.extend(repeats(scan, chains, number).map(|it| (chains.original(it), it)));
        }
        repeaters.insert(number, key);
    }
    repeaters
}

fn open_fields(coverage: &Coverage, record: Bound) -> OpenFields {
    let (mut fields, mut count) = (String::new(), 0);
    record.record.for_each_field(&mut |name, value| {
        if coverage.is_open(value) && count < crate::limits::MAX_UNPROTECTED_NAMES {
            count += 1;
            for text in [&clipped(name), &*value.text().unwrap_or_default()] {
                fields += &text.replace('\0', "\\0");
                fields.push('\0');
            }
        }
    });
    fields.into()
}

fn pairs(fields: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut texts = fields.split_terminator('\0');
    std::iter::from_fn(move || texts.next().zip(texts.next()))
}

/// Two exports may spell one number, list or moment differently.
fn are_equal(left: &str, right: &str) -> bool {
    let canonical = |text: &str| {
        let (document, mut bytes) = (Document::parse(text).ok()?, Vec::new());
        json::write(document.root(), Canonicalization::Jcs, &mut bytes).then_some(bytes)
    };
    let moment = |text: &str| time::parse(text).filter(|_| text.contains(':'));
    let is_flag = ["true", "false"]
        .iter()
        .any(|flag| left.eq_ignore_ascii_case(flag) && right.eq_ignore_ascii_case(flag));
    left == right
        || is_flag
        || canonical(left).is_some_and(|it| Some(it) == canonical(right))
        || moment(left).is_some_and(|it| Some(it) == moment(right))
}
