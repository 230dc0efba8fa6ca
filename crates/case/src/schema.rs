//! The tables of a case, and their version. `docs/spec/case-file.md` describes them.

use std::collections::BTreeSet;

use rusqlite::{Connection, OptionalExtension};

use crate::feature::{Feature, Features};
use crate::{Error, Result};

/// `TKMK`, in the SQLite header.
pub(crate) const APPLICATION_ID: u32 = 0x544B_4D4B;

/// The SQL that takes a case from version 1 to 2, from 2 to 3, and so on. The tables of a feature
/// that is new in a version are added after that version's SQL has run.
pub(crate) const MIGRATIONS: &[&str] = &["", ""];

pub(crate) const VERSION: u32 = MIGRATIONS.len() as u32 + 1;

pub(crate) struct Core;

impl Feature for Core {
    fn schema(&self) -> &'static str {
        include_str!("schema.sql")
    }

    fn append_only(&self) -> &'static [&'static str] {
        &["custody", "files", "file_chunks", "sources"]
    }

    /// Each is checked another way: by `files.sha256`, by deriving it again, or by its own hashes.
    fn unsealed(&self) -> &'static [&'static str] {
        &["file_chunks", "blocks", "custody", "seals"]
    }
}

pub(crate) fn create(db: &Connection, features: Features) -> Result<()> {
    db.execute_batch(&format!(
        "PRAGMA page_size = 8192; PRAGMA auto_vacuum = FULL; BEGIN;
         PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}"
    ))?;
    features.iter().try_for_each(|feature| add_tables(db, *feature))?;
    // REPLACE deletes a row without running its delete trigger.
    db.execute_batch(
        "CREATE TRIGGER custody_refuses_replace BEFORE INSERT ON custody
         WHEN NEW.seq IN (SELECT seq FROM custody)
         BEGIN SELECT RAISE(ABORT, 'custody is append-only'); END;
         CREATE TRIGGER files_refuses_replace BEFORE INSERT ON files
         WHEN EXISTS (SELECT 1 FROM files WHERE id = NEW.id OR sha256 = NEW.sha256)
         BEGIN SELECT RAISE(ABORT, 'files is append-only'); END;
         CREATE TRIGGER file_chunks_refuses_replace BEFORE INSERT ON file_chunks
         WHEN EXISTS (SELECT 1 FROM file_chunks WHERE file = NEW.file AND number = NEW.number)
         BEGIN SELECT RAISE(ABORT, 'file_chunks is append-only'); END;
         COMMIT",
    )?;
    Ok(())
}

pub(crate) fn add_tables(db: &Connection, feature: &dyn Feature) -> Result<()> {
    db.execute_batch(feature.schema())?;
    for table in feature.append_only() {
        for event in ["update", "delete"] {
            db.execute_batch(&format!(
                "CREATE TRIGGER {table}_refuses_{event} BEFORE {event} ON {table}
                     BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
            ))?;
        }
    }
    Ok(())
}

pub(crate) fn version(db: &Connection) -> Result<u32> {
    Ok(db.query_row("PRAGMA user_version", [], |row| row.get(0))?)
}

/// The tables, indexes, triggers and views that are missing or do not belong, in words.
pub(crate) fn differences(db: &Connection, features: Features) -> Result<Vec<String>> {
    let model = Connection::open_in_memory()?;
    create(&model, features)?;
    let (expected, actual) = (objects(&model)?, objects(db)?);
    let missing = expected.difference(&actual).map(|object| format!("the {object} is missing"));
    let added = actual.difference(&expected).map(|object| format!("a {object} was added"));
    Ok(missing.chain(added).collect())
}

fn objects(db: &Connection) -> Result<BTreeSet<String>> {
    let mut query = db.prepare(
        "SELECT type || ' ' || name FROM sqlite_schema
         WHERE type IN ('trigger', 'view') OR name NOT GLOB 'sqlite_*'",
    )?;
    Ok(query.query_map([], |row| row.get(0))?.collect::<rusqlite::Result<_>>()?)
}

pub(crate) fn meta(db: &Connection, name: &str) -> Result<String> {
    optional_meta(db, name)?.ok_or_else(|| Error::Damaged(format!("its {name} is missing")))
}

pub(crate) fn optional_meta(db: &Connection, name: &str) -> Result<Option<String>> {
    let mut query = db.prepare_cached("SELECT value FROM meta WHERE name = ?")?;
    Ok(query.query_row([name], |row| row.get(0)).optional()?)
}

pub(crate) fn set_meta(db: &Connection, name: &str, value: &str) -> Result<()> {
    db.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", [name, value])?;
    Ok(())
}
