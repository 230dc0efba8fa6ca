//! A parsed value as a flat, reusable list of offsets into its text.

use super::string::Escapes;

/// The type of a JSON value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean,
    /// A number, kept as it was written.
    Number,
    /// Text in quotes.
    String,
    /// A list of values.
    Array,
    /// Named members, in the file's order.
    Object,
}

/// An object's node is followed by key, value, key, value…; an array's by its items.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Node {
    pub start: u32,
    pub end: u32,
    /// For a value, the index of the first node after it. For a key, its [`fingerprint`].
    pub next: u32,
    pub kind: Kind,
    pub escapes: Escapes,
}

impl Node {
    #[inline(always)]
    pub fn moved_by(self, bytes: u32) -> Self {
        Self { start: self.start.wrapping_add(bytes), end: self.end.wrapping_add(bytes), ..self }
    }
}

/// The structure of a parsed value, apart from its text, so that one allocation serves many records.
#[derive(Default)]
pub struct Tape {
    pub(super) nodes: Vec<Node>,
    /// Key nodes that repeat an earlier key of their object.
    pub(super) repeated_keys: Vec<u32>,
    /// Line breaks inside the value.
    pub lines: u32,
    pub(super) shape: Option<Shape>,
    /// It is an [`Opened`](super::Opened) copy.
    pub(super) is_opened: bool,
}

/// Records with the same shape have the same keys at the same tape indexes. The number is small,
/// and means something only among values from one [`Shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub(super) u8);

impl Shape {
    /// This shape's item in a list that has one for each.
    #[inline]
    pub fn entry<T: Default>(self, list: &mut Vec<T>) -> &mut T {
        let number = usize::from(self.0);
        if list.len() <= number {
            list.resize_with(number + 1, T::default);
        }
        &mut list[number]
    }
}

/// A cheap digest of a key. Equal keys have equal fingerprints; the reverse needs a comparison.
#[inline]
#[doc(hidden)]
pub fn fingerprint(key: &[u8]) -> u32 {
    let word = match (key.first_chunk::<4>(), key.last_chunk::<4>()) {
        (Some(first), Some(last)) => {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        }
        _ => key.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    };
    (word.wrapping_add(key.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}
