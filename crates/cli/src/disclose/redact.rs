//! `tickmark redact`.

use std::path::PathBuf;

use tickmark_case::disclosure::redact_file;
use tickmark_verify::Input;
use tickmark_verify::text::count_of;

use super::{WithholdingArgs, report};
use crate::failure::{Failure, Outcome};
use crate::output::{refuse_to_overwrite, remark, shown};
use crate::progress::Bar;

/// Withhold more fields from a sealed bundle; no key is needed, and its signature still holds
#[derive(clap::Args)]
#[command(mut_arg("redact", |arg| arg.required(true)))]
#[command(
    after_help = "Example:\n  tickmark redact q1.json --redact ipAddress -o q1-for-regulator.json"
)]
pub struct Args {
    /// A sealed bundle, or - for standard input
    #[arg(value_name = "BUNDLE")]
    bundle: PathBuf,
    #[command(flatten)]
    withholding: WithholdingArgs,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    refuse_to_overwrite(&args.bundle, "the bundle itself", &args.output)?;
    let not_a_file =
        || Failure::new(format!("{}: give one bundle, not a folder", shown(&args.bundle)));
    let input = Input::from_paths(std::slice::from_ref(&args.bundle))?.pop();
    let input = input.filter(|_| !args.bundle.is_dir()).ok_or_else(not_a_file)?;
    let withholding = args.withholding.into();
    let disclosed = redact_file(input, &withholding, &args.output, Bar::start().progress())?;
    let records = count_of(disclosed.records, "record", "records");
    remark(&format!("Wrote {records} to {}.", shown(&args.output)));
    report(&withholding, &disclosed)
}
