//! One thing to read: a file, a member of an archive, a sheet or a table.

use std::io::{Read, Seek, SeekFrom};
use std::sync::Arc;

use super::decode::{self, Metered};
use super::input::Tuning;
use super::reader::Reader;
use super::{Encoding, Input, Stop};
use crate::Progress;
use crate::fact_store::FactKey;

/// Runs a function on the bytes of an archive's member.
pub(super) type MemberReader =
    dyn Fn(&mut dyn FnMut(&mut dyn Read) -> Result<(), Stop>) -> Result<(), Stop> + Send + Sync;

/// What holds records and no further files.
#[derive(Clone)]
pub struct Unit {
    /// The number of the input that it is, or came out of.
    pub input: u32,
    /// A member is named `archive.zip/path`, and a table `store.db [table name]`.
    pub name: String,
    /// Of its bytes. For a sheet or a table, those are the whole file's.
    pub size: u64,
    /// Stands for its bytes and for how they are read, where its input has a key.
    pub key: Option<FactKey>,
    /// How large it may become when decompressed.
    pub(super) allowance: u64,
    /// The auditor's word on text that is not Unicode.
    pub(super) encoding: Option<Encoding>,
    pub(super) tuning: Tuning,
    pub(super) table: Option<Table>,
    pub(super) place: Place,
}

/// A sheet or a table, which is read from a copy of its file.
#[derive(Clone)]
pub(super) struct Table {
    pub reader: Arc<dyn Reader>,
    /// Of the file when it was copied.
    pub sha256: String,
}

#[derive(Clone)]
pub(super) enum Place {
    Alone(Arc<Input>),
    Member(Arc<MemberReader>),
    /// It is not to be read, or could not be opened. Reading it gives the reason.
    Refused(Stop),
}

impl Place {
    /// `size` bytes of `file`, from `start`.
    pub fn within(file: &Input, start: u64, size: u64) -> Self {
        let file = file.clone();
        Self::Member(Arc::new(move |read| {
            let mut reader = file.open_seekable()?;
            reader.seek(SeekFrom::Start(start))?;
            read(&mut reader.take(size))
        }))
    }
}

impl Unit {
    /// Runs `read` on its bytes as received.
    pub fn with_reader<T>(
        &self,
        read: impl FnOnce(&mut dyn Read) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        match &self.place {
            Place::Alone(input) => read(&mut input.open()?),
            Place::Member(member) => {
                let (mut read, mut result) = (Some(read), Err(Stop::Enough));
                member(&mut |reader| {
                    result = read.take().map_or(Err(Stop::Enough), |read| read(reader));
                    Ok(())
                })?;
                result
            }
            Place::Refused(stop) => Err(stop.clone()),
        }
    }

    /// Whether it came out of an archive.
    pub fn is_member(&self) -> bool {
        matches!(self.place, Place::Member(..))
    }

    /// Runs `read` on its bytes with any gzip undone, and also gives their SHA-256 as received.
    pub(super) fn with_content<T>(
        &self,
        progress: &Progress,
        read: impl FnOnce(&mut dyn Read) -> Result<T, Stop>,
    ) -> Result<(T, String), Stop> {
        self.with_reader(|raw| {
            let mut metered = Metered::new(raw, progress);
            let result = read(&mut decode::decompressed(&mut metered, self.allowance)?.0)?;
            Ok((result, metered.finish()?))
        })
    }

    /// Its first bytes with any gzip undone, and whether there was any.
    pub(super) fn magic(&self) -> Result<(Vec<u8>, bool), Stop> {
        self.with_reader(|raw| {
            let (reader, is_gzip) = decode::decompressed(raw, self.allowance)?;
            let mut bytes = Vec::new();
            reader.take(512).read_to_end(&mut bytes)?;
            Ok((bytes, is_gzip))
        })
    }

    /// Its bytes with any gzip undone, where they can be read in any order.
    pub(super) fn seekable(&self) -> Result<Input, Stop> {
        match &self.place {
            Place::Alone(input) if input.is_seekable() && !self.magic()?.1 => {
                Ok(Input::clone(input))
            }
            _ => Ok(self.copy()?.0),
        }
    }

    /// A temporary copy with any gzip undone, and the SHA-256 of the bytes as received.
    pub(super) fn copy(&self) -> Result<(Input, String), Stop> {
        self.with_content(&Progress::default(), |content| Ok(Input::spool("", content)?))
    }

    /// A file inside this one.
    pub(super) fn member(&self, path: &str, size: u64, place: Place) -> Self {
        Self { name: format!("{}/{path}", self.name), size, table: None, place, ..*self }
    }

    /// The same file, which gives `stop` when it is read.
    pub(super) fn refused(&self, stop: Stop) -> Self {
        Self { place: Place::Refused(stop), table: None, ..self.clone() }
    }
}
