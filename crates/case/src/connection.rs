//! Opens SQLite connections that a hostile case file cannot steer.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use crate::Result;
use crate::file_name::long_form;

/// Readers wait only while another process recovers or closes the write-ahead log.
pub(crate) const READER_PATIENCE: Duration = Duration::from_secs(30);

/// `path` must be absolute, so that SQLite cannot take it for a URI.
pub(crate) fn connect(path: &Path) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_READ_WRITE;
    harden(Connection::open_with_flags(long_form(path), flags)?)
}

/// Reads the file alone, with no locks and no regard for the files beside it. That is only good
/// for a quick look.
pub(crate) fn connect_alone(path: &Path) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    harden(Connection::open_with_flags(immutable_uri(&long_form(path)), flags)?)
}

fn harden(db: Connection) -> Result<Connection> {
    // The file's triggers exist to stop other programs. Tickmark runs none, so that one planted in
    // a case does nothing, and so that its own logged writes may archive evidence.
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, true)?;
    db.busy_timeout(READER_PATIENCE)?;
    db.execute_batch("PRAGMA cell_size_check = ON; PRAGMA secure_delete = FAST")?;
    Ok(db)
}

/// The path of one of SQLite's files beside a case, such as its `-wal`.
pub(crate) fn beside(case: &Path, suffix: &str) -> PathBuf {
    // SQLite keeps them beside the file that a link leads to.
    let mut path = case.canonicalize().unwrap_or_else(|_| case.to_owned()).into_os_string();
    path.push(suffix);
    path.into()
}

fn immutable_uri(path: &Path) -> String {
    let mut uri = String::from("file:");
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() {
            uri.push(char::from(byte));
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri + "?immutable=1"
}

/// While this lives, the connection's reads all see the same state of the case.
pub(crate) struct Snapshot<'a>(Option<&'a Connection>);

impl<'a> Snapshot<'a> {
    /// Inside another snapshot or a write, this joins it.
    pub(crate) fn of(db: &'a Connection) -> Result<Self> {
        if !db.is_autocommit() {
            return Ok(Self(None));
        }
        db.execute_batch("BEGIN")?;
        Ok(Self(Some(db)))
    }
}

impl Drop for Snapshot<'_> {
    fn drop(&mut self) {
        if let Some(db) = self.0 {
            // Nothing was written, so a failure loses nothing.
            let _ = db.execute_batch("ROLLBACK");
        }
    }
}
