//! Why something could not be done with a case.

use std::io;
use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;
use tickmark_verify::text::visible;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Verify(#[from] tickmark_verify::Error),
    #[error("{}: there is no such case file", shown(.path))]
    NotFound { path: PathBuf },
    #[error("{}: a file with this name already exists", shown(.path))]
    Exists { path: PathBuf },
    #[error("{}: this is not a Tickmark case file", shown(.path))]
    Foreign { path: PathBuf },
    #[error(
        "{}: a newer Tickmark wrote this case (format {version}); update Tickmark to open it",
        shown(.path)
    )]
    Newer { path: PathBuf, version: u32 },
    #[error(
        "the case file is read-only, so this cannot be recorded in its custody log; work on a \
         writable copy"
    )]
    ReadOnly,
    #[error("another program is writing to the case; try again when it has finished")]
    Busy,
    #[error("the disk is full; nothing in the case is lost, so free some space and try again")]
    DiskFull,
    #[error(
        "the case file is damaged or was edited by another program ({}); use an earlier copy",
        visible(.0)
    )]
    Damaged(String),
    #[error("{}: {source}", shown(.path))]
    Io { path: PathBuf, source: io::Error },
    #[error("the case file could not be read or written: {}", visible(.0))]
    Storage(String),
    /// A refused request, in plain words.
    #[error("{}", visible(.0))]
    Invalid(String),
}

impl Error {
    /// For `map_err`: names the file that an operation failed on.
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Self + use<> {
        let path = path.to_owned();
        move |source| match source.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => Self::DiskFull,
            _ => Self::Io { path, source },
        }
    }

    /// A name for the kind of error that programs can rely on.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Verify(tickmark_verify::Error::Cancelled) => "cancelled",
            Self::Verify(_) => "unreadable",
            Self::NotFound { .. } => "not_found",
            Self::Exists { .. } => "exists",
            Self::Foreign { .. } => "foreign",
            Self::Newer { .. } => "newer",
            Self::ReadOnly => "read_only",
            Self::Busy => "busy",
            Self::DiskFull => "disk_full",
            Self::Damaged(_) => "damaged",
            Self::Io { .. } => "io",
            Self::Storage(_) => "storage",
            Self::Invalid(_) => "invalid",
        }
    }

    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Verify(tickmark_verify::Error::Cancelled))
    }
}

fn shown(path: &Path) -> String {
    visible(&path.to_string_lossy()).into_owned()
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::Error::{
            FromSqlConversionFailure, IntegralValueOutOfRange, InvalidColumnType, Utf8Error,
        };
        let message = error.to_string();
        let is_misshapen = matches!(
            error,
            FromSqlConversionFailure(..)
                | IntegralValueOutOfRange(..)
                | InvalidColumnType(..)
                | Utf8Error(..)
        ) || ["no such table", "no such column", "access to view"]
            .iter()
            .any(|start| message.starts_with(start));
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Self::Busy,
            Some(ErrorCode::ReadOnly) => Self::ReadOnly,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(message),
            _ if is_misshapen => Self::Damaged(message),
            _ => Self::Storage(message),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl From<postcard::Error> for Error {
    fn from(_: postcard::Error) -> Self {
        Self::Damaged("a block of the timeline's index cannot be decoded".to_owned())
    }
}
