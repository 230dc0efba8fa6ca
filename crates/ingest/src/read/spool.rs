//! Temporary copies, in files that have no name.
//!
//! Each archive or workbook in a case is read from a copy, and a system may allow only 256 open
//! files. So small copies share a file, which goes when the last of them does.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// A file of this size takes no more copies, which bounds the space that one of them can hold on to.
const FULL_BYTES: u64 = 64 << 20;

/// The files that have room, and that nobody is adding to.
static WITH_ROOM: Mutex<Vec<Weak<Mutex<File>>>> = Mutex::new(Vec::new());

/// One copy. Each clone reads from a position of its own.
#[derive(Clone)]
pub(super) struct Spooled {
    file: Arc<Mutex<File>>,
    start: u64,
    pub size: u64,
    position: u64,
}

impl Spooled {
    pub fn of(reader: &mut dyn Read) -> io::Result<Self> {
        let shared = std::iter::from_fn(|| lock(&WITH_ROOM).pop()).find_map(|it| it.upgrade());
        let file = match shared {
            Some(file) => file,
            None => Arc::new(Mutex::new(tempfile::tempfile()?)),
        };
        let start = lock(&file).seek(SeekFrom::End(0))?;
        let mut end = BufWriter::with_capacity(1 << 16, End(&file));
        let copied = io::copy(reader, &mut end).and_then(|size| end.flush().map(|()| size));
        drop(end);
        let size = copied.or_else(|error| lock(&file).set_len(start).and(Err(error)))?;
        if start + size < FULL_BYTES {
            lock(&WITH_ROOM).push(Arc::downgrade(&file));
        }
        Ok(Self { file, start, size, position: 0 })
    }
}

/// Locks the file for one write at a time, since what is copied may come from the same file.
struct End<'a>(&'a Mutex<File>);

impl Write for End<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut file = lock(self.0);
        file.seek(SeekFrom::End(0)).and_then(|_| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Spooled {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.size.saturating_sub(self.position);
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(self.start + self.position.min(self.size)))?;
        let count = (&*file).take(left).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Spooled {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.size.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
