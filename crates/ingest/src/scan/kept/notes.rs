//! All that a file's ledger holds beside its rows, as bytes.

use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tickmark_core::{Claim, Computed, HashKey, Rows};

use crate::fault::{self, Details, Fault, Occurrence, Subject};
use crate::keys::PublicKey;
use crate::scan::{Hints, Ledger, Signed, Signers, Statement};

/// What a scan can raise. A file with any other fault is not kept, and so is scanned each time.
static FAULTS: [&Fault; 17] = [
    &fault::CAPPED_EXPORT,
    &fault::COMMITMENT_UNOPENED,
    &fault::CONTENT_UNBOUND,
    &fault::COPY_MISMATCH,
    &fault::DISCLOSURE_INVALID,
    &fault::DUPLICATE_KEY,
    &fault::OUTSIDE_BUNDLE,
    &fault::PARTLY_DISCLOSED,
    &fault::PASSED_OVER,
    &fault::REDACTED,
    &fault::REPAIRED,
    &fault::RESPELLED,
    &fault::SIGNATURE_INVALID,
    &fault::STRAY_VALUE,
    &fault::SUMMARY_MISMATCH,
    &fault::UNDATED,
    &fault::UNREAD_PART,
];

/// Those of a format's own rules are numbered after the scan's.
fn faults<'a>(more: &'a [&'static Fault]) -> impl Iterator<Item = &'static Fault> + 'a {
    FAULTS.iter().chain(more).copied()
}

pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn put(&mut self, value: &impl Serialize) -> Option<()> {
        self.0 = postcard::to_extend(value, std::mem::take(&mut self.0)).ok()?;
        Some(())
    }

    fn list<T: Serialize>(
        &mut self,
        mut items: impl ExactSizeIterator<Item = Option<T>>,
    ) -> Option<()> {
        self.put(&items.len())?;
        items.try_for_each(|item| self.put(&item?))
    }
}

pub(super) struct Reader<'a>(pub &'a [u8]);

impl Reader<'_> {
    pub fn take<T: DeserializeOwned>(&mut self) -> Option<T> {
        let (value, rest) = postcard::take_from_bytes(self.0).ok()?;
        self.0 = rest;
        Some(value)
    }

    fn list<T: DeserializeOwned, U, C: FromIterator<U>>(
        &mut self,
        mut make: impl FnMut(T) -> Option<U>,
    ) -> Option<C> {
        let count: usize = self.take()?;
        (0..count).map(|_| make(self.take()?)).collect()
    }
}

