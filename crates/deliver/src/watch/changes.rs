//! The system's word that something changed. It only brings the next look forward, so a system
//! that gives none, or misses some, loses nothing.

use std::collections::HashSet;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use notify::{RecursiveMode, Watcher as _};

pub(crate) struct Changes {
    notifier: Option<notify::RecommendedWatcher>,
    followed: HashSet<String>,
    events: Receiver<()>,
}

impl Changes {
    pub(crate) fn new() -> Self {
        let (sender, events) = mpsc::sync_channel(1);
        let notifier = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading the files must not set off another look.
            if !event.is_ok_and(|event| event.kind.is_access()) {
                sender.try_send(()).ok();
            }
        });
        Self { notifier: notifier.ok(), followed: HashSet::new(), events }
    }

    pub(crate) fn follow(&mut self, path: &str) {
        let Some(notifier) = self.notifier.as_mut().filter(|_| !self.followed.contains(path))
        else {
            return;
        };
        // A file is followed through its folder, which outlives the file's rotation.
        let outcome = match Path::new(path).parent().filter(|_| Path::new(path).is_file()) {
            Some(folder) => notifier.watch(folder, RecursiveMode::NonRecursive),
            None => notifier.watch(Path::new(path), RecursiveMode::Recursive),
        };
        if outcome.is_ok() {
            self.followed.insert(path.to_owned());
        }
    }

    /// Waits a moment first.
    pub(crate) fn any(&self) -> bool {
        thread::sleep(Duration::from_millis(50));
        self.events.try_recv().is_ok()
    }
}
