//! A progress bar on a terminal, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use tickmark_verify::Progress;

/// A job shorter than this never shows a bar.
const TICK: Duration = Duration::from_millis(150);
const STEPS: u64 = 1000;
const INTERRUPTED: i32 = 130;

/// The job that Ctrl-C cancels.
static CURRENT: Mutex<Option<Progress>> = Mutex::new(None);

/// Shows a job's progress until it is dropped. Drop it before printing.
pub struct Bar {
    progress: Progress,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    pub fn start() -> Self {
        static HANDLER: Once = Once::new();
        // Without the handler, Ctrl-C kills the process, which a case survives too.
        HANDLER.call_once(|| drop(ctrlc::set_handler(interrupt)));
        let progress = Progress::default();
        *current() = Some(progress.clone());
        let painter = io::stderr().is_terminal().then(|| {
            let (stop, stopped) = mpsc::channel();
            let progress = progress.clone();
            let is_running = move || stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout);
            (stop, thread::spawn(move || paint(&progress, is_running)))
        });
        Self { progress, painter }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        *current() = None;
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

fn paint(progress: &Progress, is_running: impl Fn() -> bool) {
    let style = ProgressStyle::with_template("{msg:26} {bar:32} {percent:>3}%");
    let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    while is_running() {
        let stage = if progress.is_cancelled() { "Cancelling" } else { progress.stage() };
        if !stage.is_empty() {
            bar.set_position((progress.fraction() * STEPS as f64) as u64);
            bar.set_message(stage);
        }
    }
    bar.finish_and_clear();
}

/// The first Ctrl-C cancels the job, so that it tidies up. The second does not wait.
fn interrupt() {
    match &*current() {
        Some(job) if !job.stage().is_empty() && !job.is_cancelled() => job.cancel(),
        _ => std::process::exit(INTERRUPTED),
    }
}

fn current() -> MutexGuard<'static, Option<Progress>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}
