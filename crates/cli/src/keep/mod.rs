//! The commands that keep evidence over time: watching, retention, archives and forwarding.

pub mod alerts;
pub mod archive;
mod destination;
pub mod forward;
pub mod hold;
pub mod restore;
pub mod retention;
pub mod watch;

use std::io::BufRead;
use std::path::Path;
use std::process::ExitCode;

use serde::Serialize;
use tickmark_case::{Case, Endpoint};
use tickmark_deliver::Machine;
use tickmark_verify::text::visible;
use tickmark_verify::{Options, Progress};

use crate::failure::{Failure, Outcome};
use crate::output::{print, print_json};

#[derive(clap::Args)]
pub struct SpanArg {
    /// Fetch the case's archived files and include them, without restoring them
    #[arg(long, requires = "case")]
    include_archived: bool,
}

impl SpanArg {
    pub fn apply(&self, case: Case, progress: &Progress) -> Result<Case, Failure> {
        if !self.include_archived {
            return Ok(case);
        }
        Ok(tickmark_deliver::with_archived(case, &Machine::current()?, &options(progress))?)
    }
}

fn options(progress: &Progress) -> Options {
    let mut options = Options::default();
    options.progress = progress.clone();
    options
}

#[derive(clap::Args)]
struct JsonArg {
    /// Print the result as JSON, for scripts
    #[arg(long)]
    json: bool,
}

impl JsonArg {
    fn show(&self, value: &impl Serialize, lines: impl IntoIterator<Item = String>) -> Outcome {
        if self.json {
            print_json(value)?;
            return Ok(ExitCode::SUCCESS);
        }
        say(lines)
    }
}

/// Prints lines that may hold names, paths and replies that others chose.
fn say(lines: impl IntoIterator<Item = String>) -> Outcome {
    lines.into_iter().try_for_each(|line| print(&visible(&line)))?;
    Ok(ExitCode::SUCCESS)
}

/// `lines`, or `otherwise` if there are none.
fn or_else(lines: impl Iterator<Item = String>, otherwise: &str) -> Vec<String> {
    let lines: Vec<_> = lines.collect();
    if lines.is_empty() { vec![otherwise.to_owned()] } else { lines }
}

fn endpoint(url: &str, ca: Option<&Path>) -> Result<Endpoint, Failure> {
    let read = |path: &Path| {
        let bytes = std::fs::read(path)
            .map_err(|error| Failure::new(format!("{}: {error}", path.display())));
        bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok(Endpoint { url: url.trim().to_owned(), ca: ca.map(read).transpose()? })
}

/// A line of standard input. An argument would show in the list of processes.
fn read_secret(what: &str) -> Result<String, Failure> {
    let line = std::io::stdin().lock().lines().next().transpose()?.unwrap_or_default();
    match line.trim() {
        "" => Err(Failure::new(format!("standard input gave no {what}"))),
        secret => Ok(secret.to_owned()),
    }
}
