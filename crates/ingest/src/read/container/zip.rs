//! Zip archives.

use std::sync::Arc;

use super::workbook::Workbook;
use super::zip_file::{Archive, open, unopened};
use super::{Container, Unpacking};
use crate::read::decode::Capped;
use crate::read::unit::Place;
use crate::read::{Stop, Unit};

pub struct Zip;

impl Container for Zip {
    fn holds_parts(&self, magic: &[u8]) -> bool {
        matches!(magic, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
    }

    fn parts(&self, file: &Unit, unpacking: &mut Unpacking) -> Result<Vec<Unit>, Stop> {
        let mut archive = open(&file.seekable()?)?;
        let has = |name| archive.index_for_name(name).is_some();
        if has("xl/workbook.xml") {
            return Workbook.parts(file, unpacking);
        } else if has("xl/workbook.bin") || (has("mimetype") && has("content.xml")) {
            return Err(Stop::not_a_log("an Office document (save a workbook as .xlsx)"));
        } else if has("word/document.xml") || has("ppt/presentation.xml") {
            return Err(Stop::not_a_log("an Office document"));
        }
        unpacking.charge(archive.len(), 0)?;
        let mut entries = Vec::new();
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(unopened)?;
            let name = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
            if !entry.is_dir() {
                entries.push((name.into_owned(), entry.size(), index));
            }
        }
        let sizes = entries.iter().map(|(_, size, _)| *size);
        unpacking.charge(0, sizes.fold(0, u64::saturating_add))?;
        if entries.is_empty() {
            return Err(Stop::not_a_log("an empty archive"));
        }
        entries.sort();
        // No lock is held while a member is read, since a worker that waits in one may take up another.
        let archive = Arc::new(archive.clone());
        let member = |(name, size, index): (String, u64, usize)| {
            let archive = archive.clone();
            let place = Place::Member(Arc::new(move |read| {
                let mut archive = Archive::clone(&archive);
                // The size is only the archive's word.
                read(&mut Capped::new(archive.by_index(index).map_err(unopened)?, size))
            }));
            file.member(&name, size, place)
        };
        Ok(entries.into_iter().map(member).collect())
    }
}
