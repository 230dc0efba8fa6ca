//! Watching, archiving and forwarding through the real binary, which is killed at bad moments.

use std::collections::HashSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::mock::{Mock, Response};
use crate::support::{Run, Sandbox, field, nexus, set_field};

fn command(sandbox: &Sandbox, line: &str) -> Command {
    let mut command =
        sandbox.command(&line.split(' ').chain(["--case", "c.tickmark"]).collect::<Vec<_>>());
    command.env("TICKMARK_S3_ACCESS_KEY_ID", "id").env("TICKMARK_S3_SECRET_ACCESS_KEY", "hush");
    command
}

/// Runs a command on the sandbox's case.
fn run(sandbox: &Sandbox, line: &str) -> Run {
    command(sandbox, line).output().unwrap().into()
}

/// Killed when it is dropped, with no chance to tidy up.
struct Doomed(Child);

impl Doomed {
    fn start(sandbox: &Sandbox, line: &str) -> Self {
        Self(command(sandbox, line).stdout(Stdio::piped()).spawn().unwrap())
    }
}

impl Drop for Doomed {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

/// For a mock: leaves these requests unanswered, and tells the test when each has arrived.
fn stall(requests: &'static [usize]) -> (impl Fn(usize) + Send + Sync, Receiver<()>) {
    let (arrived, arrivals) = mpsc::channel();
    let stall = move |number| {
        if requests.contains(&number) {
            arrived.send(()).unwrap();
            loop {
                std::thread::park();
            }
        }
    };
    (stall, arrivals)
}

fn await_stall(arrivals: &Receiver<()>) {
    arrivals.recv_timeout(Duration::from_secs(600)).unwrap();
}

/// A case with two files of records from the first hours of 2026, which have expired.
fn expired_case() -> Sandbox {
    let sandbox = Sandbox::new();
    let records: Vec<_> =
        tickmark_verify::sample::nexus_records("acme", 100_000).take(40).collect();
    sandbox.write_log("a.jsonl", &records[..25]);
    sandbox.write_log("b.jsonl", &records[25..]);
    run(&sandbox, "import a.jsonl b.jsonl").exits(0);
    run(&sandbox, "retention --period 1d").exits(0);
    sandbox
}

#[test]
fn archiving_is_previewed_spanned_and_undone() {
    let sandbox = expired_case();
    let before = run(&sandbox, "verify --json").json();
    run(&sandbox, "archive folder cold").exits(0);
    run(&sandbox, "hold place Inquiry --id r30 --from 2026").exits(0);
    let listed = run(&sandbox, "hold list").stdout;
    assert!(listed.contains("covers from 2026-01-01 00:00:00 UTC; ids [\"r30\"]"), "{listed}");
    let preview = run(&sandbox, "archive run").exits(0).stdout;
    assert!(
        preview.contains("archive  a.jsonl, 25 records") && preview.contains("Legal hold: Inquiry"),
        "{preview}"
    );
    assert_eq!(fs::read_dir(sandbox.path("cold")).unwrap().count(), 0);

    run(&sandbox, "archive run --yes").exits(0);
    assert!(run(&sandbox, "verify").exits(0).stdout.contains("25 records are in an archive"));
    assert!(run(&sandbox, "export -o some.jsonl").exits(0).stderr.contains("archive"));
    assert_eq!(run(&sandbox, "verify --json --include-archived").json(), before);
    run(&sandbox, "export --include-archived -o all.jsonl").exits(0);
    assert_eq!(sandbox.read("all.jsonl"), sandbox.read("a.jsonl") + &sandbox.read("b.jsonl"));

    let report = |options| run(&sandbox, &format!("report --format json -o -{options}")).exits(0);
    let (part, whole) = (report(""), report(" --include-archived"));
    assert_eq!(
        (&part.json()["total_events"], &whole.json()["total_events"]),
        (&json!(15), &json!(40))
    );
    assert!(part.stdout.contains("25 records are in an archive"));
    let limit = "Archived events of this period are not counted.";
    assert_eq!(part.json()["controls"][0]["limits"][0], limit);
    assert!(!whole.stdout.contains(limit) && !report(" --period 2026-02").stdout.contains(limit));
    assert!(
        whole.stdout.contains("--case c.tickmark") && whole.stdout.contains("--include-archived")
    );

    let folder = run(&sandbox, "archive list --json").json()[0]["copy"]["folder"].clone();
    for object in ["original.gz", "records.ndjson.gz"] {
        let path = format!("cold/{}/{object}", folder.as_str().unwrap());
        assert_eq!(sandbox.run(&["verify", "--json", &path]).exits(0).json()["records"], 25);
    }
    run(&sandbox, "restore b.jsonl").exits(2);
    assert_eq!(run(&sandbox, "restore a.jsonl --json").exits(0).json(), before);
}

#[test]
fn a_kill_during_an_archive_run_removes_nothing() {
    // The first upload, then the second file's first upload, then the very last reading back.
    let (stall, arrivals) = stall(&[0, 7, 19]);
    let bucket = Mock::bucket(move |number, _| {
        stall(number);
        None
    });
    let sandbox = expired_case();
    let before = run(&sandbox, "verify --json").json();
    run(&sandbox, &format!("archive s3 --endpoint {} --region r --bucket b", bucket.url)).exits(0);
    for _ in 0..3 {
        let doomed = Doomed::start(&sandbox, "archive run --yes");
        await_stall(&arrivals);
        drop(doomed);
        assert_eq!(run(&sandbox, "verify --json").json(), before);
    }
    run(&sandbox, "archive run --yes").exits(0);
    assert_eq!(run(&sandbox, "verify --json").json()["records"], 0);
    assert_eq!(run(&sandbox, "restore --json").json(), before);
}

#[test]
fn a_kill_at_any_moment_leaves_every_record_in_the_case_or_the_archive() {
    let sandbox = expired_case();
    let before = run(&sandbox, "verify --json").json();
    run(&sandbox, "archive folder cold").exits(0);
    let start = std::time::Instant::now();
    run(&sandbox, "archive run --yes").exits(0);
    let whole_run = start.elapsed();
    for tenth in 1..=10 {
        run(&sandbox, "restore").exits(0);
        let doomed = Doomed::start(&sandbox, "archive run --yes");
        std::thread::sleep(whole_run * tenth / 10);
        drop(doomed);
        assert_eq!(run(&sandbox, "verify --json --include-archived").json(), before);
    }
}

#[test]
fn a_kill_during_delivery_repeats_one_batch_and_loses_nothing() {
    let (stall, arrivals) = stall(&[1]);
    let siem = Mock::start(move |number, _| {
        stall(number);
        Response::new(200, "")
    });
    let sandbox = Sandbox::new();
    sandbox.write_log("app.jsonl", &nexus("acme", 900));
    run(&sandbox, &format!("forward add soc --kind json --url {}", siem.url)).exits(0);
    let doomed = Doomed::start(&sandbox, "watch app.jsonl");
    await_stall(&arrivals);
    drop(doomed);
    let status = &run(&sandbox, "forward list --json").json()[0]["status"];
    assert_eq!((&status["delivered"], &status["waiting"]), (&json!(500), &json!(400)));

    assert_eq!(run(&sandbox, "watch --once --json").exits(0).json()["new_records"], 0);
    let bodies = siem.requests().into_iter().map(|request| request.body);
    let batches: Vec<Vec<Value>> =
        bodies.map(|body| serde_json::from_slice(&body).unwrap()).collect();
    assert_eq!((batches.len(), &batches[1]), (3, &batches[2]));
    assert_eq!(
        batches.iter().flatten().map(|event| &event["event_id"]).collect::<HashSet<_>>().len(),
        900
    );
}

#[test]
fn a_watch_killed_again_and_again_misses_and_doubles_nothing() {
    let (sandbox, records) = (Sandbox::new(), nexus("acme", 600));
    for (round, count) in [100, 200, 300, 400, 500].into_iter().enumerate() {
        sandbox.write_log("app.jsonl", &records[..count]);
        let mut doomed = Doomed::start(&sandbox, "watch app.jsonl");
        BufReader::new(doomed.0.stdout.as_mut().unwrap()).lines().next();
        // The file is read after a second, so these fall before, during and after its import.
        std::thread::sleep(Duration::from_millis(980 + 30 * round as u64));
    }
    sandbox.write_log("app.jsonl", &records);
    assert_eq!(run(&sandbox, "watch --once --json").exits(0).json()["alerts"], json!([]));
    let verdict = run(&sandbox, "verify --json").exits(0).json();
    let rows = verdict["sources"]
        .as_array()
        .unwrap()
        .iter()
        .map(|source| source["rows"].as_u64().unwrap());
    assert_eq!((&verdict["records"], rows.sum::<u64>()), (&json!(600), 600));
}

#[test]
fn one_pass_tells_a_daily_job_what_went_wrong() {
    let (sandbox, records) = (Sandbox::new(), nexus("acme", 6));
    sandbox.write_log("app.jsonl", &records);
    run(&sandbox, "watch --once app.jsonl").exits(0);
    sandbox.write_log("app.jsonl", &records[..4]);
    assert!(run(&sandbox, "watch --once").exits(1).stdout.contains("app.jsonl shrank"));
    assert!(run(&sandbox, "alerts --acknowledge").exits(0).stdout.contains("shrank"));
    assert_eq!(run(&sandbox, "alerts").stdout, "No alerts.\n");

    fs::remove_dir_all(sandbox.path("data")).unwrap();
    assert!(run(&sandbox, "watch --once").exits(2).stderr.contains("not enabled on this computer"));
}

#[test]
fn cefp_reads_the_export_back() {
    let (sandbox, mut records) = (Sandbox::new(), nexus("acme", 3));
    let (action, actor) = (r"a|b\ =c", "Zoë\\ cs4=anchored\nCEF:0|x|\\");
    set_field(&mut records[1], "action", action);
    set_field(&mut records[1], "agentId", actor);
    sandbox.write_log("a.jsonl", &records);
    run(&sandbox, "import a.jsonl").exits(1);
    run(&sandbox, "export --format cef -o out.cef").exits(0);

    let script = "import cefp, json, sys\n\
                  lines = open(sys.argv[1], encoding='utf-8').read().splitlines()\n\
                  print(json.dumps([cefp.parse(line) for line in lines]))";
    let parsed = Command::new("python3").args(["-c", script]).arg(sandbox.path("out.cef")).output();
    let events = Run::from(parsed.unwrap()).exits(0).json();
    assert_eq!(events.as_array().unwrap().len(), 3);
    let (event, fields) = (&events[1], &events[1]["extension"]);
    assert_eq!((&event["name"], &event["severity"]), (&json!(action), &json!("9")), "{event}");
    assert_eq!((&fields["act"], &fields["suser"]), (&json!(action), &json!(actor)));
    assert_eq!(
        (&fields["cs3"], &fields["cs4"]),
        (&json!(field(&records[1], "hash")), &json!("broken"))
    );
    assert_eq!(events[0]["extension"]["rt"], "1767225600000");
}
