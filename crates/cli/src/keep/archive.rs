//! `tickmark archive`.

use tickmark_case::{ArchiveStore, ArchivedFile, S3Bucket};
use tickmark_deliver::{Machine, RetentionOverview, Setting, set_up_archive};
use tickmark_verify::Progress;

use super::connection::ConnectionArgs;
use super::read_secret;
use super::retention::{describe_file, describe_plan, describe_store};
use crate::args::{CaseArg, JsonArg, options};
use crate::failure::{Failure, Outcome};
use crate::output::{or_else, say};
use crate::progress::Bar;

const EXAMPLES: &str = "\
Examples:
  tickmark archive folder --case acme.tickmark /mnt/cold/acme
  tickmark archive run --case acme.tickmark          shows what would happen
  tickmark archive run --case acme.tickmark --yes    does it";

/// Move expired evidence to a folder or to S3-compatible storage
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Archive to a folder
    Folder {
        #[command(flatten)]
        case: CaseArg,
        /// The folder that will hold the archived files
        folder: String,
    },
    /// Archive to a bucket
    ///
    /// The access key comes from the keyring, or from TICKMARK_S3_ACCESS_KEY_ID,
    /// TICKMARK_S3_SECRET_ACCESS_KEY and, if there is one, TICKMARK_S3_SESSION_TOKEN.
    S3(S3Args),
    /// Allow this computer to use an archive that was set up on another
    Enable(CaseArg),
    /// Store a small test object, and read it back
    Test(CaseArg),
    /// Show what is due, and with --yes archive it
    Run {
        #[command(flatten)]
        case: CaseArg,
        /// Copy the files, confirm the copies, and remove the files from the case
        #[arg(long)]
        yes: bool,
        #[command(flatten)]
        output: JsonArg,
    },
    /// List the files that are in the archive
    List {
        #[command(flatten)]
        case: CaseArg,
        #[command(flatten)]
        output: JsonArg,
    },
}

#[derive(clap::Args)]
struct S3Args {
    #[command(flatten)]
    case: CaseArg,
    /// The server's address, without the bucket
    #[arg(long, value_name = "URL")]
    endpoint: String,
    /// The region that requests are signed for
    #[arg(long)]
    region: String,
    /// A bucket that already exists
    #[arg(long)]
    bucket: String,
    /// What every object's key starts with
    #[arg(long, default_value = "", hide_default_value = true)]
    prefix: String,
    /// Put the bucket's name before the server's, instead of in the path
    #[arg(long)]
    virtual_host: bool,
    /// Read the access key's id and its secret, a line each, and save them in the keyring
    #[arg(long)]
    key_from_stdin: bool,
    #[command(flatten)]
    connection: ConnectionArgs,
}

pub fn run(args: Args) -> Outcome {
    let (machine, progress) = (Machine::current()?, Progress::default());
    let set_up = |case: CaseArg, store: ArchiveStore, key: Option<[&str; 2]>| {
        let store = set_up_archive(&mut case.open(&progress)?, &machine, &store, key)?;
        say([format!("The archive is {store}.")])
    };
    match args.action {
        Action::Folder { case, folder } => {
            set_up(case, ArchiveStore::Folder { path: folder }, None)
        }
        Action::S3(S3Args {
            case,
            endpoint: url,
            region,
            bucket,
            prefix,
            virtual_host,
            connection,
            key_from_stdin,
        }) => {
            let endpoint = connection.set_up(&url, &machine)?;
            let read = || Ok::<_, Failure>([read_secret("key id")?, read_secret("secret key")?]);
            let key = key_from_stdin.then(read).transpose()?;
            let store =
                ArchiveStore::S3(S3Bucket { endpoint, region, bucket, prefix, virtual_host });
            set_up(case, store, key.as_ref().map(|key| key.each_ref().map(String::as_str)))
        }
        Action::Enable(case) => {
            let case = case.open(&progress)?;
            let store =
                case.archive_store()?.ok_or_else(|| Failure::new("the case has no archive"))?;
            machine.set_enabled(&case, Setting::Store(&store), true)?;
            say([format!("Enabled the archive at {store}.")])
        }
        Action::Test(case) => {
            tickmark_deliver::test_archive(&case.open(&progress)?, &machine)?;
            say(["The archive stored a test object and gave it back unchanged.".to_owned()])
        }
        Action::Run { case, yes, output } => archive(&case, &machine, yes, &output),
        Action::List { case, output } => {
            let files = case.open(&progress)?.archived_files()?;
            let line = |ArchivedFile { file, copy, .. }: &ArchivedFile| {
                let (what, verdict) = (describe_file(file), file.verdict.name());
                format!("{:>4}  {what}, {verdict}: {} in {}", file.file, copy.folder, copy.store)
            };
            output.show(&files, or_else(files.iter().map(line), "Nothing is archived."))
        }
    }
}

fn archive(case: &CaseArg, machine: &Machine, is_confirmed: bool, output: &JsonArg) -> Outcome {
    let bar = Bar::start();
    let mut case = case.open(bar.progress())?;
    let overview = RetentionOverview::of(&case, machine)?;
    let due: Vec<_> = overview.plan.due().map(|file| file.file).collect();
    if !is_confirmed {
        drop(bar);
        let mut lines = vec![describe_store(&overview)];
        lines.extend(describe_plan(&overview.plan));
        lines.extend(
            (!due.is_empty()).then(|| "Nothing was changed. Add --yes to do it.".to_owned()),
        );
        return output.show(&overview.plan, lines);
    }
    let run = tickmark_deliver::archive(&mut case, machine, &due, &options(bar.progress()))?;
    drop(bar);
    let archived = run.archived.iter().map(|file| format!("  archived {}", describe_file(file)));
    let kept =
        run.kept.iter().map(|file| format!("  kept     {}: {}", describe_file(file), file.reason));
    output.show(&run, archived.chain(kept).chain([run.summary.clone()]))
}
