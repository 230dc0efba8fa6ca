//! The saved verdicts' list of sources.
//!
//! A year of CloudTrail has two million, and each is in the whole verdict and in a bundle's. As one
//! JSON text they would be more than SQLite can hold, so they are stored once, in compressed parts.

use std::collections::HashMap;

use rayon::prelude::*;
use rusqlite::{Connection, params};
use tickmark_verify::{Assessment, Source};

use crate::blob::{self, digest_of};
use crate::feature::Feature;
use crate::{Error, Result};

const SOURCES_IN_A_PART: usize = 1_024;

pub(crate) struct SourceList;

impl Feature for SourceList {
    fn schema(&self) -> &'static str {
        "CREATE TABLE verdict_sources (number INTEGER PRIMARY KEY, data BLOB NOT NULL) STRICT;"
    }

    fn since(&self) -> u32 {
        3
    }
}

/// Stores each source with the number of its bundle. Returns a digest of the list.
pub(super) fn store(db: &Connection, sources: &[Source], bundles: &[Assessment]) -> Result<String> {
    let mut bundle_of = HashMap::new();
    for (number, bundle) in bundles.iter().enumerate() {
        bundle_of.extend(bundle.sources.iter().map(|source| (source.index, number)));
    }
    let pack = |part: &[Source]| {
        let listed: Vec<_> = part.iter().map(|it| (bundle_of.get(&it.index), it)).collect();
        blob::pack(&serde_json::to_vec(&listed)?)
    };
    let parts = sources.par_chunks(SOURCES_IN_A_PART).map(pack).collect::<Result<Vec<_>>>()?;
    db.execute("DELETE FROM verdict_sources", [])?;
    let mut insert = db.prepare_cached("INSERT INTO verdict_sources VALUES (?, ?)")?;
    for (number, part) in parts.iter().enumerate() {
        insert.execute(params![number, part])?;
    }
    Ok(digest_of(parts))
}

/// Gives the verdicts their sources. Those that an earlier format saved hold their own.
pub(super) fn load(
    db: &Connection,
    whole: &mut Assessment,
    bundles: &mut [Assessment],
) -> Result<()> {
    let mut query = db.prepare_cached("SELECT data FROM verdict_sources ORDER BY number")?;
    for part in query.query_map([], |row| row.get::<_, Vec<u8>>(0))? {
        let listed: Vec<(usize, Source)> = serde_json::from_slice(&blob::unpack(&part?)?)?;
        for (bundle, source) in listed {
            let unknown = || Error::Damaged("its verdicts name a bundle that they lack".to_owned());
            bundles.get_mut(bundle).ok_or_else(unknown)?.sources.push(source.clone());
            whole.sources.push(source);
        }
    }
    Ok(())
}
