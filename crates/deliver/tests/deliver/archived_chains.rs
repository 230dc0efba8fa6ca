//! Later evidence and anchors are judged as if the archived files were still in the case.

use serde_json::{Value, json};
use tickmark_case::trust::{AnchorKind, AnchorState};
use tickmark_verify::{Code, ExpectedHash, Input, Options, Scope, Verdict};

use crate::support::{Bench, chain, edited, lines, log};

fn bench() -> Bench {
    let mut bench = Bench::new();
    bench.import("q1.jsonl", &log(4));
    bench.import("q2.jsonl", &log(10)[4..]);
    bench.archive_to_folder();
    bench
}

fn hash_of(record: &str) -> ExpectedHash {
    let hash = serde_json::from_str::<Value>(record).unwrap()["hash"].as_str().unwrap().to_owned();
    ExpectedHash { hash, scope: Scope::Everything }
}

/// A chain that parts from `log` at the record numbered `from`.
fn rewritten(from: usize, records: usize) -> Vec<String> {
    chain(
        (0..records).map(|at| json!({ "resourceType": if at < from { "order" } else { "other" } })),
    )
}

#[test]
fn the_chain_stays_continuous_when_everything_is_archived() {
    let mut bench = bench();
    bench.archive(&[1, 2]).unwrap();
    bench.import("q3.jsonl", &log(12)[10..]);
    assert_eq!(bench.check().verdict, Verdict::Intact);
    assert!(!bench.codes().contains(&Code::PartialStart));

    let mut bench = self::bench();
    bench.archive(&[1, 2]).unwrap();
    bench.import("late.jsonl", &log(14)[11..]);
    assert_eq!(bench.codes()[0], Code::Gap);
}

#[test]
fn a_rewrite_of_archived_history_is_caught() {
    let mut bench = bench();
    bench.archive(&[1, 2]).unwrap();
    bench.import("rewritten.jsonl", &rewritten(0, 12));
    assert_eq!(bench.check().verdict, Verdict::Broken);
}

#[test]
fn overlapping_exports_can_leave_and_return_in_any_order() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..4 {
        let (mut bench, records) = (Bench::new(), log(40));
        bench.archive_to_folder();
        let mut end = 0;
        for file in 1..=6 {
            // Each export reaches further than the last, and repeats any amount of the past.
            let start = random.usize(..=end);
            end += random.usize(1..6);
            bench.import(&format!("{start}-{end}.jsonl"), &records[start..end]);
            for _ in 0..2 {
                let chosen = [random.u32(1..=file)];
                if random.u8(..3) == 0 {
                    bench.restore(&chosen).unwrap();
                } else {
                    assert_eq!(bench.archive(&chosen).unwrap().kept, []);
                }
                let whole = &bench.case.verdicts().unwrap().whole;
                let count = |code| {
                    whole.findings.iter().find(|it| it.code == code).map_or(0, |it| it.count)
                };
                assert_ne!(whole.verdict, Verdict::Broken, "{:?}", whole.findings);
                assert_eq!(
                    (whole.records + count(Code::Archived), count(Code::PartialStart)),
                    (end as u64, 0)
                );
            }
        }
        // A file of nothing but repeats is due only with the rest of its chain.
        bench.archive(&[1, 2, 3, 4, 5, 6]).unwrap();
        assert_eq!(bench.check().records, 0);
    }
}

#[test]
fn an_anchor_in_the_middle_of_a_file_does_not_keep_it() {
    let (mut bench, records) = (Bench::new(), log(8));
    let mut options = Options::default();
    options.trust.heads.push(hash_of(&records[2]));
    let input = Input::from_bytes("a.jsonl", lines(&records[..5]).into_bytes());
    bench.case.import(&[input], &options, |_| {}).unwrap();
    bench.import("b.jsonl", &records[5..]);
    bench.archive_to_folder();
    assert_eq!(bench.archive(&[1]).unwrap().archived.len(), 1);
    assert_eq!(bench.check().verdict, Verdict::Intact);
}

#[test]
fn an_old_export_that_ends_inside_an_archived_file_is_intact() {
    for archived in [&[1][..], &[2], &[1, 2]] {
        for old in [0..2, 1..3, 2..7, 5..8] {
            let mut bench = bench();
            assert_eq!(bench.archive(archived).unwrap().archived.len(), archived.len());
            bench.import("old.jsonl", &log(10)[old.clone()]);
            let checked = bench.check();
            let left = checked.findings.iter().find(|finding| finding.code == Code::Archived);
            let total = checked.records + left.map_or(0, |finding| finding.count);
            assert_eq!((checked.verdict, total), (Verdict::Intact, 10), "{archived:?} {old:?}");
        }
    }
}

#[test]
fn an_old_export_that_contradicts_an_archived_file_is_broken() {
    for (old, code) in [
        (rewritten(2, 3), Code::Fork),
        (rewritten(6, 8)[5..].to_vec(), Code::Fork),
        (rewritten(1, 7)[5..].to_vec(), Code::Gap),
        (vec![edited(&log(3)[2])], Code::HashMismatch),
    ] {
        let mut bench = bench();
        bench.archive(&[1, 2]).unwrap();
        bench.import("old.jsonl", &old);
        assert_eq!((bench.check().verdict, bench.codes()[0]), (Verdict::Broken, code));
    }
}

#[test]
fn a_later_anchor_is_held_against_the_archived_hashes() {
    let mut bench = bench();
    bench.archive(&[1]).unwrap();
    let mut add = |kind, record: &str| {
        bench.case.add_anchor(kind, &hash_of(record), "By letter", &Options::default()).unwrap();
        (bench.check().verdict, bench.case.anchors().unwrap().pop().unwrap().state)
    };
    assert_eq!(add(AnchorKind::Head, &log(2)[1]), (Verdict::Intact, AnchorState::Holds));
    assert_eq!(add(AnchorKind::Start, &log(3)[2]), (Verdict::Intact, AnchorState::Holds));
    assert_eq!(
        add(AnchorKind::Head, &rewritten(1, 2)[1]),
        (Verdict::Broken, AnchorState::Contradicted)
    );
}

#[test]
fn a_doubt_stays_when_its_file_leaves() {
    let unchained = json!({
    "id": "1", "org_id": "o", "action_type": "read", "policy_verdict": "PERMIT",
    "inputs_hash": null, "created_at": "2020-01-01T00:00:00Z",
    });
    let mut bench = bench();
    bench.import("arx.jsonl", &[unchained.to_string()]);
    let before = bench.check();
    assert_eq!(bench.archive(&[3]).unwrap().archived.len(), 1);

    let after = bench.check();
    assert_eq!([before.verdict, after.verdict], [Verdict::Inconclusive; 2]);
    assert_eq!((after.findings[0].code, after.findings[0].count), (Code::ArchivedDoubt, 1));
    assert!(after.findings[0].places[0].detail.as_ref().unwrap().starts_with("arx.jsonl: "));
    assert_eq!(after.chains[0].verdict, Verdict::Intact, "it is not about this chain");
    bench.restore(&[3]).unwrap();
    assert_eq!(bench.check(), before);
}

#[test]
fn a_case_with_everything_archived_says_so() {
    let mut bench = bench();
    bench.archive(&[1, 2]).unwrap();
    assert!(bench.check().headline.starts_with("Inconclusive: every record is in an archive"));
}
