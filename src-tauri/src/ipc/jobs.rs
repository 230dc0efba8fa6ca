//! The commands now running that the page can watch and cancel.

use std::collections::HashMap;
use std::sync::Mutex;

use tickmark_verify::Progress;

use crate::session::lock;

#[derive(Default)]
pub struct Jobs(Mutex<HashMap<u64, Progress>>);

/// Listed until it is dropped.
pub struct Job<'a> {
    jobs: &'a Jobs,
    id: Option<u64>,
    pub progress: Progress,
}

impl Jobs {
    pub fn start(&self, id: Option<u64>) -> Job<'_> {
        let progress = Progress::default();
        lock(&self.0).extend(id.map(|id| (id, progress.clone())));
        Job { jobs: self, id, progress }
    }

    pub fn progress(&self, id: u64) -> Option<Progress> {
        lock(&self.0).get(&id).cloned()
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        if let Some(id) = self.id {
            lock(&self.jobs.0).remove(&id);
        }
    }
}
