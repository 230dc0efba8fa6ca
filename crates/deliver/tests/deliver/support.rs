//! A case, a computer and evidence for each test.

use std::fs;
use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tempfile::TempDir;
use tickmark_case::{
    AlertKind, ArchiveStore, Auth, Case, DeliveryStatus, Destination, Endpoint, Protocol,
    RetentionPlan, RetentionPolicy,
};
use tickmark_deliver::{ArchiveRun, Error, Machine, set_up_archive, set_up_destination};
use tickmark_verify::{Assessment, Code, Input, Options, Progress};

use crate::mock::Mock;

pub const SECRET: &str = "hush-7c1f";

pub struct Bench {
    pub case: Case,
    pub machine: Machine,
    folder: TempDir,
}

impl Bench {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let case = Case::create(&folder.path().join("a.tickmark")).unwrap();
        Self { case, machine: machine(folder.path().join("home")), folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn import(&mut self, name: &str, records: &[String]) {
        self.import_bytes(name, lines(records).into_bytes());
    }

    pub fn import_bytes(&mut self, name: &str, bytes: Vec<u8>) {
        let input = Input::from_bytes(name, bytes);
        self.case.import(&[input], &Options::default(), |_| {}).unwrap();
    }

    /// From the stored bytes, with every check of the case itself.
    pub fn check(&self) -> Assessment {
        self.case.check(&Options::default()).unwrap()
    }

    pub fn codes(&self) -> Vec<Code> {
        self.check().findings.iter().map(|finding| finding.code).collect()
    }

    pub fn alerts(&self) -> Vec<AlertKind> {
        self.case.alerts(0).unwrap().iter().map(|alert| alert.kind).collect()
    }

    pub fn custody_actions(&self) -> Vec<String> {
        self.case.custody(0, 1000).unwrap().into_iter().map(|entry| entry.action).collect()
    }

    pub fn forward_to(&mut self, mock: &Mock, protocol: Protocol) {
        let destination = destination(&mock.url, protocol);
        set_up_destination(&mut self.case, &self.machine, &destination, None, false).unwrap();
    }

    pub fn deliver(&mut self) -> DeliveryStatus {
        tickmark_deliver::deliver(&mut self.case, &self.machine, "siem", &Progress::default())
            .unwrap()
    }

    /// Sets a period after which all of `log` has expired.
    pub fn archive_to(&mut self, store: &ArchiveStore) {
        let policy = RetentionPolicy { period: "90d".parse().ok(), overrides: Vec::new() };
        self.case.set_retention_policy(&policy).unwrap();
        set_up_archive(&mut self.case, &self.machine, store, None).unwrap();
    }

    pub fn archive_to_folder(&mut self) {
        self.archive_to(&ArchiveStore::Folder { path: self.path("archive").display().to_string() });
    }

    pub fn plan(&self) -> RetentionPlan {
        self.case.retention_plan(jiff::Timestamp::now().as_microsecond()).unwrap()
    }

    pub fn archive(&mut self, files: &[u32]) -> Result<ArchiveRun, Error> {
        tickmark_deliver::archive(&mut self.case, &self.machine, files, &Options::default())
    }

    pub fn restore(&mut self, files: &[u32]) -> Result<(), Error> {
        tickmark_deliver::restore(&mut self.case, &self.machine, files, &Options::default())
    }

    pub fn stored_bytes(&self, file: u32) -> Vec<u8> {
        let mut bytes = Vec::new();
        let input = self.case.file_input(file).unwrap();
        std::io::copy(&mut input.open().unwrap(), &mut bytes).unwrap();
        bytes
    }

    /// Whether the case's files on disk hold `text` anywhere.
    pub fn case_holds(&self, text: &str) -> bool {
        let files = ["a.tickmark", "a.tickmark-wal"]
            .map(|name| fs::read(self.path(name)).unwrap_or_default());
        files.concat().windows(text.len()).any(|window| window == text.as_bytes())
    }
}

/// A computer with the tests' secrets in its environment, and short waits.
pub fn machine(home: PathBuf) -> Machine {
    let variables = ["SECRET_SIEM", "S3_ACCESS_KEY_ID", "S3_SECRET_ACCESS_KEY"];
    let variables = variables.map(|name| (format!("TICKMARK_{name}"), SECRET.to_owned()));
    let mut machine = Machine::isolated(&home, variables);
    machine.pace.backoff = Duration::from_millis(20);
    machine.pace.settle = Duration::from_millis(20);
    machine.pace.rescan = Duration::from_millis(200);
    // These must not run out, however busy the computer is.
    machine.pace.patience = Duration::from_secs(3600);
    machine.pace.timeout = Duration::from_secs(600);
    machine
}

pub fn destination(url: &str, protocol: Protocol) -> Destination {
    let endpoint = Endpoint { url: url.to_owned(), ca: None };
    Destination { name: "siem".to_owned(), endpoint, protocol, findings_only: false }
}

pub fn json_webhook() -> Protocol {
    Protocol::JsonWebhook { auth: Auth::Bearer }
}

/// An intact Nexus chain with ids r0, r1, ..., a minute apart from the start of 2020.
pub fn log(records: usize) -> Vec<String> {
    chain((0..records).map(|_| json!({ "resourceType": "order" })))
}

/// The same, with each record's body given. Its members must be in sorted order.
pub fn chain(bodies: impl IntoIterator<Item = Value>) -> Vec<String> {
    let mut previous = "0".repeat(64);
    let record = |(number, mut body): (i64, Value)| {
        let time = jiff::Timestamp::from_second(1_577_836_800 + number * 60).unwrap();
        let hash =
            const_hex::encode(Sha256::digest(format!("{previous}\n{time}\nacme\nread\n{body}")));
        let link = std::mem::replace(&mut previous, hash.clone());
        let members = [
            ("id", format!("r{number}")),
            ("createdAt", time.to_string()),
            ("prevHash", link),
            ("hash", hash),
        ];
        members.into_iter().for_each(|(name, value)| body[name] = value.into());
        (body["tenantId"], body["action"]) = ("acme".into(), "read".into());
        body.to_string()
    };
    (0..).zip(bodies).map(record).collect()
}

pub fn edited(record: &str) -> String {
    record.replace("\"order\"", "\"other\"")
}

pub fn lines(records: &[String]) -> String {
    records.iter().map(|record| format!("{record}\n")).collect()
}

pub fn ids(range: Range<usize>) -> Vec<String> {
    range.map(|number| format!("r{number}")).collect()
}

/// The JSON values of a body: an array's items, or one value after another.
pub fn values(body: &[u8]) -> Vec<Value> {
    let values = serde_json::Deserializer::from_slice(body).into_iter::<Value>();
    let items = |value: Value| value.as_array().cloned().unwrap_or_else(|| vec![value]);
    values.flat_map(|value| items(value.unwrap())).collect()
}

/// The text at `pointer` in each value that has one.
pub fn texts(values: &[Value], pointer: &str) -> Vec<String> {
    values.iter().filter_map(|value| Some(value.pointer(pointer)?.as_str()?.to_owned())).collect()
}

pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < Duration::from_secs(600), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
