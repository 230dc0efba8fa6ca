//! A view of one value on a tape.

use std::borrow::Cow;
use std::ops::Range;

use super::string::{Escapes, unescape, write_unescaped};
use super::tape::{Kind, Node, Shape, Tape};

/// A value within a parsed document. It is cheap to copy.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) text: &'a str,
    pub(super) tape: &'a Tape,
    pub(super) index: u32,
}

impl Tape {
    /// `text` is what [`Tape::parse`] last accepted.
    pub fn root<'a>(&'a self, text: &'a str) -> Value<'a> {
        Value { text, tape: self, index: 0 }
    }
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn node(self) -> Node {
        self.tape.nodes[self.index as usize]
    }

    /// Its JSON type.
    #[inline]
    pub fn kind(self) -> Kind {
        self.node().kind
    }

    /// Whether it is `null`.
    #[inline]
    pub fn is_null(self) -> bool {
        self.kind() == Kind::Null
    }

    /// Its JSON text, exactly as written.
    #[inline]
    pub fn raw(self) -> &'a str {
        let node = self.node();
        &self.text[node.start as usize..node.end as usize]
    }

    /// A string's content.
    #[inline]
    pub fn as_str(self) -> Option<Cow<'a, str>> {
        (self.kind() == Kind::String).then(|| self.content())
    }

    /// A string's content, or any other value's JSON. Null has no text.
    #[inline(always)]
    pub fn text(self) -> Option<Cow<'a, str>> {
        match self.kind() {
            Kind::Null => None,
            Kind::String => Some(self.content()),
            _ => Some(Cow::Borrowed(self.raw())),
        }
    }

    /// Only for a string or a key.
    #[inline(always)]
    #[doc(hidden)]
    pub fn content(self) -> Cow<'a, str> {
        #[inline(never)]
        fn unescaped(content: &str, escapes: Escapes) -> String {
            String::from_utf8(unescape(content.as_bytes(), escapes)).unwrap_or_default()
        }
        let node = self.node();
        let content = &self.text[node.start as usize + 1..node.end as usize - 1];
        match node.escapes {
            Escapes::None => Cow::Borrowed(content),
            escapes => Cow::Owned(unescaped(content, escapes)),
        }
    }

    /// Appends [`Value::content`].
    #[inline(always)]
    pub(crate) fn write_content(self, out: &mut Vec<u8>) {
        let [_, content @ .., _] = self.raw_bytes() else { return };
        match self.node().escapes {
            Escapes::None => out.extend_from_slice(content),
            escapes => write_unescaped(content, escapes, out),
        }
    }

    /// As [`Value::raw`], without the cost of checking character boundaries.
    #[inline(always)]
    #[doc(hidden)]
    pub fn raw_bytes(self) -> &'a [u8] {
        let node = self.node();
        &self.text.as_bytes()[node.start as usize..node.end as usize]
    }

    /// Only for a string or a key. Most keys are short enough to compare as two words.
    #[inline(always)]
    pub(crate) fn has_content(self, text: &str) -> bool {
        let (Escapes::None, [_, own @ .., _]) = (self.node().escapes, self.raw_bytes()) else {
            return self.content() == text;
        };
        let text = text.as_bytes();
        match own.len() {
            length if length != text.len() => false,
            4..8 => {
                own.first_chunk::<4>() == text.first_chunk()
                    && own.last_chunk::<4>() == text.last_chunk()
            }
            8..=16 => {
                own.first_chunk::<8>() == text.first_chunk()
                    && own.last_chunk::<8>() == text.last_chunk()
            }
            _ => own == text,
        }
    }

    #[inline(always)]
    pub(crate) fn is_empty_string(self) -> bool {
        let node = self.node();
        node.kind == Kind::String && node.end - node.start == 2
    }

    /// An object's members in file order, repeats included; nothing for any other value.
    pub fn members(self) -> impl Iterator<Item = (Cow<'a, str>, Value<'a>)> {
        self.entries().map(|(key, value)| (key.content(), value))
    }

    /// An array's items; nothing for any other value.
    pub fn items(self) -> impl Iterator<Item = Value<'a>> {
        let mut rest = self.inside(Kind::Array);
        std::iter::from_fn(move || {
            let item = self.at_index(rest.next()?);
            rest.start = item.node().next;
            Some(item)
        })
    }

    /// An object's member of this name.
    pub fn get(self, key: &str) -> Option<Value<'a>> {
        self.members().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// Follows a dotted path of plain keys.
    pub fn at(self, path: &str) -> Option<Value<'a>> {
        path.split('.').try_fold(self, Value::get)
    }

    /// Visits each field under its dotted name. Arrays and empty objects stay whole.
    pub fn for_each_field(self, visit: &mut impl FnMut(&str, Value<'a>)) {
        self.visit_fields(&mut String::new(), true, visit);
    }

    fn visit_fields(
        self,
        name: &mut String,
        is_root: bool,
        visit: &mut impl FnMut(&str, Value<'a>),
    ) {
        let length = name.len();
        for (key, value) in self.members() {
            if !is_root {
                name.push('.');
            }
            push_name(name, &key);
            if value.has_members() {
                value.visit_fields(name, false, visit);
            } else {
                visit(name, value);
            }
            name.truncate(length);
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn has_members(self) -> bool {
        !self.inside(Kind::Object).is_empty()
    }

    /// An object's keys, undecoded, with their values.
    #[inline]
    #[doc(hidden)]
    pub fn entries(self) -> impl Iterator<Item = (Value<'a>, Value<'a>)> {
        let mut rest = self.inside(Kind::Object);
        std::iter::from_fn(move || {
            let key = rest.next()?;
            let value = self.at_index(key + 1);
            rest.start = value.node().next;
            Some((self.at_index(key), value))
        })
    }

    /// Only for a key from [`Value::entries`].
    #[inline]
    #[doc(hidden)]
    pub fn key_fingerprint(self) -> u32 {
        self.node().next
    }

    #[inline]
    fn inside(self, kind: Kind) -> Range<u32> {
        let node = self.node();
        if node.kind == kind { self.index + 1..node.next } else { 0..0 }
    }

    /// The tape indexes of this value and all inside it.
    #[inline]
    #[doc(hidden)]
    pub fn span(self) -> Range<u32> {
        self.index..self.node().next
    }

    #[inline]
    #[doc(hidden)]
    pub fn index(self) -> u32 {
        self.index
    }

    /// Another value of the same document.
    #[inline]
    #[doc(hidden)]
    pub fn at_index(self, index: u32) -> Value<'a> {
        Value { index, ..self }
    }

    /// Only a whole document has one, and only if it was like an earlier one.
    #[inline]
    #[doc(hidden)]
    pub fn shape(self) -> Option<Shape> {
        self.tape.shape.filter(|_| self.index == 0)
    }

    /// The text of the whole document.
    #[doc(hidden)]
    pub fn document(self) -> &'a str {
        self.text
    }

    /// The document's text up to where this value starts.
    #[doc(hidden)]
    pub fn text_before(self) -> &'a str {
        &self.text[..self.node().start as usize]
    }

    /// The keys inside this value that repeat an earlier key of their object.
    #[inline]
    #[doc(hidden)]
    pub fn repeated_keys(self) -> impl Iterator<Item = Value<'a>> {
        let span = self.span();
        let keys = self.tape.repeated_keys.as_slice();
        let first = keys.partition_point(|key| *key < span.start);
        keys[first..]
            .iter()
            .take_while(move |key| **key < span.end)
            .map(move |key| self.at_index(*key))
    }
}

/// Appends one key of a dotted name, with a `\` before each `.` or `\` in it.
fn push_name(name: &mut String, key: &str) {
    for character in key.chars() {
        if matches!(character, '.' | '\\') {
            name.push('\\');
        }
        name.push(character);
    }
}
