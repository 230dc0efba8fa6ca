//! Streams JSON of any size through a window of a few megabytes.
//!
//! While the workers parse one block, this thread delivers the results of the block before and
//! reads the block after.

use std::io::Read;

use super::block::{Block, Cursor, Halt, Run};
use super::input::Tuning;
use super::stop::too_large;
use super::{Found, Stop, Visitor};
use crate::Cause;
use crate::json::{self, ErrorKind, Tape};
use crate::limits::{MAX_NESTING, MAX_RECORD_BYTES};

const BLOCK_BYTES: usize = 4 << 20;

/// Room in front of a block for the unfinished value before it, so that blocks are not copied.
const HEADROOM: usize = 64 << 10;

/// So much is parsed on this thread before the workers are asked, which keeps small files cheap.
const SOLO_BYTES: usize = 32 << 10;

pub enum Event<B> {
    /// `line` is the line on which the batch starts, from 1.
    Batch { batch: B, line: u64 },
    /// A very large object starts. The values of its large arrays follow.
    Open,
    /// The object ends, and this batch is from visiting what is left of it.
    Close { batch: B, line: u64 },
}

/// `size_hint` only sizes the first buffer. If the text is whole values and then a torn last line,
/// this returns that line's number.
pub(super) fn run<V: Visitor>(
    reader: &mut dyn Read,
    size_hint: u64,
    tuning: Tuning,
    visitor: &V,
    deliver: impl FnMut(Event<V::Batch>) -> Result<(), Stop>,
) -> Result<Option<u64>, Stop> {
    let next_size = size_hint.clamp(1 << 10, BLOCK_BYTES as u64 / 4) as usize * 4;
    let window = Window { bytes: Vec::new(), offset: 0, line: 1, is_last: false };
    let source =
        Source { reader, spare: Vec::new(), is_ready: false, is_last: false, next_size, tuning };
    let mut stream = Stream { source, window, visitor, deliver, has_values: false, torn: None };
    stream.values(0)?;
    Ok(stream.torn)
}

/// The text that has been read and not yet parsed is `bytes[offset..]`.
struct Window {
    bytes: Vec<u8>,
    offset: usize,
    line: u64,
    is_last: bool,
}

impl Window {
    fn rest(&self) -> &[u8] {
        &self.bytes[self.offset..]
    }

    fn line_at(&self, offset: usize) -> u64 {
        self.line + memchr::memchr_iter(b'\n', &self.bytes[self.offset..offset]).count() as u64
    }

    fn advance(&mut self, count: usize) {
        self.line = self.line_at(self.offset + count);
        self.offset += count;
    }

    fn cut_off(&self) -> Stop {
        Stop::Flaw {
            line: Some(self.line_at(self.offset + self.rest().trim_ascii_end().len())),
            cause: Cause::CutOff,
        }
    }

    fn syntax_error(&self, error: json::Error) -> Stop {
        let (line, found) = (self.line_at(error.offset), &self.bytes[error.offset..]);
        let next = found[..found.len().min(4)]
            .utf8_chunks()
            .next()
            .and_then(|chunk| chunk.valid().chars().next());
        match (error.kind, next) {
            (ErrorKind::TooDeep, _) => {
                Stop::Flaw { line: Some(line), cause: Cause::OverLimit(error.to_string()) }
            }
            (ErrorKind::ControlCharacter, _) if found.trim_ascii().is_empty() && self.is_last => {
                self.cut_off()
            }
            (ErrorKind::ControlCharacter, _) => Stop::malformed(
                line,
                format!("this is not valid JSON: {error}, so the line may be cut short"),
            ),
            _ if starts_with_typeset_character(found) => Stop::Typeset { line },
            (_, None) => Stop::NotUtf8 { line },
            (_, Some(_)) => {
                let found = String::from_utf8_lossy(&found[..found.len().min(20)]);
                let found = found.lines().next().unwrap_or_default();
                Stop::malformed(
                    line,
                    format!("this is not valid JSON: {error}, but found `{found}`"),
                )
            }
        }
    }

    /// Whether all that is left is one line, which stops in the middle of a value. A crash can
    /// leave zeros where the rest should be.
    fn is_torn_line(&self) -> bool {
        let rest = self.rest();
        let end = rest.iter().rposition(|byte| *byte != 0 && !byte.is_ascii_whitespace());
        let line = &rest[..end.map_or(0, |last| last + 1)];
        self.is_last
            && !line.contains(&b'\n')
            && Tape::default().parse(line, 0).is_err_and(|it| it.kind == ErrorKind::Incomplete)
    }

