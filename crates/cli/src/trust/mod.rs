//! The commands that change what a case trusts.

pub mod anchor;
pub mod key;

use tickmark_case::Case;
use tickmark_verify::text::visible;
use tickmark_verify::{Options, Scope};

use crate::args::{CaseArg, JsonArg, SecretArgs, options};
use crate::failure::Failure;
use crate::output::print;
use crate::progress::Bar;

#[derive(clap::Args)]
pub struct ListArgs {
    #[command(flatten)]
    case: CaseArg,
    #[command(flatten)]
    output: JsonArg,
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

impl ChangeArgs {
    /// Makes the change, and prints its custody entry and the case's new verdict.
    fn apply(
        self,
        change: impl FnOnce(&mut Case, &Options) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let bar = Bar::start();
        let mut options = options(bar.progress());
        options.trust.secrets = self.secrets.load()?;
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
