//! Groups of arguments that several commands share.

mod filter;
mod period;
mod trust;

use std::path::PathBuf;
use std::process::ExitCode;

pub use filter::FilterArgs;
pub use period::PeriodArgs;
use tickmark_case::Case;
use tickmark_verify::{Assessment, Progress};
pub use trust::{SecretArgs, TrustArgs};

use crate::failure::{Failure, Outcome};
use crate::output::{print, print_json};
use crate::render;

#[derive(clap::Args)]
pub struct CaseArg {
    /// The case file
    #[arg(long = "case", id = "case", value_name = "FILE")]
    pub path: PathBuf,
}

impl CaseArg {
    pub fn open(&self, progress: &Progress) -> Result<Case, Failure> {
        refreshed(Case::open(&self.path)?, progress)
    }

    pub fn open_or_create(&self, progress: &Progress) -> Result<Case, Failure> {
        refreshed(Case::open_or_create(&self.path)?, progress)
    }
}

fn refreshed(mut case: Case, progress: &Progress) -> Result<Case, Failure> {
    case.refresh(progress)?;
    Ok(case)
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Print the result as JSON, for scripts
    #[arg(long)]
    pub json: bool,
    /// Show hashes, recipes and every listed occurrence of each finding
    #[arg(short, long)]
    pub verbose: bool,
}

impl OutputArgs {
    /// Prints a verdict, and gives the exit status that goes with it.
    pub fn print(&self, assessment: &Assessment) -> Outcome {
        if self.json {
            print_json(assessment)?;
        } else {
            print(&render::assessment(assessment, self.verbose))?;
        }
        Ok(ExitCode::from(assessment.verdict.exit_code()))
    }
}
