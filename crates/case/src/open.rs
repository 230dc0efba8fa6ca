//! Creating, opening, upgrading and copying a case.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use tickmark_verify::Options;
use tickmark_verify::time::Micros;

use crate::blob::digest_of;
use crate::case::{PrivateCopy, is_hidden_by_stale_index};
use crate::connection::connect;
use crate::draft::temporary_beside;
use crate::features::FEATURES;
use crate::file_name::{long_form, require_usable_name};
use crate::schema::{self, APPLICATION_ID, MIGRATIONS, VERSION, add_tables, set_meta, version};
use crate::{Action, Case, Error, Result, custody, index};

impl Case {
    /// Makes an empty case. The file appears whole or not at all, and never replaces another.
    pub fn create(path: &Path) -> Result<Self> {
        Self::create_with_clock(path, None)
    }

    /// With a `clock`, each write is a second after the one before, from that moment on, so that the
    /// same steps give the same case. That is for seeded tests.
    #[doc(hidden)]
    pub fn create_with_clock(path: &Path, clock: Option<Micros>) -> Result<Self> {
        let draft = temporary_beside(path)?.into_temp_path();
        let mut case = Self::connect(&draft, None, FEATURES)?;
        case.clock.set(clock);
        schema::create(case.db(), FEATURES)?;
        custody::seal_empty(case.db(), FEATURES)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        case.write(|write| {
            // The draft's name is random, which makes the id unique.
            let id =
                digest_of([write.now(), &clock.map_or(draft.to_string_lossy(), |_| name.clone())]);
            set_meta(write, "id", &id[..32])?;
            set_meta(write, "name", &name)?;
            set_meta(write, "created_at", write.now())?;
            write.log(Action::new("create", "Created the case").with("name", &name));
            index::reset(write, write.now())?;
            write.reverify(&Options::default())
        })?;
        case.db().pragma_update(None, "journal_mode", "WAL")?;
        let clock = case.clock.get();
        drop(case);
        draft.persist_noclobber(long_form(path)).map_err(|failure| match failure.error.kind() {
            io::ErrorKind::AlreadyExists => Error::Exists { path: path.to_owned() },
            _ => Error::io(path)(failure.error),
        })?;
        Self::open(path).inspect(|case| case.clock.set(clock))
    }

    /// Opens a case. If the file or its folder cannot be written, the case is read-only, and is read
    /// through a temporary copy that does not follow later changes to the file.
    pub fn open(path: &Path) -> Result<Self> {
        let is_protected = match fs::metadata(path) {
            Ok(file) if file.is_file() => file.permissions().readonly(),
            Ok(_) => return Err(Error::Foreign { path: path.to_owned() }),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Err(Error::NotFound { path: path.to_owned() });
            }
            Err(error) => return Err(Error::io(path)(error)),
        };
        let opened = match Self::open_as(path, is_protected) {
            Err(Error::ReadOnly | Error::Storage(_)) if !is_protected => Self::open_as(path, true),
            opened => opened,
        };
        let case = opened.map_err(|error| explain_refusal(path, error))?;
        match schema::version(case.db())? {
            VERSION => {}
            version if version > VERSION => {
                return Err(Error::Newer { path: path.to_owned(), version });
            }
            0 => return Err(Error::Damaged("it has no format version".to_owned())),
            _ => migrate(&case, MIGRATIONS)?,
        }
        Ok(case)
    }

    /// Opens the case at `path`, or makes one if nothing is there.
    pub fn open_or_create(path: &Path) -> Result<Self> {
        if !path.is_file() {
            require_usable_name(path)?;
        }
        match Self::open(path) {
            Err(Error::NotFound { .. }) => match Self::create(path) {
                Err(Error::Exists { .. }) => Self::open(path),
                created => created,
            },
            opened => opened,
        }
    }

    fn open_as(path: &Path, is_read_only: bool) -> Result<Self> {
        // Only what claims to be a case is worth copying.
        if is_read_only && !has_case_header(path)? {
            return Err(Error::Foreign { path: path.to_owned() });
        }
        let copy = is_read_only.then(|| PrivateCopy::of(path)).transpose()?;
        let case = Self::connect(path, copy.map(Arc::new), FEATURES)?;
        // A read would leave files beside the case that those who may write it could not.
        if case.db().is_readonly("main")? {
            return Err(Error::ReadOnly);
        }
        let id: i64 = case.db().query_row("PRAGMA application_id", [], |row| row.get(0))?;
        if id != i64::from(APPLICATION_ID) {
            return Err(Error::Foreign { path: path.to_owned() });
        }
        case.db().query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
        case.identity.follow(case.db());
        Ok(case)
    }

    /// Changes the case's name, but not its file's.
    pub fn rename(&mut self, name: &str) -> Result<()> {
        let name = name.trim();
        if name.is_empty() {
            return Err(Error::Invalid("a case needs a name".to_owned()));
        }
        self.write(|write| {
            write.log(Action::new("rename", "Renamed the case").with("name", name));
            set_meta(write, "name", name)
        })
    }

    /// Makes a consistent copy, even while others write, and opens it.
    pub fn copy_to(&self, path: &Path) -> Result<Self> {
        if fs::metadata(path).is_ok_and(|file| file.len() > 0) {
            return Err(Error::Exists { path: path.to_owned() });
        }
        // An upgrade of a private copy is in no custody log, so it must not be passed on.
        let as_stored =
            self.is_read_only().then(|| Self::open_as(self.path(), true)).transpose()?;
        let draft = temporary_beside(path)?.into_temp_path();
        as_stored
            .as_ref()
            .unwrap_or(self)
            .db()
            .execute("VACUUM INTO ?", [long_form(&draft).to_string_lossy()])?;
        connect(&draft)?.pragma_update(None, "journal_mode", "WAL")?;
        draft.persist(long_form(path)).map_err(|failure| Error::io(path)(failure.error))?;
        Self::open(path)
    }
}

