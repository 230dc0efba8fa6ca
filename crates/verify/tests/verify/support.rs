//! Shorthand for running checks and reading their results.

use std::collections::BTreeSet;

use serde_json::Value;
use sha2::{Digest, Sha256};
use tickmark_verify::{
    Assessment, Code, Error, Finding, Input, Options, Record, Severity, Verification,
};

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    const_hex::encode(Sha256::digest(bytes))
}

pub fn lines(records: &[Value]) -> String {
    records.iter().map(|record| format!("{record}\n")).collect()
}

pub fn input(name: &str, bytes: impl AsRef<[u8]>) -> Input {
    Input::from_bytes(name, bytes.as_ref().to_vec())
}

pub fn try_check(inputs: &[Input]) -> Result<Verification, Error> {
    tickmark_verify::verify(inputs, &Options::default())
}

pub fn check_with(inputs: &[Input], options: &Options) -> Assessment {
    tickmark_verify::verify(inputs, options).unwrap().assessment().clone()
}

pub fn check_inputs(inputs: &[Input]) -> Assessment {
    check_with(inputs, &Options::default())
}

pub fn check_bytes(bytes: impl AsRef<[u8]>) -> Assessment {
    check_inputs(&[input("log", bytes)])
}

/// Checks the records as one file of JSON Lines.
pub fn check(records: &[Value]) -> Assessment {
    check_bytes(lines(records))
}

/// Of every source, in order.
pub fn all_records(verification: &Verification) -> Vec<Record> {
    let mut records = Vec::new();
    for source in &verification.assessment().sources {
        let keep = |batch| {
            records.extend(batch);
            Ok::<_, Error>(())
        };
        verification.read_records(source.index, keep).unwrap();
    }
    records
}

pub fn error_of(name: &str, bytes: impl AsRef<[u8]>) -> String {
    try_check(&[input(name, bytes)]).err().expect("it should be refused").to_string()
}

pub trait Outcome {
    /// The codes of the failures and doubts.
    fn faults(&self) -> Vec<Code>;
    /// The ids that failures name, sorted.
    fn blamed(&self) -> Vec<&str>;
    fn has(&self, code: Code) -> bool;
    fn finding(&self, code: Code) -> &Finding;
}

impl Outcome for Assessment {
    fn faults(&self) -> Vec<Code> {
        let serious = self.findings.iter().filter(|finding| finding.severity >= Severity::Doubt);
        serious.map(|finding| finding.code).collect()
    }

    fn blamed(&self) -> Vec<&str> {
        let failures = self.findings.iter().filter(|finding| finding.severity == Severity::Failure);
        let ids: BTreeSet<_> = failures.flat_map(|finding| &finding.records).collect();
        ids.into_iter().map(String::as_str).collect()
    }

    fn has(&self, code: Code) -> bool {
        self.findings.iter().any(|finding| finding.code == code)
    }

    #[track_caller]
    fn finding(&self, code: Code) -> &Finding {
        let found = self.findings.iter().find(|finding| finding.code == code);
        found.unwrap_or_else(|| panic!("no {code:?} among {:#?}", self.findings))
    }
}
