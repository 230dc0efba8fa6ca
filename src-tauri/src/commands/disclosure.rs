//! Sealing and redacting bundles.

use std::path::PathBuf;

use serde::Serialize;
use tickmark_case::disclosure::{Disclosed, Outline, Preview, Withholding};
use tickmark_case::{Filter, RecordKey};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::sealed::ProofPicture;
use ts_rs::TS;

use crate::context::Context;
use crate::failure::Result;
use crate::ipc::{Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        disclosure_outline(filter),
        disclosure_preview(filter, withholding, offset),
        rehearse_disclosure(filter, withholding),
        seal_bundle(filter, withholding, name, key),
        redact_bundle(file, withholding, name),
        sealed_proof(key),
    );
}

#[derive(Serialize, TS)]
struct SavedBundle {
    path: PathBuf,
    disclosed: Disclosed,
}

fn disclosure_outline(cx: &Context, filter: Filter) -> Result<Outline> {
    Ok(cx.own_connection()?.timeline()?.outline(&filter, cx.progress())?)
}

fn disclosure_preview(
    cx: &Context,
    filter: Filter,
    withholding: Withholding,
    offset: usize,
) -> Result<Preview> {
    Ok(cx.case()?.timeline()?.preview(&filter, &withholding, offset)?)
}

fn rehearse_disclosure(
    cx: &Context,
    filter: Filter,
    withholding: Withholding,
) -> Result<Disclosed> {
    Ok(cx.own_connection()?.timeline()?.rehearse(&filter, &withholding, cx.progress())?)
}

fn seal_bundle(
    cx: &Context,
    filter: Filter,
    withholding: Withholding,
    name: String,
    key: PathBuf,
) -> Result<SavedBundle> {
    let signer = SigningKey::load(&key)?;
    let path = destination(cx, &name)?;
    super::signing::spare_key(&key, &path)?;
    let disclosed =
        cx.case_mut()?.seal(&filter, &withholding, (&name, &signer), &path, cx.progress())?;
    Ok(SavedBundle { path, disclosed })
}

fn redact_bundle(
    cx: &Context,
    file: u32,
    withholding: Withholding,
    name: String,
) -> Result<SavedBundle> {
    let path = destination(cx, &name)?;
    let disclosed = cx.case_mut()?.redact(file, &withholding, &path, cx.progress())?;
    Ok(SavedBundle { path, disclosed })
}

fn destination(cx: &Context, name: &str) -> Result<PathBuf> {
    cx.save_file("Save the bundle", &format!("{name}.json"))
}

/// Null if the record's proof does not hold.
fn sealed_proof(cx: &Context, key: RecordKey) -> Result<Option<ProofPicture>> {
    Ok(ProofPicture::of(&cx.case()?.timeline()?.json(key)?))
}
