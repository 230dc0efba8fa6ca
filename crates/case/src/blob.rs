//! Compression and digests for stored bytes.

use std::cell::RefCell;

use sha2::{Digest, Sha256};
use zstd::bulk::{Compressor, Decompressor};

use crate::{Error, Result};

/// The fastest level that still entropy-codes, which halves hashes written in hex.
const LEVEL: i32 = 1;

/// Far above any block that Tickmark writes. A case from someone else may claim any size.
const MAX_UNPACKED: u64 = 1 << 30;

/// Above this size, a block expands at most [`MAX_EXPANSION`] times, so that a small case cannot
/// claim gigabytes.
const FREE_BYTES: u64 = 4 << 20;
const MAX_EXPANSION: u64 = 200;

/// Begins a frame that a decoder skips (RFC 8878).
const SKIPPABLE: u32 = 0x184D_2A50;

thread_local! {
    /// Making one of these takes longer than a small file does.
    static COMPRESSOR: RefCell<Compressor<'static>> = RefCell::default();
    static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default();
}

pub(crate) fn pack(bytes: &[u8]) -> Result<Vec<u8>> {
    let packed = COMPRESSOR.with_borrow_mut(|compressor| {
        compressor.set_compression_level(LEVEL).and_then(|()| compressor.compress(bytes))
    });
    let mut packed = packed.map_err(|error| Error::Storage(error.to_string()))?;
    // Honest evidence can be as repetitive as a bomb, so it is padded to pass.
    if bytes.len() as u64 > allowance(&packed) {
        let padding = (bytes.len() as u64 / MAX_EXPANSION) as u32;
        packed.extend([SKIPPABLE, padding].map(u32::to_le_bytes).as_flattened());
        packed.resize(packed.len() + padding as usize, 0);
    }
    Ok(packed)
}

fn allowance(packed: &[u8]) -> u64 {
    (packed.len() as u64 * MAX_EXPANSION).max(FREE_BYTES)
}

pub(crate) fn unpack(packed: &[u8]) -> Result<Vec<u8>> {
    let size = zstd::zstd_safe::get_frame_content_size(packed).ok().flatten();
    size.filter(|&size| size <= allowance(packed).min(MAX_UNPACKED))
        .and_then(|size| {
            DECOMPRESSOR.with_borrow_mut(|it| it.decompress(packed, size as usize).ok())
        })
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bomb_is_refused_but_repetitive_evidence_is_kept() {
        let zeros = vec![0; 32 << 20];
        assert!(unpack(&zstd::bulk::compress(&zeros, LEVEL).unwrap()).is_err());
        assert!(unpack(&pack(&zeros).unwrap()).unwrap() == zeros);
    }
}
