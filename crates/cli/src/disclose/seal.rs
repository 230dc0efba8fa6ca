//! `tickmark keygen`, `seal`, `redact` and `fields`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use tickmark_case::disclosure::{Disclosed, Withholding, redact_file};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::sealed::{FieldUse, Leak};
use tickmark_verify::text::{count_of, grouped, visible};
use tickmark_verify::{Input, Verdict};

use crate::args::{CaseArg, FilterArgs};
use crate::failure::{Failure, Outcome};
use crate::output::{print, print_json, remark};
use crate::progress::Bar;

/// Make a key for sealing bundles and signing reports
///
/// It writes the private key to FILE, which you keep to yourself, and the public key to FILE.pub,
/// which you give to whoever must check your signature. Neither may exist.
#[derive(clap::Args)]
pub struct KeygenArgs {
    /// Where to write the private key
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn keygen(KeygenArgs { output }: KeygenArgs) -> Outcome {
    if output == Path::new("-") {
        return Err(Failure::new("a private key is never printed; give the name of a file"));
    }
    let key = SigningKey::generate()?;
    let public = key.save(&output)?;
    print(&format!(
        "Private key  {}  (not encrypted: keep it to yourself)\nPublic key   {}\nFingerprint  {}",
        shown(&output),
        shown(&public),
        key.public_key().fingerprint()
    ))?;
    Ok(ExitCode::SUCCESS)
}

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

const SEAL_EXAMPLES: &str = "\
Examples:
  tickmark seal --case acme.tickmark --signing-key officer.key --redact userId -o q1.json
  tickmark seal --case acme.tickmark --signing-key officer.key --from 2026-03 --to 2026-03 -o march.json";

/// Sign a case's records as a bundle that verifies with fields withheld
///
/// The bundle records the verdict on each file that its records come from. One that is sealed from
/// broken or inconclusive evidence never verifies as intact.
#[derive(clap::Args)]
#[command(after_help = SEAL_EXAMPLES)]
pub struct SealArgs {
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

pub fn seal(args: SealArgs) -> Outcome {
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

/// Withhold more fields from a sealed bundle; no key is needed, and its signature still holds
#[derive(clap::Args)]
#[command(mut_arg("redact", |arg| arg.required(true)))]
#[command(
    after_help = "Example:\n  tickmark redact q1.json --redact ipAddress -o q1-for-regulator.json"
)]
pub struct RedactArgs {
    /// A sealed bundle, or - for standard input
    #[arg(value_name = "BUNDLE")]
    bundle: PathBuf,
    #[command(flatten)]
    withholding: WithholdingArgs,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn redact(args: RedactArgs) -> Outcome {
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

/// List the fields of a case's records, and which of them look personal
#[derive(clap::Args)]
pub struct FieldsArgs {
    #[command(flatten)]
    case: CaseArg,
    /// Print the list as JSON, for scripts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    filter: FilterArgs,
}

pub fn fields(args: FieldsArgs) -> Outcome {
    let bar = Bar::start();
    let case = args.case.open(bar.progress())?;
    let survey = case.timeline()?.outline(&args.filter.to_filter(&case)?, bar.progress())?.survey;
    drop(bar);
    if args.json {
        print_json(&survey)?;
        return Ok(ExitCode::SUCCESS);
    }
    print(&format!("{:>9}  Field", "Records"))?;
    for FieldUse { name, records, personal, is_hash, .. } in &survey.fields {
        let hash = is_hash.then_some("The producer's hash or signature");
        let note = hash.or(personal.as_deref()).unwrap_or_default();
        print(format!("{:>9}  {:<36}  {note}", grouped(*records), visible(name)).trim_end())?;
    }
    if survey.has_more {
        remark("There are more fields than can be listed.");
    }
    Ok(ExitCode::SUCCESS)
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

fn refuse_to_overwrite(precious: &Path, what: &str, output: &Path) -> Result<(), Failure> {
    match (precious.canonicalize(), output.canonicalize()) {
        (Ok(precious), Ok(output)) if precious == output => {
            Err(Failure::new(format!("{} is {what}; choose another name", output.display())))
        }
        _ => Ok(()),
    }
}

fn shown(path: &Path) -> String {
    let path = path.to_string_lossy();
    if path == "-" { "standard output".to_owned() } else { visible(&path).into_owned() }
}
