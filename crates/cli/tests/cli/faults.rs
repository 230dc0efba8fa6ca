//! A case survives being shared, killed, starved of disk and asked nonsense.

use std::fs;
use std::process::Stdio;
use std::time::Instant;

use crate::damage::{damage, rounds};
use crate::support::{Run, Sandbox, nexus};

/// Checks the whole case, and returns how many records it has.
fn records_in_sound_case(sandbox: &Sandbox, case: &str) -> u64 {
    let json = sandbox.run(&["verify", "--case", case, "--json"]).exits(0).json();
    json["records"].as_u64().unwrap()
}

#[test]
fn processes_that_write_at_once_take_turns() {
    let sandbox = Sandbox::new();
    let log = nexus("a", 1200);
    // Each file overlaps the first record, so any order of arrival is intact.
    let names = [1, 2, 3, 4, 5, 6].map(|share| {
        let name = format!("{share}.jsonl");
        sandbox.write_log(&name, &log[..share * 200]);
        name
    });
    let start = |name: &String| {
        let mut command = sandbox.command(&["import", "--case", "c", name, "--json"]);
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    let runs =
        names.each_ref().map(start).map(|child| Run::from(child.wait_with_output().unwrap()));
    let added = runs.map(|run| run.exits(0).json()["new_records"].as_u64().unwrap());
    assert_eq!(added.iter().sum::<u64>(), 1200);
    assert_eq!(records_in_sound_case(&sandbox, "c"), 1200);

    let custody = sandbox.run_line("custody --case c --json").exits(0).json();
    let entries = custody["entries"].as_array().unwrap();
    assert_eq!(entries.iter().filter(|entry| entry["action"] == "import").count(), 6);
}

#[test]
fn an_import_that_is_killed_is_complete_or_absent() {
    let sandbox = Sandbox::new();
    sandbox.write_log("first.jsonl", &nexus("a", 10));
    sandbox.write_log("big.jsonl", &nexus("b", 2500));
    sandbox.run_line("import --case base first.jsonl").exits(0);
    let import = |case: &str| {
        fs::copy(sandbox.path("base"), sandbox.path(case)).unwrap();
        let mut command = sandbox.command(&["import", "--case", case, "big.jsonl"]);
        command.stdout(Stdio::null()).spawn().unwrap()
    };
    let started = Instant::now();
    assert!(import("whole").wait().unwrap().success());
    let (duration, mut random) = (started.elapsed(), fastrand::Rng::with_seed(5));

    for round in 0..10 {
        let case = format!("killed-{round}");
        let mut child = import(&case);
        std::thread::sleep(duration.mul_f64((f64::from(round) + random.f64()) / 9.0));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!([10, 2510].contains(&records_in_sound_case(&sandbox, &case)));
    }
    sandbox.run_line("import --case killed-4 big.jsonl").exits(0);
    assert_eq!(records_in_sound_case(&sandbox, "killed-4"), 2510);
}

/// A limit on file size makes writes fail as a full disk does, and needs no privileges.
#[cfg(unix)]
#[test]
fn an_import_that_runs_out_of_room_is_complete_or_absent() {
    let sandbox = Sandbox::new();
    sandbox.write_log("first.jsonl", &nexus("a", 10));
    sandbox.write_log("big.jsonl", &nexus("b", 2500));
    sandbox.run_line("import --case base first.jsonl").exits(0);
    let mut outcomes = Vec::new();
    for sectors in [80, 300, 600, 1200, 2400, 40_000] {
        let case = format!("limited-{sectors}");
        fs::copy(sandbox.path("base"), sandbox.path(&case)).unwrap();
        let script = format!(
            "trap '' XFSZ; ulimit -f {sectors}; exec \"$0\" import --case {case} big.jsonl"
        );
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_tickmark")]).current_dir(sandbox.path(""));
        let run = Run::from(shell.output().unwrap());
        let outcome = (run.code, records_in_sound_case(&sandbox, &case));
        assert!([(2, 10), (0, 2510)].contains(&outcome), "{sectors}: {outcome:?} {}", run.stderr);
        outcomes.push(run.code);
    }
    assert_eq!((outcomes[0], outcomes[5]), (2, 0));
}

#[test]
fn any_time_or_query_that_is_typed_is_used_or_refused_in_words() {
    let sandbox = Sandbox::new();
    sandbox.write_log("a.jsonl", &nexus("a", 3));
    sandbox.run_line("import --case c a.jsonl").exits(0);
    let typed = [
        ("from", "2026-Q1"),
        ("to", "9999-12"),
        ("to", "2026-01-31T09:00:00+01:00"),
        ("query", r#"{"from":0,"any_of":[{"min_risk":1,"records":[{"source":1,"row":0}]}]}"#),
    ];
    rounds(80, |rng| {
        let (option, text) = rng.choice(typed).unwrap();
        let text = String::from_utf8_lossy(&damage(text, rng)).replace('\0', "");
        let option = format!("--{option}={text}");
        let run = sandbox.run(&["export", "--case", "c", "--format", "jsonl", "-o", "-", &option]);
        assert!(
            run.code == 0 || (run.code == 2 && !run.stderr.is_empty()),
            "{option}: {}",
            run.stderr
        );
    });
}
