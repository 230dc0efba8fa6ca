//! Compression and digests for stored bytes.

use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// The fastest level that still entropy-codes, which halves hashes written in hex.
const LEVEL: i32 = 1;

/// Far above any block that Tickmark writes. A case from someone else may claim any size.
const MAX_UNPACKED: u64 = 1 << 30;

pub(crate) fn pack(bytes: &[u8]) -> Result<Vec<u8>> {
    zstd::bulk::compress(bytes, LEVEL).map_err(|error| Error::Storage(error.to_string()))
}

pub(crate) fn unpack(packed: &[u8]) -> Result<Vec<u8>> {
    let size = zstd::zstd_safe::get_frame_content_size(packed).ok().flatten();
    size.filter(|&size| size <= MAX_UNPACKED)
        .and_then(|size| zstd::bulk::decompress(packed, size as usize).ok())
        .ok_or_else(|| Error::Damaged("a stored block cannot be decompressed".to_owned()))
}

pub(crate) fn sha256_hex(bytes: impl AsRef<[u8]>) -> String {
    const_hex::encode(Sha256::digest(bytes))
}

/// The digest of a list. Each part's length is hashed, so text cannot move between parts.
pub(crate) fn digest_of<P: AsRef<[u8]>>(parts: impl IntoIterator<Item = P>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.as_ref().len() as u64).to_be_bytes());
        hasher.update(part);
    }
    const_hex::encode(hasher.finalize())
}
