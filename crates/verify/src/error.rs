//! Why a check could not be made. A broken chain is a verdict, not an error.

use std::fmt;

use crate::text::visible;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// None of the evidence could be read.
    #[error("{}", .0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
    Unreadable(Vec<Unreadable>),
    #[error("{}{}: {}", visible(.file), line_suffix(*.line), visible(.message))]
    Profile { file: String, line: Option<u64>, message: String },
    #[error("{}: {}", visible(.file), visible(.message))]
    Key { file: String, message: String },
    /// A bundle could not be sealed or redacted as asked.
    #[error("{}", visible(.0))]
    Seal(String),
    #[error("cancelled")]
    Cancelled,
}

/// A file that could not be read: which, where and why.
#[derive(Clone, Debug, PartialEq)]
pub struct Unreadable {
    pub file: String,
    pub line: Option<u64>,
    pub cause: Cause,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = self.cause.to_string();
        write!(formatter, "{}{}: {}", visible(&self.file), line_suffix(self.line), visible(&cause))
    }
}

impl From<Unreadable> for Error {
    fn from(unreadable: Unreadable) -> Self {
        Self::Unreadable(vec![unreadable])
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    #[error("{0}")]
    Io(String),
    #[error("the file is empty")]
    Empty,
    /// The file may still be being written or downloaded.
    #[error(
        "the file ends in the middle of the data; it was probably cut off, so ask for it again"
    )]
    CutOff,
    #[error("{0}")]
    Malformed(String),
    /// The text is a noun phrase: `a web page`.
    #[error("this is {0}, not an audit log")]
    NotALog(String),
    #[error("{0}")]
    OverLimit(String),
    #[error("the file changed while it was being read")]
    Changed,
}

fn line_suffix(line: Option<u64>) -> String {
    line.map_or_else(String::new, |line| format!(", line {line}"))
}