fn migrate(case: &Case, migrations: &[&str]) -> Result<()> {
    case.upgrade(None, |write| {
        // Read under the lock: another process may have just migrated it.
        let from = version(write)?;
        for (to, step) in (2_u32..).zip(migrations).filter(|&(to, _)| to > from) {
            write.execute_batch(step)?;
            for feature in FEATURES.iter().filter(|feature| feature.since() == to) {
                add_tables(write, *feature)?;
            }
            write.pragma_update(None, "user_version", to)?;
        }
        let to = version(write)?;
        if to > from {
            write.log(Action::new("migrate", format!("Upgraded the case to format {to}")));
        }
        Ok(())
    })
}

/// SQLite gives the same errors for a damaged case as for any other file, so read the header.
fn explain_refusal(path: &Path, error: Error) -> Error {
    if !matches!(error, Error::Damaged(_) | Error::Storage(_)) {
        return error;
    }
    match (has_case_header(path), error) {
        (Err(unreadable), _) => unreadable,
        (Ok(false), _) => Error::Foreign { path: path.to_owned() },
        (Ok(true), Error::Damaged(_)) if is_hidden_by_stale_index(path) => Error::Invalid(format!(
            "{} was replaced while another Tickmark had it open; close it there, and try again",
            path.display()
        )),
        (Ok(true), Error::Damaged(cause)) => Error::Damaged(format!("{}: {cause}", path.display())),
        (Ok(true), other) => other,
    }
}

/// Only call this with no connection open: closing a file drops the process's locks on it.
fn has_case_header(path: &Path) -> Result<bool> {
    let mut header = Vec::new();
    let read = File::open(path).and_then(|file| file.take(72).read_to_end(&mut header));
    read.map_err(Error::io(path))?;
    Ok(header.get(68..) == Some(&APPLICATION_ID.to_be_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn migrations_run_once_in_order_and_all_or_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let case = Case::create(&folder.path().join("a.tickmark")).unwrap();
        let mut steps = MIGRATIONS.to_vec();
        steps.extend(["ALTER TABLE files ADD COLUMN extra TEXT", "not SQL"]);
        assert!(migrate(&case, &steps).is_err());
        assert_eq!(version(case.db()).unwrap(), VERSION);

        steps.pop();
        steps.push("UPDATE files SET extra = name");
        migrate(&case, &steps).unwrap();
        migrate(&case, &steps).unwrap();
        assert_eq!(version(case.db()).unwrap(), VERSION + 2);
        assert_eq!(case.custody_head().unwrap().entries, 2);
        assert_eq!(case.check_custody().unwrap(), [""; 0]);
    }
}
