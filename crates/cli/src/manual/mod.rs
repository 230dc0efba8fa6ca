//! `tickmark completions` and `tickmark manual`, from which packages and the command reference are
//! built.

mod markdown;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::CommandFactory;

use crate::Cli;
use crate::failure::{Failure, Outcome};
use crate::output::print;

/// Print a script that completes commands and options in your shell
#[derive(clap::Args)]
pub struct CompletionsArgs {
    shell: clap_complete::Shell,
}

pub fn completions(args: CompletionsArgs) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "tickmark", &mut script);
    print(&String::from_utf8_lossy(&script))?;
    Ok(ExitCode::SUCCESS)
}

/// Write a man page for each command into a folder
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {
    #[arg(required_unless_present = "markdown")]
    folder: Option<PathBuf>,
    /// Instead, print the help of every command as one page of Markdown
    #[arg(long, conflicts_with = "folder")]
    markdown: bool,
}

pub fn run(args: Args) -> Outcome {
    match args.folder {
        Some(folder) => fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .map_err(|error| Failure::new(format!("{}: {error}", folder.display())))?,
        None => print(&markdown::page(Cli::command()))?,
    }
    Ok(ExitCode::SUCCESS)
}
