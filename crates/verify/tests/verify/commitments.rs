//! Field-level Merkle rules in profiles, against trees that are built here by hand.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_verify::{Assessment, Code, Options, Profile, Verdict};

use crate::producers::{ZEROS, time};
use crate::support::{Outcome, check, check_with, input, lines, sha256};

const RFC_6962: &str = r#"
tree.leaf = [{ hex = "00" }, { json = "jcs", members = ["name", "value"] }]
tree.node = [{ hex = "01" }, { field = "left", apply = "from_hex" }, { field = "right", apply = "from_hex" }]
tree.odd = "promote"
"#;

type Hash = [u8; 32];

fn leaf(name: &str, value: &Value) -> Hash {
    Sha256::digest(format!("\0{}", json!({"name": name, "value": value}))).into()
}

fn node(left: Hash, right: Hash) -> Hash {
    Sha256::digest([&[1], &left[..], &right].concat()).into()
}

/// The built-in profile for Hexarch's Merkle records, with `rule` added to its `[commitment]`.
fn with_rule(rule: &str) -> Options {
    let toml = Profile::load("hexarch-merkle").unwrap().toml().to_owned();
    let toml = toml.replace("[commitment]\n", &format!("[commitment]\n{rule}\n"));
    let mut options = Options::default();
    options.profile = Some(Profile::parse("rule.toml", &toml).unwrap());
    options
}

fn check_rule(log: &[Value], rule: &str) -> Assessment {
    check_with(&[input("log", lines(log))], &with_rule(rule))
}

/// `commit` gives each record its root, and may add to it.
fn log(commit: impl Fn(&mut Value) -> String) -> Vec<Value> {
    let mut link = ZEROS.to_owned();
    let record = |index| {
        let mut record = json!({"id": format!("r{index}"), "timestamp": time(index), "action": "DECISION",
            "payload": {"user": {"email": "ann@example.com"}, "decision": "ALLOW", "cost": index}});
        let root = commit(&mut record);
        let hash = sha256(format!("{root}{link}"));
        record["prev_hash"] = std::mem::replace(&mut link, hash.clone()).into();
        (record["merkle_root"], record["entry_hash"]) = (root.into(), hash.into());
        record
    };
    (0..4).map(record).collect()
}

fn payload_leaves(record: &Value) -> [Hash; 3] {
    ["cost", "decision", "user"].map(|name| leaf(name, &record["payload"][name]))
}

fn payload_root(record: &mut Value) -> String {
    let [cost, decision, user] = payload_leaves(record);
    const_hex::encode(node(node(cost, decision), user))
}

#[test]
fn a_known_rule_binds_the_fields_that_it_takes() {
    let (mut log, rule) = (log(payload_root), format!("of = \"payload\"{RFC_6962}"));
    assert_eq!(check(&log).faults(), [Code::ContentUnbound]);
    let opened = check_rule(&log, &rule);
    assert_eq!(opened.verdict, Verdict::Intact);
    assert_eq!(opened.unprotected_fields, ["action", "id", "timestamp"]);

    log[1]["payload"]["decision"] = "DENY".into();
    log[3]["payload"]["added"] = true.into();
    let edited = check_rule(&log, &rule);
    assert_eq!(
        (edited.faults(), edited.blamed()),
        (vec![Code::DisclosureInvalid], vec!["r1", "r3"])
    );
}

#[test]
fn a_rule_that_fits_no_record_accuses_none() {
    let rule = format!("of = \"payload\"{}", RFC_6962.replace("promote", "duplicate"));
    assert_eq!(check_rule(&log(payload_root), &rule).faults(), [Code::ContentUnbound]);
}

