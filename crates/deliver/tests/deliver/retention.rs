//! What a run would do.

use serde_json::json;
use tickmark_case::{ActivePeriod, Disposition, Filter, RetentionOverride, RetentionPolicy};
use tickmark_verify::time;

use crate::support::{Bench, chain, edited, log};

fn dispositions(bench: &Bench, now: &str) -> Vec<Disposition> {
    let plan = bench.case.retention_plan(time::parse(now).unwrap()).unwrap();
    plan.files.iter().map(|file| file.disposition).collect()
}

/// Orders by ann, then a trade and an order by bob, in the first minutes of 2020.
fn two_files() -> Bench {
    let bodies = [("order", "ann"), ("order", "ann"), ("trade", "bob"), ("order", "bob")];
    let records = chain(bodies.map(|(kind, user)| json!({ "resourceType": kind, "userId": user })));
    let mut bench = Bench::new();
    bench.import("a.jsonl", &records[..2]);
    bench.import("b.jsonl", &records[2..]);
    bench
}

#[test]
fn retention_is_off_until_chosen() {
    let mut bench = two_files();
    assert_eq!(bench.plan().summary, "Retention is off, so nothing expires.");
    assert!(bench.archive(&[1, 2]).unwrap().archived.is_empty());
}

#[test]
fn a_file_is_due_the_moment_that_its_last_record_expires() {
    use Disposition::{Active, Archive};
    let mut bench = two_files();
    let overrides =
        vec![RetentionOverride { entity_type: "Trade".to_owned(), period: ActivePeriod::Years(7) }];
    let policy = RetentionPolicy { period: Some(ActivePeriod::Days(90)), overrides };
    bench.case.set_retention_policy(&policy).unwrap();
    assert_eq!(dispositions(&bench, "2020-03-31 00:00:59"), [Active, Active]);
    assert_eq!(dispositions(&bench, "2020-03-31 00:01:00"), [Archive, Active]);
    assert_eq!(dispositions(&bench, "2027-01-01 00:01:59"), [Archive, Active]);
    assert_eq!(dispositions(&bench, "2027-01-01 00:02:00"), [Archive, Archive]);
    assert_eq!(bench.check().records, 4);
}

#[test]
fn a_hold_blocks_removal_until_it_is_released() {
    let mut bench = two_files();
    bench.archive_to_folder();
    let filter = Filter { actors: vec!["bob".to_owned()], ..Filter::default() };
    let hold = bench.case.place_hold("Inquiry 12", &filter).unwrap();
    assert_eq!(bench.plan().files[1].reason, "Legal hold: Inquiry 12");
    assert_eq!(bench.archive(&[1, 2]).unwrap().archived.len(), 1);
    bench.case.release_hold(hold).unwrap();
    assert_eq!(bench.archive(&[1, 2]).unwrap().archived[0].name, "b.jsonl");
    assert!(bench.case.release_hold(hold).is_err());
    for action in ["set_retention", "set_archive", "place_hold", "release_hold"] {
        assert!(bench.custody_actions().iter().any(|logged| logged == action), "{action}");
    }
}

#[test]
fn a_record_with_no_time_ages_from_its_import_and_falls_under_any_dated_hold() {
    let mut bench = Bench::new();
    bench.import_bytes("a.jsonl", json!({ "id": "1", "org_id": "o", "action_type": "read", "policy_verdict": "PERMIT", "inputs_hash": null, "created_at": "unknown" }).to_string().into());
    bench.archive_to_folder();
    assert_eq!(bench.plan().files[0].disposition, Disposition::Active);
    assert_eq!(dispositions(&bench, "9000-01-01"), [Disposition::Archive]);
    let filter = Filter { until: time::parse("2019-01-01"), ..Filter::default() };
    bench.case.place_hold("Inquiry", &filter).unwrap();
    assert_eq!(dispositions(&bench, "9000-01-01"), [Disposition::Held]);
}

#[test]
fn the_proof_of_a_break_is_never_due() {
    let (mut bench, mut records) = (Bench::new(), log(9));
    records[4] = edited(&records[4]);
    for (number, part) in records.chunks(3).enumerate() {
        bench.import(&format!("{number}.jsonl"), part);
    }
    bench.archive_to_folder();
    assert_eq!(bench.plan().files[1].disposition, Disposition::Faulty);
    assert_eq!(bench.archive(&[1, 2, 3]).unwrap().archived.len(), 2);
    assert_eq!(bench.check().findings[0].records, ["r4"]);
}
