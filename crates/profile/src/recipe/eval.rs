//! Runs an expression on a record.

use std::ops::Range;

use smallvec::SmallVec;

use super::transform::Loss;
use super::{
    Bound, Conversion, Expr, Member, MemberValue, Omit, Path, Transform, javascript, python,
};
use crate::json::{self, Canonicalization, Document, Kind, Value, Writer};
use crate::limits::{FREE_PREIMAGE_BYTES, MAX_PREIMAGE_GROWTH};

/// What an evaluation found out, beside its bytes.
#[derive(Default)]
pub struct Trace {
    /// The tape indexes of the values that went into the bytes.
    pub used: Vec<Range<u32>>,
    /// The tape indexes of values that only steered a condition.
    pub tested: Vec<u32>,
    /// A value went in as text that other values would give too.
    pub is_unbound: bool,
    /// A field holds the separator that is meant to end it.
    pub is_ambiguous: bool,
    /// A step could not read its input, so the bytes mean nothing.
    pub has_failed: bool,
    spare: Vec<u8>,
}

impl Trace {
    pub fn clear(&mut self) {
        self.used.clear();
        self.tested.clear();
        (self.is_unbound, self.is_ambiguous, self.has_failed) = (false, false, false);
    }

    pub fn uses(&self, value: Value) -> bool {
        self.used.iter().any(|span| span.contains(&value.index()))
    }
}

pub struct Evaluator<'a> {
    pub record: Bound<'a>,
    pub trace: &'a mut Trace,
    pub out: &'a mut Vec<u8>,
}

impl Expr {
    /// The expression's bytes, or `None` if it has no value or a step fails. Adds to `trace`.
    pub fn bytes(&self, record: Bound, trace: &mut Trace) -> Option<Vec<u8>> {
        let mut out = Vec::new();
        trace.has_failed = false;
        let has_value = Evaluator { record, trace, out: &mut out }.run(self);
        (has_value && !trace.has_failed).then_some(out)
    }
}

impl Evaluator<'_> {
    /// Notes what the expression uses, as [`Self::run`] does, but may leave out its bytes.
    pub(crate) fn survey(&mut self, expr: &Expr) {
        if let Expr::Json { of, without, .. } = expr
            && let Some(value) = self.record.get(*of)
        {
            self.use_all_but(value, without);
        } else {
            self.run(expr);
        }
    }

    /// Appends the expression's bytes. Returns false, having appended nothing, if it has no value.
    pub fn run(&mut self, expr: &Expr) -> bool {
        if is_too_long(self.out, self.record) {
            self.trace.has_failed = true;
            return false;
        }
        match expr {
            Expr::Literal(bytes) => self.out.extend_from_slice(bytes),
            Expr::Field { paths, conversion, fallback } => {
                return match self.take(paths) {
                    Some(value) => self.convert(value, *conversion),
                    None => fallback.as_ref().is_some_and(|fallback| self.run(fallback)),
                };
            }
            Expr::Join { parts, separator, skips_nulls } => {
                self.join(parts, separator, *skips_nulls)
            }
            Expr::Json { spelling, of, without, keep_nulls } => {
                let Some(value) = self.record.get(*of) else { return false };
                self.json(value, *spelling, without, keep_nulls.as_deref());
            }
            Expr::Object { spelling, members, omit, is_array } => {
                self.out.push(if *is_array { b'[' } else { b'{' });
                self.members(*spelling, members, *omit);
                self.out.push(if *is_array { b']' } else { b'}' });
            }
            Expr::Check(sides) => {
                let start = self.out.len();
                self.run(&sides[0]);
                let middle = self.out.len();
                self.run(&sides[1]);
                self.trace.has_failed |= self.out[start..middle] != self.out[middle..];
                self.out.truncate(start);
            }
            Expr::If { condition, then, otherwise } => {
                let tested = &mut self.trace.tested;
                let holds = condition.holds(self.record, &mut |value| tested.push(value.index()));
                let branch = if holds { Some(then) } else { otherwise.as_ref() };
                return branch.is_some_and(|branch| self.run(branch));
            }
            Expr::Apply { input, steps } => {
                let (start, used) = (self.out.len(), self.trace.used.len());
                if !self.run(input) {
                    return false;
                }
                self.apply(steps, start, used);
            }
        }
        true
    }
}

