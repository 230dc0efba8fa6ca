//! Collects the names of the fields that hashes leave out.

use std::collections::BTreeSet;
use std::ops::Range;

use super::ProfileId;
use crate::json::Value;
use crate::limits::MAX_UNPROTECTED_NAMES;
use crate::profile::Coverage;
use crate::profile::spec::{CheckpointSpec, SignatureSpec, Spec, TargetSpec};
use crate::recipe::{Bound, Path, Trace};

/// Remembers the open fields of recent records, since building names for each would be slow.
#[derive(Default)]
pub(super) struct UnprotectedNames {
    open_keys: Vec<u8>,
    known_open_keys: Vec<Vec<u8>>,
    by_shape: Vec<Option<Reading>>,
}

/// With a record's shape, all that its coverage depends on.
struct Reading {
    profile: ProfileId,
    proofs: [Option<u32>; 2],
    used: Vec<Range<u32>>,
}

impl UnprotectedNames {
    /// Whether there is nothing to collect: the record is hashed whole, or as the last of its shape.
    /// Never where signatures, Merkle roots or inner records have a say.
    #[inline]
    pub fn is_familiar(
        &mut self,
        profile: ProfileId,
        spec: &Spec,
        record: Bound,
        recipe: &Trace,
    ) -> bool {
        if !spec.is_covered_by_recipe_alone(record) {
            return false;
        } else if recipe.used.first() == Some(&record.record.span()) {
            return true;
        }
        let Some(shape) = record.record.shape() else { return false };
        let proofs = spec.proofs(record).map(|proof| proof.map(Value::index));
        let last = shape.entry(&mut self.by_shape);
        let is_same = last.as_ref().is_some_and(|last| {
            (last.profile, last.proofs) == (profile, proofs) && last.used == recipe.used
        });
        if !is_same {
            *last = Some(Reading { profile, proofs, used: recipe.used.clone() });
        }
        is_same
    }

    #[inline]
    pub fn collect(&mut self, record: Value, coverage: &Coverage, names: &mut BTreeSet<String>) {
        self.open_keys.clear();
        write_open_keys(record, coverage, &mut self.open_keys);
        if self.open_keys.is_empty() || self.known_open_keys.contains(&self.open_keys) {
            return;
        }
        if self.known_open_keys.len() < 16 {
            self.known_open_keys.push(self.open_keys.clone());
        }
        record.for_each_field(&mut |name, value| {
            if coverage.is_open(value) && !names.contains(name) {
                add_names(names, [crate::text::clipped(name)]);
            }
        });
    }
}

/// The keys on the way to each open field, as written.
fn write_open_keys(object: Value, coverage: &Coverage, keys: &mut Vec<u8>) {
    for (key, value) in object.entries() {
        if value.has_members() {
            let length = keys.len();
            write_open_keys(value, coverage, keys);
            if keys.len() > length {
                keys.insert(length, b'{');
                keys.push(b'}');
                keys.extend_from_slice(key.raw_bytes());
            }
        } else if coverage.is_open(value) {
            keys.extend_from_slice(key.raw_bytes());
        }
    }
}

/// The fields of an envelope that are neither held against its records nor signed.
pub(super) fn of_envelope(
    spec: &Spec,
    envelope: Bound,
    claimed: &[Value],
    names: &mut BTreeSet<String>,
) {
    let has_own_check = spec.rules.is_some() || spec.is_sealed();
    let Some(stated) = spec.envelope.as_ref().filter(|_| !has_own_check) else { return };
    let root = stated.root.iter().map(|(root, _)| root);
    let compared = [&stated.chain, &stated.count, &stated.first_hash, &stated.last_hash];
    let mut checked =
        checked_fields(envelope, compared.into_iter().chain(root), stated.signature.as_ref());
    checked.used.extend(claimed.iter().map(|member| member.span()));
    add_unchecked("", envelope.record, &checked, names);
}

/// The same for a checkpoint. Its fields often share names with a record's, so they get a prefix.
pub(super) fn of_checkpoint(
    spec: &Spec,
    stated: &CheckpointSpec,
    checkpoint: Bound,
    names: &mut BTreeSet<String>,
) {
    if spec.has_hashed_files {
        return;
    }
    let compared = match &stated.target {
        TargetSpec::Head(head) => vec![&spec.columns.chain, head],
        TargetSpec::Claim { .. } => return,
        TargetSpec::Batch { root, span, .. } => {
            [vec![&spec.columns.chain, root], span.fields()].concat()
        }
    };
    let mut checked = checked_fields(checkpoint, compared, stated.signature.as_ref());
    if let Some(when) = &stated.when {
        when.holds(checkpoint, &mut |value| checked.used.push(value.span()));
    }
    add_unchecked("checkpoint.", checkpoint.record, &checked, names);
}

fn checked_fields<'a>(
    object: Bound,
    compared: impl IntoIterator<Item = &'a Vec<Path>>,
    signature: Option<&SignatureSpec>,
) -> Trace {
    let mut trace = Trace::default();
    let compared = compared.into_iter().filter_map(|aliases| object.filled(aliases));
    trace.used.extend(compared.map(Value::span));
    if let Some(signature) = signature
        && signature.value.bytes(object, &mut trace).is_some_and(|value| !value.is_empty())
    {
        for part in signature.key.iter().chain(signature.messages.first()) {
            part.bytes(object, &mut trace);
        }
    }
    trace
}

fn add_unchecked(prefix: &str, object: Value, checked: &Trace, names: &mut BTreeSet<String>) {
    object.for_each_field(&mut |name, value| {
        if !checked.uses(value) {
            add_names(names, [crate::text::clipped(&format!("{prefix}{name}"))]);
        }
    });
}

pub fn add_names(names: &mut BTreeSet<String>, more: impl IntoIterator<Item = String>) {
    for name in more {
        let has_room = names.len() < MAX_UNPROTECTED_NAMES || names.contains(&name);
        names.insert(if has_room { name } else { "…".to_owned() });
    }
}
