//! The one way to change a case: a transaction that ends by extending the custody log.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rusqlite::{Connection, Transaction, TransactionBehavior};
use tickmark_verify::{Input, Progress, time};

use crate::connection::READER_PATIENCE;
use crate::custody::{self, Custody};
use crate::facts::KeptFacts;
use crate::{Action, Case, Error, Result};

/// How long a write that cannot be cancelled waits for another to finish.
const WRITER_PATIENCE: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(200);

pub(crate) struct Write<'a> {
    case: &'a Case,
    now: String,
    actions: Vec<Action>,
    fallback: Option<Action>,
    /// Files added by this write, by id. Other connections cannot read them yet.
    pub(crate) uncommitted: BTreeMap<u32, Input>,
    /// Whether the facts that the case keeps may stand in for its files.
    may_reuse_facts: bool,
    facts: Option<Arc<KeptFacts>>,
}

impl Write<'_> {
    /// Adds an entry to the custody log when the write commits.
    pub(crate) fn log(&mut self, action: Action) {
        self.actions.push(action);
    }

    /// Logs `action` only if the write changes something and logs nothing else.
    pub(crate) fn log_if_changed(&mut self, action: Action) {
        self.fallback = Some(action);
    }

    pub(crate) fn case(&self) -> &Case {
        self.case
    }

    /// From here on, this write reads every file, and takes no kept fact on trust.
    pub(crate) fn distrust_facts(&mut self) {
        (self.may_reuse_facts, self.facts) = (false, None);
    }

    /// The facts that the case keeps, with those that this write has derived.
    pub(crate) fn facts(&mut self) -> Result<Arc<KeptFacts>> {
        if let Some(facts) = &self.facts {
            return Ok(Arc::clone(facts));
        }
        let may_reuse = self.may_reuse_facts && !custody::records_alteration(self)?;
        Ok(Arc::clone(self.facts.insert(KeptFacts::open(self.case, may_reuse)?)))
    }

    /// Stores the facts of the latest derivation. Returns whether this connection has derived or
    /// checked them all.
    pub(crate) fn save_facts(&mut self) -> Result<bool> {
        let facts = self.facts()?;
        // Another connection would not see what is saved until it is committed.
        self.distrust_facts();
        facts.save(self.case)
    }

    /// The time of this write, in RFC 3339.
    pub(crate) fn now(&self) -> &str {
        &self.now
    }
}

impl Deref for Write<'_> {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        self.case.db()
    }
}

