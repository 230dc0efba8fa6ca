//! What a container is.

use std::sync::Arc;

use crate::Cause;
use crate::read::decode::exceeded;
use crate::read::head::Head;
use crate::read::reader::Reader;
use crate::read::{Stop, Unit};

/// One way of storing records. It holds either parts, as an archive or a database does, or records.
pub trait Container: Sync {
    /// Whether a file that begins so is of this kind, and holds files or tables.
    fn holds_parts(&self, _magic: &[u8]) -> bool {
        false
    }

    /// The parts of such a file.
    fn parts(&self, _file: &Unit, _unpacking: &mut Unpacking) -> Result<Vec<Unit>, Stop> {
        Ok(Vec::new())
    }

    /// How to read the records of a file that opens so. `None` if it is of another kind.
    fn reader(&self, _head: &Head) -> Result<Option<Arc<dyn Reader>>, Stop> {
        Ok(None)
    }
}

/// What all the parts of one input share.
pub struct Unpacking<'a> {
    pub bytes_left: u64,
    pub files: u64,
    pub max_files: u64,
    /// The sheets or tables that the auditor named, if any.
    pub tables: &'a [String],
}

impl Unpacking<'_> {
    /// Counts files and their bytes against the input's limits.
    pub fn charge(&mut self, files: usize, bytes: u64) -> Result<(), Stop> {
        let files = self.files.saturating_add(files as u64);
        if files > self.max_files {
            let most = self.max_files;
            let message = format!("the archive holds more than {most} files; unpack it first");
            return Err(Stop::because(Cause::OverLimit(message)));
        }
        self.files = files;
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or_else(exceeded)?;
        Ok(())
    }
}
