//! The facts about each file that a case keeps, so that a change need not read the others again.
//!
//! They are a cache. Each is found by a digest of its file, its profiles and this build, and the
//! custody log covers a digest of them all. Whoever can rewrite that log can forge them, as they can
//! the saved verdicts, so a verdict that rests on them counts as saved until it has been checked.

use std::collections::HashMap;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rusqlite::{Connection, OptionalExtension, params};
use sha2::{Digest, Sha256};
use tickmark_verify::{FactKey, FactStore};

use crate::feature::Feature;
use crate::schema::{optional_meta, set_meta};
use crate::spool::{Extent, Spool};
use crate::{Case, Result, blob};

/// The name in `meta` of the digest of all the facts.
const DIGEST: &str = "facts";

/// Anything larger is derived each time.
const MAX_FACT_BYTES: usize = 512 << 20;

pub(crate) struct Facts;

impl Feature for Facts {
    fn schema(&self) -> &'static str {
        "CREATE TABLE facts (
            key BLOB NOT NULL,
            sha256 BLOB NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (key, sha256)
        ) STRICT;"
    }

    fn since(&self) -> u32 {
        3
    }

    fn unsealed(&self) -> &'static [&'static str] {
        &["facts"]
    }
}

/// The digest of the facts that this connection has itself derived, or has checked.
#[derive(Default)]
struct Vouched(Option<String>);

/// The committed facts, through a connection that any thread may use.
#[derive(Debug)]
struct Stored(Mutex<Connection>);

impl Stored {
    /// `None` unless the table lists just the facts that the last write left.
    fn open(case: &Case) -> Result<Option<Self>> {
        let Some(sealed) = optional_meta(case.db(), DIGEST)? else { return Ok(None) };
        let db = case.connect_again()?;
        db.execute_batch("BEGIN")?;
        Ok(digest(&db).is_ok_and(|(it, _)| it == sealed).then(|| Self(Mutex::new(db))))
    }

    /// `None` if it is missing or damaged.
    fn get(&self, key: FactKey) -> Option<Vec<u8>> {
        let (sha256, packed): ([u8; 32], Vec<u8>) = lock(&self.0)
            .prepare_cached("SELECT sha256, data FROM facts WHERE key = ?")
            .and_then(|mut query| query.query_row([key.0], |row| row.try_into()).optional())
            .ok()??;
        (Sha256::digest(&packed) == sha256).then(|| blob::unpack(&packed).ok())?
    }
}

/// The facts for one write: those that the case has, and those that the write adds.
#[derive(Debug)]
pub(crate) struct KeptFacts {
    stored: Option<Stored>,
    /// Whether this connection stands behind the stored ones.
    is_vouched: bool,
    spool: Spool,
    met: Mutex<HashMap<FactKey, Met>>,
}

#[derive(Clone, Copy, Debug)]
struct Met {
    /// Where it waits to be stored. With none, the case has it.
    added: Option<Extent>,
    /// The latest derivation asked for it.
    is_needed: bool,
}

impl KeptFacts {
    /// Starts from nothing, unless `may_reuse`.
    pub(crate) fn open(case: &Case, may_reuse: bool) -> Result<Arc<Self>> {
        let sealed = optional_meta(case.db(), DIGEST)?;
        Ok(Arc::new(Self {
            stored: if may_reuse { Stored::open(case)? } else { None },
            is_vouched: case.cache.with(|vouched: &mut Vouched| vouched.0 == sealed),
            spool: Spool::beside(&case.working_path())?,
            met: Mutex::default(),
        }))
    }

    /// Only what is asked for after this will be kept.
    pub(crate) fn begin_derivation(&self) {
        lock(&self.met).values_mut().for_each(|met| met.is_needed = false);
    }

    /// Leaves the case with just the facts that the latest derivation needed. Returns whether this
    /// connection has derived or checked all that went into it.
    pub(crate) fn save(&self, case: &Case) -> Result<bool> {
        let (db, met) = (case.db(), std::mem::take(&mut *lock(&self.met)));
        let stays = |met: &Met| met.is_needed && met.added.is_none();
        if met.values().any(stays) {
            let mut query = db.prepare("SELECT key, rowid FROM facts")?;
            let mut stale = Vec::new();
            for row in query.query_map([], |row| row.try_into())? {
                let (key, rowid): (_, i64) = row?;
                stale.extend((!met.get(&FactKey(key)).is_some_and(stays)).then_some(rowid));
            }
            let mut delete = db.prepare("DELETE FROM facts WHERE rowid = ?")?;
            stale.into_iter().try_for_each(|rowid| delete.execute([rowid]).map(drop))?;
        } else {
            db.execute("DELETE FROM facts", [])?;
        }
        let is_own = self.is_vouched || met.values().all(|met| met.added.is_some());
        let needed = met.into_iter().filter(|(_, met)| met.is_needed);
        let mut added: Vec<_> = needed.filter_map(|(key, met)| Some((key, met.added?))).collect();
        // In the order of their keys, they are written without going back and forth in the index.
        added.sort_unstable_by_key(|(key, _)| *key);
        let mut insert = db.prepare("INSERT INTO facts VALUES (?, ?, ?)")?;
        for (key, extent) in added {
            let packed = self.spool.read(extent)?;
            insert.execute(params![key.0, Sha256::digest(&packed).0, packed])?;
        }
        let (digest, _) = digest(db)?;
        set_meta(db, DIGEST, &digest)?;
        case.cache.with(|vouched: &mut Vouched| vouched.0 = is_own.then_some(digest));
        Ok(is_own)
    }
}

