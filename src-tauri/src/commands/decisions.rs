//! Decisions, groups of related events, and attached policy files.

use std::path::PathBuf;

use tickmark_case::decisions::{DecisionSummary, EventGroups, GroupBy, NewPolicy, Policy};
use tickmark_verify::decision::Decision;

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::ipc::{Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        decision_list(),
        decision_detail(format, id),
        event_groups(by, containing, limit),
        policy_files(),
        choose_policy_file(),
        attach_policy(path, version),
        detach_policy(id),
        export_policy(id, name),
    );
}

fn decision_list(cx: &Context) -> Result<Vec<DecisionSummary>> {
    Ok(cx.case()?.decision_summaries(cx.progress())?)
}

fn decision_detail(cx: &Context, format: String, id: String) -> Result<Decision> {
    let decisions = cx.case()?.decisions(cx.progress())?;
    let decision = decisions.iter().find(|one| one.format == format && one.id == id);
    decision.cloned().ok_or_else(|| Failure::invalid("that decision is no longer in the case"))
}

fn event_groups(cx: &Context, by: GroupBy, containing: String, limit: u32) -> Result<EventGroups> {
    Ok(cx.case()?.timeline()?.groups(by, &containing, limit)?)
}

fn policy_files(cx: &Context) -> Result<Vec<Policy>> {
    Ok(cx.case()?.policies()?)
}

/// The file, and the version that it states, for the auditor to confirm.
fn choose_policy_file(cx: &Context) -> Result<(PathBuf, String)> {
    let path = cx.pick_file("Attach a policy file")?;
    let version = NewPolicy::read(&path)?.version;
    Ok((path, version))
}

fn attach_policy(cx: &Context, path: PathBuf, version: String) -> Result<()> {
    let mut policy = NewPolicy::read(&path)?;
    policy.version = version;
    Ok(cx.case_mut()?.attach_policies(&[policy], &cx.options()?)?)
}

fn detach_policy(cx: &Context, id: u32) -> Result<()> {
    Ok(cx.case_mut()?.detach_policy(id, &cx.options()?)?)
}

fn export_policy(cx: &Context, id: u32, name: String) -> Result<()> {
    // The name may come from a stranger's case, so it must not choose the folder.
    let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let path = cx.save_file("Save the policy file", name)?;
    cx.case_mut()?.export_policy(id, &path)?;
    Ok(())
}
