//! The user's own mappings.

use std::fs;

use tickmark_report::Standard;

use crate::support::{Audit, find, quarter};

pub const OURS: &str = r#"id = "ours"
title = "Our controls"
extends = "soc2"

[rules]
burst_denials = 6

[[control]]
id = "PAY-1"
title = "Payments"
description = "Payments are recorded."
evidence.actions = ["invoice.paid"]
"#;

pub fn add(audit: &mut Audit, text: impl AsRef<[u8]>) -> Result<Standard, String> {
    let path = audit.path("ours.toml");
    fs::write(&path, text).unwrap();
    Standard::add(&mut audit.case, &path).map_err(|error| error.to_string())
}

#[test]
fn a_mapping_can_extend_a_built_in_one_and_stays_in_the_case() {
    let mut audit = Audit::of(&quarter());
    add(&mut audit, format!("\u{FEFF}{}", OURS.replace('\n', "\r\n"))).unwrap();
    let utf16 = [0xFEFF].into_iter().chain(OURS.encode_utf16()).flat_map(u16::to_le_bytes);
    assert_eq!(add(&mut audit, utf16.collect::<Vec<_>>()).unwrap().id, "ours");
    let report = audit.report("ours", "2026-Q1");
    assert_eq!(report["controls"].as_array().unwrap().len(), 8);
    assert_eq!(audit.ids(&find(&report["controls"], "id", "PAY-1")["evidence"]), ["e14"]);
    assert_eq!(find(&report["anomalies"], "rule", "denial_burst")["count"], 0);
}

#[test]
fn a_faulty_mapping_is_refused_with_its_line() {
    let mut audit = Audit::empty();
    for (from, to, message) in [
        ("evidence.actions", "evidence.action", "ours.toml, line 12: unknown field `action`"),
        (
            "actions = [\"invoice.paid\"]",
            "categories = [\"login\"]",
            "line 12: unknown variant `login`",
        ),
        (
            "[\"invoice.paid\"]",
            "[]",
            "line 8: the control `PAY-1` has `evidence` that selects nothing",
        ),
        ("\"soc2\"", "\"soc3\"", "line 3: there is no standard `soc3`"),
        ("= 6", "= 0", "line 6: invalid value"),
        ("\"ours\"", "\"SOC-2\"", "the id `soc2` is taken"),
    ] {
        let error = add(&mut audit, OURS.replace(from, to)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert!(add(&mut audit, b"title = \"Zo\xEB\"").unwrap_err().contains("save it as UTF-8"));
    assert!(audit.case.mappings().unwrap().is_empty());
}

#[test]
fn the_manual_lists_every_built_in_standard() {
    let manual = include_str!("../../../../docs/reference/mappings.md");
    assert_eq!(Standard::built_in().len(), 15);
    for standard in Standard::built_in() {
        assert!(manual.contains(&format!("`{}`", standard.id)), "{}", standard.id);
    }
}
