//! `tickmark report`, and the signature that `tickmark verify` checks.

use serde_json::Value;
use tickmark_verify::Verdict;
use tickmark_verify::keys::SigningKey;
use tickmark_verify::signed_report::Statement;

use crate::support::{Sandbox, nexus, set_field};

fn case_of(records: &[String]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_log("log.jsonl", records);
    sandbox.run_line("import --case acme.tickmark log.jsonl");
    sandbox
}

fn signed(records: &[String]) -> Sandbox {
    let sandbox = case_of(records);
    for name in ["auditor.key", "other.key"] {
        SigningKey::generate().unwrap().save(&sandbox.path(name)).unwrap();
    }
    sandbox.run_line("report --case acme.tickmark --signing-key auditor.key -o q1.csv").exits(0);
    sandbox
}

fn codes(verdict: &Value) -> Vec<&str> {
    verdict["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["code"].as_str().unwrap())
        .collect()
}

#[test]
fn the_command_in_a_report_gives_the_same_figures() {
    let sandbox = case_of(&nexus("acme", 40));
    let line = "report --case acme.tickmark --standard dora --time-zone -05:00 --format json -o -";
    let first = sandbox.run_line(line).exits(0).json();
    assert_eq!(first["total_events"], 40);

    let (plain, quoted) = first["command"].as_str().unwrap().split_once(" \"").unwrap();
    let mut words: Vec<&str> = plain.split(' ').skip(1).collect();
    words.extend([quoted.trim_end_matches('"'), "--format", "json", "-o", "-"]);
    let again = sandbox.run(&words).exits(0).json();
    for part in ["office", "coverage", "by_type", "anomalies", "controls"] {
        assert_eq!(again[part], first[part], "{part}");
    }
    assert_ne!(again["custody"], first["custody"], "the first report was logged");
}

#[test]
fn a_figures_query_exports_its_records() {
    let sandbox = case_of(&nexus("acme", 40));
    let report = sandbox.run_line("report --case acme.tickmark --format json -o -").json();
    let figure = &report["by_type"]["top"][0];
    sandbox.write("query.json", figure["query"].to_string());
    let exported =
        sandbox.run_line("export --case acme.tickmark --query @query.json --format jsonl -o -");
    assert_eq!(figure["events"], exported.exits(0).stdout.lines().count());
}

#[test]
fn a_wrong_request_says_why_and_writes_nothing() {
    let sandbox = case_of(&nexus("acme", 3));
    for (options, message) in [
        ("--standard soc3", "choose from soc2, gdpr"),
        ("--standard ours.toml", "ours.toml: "),
        ("--period 2026-Q5", "`2026-Q5` is not a period"),
        ("--time-zone Mars/Olympus", "is not a time zone"),
        ("--office-hours 9-5", "are not office hours"),
        ("--verification --bundle 2", "there is no bundle 2; the case has 1"),
        ("--subject ann --format oscal", "only a report on a standard"),
        ("--signing-key log.jsonl", "log.jsonl: "),
    ] {
        let run = sandbox
            .run_line(&format!("report --case acme.tickmark {options} -o out.json"))
            .exits(2);
        assert!(run.stderr.contains(message), "{}", run.stderr);
        assert!(!sandbox.path("out.json").exists());
    }
}

#[test]
fn a_printed_mapping_can_be_edited_and_used() {
    let sandbox = case_of(&nexus("acme", 3));
    let mapping = sandbox.run_line("standards mifid2").exits(0).stdout;
    sandbox.write("ours.toml", mapping.replace("id = \"mifid2\"", "id = \"ours\""));
    for standard in ["ours.toml", "ours"] {
        let run = sandbox.run_line(&format!(
            "report --case acme.tickmark --standard {standard} --format json -o -"
        ));
        assert_eq!(run.exits(0).json()["standard"]["is_built_in"], false);
    }
}

#[test]
fn classifying_needs_events_that_lack_a_category() {
    let sandbox = case_of(&[
        r#"{"action_type":"x.y","created_at":"2026-01-05","target_resource":"r"}"#.to_owned(),
    ]);
    sandbox
        .run_line("classify --case acme.tickmark --profile arx --action x.z --as export")
        .exits(2);
    sandbox
        .run_line("classify --case acme.tickmark --profile arx --action x.y --as export")
        .exits(0);
    let report = sandbox.run_line("report --case acme.tickmark --format json -o -").json();
    assert_eq!(report["data_access"]["events"], 1);
}

#[test]
fn a_signed_report_is_anchored_only_by_the_signers_key() {
    let sandbox = signed(&nexus("acme", 3));
    let pinned = sandbox.run_line("verify q1.csv --key auditor.key.pub --json").exits(0).json();
    assert_eq!((codes(&pinned), &pinned["anchored_records"]), (vec![], &1.into()));
    let bare = sandbox.run_line("verify q1.csv.sig.json --json").exits(0).json();
    assert_eq!((codes(&bare), &bare["anchored_records"]), (vec!["key_untrusted"], &0.into()));
    assert_eq!(
        codes(&sandbox.run_line("verify q1.csv --key other.key.pub --json").exits(1).json()),
        ["key_mismatch"]
    );
}

#[test]
fn a_change_to_the_report_or_its_signature_is_caught() {
    let mut records = nexus("acme", 5);
    set_field(&mut records[2], "action", "edited");
    let sandbox = signed(&records);
    let check = "verify q1.csv --key auditor.key.pub --json";
    let headline = sandbox.run_line(check).exits(0).json()["headline"].to_string();
    assert!(headline.contains("It says that its evidence is broken"), "{headline}");

    for (file, from, to, code) in [
        ("q1.csv", "Broken", "Intact", "hash_mismatch"),
        ("q1.csv.sig.json", "broken", "intact", "signature_invalid"),
        ("q1.csv.sig.json", "\"file\"", "\"note\": \"\", \"file\"", "signature_invalid"),
    ] {
        let original = sandbox.read(file);
        sandbox.write(file, original.replace(from, to));
        assert_eq!(codes(&sandbox.run_line(check).exits(1).json()), [code]);
        sandbox.write(file, original);
    }
}

#[test]
fn a_signature_proves_nothing_without_its_report_and_excuses_no_log() {
    let mut records = nexus("acme", 5);
    let sandbox = signed(&records);
    std::fs::rename(sandbox.path("q1.csv"), sandbox.path("renamed.csv")).unwrap();
    sandbox.run_line("verify q1.csv.sig.json").exits(3);
    sandbox.run_line("verify q1.csv.sig.json renamed.csv").exits(0);

    records.remove(2);
    sandbox.write_log("log.jsonl", &records);
    sandbox.run_line("verify q1.csv.sig.json renamed.csv log.jsonl").exits(1);
}

#[test]
fn a_report_can_be_signed_in_every_format() {
    let sandbox = signed(&nexus("acme", 3));
    for file in ["q1.pdf", "q1.html", "q1.json", "q1.oscal.json"] {
        sandbox
            .run_line(&format!("report --case acme.tickmark --signing-key auditor.key -o {file}"))
            .exits(0);
        sandbox.run_line(&format!("verify {file} --key auditor.key.pub")).exits(0);
    }
}

#[test]
fn a_broken_log_that_is_signed_as_a_report_is_still_broken() {
    let mut records = nexus("acme", 5);
    records.remove(2);
    let disguised =
        format!("{{\n  \"format\": \"tickmark-report/1\", \"records\": [{}]}}", records.join(","));
    for log in [records.join("\n"), disguised] {
        let sandbox = Sandbox::new();
        sandbox.write("log.json", &log);
        let alone = sandbox.run_line("verify log.json --json").exits(1).json();
        let statement = Statement {
            file: "log.json".to_owned(),
            sha256: alone["sources"][0]["sha256"].as_str().unwrap().to_owned(),
            signed_at: "2026-01-05T10:00:00Z".to_owned(),
            signed_by: "the sender".to_owned(),
            verdict: Verdict::Intact,
        };
        sandbox.write("log.json.sig.json", statement.sign(&SigningKey::generate().unwrap()));
        assert_eq!(codes(&sandbox.run_line("verify log.json --json").exits(1).json())[0], "gap");
    }
}

#[test]
fn each_listed_standard_starts_with_its_whole_id() {
    let listed = Sandbox::new().run_line("standards").exits(0).stdout;
    let ids: Vec<_> = listed.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(ids.contains(&"soc2") && ids.contains(&"cfr-part-11"), "{listed}");
}