impl Case {
    /// Runs `work` as the only writer in any process. All of it happens, with its custody entries,
    /// or none of it does.
    pub(crate) fn write<T>(&mut self, work: impl FnOnce(&mut Write<'_>) -> Result<T>) -> Result<T> {
        self.require_writable()?;
        self.upgrade(None, work)
    }

    /// Like [`Case::write`], but waits for its turn until it is cancelled.
    pub(crate) fn write_patiently<T>(
        &mut self,
        progress: &Progress,
        work: impl FnOnce(&mut Write<'_>) -> Result<T>,
    ) -> Result<T> {
        self.require_writable()?;
        self.upgrade(Some(progress), work)
    }

    /// A write that a read-only case takes too, in its private copy and with no custody entry. It
    /// is for bringing the format and what is derived up to date, and for nothing else.
    pub(crate) fn upgrade<T>(
        &self,
        progress: Option<&Progress>,
        work: impl FnOnce(&mut Write<'_>) -> Result<T>,
    ) -> Result<T> {
        let started = Instant::now();
        let keep_waiting = || match progress {
            Some(progress) => {
                progress.begin("Waiting for another writer", 1);
                Ok(progress.check()?)
            }
            None if started.elapsed() < WRITER_PATIENCE => Ok(()),
            None => Err(Error::Busy),
        };
        let outcome = self.transact(keep_waiting, |write| {
            let result = work(write)?;
            if let Some(progress) = progress {
                progress.check()?;
                progress.begin("Saving", 1);
            }
            Ok(result)
        });
        outcome.map_err(|error| self.rescue(error))
    }

    pub(crate) fn require_writable(&self) -> Result<()> {
        if self.is_read_only() { Err(Error::ReadOnly) } else { Ok(()) }
    }

    fn transact<T>(
        &self,
        keep_waiting: impl Fn() -> Result<()>,
        work: impl FnOnce(&mut Write<'_>) -> Result<T>,
    ) -> Result<T> {
        let db = self.db();
        self.confirm_history()?;
        // Pages kept in memory would be out of date if a sync client has overwritten the file.
        db.execute_batch("PRAGMA shrink_memory")?;
        db.busy_timeout(POLL)?;
        let result = self.run(keep_waiting, work);
        // Move everything into the case file, so that a copy of that file alone is complete. If
        // a reader is in the way, the next write or the last connection to close does it.
        let moved = match result {
            // The write-ahead log may by now belong to the file that took this one's place.
            Err(Error::Replaced { .. }) => Ok(()),
            _ => db.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)").map_err(Error::from),
        };
        db.busy_timeout(READER_PATIENCE)?;
        self.confirm_history()?;
        match (result, moved) {
            (Ok(_), Err(Error::DiskFull)) => Err(Error::SavedBeside { path: self.path().into() }),
            (result, _) => result,
        }
    }

    fn run<T>(
        &self,
        keep_waiting: impl Fn() -> Result<()>,
        work: impl FnOnce(&mut Write<'_>) -> Result<T>,
    ) -> Result<T> {
        let transaction = loop {
            let begun = Transaction::new_unchecked(self.db(), TransactionBehavior::Immediate);
            match begun.map_err(Error::from) {
                Err(Error::Busy) => keep_waiting()?,
                begun => break begun?,
            }
        };
        let now = time::format(self.now());
        self.identity.follow(self.db());
        let custody = match self.private_copy() {
            None => Some(Custody::begin(self.db(), self.features)?),
            Some(copy) => {
                let faults = custody::faults(self.db(), self.features)?;
                copy.faults.get_or_init(|| faults);
                None
            }
        };
        let mut write = Write {
            case: self,
            now,
            actions: Vec::new(),
            fallback: None,
            uncommitted: BTreeMap::new(),
            may_reuse_facts: custody.as_ref().is_some_and(Custody::is_as_sealed),
            facts: None,
        };
        let result = work(&mut write)?;
        if let Some(custody) = custody {
            custody.finish(&write.now, self.user(), write.actions, write.fallback)?;
        }
        self.confirm_unchanged()?;
        transaction.commit()?;
        self.identity.follow(self.db());
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::set_meta;

    #[test]
    fn a_change_that_logs_nothing_does_not_happen() {
        let folder = tempfile::tempdir().unwrap();
        let mut case = Case::create(&folder.path().join("a.tickmark")).unwrap();
        assert!(case.write(|write| set_meta(write, "name", "unlogged")).is_err());
        assert_eq!(case.info().unwrap().name, "a");
    }

    #[test]
    fn a_full_disk_is_named_and_loses_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let mut case = Case::create(&folder.path().join("a.tickmark")).unwrap();
        let log = tickmark_verify::sample::nexus_log("a", 900).join("\n");
        let (inputs, options) = ([Input::from_bytes("a", log.into_bytes())], Default::default());
        let pages: u32 = case.db().query_row("PRAGMA page_count", [], |row| row.get(0)).unwrap();
        let mut refusals = 0;
        for limit in (pages..).step_by(5) {
            case.db().pragma_update(None, "max_page_count", limit).unwrap();
            match case.import(&inputs, &options, |_| {}) {
                Ok(_) => break,
                Err(error) => assert!(matches!(error, Error::DiskFull), "{error}"),
            }
            assert!(case.files().unwrap().is_empty() && case.check_custody().unwrap().is_empty());
            refusals += 1;
        }
        assert!(refusals > 1);
        assert_eq!(case.check(&options).unwrap(), case.verdicts().unwrap().whole);
    }
}
