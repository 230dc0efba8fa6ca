//! A second look at a file in which some hashes failed, to see whether an export did that.

use super::check::Checker;
use super::reread::each_row;
use super::{Flags, Hints, Ledger, ProfileId, RowKind, hint};
use crate::Cause;
use crate::fault::{self, MAX_LISTED, Occurrence, Subject};
use crate::json::Document;
use crate::profile::experiment::Medium;
use crate::read::{Passage, Plan, Reading, Stop};
use crate::recipe::{Bound, Slots};

/// After so many mismatches in a row that no respelling mends, the rest are taken to be alike.
const PATIENCE: usize = 200;

/// Putting lost digits back takes a thousand hashes, so only the first mismatches get that, and as
/// many again of those that show no sign of their cause.
const MAX_LOSSES_SOUGHT: usize = 50;

/// Mends the rows whose values were only respelled, and says what others lost. The ledger holds
/// this file alone.
pub(super) fn mismatches(
    checker: &Checker,
    reading: Reading,
    plan: &Plan,
    passage: &Passage,
    ledger: &mut Ledger,
) -> Result<(), Stop> {
    let is_mismatch = |ledger: &Ledger, row: u32| {
        let row = ledger.row(row);
        row.kind == RowKind::Stored && row.recipes == 0 && !row.flags.has(Flags::PLACEHOLDER)
    };
    let mut failed: Vec<u32> =
        ledger.computed.iter().map(|it| it.row).filter(|it| is_mismatch(ledger, *it)).collect();
    failed.dedup();
    let Some(&last) = failed.last() else { return Ok(()) };
    let (mut mended, mut losses, mut fruitless, mut lacks_column) =
        (Vec::new(), Vec::new(), 0, false);
    let copy = |profile: ProfileId, record: Bound| (profile, record.record.raw().to_owned());
    let sha256 =
        each_row(checker.catalog, checker.primary, reading, plan, copy, |row, (profile, json)| {
            if fruitless < PATIENCE
                && failed.binary_search(&row).is_ok()
                && let Ok(document) = Document::parse(&json)
            {
                let (spec, mut slots) = (checker.catalog.spec(profile), Slots::default());
                let record = spec.paths.bind(document.root(), &mut slots);
                fruitless += 1;
                let is_date = |text: &str| passage.dates.has(ledger.row(row).line.into(), text);
                let medium = Medium { is_table: plan.is_table(), is_date: &is_date };
                if let Some(json) = spec.respelled(record, medium)
                    && let Ok(respelled) = Document::parse(&json)
                {
                    let alone = checker.check_alone(profile, respelled.root());
                    // The copy of the hashed text is compared only once the hash holds.
                    let copy_differs =
                        alone.raised.iter().any(|it| it.fault == &fault::COPY_MISMATCH);
                    mended.push((row, (*alone.row(0), copy_differs)));
                    fruitless = 0;
                } else if losses.len() < MAX_LOSSES_SOUGHT
                    || (losses.len() < 2 * MAX_LOSSES_SOUGHT && hint::of(spec, record).0 == 0)
                {
                    losses.push((row, spec.loss(record).map_or(Hints::default(), hint::of_loss)));
                    lacks_column |= plan.is_table() && spec.hashes_absent_field(record);
                }
            }
            // What mends a row must be shown to come from the file that was scanned.
            !mended.is_empty() || (row < last && fruitless < PATIENCE)
        })?;
    if sha256.is_some_and(|it| it != passage.sha256) {
        return Err(Stop::because(Cause::Changed));
    }

    // One failure is what an edit looks like. A column that was left out spoils many records.
    let unmended = failed.len() - mended.len();
    let is_widespread = unmended >= 3 && unmended * 10 >= ledger.rows.len();
    let column = if lacks_column && is_widespread { hint::MISSING_COLUMN.0 } else { 0 };
    let shared = losses.iter().map(|(_, hints)| hints.0).reduce(|all, one| all & one).unwrap_or(0);
    for computed in &mut ledger.computed {
        let own = losses.binary_search_by_key(&computed.row, |(row, _)| *row);
        computed.hints.0 |= column | own.map_or(shared, |at| losses[at].1.0);
    }
    ledger.computed.retain(|it| mended.binary_search_by_key(&it.row, |(row, _)| *row).is_err());
    let count = mended.len();
    for (number, (row, (again, copy_differs))) in mended.into_iter().enumerate() {
        let own = ledger.row_mut(row);
        (own.recipes, own.flags) = (again.recipes, again.flags);
        ledger.raised.extend(
            copy_differs.then(|| Occurrence::new(&fault::COPY_MISMATCH, Subject::Row(row))),
        );
        let note = Occurrence::new(&fault::RESPELLED, Subject::Row(row));
        let rest = if number == 0 { count.saturating_sub(MAX_LISTED) } else { 0 };
        ledger.raised.extend((number < MAX_LISTED).then(|| note.times(1 + rest as u32)));
    }
    Ok(())
}
