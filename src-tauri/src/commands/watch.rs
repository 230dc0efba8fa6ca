//! Watches, their alerts, and the background work that serves watches and destinations.

use std::path::Path;
use std::sync::{Arc, Mutex};

use serde::Serialize;
use tickmark_case::{Alert, Watch};
use tickmark_deliver::{Machine, News, Setting, WatchOverview, serve};
use tickmark_verify::Progress;
use ts_rs::TS;

use crate::context::Context;
use crate::failure::Result;
use crate::ipc::{Registry, commands};
use crate::session::lock;

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        keep_watching(),
        watches(),
        add_watch(is_folder),
        enable_watch(watch, enabled),
        remove_watch(path),
        alerts(),
        acknowledge_alerts(ids),
    );
}

#[derive(Default)]
struct Background {
    running: Mutex<Option<Running>>,
    trouble: Arc<Mutex<Option<String>>>,
}

/// Stops the work when it is dropped, as when another case is opened.
struct Running {
    progress: Progress,
    /// How many shared secrets it was started with.
    secrets: usize,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[derive(Serialize, TS)]
struct Vigil {
    /// Those not yet acknowledged, oldest first.
    alerts: Vec<Alert>,
    /// Why the background work is failing.
    trouble: Option<String>,
}

/// Starts or stops the background work, to match what is enabled on this computer.
fn keep_watching(cx: &Context) -> Result<Vigil> {
    let (machine, background) = (Machine::current()?, cx.state::<Background>()?);
    let mut options = cx.options()?;
    let case = cx.own_connection()?;
    let mut alerts = case.alerts(0)?;
    alerts.retain(|alert| !alert.acknowledged);
    let has_work = !case.is_read_only()
        && (case.watches()?.iter().any(|it| machine.is_enabled(&case, Setting::Watch(it)))
            || case
                .destinations()?
                .iter()
                .any(|it| machine.is_enabled(&case, Setting::Destination(it))));
    let secrets = options.trust.secrets.len();
    let mut running = lock(&background.running);
    if running.take_if(|running| !has_work || running.secrets != secrets).is_some() {
        *lock(&background.trouble) = None;
    }
    if has_work && running.is_none() {
        options.progress = Progress::default();
        *running = Some(Running { progress: options.progress.clone(), secrets });
        let (events, trouble) = (cx.events(), Arc::clone(&background.trouble));
        std::thread::spawn(move || {
            let tell = |news| {
                match news {
                    News::Delivery { .. } => return,
                    News::Trouble { message } => *lock(&trouble) = Some(message),
                    _ => *lock(&trouble) = None,
                }
                events.case_changed();
            };
            if let Err(error) = serve(case, &machine, &options, &tell) {
                tell(News::Trouble { message: error.to_string() });
            }
        });
    }
    let trouble = lock(&background.trouble).clone();
    Ok(Vigil { alerts, trouble })
}

fn watches(cx: &Context) -> Result<Vec<WatchOverview>> {
    Ok(WatchOverview::all(&*cx.case()?, &Machine::current()?)?)
}

fn add_watch(cx: &Context, is_folder: bool) -> Result<Watch> {
    let path =
        if is_folder { cx.pick_folder("Watch a folder")? } else { cx.pick_file("Watch a file")? };
    Ok(tickmark_deliver::set_up_watch(&mut *cx.case_mut()?, &Machine::current()?, &path)?)
}

fn enable_watch(cx: &Context, watch: Watch, enabled: bool) -> Result<()> {
    Ok(Machine::current()?.set_enabled(&*cx.case_mut()?, Setting::Watch(&watch), enabled)?)
}

fn remove_watch(cx: &Context, path: String) -> Result<()> {
    Ok(tickmark_deliver::forget_watch(
        &mut *cx.case_mut()?,
        &Machine::current()?,
        Path::new(&path),
    )?)
}

fn alerts(cx: &Context) -> Result<Vec<Alert>> {
    Ok(cx.case()?.alerts(0)?)
}

fn acknowledge_alerts(cx: &Context, ids: Vec<u32>) -> Result<()> {
    Ok(cx.case_mut()?.acknowledge_alerts(&ids)?)
}
