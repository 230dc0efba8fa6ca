//! `tickmark key` and `tickmark anchor`: what a case trusts.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Subcommand;
use serde_json::json;
use tickmark_case::Case;
use tickmark_case::trust::{Anchor, AnchorKind, AnchorState, KeyPin, PinTerms};
use tickmark_verify::keys::PublicKey;
use tickmark_verify::text::{count_of, visible};
use tickmark_verify::{ExpectedHash, Options, Scope, time};

use crate::args::{CaseArg, PeriodArgs, SecretArgs};
use crate::failure::{Failure, Outcome};
use crate::output::{print, print_json};
use crate::progress::Bar;
use crate::render::moment;

/// Pin, revoke and list the public keys that a case trusts
#[derive(Subcommand)]
pub enum KeyCommand {
    /// Print the fingerprint of each public key in a file
    Show { file: PathBuf },
    /// List the pinned keys
    List(ListArgs),
    /// Trust a key that you got from its owner by another route than the evidence
    ///
    /// With --from and --to, it vouches only for what is dated in that period.
    Pin {
        /// A file with one or more public keys
        file: PathBuf,
        /// Whose key it is
        #[arg(long)]
        label: String,
        /// How the key, or its fingerprint, reached you
        #[arg(long, value_name = "HOW")]
        obtained: String,
        #[command(flatten)]
        scope: ScopeArgs,
        #[command(flatten)]
        valid: PeriodArgs,
        #[command(flatten)]
        change: ChangeArgs,
    },
    /// Mark a key as stolen or unsafe, so that it vouches for nothing
    Revoke {
        /// Its number in `key list`
        id: u32,
        /// Why
        #[arg(long)]
        reason: String,
        #[command(flatten)]
        change: ChangeArgs,
    },
    /// Remove a pin that was a mistake
    Unpin {
        /// Its number in `key list`
        id: u32,
        #[command(flatten)]
        change: ChangeArgs,
    },
}

/// Add, remove and list the hashes that a case expects
#[derive(Subcommand)]
pub enum AnchorCommand {
    /// List the anchors, and the heads remembered from imports
    List(ListArgs),
    /// Expect a hash that you got by another route than the evidence
    Add {
        /// The hash of a record, which vouches for it and for all before it
        hash: String,
        /// It is instead the hash just before the first record
        #[arg(long)]
        start: bool,
        /// How the hash reached you
        #[arg(long, value_name = "HOW")]
        obtained: String,
        #[command(flatten)]
        scope: ScopeArgs,
        #[command(flatten)]
        change: ChangeArgs,
    },
    /// Remove an anchor that was a mistake
    Remove {
        /// Its number in `anchor list`
        id: u32,
        #[command(flatten)]
        change: ChangeArgs,
    },
}

