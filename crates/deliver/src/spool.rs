//! Scratch space for evidence on its way into or out of a case.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sha2::{Digest, Sha256};
use tickmark_verify::Input;

/// A temporary file with no name, so that even a killed process leaves no evidence behind.
/// Writes append, and clones share the file.
#[derive(Clone)]
pub(crate) struct Spool(Arc<Mutex<File>>);

impl Spool {
    pub(crate) fn new() -> io::Result<Self> {
        Ok(Self(Arc::new(Mutex::new(tempfile::tempfile()?))))
    }

    fn file(&self) -> MutexGuard<'_, File> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `write`, and returns what it added.
    pub(crate) fn add<E: From<io::Error>>(
        &self,
        write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Result<Piece, E> {
        let start = self.file().seek(SeekFrom::End(0))?;
        let mut writer = io::BufWriter::with_capacity(1 << 16, self.clone());
        write(&mut writer)?;
        writer.flush()?;
        let end = self.file().seek(SeekFrom::End(0))?;
        Ok(Piece { spool: self.clone(), range: start..end })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = self.file();
        file.seek(SeekFrom::End(0))?;
        file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Some bytes of a spool. Reading uses a piece up, so read a clone.
#[derive(Clone)]
pub(crate) struct Piece {
    spool: Spool,
    range: Range<u64>,
}

impl Piece {
    pub(crate) fn size(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// `within` counts from this piece's start.
    pub(crate) fn part(&self, within: Range<u64>) -> Self {
        let start = self.range.start;
        Self { spool: self.spool.clone(), range: start + within.start..start + within.end }
    }

    pub(crate) fn sha256(&self) -> io::Result<[u8; 32]> {
        sha256_of(self.clone())
    }

    pub(crate) fn into_input(self, name: String) -> Input {
        Input::from_opener(name, self.size(), move || Ok(Box::new(self.clone())))
    }
}

impl Read for Piece {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.spool.file();
        file.seek(SeekFrom::Start(self.range.start))?;
        let count = (&mut *file).take(self.range.end - self.range.start).read(buffer)?;
        self.range.start += count as u64;
        Ok(count)
    }
}

pub(crate) fn sha256_of(reader: impl Read) -> io::Result<[u8; 32]> {
    let mut hasher = Sha256::new();
    absorb(&mut hasher, reader)?;
    Ok(hasher.finalize().into())
}

/// Feeds all of `reader` to `hasher`.
pub(crate) fn absorb(hasher: &mut Sha256, mut reader: impl Read) -> io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => hasher.update(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
