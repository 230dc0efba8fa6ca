//! Expressions and conditions, as they are written in a profile.

use serde::Serialize;

use super::toml::inline;
use crate::json::Canonicalization;
use crate::recipe::{Algorithm, Conversion, Encoding, Expr, Omit, Paths};

/// Some bytes, or in a JSON object or array, one member.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Expression {
    /// A literal; as a member, a field's name.
    Text(String),
    /// Parts that are run together.
    Parts(Vec<Expression>),
    /// Anything else.
    Term(Box<Term>),
}

/// A source of bytes, and what is done to them.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Term {
    name: Option<String>,
    #[serde(flatten)]
    source: Source,
    apply: Vec<Step>,
    parse: bool,
}

/// Where a term's bytes come from. The fields are the profile's keys.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[allow(missing_docs, reason = "docs/reference/profiles.md describes each key")]
pub enum Source {
    /// A field as text.
    Field {
        field: String,
        #[serde(rename = "as")]
        conversion: Option<Conversion>,
        or: Option<String>,
    },
    /// Only for a member: a field with its JSON type, or else the JSON `default`.
    Value { from: String, default: Option<String> },
    /// A literal.
    Text { text: String },
    /// Parts with a separator.
    Joined { join: Option<String>, skip_nulls: bool, parts: Vec<Expression> },
    /// The record or one of its fields as JSON, less some members.
    Json { json: Canonicalization, of: Option<String>, without: Vec<String>, drop_nulls: bool },
    /// An object made of chosen members.
    Object { json: Canonicalization, omit: Option<Omit>, members: Vec<Expression> },
    /// An array made of chosen items.
    Array { json: Canonicalization, items: Vec<Expression> },
    /// No bytes, and a failure unless both sides give the same.
    Check { check: Expression, equals: Expression },
}

/// One step of `apply`. The fields are the profile's keys.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[allow(missing_docs, reason = "docs/reference/profiles.md describes each key")]
pub enum Step {
    /// A step that takes no argument.
    Named(&'static str),
    /// Hashes, with a function that is not cut short.
    Digest(Algorithm),
    /// Encodes.
    Encode(Encoding),
    /// Keeps so many bytes.
    FirstBytes { first_bytes: usize },
    /// Takes text off the front.
    StripPrefix { strip_prefix: String },
    /// Takes text off the end.
    StripSuffix { strip_suffix: String },
    /// Puts text in front.
    Prepend { prepend: String },
    /// Puts text at the end.
    Append { append: String },
    /// Respells JSON text.
    Json { json: Canonicalization },
    /// Respells a time.
    Time { time: &'static str },
    /// Replaces exactly one text.
    Replace { replace: String, with: String },
}

impl Expression {
    /// Writes it, and compiles the text. The paths are those that it names.
    pub fn compile(&self) -> Option<(Paths, Expr)> {
        crate::profile::expression(&inline(self))
    }
}

impl Term {
    /// A field's text.
    pub fn field(name: &str) -> Self {
        Source::Field { field: name.to_owned(), conversion: None, or: None }.into()
    }

    /// `parts`, with `separator` between them.
    pub fn joined(separator: &str, skip_nulls: bool, parts: Vec<Expression>) -> Self {
        let join = (!separator.is_empty()).then(|| separator.to_owned());
        Source::Joined { join, skip_nulls, parts }.into()
    }

    /// If this is a field's text, with `text` in place of a null.
    pub fn or(mut self, text: Option<&str>) -> Self {
        if let Source::Field { or, .. } = &mut self.source {
            *or = text.map(str::to_owned);
        }
        self
    }

    /// If this is a field's text, as a programming language would print it.
    pub fn printed(mut self, how: Conversion) -> Self {
        if let Source::Field { conversion, .. } = &mut self.source {
            *conversion = Some(how);
        }
        self
    }

    /// With one more step.
    pub fn then(mut self, step: Step) -> Self {
        self.apply.push(step);
        self
    }

    /// With a step that turns exactly `text` into `with`.
    pub fn replacing(self, text: &str, with: &str) -> Self {
        self.then(Step::Replace { replace: text.to_owned(), with: with.to_owned() })
    }

    /// With steps that take these off its ends, unless they are empty.
    pub fn stripped(mut self, prefix: &str, suffix: &str) -> Self {
        let filled = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        self.apply.extend(filled(prefix).map(|strip_prefix| Step::StripPrefix { strip_prefix }));
        self.apply.extend(filled(suffix).map(|strip_suffix| Step::StripSuffix { strip_suffix }));
        self
    }

    /// With steps that put these at its ends, unless they are empty.
    pub fn affixed(mut self, prefix: &str, suffix: &str) -> Self {
        let filled = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        self.apply.extend(filled(prefix).map(|prepend| Step::Prepend { prepend }));
        self.apply.extend(filled(suffix).map(|append| Step::Append { append }));
        self
    }

    /// With steps that give its raw digest.
    pub fn hashed(mut self, algorithm: Algorithm) -> Self {
        self.apply.push(Step::Digest(algorithm.whole()));
        if algorithm != algorithm.whole() {
            self.apply.push(Step::FirstBytes { first_bytes: algorithm.length() });
        }
        self
    }

    /// As a member with this key.
    pub fn named(self, name: Option<&str>) -> Self {
        Self { name: name.map(str::to_owned), ..self }
    }

    /// As a member that, if `parse`, is the JSON value which its bytes spell.
    pub fn parsed(self, parse: bool) -> Self {
        Self { parse, ..self }
    }
}

impl From<Source> for Term {
    fn from(source: Source) -> Self {
        Self { name: None, source, apply: Vec::new(), parse: false }
    }
}

impl From<Term> for Expression {
    fn from(term: Term) -> Self {
        Self::Term(Box::new(term))
    }
}

impl From<Source> for Expression {
    fn from(source: Source) -> Self {
        Term::from(source).into()
    }
}

impl From<&str> for Expression {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// A condition on a record. The fields are the profile's keys.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[allow(missing_docs, reason = "docs/reference/profiles.md describes each key")]
pub enum Predicate {
    /// The field is neither absent, null nor empty.
    Filled { field: String },
    /// The field's text is one of these.
    Is { field: String, is: Vec<String> },
    /// The field's text fits one of these patterns.
    Like { field: String, like: Vec<String> },
    /// All of these hold.
    All(Vec<Predicate>),
    /// One of these holds.
    Any { any: Vec<Predicate> },
    /// This does not hold.
    Not { not: Box<Predicate> },
}

impl std::ops::Not for Predicate {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not { not: Box::new(self) }
    }
}
