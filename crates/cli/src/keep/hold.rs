//! `tickmark hold`.

use serde_json::Value;
use tickmark_case::Hold;
use tickmark_verify::{Progress, time};

use crate::args::{CaseArg, FilterArgs, JsonArg};
use crate::failure::Outcome;
use crate::output::{or_else, say};
use crate::render::moment;

/// Place, list and release legal holds, which keep evidence from being archived
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Hold the records that the filters select, now or later; with no filter, everything
    Place {
        #[command(flatten)]
        case: CaseArg,
        /// The dispute or inquiry that the hold is for
        matter: String,
        #[command(flatten)]
        filter: Box<FilterArgs>,
    },
    /// List the holds, released ones too
    List {
        #[command(flatten)]
        case: CaseArg,
        #[command(flatten)]
        output: JsonArg,
    },
    /// Release a hold
    Release {
        #[command(flatten)]
        case: CaseArg,
        /// The hold's number, as `list` shows it
        number: u32,
    },
}

pub fn run(args: Args) -> Outcome {
    let progress = Progress::default();
    match args.action {
        Action::Place { case, matter, filter } => {
            let mut case = case.open(&progress)?;
            let filter = filter.to_filter(&case)?;
            let number = case.place_hold(&matter, &filter)?;
            let covered = case.timeline()?.summary(&filter)?.total;
            let covered = tickmark_verify::text::count_of(covered, "record", "records");
            say([format!("Placed hold {number}. It covers {covered} so far.")])
        }
        Action::List { case, output } => {
            let holds = case.open(&progress)?.holds()?;
            output.show(&holds, or_else(holds.iter().map(describe), "No legal holds."))
        }
        Action::Release { case, number } => {
            case.open(&progress)?.release_hold(number)?;
            say([format!("Released hold {number}.")])
        }
    }
}

fn describe(hold: &Hold) -> String {
    let state = hold
        .released_at
        .as_deref()
        .map_or("in force".to_owned(), |at| format!("released {}", moment(at)));
    let constraints = hold.filter.constraints();
    let scope = or_else(constraints.iter().map(constraint), "everything").join("; ");
    let Hold { id, matter, placed_by, placed_at, .. } = hold;
    format!(
        "{id:>3}  {matter}: {state}; placed by {placed_by}, {}. It covers {scope}",
        moment(placed_at)
    )
}

/// `from 2026-01-01 00:00:00 UTC`, `actors ["bob"]`.
fn constraint((name, value): (&String, &Value)) -> String {
    match (name.as_str(), value.as_i64().map(|time| moment(&time::format(time)))) {
        ("from", Some(time)) => format!("from {time}"),
        ("until", Some(time)) => format!("before {time}"),
        _ => format!("{} {value}", name.replace('_', " ")),
    }
}
