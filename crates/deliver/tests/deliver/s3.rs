//! Archiving to S3: moto for the protocol, and mocks for what moto does not check.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};
use tickmark_case::{ArchiveStore, Case, Endpoint, Filter, S3Bucket};
use tickmark_deliver::test_archive;

use crate::mock::{Mock, Response};
use crate::support::{Bench, SECRET, lines, log};

/// Starts moto with a versioned bucket, prints its port, and stops when its input is closed.
const MOTO: &str = r#"
import sys, boto3
from moto.server import ThreadedMotoServer
server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
server.start()
url = "http://127.0.0.1:%d" % server.get_host_and_port()[1]
s3 = boto3.client("s3", endpoint_url=url, region_name="us-east-1",
                  aws_access_key_id="test", aws_secret_access_key="test")
s3.create_bucket(Bucket="evidence")
s3.put_bucket_versioning(Bucket="evidence", VersioningConfiguration={"Status": "Enabled"})
print(url, flush=True)
sys.stdin.read()
"#;

struct Moto {
    url: String,
    process: Child,
}

impl Moto {
    fn start() -> Self {
        let mut python = Command::new("python3");
        python.args(["-c", MOTO]).env("AWS_EC2_METADATA_DISABLED", "true").env("NO_PROXY", "*");
        let python = python.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = python.spawn().expect("Python; `make test` installs it");
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next();
        Self { url: line.and_then(Result::ok).expect("moto; `make test` installs it"), process }
    }
}

impl Drop for Moto {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

fn bucket(url: &str, name: &str) -> ArchiveStore {
    ArchiveStore::S3(S3Bucket {
        endpoint: Endpoint { url: url.to_owned(), ca: None },
        region: "us-east-1".to_owned(),
        bucket: name.to_owned(),
        prefix: "/acme audit/2020/".to_owned(),
        virtual_host: false,
    })
}

fn bench(url: &str) -> Bench {
    let mut bench = Bench::new();
    bench.import("a.jsonl", &log(300));
    bench.import("b.jsonl", &log(400)[300..]);
    bench.archive_to(&bucket(url, "evidence"));
    bench
}

#[test]
fn moto_takes_an_archive_and_gives_it_back() {
    let moto = Moto::start();
    let mut bench = bench(&moto.url);
    let before = bench.check();
    test_archive(&bench.case, &bench.machine).unwrap();
    assert_eq!(bench.archive(&[1, 2]).unwrap().archived.len(), 2);
    assert_eq!(bench.check().records, 0);
    assert!(bench.case.archived_files().unwrap()[0].copy.objects[0].version.is_some());

    bench.restore(&[1, 2]).unwrap();
    assert_eq!(bench.stored_bytes(1), lines(&log(300)).into_bytes());
    assert_eq!(bench.check(), before);
    assert!(!bench.case_holds(SECRET));

    bench.archive_to(&bucket(&moto.url, "absent"));
    assert!(bench.archive(&[1]).unwrap_err().to_string().contains("NoSuchBucket"));
}

#[test]
fn any_failure_keeps_every_file() {
    let bad_digest = "<Error><Code>BadDigest</Code><Message>It does not match</Message></Error>";
    // Each file takes three PUTs, each followed by a GET, so these all strike the second file.
    let failures = [
        (6, 400, bad_digest, "BadDigest"),
        (7, 200, "other bytes", "came back with"),
        (11, 404, "", "404"),
    ];
    for (at, status, body, expected) in failures {
        let mock =
            Mock::bucket(move |number, _| (number == at).then(|| Response::new(status, body)));
        let mut bench = bench(&mock.url);
        let message = bench.archive(&[1, 2]).unwrap_err().to_string();
        assert!(message.contains(expected) && message.contains("still in the case"), "{message}");
        assert_eq!(bench.check().records, 400);
        assert_eq!(bench.archive(&[1, 2]).unwrap().archived.len(), 2);
    }
}

#[test]
fn a_busy_server_is_tried_again() {
    let mock = Mock::bucket(|number, _| match number {
        0 => Some(Response::new(503, "<Error><Code>SlowDown</Code></Error>")),
        1 => Some(Response::hang_up()),
        _ => None,
    });
    assert_eq!(bench(&mock.url).archive(&[1]).unwrap().archived.len(), 1);
    let put = &mock.requests()[0];
    assert_eq!(
        put.headers["x-amz-checksum-sha256"],
        BASE64_STANDARD.encode(Sha256::digest(&put.body))
    );
    assert!(put.line.starts_with("PUT /evidence/acme%20audit/2020/a_jsonl-"));
}

#[test]
fn a_hold_placed_during_the_upload_still_blocks_removal() {
    let mut bench = Bench::new();
    let path = bench.case.path().to_owned();
    let mock = Mock::bucket(move |number, _| {
        if number == 0 {
            Case::open(&path).unwrap().place_hold("Inquiry", &Filter::default()).unwrap();
        }
        None
    });
    bench.import("a.jsonl", &log(3));
    bench.archive_to(&bucket(&mock.url, "evidence"));
    let run = bench.archive(&[1]).unwrap();
    assert_eq!((run.archived.len(), run.kept.len(), bench.check().records), (0, 1, 3));
}
