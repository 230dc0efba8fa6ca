//! Holds bytes on their way into a case.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::{Error, Result};

/// An offset and a length.
pub(crate) type Extent = (u64, usize);

/// A nameless file beside the case: the temporary folder may be in memory.
#[derive(Debug)]
pub(crate) struct Spool {
    file: Mutex<File>,
    folder: PathBuf,
}

impl Spool {
    pub(crate) fn beside(case: &Path) -> Result<Self> {
        let folder = case.parent().unwrap_or(case).to_owned();
        let file = tempfile::tempfile_in(&folder).map_err(Error::io(&folder))?;
        Ok(Self { file: Mutex::new(file), folder })
    }

    pub(crate) fn append(&self, bytes: &[u8]) -> Result<Extent> {
        self.with_file(|file| {
            let offset = file.seek(SeekFrom::End(0))?;
            file.write_all(bytes).map(|()| (offset, bytes.len()))
        })
    }

    pub(crate) fn read(&self, (offset, length): Extent) -> Result<Vec<u8>> {
        self.with_file(|file| {
            let mut bytes = vec![0; length];
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(&mut bytes).map(|()| bytes)
        })
    }

    fn with_file<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        work(&mut file).map_err(Error::io(&self.folder))
    }
}
