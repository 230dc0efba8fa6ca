//! Logs that another program saved again: what is mended, what is explained, and what is neither.

use serde_json::{Value, json};
use tickmark_verify::{Assessment, Code, Profile, Verdict};

use crate::producers::{HEXARCH, NEXUS};
use crate::support::{Outcome, check, check_bytes, lines, sha256};

fn cause(result: &Assessment) -> String {
    result.finding(Code::HashMismatch).likely_cause.clone().unwrap_or_default()
}

/// A Hexarch log whose third record was written with `value`, and exported with `exported`.
fn exporting(value: Value, exported: Value) -> Vec<Value> {
    let mut log = HEXARCH.log(5);
    log[2]["changes"]["value"] = value;
    HEXARCH.relink(&mut log);
    log[2]["changes"]["value"] = exported;
    log
}

#[test]
fn an_equal_value_in_another_spelling_proves_its_record() {
    for (value, exported) in [
        (json!(100.0), json!(100)),
        (json!([1, 2.0, 3, 4.0]), json!([1, 2, 3, 4])),
        (json!("2026-01-05T09:00:00.120Z"), json!("2026-01-05T09:00:00.12Z")),
    ] {
        let log = exporting(value, exported);
        assert_eq!(
            (check(&log).verdict, &check(&log).finding(Code::Repaired).records[0][..]),
            (Verdict::Intact, "r2")
        );
        let inspection = Profile::load("hexarch").unwrap().inspect(&log[2].to_string(), 0);
        assert_eq!(inspection.hashes_match, Some(true));
    }
}

#[test]
fn what_only_a_table_does_to_text_is_an_edit_in_json() {
    for (value, exported) in [
        ("2026-01-05T09:00:00Z", "2026-01-05T09:00:00"),
        ("2026-01-05T09:00:00.000Z", "2026-01-05T09:00:00"),
        ("2026-01-05 09:00:00", "2026-01-05T09:00:00"),
        ("-250", "'-250"),
    ] {
        let log = exporting(value.into(), exported.into());
        let result = check(&log);
        assert_eq!((result.verdict, result.blamed()), (Verdict::Broken, vec!["r2"]), "{value}");
        assert!(cause(&result).contains("spreadsheet") && !result.has(Code::Repaired));
        let inspection = Profile::load("hexarch").unwrap().inspect(&log[2].to_string(), 0);
        assert_eq!(inspection.hashes_match, Some(false));
    }
}

#[test]
fn a_table_may_guard_a_formula_but_its_text_keeps_a_zone() {
    let (link, time) = ("0".repeat(64), "2026-01-05T09:00:00.250Z");
    let hash = sha256([&link, time, "acme", "=1+1", r#"{"after":"x"}"#].join("\n"));
    let table = |action: &str, time: &str| {
        let header = "id,tenantId,action,after,createdAt,prevHash,hash";
        check_bytes(format!("{header}\nr0,acme,{action},x,{time},{link},{hash}\n"))
    };
    let guarded = table("'=1+1", time);
    assert!(guarded.verdict == Verdict::Intact && guarded.has(Code::Repaired));
    assert_ne!(table("=1+1", time.trim_end_matches('Z')).verdict, Verdict::Intact);
}

#[test]
fn lost_information_is_named_and_stays_a_failure() {
    for (value, exported, word) in [
        (json!(9_007_199_254_741_077_u64), json!(9_007_199_254_741_076_u64), "rounded"),
        (json!({"a": [1, null]}), json!("{'a': [1, None]}"), "pandas"),
        (json!({"a": 1}), json!("@{a=1}"), "PowerShell"),
        (json!(["a", "b"]), json!("a b"), "PowerShell"),
    ] {
        let result = check(&exporting(value, exported));
        assert!(result.blamed() == ["r2"] && cause(&result).contains(word), "{word}");
    }
    let mut log = NEXUS.log(5);
    log[1]["createdAt"] = "2026-01-05T10:00:00.123456789Z".into();
    NEXUS.relink(&mut log);
    assert!(cause(&check_bytes(lines(&log).replace("456789Z", "456Z"))).contains("decimals"));
}

#[test]
fn a_real_edit_gets_no_excuse() {
    for (value, exported) in [
        (json!(100.0), json!(101)),
        (json!(9_007_199_254_741_077_u64), json!(9_007_199_254_741_000_u64)),
        (json!({"a": 1}), json!("{'a': 2}")),
    ] {
        let result = check(&exporting(value, exported));
        assert_eq!((result.blamed(), cause(&result).as_str()), (vec!["r2"], ""));
    }
}

#[test]
fn a_column_that_was_left_out_is_named_only_if_it_spoils_many_records() {
    let table = |with_agent: &[usize]| {
        let mut log = NEXUS.log(8);
        for (at, record) in log.iter_mut().enumerate() {
            (record["metadata"], record["after"]) = (Value::Null, "x".into());
            record["agentId"] = if with_agent.contains(&at) { "agent-1" } else { "" }.into();
        }
        let mut link = "0".repeat(64);
        let rows = log.iter().map(|record| {
            let text = |name: &str| record[name].as_str().unwrap();
            let agent = if text("agentId").is_empty() { "" } else { r#","agentId":"agent-1""# };
            let body = format!(r#"{{"after":"x"{agent}}}"#);
            let hash = sha256([&link, text("createdAt"), "acme", "read", &body].join("\n"));
            format!(
                "{},acme,read,x,{},{},{hash}\n",
                text("id"),
                text("createdAt"),
                std::mem::replace(&mut link, hash.clone())
            )
        });
        check_bytes(format!(
            "id,tenantId,action,after,createdAt,prevHash,hash\n{}",
            rows.collect::<String>()
        ))
    };
    assert!(cause(&table(&[1, 3, 5, 7])).contains("lacks a column"));
    assert_eq!(cause(&table(&[3])), "");
}

#[test]
fn a_late_record_with_no_sign_of_its_damage_is_still_explained() {
    let mut log = HEXARCH.log(70);
    log[1..].iter_mut().for_each(|record| record["changes"] = json!({"request": {"a": 1}}));
    log[69]["changes"] = json!({"rules": []});
    HEXARCH.relink(&mut log);
    log[1..].iter_mut().for_each(|record| record["changes"] = json!({"request": "@{a=1}"}));
    log[69]["changes"] = json!({"rules": ""});
    assert!(cause(&check(&log)).contains("PowerShell"));
}
