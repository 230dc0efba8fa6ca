//! Which of a record's fields its hash protects, read from what the recipe used.

use std::ops::Range;

use super::Profile;
use super::commitment::{Commitment, Rule};
use super::spec::{SignatureSpec, Spec};
use crate::json::Value;
use crate::recipe::{Bound, Evaluator, Expr, Slots, Trace};
use crate::record::Protection;

/// A protection for each value of one record. Reusable.
#[derive(Default)]
pub struct Coverage {
    first: u32,
    marks: Vec<Protection>,
}

impl Coverage {
    /// `recipe` is the trace of the record's preimage; an empty one protects nothing.
    pub fn derive(&mut self, spec: &Spec, record: Bound, recipe: &Trace) {
        let span = record.record.span();
        self.first = span.start;
        self.marks.clear();
        let base = if spec.has_hashed_files { Protection::Hashed } else { Protection::Unprotected };
        self.marks.resize(span.len(), base);
        for used in &recipe.used {
            self.mark(used.clone(), Protection::Hashed);
        }
        let proofs @ [hash, _] = spec.proofs(record);
        for proof in proofs.into_iter().flatten() {
            self.mark(proof.span(), Protection::Proof);
        }
        if let Some(signature) = &spec.signature {
            self.narrow_to_signed(signature, record, hash, !recipe.used.is_empty());
        }
        if let Some(commitment) = &spec.commitment {
            self.extend_through(commitment, spec, record);
        }
        if record.record.is_opened() {
            self.close_strings(record.record);
        }
        if let Some((inner, value)) = spec.inner(record) {
            // The inner record is the signed one, so anyone can rewrite what lies around it.
            let mut slots = Slots::default();
            let nested = Self::of(inner.spec(), inner.spec().paths.bind(value, &mut slots), 0);
            self.unprotect(|_| true);
            let start = (value.index() - self.first) as usize;
            self.marks[start..start + nested.marks.len()].copy_from_slice(&nested.marks);
        }
    }

    /// For a record in a chain for which the recipe `chosen` was picked.
    pub fn of(spec: &Spec, record: Bound, chosen: u8) -> Self {
        let mut coverage = Self::default();
        coverage.derive(spec, record, &spec.preimage(record, chosen).unwrap_or_default().1);
        coverage
    }

    /// As [`Coverage::of`], less what the hash takes in and still does not pin down: text that can
    /// move between fields, and a first link for which the recipe hashes something else.
    pub fn shown(spec: &Spec, record: Bound, chosen: u8) -> Self {
        let mut coverage = Self::of(spec, record, chosen);
        let chain = spec.chain.as_ref().filter(|_| spec.inner(record).is_none());
        let Some((chain, recipe)) = chain.and_then(|it| Some((it, it.recipe_for(record, chosen)?)))
        else {
            return coverage;
        };
        let is_ambiguous = recipe.is_ambiguous
            || spec.preimage(record, chosen).is_some_and(|(_, trace)| trace.is_ambiguous)
            || spec.commitment.as_ref().is_some_and(|it| it.is_ambiguous(record, spec));
        let (link, text) =
            (record.filled(&chain.link), record.text(&chain.link).unwrap_or_default());
        let is_link = |index| link.is_some_and(|link| link.index() == index);
        // A whole hash has a fixed length, so no text can move into it.
        let is_link_open = recipe.preimage.replaces(&text)
            || (is_ambiguous && chain.spelling.digest(&text).is_none());
        coverage.unprotect(|index| if is_link(index) { is_link_open } else { is_ambiguous });
        coverage
    }

    pub fn uniform(record: Value, protection: Protection) -> Self {
        Self { first: record.index(), marks: vec![protection; record.span().len()] }
    }

    /// A string whose JSON is protected in every field is protected. Returns whether `value` is.
    fn close_strings(&mut self, value: Value) -> bool {
        let members = value.entries().map(|(_, member)| member);
        let parts = members.chain(value.items()).chain(value.held());
        let are_closed = parts.map(|part| self.close_strings(part)).reduce(|all, one| all && one);
        let is_closed = !self.is_open(value) && are_closed != Some(false);
        if value.held().is_some_and(|json| !self.is_open(json)) && are_closed == Some(true) {
            self.mark(value.index()..value.index() + 1, Protection::Hashed);
            return true;
        }
        is_closed
    }

    /// A Merkle root passes its own protection on to the fields that it is made from.
    fn extend_through(&mut self, commitment: &Commitment, spec: &Spec, record: Bound) {
        match &commitment.rule {
            Rule::Unknown => {}
            // Its own check accounts for every member.
            Rule::Sealed => self.mark(record.record.span(), Protection::Proof),
            Rule::Described(tree) => {
                tree.proofs(record).for_each(|proof| self.mark(proof.span(), Protection::Proof));
                if record.first(&commitment.root).is_some_and(|root| !self.is_open(root)) {
                    for (_, field) in tree.fields(record, &spec.paths) {
                        self.mark(field.span(), Protection::Hashed);
                    }
                }
            }
        }
    }

