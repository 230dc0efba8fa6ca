//! The user's own key. It goes from its file to the signer, never to the page.

use std::path::{Path, PathBuf};

use serde::Serialize;
use tickmark_verify::keys::SigningKey;
use ts_rs::TS;

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::ipc::{Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(registry, choose_own_key(), make_own_key());
}

#[derive(Serialize, TS)]
struct OwnKey {
    path: PathBuf,
    fingerprint: String,
}

fn choose_own_key(cx: &Context) -> Result<OwnKey> {
    let path = cx.pick_file("Choose your private key")?;
    Ok(OwnKey { fingerprint: SigningKey::load(&path)?.public_key().fingerprint(), path })
}

fn make_own_key(cx: &Context) -> Result<OwnKey> {
    let path = cx.save_file("Save your new private key", "signing.key")?;
    let key = SigningKey::generate()?;
    key.save(&path)?;
    Ok(OwnKey { path, fingerprint: key.public_key().fingerprint() })
}

/// Refuses to save what a key signs over the key itself.
pub(super) fn spare_key(key: &Path, destination: &Path) -> Result<()> {
    if destination.canonicalize().ok() == key.canonicalize().ok() {
        return Err(Failure::invalid("that file is your private key; choose another name"));
    }
    Ok(())
}
