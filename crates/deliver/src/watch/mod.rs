//! Watching folders and growing files for new evidence.

mod changes;
mod document;
mod framing;
mod listing;
mod log;
mod look;

use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

pub(crate) use changes::Changes;
use listing::Listed;
use look::{Look, Taking};
use serde::Serialize;
use tickmark_case::{ArchiveStore, Case, Imported, Intake, Watch};
use tickmark_verify::Options;

use crate::error::{Error, Result};
use crate::pace::pause;
use crate::spool::Spool;
use crate::{Machine, Setting};

/// Adds a folder or a file to the case's watches, and enables it on this computer.
pub fn set_up_watch(case: &mut Case, machine: &Machine, path: &Path) -> Result<Watch> {
    let full = full_path(path)?;
    if own_paths(case)?(Path::new(&full)) {
        return Err(Error::Setup(format!("{full} is the case itself, or its archive")));
    }
    let watch = case.add_watch(&full)?;
    machine.set_enabled(case, Setting::Watch(&watch), true)?;
    Ok(watch)
}

/// Removes a watch. Its path need not exist any more.
pub fn forget_watch(case: &mut Case, machine: &Machine, path: &Path) -> Result<()> {
    let spellings =
        [Some(path.to_owned()), std::path::absolute(path).ok(), dunce::canonicalize(path).ok()];
    let is_meant = |watch: &Watch| spellings.contains(&Some(watch.path.clone().into()));
    let unknown = || Error::Setup(format!("the case does not watch {}", path.display()));
    let watch = case.watches()?.into_iter().find(is_meant).ok_or_else(unknown)?;
    case.remove_watch(&watch)?;
    machine.set_enabled(case, Setting::Watch(&watch), false)
}

/// The name under which a case keeps a path that exists.
pub(crate) fn full_path(path: &Path) -> Result<String> {
    let full = dunce::canonicalize(path).map_err(Error::at(path))?;
    let not_text = |_| Error::Setup(format!("{}: the name is not valid Unicode", path.display()));
    full.into_os_string().into_string().map_err(not_text)
}

/// What a pass over the watches did. Its alerts are in the case.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Pass {
    /// How many more distinct events the case now has.
    pub new_records: u64,
    /// Files, or parts of growing files, that were imported.
    pub new_files: u64,
    /// Files that are still being written.
    pub waiting: Vec<String>,
    /// Another look, a moment later, could take more.
    #[serde(skip)]
    pub(crate) is_unsettled: bool,
}

/// Imports what is new in every enabled watch, once.
pub fn watch_once(case: &mut Case, machine: &Machine, options: &Options) -> Result<Pass> {
    let mut watcher = Watcher::new(machine);
    let (mut first_look, mut total) = (None::<Instant>, Pass::default());
    let longest = machine.pace.patience + machine.pace.settle;
    loop {
        // Judged before the look, so that a slow one cannot use up the time of the next.
        let is_last = first_look.is_some_and(|ended| ended.elapsed() > longest);
        let pass = watcher.look(case, options)?;
        total.new_records += pass.new_records;
        total.new_files += pass.new_files;
        total.waiting = pass.waiting;
        // A log that never pauses would keep this waiting, so the last pass reads it as it is.
        if !pass.is_unsettled || is_last {
            return Ok(total);
        }
        first_look.get_or_insert_with(Instant::now);
        pause(machine.pace.settle, &options.progress);
        options.progress.check()?;
    }
}

/// A file that has changed since it was last read. Times are this computer's, since a file
/// server's clock can be wrong.
struct Sighting {
    stamp: String,
    first_seen: Instant,
    last_changed: Instant,
    /// When it was found half written, with this stamp.
    tried: Option<Instant>,
}

pub(crate) struct Watcher<'a> {
    machine: &'a Machine,
    sightings: HashMap<String, Sighting>,
}

impl<'a> Watcher<'a> {
    pub(crate) fn new(machine: &'a Machine) -> Self {
        Self { machine, sightings: HashMap::new() }
    }

    pub(crate) fn watches(&self, case: &Case) -> Result<Vec<Watch>> {
        let mut watches = case.watches()?;
        watches.retain(|watch| self.machine.is_enabled(case, Setting::Watch(watch)));
        Ok(watches)
    }

