//! Which files a watch covers, and what the file system says of each.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Endings that browsers and copying tools give a file until it is whole.
const UNFINISHED: [&str; 8] =
    [".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp", ".swp", "~"];
/// Notes that people leave beside evidence.
const NOT_EVIDENCE: [&str; 3] = ["readme", "thumbs.db", "desktop.ini"];

#[derive(Clone)]
pub(super) struct Listed {
    pub(super) path: PathBuf,
    /// What the case will call it: its path within the watched folder.
    pub(super) name: String,
    pub(super) is_in_folder: bool,
    pub(super) metadata: Metadata,
}

impl Listed {
    /// What its bookmark is kept under.
    pub(super) fn key(&self) -> String {
        self.path.display().to_string()
    }

    pub(super) fn stamp(&self) -> String {
        stamp(&self.metadata)
    }

    pub(super) fn changed_within(&self, time: Duration) -> bool {
        is_within(self.metadata.modified(), time)
    }

    pub(super) fn created_within(&self, time: Duration) -> bool {
        is_within(self.metadata.created().or_else(|_| self.metadata.modified()), time)
    }

    /// The files beside it that it could have been rotated to, likeliest first.
    pub(super) fn relatives(&self) -> Vec<Self> {
        let entries = self.path.parent().and_then(|folder| fs::read_dir(folder).ok());
        let relative = |entry: fs::DirEntry| {
            let (path, metadata) = (entry.path(), entry.metadata().ok()?);
            let name = Path::new(&self.name).with_file_name(entry.file_name());
            (metadata.is_file() && path != self.path && is_named_after(&path, &self.path))
                .then(|| Self { path, name: slashed(&name), metadata, is_in_folder: false })
        };
        let mut found: Vec<_> =
            entries.into_iter().flatten().flatten().filter_map(relative).collect();
        found.sort_by_key(|file| std::cmp::Reverse(file.metadata.modified().ok()));
        found
    }
}

fn is_within(time: io::Result<SystemTime>, span: Duration) -> bool {
    time.is_ok_and(|time| time.elapsed().unwrap_or_default() < span)
}

/// Whether `path` is named as a rotation of `log`: `app.jsonl.1` or `app-0105.jsonl`, of `app.jsonl`.
pub(super) fn is_named_after(path: &Path, log: &Path) -> bool {
    let names = path.file_name().zip(log.file_prefix());
    path.parent() == log.parent()
        && names.is_some_and(|(name, stem)| {
            name.as_encoded_bytes().starts_with(stem.as_encoded_bytes())
        })
}

pub(super) fn stamp(metadata: &Metadata) -> String {
    let modified =
        metadata.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
    let stamp = format!("{} {}", metadata.len(), modified.unwrap_or_default().as_nanos());
    // Whoever edits a file can set its modification time back, but not this one.
    #[cfg(unix)]
    let stamp = {
        use std::os::unix::fs::MetadataExt;
        format!("{stamp} {}.{}", metadata.ctime(), metadata.ctime_nsec())
    };
    stamp
}

/// The file at `root`, or those under it in order of name, and any trouble as `path: cause`.
pub(super) fn list(root: &Path, is_ours: impl Fn(&Path) -> bool) -> (Vec<Listed>, Option<String>) {
    let (mut files, mut trouble) = (Vec::new(), None);
    let walk = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
    for entry in
        walk.filter_entry(|it| it.depth() == 0 || !(is_skipped(it.path()) || is_ours(it.path())))
    {
        let found = entry
            .map_err(|error| (error.path().unwrap_or(root).to_owned(), io::Error::from(error)));
        let found = found.and_then(|entry| {
            // A link in a folder that others write to could lead to any file of this user's.
            let path = entry.path();
            match if entry.depth() == 0 { path.metadata() } else { path.symlink_metadata() } {
                Ok(metadata) => Ok((entry, metadata)),
                Err(error) => Err((entry.into_path(), error)),
            }
        });
        match found {
            Ok((entry, metadata)) if metadata.is_file() => {
                let is_in_folder = entry.depth() > 0;
                let within = entry.path().strip_prefix(root).ok().filter(|_| is_in_folder);
                let name = slashed(within.unwrap_or(Path::new(entry.file_name())));
                files.push(Listed { path: entry.into_path(), name, is_in_folder, metadata });
            }
            Ok(_) => {}
            // It was moved away between being listed and being looked at.
            Err((path, error)) if error.kind() == io::ErrorKind::NotFound && path != root => {}
            Err((path, error)) => trouble = Some(format!("{}: {}", path.display(), error.kind())),
        }
    }
    (files, trouble)
}

fn is_skipped(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.starts_with('.')
        || name.starts_with("~$")
        || UNFINISHED.iter().any(|ending| name.ends_with(ending))
        || NOT_EVIDENCE.iter().any(|start| name.starts_with(start))
}

fn slashed(path: &Path) -> String {
    path.iter().map(|step| step.to_string_lossy()).collect::<Vec<_>>().join("/")
}
