//! From files as people have them to a stream of JSON values.
//!
//! Tables and event streams are turned into JSON Lines on the way, with each value kept on its
//! original line number, so one parser and one set of checks serve every layout.

mod archive;
mod block;
mod decode;
mod entries;
mod events;
mod input;
mod layout;
mod pasted;
mod stream;
mod table;

use std::io::{self, Read};

pub(crate) use archive::{Unit, unpack};
pub(crate) use block::{Found, Visitor};
pub use entries::read_entries;
pub use input::Input;
pub(crate) use input::read_small_file;
pub(crate) use layout::{Layout, Plan, is_document};
pub(crate) use stream::Event;

use crate::json::Tape;
use crate::limits::MAX_RECORD_BYTES;
use crate::{Cause, Profile, Progress};
use decode::{Charset, Metered};

/// Why reading ended early.
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    Flaw {
        line: Option<u64>,
        cause: Cause,
    },
    /// Reading as Windows-1252 may succeed.
    NotUtf8 {
        line: u64,
    },
    /// A curly quote or a no-break space stands where JSON needs a plain one.
    Typeset {
        line: u64,
    },
    Cancelled,
    /// The consumer has what it wanted.
    Enough,
}

impl Stop {
    pub fn because(cause: Cause) -> Self {
        Self::Flaw { line: None, cause }
    }

    pub fn malformed(line: u64, message: impl Into<String>) -> Self {
        Self::Flaw { line: Some(line), cause: Cause::Malformed(message.into()) }
    }

    /// `None` where the file is not at fault.
    pub fn into_flaw(self) -> Option<(Option<u64>, Cause)> {
        let malformed =
            |line, message: &str| Some((Some(line), Cause::Malformed(message.to_owned())));
        match self {
            Self::Flaw { line, cause } => Some((line, cause)),
            Self::NotUtf8 { line } => malformed(
                line,
                "the file is UTF-8 text, but this line is not: it is damaged, or two encodings were mixed",
            ),
            Self::Typeset { line } => malformed(
                line,
                "a curly quote or a no-break space stands where JSON needs a plain one",
            ),
            Self::Cancelled | Self::Enough => None,
        }
    }
}

impl std::fmt::Display for Stop {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.clone().into_flaw() {
            Some((_, cause)) => cause.fmt(formatter),
            None => formatter.write_str("cancelled"),
        }
    }
}

impl std::error::Error for Stop {}

/// Readers stack through `io::Read`, so a `Stop` travels inside an `io::Error`.
impl From<Stop> for io::Error {
    fn from(stop: Stop) -> Self {
        Self::other(stop)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::because(Cause::CutOff),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                Self::because(Cause::Malformed(format!("the compressed data is damaged ({error})")))
            }
            _ => Self::because(Cause::Io(error.to_string())),
        })
    }
}

/// What reading a file through showed, beside its values.
#[derive(Default)]
pub(crate) struct Passage {
    /// Of the bytes as received.
    pub sha256: String,
    /// The lines of a table that hold a title or a footer, with their text.
    pub captions: Vec<(u64, String)>,
}

/// One reading of one file.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub unit: &'a Unit,
    /// Names a table's columns.
    pub profile: Option<&'a Profile>,
    pub progress: &'a Progress,
}

impl Reading<'_> {
    /// Runs `visitor` on each value, on all cores, and hands the results to `deliver` in order.
    pub fn run<V: Visitor>(
        self,
        plan: &Plan,
        visitor: &V,
        deliver: impl FnMut(Event<V::Batch>) -> Result<(), Stop>,
    ) -> Result<Passage, Stop> {
        self.unit.with_reader(|raw| {
            let mut metered = Metered::new(raw, self.progress);
            let mut captions = Vec::new();
            {
                let text = decode::text(&mut metered, self.unit, plan.charset)?;
                let mut values: Box<dyn Read> = match &plan.layout {
                    Layout::Json => text,
                    Layout::PastedJson => Box::new(pasted::straightened(text)?),
                    Layout::Events => Box::new(Refill::new(events::EventLines::new(text))),
                    Layout::Table(shape) => Box::new(Refill::new(table::TableLines::new(
                        text,
                        shape,
                        self.profile,
                        &mut captions,
                    ))),
                };
                stream::run(&mut values, self.unit.size, visitor, deliver)?;
            }
            Ok(Passage { sha256: metered.finish()?, captions })
        })
    }

    /// Runs `attempt` with `plan`, and again with each repair that its failure calls for. So
    /// nothing is repaired that can be read as it is.
    pub fn with_repairs<T>(
        self,
        plan: &mut Plan,
        mut attempt: impl FnMut(&Plan) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        loop {
            match attempt(plan) {
                Err(Stop::NotUtf8 { .. })
                    if plan.charset == Charset::Utf8 && !decode::is_mostly_utf8(self.unit)? =>
                {
                    plan.charset = Charset::Windows1252;
                }
                Err(Stop::Typeset { .. }) if plan.layout == Layout::Json => {
                    plan.layout = Layout::PastedJson
                }
                result => return result,
            }
        }
    }
}

/// Hands over a file's bytes with any gzip undone. Returns the SHA-256 of the file as received.
pub(crate) fn decompress(
    unit: &Unit,
    progress: &Progress,
    mut each: impl FnMut(&[u8]),
) -> Result<String, Stop> {
    unit.with_reader(|raw| {
        let mut metered = Metered::new(raw, progress);
        let (mut content, _) = decode::decompressed(&mut metered, unit)?;
        let mut buffer = vec![0; 32 << 10];
        while let count @ 1.. = content.read(&mut buffer)? {
            each(&buffer[..count]);
        }
        drop(content);
        Ok(metered.finish()?)
    })
}

/// Turns one layout into JSON Lines, a piece at a time.
trait Transcoder {
    /// Appends the next piece to `out`. Returns false at the end.
    fn next(&mut self, out: &mut Lines) -> Result<bool, Stop>;
}

/// JSON Lines in which each value stands on the line that it came from.
#[derive(Default)]
struct Lines {
    bytes: Vec<u8>,
    line_breaks: u64,
    tape: Tape,
}

impl Lines {
    fn go_to(&mut self, line: u64) {
        while self.line_breaks + 1 < line {
            self.bytes.push(b'\n');
            self.line_breaks += 1;
        }
    }

    /// Appends `text` on one line if it is exactly one JSON value, and says whether it was.
    fn push_if_json(&mut self, text: &[u8]) -> bool {
        let text = text.trim_ascii();
        let is_json = self.tape.parse(text, 0) == Ok(text.len());
        if is_json {
            self.bytes.extend(text.iter().map(|byte| if *byte == b'\n' { b' ' } else { *byte }));
        }
        is_json
    }
}

struct Refill<T> {
    transcoder: T,
    lines: Lines,
    taken: usize,
}

impl<T> Refill<T> {
    fn new(transcoder: T) -> Self {
        Self { transcoder, lines: Lines::default(), taken: 0 }
    }
}

impl<T: Transcoder> Read for Refill<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.lines.bytes.len() {
            self.lines.bytes.clear();
            self.taken = 0;
            while self.lines.bytes.len() < 1 << 15 && self.transcoder.next(&mut self.lines)? {}
        }
        let count = (&self.lines.bytes[self.taken..]).read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}

fn too_large(line: u64) -> Stop {
    let message =
        format!("a record is larger than {} MiB, or is never closed", MAX_RECORD_BYTES >> 20);
    Stop::Flaw { line: Some(line), cause: Cause::OverLimit(message) }
}
