//! `tickmark keygen`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use tickmark_verify::keys::SigningKey;

use crate::failure::{Failure, Outcome};
use crate::output::{print, shown};

/// Make a key for sealing bundles and signing reports
///
/// It writes the private key to FILE, which you keep to yourself, and the public key to FILE.pub,
/// which you give to whoever must check your signature. Neither may exist.
#[derive(clap::Args)]
pub struct Args {
    /// Where to write the private key
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(Args { output }: Args) -> Outcome {
    if output == Path::new("-") {
        return Err(Failure::new("a private key is never printed; give the name of a file"));
    }
    tickmark_case::require_usable_name(&output)?;
    let key = SigningKey::generate()?;
    let public = key.save(&output)?;
    print(&format!(
        "Private key  {}  (not encrypted: keep it to yourself)\nPublic key   {}\nFingerprint  {}",
        shown(&output),
        shown(&public),
        key.public_key().fingerprint()
    ))?;
    Ok(ExitCode::SUCCESS)
}