#[derive(clap::Args)]
pub struct ListArgs {
    #[command(flatten)]
    case: CaseArg,
    /// Print the list as JSON, for scripts
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
pub struct ScopeArgs {
    /// For this chain, as `verify` names it
    #[arg(long, value_name = "NAME")]
    chain: Option<String>,
    /// For every chain of this format, such as nexus; with --chain, that chain's format
    #[arg(long, value_name = "FORMAT")]
    producer: Option<String>,
    /// For all the evidence in the case, now and later
    #[arg(long, conflicts_with_all = ["chain", "producer"])]
    everything: bool,
}

#[derive(clap::Args)]
pub struct ChangeArgs {
    #[command(flatten)]
    case: CaseArg,
    #[command(flatten)]
    secrets: SecretArgs,
}

pub fn key(command: KeyCommand) -> Outcome {
    match command {
        KeyCommand::Show { file } => {
            for key in PublicKey::load(&file)? {
                print(&format!("{}  {}", key.fingerprint(), key.algorithm()))?;
            }
        }
        KeyCommand::List(ListArgs { case, json }) => match Case::open(&case.path)?.pinned_keys()? {
            pins if json => print_json(&pins)?,
            pins if pins.is_empty() => print("No key is pinned.")?,
            pins => pins.iter().try_for_each(|pin| print(&pin_lines(pin)))?,
        },
        KeyCommand::Pin { file, label, obtained, scope, valid, change } => {
            let (keys, valid) = (PublicKey::load(&file)?, valid.period()?);
            change.apply(|case, options| {
                let (scope, valid_from, valid_until) =
                    (scope.resolve(case)?, valid.from, valid.until);
                let terms = PinTerms { label, obtained, scope, valid_from, valid_until };
                Ok(case.pin_keys(&keys, &terms, options)?)
            })?;
        }
        KeyCommand::Revoke { id, reason, change } => {
            change.apply(|case, options| Ok(case.revoke_key(id, &reason, options)?))?;
        }
        KeyCommand::Unpin { id, change } => {
            change.apply(|case, options| Ok(case.unpin_key(id, options)?))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

pub fn anchor(command: AnchorCommand) -> Outcome {
    match command {
        AnchorCommand::List(args) => list_anchors(&args)?,
        AnchorCommand::Add { hash, start, obtained, scope, change } => {
            change.apply(|case, options| {
                let expected =
                    ExpectedHash::typed(&hash, scope.resolve(case)?).map_err(Failure::new)?;
                let kind = if start { AnchorKind::Start } else { AnchorKind::Head };
                Ok(case.add_anchor(kind, &expected, &obtained, options)?)
            })?
        }
        AnchorCommand::Remove { id, change } => {
            change.apply(|case, options| Ok(case.remove_anchor(id, options)?))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

impl ChangeArgs {
    /// Makes the change, and prints its custody entry and the case's new verdict.
    fn apply(
        self,
        change: impl FnOnce(&mut Case, &Options) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let bar = Bar::start();
        let mut options = Options::default();
        (options.progress, options.trust.secrets) = (bar.progress().clone(), self.secrets.load()?);
        let mut case = self.case.open(bar.progress())?;
        change(&mut case, &options)?;
        drop(bar);
        for entry in case.custody(0, 1)? {
            print(&format!("{}.", visible(&entry.summary)))?;
        }
        print(&format!("The case is now: {}", case.verdicts()?.whole.headline))
    }
}

impl ScopeArgs {
    /// A misspelt name would make a pin or an anchor that never applies, so it is refused.
    fn resolve(self, case: &Case) -> Result<Scope, Failure> {
        let chains = &case.verdicts()?.whole.chains;
        let Some(chain) = self.chain else {
            let Some(format) = self.producer else { return Ok(Scope::Everything) };
            let is_known = case.timeline()?.profile(&format).is_some()
                || chains.iter().any(|it| it.format == format);
            let unknown = Failure::new(format!("there is no format called {format}"));
            return if is_known { Ok(Scope::Format { format }) } else { Err(unknown) };
        };
        let named = chains.iter().filter(|it| it.id == chain).map(|it| it.format.clone());
        let mut formats: Vec<_> =
            named.filter(|it| self.producer.as_ref().is_none_or(|own| own == it)).collect();
        formats.dedup();
        match <[String; 1]>::try_from(formats) {
            Ok([format]) => Ok(Scope::Chain { format, chain }),
            Err(none) if none.is_empty() => {
                Err(Failure::new(format!("the case has no chain called {chain}")))
            }
            Err(many) => Err(Failure::new(format!("say which --producer: {}", many.join(" or ")))),
        }
    }
}

fn pin_lines(pin: &KeyPin) -> String {
    let PinTerms { label, obtained, scope, valid_from, valid_until } = &pin.terms;
    let mut lines = vec![
        format!("{:>3}  {label}, for {scope}", pin.id),
        format!("     {} {}", pin.algorithm, pin.fingerprint),
        format!("     Pinned {} by {}: {obtained}", moment(&pin.pinned_at), pin.pinned_by),
    ];
    for (word, end) in [("from", valid_from), ("before", valid_until)] {
        lines.extend(end.map(|end| format!("     Valid {word} {}", moment(&time::format(end)))));
    }
    lines.extend(
        pin.revoked.iter().map(|it| format!("     Revoked {}: {}", moment(&it.at), it.reason)),
    );
    lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n")
}

fn list_anchors(args: &ListArgs) -> Result<(), Failure> {
    let case = Case::open(&args.case.path)?;
    let (anchors, heads) = (case.anchors()?, case.remembered_heads()?);
    if args.json {
        return print_json(&json!({ "anchors": anchors, "remembered_heads": heads }));
    }
    let mut lines = Vec::from_iter(anchors.is_empty().then(|| "There are no anchors.".to_owned()));
    for Anchor { id, kind, hash, scope, obtained, added_at, added_by, state, .. } in &anchors {
        let kind = if *kind == AnchorKind::Head { "head" } else { "start" };
        let state = match state {
            AnchorState::Holds => "it holds",
            AnchorState::Contradicted => "the evidence contradicts it",
            AnchorState::Idle => "there is no evidence for it",
        };
        lines.push(format!("{id:>3}  Expected {kind} for {scope}: {state}"));
        lines.push(format!("     {hash}"));
        lines.push(format!("     Added {} by {added_by}: {obtained}", moment(added_at)));
    }
    if !heads.is_empty() {
        lines.extend([
            String::new(),
            "Remembered from imports (these vouch for nothing):".to_owned(),
        ]);
    }
    for head in &heads {
        let (records, seen) = (count_of(head.records, "record", "records"), moment(&head.seen_at));
        let since = if head.is_broken_since { "; broken since" } else { "" };
        lines.push(format!("     {} ({}), {records} on {seen}{since}", head.chain, head.format));
        lines.push(format!("     {}", head.head));
    }
    lines.iter().try_for_each(|line| print(&visible(line)))
}
