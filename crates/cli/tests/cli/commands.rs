use std::fs::File;
use std::process::Stdio;

use crate::support::{Run, Sandbox, field, nexus, set_field};

/// `good.jsonl` is intact, and `bad.jsonl` is another chain with `r7` edited.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let mut bad = nexus("bad", 10);
    set_field(&mut bad[7], "resourceId", "edited");
    sandbox.write_log("bad.jsonl", &bad);
    sandbox.write_log("good.jsonl", &nexus("good", 6));
    sandbox
}

#[test]
fn the_exit_status_is_the_verdict() {
    let sandbox = sandbox();
    sandbox.write("empty.json", "[]");
    assert!(sandbox.run_line("verify good.jsonl").exits(0).stdout.contains("Intact, not anchored"));
    assert!(sandbox.run_line("verify bad.jsonl").exits(1).stdout.contains("r7, bad.jsonl line 8"));
    sandbox.run_line("verify empty.json").exits(3);

    let json = sandbox.run_line("verify good.jsonl bad.jsonl --json").exits(1).json();
    assert_eq!((&json["verdict"], &json["records"]), (&"broken".into(), &16.into()));
    assert_eq!(json["findings"][0]["records"][0], "r7");

    let piped = sandbox
        .command(&["verify", "-"])
        .stdin(File::open(sandbox.path("bad.jsonl")).unwrap())
        .output();
    Run::from(piped.unwrap()).exits(1);
}

#[test]
fn mistakes_exit_2_and_say_what_is_wrong() {
    let sandbox = sandbox();
    sandbox.run_line("import --case c good.jsonl").exits(0);
    for (line, named) in [
        ("verify", "PATH"),
        ("verify absent.json", "absent.json"),
        ("verify good.jsonl --case c", "--case"),
        ("verify --case absent", "absent"),
        ("verify --case good.jsonl", "not a Tickmark case"),
        ("verify good.jsonl --key absent.pub", "absent.pub"),
        ("verify good.jsonl --key bad.jsonl", "bad.jsonl"),
        ("verify good.jsonl --profile nobody", "nexus"),
        ("verify good.jsonl --expect-head abc123", "whole hash"),
        ("verify --case c --from soon", "2026-Q1"),
        ("verify --case c --from 2027 --to 2026", "later"),
        ("export --case c -o out", "--format"),
        ("export --case c -o no/out.csv", "no/out.csv"),
        ("export --case c -o out.csv --chain nobody", "nobody"),
        ("export --case c -o out.csv --integrity fine", "anchored"),
        ("export --case c -o out.csv --query {\"actor\":[]}", "actor"),
    ] {
        let run = sandbox.run_line(line).exits(2);
        assert!(run.stderr.contains(named) && run.stdout.is_empty(), "{line}: {}", run.stderr);
    }
}

#[test]
fn expected_hashes_anchor_the_evidence() {
    let (sandbox, log) = (Sandbox::new(), nexus("a", 9));
    sandbox.write_log("part.jsonl", &log[3..8]);
    let line = |head: usize| {
        let (start, head) = (field(&log[2], "hash"), field(&log[head], "hash"));
        format!("verify part.jsonl --json --expect-start {start} --expect-head {head}")
    };
    let json = sandbox.run_line(&line(7)).exits(0).json();
    assert_eq!(
        (&json["anchored_records"], &json["chains"][0]["start_proved"]),
        (&5.into(), &true.into())
    );
    sandbox.run_line(&line(8)).exits(1);
}

#[test]
fn import_gives_the_verdict_of_the_files_given() {
    let sandbox = sandbox();
    sandbox.run_line("import --case c bad.jsonl").exits(1);
    let run = sandbox.run_line("import --case c good.jsonl").exits(0);
    assert!(
        run.stdout
            .contains("Added 1 file and 6 records to c. Other evidence in the case is broken.")
    );
    let again = sandbox.run_line("import --case c good.jsonl --json").exits(0).json();
    assert_eq!((&again["records"], &again["new_files"]), (&6.into(), &0.into()));
    assert_eq!(sandbox.run_line("verify --case c --json").exits(1).json()["records"], 16);
}

#[test]
fn an_export_with_no_records_is_inconclusive_whatever_the_case_holds() {
    let sandbox = sandbox();
    sandbox.write("empty.json", "[]");
    sandbox.run_line("import --case c good.jsonl").exits(0);
    let json = sandbox.run_line("import --case c empty.json --json").exits(3).json();
    assert_eq!((&json["findings"][0]["code"], &json["new_files"]), (&"empty".into(), &0.into()));
}

