//! The signature that Tickmark saves beside a report. See docs/reference/reports.md.

use serde::{Deserialize, Serialize};

use super::sample::Sample;
use crate::file::File;
use crate::keyring::Keyring;
use crate::keys::{PublicKey, Scheme, SigningKey};
use crate::proof::{Outcome, Parsed, Problem, Proof, Verified, boxed, ensure};

/// What this kind of proof is called.
pub const KIND: &str = "Tickmark report signature";
/// The label of the detail that gives the report's own verdict.
pub const VERDICT: &str = "The report's verdict";
const FAMILY: &str = "tickmark-report-signature/";
const FORMAT: &str = "tickmark-report-signature/1";

/// What is signed. The fields are strings in name order, so serde writes it as JCS.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signed {
    /// The report's name.
    pub file: String,
    /// Of the report's bytes, in hex.
    pub sha256: String,
    /// In RFC 3339 form.
    pub signed_at: String,
    /// The signer's name.
    pub signed_by: String,
    /// The verdict that the report gives on its evidence.
    pub verdict: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SignatureFile {
    format: String,
    report: Signed,
    public_key: String,
    signature: String,
}

impl Signed {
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

pub(super) fn read(sample: &Sample<'_>) -> Parsed {
    let json =
        sample.text.contains(FAMILY).then(|| sample.is_whole().then(|| sample.json())?)??;
    if json["format"].as_str()?.strip_prefix(FAMILY)? != &FORMAT[FAMILY.len()..] {
        return Some(Err(Problem::unchecked("it needs a newer version of Tickmark")));
    }
    let file = serde_json::from_value::<SignatureFile>(json);
    boxed(file.map_err(|_| Problem::invalid("its fields are not those that were signed")))
}

impl Proof for SignatureFile {
    fn file_name(&self) -> Option<&str> {
        Some(&self.report.file)
    }

    fn check(&self, file: &File<'_>, _: &Keyring) -> Outcome {
        let hex = |text| const_hex::decode(text).unwrap_or_default();
        let key = PublicKey::from_raw(Scheme::Ed25519, &hex(&self.public_key))
            .filter(|key| key.verifies(self.report.message().as_bytes(), &hex(&self.signature)));
        ensure(key.is_some(), "it was changed after it was made")?;
        let Signed { sha256, signed_at, signed_by, verdict, .. } = &self.report;
        if file.sha256()? != *sha256 {
            return Err(Problem::Mismatch);
        }
        let time = signed_at.parse().ok().map(jiff::Timestamp::as_microsecond);
        Ok(Verified::by(key).signed_as(Some(signed_by.clone()), time).with(VERDICT, verdict))
    }
}
