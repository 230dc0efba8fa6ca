//! In development the page is read from `ui/dist` at run time, so that changing it needs no relink
//! and the crate builds before the page does. A packaged app embeds it.

use std::borrow::Cow;
use std::path::{Component, Path};

use tauri::utils::assets::{AssetKey, AssetsIter, CspHash};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ui/dist");
const NOT_BUILT: &[u8] =
    b"<!doctype html><p>The page has not been built. Run <code>make run</code>.";

pub struct FromDisk;

impl<R: tauri::Runtime> tauri::Assets<R> for FromDisk {
    fn get(&self, key: &AssetKey) -> Option<Cow<'_, [u8]>> {
        let name = Path::new(key.as_ref().trim_start_matches('/'));
        if !name.components().all(|part| matches!(part, Component::Normal(_))) {
            return None;
        }
        match std::fs::read(Path::new(FOLDER).join(name)) {
            Ok(bytes) => Some(bytes.into()),
            Err(_) => (name == "index.html").then_some(NOT_BUILT.into()),
        }
    }

    fn iter(&self) -> Box<AssetsIter<'_>> {
        Box::new(std::iter::empty())
    }

    fn csp_hashes(&self, _: &AssetKey) -> Box<dyn Iterator<Item = CspHash<'_>> + '_> {
        Box::new(std::iter::empty())
    }
}
