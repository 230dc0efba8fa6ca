//! Writes a value again in the spelling that a producer hashed.

use std::cmp::Ordering;

use super::number::{write_javascript_number, write_python_number};

/// A canonicalization: the way in which a producer writes JSON before it hashes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Canonicalization {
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
    /// As [`Canonicalization::Go`], with sorted keys, as Go writes a map.
    GoSorted,
    /// As [`Canonicalization::PyCompact`], with everything beyond ASCII escaped.
    PyCompactAscii,
    /// As [`Canonicalization::PyDefault`], with `ensure_ascii=False`.
    PyDefaultUtf8,
    /// Python's `json.dumps` with no options.
    PyUnsorted,
    /// As [`Canonicalization::PyUnsorted`], with `ensure_ascii=False`.
    PyUnsortedUtf8,
    /// As [`Canonicalization::PyUnsorted`], with tight separators.
    PyUnsortedCompact,
    /// `JSON.stringify`.
    Js,
    /// PHP's `json_encode`, which escapes `/` and everything beyond ASCII.
    Php,
    /// PostgreSQL's `jsonb` as text: spaced, with shorter keys first.
    Postgres,
}

impl Canonicalization {
    #[inline]
    pub(super) fn escapes_printable(self) -> bool {
        self.is_ascii() || self.escapes_markup()
    }

    #[inline]
    pub(super) fn is_ascii(self) -> bool {
        use Canonicalization::*;
        matches!(self, PyDefault | PyCompactAscii | PyUnsorted | PyUnsortedCompact | Php)
    }

    #[inline]
    pub(super) fn escapes_markup(self) -> bool {
        matches!(self, Self::Go | Self::GoSorted)
    }

    #[inline]
    pub(super) fn is_spaced(self) -> bool {
        use Canonicalization::*;
        matches!(self, PyDefault | PyDefaultUtf8 | PyUnsorted | PyUnsortedUtf8 | Postgres)
    }

    #[inline]
    #[doc(hidden)]
    pub fn sorts_keys(self) -> bool {
        use Canonicalization::*;
        !matches!(self, AsWritten | Go | PyUnsorted | PyUnsortedUtf8 | PyUnsortedCompact | Js | Php)
    }

    #[inline]
    #[doc(hidden)]
    pub fn comma(self) -> &'static [u8] {
        if self.is_spaced() { b", " } else { b"," }
    }

    #[doc(hidden)]
    pub fn colon(self) -> &'static [u8] {
        if self.is_spaced() { b": " } else { b":" }
    }

    /// Spellings that keep file order find all keys equal, for a stable sort.
    #[doc(hidden)]
    pub fn compare_keys(self, left: &str, right: &str) -> Ordering {
        match self {
            Self::Jcs if !left.is_ascii() && !right.is_ascii() => {
                left.encode_utf16().cmp(right.encode_utf16())
            }
            Self::Postgres => (left.len(), left).cmp(&(right.len(), right)),
            _ if self.sorts_keys() => left.cmp(right),
            _ => Ordering::Equal,
        }
    }

    #[inline]
    pub(super) fn write_number(self, written: &str, out: &mut Vec<u8>) -> bool {
        match self {
            Self::Jcs | Self::Js => write_javascript_number(written, out),
            Self::AsWritten | Self::Go | Self::GoSorted | Self::Php | Self::Postgres => {
                out.extend_from_slice(written.as_bytes());
                true
            }
            _ => write_python_number(written, out),
        }
    }
}
