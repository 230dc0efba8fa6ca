//! What the auditor brings to a check: keys, expected hashes and a profile.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tickmark_verify::keys::{PublicKey, Secret};
use tickmark_verify::{ExpectedHash, Options, PinnedKey, Profile, Progress, Scope};

use crate::failure::Failure;

/// Far more than any set of keys. It stops a log that is given as a key by mistake.
const MAX_KEY_BYTES: u64 = 4 << 20;

#[derive(clap::Args)]
pub struct TrustArgs {
    /// A public key that you got from the signer by another route (repeatable)
    #[arg(long, value_name = "FILE")]
    key: Vec<PathBuf>,
    /// A file that holds the shared secret for HMAC signatures. The secret is never stored
    #[arg(long, value_name = "FILE")]
    hmac_key: Vec<PathBuf>,
    /// The hash of the last record, which you got by another route (repeatable)
    #[arg(long, value_name = "HASH", value_parser = expected_hash)]
    expect_head: Vec<ExpectedHash>,
    /// The hash of the record just before the first one in the evidence
    #[arg(long, value_name = "HASH", value_parser = expected_hash)]
    expect_start: Vec<ExpectedHash>,
    /// Read the evidence with this built-in profile or profile file, instead of recognising it
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
    /// How long to search for the hash recipe of an unknown format [default: 10]
    #[arg(long, value_name = "SECONDS")]
    discovery_seconds: Option<u32>,
}

impl TrustArgs {
    pub fn options(&self, progress: &Progress) -> Result<Options, Failure> {
        let mut options = Options::default();
        options.progress = progress.clone();
        options.profile = self.profile.as_deref().map(Profile::load).transpose()?;
        if let Some(seconds) = self.discovery_seconds {
            options.discovery_budget = Duration::from_secs(seconds.into());
        }
        for path in &self.key {
            let label = path.file_name().unwrap_or_default().to_string_lossy();
            let keys = PublicKey::parse(&path.to_string_lossy(), &read_key(path)?)?;
            options.trust.keys.extend(keys.into_iter().map(|key| PinnedKey::new(key, &*label)));
        }
        for path in &self.hmac_key {
            options.trust.secrets.push(Secret::new(&read_key(path)?));
        }
        options.trust.heads.clone_from(&self.expect_head);
        options.trust.starts.clone_from(&self.expect_start);
        Ok(options)
    }
}

fn read_key(path: &Path) -> Result<Vec<u8>, Failure> {
    let fail = |cause: &str| Failure::new(format!("{}: {cause}", path.display()));
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_KEY_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(&error.to_string()))?;
    if bytes.trim_ascii().is_empty() {
        Err(fail("the key file is empty"))
    } else if bytes.len() as u64 > MAX_KEY_BYTES {
        Err(fail("this is too large to be a key"))
    } else {
        Ok(bytes)
    }
}

/// A mistyped hash would otherwise come out as an accusation against the evidence.
fn expected_hash(text: &str) -> Result<ExpectedHash, String> {
    let hash = text.trim();
    let digits = hash.rsplit(':').next().unwrap_or(hash).trim_start_matches("0x");
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"+/=_-".contains(&byte);
    let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_whole =
        if is_hex { [32, 40, 56, 64, 96, 128].contains(&digits.len()) } else { digits.len() >= 22 };
    if is_whole && digits.bytes().all(is_allowed) {
        Ok(ExpectedHash { hash: hash.to_owned(), scope: Scope::Everything })
    } else {
        Err("this is not a whole hash; a SHA-256 has 64 hexadecimal digits".to_owned())
    }
}
