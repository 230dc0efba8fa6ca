//! Writes a report's file, which the custody log records first.

use std::path::{Path, PathBuf};

use tickmark_case::{Action, Case, Produced};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::signed_report::{Statement, signature_path};

use crate::{Error, Paper, Report, ReportFormat, Result};

/// Where a report goes, and in what form.
#[non_exhaustive]
pub struct Destination<'a> {
    /// `-` is standard output.
    pub path: &'a Path,
    pub format: ReportFormat,
    pub paper: Paper,
    /// Signs the file. The signature is saved beside it.
    pub signing_key: Option<&'a SigningKey>,
}

impl<'a> Destination<'a> {
    pub fn new(path: &'a Path, format: ReportFormat) -> Self {
        Self { path, format, paper: Paper::default(), signing_key: None }
    }
}

impl Report {
    /// Returns the files written.
    pub fn save(&self, case: &mut Case, to: &Destination<'_>) -> Result<Vec<PathBuf>> {
        if to.signing_key.is_some() && to.path == Path::new("-") {
            return Err(Error::Request("a signed report must be written to a file".to_owned()));
        }
        let bytes = self.render(to.format, to.paper)?;
        // The log outlives an erasure request, so it does not name a data subject.
        let action = Action::new("report", format!("Made a report: {}", self.title))
            .with("report", self.topic.file_stem())
            .with("verdict", self.verification.verdict);
        let Produced { sha256, .. } = write(case, to.path, &bytes, action)?;
        let Some(key) = to.signing_key else { return Ok(vec![to.path.to_owned()]) };

        let statement = Statement {
            file: to.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            sha256,
            signed_at: self.prepared_at.clone(),
            signed_by: self.prepared_by.clone(),
            verdict: self.verification.verdict,
        };
        let action = Action::new("sign_report", format!("Signed a report: {}", self.title))
            .with("key", key.public_key().fingerprint());
        let signature = signature_path(to.path);
        write(case, &signature, statement.sign(key).as_bytes(), action)?;
        Ok(vec![to.path.to_owned(), signature])
    }
}

fn write(case: &mut Case, path: &Path, bytes: &[u8], action: Action) -> Result<Produced> {
    case.produce(path, |_, file| {
        file.write_all(bytes).map_err(tickmark_case::Error::io(path))?;
        Ok(action)
    })
}
