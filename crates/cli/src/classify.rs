//! `tickmark classify`.

use std::process::ExitCode;

use tickmark_case::Filter;
use tickmark_verify::Category;
use tickmark_verify::text::count_of;

use crate::args::{CaseArg, variant};
use crate::failure::{Failure, Outcome};
use crate::output::remark;
use crate::progress::Bar;

/// Put events that have no category into some, so that controls see them
///
/// A report lists such events under "Events in no category". With no --as, this undoes an earlier
/// classification.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// The format of the events, such as nexus
    #[arg(long, value_name = "NAME")]
    profile: String,
    /// Their action, exactly as the log has it
    #[arg(long)]
    action: String,
    /// A category, such as data_access; repeat it for several
    #[arg(long = "as", value_name = "CATEGORY", value_parser = variant::<Category>)]
    categories: Vec<Category>,
}

pub fn run(args: Args) -> Outcome {
    let mut case = args.case.open(Bar::start().progress())?;
    let filter = Filter {
        formats: vec![args.profile.clone()],
        actions: vec![args.action.clone()],
        uncategorised: true,
        ..Filter::default()
    };
    let events = case.timeline()?.summary(&filter)?.total;
    if events == 0 && !args.categories.is_empty() {
        return Err(Failure::new(
            "the case has no event of that profile and action that lacks a category",
        ));
    }
    case.classify(&args.profile, &args.action, &args.categories)?;
    remark(&format!(
        "This applies to {}, and to later ones like them.",
        count_of(events, "event", "events")
    ));
    Ok(ExitCode::SUCCESS)
}
