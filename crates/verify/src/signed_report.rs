//! The signatures that are saved beside a report. They are checked as any other proof is. See
//! docs/reference/reports.md.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tickmark_proofs::report::{self, Signed};
use tickmark_proofs::{File, SSH_NAMESPACE, sign_as_openssh};

use crate::keys::SigningKey;
use crate::{Assessment, Error, Input, Options, Verdict, verify};

const SUFFIX: &str = ".sig.json";

/// What the signer vouches for.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    /// The name of the report's file.
    pub file: String,
    /// The SHA-256 of its bytes, in hex.
    pub sha256: String,
    /// When it was signed, by the signer's own clock.
    pub signed_at: String,
    /// The name that the signer gave.
    pub signed_by: String,
    /// The verdict that the report gives on its evidence.
    pub verdict: Verdict,
}

impl Statement {
    /// The text of the signature's file.
    pub fn sign(self, key: &SigningKey) -> String {
        let Self { file, sha256, signed_at, signed_by, verdict } = self;
        Signed { file, sha256, signed_at, signed_by, verdict: verdict.name().to_owned() }.sign(key)
    }
}

/// Where the signature of the report at `path` goes.
pub fn signature_path(path: &Path) -> PathBuf {
    path.with_added_extension(&SUFFIX[1..])
}

/// The same report's signature in OpenSSH's form: where it goes, and its text.
pub fn openssh_signature(path: &Path, report: &[u8], key: &SigningKey) -> (PathBuf, String) {
    (path.with_added_extension("sig"), sign_as_openssh(key, report))
}

/// The shell commands that check that signature without Tickmark, in the report's folder.
pub fn openssh_commands(path: &Path, key: &SigningKey) -> [String; 2] {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let quoted = |name: &str| {
        let is_plain = name.chars().all(|it| it.is_ascii_alphanumeric() || "._-".contains(it));
        if is_plain { name.to_owned() } else { format!("'{}'", name.replace('\'', r"'\''")) }
    };
    let (signature, report) = (quoted(&format!("{name}.sig")), quoted(&name));
    [
        format!("echo signer {} > signers", key.openssh_public_key()),
        format!(
            "ssh-keygen -Y verify -f signers -I signer -n {SSH_NAMESPACE} -s {signature} < {report}"
        ),
    ]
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
        let is_ours = |input: &Input| {
            let file = File::new(input.name(), input.size(), |read| read(&mut input.open()?));
            tickmark_proofs::kind_of(&file) == Some(report::KIND)
        };
        if companion.is_file()
            && !all.contains(&companion)
            && Input::from_paths(&[signature]).is_ok_and(|inputs| inputs.iter().any(is_ours))
        {
            all.push(companion);
        }
    }
    all
}

/// The assessment of [`verify`], which checks reports against their signatures.
pub fn verify_with_reports(inputs: &[Input], options: &Options) -> Result<Assessment, Error> {
    Ok(verify(inputs, options)?.assessment().clone())
}
