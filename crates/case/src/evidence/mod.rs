//! The files in a case, and the verdicts derived from them.

mod archive;
mod bytes;
pub(crate) mod declaration;
mod derive;
pub(crate) mod exclusion;
pub(crate) mod profiles;
pub(crate) mod read_as;
mod secrets;
mod source_list;
pub(crate) mod stage;
mod verdicts;

use std::collections::BTreeSet;

pub(crate) use bytes::BlobStore;
pub(crate) use declaration::Declarations;
pub use declaration::{Declaration, DeclarationKind};
pub(crate) use derive::{Derived, has_anchors};
pub use exclusion::Exclusion;
pub(crate) use exclusion::Exclusions;
pub use read_as::ReadAs;
pub(crate) use read_as::ReadingChoices;
use rusqlite::Connection;
pub use secrets::SecretCheck;
pub(crate) use secrets::Secrets;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
pub(crate) use source_list::SourceList;
use tickmark_verify::Input;
use tickmark_verify::text::count_of;
use ts_rs::TS;
pub use verdicts::Verdicts;

use crate::blob::digest_of;
use crate::{Case, Error, Result};

/// A file as it was received.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct StoredFile {
    /// Permanent. It is `Source::input` in the case's verdicts.
    pub id: u32,
    /// The name that it came with.
    pub name: String,
    /// The SHA-256 of its bytes, in hex.
    pub sha256: String,
    /// Its length in bytes.
    pub size: u64,
    /// When it was imported.
    pub imported_at: String,
    /// The profile that it must be read with, if one was chosen.
    pub profile: Option<String>,
    /// Its bytes and rows have left the case.
    pub archived: bool,
}

impl Case {
    /// In the order of import, with those that are archived or set aside.
    pub fn files(&self) -> Result<Vec<StoredFile>> {
        select_files(self.db(), "ORDER BY id", [])
    }

    /// The file's original bytes. Reading them to the end fails if they have been altered.
    pub fn file_input(&self, file: u32) -> Result<Input> {
        let file = stored_file(self.db(), file)?;
        if file.archived {
            return Err(Error::Invalid(format!("{} is archived; restore it first", file.name)));
        }
        Ok(BlobStore::open(self)?.input(&file))
    }

    /// Changes when a file is added or set aside, and not when one is archived or restored.
    pub fn evidence_digest(&self) -> Result<String> {
        Ok(digest_of(self.included_files()?.into_iter().map(|file| file.sha256)))
    }
}

fn stored_file(db: &Connection, id: u32) -> Result<StoredFile> {
    let file = select_files(db, "WHERE id = ?", [id])?.pop();
    file.ok_or_else(|| Error::Invalid(format!("the case has no file number {id}")))
}

/// The files that a change is about, each once. None may be archived.
fn chosen_files(db: &Connection, ids: &[u32]) -> Result<Vec<StoredFile>> {
    let ids: BTreeSet<u32> = ids.iter().copied().collect();
    let files = ids.into_iter().map(|id| stored_file(db, id)).collect::<Result<Vec<_>>>()?;
    match files.iter().find(|file| file.archived) {
        Some(file) => Err(Error::Invalid(format!("{} is archived; restore it first", file.name))),
        None if files.is_empty() => Err(Error::Invalid("choose a file".to_owned())),
        None => Ok(files),
    }
}

/// One file's name, or how many there are.
fn in_brief(files: &[StoredFile]) -> String {
    match files {
        [only] => only.name.clone(),
        _ => count_of(files.len() as u64, "file", "files"),
    }
}

/// The files as a custody entry names them.
fn described(files: &[StoredFile]) -> impl ExactSizeIterator<Item = Value> {
    files.iter().map(|it| json!({ "id": it.id, "name": it.name, "sha256": it.sha256 }))
}

pub(crate) fn select_files(
    db: &Connection,
    clause: &str,
    values: impl rusqlite::Params,
) -> Result<Vec<StoredFile>> {
    let mut query = db.prepare_cached(&format!(
        "SELECT id, name, sha256, size, imported_at, profile, archived_spans IS NOT NULL
         FROM files {clause}"
    ))?;
    let files = query.query_map(values, |row| {
        let (id, name, sha256, size, imported_at, profile, archived) = row.try_into()?;
        Ok(StoredFile { id, name, sha256, size, imported_at, profile, archived })
    })?;
    Ok(files.collect::<Result<_, _>>()?)
}