#[test]
fn leaves_can_be_listed_salted_and_joined_as_text() {
    let mut log = log(|record| {
        record["salts"] = json!({"timestamp": "s1", "action": "s2", "payload.user.email": "s3"});
        let leaves = [
            ("timestamp", "/timestamp"),
            ("action", "/action"),
            ("payload.user.email", "/payload/user/email"),
        ];
        let [a, b, c] = leaves.map(|(name, at)| {
            let [salt, value] = [&record["salts"][name], record.pointer(at).unwrap()]
                .map(|it| it.as_str().unwrap());
            sha256(format!("{salt}|{name}|{value}"))
        });
        sha256(sha256(a + &b) + &sha256(c.repeat(2)))
    });
    let rule = r#"
fields = ["timestamp", "action", "payload.user.email"]
salts = "salts"
tree.leaf = { join = "|", parts = [{ field = "salt" }, { field = "name" }, { field = "value" }] }
tree.node = [{ field = "left" }, { field = "right" }]
tree.odd = "duplicate""#;
    let opened = check_rule(&log, rule);
    assert_eq!(opened.verdict, Verdict::Intact);
    assert_eq!(opened.unprotected_fields, ["id", "payload.cost", "payload.decision"]);
    log[2]["salts"]["action"] = "s9".into();
    assert_eq!(check_rule(&log, rule).blamed(), ["r2"]);
}

#[test]
fn a_whole_record_can_be_flattened_and_its_leaves_sorted_by_hash() {
    let log = log(|record| {
        let names = ["id", "action", "payload.cost", "payload.decision", "payload.user.email"];
        let mut leaves = names.map(|name| {
            leaf(name, record.pointer(&format!("/{}", name.replace('.', "/"))).unwrap())
        });
        leaves.sort_unstable();
        let [a, b, c, d, e] = leaves;
        const_hex::encode(node(node(node(a, b), node(c, d)), node(node(e, [0; 32]), [0; 32])))
    });
    let rule = format!(
        "flatten = true\norder = \"hash\"\nwithout = [\"timestamp\", \"merkle_root\", \"prev_hash\", \"entry_hash\"]{}",
        RFC_6962.replace("promote", "zeros")
    );
    let opened = check_rule(&log, &rule);
    assert_eq!(
        (opened.verdict, opened.unprotected_fields),
        (Verdict::Intact, vec!["timestamp".into()])
    );
}

#[test]
fn side_tagged_paths_prove_the_fields_that_are_shown() {
    type Step = fn(&str, String) -> Value;
    let spellings: [(Step, &str); 3] = [
        (
            |side, hash| json!({"side": side, "hash": hash}),
            r#"sibling = "hash", is_left = { field = "side", is = "L" }"#,
        ),
        (|side, hash| json!([hash, side]), r#"sibling = "0", is_left = { field = "1", is = "L" }"#),
        (
            |side, hash| json!(format!("{side}:{hash}")),
            r#"sibling = "step", is_left = { field = "step", like = "L:*" }"#,
        ),
    ];
    for (step, keys) in spellings {
        let mut log = log(|record| {
            let ([cost, decision, user], root) = (payload_leaves(record), payload_root(record));
            let step = |side, hash| step(side, const_hex::encode(hash));
            record["payload"].as_object_mut().unwrap().remove("user");
            record["proofs"] = json!({"cost": [step("R", decision), step("R", user)],
                "decision": [step("L", cost), step("R", user)]});
            root
        });
        let rule = format!("of = \"payload\"\npaths = {{ at = \"proofs\", {keys} }}{RFC_6962}");
        let opened = check_rule(&log, &rule);
        assert!(opened.verdict == Verdict::Intact && opened.has(Code::Redacted), "{keys}");

        log[0]["payload"]["decision"] = "DENY".into();
        log[2]["payload"]["user"] = "with no proof".into();
        assert_eq!(check_rule(&log, &rule).blamed(), ["r0", "r2"]);
    }
}

#[test]
fn a_leaf_that_leaves_out_the_value_binds_nothing() {
    let log = log(|_| sha256("action"));
    let rule = RFC_6962.replace(
        r#"[{ hex = "00" }, { json = "jcs", members = ["name", "value"] }]"#,
        r#"{ field = "name" }"#,
    );
    assert_eq!(
        check_rule(&log, &format!("fields = \"action\"{rule}")).faults(),
        [Code::ContentUnbound]
    );
}
