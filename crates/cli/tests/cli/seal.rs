//! `keygen`, `seal`, `redact`, `key` and `anchor`, as a sender and a recipient use them.

use crate::support::{Sandbox, field, nexus, set_field};

fn sender(log: &[String]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_log("log.jsonl", log);
    sandbox.run_line("import --case a.tickmark log.jsonl");
    sandbox.run_line("keygen -o officer.key").exits(0);
    sandbox
}

const SEAL: &str = "seal --case a.tickmark --signing-key officer.key";

#[test]
fn a_bundle_is_sealed_redacted_and_anchored_by_its_key() {
    let sandbox = sender(&nexus("acme", 5));
    assert!(sandbox.run_line("fields --case a.tickmark").exits(0).stdout.contains("metadata.tool"));
    let sealed = sandbox
        .run_line(&format!("{SEAL} --redact agentId --redact metadata.actorType -o q1.json"))
        .exits(0);
    assert!(sealed.stderr.contains("withheld from metadata.actorType can still be read in action"));
    assert!(sealed.stderr.contains(&sandbox.run_line("key show officer.key.pub").stdout[..64]));
    sandbox.run_line("redact q1.json --redact after -o less.json").exits(0);
    assert!(["agent-1", "Zürich"].iter().all(|value| !sandbox.read("less.json").contains(value)));

    let anchored = |line| sandbox.run_line(line).exits(0).json()["anchored_records"].clone();
    assert_eq!(anchored("verify --json less.json"), 0);
    assert_eq!(anchored("verify --json less.json --key officer.key.pub"), 5);

    sandbox.run_line("import --case b.tickmark less.json").exits(0);
    let pin = "key pin officer.key.pub --case b.tickmark --label Acme --obtained call --chain";
    assert!(sandbox.run_line(&format!("{pin} q2")).exits(2).stderr.contains("no chain called q2"));
    assert!(sandbox.run_line(&format!("{pin} q1")).exits(0).stdout.contains("Intact and anchored"));
    assert_eq!(anchored("verify --json --case b.tickmark"), 5);
    sandbox.run_line("key revoke 1 --case b.tickmark --reason stolen").exits(0);
    assert_eq!(anchored("verify --json --case b.tickmark"), 0);
    assert!(sandbox.run_line("key list --case b.tickmark").stdout.contains("stolen"));
}

#[test]
fn sealing_broken_evidence_warns_both_ends() {
    let mut log = nexus("acme", 5);
    set_field(&mut log[2], "resourceId", "edited");
    let sandbox = sender(&log);
    let sealed = sandbox.run_line(&format!("{SEAL} --id r0 -o -")).exits(0);
    assert!(sealed.stderr.contains("the evidence is broken"));
    sandbox.write("q1.json", sealed.stdout);
    let checked = sandbox.run_line("verify q1.json --key officer.key.pub").exits(3);
    assert!(checked.stdout.lines().next().unwrap().contains("sealed from broken evidence"));
}

#[test]
fn a_private_key_is_never_overwritten_printed_or_stored() {
    let sandbox = sender(&nexus("acme", 2));
    let private = sandbox.read("officer.key");
    let body = private.lines().nth(1).unwrap();
    sandbox.run_line(&format!("{SEAL} -o q1.json")).exits(0);
    for line in [
        "keygen -o officer.key",
        &format!("{SEAL} -o officer.key"),
        "report --case a.tickmark --signing-key officer.key --format csv -o officer.key",
        "verify log.jsonl --key officer.key",
        "import --case a.tickmark officer.key",
        "seal --case a.tickmark --signing-key officer.key.pub -o q2.json",
        "redact q1.json --redact agentId -o q1.json",
    ] {
        let refused = sandbox.run_line(line).exits(2);
        assert!(!(refused.stdout + &refused.stderr).contains(&body[24..40]), "{line}");
    }
    assert_eq!(sandbox.read("officer.key"), private);
    let case = std::fs::read(sandbox.path("a.tickmark")).unwrap();
    assert!(!String::from_utf8_lossy(&case).contains(&body[24..40]));
}

#[test]
fn an_anchor_is_added_listed_and_removed() {
    let log = nexus("acme", 5);
    let sandbox = sender(&log);
    let add = |hash: &str| {
        sandbox.run_line(&format!(
            "anchor add {hash} --case a.tickmark --chain acme --obtained letter"
        ))
    };
    assert!(add(&field(&log[2], "hash")).exits(0).stdout.contains("3 of 5 records vouched for"));
    assert!(add(&"12".repeat(32)).exits(0).stdout.contains("Broken"));
    add("1234").exits(2);
    let listed = sandbox.run_line("anchor list --case a.tickmark --json").json();
    assert_eq!(
        [&listed["anchors"][0]["state"], &listed["anchors"][1]["state"]],
        ["holds", "contradicted"]
    );
    assert_eq!(listed["remembered_heads"][0]["head"], field(&log[4], "hash"));
    sandbox.run_line("anchor remove 2 --case a.tickmark").exits(0);
    sandbox.run_line("verify --case a.tickmark").exits(0);
}
