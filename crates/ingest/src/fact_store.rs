//! Where facts about files are kept from one check to the next.
//!
//! A fact is found by a digest of everything that it depends on, so none ever goes out of date: it
//! is merely no longer asked for. One that is missing or malformed is derived again.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// A digest of all that something depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FactKey(pub [u8; 32]);

impl FactKey {
    /// The key of what depends on these texts.
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut hasher = Sha256::new();
        for text in texts {
            hasher.update((text.len() as u64).to_be_bytes());
            hasher.update(text);
        }
        Self(hasher.finalize().into())
    }

    /// The key of `what`, which also depends on `more`.
    pub fn and(self, what: &str, more: &impl Serialize) -> Option<Self> {
        let bytes = postcard::to_extend(&(self, what, more), Vec::new()).ok()?;
        Some(Self(Sha256::digest(bytes).into()))
    }
}

/// It may forget anything, but must never give other bytes than it was given for that key.
pub trait FactStore: Debug + Send + Sync {
    fn get(&self, key: FactKey) -> Option<Vec<u8>>;

    fn put(&self, key: FactKey, bytes: &[u8]);
}

/// The place of one fact.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub store: &'a dyn FactStore,
    pub key: FactKey,
}

impl Slot<'_> {
    /// The place of `what`, which also depends on `more`.
    pub fn and(self, what: &str, more: &impl Serialize) -> Option<Self> {
        Some(Self { key: self.key.and(what, more)?, ..self })
    }

    pub fn get<T: DeserializeOwned>(self) -> Option<T> {
        postcard::from_bytes(&self.store.get(self.key)?).ok()
    }

    pub fn put(self, value: &impl Serialize) {
        if let Ok(bytes) = postcard::to_extend(value, Vec::new()) {
            self.store.put(self.key, &bytes);
        }
    }
}
