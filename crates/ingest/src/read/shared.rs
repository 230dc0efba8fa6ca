//! One open file, which any number of readers use at once.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

pub(super) trait ReadSeek: Read + Seek + Send {}
impl<T: Read + Seek + Send> ReadSeek for T {}

/// Each clone has a position of its own. The file is locked only for one read at a time, since a
/// worker that waits in the middle of one member of an archive may take up another.
#[derive(Clone)]
pub(super) struct Shared {
    file: Arc<Mutex<Placed>>,
    length: u64,
    position: u64,
}

struct Placed {
    reader: BufReader<Box<dyn ReadSeek>>,
    /// `None` after a failure.
    position: Option<u64>,
}

impl Shared {
    pub fn new(mut file: Box<dyn ReadSeek>) -> io::Result<Self> {
        let length = file.seek(SeekFrom::End(0))?;
        let file = Placed { reader: BufReader::new(file), position: None };
        Ok(Self { file: Arc::new(Mutex::new(file)), length, position: 0 })
    }
}

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        // A short step stays within what is buffered.
        match file.position.take().and_then(|at| self.position.checked_signed_diff(at)) {
            Some(step) => file.reader.seek_relative(step)?,
            None => drop(file.reader.seek(SeekFrom::Start(self.position))?),
        }
        let count = file.reader.read(buffer)?;
        self.position += count as u64;
        file.position = Some(self.position);
        Ok(count)
    }
}

impl Seek for Shared {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