/// Every field is named, so that a new one cannot be forgotten here.
pub(super) fn write(ledger: &Ledger, more: &[&'static Fault], out: &mut Writer) -> Option<()> {
    let Ledger {
        table: Rows { rows: _, ids: _, loose_links, computed, sequences, spellings },
        chains,
        chain_numbers: _,
        signatures,
        next_keys,
        kept,
        signers,
        checkpoints,
        envelopes,
        pages,
        raised,
        unprotected,
        // It has become occurrences by now.
        withheld: _,
        inner: _,
        inner_owners,
    } = ledger;
    out.list(loose_links.iter().map(|link| Some(link.0)))?;
    out.list(computed.iter().map(|it| Some((it.row, it.recipe, it.hints.0, it.hash.0))))?;
    out.put(sequences)?;
    let mut spellings: Vec<_> = spellings.iter().map(|(hash, text)| (hash.0, text)).collect();
    spellings.sort_unstable();
    out.put(&spellings)?;
    out.list(signers.keys.iter().map(|key| {
        let bare = PublicKey::from_raw(key.scheme()?, key.raw())?;
        (bare.to_text() == key.to_text()).then_some((key.scheme()?, key.raw()))
    }))?;
    out.put(&(chains, signatures, next_keys, kept, checkpoints, envelopes))?;
    out.list(pages.iter().map(|page| {
        let Claim { file: _, line, chain, is_verified, count, has_more } = *page;
        chain.is_none().then_some((line, is_verified, count, has_more))
    }))?;
    out.list(raised.iter().map(|Occurrence { fault, subject, count, hints, details }| {
        let fault = faults(more).position(|known| std::ptr::eq(known, *fault))?;
        let subject = match *subject {
            Subject::Row(row) => (0_u8, u64::from(row)),
            Subject::Line { line, .. } => (1, line),
            Subject::Source(_) => (2, 0),
            Subject::Chain(_) | Subject::Everything => return None,
        };
        let details = details.as_deref().map(|it| (&it.detail, &it.expected, &it.actual, &it.rows));
        Some((fault, subject, count, hints.0, details))
    }))?;
    out.put(&(unprotected, inner_owners))
}

/// A ledger with no rows yet, for source 0. `None` if it names what a ledger of `rows` rows lacks.
pub(super) fn read(from: &mut Reader, rows: u32, more: &[&'static Fault]) -> Option<Ledger> {
    let table = Rows {
        loose_links: from.list(|link| Some(HashKey(link)))?,
        computed: from.list(|(row, recipe, hints, hash)| {
            Some(Computed { row, recipe, hints: Hints(hints), hash: HashKey(hash) })
        })?,
        sequences: from.take()?,
        spellings: from.list(|(hash, text)| Some((HashKey(hash), text)))?,
        ..Rows::default()
    };
    let mut signers = Signers::default();
    let () = from.list(|(scheme, raw): (_, Vec<u8>)| {
        signers.number(&PublicKey::from_raw(scheme, &raw)?);
        Some(())
    })?;
    let (chains, signatures, next_keys, kept, checkpoints, envelopes) = from.take()?;
    let pages = from.list(|(line, is_verified, count, has_more)| {
        Some(Claim { file: 0, line, chain: None, is_verified, count, has_more })
    })?;
    let raised =
        from.list(|(fault, subject, count, hints, details): (_, _, _, _, Option<_>)| {
            let subject = match subject {
                (0_u8, row) if row < u64::from(rows) => Subject::Row(row as u32),
                (1, line) => Subject::Line { source: 0, line },
                (2, _) => Subject::Source(0),
                _ => return None,
            };
            let details = details.map(|(detail, expected, actual, rows)| {
                Box::new(Details { detail, expected, actual, rows })
            });
            let fault = faults(more).nth(fault)?;
            Some(Occurrence { fault, subject, count, hints: Hints(hints), details })
        })?;
    let (unprotected, inner_owners) = from.take()?;
    let ledger = Ledger {
        table,
        chains,
        signatures,
        next_keys,
        kept,
        signers,
        checkpoints,
        envelopes,
        pages,
        raised,
        unprotected,
        inner_owners,
        ..Ledger::default()
    };
    is_sound(&ledger, rows).then_some(ledger)
}

fn is_sound(ledger: &Ledger, rows: u32) -> bool {
    let holds = |range: &Range<u32>| range.start <= range.end && range.end <= rows;
    let is_key = |key: u32| (key as usize) < ledger.signers.keys.len();
    let is_known = |signed: &Signed| !matches!(*signed, Signed::By(key) if !is_key(key));
    let is_stated = |it: &Statement| !matches!(it, Statement::Checked(it) if !is_known(it));
    are_in_order(rows, ledger.computed.iter().map(|it| it.row))
        && are_in_order(rows, ledger.sequences.iter().map(|it| it.0))
        && are_in_order(rows, ledger.signatures.iter().map(|it| it.0))
        && are_in_order(rows, ledger.next_keys.iter().map(|it| it.0))
        && are_in_order(rows, ledger.kept.iter().map(|it| it.0))
        && are_in_order(rows, ledger.inner_owners.iter().copied())
        && ledger.signatures.iter().all(|(_, signed)| is_known(signed))
        && ledger.next_keys.iter().all(|(_, key)| is_key(*key))
        && (ledger.checkpoints.iter())
            .all(|it| (it.chain as usize) < ledger.chains.len() && is_stated(&it.signature))
        && ledger.envelopes.iter().all(|it| holds(&it.rows) && is_stated(&it.signature))
        && ledger.raised.iter().flat_map(|it| &it.details).all(|it| holds(&it.rows))
}

/// Whether these are numbers of rows, and never fall.
fn are_in_order(rows: u32, mut numbers: impl Iterator<Item = u32>) -> bool {
    let mut least = 0;
    numbers.all(|row| (std::mem::replace(&mut least, row)..rows).contains(&row))
}
