//! Reads a file on disk so that every reading gives the same bytes, or fails.
//!
//! A proof is checked on one reading of a file, and its records come from others, which for an
//! archive jump about. So each chunk's digest is noted when it is first read, and compared after.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use sha2::{Digest, Sha256};

use super::Stop;
use crate::Cause;

const CHUNK_BYTES: u64 = 64 << 10;

/// By its start, the digest of each chunk that any reader of one file has read.
#[derive(Clone, Default)]
pub(super) struct Seen(Arc<Mutex<HashMap<u64, [u8; 32]>>>);

pub(super) struct SteadyFile {
    file: File,
    size: u64,
    seen: Seen,
    position: u64,
    /// Where `chunk` starts, once it has been compared.
    loaded: Option<u64>,
    chunk: Vec<u8>,
}

impl SteadyFile {
    pub fn new(file: File, size: u64, seen: Seen) -> Self {
        Self { file, size, seen, position: 0, loaded: None, chunk: Vec::new() }
    }

    fn load(&mut self, start: u64) -> io::Result<()> {
        self.loaded = None;
        self.chunk.clear();
        self.file.seek(SeekFrom::Start(start))?;
        (&self.file).take(CHUNK_BYTES).read_to_end(&mut self.chunk)?;
        let digest: [u8; 32] = Sha256::digest(&self.chunk).into();
        let mut seen = self.seen.0.lock().unwrap_or_else(PoisonError::into_inner);
        if self.chunk.len() as u64 != self.size.saturating_sub(start).min(CHUNK_BYTES)
            || *seen.entry(start).or_insert(digest) != digest
        {
            return Err(Stop::because(Cause::Changed).into());
        }
        self.loaded = Some(start);
        Ok(())
    }
}

impl Read for SteadyFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let within = self.position % CHUNK_BYTES;
        if self.loaded != Some(self.position - within) {
            self.load(self.position - within)?;
        }
        let count = self.chunk.get(within as usize..).unwrap_or_default().read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for SteadyFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.size.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
