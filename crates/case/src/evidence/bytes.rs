//! Reads files back from their compressed chunks.

use std::io::{self, Cursor, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rusqlite::{Connection, OptionalExtension, params};
use sha2::{Digest, Sha256};
use tickmark_verify::Input;

use super::StoredFile;
use crate::{Case, Error, Result, blob, custody};

/// A reader over `next`, which gives each chunk's bytes in turn and then `None`.
pub(super) fn chunk_reader(
    next: impl FnMut(usize) -> Result<Option<Vec<u8>>> + Send + 'static,
) -> Box<dyn Read + Send> {
    Box::new(ChunkReader { next, number: 0, chunk: Cursor::default() })
}

struct ChunkReader<F> {
    next: F,
    number: usize,
    chunk: Cursor<Vec<u8>>,
}

impl<F: FnMut(usize) -> Result<Option<Vec<u8>>>> Read for ChunkReader<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 {
            match (self.next)(self.number).map_err(io::Error::other)? {
                Some(chunk) => self.chunk = Cursor::new(chunk),
                None => return Ok(0),
            }
            self.number += 1;
        }
        self.chunk.read(buffer)
    }
}

/// The committed files of a case, through a connection that any thread may use.
#[derive(Clone)]
pub(crate) struct BlobStore(Arc<Mutex<Shared>>);

struct Shared {
    db: Connection,
    /// The verifier reports a failed read as an unread file, but here it means a damaged case.
    first_failure: Option<Error>,
}

impl BlobStore {
    pub(crate) fn open(case: &Case) -> Result<Self> {
        let db = case.connect_again()?;
        Ok(Self(Arc::new(Mutex::new(Shared { db, first_failure: None }))))
    }

    /// One for a write, during which nobody else can change a file. It takes its lock only once.
    pub(crate) fn within_write(case: &Case) -> Result<Self> {
        let blobs = Self::open(case)?;
        blobs.lock().db.execute_batch("BEGIN")?;
        Ok(blobs)
    }

    /// One that goes on seeing the files as `case`'s open snapshot does, whatever others write.
    pub(crate) fn pinned(case: &Case) -> Result<Self> {
        let blobs = Self::open(case)?;
        let head = {
            let shared = blobs.lock();
            shared.db.execute_batch("BEGIN")?;
            custody::head(&shared.db)?
        };
        if head == custody::head(case.db())? { Ok(blobs) } else { Err(Error::Busy) }
    }

    pub(crate) fn input(&self, file: &StoredFile) -> Input {
        let (blobs, stored) = (self.clone(), Arc::new(file.clone()));
        Input::from_opener(&file.name, file.size, move || Ok(blobs.reader(Arc::clone(&stored))))
    }

    /// Fails if any read has failed since the last call.
    pub(crate) fn confirm(&self) -> Result<()> {
        self.lock().first_failure.take().map_or(Ok(()), Err)
    }

    fn reader(&self, file: Arc<StoredFile>) -> Box<dyn Read + Send> {
        let blobs = self.clone();
        let mut hasher = Sha256::new();
        chunk_reader(move |number| {
            blobs.chunk(&file, number, &mut hasher).map_err(|error| {
                let copy = Error::Invalid(error.to_string());
                blobs.lock().first_failure.get_or_insert(error);
                copy
            })
        })
    }

    fn chunk(
        &self,
        file: &StoredFile,
        number: usize,
        hasher: &mut Sha256,
    ) -> Result<Option<Vec<u8>>> {
        let packed: Option<Vec<u8>> = (self.lock().db)
            .prepare_cached("SELECT data FROM file_chunks WHERE file = ? AND number = ?")?
            .query_row(params![file.id, number], |row| row.get(0))
            .optional()?;
        let altered = || Error::Damaged(format!("{} no longer has its SHA-256", file.name));
        let Some(packed) = packed else {
            let is_whole = const_hex::encode(hasher.clone().finalize()) == file.sha256;
            return if is_whole { Ok(None) } else { Err(altered()) };
        };
        let chunk = blob::unpack(&packed).map_err(|_| altered())?;
        hasher.update(&chunk);
        Ok(Some(chunk))
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
