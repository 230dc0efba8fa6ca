//! What a report rests on: a verdict that still holds, and the command that gives it again.

use std::collections::BTreeSet;
use std::sync::Arc;

use tickmark_case::controls::Office;
use tickmark_case::{Case, FreshVerdicts, StoredFile, Verdicts};
use tickmark_verify::{Assessment, Finding, Options, Period, Progress, Verdict};

use crate::period::ReportPeriod;
use crate::{Error, Request, Result, Topic};

/// Checking a case again costs about as much as importing it: up to here, a second or so.
const ALWAYS_RECHECKED: u64 = 100_000;

/// Where a report's verdict comes from.
pub(crate) enum Basis {
    /// The stored evidence was read and checked again.
    Fresh(FreshVerdicts),
    /// The verdicts that the case saved for whole chains, and any fault in its custody log.
    Saved(Arc<Verdicts>, Option<Finding>),
}

impl Basis {
    /// What a report on `period` rests on.
    pub(crate) fn of_report(
        case: &Case,
        period: &ReportPeriod,
        recheck: bool,
        progress: &Progress,
    ) -> Result<Self> {
        // A forged count can only get the verdict labelled as saved.
        if recheck || case.verdicts()?.whole.records <= ALWAYS_RECHECKED {
            Self::fresh(case, period, progress)
        } else {
            Self::quickest(case, period, progress)
        }
    }

    /// The saved verdicts, unless `verify` could say something else of the period: it leaves out
    /// the faults of other times, and proves nothing of a period with no records.
    pub(crate) fn quickest(
        case: &Case,
        period: &ReportPeriod,
        progress: &Progress,
    ) -> Result<Self> {
        let verdicts = case.verdicts()?;
        let holds_for_period = period.days.is_none()
            || (verdicts.whole.verdict == Verdict::Intact
                && case.timeline()?.summary(&period.filter)?.total > 0);
        if holds_for_period {
            Ok(Self::Saved(verdicts, case.alteration()?))
        } else {
            Self::fresh(case, period, progress)
        }
    }

    fn fresh(case: &Case, period: &ReportPeriod, progress: &Progress) -> Result<Self> {
        let mut options = Options::default();
        options.progress = progress.clone();
        options.period = Period { from: period.filter.from, until: period.filter.until };
        Ok(Self::Fresh(case.check_afresh(&options, None)?))
    }

    /// The verdict on one bundle, or else on the whole case.
    pub(crate) fn verdict(&self, bundle: Option<u32>) -> Result<Assessment> {
        match (self, bundle) {
            (Self::Fresh(fresh), None) => Ok(fresh.whole()),
            (Self::Fresh(fresh), Some(index)) => nth(&fresh.bundles(), index),
            (Self::Saved(saved, alteration), _) => {
                let mut assessment = match bundle {
                    None => saved.whole.clone(),
                    Some(index) => nth(&saved.bundles, index)?,
                };
                alteration.iter().for_each(|finding| assessment.add_finding(finding.clone()));
                Ok(assessment)
            }
        }
    }
}

fn nth(bundles: &[Assessment], index: u32) -> Result<Assessment> {
    bundles.get(index as usize).cloned().ok_or_else(|| {
        let (wanted, count) = (u64::from(index) + 1, bundles.len());
        Error::Request(format!("there is no bundle {wanted}; the case has {count}"))
    })
}

/// The files of one bundle, or else of the whole case, less those that are set aside.
pub(crate) fn files(case: &Case, bundle: Option<&Assessment>) -> Result<Vec<StoredFile>> {
    let mut files = case.included_files()?;
    if let Some(Assessment { sources, findings, .. }) = bundle {
        let read: BTreeSet<u32> = sources.iter().map(|source| source.input).collect();
        // A file that could not be read is a bundle with no sources, and only a finding names it.
        let places = || findings.iter().flat_map(|finding| &finding.places);
        files.retain(|file| match read.is_empty() {
            true => places().any(|place| place.file.as_ref() == Some(&file.name)),
            false => read.contains(&file.id),
        });
    }
    Ok(files)
}

pub(crate) fn check_command(case: &Case, custody_head: &str) -> String {
    format!("tickmark verify {} {}", case_option(case), option("expect-custody", custody_head))
}

fn case_option(case: &Case) -> String {
    option("case", &case.path().file_name().unwrap_or_default().to_string_lossy())
}

pub(crate) fn command(
    case: &Case,
    request: &Request,
    period: &ReportPeriod,
    office: &Office,
) -> String {
    let mut words = vec!["tickmark report".to_owned(), case_option(case)];
    match &request.topic {
        Topic::Compliance { standard, .. } => words.extend([
            option("standard", standard),
            option("period", &period.id),
            option("time-zone", &office.time_zone),
            option("office-hours", &office.hours),
        ]),
        Topic::DataSubject { identifiers, .. } => {
            words.extend(identifiers.iter().map(|name| option("subject", name)));
            words.extend([option("period", &period.id), option("time-zone", &office.time_zone)]);
        }
        Topic::Verification { bundle } => {
            words.push("--verification".to_owned());
            words.extend(bundle.map(|index| option("bundle", &(index + 1).to_string())));
        }
    }
    words.extend(case.is_spanning().then(|| "--include-archived".to_owned()));
    words.extend(request.recheck.then(|| "--recheck".to_owned()));
    words.join(" ")
}

/// Quoted so that pasting the command runs nothing that a name holds. Double quotes, where they are
/// enough, work in Windows's shells too.
fn option(name: &str, value: &str) -> String {
    let separator = if value.starts_with('-') { '=' } else { ' ' };
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "._-+/:@".contains(letter);
    if !value.is_empty() && value.chars().all(is_plain) {
        format!("--{name}{separator}{value}")
    } else if value
        .chars()
        .all(|letter| is_plain(letter) || letter.is_alphanumeric() || letter == ' ')
    {
        format!("--{name}{separator}\"{value}\"")
    } else {
        format!("--{name}{separator}'{}'", value.replace('\'', r"'\''"))
    }
}
