//! The verdicts that a case stores, so that opening it reads no evidence.

use std::sync::Arc;

use rusqlite::types::FromSql;
use rusqlite::{Connection, OptionalExtension, params};
use serde::{Deserialize, Serialize};
use tickmark_verify::Assessment;
use ts_rs::TS;

use super::source_list;
use crate::blob::digest_of;
use crate::connection::Snapshot;
use crate::schema::meta;
use crate::{Case, Error, Result};

/// The verdicts that a case saved. Whoever can write to its file can forge them, which is why a
/// check gives another type, [`crate::FreshVerdicts`].
///
/// In these, `Source::index` and `Place::source` are the case's permanent source ids, and
/// `Source::input` is a [`crate::StoredFile::id`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Verdicts {
    /// The verdict on all the evidence together.
    pub whole: Assessment,
    /// One for each group of files that share chains.
    pub bundles: Vec<Assessment>,
}

/// What one connection knows of the verdicts.
#[derive(Default)]
struct Known {
    /// Those that it read last, and their revision.
    read: Option<(String, Arc<Verdicts>)>,
    /// The last revision whose verdicts it derived itself.
    derived: Option<String>,
}

impl Case {
    /// The verdicts as last derived. [`Case::check_afresh`] derives them again.
    pub fn verdicts(&self) -> Result<Arc<Verdicts>> {
        let _snapshot = Snapshot::of(self.db())?;
        let revision = meta(self.db(), "revision")?;
        if let Some((cached, verdicts)) = self.cache.with(|known: &mut Known| known.read.clone())
            && cached == revision
        {
            return Ok(verdicts);
        }
        let mut verdicts = Verdicts::stored(self.db())?;
        // Verdicts that were saved in format 1 have no level of assurance.
        verdicts.each().for_each(Assessment::set_assurance);
        let verdicts = Arc::new(verdicts);
        self.cache.with(|known: &mut Known| known.read = Some((revision, Arc::clone(&verdicts))));
        Ok(verdicts)
    }

    /// Whether this connection has itself derived [`Case::verdicts`] from the stored files. If not,
    /// they are only what the case file says, or rest on the facts that it keeps, and must be shown
    /// as such.
    pub fn has_derived_verdicts(&self) -> Result<bool> {
        let revision = meta(self.db(), "revision")?;
        Ok(self.cache.with(|known: &mut Known| known.derived == Some(revision)))
    }

    /// Saves reading back the verdicts of the present revision.
    pub(super) fn remember(&self, verdicts: Verdicts) -> Result<()> {
        let read = Some((meta(self.db(), "revision")?, Arc::new(verdicts)));
        self.cache.with(|known: &mut Known| known.read = read);
        Ok(())
    }

    /// Notes whether the present verdicts are this connection's own work.
    pub(crate) fn note_derived(&self, is_own: bool) -> Result<()> {
        let revision = meta(self.db(), "revision")?;
        self.cache.with(|known: &mut Known| known.derived = is_own.then_some(revision));
        Ok(())
    }
}

impl Verdicts {
    pub(crate) fn stored(db: &Connection) -> Result<Self> {
        let mut verdicts: Self = serde_json::from_str(&column::<String>(db, "json")?)?;
        source_list::load(db, &mut verdicts.whole, &mut verdicts.bundles)?;
        Ok(verdicts)
    }

    /// Whether the case alone is enough to derive the stored ones again.
    pub(crate) fn are_reproducible(db: &Connection) -> Result<bool> {
        column(db, "is_reproducible")
    }

    /// Returns a digest of them, and leaves them as they were.
    pub(super) fn store(&mut self, db: &Connection, is_reproducible: bool) -> Result<String> {
        let listed = source_list::store(db, &self.whole.sources, &self.bundles)?;
        let lists: Vec<_> = self.each().map(|it| std::mem::take(&mut it.sources)).collect();
        let json = serde_json::to_string(self);
        self.each().zip(lists).for_each(|(assessment, sources)| assessment.sources = sources);
        let (upsert, json) = ("INSERT OR REPLACE INTO verdicts VALUES (1, ?, ?)", json?);
        db.execute(upsert, params![json, is_reproducible])?;
        Ok(digest_of([json, listed]))
    }

    fn each(&mut self) -> impl Iterator<Item = &mut Assessment> {
        self.bundles.iter_mut().chain([&mut self.whole])
    }
}

fn column<T: FromSql>(db: &Connection, name: &str) -> Result<T> {
    db.query_row(&format!("SELECT {name} FROM verdicts"), [], |row| row.get(0))
        .optional()?
        .ok_or_else(|| Error::Damaged("its verdicts are missing".to_owned()))
}
