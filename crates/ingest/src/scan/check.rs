//! Checks one record at a time, on a worker, and writes its row.

use super::find::{Finder, Sink};
use tickmark_core::Computed;

use super::unprotected::{self, UnprotectedNames};
use super::{
    Bindings, Catalog, ChainKey, Flags, Hints, Ledger, NO_TIME, ProfileId, Row, RowKind, Signature,
    Signed, attest, commitment,
};
use crate::fault::{self, Occurrence, Subject};
use crate::json::{self, Canonicalization, Value};
use crate::keys::PublicKey;
use crate::profile::spec::{ChainSpec, CheckpointSpec, Recipe, SignatureSpec, Spec};
use crate::profile::{Coverage, HashKey};
use crate::read::{Found, Visitor};
use crate::recipe::{Bound, Evaluator, Expr, Purpose, Remembered, Slots, Trace};

pub(super) struct Checker<'a> {
    pub catalog: &'a Catalog,
    pub primary: ProfileId,
    pub source: u32,

    pub sealed: &'a dyn super::SealRules,
}

#[derive(Default)]
pub(super) struct Scratch {
    preimage: Vec<u8>,
    trace: Trace,
    genesis: Remembered,
    coverage: Coverage,
    unprotected: UnprotectedNames,
    /// The first row of each envelope that is open.
    envelope_starts: Vec<u32>,
}

impl Visitor for Checker<'_> {
    type Batch = Ledger;
    type Scratch = (Bindings, Scratch);

    #[inline]
    fn visit(&self, found: Found, (bindings, scratch): &mut Self::Scratch, ledger: &mut Ledger) {
        let mut writer = RowWriter { checker: self, scratch, ledger, is_inner: false };
        Finder::new(self.catalog, self.primary, bindings, &mut writer).visit(found);
    }
}

/// Writes what a worker finds into its ledger.
struct RowWriter<'a> {
    checker: &'a Checker<'a>,
    scratch: &'a mut Scratch,
    ledger: &'a mut Ledger,
    is_inner: bool,
}

