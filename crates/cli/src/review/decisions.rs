//! `tickmark decisions`.

use std::process::ExitCode;

use tickmark_verify::text::{count_of, visible};

use super::words;
use crate::args::CaseArg;
use crate::failure::Outcome;
use crate::output::{print, print_json};
use crate::progress::Bar;

/// List a case's L7GS decisions with their exceptions
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// Print each decision's steps, exceptions and checklist as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Outcome {
    let bar = Bar::start();
    let case = args.case.open(bar.progress())?;
    let (decisions, summaries) =
        (case.decisions(bar.progress())?, case.decision_summaries(bar.progress())?);
    drop(bar);
    if args.json {
        print_json(&&*decisions)?;
        return Ok(ExitCode::SUCCESS);
    }
    for one in &summaries {
        let exceptions: Vec<_> = one.exceptions.iter().map(words).collect();
        let (id, verdict, state) = (visible(&one.id), one.verdict.name(), words(one.state));
        print(format!("{id}  {verdict:<12}  {state:<8}  {}", exceptions.join(", ")).trim_end())?;
    }
    let flagged = summaries.iter().filter(|one| !one.exceptions.is_empty()).count();
    print(&format!(
        "{}, {flagged} with exceptions.",
        count_of(summaries.len() as u64, "decision", "decisions")
    ))?;
    Ok(ExitCode::SUCCESS)
}
