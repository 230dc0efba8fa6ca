//! Takes one private copy of incoming files. That copy is hashed, verified and stored, so a file
//! that changes meanwhile cannot be checked as one thing and kept as another.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rusqlite::{Connection, params};
use sha2::{Digest, Sha256};
use tickmark_verify::{Cause, Input, Progress, Unreadable, batches};

use super::bytes::chunk_reader;
use crate::spool::{Extent, Spool};
use crate::{Error, Result, blob};

const CHUNK_BYTES: usize = 1 << 20;
const CHUNKS_AT_ONCE: usize = 8;

#[derive(Clone)]
pub(crate) struct Staged {
    pub(crate) name: String,
    pub(crate) sha256: String,
    pub(crate) size: u64,
    /// The input as it was given, for what it declares. It is never read again.
    pub(crate) given: Input,
    spool: Arc<Spool>,
    chunks: Arc<[Extent]>,
}

/// Copies every input. One that cannot be read fails them all, as there is nothing of it to keep.
pub(crate) fn stage(inputs: &[Input], case: &Path, progress: &Progress) -> Result<Vec<Staged>> {
    let spool = Arc::new(Spool::beside(case)?);
    progress.begin("Copying", inputs.iter().map(Input::size).sum());
    let (mut staged, mut waiting) = (Vec::with_capacity(inputs.len()), inputs.iter().peekable());
    while let Some(batch) = batches::next(&mut waiting, |input| input.size()) {
        for copy in batches::map(batch, |input| Staged::copy(input, &spool, progress)) {
            staged.push(copy?);
        }
    }
    Ok(staged)
}

impl Staged {
    fn copy(input: &Input, spool: &Arc<Spool>, progress: &Progress) -> Result<Self> {
        let unreadable = |error: io::Error| {
            let cause = Cause::Io(error.to_string());
            Error::Verify(Unreadable { file: input.name().to_owned(), line: None, cause }.into())
        };
        let mut reader = input.open().map_err(unreadable)?;
        let (mut hasher, mut size, mut chunks) = (Sha256::new(), 0, Vec::new());
        let (mut bytes, mut ahead) = (Vec::new(), Vec::new());
        loop {
            progress.check()?;
            let mut packed: Result<Vec<_>> = Ok(Vec::new());
            // One batch is compressed while the next is read and hashed.
            let length = rayon::in_place_scope(|scope| {
                scope.spawn(|_| packed = bytes.par_chunks(CHUNK_BYTES).map(blob::pack).collect());
                ahead.clear();
                let mut batch = reader.by_ref().take((CHUNK_BYTES * CHUNKS_AT_ONCE) as u64);
                batch.read_to_end(&mut ahead).inspect(|_| hasher.update(&ahead))
            });
            for chunk in packed? {
                chunks.push(spool.append(&chunk)?);
            }
            let length = length.map_err(unreadable)? as u64;
            if length == 0 {
                break;
            }
            size += length;
            progress.advance(length);
            std::mem::swap(&mut bytes, &mut ahead);
        }
        let sha256 = const_hex::encode(hasher.finalize());
        let (name, given) = (input.name().to_owned(), input.clone());
        Ok(Self { name, sha256, size, given, spool: Arc::clone(spool), chunks: chunks.into() })
    }

    pub(crate) fn input(&self) -> Input {
        let copy = (Arc::clone(&self.spool), Arc::clone(&self.chunks));
        Input::from_opener(&self.name, self.size, move || {
            let (spool, chunks) = copy.clone();
            Ok(chunk_reader(move |number| {
                chunks.get(number).map(|&chunk| blob::unpack(&spool.read(chunk)?)).transpose()
            }))
        })
    }

    /// The copy, with what its input declared.
    pub(crate) fn declared_input(&self) -> Input {
        let mut input = self.input();
        input.declared.clone_from(&self.given.declared);
        input
    }

    pub(crate) fn store(&self, db: &Connection, file: u32, progress: &Progress) -> Result<()> {
        let mut insert = db.prepare_cached("INSERT INTO file_chunks VALUES (?, ?, ?)")?;
        for (number, &chunk) in self.chunks.iter().enumerate() {
            progress.check()?;
            insert.execute(params![file, number, self.spool.read(chunk)?])?;
            progress.advance(self.size / self.chunks.len() as u64);
        }
        Ok(())
    }
}
