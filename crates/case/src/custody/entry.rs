//! One entry of the custody log: its fields, its hash and its row.

use rusqlite::{Connection, Row, params};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};
use tickmark_verify::json::{self, Canonicalization, Document};
use ts_rs::TS;

use crate::blob::sha256_hex;
use crate::{Error, Result};

pub(crate) const GENESIS: &str = "0000000000000000000000000000000000000000000000000000000000000000";
const FORMAT: &str = "tickmark-custody/1";
/// An entry has to stay far below the size of the largest record that can be checked.
const MAX_LISTED: usize = 1_000;
const SELECT: &str =
    "SELECT seq, at, user, action, summary, details, state, prev_hash, hash FROM custody";

/// Something done to a case, to be recorded. Never give it a secret.
#[derive(Clone, Debug)]
pub struct Action {
    kind: String,
    summary: String,
    details: Map<String, Value>,
}

impl Action {
    /// `kind` is for programs (`pin_key`), and `summary` is for people.
    pub fn new(kind: &str, summary: impl Into<String>) -> Self {
        Self { kind: kind.to_owned(), summary: summary.into(), details: Map::new() }
    }

    /// The entry to log when the file that this action would have made could not be written.
    pub(crate) fn failed(&self, summary: String) -> Self {
        Self::new("write_failed", summary).with("attempted", &self.kind)
    }

    /// Adds a detail to the custody log's entry.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Serialize) -> Self {
        let value = serde_json::to_value(value).unwrap_or_else(|error| error.to_string().into());
        self.details.insert(key.to_owned(), value);
        self
    }

    /// Adds the start of a list. If there is more, `KEY_count` says how long the whole is, and
    /// `KEY_sha256` is the digest of it all as JSON Lines in RFC 8785's form.
    pub(crate) fn listing(self, key: &str, items: impl IntoIterator<Item: Serialize>) -> Self {
        let (mut listed, mut count, mut hasher) = (Vec::new(), 0, Sha256::new());
        for item in items {
            let item = serde_json::to_value(item).unwrap_or_else(|error| error.to_string().into());
            hasher.update(canonical(&item).unwrap_or_default() + "\n");
            listed.extend((count < MAX_LISTED).then_some(item));
            count += 1;
        }
        let action = self.with(key, listed);
        if count <= MAX_LISTED {
            return action;
        }
        let sha256 = const_hex::encode(hasher.finalize());
        action.with(&format!("{key}_count"), count).with(&format!("{key}_sha256"), sha256)
    }
}

/// One entry of the custody log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CustodyEntry {
    /// From 1.
    pub seq: u64,
    /// When it happened.
    pub at: String,
    /// Who did it.
    pub user: String,
    /// What was done, as a fixed word.
    pub action: String,
    /// The same, in a sentence.
    pub summary: String,
    /// A JSON object.
    pub details: String,
    /// The entry's hash, which covers those before it.
    pub hash: String,
}

/// The end of the log. Kept somewhere else, it proves the case's history up to that moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct CustodyHead {
    /// How many entries the log has.
    pub entries: u64,
    /// The hash of the last one.
    pub hash: String,
}

/// An entry, with what ties it to the one before and to the case's tables.
pub(crate) struct Link {
    pub(crate) entry: CustodyEntry,
    pub(crate) state: String,
    pub(crate) prev_hash: String,
}

impl Link {
    pub(crate) fn after(
        head: CustodyHead,
        action: Action,
        at: &str,
        user: &str,
        state: &str,
    ) -> Result<Self> {
        let entry = CustodyEntry {
            seq: head.entries + 1,
            at: at.to_owned(),
            user: user.to_owned(),
            action: action.kind,
            summary: action.summary,
            details: canonical(&action.details.into())?,
            hash: String::new(),
        };
        Ok(Self { entry, state: state.to_owned(), prev_hash: head.hash })
    }

    pub(crate) fn append(self, db: &Connection, case_id: &str) -> Result<CustodyHead> {
        let hash = self.computed_hash(case_id)?;
        let CustodyEntry { seq, at, user, action, summary, details, .. } = self.entry;
        db.execute(
            "INSERT OR ABORT INTO custody VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![seq, at, user, action, summary, details, self.state, self.prev_hash, hash],
        )?;
        Ok(CustodyHead { entries: seq, hash })
    }

    pub(crate) fn newest(db: &Connection, offset: u64, limit: u32) -> Result<Vec<Self>> {
        let mut query =
            db.prepare_cached(&format!("{SELECT} ORDER BY seq DESC LIMIT ? OFFSET ?"))?;
        Ok(query.query_map(params![limit, offset], Self::read)?.collect::<Result<_, _>>()?)
    }

    /// Oldest first.
    pub(crate) fn each(db: &Connection, mut each: impl FnMut(Self) -> Result<()>) -> Result<()> {
        let mut query = db.prepare(&format!("{SELECT} ORDER BY seq"))?;
        query.query_map([], Self::read)?.try_for_each(|link| each(link?))
    }

    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        let (seq, at, user, action, summary, details, state, prev_hash, hash) = row.try_into()?;
        let entry = CustodyEntry { seq, at, user, action, summary, details, hash };
        Ok(Self { entry, state, prev_hash })
    }

    /// Whether the entry gives its hash, and shows exactly what was hashed.
    pub(crate) fn holds(&self, case_id: &str) -> bool {
        let respelled = serde_json::from_str(&self.entry.details).map(|value| canonical(&value));
        matches!(respelled, Ok(Ok(details)) if details == self.entry.details)
            && self.computed_hash(case_id).is_ok_and(|hash| hash == self.entry.hash)
    }

    pub(crate) fn exported(&self, case_id: &str) -> Result<String> {
        let mut record = self.body(case_id)?;
        record["hash"] = self.entry.hash.as_str().into();
        Ok(record.to_string())
    }

    fn computed_hash(&self, case_id: &str) -> Result<String> {
        Ok(sha256_hex(canonical(&self.body(case_id)?)?))
    }

    fn body(&self, case_id: &str) -> Result<Value> {
        let CustodyEntry { seq, at, user, action, summary, details, .. } = &self.entry;
        Ok(json!({
            "format": FORMAT,
            "case": case_id,
            "seq": seq,
            "at": at,
            "user": user,
            "action": action,
            "summary": summary,
            "details": serde_json::from_str::<Value>(details)?,
            "state": self.state,
            "prev_hash": self.prev_hash,
        }))
    }
}

fn canonical(value: &Value) -> Result<String> {
    let text = value.to_string();
    let document = Document::parse(&text).map_err(|error| Error::Damaged(error.to_string()))?;
    let mut bytes = Vec::with_capacity(text.len());
    json::write(document.root(), Canonicalization::Jcs, &mut bytes);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