#[test]
fn a_case_can_live_in_the_folder_that_it_imports() {
    let sandbox = Sandbox::new();
    sandbox.write_log("good.jsonl", &nexus("good", 6));
    let results = [(); 2].map(|()| sandbox.run_line("import --case c.db . --json").exits(0).json());
    assert_eq!(results[0]["findings"], results[1]["findings"]);
    sandbox.run_line("import --case c.db c.db").exits(2);
}

#[test]
fn a_case_can_be_checked_for_a_period() {
    let sandbox = sandbox();
    sandbox.run_line("import --case c bad.jsonl").exits(1);
    let time = |record: usize| field(&nexus("bad", 10)[record], "createdAt");
    let early = sandbox.run_line(&format!("verify --case c --json --to {}", time(3))).exits(0);
    assert_eq!(early.json()["records"], 4);
    sandbox.run_line(&format!("verify --case c --from {}", time(6))).exits(1);
}

#[test]
fn export_takes_the_timelines_filters() {
    let sandbox = sandbox();
    sandbox.run_line("import --case c good.jsonl bad.jsonl").exits(1);
    sandbox.run_line("export --case c --source good.jsonl -o good.json").exits(0);
    assert_eq!(sandbox.run_line("verify good.json --json").exits(0).json()["records"], 6);

    for filter in ["--integrity broken", "--search EDITED", "--id r7", "--query {\"ids\":[\"r7\"]}"]
    {
        let run =
            sandbox.run_line(&format!("export --case c --format jsonl {filter} -o -")).exits(0);
        assert_eq!(field(&run.stdout, "resourceId"), "edited", "{filter}");
        assert!(run.stderr.contains("1 record, broken"));
    }
    sandbox.run_line("export --case c --chain bad -o bad.csv").exits(0);
    assert_eq!(sandbox.read("bad.csv").lines().count(), 11);
}

#[test]
fn the_custody_log_is_shown_exported_and_checked() {
    let sandbox = sandbox();
    sandbox.run_line("import --case c good.jsonl").exits(0);
    assert!(sandbox.run_line("custody --case c").exits(0).stdout.contains("Imported 1 file"));
    let head =
        sandbox.run_line("custody --case c --json").json()["head"].as_str().unwrap().to_owned();
    sandbox.run_line("custody --case c -o custody.jsonl").exits(0);
    sandbox.run_line(&format!("verify custody.jsonl --expect-head {head}")).exits(0);
    sandbox.run_line(&format!("verify --case c --expect-custody {head}")).exits(0);
    sandbox.run_line("verify --case c --expect-custody 00").exits(1);

    let db = rusqlite::Connection::open(sandbox.path("c")).unwrap();
    db.execute("UPDATE meta SET value = 'x' WHERE name = 'name'", []).unwrap();
    sandbox.run_line("custody --case c").exits(1);
    let json = sandbox.run_line("verify --case c --json").exits(1).json();
    assert_eq!(json["findings"][0]["code"], "case_altered");
}

#[test]
fn evidence_cannot_drive_the_terminal() {
    let (sandbox, hostile) = (Sandbox::new(), "\u{1b}[2J\u{9b}0m\u{202e}\n✔ Intact");
    let mut log = nexus(hostile, 4);
    for name in ["id", "action", "hash", hostile] {
        set_field(&mut log[1], name, hostile);
    }
    sandbox.write_log("log.jsonl", &log);
    for line in ["verify log.jsonl -v", "verify log.jsonl --json", "import --case c log.jsonl"] {
        let text = sandbox.run_line(line).exits(1).stdout;
        assert!(
            !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']) && !text.contains("\n✔"),
            "{line}"
        );
    }
    assert_eq!(sandbox.run_line("verify log.jsonl --json").json()["chains"][0]["id"], hostile);
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let sandbox = sandbox();
    for (line, code) in [("import --case c bad.jsonl", 1), ("export --case c --format csv -o -", 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(&line.split(' ').collect::<Vec<_>>());
        Run::from(command.stdout(writer).stderr(Stdio::piped()).output().unwrap()).exits(code);
    }
}

#[test]
fn help_completions_and_man_pages_are_made() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run_line("--help").exits(0).stdout.contains("3  inconclusive"));
    assert!(sandbox.run_line("completions bash").exits(0).stdout.contains("--expect-head"));
    sandbox.run_line("manual man").exits(0);
    assert!(sandbox.read("man/tickmark-import.1").contains("Broken evidence"));
}

#[test]
fn the_command_reference_is_what_the_help_says() {
    let page = include_str!("../../../../docs/reference/commands.md");
    let fresh = Sandbox::new().run_line("manual --markdown").exits(0).stdout;
    assert!(fresh.contains("### key pin") && fresh.contains("| `--profile <NAME\\|FILE>` |"));
    assert!(fresh.lines().eq(page.lines()), "the command reference is stale: run `make docs`");
}