impl FactStore for KeptFacts {
    fn get(&self, key: FactKey) -> Option<Vec<u8>> {
        let added = lock(&self.met).get(&key).and_then(|met| met.added);
        let bytes = match added {
            Some(extent) => blob::unpack(&self.spool.read(extent).ok()?).ok()?,
            None => self.stored.as_ref()?.get(key)?,
        };
        lock(&self.met).insert(key, Met { added, is_needed: true });
        Some(bytes)
    }

    /// One that cannot be spooled is left out. A full disk will fail the write itself.
    fn put(&self, key: FactKey, bytes: &[u8]) {
        let packed = (bytes.len() <= MAX_FACT_BYTES).then(|| blob::pack(bytes).ok()).flatten();
        let added = packed.and_then(|packed| self.spool.append(&packed).ok());
        lock(&self.met).insert(key, Met { added, is_needed: added.is_some() });
    }
}

/// Gives a check nothing, and compares all that it derives with what the case keeps.
#[derive(Debug)]
pub(crate) struct FactsCheck {
    stored: Option<Stored>,
    /// For each kept fact that has been derived again, whether it came out the same.
    compared: Mutex<HashMap<FactKey, bool>>,
}

impl FactsCheck {
    pub(crate) fn open(case: &Case) -> Result<Arc<Self>> {
        Ok(Arc::new(Self { stored: Stored::open(case)?, compared: Mutex::default() }))
    }

    /// What is wrong with the facts, in words. `case` must be in a snapshot.
    pub(crate) fn fault(&self, case: &Case) -> Result<Option<String>> {
        let (db, sealed) = (case.db(), optional_meta(case.db(), DIGEST)?);
        let (digest, count) = digest(db)?;
        let mut is_whole = sealed.as_ref().map_or(count == 0, |sealed| *sealed == digest);
        let mut query = db.prepare("SELECT sha256, data FROM facts")?;
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            let (sha256, packed) = (row.get_ref(0)?.as_blob(), row.get_ref(1)?.as_blob());
            is_whole &=
                sha256.is_ok_and(|it| packed.is_ok_and(|data| *Sha256::digest(data) == *it));
        }
        let compared = lock(&self.compared);
        let fault = if !is_whole {
            Some("the facts that it keeps about its files were changed")
        } else if compared.values().any(|is_same| !is_same) {
            Some("the facts that it keeps about its files are not what the files give")
        } else {
            None
        };
        // Another build's facts are never asked for, so they can be neither checked nor used.
        let is_checked = fault.is_none() && compared.len() == count;
        case.cache.with(|vouched: &mut Vouched| vouched.0 = sealed.filter(|_| is_checked));
        Ok(fault.map(str::to_owned))
    }
}

impl FactStore for FactsCheck {
    fn get(&self, _: FactKey) -> Option<Vec<u8>> {
        None
    }

    fn put(&self, key: FactKey, bytes: &[u8]) {
        if let Some(kept) = self.stored.as_ref().and_then(|stored| stored.get(key)) {
            *lock(&self.compared).entry(key).or_insert(true) &= kept == bytes;
        }
    }
}

/// A digest of every fact's key and SHA-256, and their number.
fn digest(db: &Connection) -> Result<(String, usize)> {
    let mut query = db.prepare("SELECT key, sha256 FROM facts ORDER BY key, sha256")?;
    let (mut rows, mut hasher, mut count) = (query.query([])?, Sha256::new(), 0);
    while let Some(row) = rows.next()? {
        for value in [row.get_ref(0)?, row.get_ref(1)?] {
            let bytes = value.as_blob().unwrap_or_default();
            hasher.update((bytes.len() as u64).to_be_bytes());
            hasher.update(bytes);
        }
        count += 1;
    }
    Ok((const_hex::encode(hasher.finalize()), count))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