    fn not_utf8(&self) -> Stop {
        let valid = self.rest().utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        Stop::NotUtf8 { line: self.line_at(self.offset + valid) }
    }
}

fn starts_with_typeset_character(bytes: &[u8]) -> bool {
    ["“", "”", "„", "\u{A0}"].iter().any(|character| bytes.starts_with(character.as_bytes()))
}

struct Source<'a> {
    reader: &'a mut dyn Read,
    /// When `is_ready`, the next block, after `HEADROOM` bytes.
    spare: Vec<u8>,
    is_ready: bool,
    is_last: bool,
    next_size: usize,
    tuning: Tuning,
}

impl Source<'_> {
    fn read_ahead(&mut self) -> Result<(), Stop> {
        if self.is_ready || self.is_last {
            return Ok(());
        }
        self.spare.resize(HEADROOM + self.next_size.min(self.tuning.block_bytes.max(1)), 0);
        self.next_size = (self.next_size * 4).min(BLOCK_BYTES);
        let mut filled = HEADROOM;
        while filled < self.spare.len() && !self.is_last {
            let count = self.reader.read(&mut self.spare[filled..])?;
            filled += count;
            self.is_last = count == 0;
        }
        self.spare.truncate(filled);
        self.is_ready = true;
        Ok(())
    }

    /// Adds the next block to the window. Returns false if the window already had the last.
    fn extend(&mut self, window: &mut Window) -> Result<bool, Stop> {
        if window.is_last {
            return Ok(false);
        }
        self.read_ahead()?;
        if let Some(start) = HEADROOM.checked_sub(window.rest().len()) {
            self.spare[start..HEADROOM].copy_from_slice(window.rest());
            std::mem::swap(&mut self.spare, &mut window.bytes);
            window.offset = start;
        } else {
            window.bytes.drain(..window.offset);
            window.bytes.extend_from_slice(&self.spare[HEADROOM..]);
            window.offset = 0;
        }
        (self.is_ready, window.is_last) = (false, self.is_last);
        Ok(true)
    }
}

struct Stream<'a, V, D> {
    source: Source<'a>,
    window: Window,
    visitor: &'a V,
    deliver: D,
    /// Some whole value has been read.
    has_values: bool,
    torn: Option<u64>,
}

