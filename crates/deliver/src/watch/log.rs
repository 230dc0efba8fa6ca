//! Following a log that grows: only what is new is taken, and what was read must still be there.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};
use tickmark_case::{AlertKind, Bookmark};
use tickmark_verify::text::grouped;

use super::framing::{Framing, Run};
use super::listing::{Listed, is_named_after};
use super::look::{Look, Taking};
use crate::spool::{Piece, absorb, sha256_of};

impl Look<'_> {
    pub(super) fn take_log(&mut self, file: &Listed, framing: Framing) -> io::Result<Taking> {
        let mut handle = File::open(&file.path)?;
        let (start, mut hasher) = self.resume(file, &mut handle)?;
        handle.seek(SeekFrom::Start(start.size))?;
        let mut rest = handle.take(file.metadata.len() - start.size);
        let new = self.spool.add(|out| io::copy(&mut rest, out).map(drop))?;
        if rest.limit() > 0 {
            // It was cut since it was listed, so its size is not what the next steps would say.
            return Ok(Taking::HalfWritten);
        }
        let framed = framing.frame(new.clone())?;

        // An export may run newest first, and half of one would look like a gap.
        let is_first_sight = file.is_in_folder && !self.bookmarks.contains_key(&file.key());
        if is_first_sight && framed.size < new.size() && file.created_within(self.pace.patience) {
            return Ok(Taking::HalfWritten);
        }
        if !framed.runs.is_empty() {
            let all = Run { bytes: 0..framed.size, first_line: 0, is_sound: true };
            // One bad line must not hold back the records around it.
            if let Err(trouble) = self.take_run(file, &new, &start, &all) {
                self.take_runs(file, &new, &start, &framed.runs, trouble);
            }
        }
        absorb(&mut hasher, new.part(0..framed.size))?;
        self.mark(file, |bookmark| {
            bookmark.size = start.size + framed.size;
            bookmark.sha256 = const_hex::encode(hasher.finalize());
            bookmark.lines = start.lines + framed.lines;
            bookmark.grows = true;
        });
        if start.size == 0 {
            self.account_for_past(file)?;
        }
        Ok(Taking::Done)
    }

    /// The furthest bookmark whose bytes the file starts with, and a hasher that has had them.
    /// That is its own, or that of the log that was rotated to it.
    fn resume(&self, file: &Listed, handle: &mut File) -> io::Result<(Bookmark, Sha256)> {
        let has_moved = |path: &Path, bookmark: &Bookmark| match path.metadata() {
            Ok(metadata) => super::listing::stamp(&metadata) != bookmark.stamp,
            // Or a log could be cut back, unseen, to what an older and deleted one held.
            Err(_) => !self.bookmarks.contains_key(&file.key()),
        };
        let mut candidates: Vec<_> = (self.bookmarks.iter())
            .filter(|(_, bookmark)| (1..=file.metadata.len()).contains(&bookmark.size))
            .map(|(path, bookmark)| (Path::new(path), bookmark))
            .filter(|&(path, bookmark)| {
                is_named_after(&file.path, path) && has_moved(path, bookmark)
            })
            .map(|(_, bookmark)| bookmark)
            .collect();
        candidates.sort_by_key(|bookmark| bookmark.size);
        let (mut hasher, mut hashed) = (Sha256::new(), 0);
        let mut furthest = (Bookmark::default(), Sha256::new());
        for bookmark in candidates {
            absorb(&mut hasher, handle.by_ref().take(bookmark.size - hashed))?;
            hashed = bookmark.size;
            if const_hex::encode(hasher.clone().finalize()) == bookmark.sha256 {
                furthest = (bookmark.clone(), hasher.clone());
            }
        }
        Ok(furthest)
    }

    /// For a file that does not continue the log that had its name: takes the log's last records
    /// from where it was rotated to, or else raises the alarm.
    pub(super) fn account_for_past(&mut self, file: &Listed) -> io::Result<()> {
        let Some(past) = self.bookmarks.get(&file.key()).filter(|it| it.grows && it.size > 0)
        else {
            return Ok(());
        };
        if let Some(rotated) = file.relatives().into_iter().find(|it| starts_with(it, past)) {
            return self.take(&rotated).map(drop);
        }
        let (was, is) = (grouped(past.size), grouped(file.metadata.len()));
        let (kind, what) = if file.metadata.len() < past.size {
            (AlertKind::Shrank, format!("shrank from {was} to {is} bytes"))
        } else {
            (AlertKind::Rewritten, format!("was rewritten: its first {was} bytes have changed"))
        };
        self.concern(kind, file, format!("{} {what}. The case keeps what it had read.", file.name));
        Ok(())
    }

    fn take_runs(
        &mut self,
        file: &Listed,
        new: &Piece,
        start: &Bookmark,
        runs: &[Run],
        trouble: String,
    ) {
        let mut troubles = Vec::new();
        for run in runs {
            troubles.extend(self.take_run(file, new, start, run).err());
        }
        let message = match troubles.as_slice() {
            [] => return,
            [only] => format!("{only}. That part was not imported."),
            many => {
                format!("{trouble}. That part, and {} more, were not imported.", many.len() - 1)
            }
        };
        self.concern(AlertKind::Unreadable, file, message);
    }

    /// The error names the file, the line and the cause.
    fn take_run(
        &mut self,
        file: &Listed,
        new: &Piece,
        start: &Bookmark,
        run: &Run,
    ) -> Result<(), String> {
        let skipped = start.lines + run.first_line;
        let input = new.part(run.bytes.clone()).into_input(part_name(&file.name, skipped));
        self.readable(&input).map_err(|mut unreadable| {
            unreadable.file = file.name.clone();
            unreadable.line = Some(skipped + unreadable.line.unwrap_or(1));
            unreadable.to_string()
        })?;
        self.intake.inputs.push(input);
        Ok(())
    }
}

fn starts_with(file: &Listed, past: &Bookmark) -> bool {
    let hash = || {
        let handle = File::open(&file.path)?;
        if file.path.extension().is_some_and(|extension| extension == "gz") {
            sha256_of(MultiGzDecoder::new(handle).take(past.size))
        } else {
            sha256_of(handle.take(past.size))
        }
    };
    hash().is_ok_and(|sha256| const_hex::encode(sha256) == past.sha256)
}

/// `app.jsonl`, then `app (from line 101).jsonl`. A finding's line counts within its part.
fn part_name(name: &str, lines_before: u64) -> String {
    let note = format!(" (from line {})", lines_before + 1);
    match name.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')) {
        _ if lines_before == 0 => name.to_owned(),
        Some((stem, extension)) => format!("{stem}{note}.{extension}"),
        None => format!("{name}{note}"),
    }
}
