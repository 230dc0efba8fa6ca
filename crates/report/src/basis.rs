//! What a report rests on: a verdict that still holds, and the command that gives it again.

use std::collections::BTreeSet;

use tickmark_case::controls::Office;
use tickmark_case::{Case, StoredFile};
use tickmark_verify::{Assessment, Code, Options, Progress};

use crate::period::ReportPeriod;
use crate::{Error, Request, Result, Topic};

/// Checking a case again costs about as much as importing it: up to here, a second or so.
const ALWAYS_RECHECKED: u64 = 100_000;

/// The verdict to report, and whether the stored evidence was read again for it.
pub(crate) fn verdict(
    case: &Case,
    bundle: Option<u32>,
    recheck: bool,
    progress: &Progress,
) -> Result<(Assessment, bool)> {
    if !recheck && case.verdicts()?.whole.records > ALWAYS_RECHECKED {
        return Ok((stored_verdict(case, bundle)?, false));
    }
    let mut assessment = cached(case, bundle)?;
    let mut options = Options::default();
    options.progress = progress.clone();
    // The cached verdict is kept, since it may rest on a secret that the case does not hold.
    let findings = case.check(&options)?.findings.into_iter();
    findings
        .filter(|finding| finding.code == Code::CaseAltered)
        .for_each(|finding| assessment.add_finding(finding));
    Ok((assessment, true))
}

/// The verdict that the case recorded, after the quick check that nothing has edited the record.
pub(crate) fn stored_verdict(case: &Case, bundle: Option<u32>) -> Result<Assessment> {
    let mut assessment = cached(case, bundle)?;
    if let Some(finding) = case.alteration()? {
        assessment.add_finding(finding);
    }
    Ok(assessment)
}

fn cached(case: &Case, bundle: Option<u32>) -> Result<Assessment> {
    let verdicts = case.verdicts()?;
    let Some(index) = bundle else { return Ok(verdicts.whole.clone()) };
    verdicts.bundles.get(index as usize).cloned().ok_or_else(|| {
        let (wanted, count) = (u64::from(index) + 1, verdicts.bundles.len());
        Error::Request(format!("there is no bundle {wanted}; the case has {count}"))
    })
}

/// The files of one bundle, or else of the whole case.
pub(crate) fn files(case: &Case, bundle: Option<&Assessment>) -> Result<Vec<StoredFile>> {
    let mut files = case.files()?;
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
