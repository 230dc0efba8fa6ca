//! What shared secrets showed about each file's HMACs. The secret is never stored, so the case keeps
//! the outcome, and every later verdict repeats it.

use std::collections::BTreeSet;

use rusqlite::{Connection, params};
use serde::Serialize;
use tickmark_verify::text::count_of;
use tickmark_verify::{Assessment, Code, Finding, Input, Options, Place, Severity};
use ts_rs::TS;

use super::{StoredFile, Verdicts, chosen_files, described, in_brief, stored_file};
use crate::feature::Feature;
use crate::typed::reason_for;
use crate::write::Write;
use crate::{Action, Case, Error, Result};

pub(crate) struct Secrets;

impl Feature for Secrets {
    fn schema(&self) -> &'static str {
        "CREATE TABLE secret_checks (
            file INTEGER PRIMARY KEY REFERENCES files,
            outcomes TEXT,
            checked_at TEXT NOT NULL,
            checked_by TEXT NOT NULL,
            withdrawn_because TEXT
        ) STRICT;"
    }

    fn since(&self) -> u32 {
        2
    }
}

/// A file whose HMACs were checked with a secret that the case does not keep.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct SecretCheck {
    /// The file.
    pub file: StoredFile,
    /// When its outcome last changed, or was withdrawn, in RFC 3339.
    pub checked_at: String,
    /// By whom. It is a claim: nothing authenticates it.
    pub checked_by: String,
    /// Why the secret was the wrong one for this file, if the auditor has said so.
    pub withdrawn_because: Option<String>,
    /// Which HMACs held. `None` once withdrawn, or where only an older release's failure is known.
    #[serde(skip)]
    outcomes: Option<String>,
}

impl Case {
    /// In the order in which their files were imported.
    pub fn secret_checks(&self) -> Result<Vec<SecretCheck>> {
        let mut query = self.db().prepare_cached("SELECT * FROM secret_checks ORDER BY file")?;
        let checks = query.query_and_then([], |row| {
            let (file, outcomes, checked_at, checked_by, withdrawn_because) = row.try_into()?;
            let file = stored_file(self.db(), file)?;
            Ok(SecretCheck { file, outcomes, checked_at, checked_by, withdrawn_because })
        })?;
        checks.collect()
    }

    /// Says that these files were checked with the wrong secret, so that its failures accuse nobody.
    /// Every later verdict gives the reason, until a secret is tried on them again.
    pub fn withdraw_secret(
        &mut self,
        files: &[u32],
        reason: &str,
        options: &Options,
    ) -> Result<()> {
        let reason = reason_for(reason, "why the secret was the wrong one")?;
        let mut options = options.clone();
        options.trust.secrets.clear();
        self.write_patiently(&options.progress, |write| {
            let files = chosen_files(write, files)?;
            let update = "UPDATE secret_checks
                SET (outcomes, checked_at, checked_by, withdrawn_because) = (NULL, ?, ?, ?)
                WHERE file = ? AND withdrawn_because IS NULL";
            for file in &files {
                let values = params![write.now(), write.case().user(), reason, file.id];
                if write.execute(update, values)? == 0 {
                    return Err(Error::Invalid(format!("no secret counts for {}", file.name)));
                }
            }
            let summary = format!("Withdrew the secret that {} was checked with", in_brief(&files));
            let action = Action::new("withdraw_secret", summary).with("reason", reason);
            write.log(action.listing("files", described(&files)));
            write.reverify(&options)
        })
    }
}

/// Keeps each file's outcomes, and logs those that are news.
pub(super) fn keep(write: &mut Write<'_>, outcomes: Vec<(u32, String)>) -> Result<()> {
    let upsert = "INSERT INTO secret_checks VALUES (?1, ?2, ?3, ?4, NULL) ON CONFLICT DO UPDATE
                  SET (outcomes, checked_at, checked_by, withdrawn_because) = (?2, ?3, ?4, NULL)
                  WHERE outcomes IS NOT ?2";
    let mut files = Vec::new();
    for (file, outcomes) in outcomes {
        if write.execute(upsert, params![file, outcomes, write.now(), write.case().user()])? > 0 {
            files.push(stored_file(write, file)?);
        }
    }
    if !files.is_empty() {
        let summary =
            format!("Checked {} with a shared secret, which is not kept", in_brief(&files));
        write.log(Action::new("use_secret", summary).listing("files", described(&files)));
    }
    Ok(())
}

