//! The commands that hand evidence over with fields withheld.

pub mod fields;
pub mod keygen;
pub mod redact;
pub mod seal;

use std::process::ExitCode;

use tickmark_case::disclosure::{Disclosed, Withholding};
use tickmark_verify::Verdict;
use tickmark_verify::sealed::Leak;
use tickmark_verify::text::{count_of, visible};

use crate::failure::Outcome;
use crate::output::remark;

#[derive(clap::Args)]
struct WithholdingArgs {
    /// A field to withhold, with those nested in it (repeatable). `tickmark fields` lists them
    #[arg(long, value_name = "NAME")]
    redact: Vec<String>,
    /// Disclose the producer's own hashes and signatures, though a guess at a withheld value can
    /// be tested against them
    #[arg(long, requires = "redact")]
    keep_hashes: bool,
}

impl From<WithholdingArgs> for Withholding {
    fn from(args: WithholdingArgs) -> Self {
        Self { fields: args.redact, keep_hashes: args.keep_hashes }
    }
}

/// It names fields and never their values, since standard error often ends up in a log.
fn report(withholding: &Withholding, disclosed: &Disclosed) -> Outcome {
    if !withholding.fields.is_empty() {
        remark(&format!("Withheld: {}.", visible(&withholding.fields.join(", "))));
    }
    if !disclosed.hashes.is_empty() {
        let hashes = disclosed.hashes.join(", ");
        remark(&format!("Also withheld, so that guesses cannot be tested: {}.", visible(&hashes)));
    }
    for Leak { withheld, disclosed, records, .. } in &disclosed.leaks.found {
        let place = disclosed.as_ref().map_or_else(
            || "the name of the bundle or of a source file".to_owned(),
            |field| format!("{field} ({})", count_of(*records, "record", "records")),
        );
        remark(&visible(&format!(
            "Warning: a value withheld from {withheld} can still be read in {place}."
        )));
    }
    if disclosed.leaks.is_partial {
        remark(
            "There were so many withheld values that some were looked for only in their own record.",
        );
    }
    if disclosed.verdict != Verdict::Intact {
        let verdict = disclosed.verdict.name();
        remark(&format!(
            "Warning: the evidence is {verdict}. The bundle says so, and will not verify as intact."
        ));
    }
    Ok(ExitCode::SUCCESS)
}