impl Sink for RowWriter<'_> {
    const PURPOSE: Purpose = Purpose::Checking;

    fn record(&mut self, profile: ProfileId, record: Bound, line: u32) {
        let spec = self.checker.catalog.spec(profile);
        let index = self.ledger.rows.len() as u32;
        let mut row = Row::new(RowKind::Unchained, self.chain_number(profile, record));
        row.time = spec.columns.time_of(record).unwrap_or(NO_TIME);
        row.line = line;
        self.scratch.trace.clear();
        let link =
            spec.chain.as_ref().and_then(|chain| self.check_hash(spec, chain, record, &mut row));
        if matches!(row.kind, RowKind::Unchained | RowKind::Unhashed) {
            row.hash = self.content_digest(record.record);
        }
        let Scratch { coverage, trace, unprotected, .. } = self.scratch;
        let is_familiar = unprotected.is_familiar(profile, spec, record, trace);
        if !is_familiar {
            coverage.derive(spec, record, trace);
        }
        if !is_familiar && !self.is_inner {
            unprotected.collect(record.record, coverage, &mut self.ledger.unprotected);
        }
        if let Some(time) =
            record.filled(&spec.columns.time).filter(|_| row.kind != RowKind::Unchained)
        {
            let is_open = if is_familiar { !trace.uses(time) } else { coverage.is_open(time) };
            row.flags.set(Flags::TIME_UNHASHED, is_open);
        }
        let mut id = record.text(&spec.columns.id);
        if let Some(rule) = &spec.commitment {
            id = commitment::check(self.checker.sealed, spec, rule, record, &mut row, self.ledger)
                .or(id);
        }
        if let Some(signature) = spec.signature.as_ref().filter(|_| !is_familiar) {
            self.note_signature(spec, signature, record, &mut row);
        } else if record.filled(&spec.unread_signature).is_some() {
            self.ledger.signatures.push((index, Signed::Unreadable));
        }
        for checkpoint in spec.checkpoints.iter().filter(|it| it.is_record && it.fits(record)) {
            attest::read_checkpoint(
                self.origin(profile, line),
                checkpoint,
                record,
                row.chain,
                self.ledger,
            );
        }
        if !self.is_inner {
            if spec.rules.is_some() {
                self.ledger.kept.push((index, record.record.raw().into()));
            }
            if let Some(key) = record.record.repeated_keys().next() {
                self.raise(
                    Occurrence::new(&fault::DUPLICATE_KEY, Subject::Row(index))
                        .detail(key.content()),
                );
            }
        }
        self.ledger.push(row, link, &id.unwrap_or_default());
        self.check_inner(spec, record, index);
    }

    fn checkpoint(
        &mut self,
        profile: ProfileId,
        spec: &CheckpointSpec,
        checkpoint: Bound,
        line: u32,
    ) {
        let origin = self.origin(profile, line);
        let chain = self.chain_number(profile, checkpoint);
        attest::read_checkpoint(origin, spec, checkpoint, chain, self.ledger);
        unprotected::of_checkpoint(origin.spec, spec, checkpoint, &mut self.ledger.unprotected);
    }

    fn open_envelope(&mut self) {
        self.scratch.envelope_starts.push(self.ledger.rows.len() as u32);
    }

    fn close_envelope(&mut self, profile: ProfileId, envelope: Bound, line: u32, is_whole: bool) {
        let rows = self.scratch.envelope_starts.pop().unwrap_or(0)..self.ledger.rows.len() as u32;
        attest::read_envelope(self.origin(profile, line), envelope, rows, is_whole, self.ledger);
    }

    fn rest_of_envelope(&mut self, profile: ProfileId, envelope: Bound, claimed: &[Value]) {
        let spec = self.checker.catalog.spec(profile);
        unprotected::of_envelope(spec, envelope, claimed, &mut self.ledger.unprotected);
    }

    fn page(&mut self, wrapper: Value, line: u32) {
        self.ledger.pages.push(super::pages::claim(wrapper, self.checker.source, line.into()));
        attest::read_wrapper(self.origin(self.checker.primary, line), wrapper, self.ledger);
    }

    fn stray(&mut self, value: Value, line: u32) {
        self.raise(self.at_line(&fault::STRAY_VALUE, line).detail(value.raw()));
    }

    fn outside(&mut self, value: Value, line: u32) {
        let detail = format!("A line outside the chain: {}", value.raw());
        self.raise(self.at_line(&fault::PASSED_OVER, line).detail(detail));
    }

    fn bystander(&mut self, key: &str, line: u32) {
        self.raise(
            self.at_line(&fault::PASSED_OVER, line)
                .detail(format!("The list `{key}` beside the records")),
        );
    }

    fn repeated_key(&mut self, key: Value, line: u32) {
        self.raise(self.at_line(&fault::DUPLICATE_KEY, line).detail(key.content()));
    }
}

impl<'a> RowWriter<'a> {
    fn raise(&mut self, occurrence: Occurrence) {
        self.ledger.raised.push(occurrence);
    }

    fn at_line(&self, fault: &'static fault::Fault, line: u32) -> Occurrence {
        Occurrence::new(fault, Subject::Line { source: self.checker.source, line: line.into() })
    }

