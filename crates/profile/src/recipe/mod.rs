//! Byte expressions: how a profile says which bytes are hashed or signed.
//!
//! Evaluation notes which values it used, and field coverage is read from those notes. So what is
//! reported as protected cannot drift from what is hashed.

mod algorithm;
mod condition;
mod eval;
mod javascript;
mod paths;
mod python;
mod reach;
mod remembered;
mod time_pattern;
mod transform;
mod tree;

pub use algorithm::{Algorithm, Hasher, Output};
pub use condition::{Condition, Pattern, Test};
pub use eval::{Evaluator, Trace};
pub use paths::{Bound, HELD_JSON, Path, Paths, Purpose, Slots};
pub use remembered::Remembered;
pub use time_pattern::TimePattern;
pub use transform::{Encoding, SecretForm, Transform};
pub use tree::{OddNode, Tree};

use crate::json::Canonicalization;

#[derive(Debug)]
pub enum Expr {
    Literal(Vec<u8>),
    /// The first of `paths` that is not null, else `fallback`.
    Field {
        paths: Vec<Path>,
        conversion: Conversion,
        fallback: Option<Box<Expr>>,
    },
    Join {
        parts: Vec<Expr>,
        separator: Vec<u8>,
        /// A part with no value gets no separator either.
        skips_nulls: bool,
    },
    /// A value, less some members, as JSON. `keep_nulls` is `None` to keep them all.
    Json {
        spelling: Canonicalization,
        of: Path,
        without: Vec<Path>,
        keep_nulls: Option<Vec<String>>,
    },
    /// A JSON object put together from chosen members, already in the spelling's order.
    Object {
        spelling: Canonicalization,
        members: Vec<Member>,
        omit: Omit,
        /// The members have no labels, and stand between square brackets.
        is_array: bool,
    },
    /// Gives no bytes, and fails unless both sides give the same.
    Check(Box<[Expr; 2]>),
    If {
        condition: Condition,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    Apply {
        input: Box<Expr>,
        steps: Vec<Transform>,
    },
}

/// How a field's value becomes text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Conversion {
    /// A string's content, or any other value's JSON as written.
    Text,
    /// `String(value)`.
    JsString,
    /// `String(Number(value))`.
    JsNumber,
    /// An array's items as strings, in `localeCompare` order, as compact JSON. Else no value.
    JsSortedStrings,
    /// `str(value)`.
    PyString,
}

#[derive(Debug)]
pub struct Member {
    /// What stands before its value unless it is the first: a comma, then any key and colon.
    pub lead: Vec<u8>,
    pub value: MemberValue,
}

#[derive(Debug)]
pub enum MemberValue {
    /// A field's value, with its JSON type.
    Field(Path),
    /// The same, or this JSON text if the field is absent or null.
    FieldOr(Path, Vec<u8>),
    /// JSON text from the profile.
    Constant(Vec<u8>),
    /// An expression's bytes, as a string.
    Text(Expr),
    /// An expression's bytes as the JSON value that they spell, or else as a string.
    Parsed(Expr),
}

impl MemberValue {
    /// True only where it plainly has no value, and there is no null to note either.
    #[inline]
    fn is_absent_from(&self, record: Bound) -> bool {
        let paths = match self {
            Self::Field(path) => std::slice::from_ref(path),
            Self::Text(Expr::Field { paths, fallback: None, .. }) => paths,
            _ => return false,
        };
        paths.iter().all(|path| record.get(*path).is_none())
    }
}

/// Which members an object leaves out. Each level includes those before it.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Omit {
    /// An absent field is written as null.
    Nothing,
    Absent,
    Null,
    Empty,
    /// Also `0`, `false`, `[]` and `{}`, as Go's `omitempty` does.
    Zero,
}

impl Expr {
    /// Whether two fields of free text stand side by side with nothing between them, so that
    /// text can move from one to the other. The link has a fixed length, and does not count.
    pub fn runs_fields_together(&self, link: &[Path]) -> bool {
        let is_free_text = |part: &Expr| matches!(part, Expr::Field { paths, .. } if !paths.iter().any(|path| link.contains(path)));
        match self {
            Self::Join { parts, separator, .. } => {
                (separator.is_empty() && parts.windows(2).any(|pair| pair.iter().all(is_free_text)))
                    || parts.iter().any(|part| part.runs_fields_together(link))
            }
            Self::Apply { input, .. } => input.runs_fields_together(link),
            Self::If { then, otherwise, .. } => {
                otherwise.iter().chain([then]).any(|branch| branch.runs_fields_together(link))
            }
            _ => false,
        }
    }
}
