//! `tickmark discover`, and unknown logs in a case.

use sha2::{Digest, Sha256};

use crate::support::{Sandbox, nexus};

fn table(secret: &str) -> String {
    let (mut text, mut link) = ("id,ts,actor,action,prev,row_hash\n".to_owned(), String::new());
    for number in 0..6 {
        let cells = format!("e{number},2026-01-05T09:0{number}:00Z,ann,act{number},{link}");
        link = const_hex::encode(Sha256::digest(secret.to_owned() + &cells.replace(',', "|")));
        text += &format!("{cells},{link}\n");
    }
    text
}

#[test]
fn the_printed_profile_checks_the_log_without_a_search() {
    let sandbox = Sandbox::new();
    sandbox.write("audit.csv", table(""));
    let run = sandbox.run_line("discover audit.csv --discovery-seconds 600").exits(0);
    assert!(run.stderr.contains("Intact, not anchored"));
    sandbox.write("audit.toml", run.stdout);
    sandbox.write("edited.csv", table("").replace("act3", "act9"));
    let run =
        sandbox.run_line("verify edited.csv --profile audit.toml --discovery-seconds 0 --json");
    assert_eq!(run.exits(1).json()["findings"][0]["records"][0], "e3");
}

#[test]
fn without_a_recipe_the_profile_is_still_printed() {
    let sandbox = Sandbox::new();
    sandbox.write("keyed.csv", table("secret"));
    let run = sandbox.run_line("discover keyed.csv --discovery-seconds 0").exits(3);
    assert!(run.stdout.contains("link = \"prev\"") && run.stderr.contains("No recipe was found"));
}

#[test]
fn a_known_format_gives_its_own_profile_and_two_logs_give_none() {
    let sandbox = Sandbox::new();
    sandbox.write_log("nexus.jsonl", &nexus("acme", 3));
    sandbox.write("audit.csv", table(""));
    assert!(sandbox.run_line("discover nexus.jsonl").exits(0).stdout.contains("name = \"nexus\""));
    let run = sandbox.run_line("discover nexus.jsonl audit.csv").exits(2);
    assert!(run.stderr.contains("nexus.jsonl and audit.csv are different logs"));
}

#[test]
fn a_case_keeps_what_was_discovered() {
    let sandbox = Sandbox::new();
    let whole = table("");
    let lines: Vec<&str> = whole.lines().collect();
    sandbox.write("first.csv", lines[..5].join("\n") + "\n");
    sandbox.write("second.csv", [&lines[..1], &lines[5..]].concat().join("\n") + "\n");
    sandbox.run_line("import --case a.tickmark first.csv --discovery-seconds 600").exits(0);
    sandbox.run_line("import --case a.tickmark second.csv --discovery-seconds 0").exits(0);
    let result =
        sandbox.run_line("verify --case a.tickmark --discovery-seconds 0 --json").exits(0).json();
    assert_eq!((&result["records"], result["chains"].as_array().unwrap().len()), (&6.into(), 1));
}
