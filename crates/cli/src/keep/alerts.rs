//! `tickmark alerts`.

use tickmark_case::Alert;
use tickmark_verify::Progress;
use tickmark_verify::text::count_of;

use crate::args::{CaseArg, JsonArg};
use crate::failure::Outcome;
use crate::output::{or_else, remark};
use crate::render::moment;

/// List the alerts that watching, forwarding and archiving have raised
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArg,
    /// Include those that were acknowledged
    #[arg(long)]
    all: bool,
    /// Acknowledge the alerts that are listed
    #[arg(long)]
    acknowledge: bool,
    #[command(flatten)]
    output: JsonArg,
}

pub fn run(args: Args) -> Outcome {
    let mut case = args.case.open(&Progress::default())?;
    let mut alerts = case.alerts(0)?;
    alerts.retain(|alert| args.all || !alert.acknowledged);
    let shown = args.output.show(&alerts, or_else(alerts.iter().map(describe), "No alerts."))?;
    if args.acknowledge {
        let open: Vec<_> = alerts.iter().filter(|it| !it.acknowledged).map(|it| it.id).collect();
        case.acknowledge_alerts(&open)?;
        remark(&format!("Acknowledged {}.", count_of(open.len() as u64, "alert", "alerts")));
    }
    Ok(shown)
}

pub(super) fn describe(alert: &Alert) -> String {
    format!("ALERT {}: {}", moment(&alert.raised_at), alert.message)
}