    /// A signature over less than the hash leaves the rest open to whoever rewrites the chain.
    /// Where there is no recipe, the signature is all that protects a field.
    fn narrow_to_signed(
        &mut self,
        signature: &SignatureSpec,
        record: Bound,
        hash: Option<Value>,
        has_recipe: bool,
    ) {
        let mut trace = Trace::default();
        let is_signed =
            signature.value.bytes(record, &mut trace).is_some_and(|value| !value.is_empty());
        if let Some(key) = &signature.key {
            key.bytes(record, &mut trace);
        }
        for proof in std::mem::take(&mut trace.used) {
            self.mark(proof, Protection::Proof);
        }
        if let Some(message) = signature.messages.first().filter(|_| is_signed) {
            message.bytes(record, &mut trace);
            if !hash.is_some_and(|hash| trace.uses(hash)) {
                if has_recipe {
                    self.unprotect(|index| !trace.used.iter().any(|span| span.contains(&index)));
                } else {
                    trace.used.into_iter().for_each(|span| self.mark(span, Protection::Hashed));
                }
            }
        }
    }

    fn unprotect(&mut self, is_open: impl Fn(u32) -> bool) {
        for (index, mark) in (self.first..).zip(&mut self.marks) {
            if *mark == Protection::Hashed && is_open(index) {
                *mark = Protection::Unprotected;
            }
        }
    }

    #[inline]
    pub fn mark(&mut self, span: Range<u32>, protection: Protection) {
        let span = (span.start - self.first) as usize..(span.end - self.first) as usize;
        self.marks[span].fill(protection);
    }

    #[inline]
    pub fn of_value(&self, value: Value) -> Protection {
        self.marks[(value.index() - self.first) as usize]
    }

    #[inline]
    pub fn is_open(&self, value: Value) -> bool {
        self.of_value(value) == Protection::Unprotected
    }
}

impl Spec {
    /// The record's stored hash, and its copy of the preimage.
    #[inline]
    pub fn proofs<'a>(&self, record: Bound<'a>) -> [Option<Value<'a>>; 2] {
        let Some(chain) = &self.chain else { return [None; 2] };
        [record.first(&chain.hash), record.first(&chain.preimage_copy)]
    }

    /// Whether [`Coverage::derive`] needs only the recipe's trace and [`Spec::proofs`].
    #[inline]
    pub fn is_covered_by_recipe_alone(&self, record: Bound) -> bool {
        self.signature.as_ref().is_none_or(|signature| signature.is_absent_from(record))
            && self.commitment.is_none()
            && self.chain.as_ref().is_none_or(|chain| chain.inner.is_none())
    }

    /// The record of a second chain that `record` holds, with its profile.
    #[inline]
    pub fn inner<'a>(&self, record: Bound<'a>) -> Option<(&'static Profile, Value<'a>)> {
        let inner = self.chain.as_ref()?.inner.as_ref()?;
        let (profile, value) = (Profile::named(&inner.profile)?, record.get(inner.at)?);
        let spec = profile.spec();
        let mut slots = Slots::default();
        let nested = spec.paths.bind(value, &mut slots);
        // Removing a field must not take a record out of the check, so one sign of it is enough.
        let has_sign = spec.recognise.distinctive.iter().any(|path| nested.get(*path).is_some());
        (has_sign || spec.recognise.requires.count_in(nested) > 0).then_some((profile, value))
    }

    /// The bytes hashed for a record in a chain for which the recipe `chosen` was picked.
    pub fn preimage(&self, record: Bound, chosen: u8) -> Option<(Vec<u8>, Trace)> {
        let recipe = self.chain.as_ref()?.recipe_for(record, chosen)?;
        let (mut out, mut trace) =
            (Vec::with_capacity(record.record.raw().len()), Trace::default());
        Evaluator { record, trace: &mut trace, out: &mut out }.run(&recipe.preimage);
        Some((out, trace))
    }
}

impl Commitment {
    /// Whether text could move between a leaf's parts.
    fn is_ambiguous(&self, record: Bound, spec: &Spec) -> bool {
        let (Rule::Described(tree), Some(root)) = (&self.rule, record.text(&self.root)) else {
            return false;
        };
        tree.open(record, &spec.paths, &root).is_ok_and(|opened| opened.is_ambiguous)
    }
}

impl SignatureSpec {
    /// True only where the record plainly has no signature.
    #[inline]
    pub fn is_absent_from(&self, record: Bound) -> bool {
        let Expr::Apply { input, .. } = &self.value else { return false };
        let Expr::Field { paths, fallback: None, .. } = &**input else { return false };
        self.key.is_none() && paths.iter().all(|path| record.get(*path).is_none())
    }
}
