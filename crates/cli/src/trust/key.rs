//! `tickmark key`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Subcommand;
use tickmark_case::trust::{KeyPin, PinTerms};
use tickmark_verify::keys::PublicKey;
use tickmark_verify::text::visible;
use tickmark_verify::time;

use super::{ChangeArgs, ListArgs, ScopeArgs};
use crate::args::PeriodArgs;
use crate::failure::Outcome;
use crate::output::{or_else, print};
use crate::render::moment;

/// Pin, revoke and list the public keys that a case trusts
#[derive(Subcommand)]
pub enum Command {
    /// Print the fingerprint of each public key in a file
    Show {
        /// A file with public keys or certificates
        file: PathBuf,
    },
    /// List the pinned keys
    List(ListArgs),
    /// Trust a key that you got from its owner by another route than the evidence
    ///
    /// With --from and --to, it vouches only for what is dated in that period.
    Pin {
        /// A file with public keys or certificates, or Sigstore's trusted_root.json
        #[arg(required_unless_present = "identity", conflicts_with = "identity")]
        file: Option<PathBuf>,
        /// Trust the file's certificates for time stamps, and not for signatures
        #[arg(long, conflicts_with = "identity")]
        tsa: bool,
        /// Instead of a file, a Sigstore identity: an e-mail address or a workflow's address
        #[arg(long, value_name = "NAME", requires = "issuer")]
        identity: Option<String>,
        /// The provider that confirms that identity
        #[arg(long, value_name = "URL", requires = "identity")]
        issuer: Option<String>,
        /// Whose key it is
        #[arg(long)]
        label: String,
        /// How the key, or its fingerprint, reached you
        #[arg(long, value_name = "HOW")]
        obtained: String,
        #[command(flatten)]
        scope: Box<ScopeArgs>,
        #[command(flatten)]
        valid: Box<PeriodArgs>,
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

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Show { file } => {
            for key in PublicKey::load(&file)? {
                print(&format!("{}  {}", key.fingerprint(), key.algorithm()))?;
                details(&key).try_for_each(|line| print(&visible(&line)))?;
            }
        }
        Command::List(ListArgs { case, output }) => {
            let pins = crate::args::open_as_stored(&case.path)?.pinned_keys()?;
            output.show(&pins, or_else(pins.iter().flat_map(pin_lines), "No key is pinned."))?;
        }
        Command::Pin { file, tsa, identity, issuer, label, obtained, scope, valid, change } => {
            let keys = match (file, identity.unwrap_or_default(), issuer.unwrap_or_default()) {
                (Some(file), ..) if tsa => PublicKey::load_time_authorities(&file)?,
                (Some(file), ..) => PublicKey::load(&file)?,
                (None, name, issuer) => vec![PublicKey::sigstore_identity(&name, &issuer)?],
            };
            change.apply(|case, options| {
                let valid = valid.period(Some(case))?;
                let (scope, valid_from, valid_until) =
                    (scope.resolve(case)?, valid.from, valid.until);
                let terms = PinTerms { label, obtained, scope, valid_from, valid_until };
                Ok(case.pin_keys(&keys, &terms, options)?)
            })?;
        }
        Command::Revoke { id, reason, change } => {
            change.apply(|case, options| Ok(case.revoke_key(id, &reason, options)?))?;
        }
        Command::Unpin { id, change } => {
            change.apply(|case, options| Ok(case.unpin_key(id, options)?))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn details(key: &PublicKey) -> impl Iterator<Item = String> + use<> {
    let kind = (key.kind() != "key").then(|| ("Kind", key.kind().to_owned()));
    kind.into_iter().chain(key.details()).map(|(label, text)| format!("     {label}: {text}"))
}

fn pin_lines(pin: &KeyPin) -> Vec<String> {
    let PinTerms { label, obtained, scope, valid_from, valid_until } = &pin.terms;
    let mut lines = vec![
        format!("{:>3}  {label}, for {scope}", pin.id),
        format!("     {} {}", pin.algorithm, pin.fingerprint),
        format!("     Pinned {} by {}: {obtained}", moment(&pin.pinned_at), pin.pinned_by),
    ];
    lines.extend(pin.key().iter().flat_map(details));
    for (word, end) in [("from", valid_from), ("before", valid_until)] {
        lines.extend(end.map(|end| format!("     Valid {word} {}", moment(&time::format(end)))));
    }
    lines.extend(
        pin.revoked.iter().map(|it| format!("     Revoked {}: {}", moment(&it.at), it.reason)),
    );
    lines
}
