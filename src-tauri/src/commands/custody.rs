//! The custody log.

use tickmark_case::{CustodyEntry, CustodyHead};
use tickmark_verify::{Assessment, Code, Finding};

use crate::context::Context;
use crate::failure::Result;
use crate::ipc::{Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        custody_entries(offset, limit),
        custody_head(),
        custody_faults(),
        check_case_file(noted_head),
        export_custody(),
    );
}

fn custody_entries(cx: &Context, offset: u64, limit: u32) -> Result<Vec<CustodyEntry>> {
    Ok(cx.case()?.custody(offset, limit)?)
}

fn custody_head(cx: &Context) -> Result<CustodyHead> {
    Ok(cx.case()?.custody_head()?)
}

fn custody_faults(cx: &Context) -> Result<Vec<String>> {
    Ok(cx.case()?.check_custody()?)
}

/// What `tickmark verify --case` finds about the case file itself, and what it could not compare.
fn check_case_file(cx: &Context, noted_head: Option<String>) -> Result<Vec<Finding>> {
    let options = cx.options()?;
    let Assessment { mut findings, .. } =
        cx.case_mut()?.check_against(&options, noted_head.as_deref())?;
    let is_about_case = |finding: &Finding| match finding.code {
        Code::SummaryUnchecked => finding.places.is_empty(),
        code => code == Code::CaseAltered,
    };
    findings.retain(is_about_case);
    Ok(findings)
}

fn export_custody(cx: &Context) -> Result<()> {
    let path = cx.save_file("Export the custody log", "custody.jsonl")?;
    cx.case_mut()?.export_custody(&path)?;
    Ok(())
}
