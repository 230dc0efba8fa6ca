//! `tickmark standards`.

use std::process::ExitCode;

use tickmark_report::Standard;

use crate::failure::Outcome;
use crate::output::print;

/// List the standards that reports can use, or print one's mapping
#[derive(clap::Args)]
pub struct Args {
    /// The standard whose mapping to print, as a start for your own
    id: Option<String>,
}

pub fn run(args: Args) -> Outcome {
    let all = Standard::built_in();
    let width = all.iter().map(|one| one.id.len()).max().unwrap_or_default();
    let line = |one: &Standard| format!("{:<width$}  {}: {}\n", one.id, one.title, one.edition);
    match args.id {
        Some(id) => print(Standard::find(all, &id)?.toml())?,
        None => print(&all.iter().map(line).collect::<String>())?,
    }
    Ok(ExitCode::SUCCESS)
}
