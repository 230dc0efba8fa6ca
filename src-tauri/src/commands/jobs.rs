//! Watching and cancelling other commands.

use serde::Serialize;
use tauri::Manager;
use tickmark_verify::Progress;
use ts_rs::TS;

use crate::context::Context;
use crate::failure::Result;
use crate::ipc::{Jobs, Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(registry, job_progress(job), cancel_job(job));
}

#[derive(Serialize, TS)]
struct JobProgress {
    stage: &'static str,
    fraction: f64,
}

/// Null once the job has ended.
fn job_progress(cx: &Context, job: u64) -> Result<Option<JobProgress>> {
    let progress = cx.app().state::<Jobs>().progress(job);
    Ok(progress.map(|it| JobProgress { stage: it.stage(), fraction: it.fraction() }))
}

fn cancel_job(cx: &Context, job: u64) -> Result<()> {
    cx.app().state::<Jobs>().progress(job).inspect(Progress::cancel);
    Ok(())
}