/// Format 1 kept only the verdict that a secret gave. Before that verdict is replaced, this notes
/// the files whose signatures it found wrong.
pub(super) fn inherit_failures(write: &Write<'_>) -> Result<()> {
    let Ok(false) = Verdicts::are_reproducible(write) else { return Ok(()) };
    let Ok(Verdicts { whole, .. }) = Verdicts::stored(write) else { return Ok(()) };
    let failures = whole.findings.iter().filter(|it| {
        it.severity == Severity::Failure
            && matches!(it.code, Code::SignatureInvalid | Code::SignatureMissing)
    });
    let named: BTreeSet<_> =
        failures.flat_map(|it| &it.places).filter_map(|it| it.source).collect();
    let insert = "INSERT OR IGNORE INTO secret_checks
                  SELECT file, NULL, ?, ?, NULL FROM sources WHERE id = ?";
    let insert = |db: &Connection, source| {
        db.execute(insert, params![write.now(), write.case().user(), source]).map(drop)
    };
    Ok(named.into_iter().try_for_each(|source| insert(write, source))?)
}

impl SecretCheck {
    /// Has the verifier repeat the outcomes for `input`.
    pub(super) fn apply(&self, input: Input) -> Input {
        self.outcomes.iter().cloned().fold(input, Input::with_secret_checks)
    }

    /// What a verdict on the file must say of this check, with `#` for the number of files.
    fn remark(&self) -> (Severity, Code, &'static str, &'static str) {
        match (&self.outcomes, &self.withdrawn_because) {
            (_, Some(_)) => (
                Severity::Note,
                Code::SignatureUnchecked,
                "A shared secret was tried on #, and then withdrawn as the wrong one.",
                "Judge whether the reason holds, and get the right secret.",
            ),
            (Some(_), None) => (
                Severity::Note,
                Code::SharedSecret,
                "For #, this verdict repeats what a shared secret showed when it was given.",
                "The case does not keep the secret. To check afresh, verify the case with it.",
            ),
            (None, None) => (
                Severity::Doubt,
                Code::ProofUnchecked,
                "An earlier check with a shared secret found signatures wrong in #.",
                "Give the secret again. The version that made that check did not keep its details.",
            ),
        }
    }
}

/// Says which of the assessment's files are judged by a secret that is no longer at hand.
pub(super) fn note(assessment: &mut Assessment, checks: &[SecretCheck]) {
    if checks.is_empty() {
        return;
    }
    let own: BTreeSet<_> = assessment.sources.iter().map(|source| source.input).collect();
    let mut checks: Vec<_> = checks.iter().filter(|it| own.contains(&it.file.id)).collect();
    checks.sort_by_key(|it| it.remark());
    for alike in checks.chunk_by(|left, right| left.remark() == right.remark()) {
        let ((severity, code, message, advice), count) = (alike[0].remark(), alike.len() as u64);
        let place = |it: &&SecretCheck| Place {
            file: Some(it.file.name.clone()),
            time: Some(it.checked_at.clone()),
            detail: Some(match &it.withdrawn_because {
                Some(reason) => format!("Withdrawn by {}: {reason}", it.checked_by),
                None => format!("Recorded by {}", it.checked_by),
            }),
            ..Place::default()
        };
        let message = message.replace('#', &count_of(count, "file", "files"));
        assessment.add_finding(Finding {
            count,
            places: alike.iter().take(Finding::MAX_LISTED).map(place).collect(),
            ..Finding::new(severity, code, &message, advice)
        });
    }
}
