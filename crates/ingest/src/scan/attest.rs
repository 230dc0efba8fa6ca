//! Reads what the evidence says about itself: signatures, checkpoints and envelopes.
//!
//! A record's signature is checked here if the record carries its key. Any other has to wait for
//! the auditor's keys, so that the facts about a file do not depend on them.

use std::borrow::Cow;
use std::ops::Range;

use super::{
    ChainKey, Checkpoint, Envelope, Ledger, ProfileId, SealRules, Signature, Signed, Statement,
    Target,
};
use crate::fault::{self, Occurrence, Subject};
use crate::json::Value;
use crate::profile::spec::{CheckpointSpec, SignatureSpec, Spec, TargetSpec};
use crate::recipe::{Bound, Path, Trace};
use crate::time::{self, Micros};

/// No public key's signature is shorter than this as text.
pub const MIN_SIGNATURE_LETTERS: usize = 80;

/// Where a checkpoint or an envelope was found.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub profile: ProfileId,
    pub spec: &'a Spec,
    pub sealed: &'a dyn SealRules,
    pub source: u32,
    pub line: u64,
}

/// The signature over `vouched`, and the statement's time if that is signed too or nothing is.
fn statement(
    spec: Option<&SignatureSpec>,
    object: Bound,
    vouched: &[Path],
    time: &[Path],
) -> (Statement, Option<Micros>) {
    let mut trace = Trace::default();
    let stated = || time::parse(&object.text(time)?);
    let Some(spec) = spec else { return (Statement::Unsigned, stated()) };
    let signature = Signature::read(spec, object, &mut trace);
    let is_signed = |paths| object.filled(paths).is_some_and(|value| trace.uses(value));
    match signature {
        Some(signature) if signature.value.is_empty() || is_signed(vouched) => {
            (Statement::Unchecked(Box::new(signature)), stated().filter(|_| is_signed(time)))
        }
        Some(_) => (Statement::Unsigned, stated()),
        None => (Statement::Checked(Signed::Missing(spec.scheme)), stated()),
    }
}

fn owned(record: Bound, aliases: &[Path]) -> Option<String> {
    record.text(aliases).map(Cow::into_owned)
}

pub(super) fn read_checkpoint(
    origin: Origin,
    spec: &CheckpointSpec,
    checkpoint: Bound,
    chain: u32,
    ledger: &mut Ledger,
) {
    let Origin { profile, source, line, .. } = origin;
    let number = |aliases| checkpoint.text(aliases)?.parse().ok();
    let (vouched, target) = match &spec.target {
        TargetSpec::Head(head) => (head, owned(checkpoint, head).map(Target::Head)),
        TargetSpec::Batch { root, span, .. } => {
            let earlier = origin.spec.checkpoints.iter().take_while(|it| !std::ptr::eq(*it, spec));
            let batch = || {
                let (root, sequences) = (owned(checkpoint, root)?, span.in_checkpoint(checkpoint)?);
                Some(Target::Batch {
                    root,
                    sequences,
                    spec: earlier.count(),
                    json: checkpoint.record.raw().to_owned(),
                })
            };
            (root, batch())
        }
        TargetSpec::Claim { count, verified } => {
            let is_verified = verified.as_ref().map(|it| it.is_met(checkpoint));
            (count, Some(Target::Claim { count: number(count), is_verified }))
        }
    };
    let Some(target) = target else {
        let occurrence = Occurrence::new(&fault::PASSED_OVER, Subject::Line { source, line });
        return ledger.raised.push(occurrence.detail("A checkpoint that names no record"));
    };
    let (mut signature, time) = statement(spec.signature.as_ref(), checkpoint, vouched, &spec.time);
    if spec.signature.is_none() && checkpoint.filled(&origin.spec.unread_signature).is_some() {
        signature = Statement::Checked(Signed::Unreadable);
    }
    ledger.checkpoints.push(Checkpoint { profile, source, line, chain, time, target, signature });
}

pub(super) fn read_envelope(
    origin: Origin,
    envelope: Bound,
    rows: Range<u32>,
    is_whole: bool,
    ledger: &mut Ledger,
) {
    let Origin { profile, source, line, .. } = origin;
    let Some(spec) = &origin.spec.envelope else { return };
    if origin.spec.is_sealed() {
        origin.sealed.envelope(envelope.record, Subject::Line { source, line }, ledger);
    }
    let is_kept = origin.spec.rules.is_some() || origin.spec.is_sealed();
    let records = envelope.get(spec.records).filter(|_| is_kept);
    let (signature, time) =
        statement(spec.signature.as_ref(), envelope, &spec.last_hash, &spec.time);
    let is_unread = envelope.filled(&spec.unread_signature).is_some();
    ledger.envelopes.push(Envelope {
        profile,
        source,
        line,
        rows,
        is_whole,
        stands_alone: spec.stands_alone,
        chain: owned(envelope, &spec.chain),
        time,
        count: owned(envelope, &spec.count),
        first_hash: owned(envelope, &spec.first_hash),
        last_hash: owned(envelope, &spec.last_hash),
        head: owned(envelope, &spec.head),
        root: spec.root.as_ref().and_then(|(root, _)| owned(envelope, root)),
        summary: records.map(|records| summary_of(envelope.record, records)),
        claims_verified: spec.claim.as_ref().is_some_and(|claim| claim.is_met(envelope)),
        signature: if is_unread { Statement::Checked(Signed::Unreadable) } else { signature },
    });
}

/// An inferred profile knows no envelope, so a signature beside a list of its records or
/// checkpoints can only be reported.
pub(super) fn read_wrapper(origin: Origin, wrapper: Value, ledger: &mut Ledger) {
    fn is_long(value: Value) -> bool {
        value.as_str().is_some_and(|text| text.len() >= MIN_SIGNATURE_LETTERS)
            || value.items().chain(value.entries().map(|(_, member)| member)).any(is_long)
    }
    let is_named = |key: &str| {
        ["signature", "signatures", "sig", "jws"].iter().any(|it| key.to_lowercase().ends_with(it))
    };
    let Origin { profile, spec, source, line, .. } = origin;
    if !spec.is_inferred || !wrapper.members().any(|(key, it)| is_named(&key) && is_long(it)) {
        return;
    }
    let inside = ledger.checkpoints.last().filter(|it| it.line >= line).map(|it| it.chain);
    let chain = (inside.or(ledger.rows.last().map(|row| row.chain)))
        .unwrap_or_else(|| ledger.chain_number(ChainKey { profile, ..ChainKey::default() }));
    let target = Target::Claim { count: None, is_verified: None };
    let signature = Statement::Checked(Signed::Unreadable);
    ledger.checkpoints.push(Checkpoint {
        profile,
        source,
        line,
        chain,
        time: None,
        target,
        signature,
    });
}

/// The JSON of an envelope without its records.
fn summary_of(envelope: Value, records: Value) -> String {
    let others = envelope.entries().filter(|(_, member)| !member.span().contains(&records.index()));
    let members: Vec<_> = others.map(|(key, it)| format!("{}:{}", key.raw(), it.raw())).collect();
    format!("{{{}}}", members.join(","))
}
