//! Parses the values in one block of text on all cores.
//!
//! Where one value ends cannot be known without parsing from the start. So the block is cut at
//! places that look like the start of a record, and the pieces are parsed at once. A cut may fall
//! inside a record. That shows when the parsing of one piece does not stop where the next begins,
//! and the next is then parsed again from the true place. So a wrong guess only costs time.

use rayon::prelude::*;

use super::input::Tuning;
use crate::json::{self, ErrorKind, Shapes, Tape, Value};
use crate::limits::MAX_RECORD_BYTES;

const PIECE_BYTES: usize = 192 << 10;

/// A value, with where it stands.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub value: Value<'a>,
    /// Line breaks between the start of its batch and its own start.
    pub line: u32,
    /// It is what is left of a very large object, whose large members have gone ahead.
    pub is_remainder: bool,
}

pub trait Visitor: Sync {
    /// What a run of values gives. It may be thrown away, so visiting must have no other effect.
    type Batch: Default + Send;
    /// Buffers that are reused within a run. The numbers of shapes hold for just as long.
    type Scratch: Default;

    fn visit(&self, found: Found, scratch: &mut Self::Scratch, batch: &mut Self::Batch);
}

/// A place between two values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cursor {
    pub offset: usize,
    /// In an array: a value has been read and its comma has not.
    pub needs_comma: bool,
}

/// Why parsing stopped at the cursor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Halt {
    /// The next value starts in the next piece.
    PieceDone,
    /// Only white space is left.
    Exhausted,
    /// A value starts here, and the block ends inside it.
    Incomplete,
    /// A top-level array, or a value too large to parse whole.
    Descend,
    ArrayEnd,
    NotUtf8,
    /// Its offset is from the start of the block.
    Syntax(json::Error),
}

pub(super) struct Run<B> {
    pub batch: B,
    pub line_breaks: u32,
    pub has_values: bool,
    pub end: Cursor,
    pub halt: Halt,
}

#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub bytes: &'a [u8],
    /// Open containers around these values. With none, values need no commas between them.
    pub depth: usize,
    pub is_last: bool,
    pub tuning: Tuning,
}

