//! The signature that is saved beside a report, and its check. See docs/reports.md.

mod assess;
mod check;

use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::keys::SigningKey;
use crate::{Assessment, Error, Input, Options, Verdict, verify};
use assess::assess;
use check::Check;

const FAMILY: &str = "tickmark-report-signature/";
const FORMAT: &str = "tickmark-report-signature/1";
const SUFFIX: &str = ".sig.json";
/// A signature holds a few names and hashes.
const LONGEST: u64 = 64 << 10;

/// What the signer vouches for. The fields are strings in name order, so serde writes it as JCS.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    pub file: String,
    pub sha256: String,
    pub signed_at: String,
    pub signed_by: String,
    /// The verdict that the report gives on its evidence.
    pub verdict: Verdict,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SignatureFile {
    format: String,
    report: Statement,
    public_key: String,
    signature: String,
}

impl Statement {
    /// The text of the signature's file.
    pub fn sign(self, key: &SigningKey) -> String {
        let file = SignatureFile {
            format: FORMAT.to_owned(),
            public_key: const_hex::encode(key.public_key().raw()),
            signature: const_hex::encode(key.sign(self.message().as_bytes())),
            report: self,
        };
        format!("{:#}\n", serde_json::json!(file))
    }

    fn message(&self) -> String {
        format!("{FORMAT}\n{}", serde_json::json!(self))
    }
}

/// Where the signature of the report at `path` goes.
pub fn signature_path(path: &Path) -> PathBuf {
    path.with_added_extension(&SUFFIX[1..])
}

/// `paths`, with the signature that lies beside each report and the report beside each signature.
pub fn with_companions(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut all = paths.to_vec();
    for path in paths {
        let (signature, companion) = match path.to_str().and_then(|path| path.strip_suffix(SUFFIX))
        {
            Some(report) => (path.clone(), report.into()),
            None => (signature_path(path), signature_path(path)),
        };
        let is_ours =
            |inputs: Vec<Input>| inputs.iter().any(|input| signature_text(input).is_some());
        if companion.is_file()
            && !all.contains(&companion)
            && Input::from_paths(&[signature]).is_ok_and(is_ours)
        {
            all.push(companion);
        }
    }
    all
}

/// [`verify`], except that reports are checked against their signatures instead of read as logs.
pub fn verify_with_reports(inputs: &[Input], options: &Options) -> Result<Assessment, Error> {
    let mut checks = Vec::new();
    for (number, input) in (0..).zip(inputs) {
        if let Some(text) = signature_text(input) {
            checks.push(Check::of(number, &text, inputs, &options.trust)?);
        }
    }
    let is_taken = |number: u32| {
        checks.iter().flat_map(|check| &check.sources).any(|source| source.input == number)
    };
    let logs: Vec<Input> = (0..)
        .zip(inputs)
        .filter(|(number, _)| !is_taken(*number))
        .map(|(_, input)| input.clone())
        .collect();
    let expects_a_log = !options.trust.heads.is_empty() || !options.trust.starts.is_empty();
    if logs.is_empty() && !expects_a_log && !checks.is_empty() {
        return Ok(assess(checks));
    }
    let mut assessment = verify(&logs, options)?.assessment().clone();
    checks
        .into_iter()
        .flat_map(|check| check.findings)
        .for_each(|finding| assessment.add_finding(finding));
    Ok(assessment)
}

fn signature_text(input: &Input) -> Option<String> {
    // Browsers rename a second download to `report.pdf.sig (1).json`.
    (input.size() <= LONGEST && input.name().contains(".sig")).then_some(())?;
    let mut bytes = Vec::new();
    input.open().ok()?.take(LONGEST).read_to_end(&mut bytes).ok()?;
    let text = crate::text::decoded(&bytes)?;
    let json: serde_json::Value = serde_json::from_str(&text).ok()?;
    json.get("format")?.as_str()?.starts_with(FAMILY).then(|| text.into_owned())
}
