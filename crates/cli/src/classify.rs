//! `tickmark standards` and `tickmark classify`.

use std::process::ExitCode;

use tickmark_case::Filter;
use tickmark_report::Standard;
use tickmark_verify::Category;
use tickmark_verify::text::count_of;

use crate::args::CaseArg;
use crate::failure::{Failure, Outcome};
use crate::output::{print, remark};
use crate::progress::Bar;

/// List the standards that reports can use, or print one's mapping
#[derive(clap::Args)]
pub struct StandardsArgs {
    /// The standard whose mapping to print, as a start for your own
    id: Option<String>,
}

pub fn standards(args: StandardsArgs) -> Outcome {
    let all = Standard::built_in();
    let line = |one: &Standard| format!("{:<11}{}: {}\n", one.id, one.title, one.edition);
    match args.id {
        Some(id) => print(Standard::find(all, &id)?.toml())?,
        None => print(&all.iter().map(line).collect::<String>())?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Put events that have no category into some, so that controls see them
///
/// A report lists such events under "Events in no category". With no --as, this undoes an earlier
/// classification.
#[derive(clap::Args)]
pub struct ClassifyArgs {
    #[command(flatten)]
    case: CaseArg,
    /// The format of the events, such as nexus
    #[arg(long, value_name = "NAME")]
    profile: String,
    /// Their action, exactly as the log has it
    #[arg(long)]
    action: String,
    /// A category, such as data_access; repeat it for several
    #[arg(long = "as", value_name = "CATEGORY", value_parser = category)]
    categories: Vec<Category>,
}

pub fn classify(args: ClassifyArgs) -> Outcome {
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

fn category(name: &str) -> Result<Category, serde_json::Error> {
    serde_json::from_value(name.replace('-', "_").into())
}
