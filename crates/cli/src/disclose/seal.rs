//! `tickmark seal`.

use std::path::PathBuf;

use tickmark_verify::keys::SigningKey;
use tickmark_verify::text::count_of;

use super::{WithholdingArgs, report};
use crate::args::{CaseArg, FilterArgs};
use crate::failure::Outcome;
use crate::output::{refuse_to_overwrite, remark, shown};
use crate::progress::Bar;

const EXAMPLES: &str = "\
Examples:
  tickmark seal --case acme.tickmark --signing-key officer.key --redact userId -o q1.json
  tickmark seal --case acme.tickmark --signing-key officer.key --from 2026-03 --to 2026-03 -o march.json";

/// Sign a case's records as a bundle that verifies with fields withheld
///
/// The bundle records the verdict on each file that its records come from. One that is sealed from
/// broken or inconclusive evidence never verifies as intact.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// An Ed25519 private key, such as `tickmark keygen` makes
    #[arg(long, value_name = "FILE")]
    signing_key: PathBuf,
    #[command(flatten)]
    withholding: WithholdingArgs,
    /// The name that the recipient sees [default: the output file's]
    #[arg(long)]
    name: Option<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    filter: FilterArgs,
}

pub fn run(args: Args) -> Outcome {
    let key = SigningKey::load(&args.signing_key)?;
    refuse_to_overwrite(&args.signing_key, "the signing key", &args.output)?;
    let stem = args.output.file_stem().filter(|stem| *stem != "-").unwrap_or("sealed".as_ref());
    let name = args.name.unwrap_or_else(|| stem.to_string_lossy().into_owned());
    let bar = Bar::start();
    let mut case = args.case.open(bar.progress())?;
    let filter = args.filter.to_filter(&case)?;
    let withholding = args.withholding.into();
    let disclosed =
        case.seal(&filter, &withholding, (&name, &key), &args.output, bar.progress())?;
    let archived = case.timeline()?.summary(&filter)?.archived_files;
    drop(bar);

    let records = count_of(disclosed.records, "record", "records");
    remark(&format!("Sealed {records} in {}.", shown(&args.output)));
    remark(&format!(
        "Tell the recipient this fingerprint by another route: {}",
        key.public_key().fingerprint()
    ));
    if archived > 0 {
        remark("Records in archived files are not in it.");
    }
    report(&withholding, &disclosed)
}
