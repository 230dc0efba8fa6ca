//! `tickmark fields`.

use std::process::ExitCode;

use tickmark_verify::sealed::FieldUse;
use tickmark_verify::text::{grouped, visible};

use crate::args::{CaseArg, FilterArgs};
use crate::failure::Outcome;
use crate::output::{print, print_json, remark};
use crate::progress::Bar;

/// List the fields of a case's records, and which of them look personal
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// Print the list as JSON, for scripts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    filter: FilterArgs,
}

pub fn run(args: Args) -> Outcome {
    let bar = Bar::start();
    let case = args.case.open(bar.progress())?;
    let survey = case.timeline()?.outline(&args.filter.to_filter(&case)?, bar.progress())?.survey;
    drop(bar);
    if args.json {
        print_json(&survey)?;
        return Ok(ExitCode::SUCCESS);
    }
    print(&format!("{:>9}  Field", "Records"))?;
    for FieldUse { name, records, personal, is_hash, .. } in &survey.fields {
        let hash = is_hash.then_some("The producer's hash or signature");
        let note = hash.or(personal.as_deref()).unwrap_or_default();
        print(format!("{:>9}  {:<36}  {note}", grouped(*records), visible(name)).trim_end())?;
    }
    if survey.has_more {
        remark("There are more fields than can be listed.");
    }
    Ok(ExitCode::SUCCESS)
}
