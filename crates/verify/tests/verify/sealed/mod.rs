//! Sealed bundles: making them, withholding from them, and checking them.

mod checking;
mod sealing;
mod withholding;

use serde_json::Value;
use tickmark_verify::keys::SigningKey;
use tickmark_verify::sealed::{Entry, Header, Plan, Records, SealedSource, seal};
use tickmark_verify::{Assessment, Error, Profile, Record, Verdict};

use crate::producers::NEXUS;
use crate::signatures::{pin, pinning};
use crate::support::{all_records, check_with, input, lines, sha256, try_check};

/// Records as the engine reads them from a file.
pub struct Log(Vec<(Record, Profile)>);

impl Log {
    pub fn read(text: impl AsRef<[u8]>) -> Self {
        let records = all_records(&try_check(&[input("log", text)]).unwrap());
        Self(
            records
                .into_iter()
                .map(|it| (it.clone(), Profile::load(&it.format).unwrap()))
                .collect(),
        )
    }

    pub fn nexus(count: usize) -> Self {
        Self::read(lines(&NEXUS.log(count)))
    }

    fn plan(&self, withhold: &[&str]) -> Result<Plan, Error> {
        Plan::new(self, &names(withhold), false)
    }

    pub fn seal(&self, withhold: &[&str], key: &SigningKey) -> String {
        self.seal_from(Verdict::Intact, withhold, key)
    }

    fn seal_from(&self, verdict: Verdict, withhold: &[&str], key: &SigningKey) -> String {
        let sources = vec![SealedSource { name: "log".into(), sha256: sha256(""), verdict }];
        let (header, mut out) = (Header { name: "q1".into(), sealed_at: 0, sources }, Vec::new());
        seal(self, &self.plan(withhold).unwrap(), &header, key, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }
}

impl Records for Log {
    type Error = Error;

    fn each(&self, visit: &mut dyn FnMut(Entry<'_>) -> Result<(), Error>) -> Result<(), Error> {
        self.0.iter().try_for_each(|(record, profile)| {
            visit(Entry { json: &record.json, profile, id: record.columns.id.as_deref() })
        })
    }
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(ToString::to_string).collect()
}

fn parsed(bundle: &str) -> Value {
    serde_json::from_str(bundle).unwrap()
}

fn check_pinned(bundle: impl ToString, key: &SigningKey) -> Assessment {
    check_with(&[input("bundle.json", bundle.to_string())], &pinning(&[pin(key)]))
}