    fn origin(&self, profile: ProfileId, line: u32) -> attest::Origin<'a> {
        let Checker { catalog, source, sealed, .. } = *self.checker;
        attest::Origin { profile, spec: catalog.spec(profile), sealed, source, line: line.into() }
    }

    #[inline]
    fn chain_number(&mut self, profile: ProfileId, record: Bound) -> u32 {
        let id = self.checker.catalog.spec(profile).chain_name(record);
        let mut recent = self.ledger.chains.iter().enumerate().rev().take(8);
        match recent.find(|(_, key)| key.profile == profile && key.id.as_deref() == id.as_deref()) {
            Some((number, _)) => number as u32,
            None => self.ledger.chain_number(ChainKey {
                profile,
                id: id.map(Into::into),
                envelope: None,
                is_inner: self.is_inner,
                system: None,
            }),
        }
    }

    /// Checks a signature whose key the record carries, and notes any other for later.
    fn note_signature(
        &mut self,
        spec: &Spec,
        signature: &SignatureSpec,
        record: Bound,
        row: &mut Row,
    ) {
        let (index, mut trace) = (self.ledger.rows.len() as u32, Trace::default());
        let Some(read) = Signature::read(signature, record, &mut trace) else { return };
        let signed = match read.key.is_some() || read.value.is_empty() {
            true => read.check(&[], &[], &mut self.ledger.signers),
            false => Signed::Unknown(read.scheme),
        };
        self.ledger.signatures.push((index, signed));
        let next_key =
            signature.next_key.as_ref().and_then(|key| key.bytes(record, &mut Trace::default()));
        if let Some(key) = next_key.and_then(|bytes| PublicKey::from_raw(read.scheme, &bytes)) {
            let key = self.ledger.signers.number(&key);
            self.ledger.next_keys.push((index, key));
        }
        let Some(chain) = &spec.chain else { return };
        row.flags
            .set(Flags::SIGNS_CONTENT, !record.first(&chain.hash).is_some_and(|it| trace.uses(it)));
        let link = record.filled(&chain.link);
        let is_unsigned = chain.is_link_unstored && row.flags.has(Flags::SIGNS_CONTENT);
        let is_open = link.is_some_and(|it| self.scratch.coverage.is_open(it));
        row.flags.set(Flags::LINK_UNHASHED, is_open || is_unsigned);
    }

    /// Fills in the row's hash, kind and recipes, leaves the recipe's trace in the scratch space,
    /// and returns the row's link.
    #[inline]
    fn check_hash(
        &mut self,
        spec: &Spec,
        chain: &ChainSpec,
        record: Bound,
        row: &mut Row,
    ) -> Option<HashKey> {
        let index = self.ledger.rows.len() as u32;
        // A column's default, such as all zeros, stands in rows that are older than the chain.
        let is_default = |text: &str| {
            chain.genesis.iter().any(|it| matches!(it, Expr::Literal(it) if is_equal(it, text)))
        };
        let stored = record.text(&chain.hash).filter(|text| !is_default(text));
        row.kind = if stored.is_some() { RowKind::Stored } else { RowKind::Unhashed };
        if let Some(text) = &stored {
            row.hash = self.hash_key(chain, text);
        }
        let known = self.ledger.computed.len();
        let mut copy_agrees = true;
        for (number, recipe) in chain.recipes_for(record) {
            if recipe.is_unknown || chain.needs_more_than_a_record() {
                self.postpone(chain, recipe, record, row);
                break;
            }
            let Some(hash) = self.compute(chain, recipe, record, row) else { continue };
            if row.kind == RowKind::Implied || (row.kind == RowKind::Stored && hash == row.hash) {
                // A recipe that the record declares does not compete to be the chain's.
                row.recipes |= if recipe.when.is_some() { u8::MAX } else { 1 << number };
                copy_agrees = record
                    .text(&chain.preimage_copy)
                    .is_none_or(|copy| copy.as_bytes() == self.scratch.preimage);
            } else {
                self.ledger.computed.push(Computed {
                    row: index,
                    recipe: number as u8,
                    hints: Hints::default(),
                    hash,
                });
            }
        }
        if row.recipes != 0 {
            self.ledger.computed.truncate(known);
        } else {
            let hints = super::hint::of(spec, record);
            self.ledger.computed[known..].iter_mut().for_each(|computed| computed.hints = hints);
            row.flags.set(
                Flags::PLACEHOLDER,
                stored.is_some_and(|text| chain.spelling.is_placeholder(&text)),
            );
        }
        if !copy_agrees {
            self.raise(Occurrence::new(&fault::COPY_MISMATCH, Subject::Row(index)));
        }
        let sequence = record.text(&chain.sequence).and_then(|text| text.parse().ok());
        self.ledger.sequences.extend(sequence.map(|sequence| (index, sequence)));

        row.flags.set(Flags::TERMINAL, chain.terminal.as_ref().is_some_and(|it| it.is_met(record)));

        let link = record.filled(&chain.link)?;
        row.flags.set(Flags::LINK_UNHASHED, !self.scratch.trace.uses(link));
        let text = link.text()?;
        let is_genesis = chain.genesis.iter().any(|genesis| match genesis {
            Expr::Literal(literal) => is_equal(literal, &text),
            _ => self.scratch.genesis.bytes(genesis, record).is_some_and(|it| is_equal(it, &text)),
        });
        (!is_genesis).then(|| self.hash_key(chain, &text))
    }

    /// For a hash that cannot be computed here: leaves the recipe's trace, as [`Self::compute`] does.
    fn postpone(&mut self, chain: &ChainSpec, recipe: &Recipe, record: Bound, row: &mut Row) {
        let trace = &mut self.scratch.trace;
        recipe.preimage.bytes(record, trace);
        row.flags.add(Flags::UNCHECKABLE);
        row.flags.set(Flags::UNBOUND, trace.is_unbound || recipe.is_hollow);
        row.flags.set(Flags::AMBIGUOUS, trace.is_ambiguous || recipe.is_ambiguous);
        // The next record hashes this one's hash as it is written, and a row does not keep its case.
        let stored = record.text(&chain.hash).filter(|_| chain.is_link_unstored);
        if let Some(text) = stored.filter(|text| text.contains(|it: char| it.is_ascii_uppercase()))
        {
            self.ledger.spellings.entry(row.hash).or_insert_with(|| crate::text::clipped(&text));
        }
    }

    /// `None` if a step of the recipe cannot read the record.
    #[inline]
    fn compute(
        &mut self,
        chain: &ChainSpec,
        recipe: &Recipe,
        record: Bound,
        row: &mut Row,
    ) -> Option<HashKey> {
        let Scratch { preimage, trace, .. } = self.scratch;
        preimage.clear();
        trace.clear();
        Evaluator { record, trace, out: preimage }.run(&recipe.preimage);
        if trace.has_failed {
            return None;
        }
        let spelling = &chain.spelling;
        let hash = spelling.algorithm.digest(preimage, |digest| {
            let hash = HashKey::of_digest(digest);
            if hash.0 != digest {
                self.ledger.spellings.entry(hash).or_insert_with(|| spelling.write(digest));
            }
            hash
        });
        if recipe.is_implied && row.kind == RowKind::Unhashed {
            (row.kind, row.hash) = (RowKind::Implied, hash);
        }
        // Of several spellings, only those that fit have a say in what the hash pins down.
        if hash == row.hash && row.recipes == 0 {
            row.flags.set(Flags::UNBOUND, trace.is_unbound || recipe.is_hollow);
            row.flags.set(Flags::AMBIGUOUS, trace.is_ambiguous || recipe.is_ambiguous);
        }
        Some(hash)
    }

    #[inline]
    fn hash_key(&mut self, chain: &ChainSpec, text: &str) -> HashKey {
        let (key, can_be_written_back) = chain.spelling.read(text);
        if !can_be_written_back {
            self.ledger.spellings.entry(key).or_insert_with(|| crate::text::clipped(text));
        }
        key
    }

    /// Tells repeats of a record that has no hash.
    fn content_digest(&mut self, record: Value) -> HashKey {
        self.scratch.preimage.clear();
        json::write(record, Canonicalization::PyCompact, &mut self.scratch.preimage);
        HashKey::folded(b"content", &self.scratch.preimage)
    }

    #[inline]
    fn check_inner(&mut self, spec: &Spec, record: Bound, owner: u32) {
        let Some((profile, value)) = spec.inner(record).filter(|_| !self.is_inner) else { return };
        let Some(id) = self.checker.catalog.id_of(profile) else { return };
        let line = self.ledger.row(owner).line;
        self.ledger.inner_owners.push(owner);
        let ledger = self.ledger.inner.get_or_insert_default();
        let mut writer =
            RowWriter { checker: self.checker, scratch: self.scratch, ledger, is_inner: true };
        writer.record(id, profile.spec().paths.bind(value, &mut Slots::default()), line);
    }
}

/// Hashes nearly always differ in their last bytes, which are quicker to compare than the whole.
#[inline(always)]
fn is_equal(bytes: &[u8], text: &str) -> bool {
    bytes.last_chunk::<4>() == text.as_bytes().last_chunk() && bytes == text.as_bytes()
}

impl Checker<'_> {
    /// The facts about one record by itself.
    pub fn check_alone(&self, profile: ProfileId, record: Value) -> Ledger {
        let (mut ledger, mut slots) = (Ledger::default(), Slots::default());
        let mut writer = RowWriter {
            checker: self,
            scratch: &mut Scratch::default(),
            ledger: &mut ledger,
            is_inner: false,
        };
        writer.record(profile, self.catalog.spec(profile).paths.bind(record, &mut slots), 0);
        ledger
    }
}
