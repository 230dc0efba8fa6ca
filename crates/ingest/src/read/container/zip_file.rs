//! Opens a zip file, be it an archive or a workbook.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::Cause;
use crate::read::input::ReadSeek;
use crate::read::{Input, Stop};

/// A clone is cheap, reads apart from the others, and holds no file open until it does.
pub(super) type Archive = ZipArchive<Reopening>;

/// `file` must need no copy in order to be read in any order.
pub(super) fn open(file: &Input) -> Result<Archive, Stop> {
    ZipArchive::new(Reopening { file: file.clone(), reader: Mutex::new(None) }).map_err(unopened)
}

/// Opens its file when it is first used. The mutex only lets threads share one that is never used.
pub(super) struct Reopening {
    file: Input,
    reader: Mutex<Option<BufReader<Box<dyn ReadSeek>>>>,
}

impl Reopening {
    fn reader(&mut self) -> io::Result<&mut BufReader<Box<dyn ReadSeek>>> {
        match self.reader.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Some(reader) => Ok(reader),
            closed => Ok(closed.insert(BufReader::new(self.file.open_seekable()?))),
        }
    }
}

impl Clone for Reopening {
    fn clone(&self) -> Self {
        Self { file: self.file.clone(), reader: Mutex::new(None) }
    }
}

impl Read for Reopening {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader()?.read(buffer)
    }
}

impl Seek for Reopening {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader()?.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.reader()?.stream_position()
    }
}

pub(super) fn unopened(error: ZipError) -> Stop {
    Stop::because(Cause::Malformed(match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            "the archive has a password; unpack it first".to_owned()
        }
        error => format!("the zip archive is damaged, cut off or of an unusual kind ({error})"),
    }))
}
