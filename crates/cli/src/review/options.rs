//! What `verify` and `import` take for a review: policy files, and where the evidence came from.

use std::path::Path;

use tickmark_case::decisions::NewPolicy;
use tickmark_case::review::Provenance;

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct PolicyArgs {
    /// A policy file; each L7GS decision must then name the version of one (repeatable)
    #[arg(long, value_name = "[VERSION=]FILE")]
    policy: Vec<String>,
}

impl PolicyArgs {
    pub fn read(&self) -> Result<Vec<NewPolicy>, Failure> {
        self.policy.iter().map(|argument| read_policy(argument)).collect()
    }
}

fn read_policy(argument: &str) -> Result<NewPolicy, Failure> {
    let typed = argument.split_once('=').filter(|_| !Path::new(argument).exists());
    let path = typed.map_or(argument, |(_, path)| path);
    let mut policy = NewPolicy::read(Path::new(path))?;
    if let Some((version, _)) = typed {
        version.trim().clone_into(&mut policy.version);
    }
    if policy.version.is_empty() {
        let advice = format!("give it as --policy 1.2.0={path}");
        return Err(Failure::new(format!("{path}: it states no version; {advice}")));
    }
    Ok(policy)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Provenance")]
pub struct ProvenanceArgs {
    /// Who sent the evidence
    #[arg(long, value_name = "NAME")]
    sender: Option<String>,
    /// The system that it was exported from
    #[arg(long, value_name = "NAME")]
    system: Option<String>,
    /// When you received it
    #[arg(long, value_name = "TIME")]
    received: Option<String>,
    /// The query or the settings behind the export
    #[arg(long, value_name = "TEXT")]
    export_query: Option<String>,
    /// How many records the sender says there are. A difference does not change the verdict
    #[arg(long, value_name = "N")]
    expect_count: Option<u64>,
}

impl ProvenanceArgs {
    /// `None` if nothing was given.
    pub fn provenance(&self) -> Option<Provenance> {
        let text = |given: &Option<String>| given.clone().unwrap_or_default();
        let provenance = Provenance {
            sender: text(&self.sender),
            system: text(&self.system),
            received: text(&self.received),
            query: text(&self.export_query),
            expected_count: self.expect_count,
        };
        (provenance != Provenance::default()).then_some(provenance)
    }
}
