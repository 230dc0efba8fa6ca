//! Parses one value into a flat, reusable tape of offsets. Nothing is copied or converted.

use super::string::{Escapes, next_special, past_escaped_quotes, unescape};
use super::tape::{Kind, Node, Tape, fingerprint};
use crate::limits::MAX_NESTING;

/// Why a text is not JSON, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
pub struct Error {
    /// In bytes, from the start of the text.
    pub offset: usize,
    /// What is wrong there.
    pub kind: ErrorKind,
}

/// The ways in which a text fails to be JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text ends before the value does.
    #[error("the text ends in the middle of a value")]
    Incomplete,
    /// Something else stands where this was needed.
    #[error("expected {0}")]
    Expected(&'static str),
    /// A string holds a control character that is not escaped.
    #[error("a line break or control character stands inside quotes")]
    ControlCharacter,
    /// Values are nested past the limit.
    #[error("values are nested more than {MAX_NESTING} deep")]
    TooDeep,
}

impl Tape {
    /// Parses the value at the very start of `bytes`, which is `depth` containers deep, and
    /// returns its length. The caller checks that those bytes are UTF-8.
    pub fn parse(&mut self, bytes: &[u8], depth: usize) -> Result<usize, Error> {
        let length = Parser::new(bytes, self).value(0, depth)?;
        self.repeated_keys.sort_unstable();
        Ok(length)
    }
}

/// Past this many members, comparing each key with the earlier ones would be too slow.
const SMALL_OBJECT: usize = 48;

pub(super) struct Parser<'a> {
    pub bytes: &'a [u8],
    pub tape: &'a mut Tape,
}

impl<'a> Parser<'a> {
    /// Empties the tape.
    #[inline]
    pub fn new(bytes: &'a [u8], tape: &'a mut Tape) -> Self {
        tape.nodes.clear();
        tape.repeated_keys.clear();
        (tape.lines, tape.shape) = (0, None);
        Self { bytes: &bytes[..bytes.len().min(u32::MAX as usize)], tape }
    }

    #[cold]
    fn expected(&self, offset: usize, what: &'static str) -> Error {
        let ended = offset >= self.bytes.len();
        Error {
            offset,
            kind: if ended { ErrorKind::Incomplete } else { ErrorKind::Expected(what) },
        }
    }

    /// The first byte from `at` that is not white space, or 0 at the end, and its offset.
    #[inline(always)]
    fn token(&mut self, mut at: usize) -> (u8, usize) {
        loop {
            match self.bytes.get(at) {
                Some(&byte) if byte > b' ' => return (byte, at),
                Some(b' ' | b'\t' | b'\r') => {}
                Some(b'\n') => self.tape.lines += 1,
                _ => return (0, at),
            }
            at += 1;
        }
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, start: usize, end: usize, escapes: Escapes) {
        let next = self.tape.nodes.len() as u32 + 1;
        self.tape.nodes.push(Node { start: start as u32, end: end as u32, next, kind, escapes });
    }

    #[inline(always)]
    pub fn value(&mut self, at: usize, depth: usize) -> Result<usize, Error> {
        if self.bytes.get(at) != Some(&b'"') {
            return self.other_value(at, depth);
        }
        let (end, escapes) = self.string(at)?;
        self.push(Kind::String, at, end, escapes);
        Ok(end)
    }

    fn other_value(&mut self, at: usize, depth: usize) -> Result<usize, Error> {
        let (kind, end) = match self.bytes.get(at) {
            Some(b'{') => return self.container(Kind::Object, at, depth),
            Some(b'[') => return self.container(Kind::Array, at, depth),
            Some(b'-' | b'0'..=b'9') => (Kind::Number, self.number(at)?),
            Some(b't') => (Kind::Boolean, self.word(at, b"true")?),
            Some(b'f') => (Kind::Boolean, self.word(at, b"false")?),
            Some(b'n') => (Kind::Null, self.word(at, b"null")?),
            _ => return Err(self.expected(at, "a value")),
        };
        self.push(kind, at, end, Escapes::None);
        Ok(end)
    }

    fn container(&mut self, kind: Kind, start: usize, depth: usize) -> Result<usize, Error> {
        if depth >= MAX_NESTING {
            return Err(Error { offset: start, kind: ErrorKind::TooDeep });
        }
        let index = self.tape.nodes.len();
        self.push(kind, start, start, Escapes::None);
        let end = match kind {
            Kind::Object => self.members(index, start + 1, depth + 1)?,
            _ => self.items(start + 1, depth + 1)?,
        };
        let next = self.tape.nodes.len() as u32;
        let node = &mut self.tape.nodes[index];
        (node.end, node.next) = (end as u32, next);
        Ok(end)
    }

    fn items(&mut self, at: usize, depth: usize) -> Result<usize, Error> {
        let (first, mut at) = self.token(at);
        if first == b']' {
            return Ok(at + 1);
        }
        loop {
            let end = self.value(at, depth)?;
            match self.token(end) {
                (b',', comma) => at = self.token(comma + 1).1,
                (b']', bracket) => return Ok(bracket + 1),
                (_, other) => return Err(self.expected(other, "a comma or ]")),
            }
        }
    }

