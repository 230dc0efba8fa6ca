//! Copies a case without SQLite's locks, which a reader with no right to write cannot take.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use tempfile::TempDir;
use tickmark_verify::in_temporary_folder;

use crate::connection::{READER_PATIENCE, beside};
use crate::draft::temporary_beside;
use crate::file_name::long_form;
use crate::{Case, Error, Result};

const PREFIX: &str = "tickmark-copy-";
const LOCK: &str = "in-use";

/// A read-only case as it was at one moment, in a temporary folder that only this user can read.
///
/// A colleague's write cannot change it in the middle of a query, and it can be upgraded and
/// indexed although the case itself cannot.
pub(crate) struct PrivateCopy {
    /// What was wrong with the custody log and its seals before the first upgrade. An upgrade of
    /// the copy is not logged, since the case itself has no such entry.
    pub(crate) faults: OnceLock<Vec<String>>,
    /// Held so that no other process takes the folder for abandoned. It closes before the folder
    /// is deleted.
    _lock: File,
    folder: TempDir,
}

impl PrivateCopy {
    pub(crate) fn of(case: &Path) -> Result<Self> {
        remove_abandoned();
        let copy = Self::empty().map_err(Error::io(&std::env::temp_dir()))?;
        let started = Instant::now();
        let failed = |error| Error::io(case)(in_temporary_folder(error));
        while !copy_with_log(case, &copy.path()).map_err(failed)? {
            if started.elapsed() > READER_PATIENCE {
                return Err(Error::Busy);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(copy)
    }

    fn empty() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix(PREFIX).tempdir()?;
        // The lock gets its name only once it is held.
        let draft = folder.path().join("new");
        let lock = File::create(&draft)?;
        if lock.lock().is_ok() {
            fs::rename(draft, folder.path().join(LOCK))?;
        }
        Ok(Self { faults: OnceLock::new(), _lock: lock, folder })
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.folder.path().join("case")
    }
}

/// Deletes the copies that killed processes left, since they hold evidence.
fn remove_abandoned() {
    let entries = fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX)) {
        let lock = entry.path().join(LOCK);
        if lock.is_file() && File::open(lock).is_ok_and(|lock| lock.try_lock().is_ok()) {
            // Another user's copy cannot be deleted, and is theirs to deal with.
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

/// Copies a case and its write-ahead log. Returns false if a writer got in the way.
///
/// A writer appends to the log, copies it into the file and then restarts it. So the pair is
/// consistent if the file was the same before and after the log was read, and the log only grew.
fn copy_with_log(from: &Path, to: &Path) -> io::Result<bool> {
    let (log, log_copy) = (beside(from, "-wal"), beside(to, "-wal"));
    io::copy(&mut File::open(from)?, &mut File::create(to)?)?;
    let mut target = File::create(&log_copy)?;
    let has_log_only_grown = File::open(&log)
        .and_then(|mut source| io::copy(&mut source, &mut target))
        .and_then(|_| starts_with(&log, &log_copy));
    match has_log_only_grown {
        Ok(false) => Ok(false),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        Err(_) if target.metadata()?.len() > 0 => Ok(false),
        _ => are_equal(from, to),
    }
}

fn are_equal(one: &Path, other: &Path) -> io::Result<bool> {
    Ok(starts_with(one, other)? && fs::metadata(one)?.len() == fs::metadata(other)?.len())
}

fn starts_with(file: &Path, prefix: &Path) -> io::Result<bool> {
    let open = |path| File::open(path).map(|file| BufReader::with_capacity(1 << 20, file));
    let (mut file, mut prefix) = (open(file)?, open(prefix)?);
    loop {
        let (actual, expected) = (file.fill_buf()?, prefix.fill_buf()?);
        let length = actual.len().min(expected.len());
        if length == 0 || actual[..length] != expected[..length] {
            return Ok(expected.is_empty());
        }
        file.consume(length);
        prefix.consume(length);
    }
}

impl Case {
    /// Closes the case and moves it into `folder`, under a name that no other file has there.
    /// The old file is deleted only once the new one is on the disk and has been compared with it.
    #[doc(hidden)]
    pub fn move_into(self, folder: &Path) -> Result<PathBuf> {
        self.require_writable()?;
        let from = self.path().to_owned();
        drop(self);
        // The last connection to close deletes the write-ahead log.
        let is_in_use = || beside(&from, "-wal").exists();
        if is_in_use() {
            return Err(Error::Busy);
        }
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let mut to = folder.join(from.file_name().unwrap_or_default());
        let (stem, extension) = (from.file_stem().unwrap_or_default(), from.extension());
        // An equal file is the copy from a move that was interrupted.
        for number in 2.. {
            if !to.exists() || are_equal(&from, &to).unwrap_or(false) {
                break;
            }
            to = folder.join(format!("{} {number}", stem.display()));
            to.add_extension(extension.unwrap_or_default());
        }
        if !to.exists() {
            let mut draft = temporary_beside(&to)?;
            File::open(&from)
                .and_then(|mut source| io::copy(&mut source, draft.as_file_mut()))
                .and_then(|_| draft.as_file().sync_all())
                .and_then(|()| Ok(draft.persist_noclobber(long_form(&to))?))
                .map_err(Error::io(&to))?;
        }
        if cfg!(unix) {
            File::open(folder).and_then(|it| it.sync_all()).map_err(Error::io(folder))?;
        }
        let removed = match are_equal(&from, &to) {
            Ok(true) if !is_in_use() => fs::remove_file(&from).map_err(Error::io(&from)),
            Ok(_) => Err(Error::Busy),
            Err(error) => Err(Error::io(&to)(error)),
        };
        if removed.is_err() && from.exists() {
            // The case stays where it was, and a second copy would only mislead.
            let _ = fs::remove_file(&to);
        }
        removed.map(|()| to)
    }
}