impl Block<'_> {
    /// The runs from `start` to the first place at which the caller has to act.
    pub fn parse<V: Visitor>(self, start: Cursor, visitor: &V) -> Vec<Run<V::Batch>> {
        let mut starts = vec![start];
        starts.extend(
            self.guess_starts(start.offset).map(|offset| Cursor { offset, needs_comma: false }),
        );
        let limit = |index: usize| starts.get(index + 1).map_or(usize::MAX, |next| next.offset);
        let guessed: Vec<_> = (0..starts.len())
            .into_par_iter()
            .with_max_len(1)
            .map(|index| self.run(starts[index], limit(index), visitor))
            .collect();

        let mut runs = Vec::with_capacity(guessed.len());
        let mut cursor = start;
        for (index, guess) in guessed.into_iter().enumerate() {
            let run = if starts[index] == cursor {
                guess
            } else {
                self.run(cursor, limit(index), visitor)
            };
            let halt = run.halt;
            cursor = run.end;
            runs.push(run);
            if halt != Halt::PieceDone {
                break;
            }
        }
        runs
    }

    /// Records of one file tend to open with the same key, after the end of another object.
    fn guess_starts(self, from: usize) -> impl Iterator<Item = usize> {
        let rest = &self.bytes[from..];
        let opening =
            memchr::memchr(b'{', rest).map(|brace| &rest[brace..rest.len().min(brace + 64)]);
        let opening =
            opening.and_then(|text| Some(&text[..=memchr::memchr(b':', text)?])).unwrap_or(b"{");
        let follows_object = move |offset: &usize| {
            let before = self.bytes[..*offset].trim_ascii_end();
            before.strip_suffix(b",").unwrap_or(before).trim_ascii_end().ends_with(b"}")
        };
        let step = self.tuning.piece_bytes(PIECE_BYTES);
        (from + step..self.bytes.len()).step_by(step).filter_map(move |near| {
            let piece = &self.bytes[near..self.bytes.len().min(near + step / 2)];
            let exact = memchr::memmem::find_iter(piece, opening)
                .map(|offset| near + offset)
                .find(follows_object);
            exact.or_else(|| memchr::memmem::find(piece, b"\n{").map(|offset| near + offset + 1))
        })
    }

    /// Visits the values that start before `limit`.
    pub fn run<V: Visitor>(self, mut cursor: Cursor, limit: usize, visitor: &V) -> Run<V::Batch> {
        let (mut batch, mut scratch, mut tape) =
            (V::Batch::default(), V::Scratch::default(), Tape::default());
        let (mut shapes, mut line_breaks, mut has_values) = (Shapes::default(), 0, false);
        let (start, checked) = (cursor.offset, self.text_from(cursor.offset, limit));
        let halt = loop {
            if let Some(halt) = self.skip_separators(&mut cursor, &mut line_breaks) {
                break halt;
            } else if cursor.offset >= limit {
                break Halt::PieceDone;
            } else if !self.tuning.has_caches {
                (shapes, scratch) = Default::default();
            }
            let rest = &self.bytes[cursor.offset..];
            let window = &rest[..rest.len().min(MAX_RECORD_BYTES)];
            let length = match shapes.parse(&mut tape, window, self.depth) {
                // A number, or a byte-order mark, may go on in the next block.
                Ok(length) if length == rest.len() && !self.is_last => break Halt::Incomplete,
                Err(error)
                    if error.offset + 3 > rest.len()
                        && !self.is_last
                        && window.len() < MAX_RECORD_BYTES =>
                {
                    break Halt::Incomplete;
                }
                Ok(length) => length,
                Err(error) if error.kind != ErrorKind::Incomplete => {
                    break Halt::Syntax(json::Error {
                        offset: cursor.offset + error.offset,
                        ..error
                    });
                }
                Err(_) if window.len() == MAX_RECORD_BYTES => break Halt::Descend,
                Err(_) => break Halt::Incomplete,
            };
            let text = checked.get(cursor.offset - start..cursor.offset - start + length);
            let Some(text) = text.or_else(|| simdutf8::basic::from_utf8(&rest[..length]).ok())
            else {
                break Halt::NotUtf8;
            };
            visitor.visit(
                Found { value: tape.root(text), line: line_breaks, is_remainder: false },
                &mut scratch,
                &mut batch,
            );
            has_values = true;
            line_breaks += tape.lines;
            cursor = Cursor { offset: cursor.offset + length, needs_comma: self.depth > 0 };
        };
        Run { batch, line_breaks, has_values, end: cursor, halt }
    }

    /// About a piece of the block from `start`, or nothing unless all of that is UTF-8. Checking
    /// so much in one sweep also brings it into this core's cache before it is parsed.
    fn text_from(&self, start: usize, limit: usize) -> &str {
        let end = limit.min(self.bytes.len()).min(start + 2 * PIECE_BYTES);
        let piece = self.bytes.get(start..end).unwrap_or_default();
        let whole = piece.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1);
        simdutf8::basic::from_utf8(&piece[..whole]).unwrap_or_default()
    }

    /// Moves to the start of the next value, unless something else comes first.
    #[inline]
    fn skip_separators(self, cursor: &mut Cursor, line_breaks: &mut u32) -> Option<Halt> {
        let is_top = self.depth == 0;
        loop {
            match self.bytes[cursor.offset..] {
                [] => return Some(Halt::Exhausted),
                [b'\n', ..] => *line_breaks += 1,
                [b' ' | b'\t' | b'\r', ..] => {}
                [b',', ..] if is_top || cursor.needs_comma => cursor.needs_comma = false,
                // Files that were joined bring their byte-order marks and end marks along.
                [0xEF, 0xBB, 0xBF, ..] if is_top => cursor.offset += 2,
                [0x1A | 0x1E, ..] if is_top => {}
                [b'[', ..] if is_top => return Some(Halt::Descend),
                [b']', ..] if !is_top => return Some(Halt::ArrayEnd),
                _ if cursor.needs_comma => {
                    return Some(Halt::Syntax(json::Error {
                        offset: cursor.offset,
                        kind: ErrorKind::Expected("a comma or ]"),
                    }));
                }
                _ => return None,
            }
            cursor.offset += 1;
        }
    }
}