    fn members(&mut self, object: usize, at: usize, depth: usize) -> Result<usize, Error> {
        let (mut byte, mut at) = self.token(at);
        if byte == b'}' {
            return Ok(at + 1);
        }
        // One bit for each key seen, so that most keys need no comparison.
        let mut seen = [0_u64; 4];
        let mut count = 0;
        loop {
            if byte != b'"' {
                return Err(self.expected(at, "a name in quotes"));
            }
            let (end, escapes) = self.string(at)?;
            let content = &self.bytes[at + 1..end - 1];
            let next = match escapes {
                Escapes::None => fingerprint(content),
                _ => fingerprint(&unescape(content, escapes)),
            };
            let (start, kind) = (at as u32, Kind::String);
            self.tape.nodes.push(Node { start, end: end as u32, next, kind, escapes });
            count += 1;
            let (word, bit) = (&mut seen[(next >> 30) as usize], 1 << (next >> 24 & 63));
            if *word & bit != 0 && count <= SMALL_OBJECT {
                self.check_last_key(object);
            }
            *word |= bit;

            let value = match self.token(end) {
                (b':', colon) => self.token(colon + 1).1,
                (_, other) => return Err(self.expected(other, "a colon")),
            };
            let end = self.value(value, depth)?;
            match self.token(end) {
                (b',', comma) => (byte, at) = self.token(comma + 1),
                (b'}', brace) => {
                    if count > SMALL_OBJECT {
                        self.check_later_keys(object);
                    }
                    return Ok(brace + 1);
                }
                (_, other) => return Err(self.expected(other, "a comma or }")),
            }
        }
    }

    fn key(&self, index: usize) -> Vec<u8> {
        let node = self.tape.nodes[index];
        unescape(&self.bytes[node.start as usize + 1..node.end as usize - 1], node.escapes)
    }

    fn check_last_key(&mut self, object: usize) {
        let nodes = &self.tape.nodes;
        let last = nodes.len() - 1;
        let mut earlier = object + 1;
        while earlier < last {
            if nodes[earlier].next == nodes[last].next && self.key(earlier) == self.key(last) {
                return self.tape.repeated_keys.push(last as u32);
            }
            earlier = nodes[earlier + 1].next as usize;
        }
    }

    fn check_later_keys(&mut self, object: usize) {
        let mut seen = std::collections::HashSet::new();
        let mut key = object + 1;
        for position in 0.. {
            let Some(value) = self.tape.nodes.get(key + 1).copied() else { break };
            if !seen.insert(self.key(key)) && position >= SMALL_OBJECT {
                self.tape.repeated_keys.push(key as u32);
            }
            key = value.next as usize;
        }
    }

    /// Returns the offset after the closing quote.
    #[inline(always)]
    fn string(&self, quote: usize) -> Result<(usize, Escapes), Error> {
        let at = next_special(self.bytes, quote + 1);
        if self.bytes.get(at) == Some(&b'"') {
            Ok((at + 1, Escapes::None))
        } else {
            self.rest_of_string(at)
        }
    }

    /// `at` is the offset of the string's first backslash or control character, if it has one.
    fn rest_of_string(&self, mut at: usize) -> Result<(usize, Escapes), Error> {
        let mut escapes = Escapes::None;
        loop {
            match self.bytes.get(at) {
                Some(b'"') => return Ok((at + 1, escapes)),
                Some(b'\\') => {
                    let (length, kind) = self.escape(at)?;
                    at = past_escaped_quotes(self.bytes, at + length);
                    escapes = escapes.max(kind);
                }
                Some(_) => return Err(Error { offset: at, kind: ErrorKind::ControlCharacter }),
                None => return Err(Error { offset: at, kind: ErrorKind::Incomplete }),
            }
        }
    }

    #[inline(always)]
    fn escape(&self, at: usize) -> Result<(usize, Escapes), Error> {
        match self.bytes.get(at + 1) {
            Some(b'"' | b'\\' | b'n' | b'r' | b't' | b'b' | b'f') => Ok((2, Escapes::Canonical)),
            Some(b'/') => Ok((2, Escapes::Other)),
            Some(b'u') => {
                let is_hex =
                    |offset: &usize| self.bytes.get(*offset).is_some_and(u8::is_ascii_hexdigit);
                match (at + 2..at + 6).find(|offset| !is_hex(offset)) {
                    Some(offset) => Err(self.expected(offset, "four hex digits after \\u")),
                    None => Ok((6, Escapes::Other)),
                }
            }
            _ => Err(self.expected(at + 1, "an escape such as \\n after the backslash")),
        }
    }

    fn number(&self, mut at: usize) -> Result<usize, Error> {
        let is =
            |at: usize, any_of: &[u8]| self.bytes.get(at).is_some_and(|byte| any_of.contains(byte));
        at += usize::from(is(at, b"-"));
        at = if is(at, b"0") { at + 1 } else { self.digits(at)? };
        if is(at, b".") {
            at = self.digits(at + 1)?;
        }
        if is(at, b"eE") {
            at = self.digits(at + 1 + usize::from(is(at + 1, b"+-")))?;
        }
        Ok(at)
    }

    fn digits(&self, at: usize) -> Result<usize, Error> {
        match self.bytes.iter().skip(at).take_while(|byte| byte.is_ascii_digit()).count() {
            0 => Err(self.expected(at, "a digit")),
            count => Ok(at + count),
        }
    }

    fn word(&self, at: usize, word: &[u8]) -> Result<usize, Error> {
        let matching =
            self.bytes[at..].iter().zip(word).take_while(|(have, want)| have == want).count();
        if matching == word.len() {
            Ok(at + matching)
        } else {
            Err(self.expected(at + matching, "a value"))
        }
    }
}