    /// Everything that is ready is imported together, so that parts of one chain join at once.
    pub(crate) fn look(&mut self, case: &mut Case, options: &Options) -> Result<Pass> {
        // A window and a daily job may watch the same case. They take turns.
        let _lock = loop {
            match self.machine.lock(case, "watching", "") {
                Err(Error::Busy(_)) => pause(self.machine.pace.settle / 4, &options.progress),
                lock => break lock?,
            };
            options.progress.check()?;
        };
        let (bookmarks, is_ours) = (case.bookmarks()?, own_paths(case)?);
        let spool = Spool::new().map_err(Error::in_temporary_file)?;
        let quick = look::quick_options(case, options)?;
        let (pace, intake) = (self.machine.pace, Intake::default());
        let mut look = Look { case, pace, options: quick, bookmarks: &bookmarks, spool, intake };
        let (mut pass, mut troubles) = (Pass::default(), Vec::new());
        for watch in self.watches(case)? {
            let (files, mut trouble) = listing::list(Path::new(&watch.path), &is_ours);
            for file in files {
                options.progress.check()?;
                match self.consider(&file, &mut look, &mut pass) {
                    Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                        trouble = Some(format!("{}: {error}", file.path.display()));
                    }
                    _ => {}
                }
            }
            troubles.push((watch, trouble));
        }
        let intake = look.intake;
        if let Some(Imported { new_records, added, .. }) = case.take_in(&intake, options)? {
            (pass.new_records, pass.new_files) = (new_records, added.len() as u64);
        }
        for (watch, trouble) in troubles {
            // A log is missing for a moment while it is rotated.
            if self.has_lasted(&watch, trouble.is_some()) {
                case.set_watch_trouble(&watch, trouble.as_deref())?;
            } else {
                pass.is_unsettled = true;
            }
        }
        Ok(pass)
    }

    fn consider(
        &mut self,
        file: &Listed,
        look: &mut Look<'_>,
        pass: &mut Pass,
    ) -> std::io::Result<()> {
        let pace = self.machine.pace;
        if !look.is_read(file) {
            let sighting = self.sight(file.key(), file.stamp());
            let is_ready = sighting.last_changed.elapsed() >= pace.settle
                || sighting.first_seen.elapsed() >= pace.patience;
            pass.is_unsettled |= !is_ready;
            if !is_ready || sighting.tried.is_some_and(|tried| tried.elapsed() < pace.patience) {
                pass.waiting.push(file.name.clone());
                return Ok(());
            }
            if look.take(file)? == Taking::HalfWritten {
                (sighting.first_seen, sighting.tried) = (Instant::now(), Some(Instant::now()));
                pass.waiting.push(file.name.clone());
                return Ok(());
            }
        }
        self.sightings.remove(&file.key());
        let bookmark = look.intake.bookmarks.get(&file.key()).or(look.bookmarks.get(&file.key()));
        if bookmark.is_some_and(|it| it.grows && it.size < file.metadata.len()) {
            pass.waiting.push(file.name.clone());
        }
        Ok(())
    }

    /// False while a watch's trouble is too new to report.
    fn has_lasted(&mut self, watch: &Watch, is_troubled: bool) -> bool {
        let (key, settle) = (format!("trouble with {}", watch.path), self.machine.pace.settle);
        if !is_troubled {
            self.sightings.remove(&key);
        }
        !is_troubled || self.sight(key, String::new()).first_seen.elapsed() >= settle
    }

    fn sight(&mut self, key: String, stamp: String) -> &mut Sighting {
        let now = Instant::now();
        let fresh =
            |first_seen, stamp| Sighting { stamp, first_seen, last_changed: now, tried: None };
        let sighting = self.sightings.entry(key).or_insert_with(|| fresh(now, stamp.clone()));
        if sighting.stamp != stamp {
            *sighting = fresh(sighting.first_seen, stamp);
        }
        sighting
    }
}

/// Tells the case's own files, and its archive, from evidence, should they be in a watched folder.
fn own_paths(case: &Case) -> Result<impl Fn(&Path) -> bool + use<>> {
    let file = full_path(case.path())?;
    let mut paths =
        ["", "-wal", "-shm", "-journal"].map(|ending| format!("{file}{ending}")).to_vec();
    if let Some(ArchiveStore::Folder { path }) = case.archive_store()? {
        paths.push(path);
    }
    Ok(move |path: &Path| paths.iter().any(|own| path.starts_with(own)))
}
