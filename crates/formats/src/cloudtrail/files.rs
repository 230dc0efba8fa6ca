//! Hashes the decompressed content of digests and log files, on all cores.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;
use sha2::{Digest as _, Sha256};

use super::digest::{Digest, file_name};
use crate::fault::{self, Occurrence, Subject};
use crate::read::{self, Stop};
use crate::scan::Scan;
use crate::{Cause, Error, Options};

/// A busy hour lists some thousands of files, at 300 bytes each.
const MAX_DIGEST_BYTES: usize = 64 << 20;

pub(super) struct DigestFile {
    pub source: u32,
    pub hash: String,
    pub content: Digest,
}

#[derive(Default)]
pub(super) struct Files {
    pub digests: Vec<DigestFile>,
    /// By file name, each source of that name with its hash.
    pub logs: HashMap<String, Vec<(u32, String)>>,
    pub unread: Vec<Occurrence>,
}

impl Files {
    pub fn read(
        scan: &Scan,
        digests: &HashSet<u32>,
        logs: &[u32],
        options: &Options,
    ) -> Result<Self, Error> {
        let mut sources: Vec<u32> = digests.iter().chain(logs).copied().collect();
        sources.sort_unstable();
        let size = sources.iter().map(|source| scan.sources[*source as usize].unit.size).sum();
        options.progress.begin("Checking digests", size);
        let hashed = |source: &u32| hash(scan, *source, digests.contains(source), options);
        let results: Vec<_> = sources.par_iter().map(hashed).collect();

        let mut files = Self::default();
        for (source, result) in sources.into_iter().zip(results) {
            match result {
                Ok((hash, Some(content))) => {
                    files.digests.push(DigestFile { source, hash, content })
                }
                Ok((hash, None)) => {
                    let name = file_name(&scan.sources[source as usize].unit.name);
                    files.logs.entry(name.to_owned()).or_default().push((source, hash));
                }
                Err(stop) => {
                    let (_, cause) = stop.into_flaw().ok_or(Error::Cancelled)?;
                    files.unread.push(
                        Occurrence::new(&fault::UNREAD, Subject::Source(source))
                            .detail(cause.to_string()),
                    );
                }
            }
        }
        Ok(files)
    }
}

fn hash(
    scan: &Scan,
    source: u32,
    is_digest: bool,
    options: &Options,
) -> Result<(String, Option<Digest>), Stop> {
    let (source, progress) = (&scan.sources[source as usize], &options.progress);
    let slot = options.slot(source.unit.key).filter(|_| !is_digest);
    let slot = slot.and_then(|slot| slot.and("content", &()));
    if let Some(hash) = slot.and_then(|slot| slot.get::<[u8; 32]>()) {
        progress.advance(source.unit.size);
        return Ok((const_hex::encode(hash), None));
    }
    let (mut hasher, mut kept) = (Sha256::new(), Vec::new());
    let as_received = read::decompress(&source.unit, progress, |bytes| {
        hasher.update(bytes);
        if is_digest && kept.len() < MAX_DIGEST_BYTES {
            kept.extend_from_slice(bytes);
        }
    })?;
    // The rows in the ledger must be from the very bytes that are hashed here.
    if as_received != source.sha256 {
        return Err(Stop::because(Cause::Changed));
    }
    let malformed = |error| {
        Stop::because(Cause::Malformed(format!("this is not a CloudTrail digest: {error}")))
    };
    let digest = is_digest.then(|| serde_json::from_slice(&kept).map_err(malformed)).transpose()?;
    let hash = hasher.finalize().0;
    slot.into_iter().for_each(|slot| slot.put(&hash));
    Ok((const_hex::encode(hash), digest))
}
