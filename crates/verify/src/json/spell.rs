//! Writes a value again in the spelling that a producer hashed.

use std::cmp::Ordering;

use super::number::{write_javascript_number, write_python_number};
use super::string::respell;
use super::{Kind, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Spelling {
    /// RFC 8785.
    Jcs,
    /// Python's `json.dumps` with sorted keys, tight separators and `ensure_ascii=False`.
    PyCompact,
    /// Python's `json.dumps` with sorted keys and its other defaults.
    PyDefault,
    /// Keys and numbers as in the file, without white space.
    AsWritten,
    /// As written, with `<`, `>`, `&`, U+2028 and U+2029 escaped.
    Go,
}

impl Spelling {
    #[inline]
    pub(super) fn escapes_printable(self) -> bool {
        matches!(self, Self::PyDefault | Self::Go)
    }

    #[inline]
    pub(crate) fn comma(self) -> &'static [u8] {
        if self == Self::PyDefault { b", " } else { b"," }
    }

    pub(crate) fn colon(self) -> &'static [u8] {
        if self == Self::PyDefault { b": " } else { b":" }
    }

    /// Spellings that keep file order find all keys equal, for a stable sort.
    pub(crate) fn compare_keys(self, left: &str, right: &str) -> Ordering {
        match self {
            Self::Jcs => left.encode_utf16().cmp(right.encode_utf16()),
            Self::PyCompact | Self::PyDefault => left.cmp(right),
            Self::AsWritten | Self::Go => Ordering::Equal,
        }
    }
}

/// Appends `value` to `out`. Returns false if the spelling cannot hold one of its numbers.
pub fn write(value: Value, spelling: Spelling, out: &mut Vec<u8>) -> bool {
    Writer { spelling, keep: &|_, _| true }.write(value, out)
}

pub(crate) struct Writer<'a> {
    pub spelling: Spelling,
    /// Given a member's key and value, at any depth, says whether to write it.
    pub keep: &'a dyn Fn(&str, Value) -> bool,
}

impl Writer<'_> {
    /// Recursion is bounded by the parser's nesting limit.
    pub fn write(&self, value: Value, out: &mut Vec<u8>) -> bool {
        let mut is_exact = true;
        match (value.kind(), self.spelling) {
            (Kind::String, spelling) => value.write_string(spelling, out),
            (Kind::Number, Spelling::Jcs) => return write_javascript_number(value.raw(), out),
            (Kind::Number, Spelling::PyCompact | Spelling::PyDefault) => {
                return write_python_number(value.raw(), out);
            }
            (Kind::Null | Kind::Boolean | Kind::Number, _) => {
                out.extend_from_slice(value.raw().as_bytes())
            }
            (Kind::Array, spelling) => {
                out.push(b'[');
                for (position, item) in value.items().enumerate() {
                    if position > 0 {
                        out.extend_from_slice(spelling.comma());
                    }
                    is_exact &= self.write(item, out);
                }
                out.push(b']');
            }
            (Kind::Object, spelling) => {
                let mut members: Vec<_> = value
                    .entries()
                    .map(|(key, member)| (key.content(), key, member))
                    .filter(|(name, _, member)| (self.keep)(name, *member))
                    .collect();
                members.sort_by(|left, right| spelling.compare_keys(&left.0, &right.0));
                out.push(b'{');
                for (position, (_, key, member)) in members.into_iter().enumerate() {
                    if position > 0 {
                        out.extend_from_slice(spelling.comma());
                    }
                    key.write_string(spelling, out);
                    out.extend_from_slice(spelling.colon());
                    is_exact &= self.write(member, out);
                }
                out.push(b'}');
            }
        }
        is_exact
    }
}

impl Value<'_> {
    /// Only for a string or a key.
    #[inline]
    pub(crate) fn write_string(self, spelling: Spelling, out: &mut Vec<u8>) {
        respell(self.raw_bytes(), self.node().escapes, spelling, out);
    }
}