impl<'a> Evaluator<'a> {
    /// The first field that is not null. Nulls before it count as used: a value there would show.
    #[inline(always)]
    fn take(&mut self, paths: &[Path]) -> Option<Value<'a>> {
        for value in paths.iter().filter_map(|path| self.record.get(*path)) {
            if !value.is_null() {
                return Some(value);
            }
            self.trace.used.push(value.span());
        }
        None
    }

    #[inline]
    fn convert(&mut self, value: Value, conversion: Conversion) -> bool {
        let is_bound = match (conversion, value.kind()) {
            (Conversion::Text | Conversion::JsString | Conversion::PyString, Kind::String) => {
                value.write_content(self.out);
                true
            }
            (Conversion::Text, _) => json::write(value, Canonicalization::AsWritten, self.out),
            (Conversion::JsString, _) => javascript::string(value, self.out),
            (Conversion::PyString, _) => python::repr(value, self.out),
            (Conversion::JsNumber, _) => javascript::number(value, self.out),
            (Conversion::JsSortedStrings, Kind::Array) => {
                javascript::sorted_strings(value, self.out)
            }
            (Conversion::JsSortedStrings, _) => return false,
        };
        self.trace.is_unbound |= !is_bound;
        self.trace.used.push(value.span());
        true
    }

    /// Runs the steps on the bytes from `start`, which used the trace's values from `used`.
    fn apply(&mut self, steps: &[Transform], start: usize, used: usize) {
        let (mut loss, input) = (Loss::default(), &mut self.trace.spare);
        let succeeded = steps.iter().all(|step| {
            input.clear();
            input.extend_from_slice(&self.out[start..]);
            self.out.truncate(start);
            step.write(input, self.out, &mut loss).is_some()
                && !is_too_long(&self.out[start..], self.record)
        });
        if loss.cuts_time {
            self.trace.used.truncate(used);
        }
        self.trace.is_unbound |= loss.blurs_number;
        if !succeeded {
            self.trace.has_failed = true;
            self.out.truncate(start);
        }
    }

    fn join(&mut self, parts: &[Expr], separator: &[u8], skips_nulls: bool) {
        let mut lead: &[u8] = &[];
        for part in parts {
            lead.iter().for_each(|byte| self.out.push(*byte));
            let start = self.out.len();
            if !self.run(part) && skips_nulls {
                self.out.truncate(start - lead.len());
                continue;
            }
            lead = separator;
            if let (Expr::Field { .. }, [first, ..]) = (part, separator) {
                let text = &self.out[start..];
                self.trace.is_ambiguous |=
                    memchr::memchr_iter(*first, text).any(|at| text[at..].starts_with(separator));
            }
        }
    }

    /// The spans of the members of `value` that are left out, in order. The rest is noted as used.
    fn use_all_but(&mut self, value: Value, without: &[Path]) -> SmallVec<[Range<u32>; 4]> {
        let whole = value.span();
        let mut left_out: SmallVec<[_; 4]> = without
            .iter()
            .filter_map(|path| self.record.get(*path).map(Value::span))
            .filter(|span| whole.contains(&span.start))
            .collect();
        left_out.sort_unstable_by_key(|span| span.start);
        let mut from = whole.start;
        for span in &left_out {
            self.trace.used.push(from..span.start.max(from));
            from = from.max(span.end);
        }
        self.trace.used.push(from..whole.end);
        left_out
    }

    fn json(
        &mut self,
        value: Value,
        spelling: Canonicalization,
        without: &[Path],
        keep_nulls: Option<&[String]>,
    ) {
        let left_out = self.use_all_but(value, without);
        let keep = |key: &str, member: Value| {
            let is_dropped_null = member.is_null()
                && keep_nulls.is_some_and(|kept| !kept.iter().any(|name| name == key));
            !is_dropped_null && !left_out.iter().any(|span| span.start == member.index())
        };
        self.trace.is_unbound |= !match left_out.is_empty() && keep_nulls.is_none() {
            true => json::write(value, spelling, self.out),
            false => Writer { spelling, keep: &keep }.write(value, self.out),
        };
    }

    fn members(&mut self, spelling: Canonicalization, members: &[Member], omit: Omit) {
        let (first, comma) = (self.out.len(), spelling.comma().len());
        for member in members {
            if omit >= Omit::Absent && member.value.is_absent_from(self.record) {
                continue;
            }
            let start = self.out.len();
            self.out.extend_from_slice(&member.lead[if start == first { comma } else { 0 }..]);
            let value_start = self.out.len();
            let has_value = self.member_value(&member.value, spelling);
            let omitted_from = match &self.out[value_start..] {
                _ if !has_value => Some(Omit::Absent),
                b"null" => Some(Omit::Null),
                b"\"\"" => Some(Omit::Empty),
                b"0" | b"false" | b"[]" | b"{}" => Some(Omit::Zero),
                _ => None,
            };
            if omitted_from.is_some_and(|level| omit >= level) {
                self.out.truncate(start);
            } else if !has_value {
                self.out.extend_from_slice(b"null");
            }
        }
    }

    #[inline]
    fn member_value(&mut self, value: &MemberValue, spelling: Canonicalization) -> bool {
        match value {
            MemberValue::Constant(text) => self.out.extend_from_slice(text),
            MemberValue::Field(path) => {
                let Some(value) = self.record.get(*path) else { return false };
                self.trace.used.push(value.span());
                self.trace.is_unbound |= !json::write(value, spelling, self.out);
            }
            MemberValue::FieldOr(path, default) => match self.take(&[*path]) {
                Some(_) => return self.member_value(&MemberValue::Field(*path), spelling),
                None => self.out.extend_from_slice(default),
            },
            MemberValue::Text(expr) => {
                let start = self.out.len();
                let has_value = if let Expr::Field { paths, conversion, fallback: None } = expr {
                    let Some(value) = self.take(paths) else { return false };
                    // A string goes across still escaped: that is quicker, and keeps lone surrogates.
                    if value.kind() == Kind::String
                        && matches!(conversion, Conversion::Text | Conversion::JsString)
                    {
                        self.trace.used.push(value.span());
                        value.write_string(spelling, self.out);
                        return true;
                    }
                    self.convert(value, *conversion)
                } else {
                    self.run(expr)
                };
                if !has_value {
                    return false;
                }
                self.trace.spare.clear();
                self.trace.spare.extend_from_slice(&self.out[start..]);
                self.out.truncate(start);
                json::write_string(&self.trace.spare, spelling, self.out);
            }
            MemberValue::Parsed(expr) => {
                let start = self.out.len();
                if !self.run(expr) {
                    return false;
                }
                let text = self.out.split_off(start);
                match str::from_utf8(&text).ok().and_then(|text| Document::parse(text).ok()) {
                    Some(parsed) => {
                        self.trace.is_unbound |= !json::write(parsed.root(), spelling, self.out)
                    }
                    None => json::write_string(&text, spelling, self.out),
                }
            }
        }
        true
    }
}

#[inline]
fn is_too_long(bytes: &[u8], record: Bound) -> bool {
    let excess = bytes.len().checked_sub(FREE_PREIMAGE_BYTES);
    excess.is_some_and(|excess| excess > MAX_PREIMAGE_GROWTH * record.record.raw_bytes().len())
}
