//! The work that a search may do.
//!
//! Work is counted, not timed, so the same bytes give the same result on any machine. For that to
//! hold, a budget is looked at only between parallel stretches, never inside one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::Progress;

/// In units of one byte put through SHA-256.
pub(super) type Work = u64;

/// About what two cores do in a millisecond.
const PER_MILLISECOND: Work = 1_000_000;

/// About as much work as two cores do in `time`.
pub(super) fn work_of(time: Duration) -> Work {
    Work::try_from(time.as_millis()).unwrap_or(Work::MAX).saturating_mul(PER_MILLISECOND)
}

/// Counts the work done, and reports it as progress.
pub(super) struct Meter {
    progress: Progress,
    done: AtomicU64,
}

impl Meter {
    pub fn new(progress: &Progress) -> Self {
        Self { progress: progress.clone(), done: AtomicU64::new(0) }
    }

    /// Starts a search that may do `work`.
    pub fn begin(&self, work: Work) -> Budget<'_> {
        self.progress.begin("Searching for the recipe", work / PER_MILLISECOND);
        self.allow(work)
    }

    pub fn allow(&self, work: Work) -> Budget<'_> {
        Budget { meter: self, limit: self.done().saturating_add(work) }
    }

    pub fn done(&self) -> Work {
        self.done.load(Relaxed)
    }

    pub fn charge(&self, work: Work) {
        let before = self.done.fetch_add(work, Relaxed);
        match (before + work) / PER_MILLISECOND - before / PER_MILLISECOND {
            0 => {}
            steps => self.progress.advance(steps),
        }
    }

    /// Forgets the work since `done`. How far other threads got before one of them found what
    /// was sought is a matter of chance.
    pub fn rewind(&self, done: Work) {
        self.done.store(done, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    meter: &'a Meter,
    /// The meter's reading at which it is spent.
    limit: Work,
}

impl Budget<'_> {
    pub fn is_spent(self) -> bool {
        self.left() == 0 || self.meter.is_cancelled()
    }

    pub fn left(self) -> Work {
        self.limit.saturating_sub(self.meter.done())
    }

    /// One of so many equal parts of what is left.
    pub fn share(self, parts: usize) -> Self {
        self.meter.allow(self.left() / parts.max(1) as Work)
    }

    /// With three seconds' work more, for what must follow even a find at the last moment.
    pub fn with_grace(self) -> Self {
        self.meter.allow(self.left().saturating_add(work_of(Duration::from_secs(3))))
    }
}
