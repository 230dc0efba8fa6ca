//! Reaches the JSON that strings hold, as a table's cell does.

use super::{Document, Kind, Tape, Value};

/// JSON in a string in JSON in a string is met; more is an attempt to waste time.
const MAX_LEVELS: usize = 3;

/// A copy of a value in which each string that holds a JSON object or list spans the nodes of
/// that JSON too. So whatever covers the string covers what is in it. Reusable.
#[derive(Default)]
pub struct Opened {
    /// The value's own text, and then the content of each such string.
    text: String,
    tape: Tape,
}

impl Opened {
    /// A new copy of `value`.
    pub fn of(value: Value) -> Self {
        let mut opened = Self::default();
        opened.replace(value);
        opened
    }

    /// Makes this a copy of `value`.
    pub fn replace(&mut self, value: Value) {
        self.text.clear();
        self.tape.is_opened = true;
        self.tape.nodes.clear();
        self.tape.repeated_keys.clear();
        self.append(value, MAX_LEVELS);
    }

    /// The copy. Something must have been copied.
    pub fn root(&self) -> Value<'_> {
        self.tape.root(&self.text)
    }

    fn append(&mut self, value: Value, levels: usize) {
        let shift = (self.text.len() as u32).wrapping_sub(value.node().start);
        self.text.push_str(value.raw());
        self.copy(value, shift, levels);
    }

    /// Recursion is bounded by the parser's nesting limit, at each level.
    fn copy(&mut self, value: Value, shift: u32, levels: usize) {
        let place = self.tape.nodes.len();
        self.tape.nodes.push(value.node().moved_by(shift));
        for (key, member) in value.entries() {
            if value.tape.repeated_keys.binary_search(&key.index()).is_ok() {
                self.tape.repeated_keys.push(self.tape.nodes.len() as u32);
            }
            self.tape.nodes.push(key.node().moved_by(shift));
            self.copy(member, shift, levels);
        }
        value.items().for_each(|item| self.copy(item, shift, levels));
        if levels > 0
            && value.may_hold_json()
            && let Ok(inner) = Document::parse(&value.content())
        {
            self.append(inner.root(), levels - 1);
        }
        self.tape.nodes[place].next = self.tape.nodes.len() as u32;
    }
}

impl Value<'_> {
    /// The JSON that this string holds, if it is part of an [`Opened`].
    #[doc(hidden)]
    pub fn held(self) -> Option<Self> {
        let is_opened = self.kind() == Kind::String && self.span().len() > 1;
        is_opened.then(|| self.at_index(self.index() + 1))
    }

    /// Whether it is part of an [`Opened`].
    pub(crate) fn is_opened(self) -> bool {
        self.tape.is_opened
    }

    /// Whether this is a string that begins as a JSON object or list does.
    pub(crate) fn may_hold_json(self) -> bool {
        matches!(self.raw_bytes(), [b'"', b'{' | b'[', ..])
    }
}
