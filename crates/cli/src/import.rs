//! `tickmark import`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;
use tickmark_case::review::Delivery;
use tickmark_case::{Imported, Verdicts};
use tickmark_verify::text::{count_of, visible};
use tickmark_verify::{Assessment, Verdict};

use crate::args::{CaseArg, DeclareFlags, OutputArgs, TrustArgs};
use crate::failure::Outcome;
use crate::output::{print, print_json};
use crate::progress::Bar;
use crate::review::{PolicyArgs, ProvenanceArgs};

const EXAMPLES: &str = "\
Examples:
  tickmark import --case acme.tickmark exports/
  tickmark import --case acme.tickmark q2.jsonl --key vendor.pub

Exit status: 0 intact, 1 broken, 2 error, 3 inconclusive.";

/// Check evidence and keep it in a case, which is created if need be
///
/// The verdict is on these files and those in the case that share their chains. Broken evidence is
/// imported too. An import happens whole or not at all, and a file is never stored twice.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// Files, folders, zip or gzip archives, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    declared: DeclareFlags,
    #[command(flatten)]
    trust: TrustArgs,
    #[command(flatten)]
    policies: PolicyArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    provenance: ProvenanceArgs,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    assessment: &'a Assessment,
    new_files: usize,
    new_records: u64,
    case_verdict: Verdict,
    /// False if the verdict rests on facts that the case kept about its earlier files.
    rechecked: bool,
    provenance: Option<Delivery>,
}

pub fn run(args: Args) -> Outcome {
    let bar = Bar::start();
    let options = args.trust.options(bar.progress())?;
    let inputs = args.declared.inputs(&args.paths, <[_]>::to_vec)?;
    let policies = args.policies.read()?;
    let mut case = args.case.open_or_create(bar.progress())?;
    if !policies.is_empty() {
        // The keys and hashes are about the new files, so they stay out of this step.
        let mut own = crate::args::options(bar.progress());
        own.trust.secrets.clone_from(&options.trust.secrets);
        case.attach_policies(&policies, &own)?;
    }
    let (imported, provenance) = match args.provenance.provenance() {
        Some(stated) => {
            let (imported, delivery) = case.import_with_provenance(&inputs, &stated, &options)?;
            (imported, Some(delivery))
        }
        None => (case.import(&inputs, &options, |_| {})?, None),
    };
    let (verdicts, rechecked) = (case.verdicts()?, case.has_derived_verdicts()?);
    drop(bar);

    let Imported { assessment, added, new_records, .. } = &imported;
    if args.output.json {
        let (new_files, case_verdict) = (added.len(), verdicts.whole.verdict);
        print_json(&Json {
            assessment,
            new_files,
            new_records: *new_records,
            case_verdict,
            rechecked,
            provenance,
        })?;
    } else {
        args.output.print(assessment)?;
        print(&receipt(&imported, &verdicts, &visible(&args.case.path.to_string_lossy())))?;
        if !rechecked {
            print(
                "Earlier files were not read again; `tickmark verify --case` checks them afresh.",
            )?;
        }
        for exclusion in case.exclusions()?.iter().filter(|it| imported.files.contains(&it.file.id))
        {
            let name = visible(&exclusion.file.name);
            print(&format!("{name} stays set aside; `tickmark include` takes it back."))?;
        }
        if let Some(counts) = provenance.and_then(|delivery| delivery.reconciliation) {
            print(&format!("These files hold {counts}"))?;
        }
    }
    Ok(ExitCode::from(assessment.verdict.exit_code()))
}

fn receipt(imported: &Imported, verdicts: &Verdicts, case: &str) -> String {
    let mut text = match imported.added.len() as u64 {
        0 if imported.files.is_empty() => format!("\nNothing was added to {case}."),
        0 => format!("\nNothing was added: {case} already has this evidence."),
        files => format!(
            "\nAdded {} and {} to {case}.",
            count_of(files, "file", "files"),
            count_of(imported.new_records, "record", "records")
        ),
    };
    if verdicts.whole.verdict > imported.assessment.verdict {
        text += &format!(" Other evidence in the case is {}.", verdicts.whole.verdict.name());
    }
    text
}
