//! A connection to a case, and to the file that other people and programs also handle.

mod copy;
mod folder;
mod identity;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use copy::PrivateCopy;
use identity::Identity;
pub(crate) use identity::is_hidden_by_stale_index;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use tickmark_verify::time::Micros;
use ts_rs::TS;

use crate::cache::Cache;
use crate::connection::connect;
use crate::feature::Features;
use crate::schema::meta;
use crate::{Error, Result};

/// One connection to a case file. Any number may be open, in any number of processes.
pub struct Case {
    db: Connection,
    path: PathBuf,
    pub(crate) identity: Identity,
    user: String,
    pub(crate) features: Features,
    /// What was last read. Each module keeps its own until the case's revision changes.
    pub(crate) cache: Cache,
    /// The time of the next write, if it is not to be the computer's.
    pub(crate) clock: Cell<Option<Micros>>,
    /// What a read-only case is read through. These two come last, so that the connection closes
    /// before a temporary copy is deleted.
    copy: Option<Arc<PrivateCopy>>,
    pub(crate) origin: Option<Box<Origin>>,
}

/// The case that a temporary copy stands for. The copy's custody log is thrown away with it, so
/// entries are read from this one, and added to it.
pub(crate) struct Origin {
    pub(crate) case: Case,
    pub(crate) _folder: TempDir,
}

/// What the window shows about the open case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CaseInfo {
    /// The user's name for it.
    pub name: String,
    /// Where its file is.
    pub path: String,
    /// When it was made.
    pub created_at: String,
    /// It cannot be changed.
    pub read_only: bool,
}

impl Case {
    /// Another connection to the same case, for the same user.
    pub fn reopen(&self) -> Result<Self> {
        self.confirm_in_place()?;
        let mut case = Self::connect(&self.path, self.copy.clone(), self.features)?;
        case.identity.follow(&case.db);
        case.set_user(&self.user);
        Ok(case)
    }

    /// Another SQLite connection to the same file, for another thread to read through.
    pub(crate) fn connect_again(&self) -> Result<Connection> {
        self.confirm_file()?;
        connect(&self.working_path())
    }

    /// The file that is read and written, which for a read-only case is its private copy.
    pub(crate) fn working_path(&self) -> PathBuf {
        self.copy.as_ref().map_or_else(|| self.path.clone(), |copy| copy.path())
    }

    pub(crate) fn connect(
        path: &Path,
        copy: Option<Arc<PrivateCopy>>,
        features: Features,
    ) -> Result<Self> {
        let path = std::path::absolute(path).map_err(Error::io(path))?;
        let user = ["TICKMARK_USER", "USER", "USERNAME", "LOGNAME"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok().filter(|user| !user.is_empty()))
            .or_else(|| Some(std::env::home_dir()?.file_name()?.to_string_lossy().into_owned()))
            .unwrap_or_else(|| "unknown".to_owned());
        let identity = Identity::of(&path);
        let db = connect(&copy.as_ref().map_or_else(|| path.clone(), |copy| copy.path()))?;
        let (cache, clock) = Default::default();
        Ok(Self { db, path, identity, user, features, cache, clock, copy, origin: None })
    }

    /// Where its file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it refuses changes.
    pub fn is_read_only(&self) -> bool {
        self.copy.is_some()
    }

    pub(crate) fn private_copy(&self) -> Option<&PrivateCopy> {
        self.copy.as_deref()
    }

    /// Who custody entries name. It is a claim: nothing authenticates it.
    pub fn user(&self) -> &str {
        &self.user
    }

    /// Sets the name under which later changes are logged.
    pub fn set_user(&mut self, name: &str) {
        name.clone_into(&mut self.user);
    }

    /// Its name, place and age.
    pub fn info(&self) -> Result<CaseInfo> {
        Ok(CaseInfo {
            name: meta(&self.db, "name")?,
            path: self.original().path.to_string_lossy().into_owned(),
            created_at: meta(&self.db, "created_at")?,
            read_only: self.is_read_only(),
        })
    }

    /// The time of a write that begins now.
    pub(crate) fn now(&self) -> Micros {
        let set = self.clock.replace(self.clock.get().map(|time| time + 1_000_000));
        set.unwrap_or_else(|| jiff::Timestamp::now().as_microsecond())
    }

    pub(crate) fn db(&self) -> &Connection {
        &self.db
    }
}
