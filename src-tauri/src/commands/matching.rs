//! Cross-reference with an independent log, and the search for an artefact's digest.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde::Serialize;
use tickmark_case::matching::{
    ArtefactSearch, Comparison, CrossReference, IndependentLog, KeyMatch, LogSummary, MatchCounts,
    MatchLine, MatchState,
};
use tickmark_verify::Input;
use ts_rs::TS;

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::ipc::{Registry, commands};
use crate::session::lock;

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        choose_independent_log(),
        open_independent_log(path),
        independent_log(),
        cross_reference(comparison),
        cross_reference_lines(state, offset, limit),
        export_cross_reference(),
        choose_artefacts(),
        find_artefacts(paths),
    );
}

/// The log in hand and its last comparison, so that the screen is found as it was left.
#[derive(Clone)]
struct Bench {
    log: Arc<IndependentLog>,
    suggested: Option<KeyMatch>,
    compared: Option<(Comparison, Arc<CrossReference>)>,
    /// Of the evidence that was compared.
    evidence_digest: String,
}

type Held = Mutex<Option<Bench>>;

#[derive(Serialize, TS)]
struct OpenLog {
    log: LogSummary,
    suggested: Option<KeyMatch>,
    comparison: Option<Comparison>,
    counts: Option<MatchCounts>,
    /// Evidence was added after the comparison.
    is_stale: bool,
}

fn held(cx: &Context) -> Result<Option<Bench>> {
    Ok(lock(&*cx.state::<Held>()?).clone())
}

fn hold(cx: &Context, bench: Bench) -> Result<()> {
    *lock(&*cx.state::<Held>()?) = Some(bench);
    cx.events().case_changed();
    Ok(())
}

fn last_result(cx: &Context) -> Result<Arc<CrossReference>> {
    let compared = held(cx)?.and_then(|bench| bench.compared);
    Ok(compared.ok_or_else(|| Failure::invalid("nothing has been compared yet"))?.1)
}

fn choose_independent_log(cx: &Context) -> Result<PathBuf> {
    cx.pick_file("Choose an independent log")
}

fn open_independent_log(cx: &Context, path: PathBuf) -> Result<()> {
    let [input] = &Input::from_paths(&[path])?[..] else {
        return Err(Failure::invalid("give one file, or a zip of several"));
    };
    let log = Arc::new(IndependentLog::read(input, cx.progress())?);
    let suggested = log.suggest_key(&cx.case()?.timeline()?)?;
    hold(cx, Bench { log, suggested, compared: None, evidence_digest: String::new() })
}

fn independent_log(cx: &Context) -> Result<Option<OpenLog>> {
    let Some(Bench { log, suggested, compared, evidence_digest }) = held(cx)? else {
        return Ok(None);
    };
    let is_stale = compared.is_some() && evidence_digest != cx.case()?.evidence_digest()?;
    let (comparison, counts) = compared.map(|(asked, result)| (asked, result.counts())).unzip();
    Ok(Some(OpenLog { log: log.summary().clone(), suggested, comparison, counts, is_stale }))
}

fn cross_reference(cx: &Context, comparison: Comparison) -> Result<()> {
    let bench = held(cx)?.ok_or_else(|| Failure::invalid("choose an independent log first"))?;
    let mut case = cx.case_mut()?;
    let evidence_digest = case.evidence_digest()?;
    let result = Arc::new(case.cross_reference(&bench.log, &comparison, cx.progress())?);
    hold(cx, Bench { compared: Some((comparison, result)), evidence_digest, ..bench })
}

fn cross_reference_lines(
    cx: &Context,
    state: MatchState,
    offset: usize,
    limit: usize,
) -> Result<Vec<MatchLine>> {
    Ok(last_result(cx)?.lines(&cx.case()?.timeline()?, state, offset).take(limit).collect())
}

fn export_cross_reference(cx: &Context) -> Result<()> {
    let path = cx.save_file("Export the comparison", "cross-reference.csv")?;
    cx.case_mut()?.export_cross_reference(&*last_result(cx)?, &path)?;
    Ok(())
}

fn choose_artefacts(cx: &Context) -> Result<Vec<PathBuf>> {
    cx.pick_files("Choose artefacts")
}

fn find_artefacts(cx: &Context, paths: Vec<PathBuf>) -> Result<Vec<ArtefactSearch>> {
    let artefacts = Input::from_paths(&paths)?;
    // It reads every record, so it takes the connection that the screens do not wait for.
    Ok(cx.case_mut()?.timeline()?.find_artefacts(&artefacts, cx.progress())?)
}
