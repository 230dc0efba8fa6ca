//! The custody log: the case's own hash chain, with an entry for everything done to it.

mod entry;
mod seal;

use entry::GENESIS;
pub(crate) use entry::Link;
pub use entry::{Action, CustodyEntry, CustodyHead};
use rusqlite::Connection;
use seal::Seals;

use crate::feature::Features;
use crate::schema::meta;
use crate::{Error, Result};

/// The entry that a write adds when it finds that another program got there first.
const ALTERATION_FOUND: &str = "alteration_found";

pub(crate) fn head(db: &Connection) -> Result<CustodyHead> {
    Ok(match Link::newest(db, 0, 1)?.pop() {
        Some(last) => CustodyHead { entries: last.entry.seq, hash: last.entry.hash },
        None => CustodyHead { entries: 0, hash: GENESIS.to_owned() },
    })
}

pub(crate) fn contains(db: &Connection, hash: &str) -> Result<bool> {
    let query = "SELECT EXISTS (SELECT 1 FROM custody WHERE hash = lower(trim(?)))";
    Ok(db.query_row(query, [hash], |row| row.get(0))?)
}

/// Whether any write has found that another program changed the case.
pub(crate) fn records_alteration(db: &Connection) -> Result<bool> {
    let query = "SELECT EXISTS (SELECT 1 FROM custody WHERE action = ?)";
    Ok(db.query_row(query, [ALTERATION_FOUND], |row| row.get(0))?)
}

/// Seals a new case's empty tables, so that its first write finds nothing amiss.
pub(crate) fn seal_empty(db: &Connection, features: Features) -> Result<()> {
    Seals::measure(db, features)?.store(db, GENESIS)
}

/// Whether the log ends with the entry that the last write made.
pub(crate) fn ends_as_sealed(db: &Connection) -> Result<bool> {
    Ok(Seals::stored(db)?.1 == Some(head(db)?.hash))
}

/// What is wrong with the log and with the tables that it covers, in words.
pub(crate) fn faults(db: &Connection, features: Features) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    match log_faults(db, features, &mut faults) {
        Err(Error::Damaged(cause)) => faults.push(cause),
        other => other?,
    }
    Ok(faults)
}

fn log_faults(db: &Connection, features: Features, faults: &mut Vec<String>) -> Result<()> {
    let id = meta(db, "id")?;
    let (mut last_seq, mut last_hash) = (0, GENESIS.to_owned());
    Link::each(db, |link| {
        let CustodyEntry { seq, action, at, .. } = &link.entry;
        if !link.holds(&id) {
            faults.push(format!("custody entry {seq} does not match its hash"));
        } else if link.prev_hash != last_hash || *seq != last_seq + 1 {
            faults.push(format!("the custody log is broken before entry {seq}"));
        } else if action == ALTERATION_FOUND {
            faults.push(format!("custody entry {seq} records an alteration found at {at}"));
        }
        (last_seq, last_hash) = (link.entry.seq, link.entry.hash);
        Ok(())
    })?;
    if last_seq == 0 {
        faults.push("the custody log is empty".to_owned());
    }
    faults.extend(seal_faults(db, &Seals::measure(db, features)?)?);
    Ok(())
}

/// How the case differs from what its last custody entry committed to.
fn seal_faults(db: &Connection, measured: &Seals) -> Result<Vec<String>> {
    let (sealed, sealed_head) = Seals::stored(db)?;
    let last = Link::newest(db, 0, 1)?.pop();
    let mut faults = sealed.differences(measured);
    if sealed_head.as_deref() != Some(last.as_ref().map_or(GENESIS, |last| &last.entry.hash)) {
        faults.push("the custody log does not end where it did".to_owned());
    } else if last.is_some_and(|last| last.state != sealed.state()) {
        faults.push("the tables are not as the last custody entry left them".to_owned());
    }
    Ok(faults)
}

/// The custody log's part in one write.
pub(crate) struct Custody<'a> {
    db: &'a Connection,
    features: Features,
    before: Seals,
    faults: Vec<String>,
}

impl<'a> Custody<'a> {
    pub(crate) fn begin(db: &'a Connection, features: Features) -> Result<Self> {
        let before = Seals::measure(db, features)?;
        Ok(Self { db, features, faults: seal_faults(db, &before)?, before })
    }

    /// Whether the case is as its last write left it.
    pub(crate) fn is_as_sealed(&self) -> bool {
        self.faults.is_empty()
    }

    pub(crate) fn finish(
        self,
        at: &str,
        user: &str,
        mut actions: Vec<Action>,
        fallback: Option<Action>,
    ) -> Result<()> {
        let after = Seals::measure(self.db, self.features)?;
        if actions.is_empty() {
            if after == self.before {
                return Ok(());
            }
            let unlogged = || Error::Storage("a change had no custody entry".to_owned());
            actions.push(fallback.ok_or_else(unlogged)?);
        }
        // Sealing the tables again would otherwise launder the edit.
        if !self.faults.is_empty() {
            let summary = "Found that another program had changed the case";
            actions.insert(0, Action::new(ALTERATION_FOUND, summary).with("found", &self.faults));
        }
        let (id, state) = (meta(self.db, "id")?, after.state());
        let mut head = head(self.db)?;
        for action in actions {
            head = Link::after(head, action, at, user, &state)?.append(self.db, &id)?;
        }
        after.store(self.db, &head.hash)
    }
}
