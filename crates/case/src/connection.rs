//! Opens SQLite connections that a hostile case file cannot steer.

use std::fs;
use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use crate::Result;

/// Readers wait only while another process recovers or closes the write-ahead log.
pub(crate) const READER_PATIENCE: Duration = Duration::from_secs(30);

/// `path` must be absolute, so that SQLite cannot take it for a URI.
pub(crate) fn connect(path: &Path, read_only: bool) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let reading = flags | OpenFlags::SQLITE_OPEN_READ_ONLY;
    let db = if !read_only {
        Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)?
    } else if has_write_ahead_log(path) {
        Connection::open_with_flags(path, reading)?
    } else {
        Connection::open_with_flags(immutable_uri(path), reading | OpenFlags::SQLITE_OPEN_URI)?
    };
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

fn has_write_ahead_log(path: &Path) -> bool {
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    fs::exists(log).unwrap_or(false)
}

/// Without `immutable`, SQLite needs to create files beside a case even to read it.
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