impl<V: Visitor, D: FnMut(Event<V::Batch>) -> Result<(), Stop>> Stream<'_, V, D> {
    /// Reads the top-level values, or with `depth` above 0, the rest of an open array.
    fn values(&mut self, depth: usize) -> Result<(), Stop> {
        let mut needs_comma = false;
        let mut pending = Vec::new();
        let mut is_long = false;
        loop {
            let mut halt = Halt::PieceDone;
            for run in self.parse_block(depth, needs_comma, is_long, &mut pending)? {
                pending.push(Event::Batch { batch: run.batch, line: self.window.line });
                self.has_values |= run.has_values;
                self.window.line += u64::from(run.line_breaks);
                (self.window.offset, needs_comma, halt) =
                    (run.end.offset, run.end.needs_comma, run.halt);
            }
            is_long |= halt == Halt::PieceDone;
            let wants_more = matches!(halt, Halt::Exhausted | Halt::Incomplete);
            if halt == Halt::PieceDone || (wants_more && self.source.extend(&mut self.window)?) {
                continue;
            }
            pending.drain(..).try_for_each(&mut self.deliver)?;
            match halt {
                Halt::Exhausted if depth == 0 => return Ok(()),
                Halt::ArrayEnd => {
                    self.window.advance(1);
                    return Ok(());
                }
                Halt::Descend => {
                    self.descend(depth)?;
                    (needs_comma, is_long) = (depth > 0, false);
                }
                Halt::Incomplete | Halt::Syntax(_)
                    if depth == 0 && self.has_values && self.window.is_torn_line() =>
                {
                    self.torn = Some(self.window.line);
                    return Ok(());
                }
                Halt::NotUtf8 => return Err(self.window.not_utf8()),
                Halt::Syntax(error) => return Err(self.window.syntax_error(error)),
                _ => return Err(self.window.cut_off()),
            }
        }
    }

    fn parse_block(
        &mut self,
        depth: usize,
        needs_comma: bool,
        is_long: bool,
        pending: &mut Vec<Event<V::Batch>>,
    ) -> Result<Vec<Run<V::Batch>>, Stop> {
        let tuning = self.source.tuning;
        let block =
            Block { bytes: &self.window.bytes, depth, is_last: self.window.is_last, tuning };
        let (start, visitor) = (Cursor { offset: self.window.offset, needs_comma }, self.visitor);
        if !is_long {
            pending.drain(..).try_for_each(&mut self.deliver)?;
            return Ok(vec![block.run(
                start,
                start.offset + tuning.piece_bytes(SOLO_BYTES),
                visitor,
            )]);
        }
        let mut runs = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| runs = block.parse(start, visitor));
            pending.drain(..).try_for_each(&mut self.deliver)?;
            self.source.read_ahead()
        })?;
        Ok(runs)
    }

    /// Streams the container that starts here.
    fn descend(&mut self, depth: usize) -> Result<(), Stop> {
        if depth >= MAX_NESTING {
            return Err(self.window.syntax_error(json::Error {
                offset: self.window.offset,
                kind: ErrorKind::TooDeep,
            }));
        }
        let opener = self.peek()?;
        self.window.advance(1);
        match opener {
            b'[' => self.values(depth + 1),
            b'{' => self.object(depth + 1),
            _ => Err(too_large(self.window.line)),
        }
    }

    /// Streams an object's large members, and gathers the others into a remainder.
    fn object(&mut self, depth: usize) -> Result<(), Stop> {
        let line = self.window.line;
        let mut remainder = vec![b'{'];
        let mut tape = Tape::default();
        (self.deliver)(Event::Open)?;
        loop {
            self.expect(b"\"", "a name in quotes")?;
            self.member_part(depth, &mut tape, &mut remainder)?;
            remainder.push(self.expect(b":", "a colon")?);
            self.window.advance(1);
            self.member_part(depth, &mut tape, &mut remainder)?;
            let separator = self.expect(b",}", "a comma or }")?;
            self.window.advance(1);
            remainder.push(separator);
            if remainder.len() > MAX_RECORD_BYTES + BLOCK_BYTES {
                return Err(too_large(line));
            } else if separator == b'}' {
                break;
            }
        }
        tape.parse(&remainder, 0).map_err(|error| Stop::malformed(line, error.to_string()))?;
        let text = std::str::from_utf8(&remainder).map_err(|_| Stop::NotUtf8 { line })?;
        let mut batch = V::Batch::default();
        self.visitor.visit(
            Found { value: tape.root(text), line: 0, is_remainder: true },
            &mut Default::default(),
            &mut batch,
        );
        (self.deliver)(Event::Close { batch, line })
    }

    /// Copies a key or a value to `remainder`, or streams it and leaves an empty array there.
    fn member_part(
        &mut self,
        depth: usize,
        tape: &mut Tape,
        remainder: &mut Vec<u8>,
    ) -> Result<(), Stop> {
        self.peek()?;
        loop {
            let rest = self.window.rest();
            let window = &rest[..rest.len().min(MAX_RECORD_BYTES)];
            // The object is large, so a large array in it is its records, even one that would fit.
            let is_large = |length: usize| {
                length == MAX_RECORD_BYTES || (length > BLOCK_BYTES && rest[0] == b'[')
            };
            let length = match tape.parse(window, depth) {
                Ok(length) if length < rest.len() && !is_large(length) => {
                    remainder.extend_from_slice(&rest[..length]);
                    self.window.advance(length);
                    return Ok(());
                }
                Ok(length) => length,
                Err(error) if error.kind == ErrorKind::Incomplete => window.len(),
                Err(error) => {
                    return Err(self.window.syntax_error(json::Error {
                        offset: self.window.offset + error.offset,
                        ..error
                    }));
                }
            };
            if is_large(length) {
                remainder.extend_from_slice(b"[]");
                return self.descend(depth);
            } else if !self.source.extend(&mut self.window)? {
                return Err(self.window.cut_off());
            }
        }
    }

    /// Skips white space, and returns the byte after it.
    fn peek(&mut self) -> Result<u8, Stop> {
        loop {
            let rest = self.window.rest();
            let (spaces, next) = (
                rest.len() - rest.trim_ascii_start().len(),
                rest.trim_ascii_start().first().copied(),
            );
            self.window.advance(spaces);
            match next {
                Some(byte) => return Ok(byte),
                None if self.source.extend(&mut self.window)? => {}
                None => return Err(self.window.cut_off()),
            }
        }
    }

    fn expect(&mut self, any_of: &[u8], what: &'static str) -> Result<u8, Stop> {
        match self.peek()? {
            byte if any_of.contains(&byte) => Ok(byte),
            _ => Err(self.window.syntax_error(json::Error {
                offset: self.window.offset,
                kind: ErrorKind::Expected(what),
            })),
        }
    }
}
