use tickmark_case::decisions::{GroupBy, NewPolicy};
use tickmark_case::review::{MarkStatus, MarkTarget, NewMark, Provenance, SignerRole, Staleness};
use tickmark_case::{Filter, RecordKey};
use tickmark_verify::sample::{l7gs_events, l7gs_pack};
use tickmark_verify::{Code, Integrity, Options, Progress, Verdict};

use crate::support::{Scratch, edit, has, input, nexus};

pub fn mark(target: MarkTarget, status: Option<MarkStatus>) -> NewMark {
    NewMark { target, status, note: " Seen ".into(), tags: Vec::new(), reviewer: "Preparer".into() }
}

fn expired_pack(id: &str) -> [String; 1] {
    let mut events = l7gs_events();
    events[5]["timestamp"] = "2026-03-02T12:00:00Z".into();
    [l7gs_pack(id, &events).to_string()]
}

fn tampered_case() -> Scratch {
    let (mut case, mut log) = (Scratch::new(), nexus("a", 6));
    edit(&mut log[2]);
    case.add("a.jsonl", &log);
    case
}

fn last_action(case: &Scratch) -> String {
    case.custody(0, 1).unwrap().remove(0).action
}

#[test]
fn marks_keep_their_history_are_logged_and_change_no_verdict() {
    let mut case = tampered_case();
    let before = case.verdicts().unwrap();
    let finding = case.review_items().unwrap().remove(0).target;
    let record = MarkTarget::Record { key: case.rows(&Filter::default())[2].key };
    let tags = ["q1", " q1", "", "vendor"].map(String::from).into();
    case.mark(&NewMark { tags, ..mark(record.clone(), Some(MarkStatus::FollowUp)) }).unwrap();
    case.mark(&mark(finding.clone(), Some(MarkStatus::Exception))).unwrap();
    case.mark(&mark(finding.clone(), Some(MarkStatus::Agreed))).unwrap();

    let marks = case.marks().unwrap();
    assert_eq!(
        (&*marks[0].note, &marks[0].tags[..]),
        ("Seen", &["q1".into(), "vendor".into()][..])
    );
    assert!(marks[0].subject.starts_with("Record r2") && marks.len() == 2);
    assert_eq!(case.review_items().unwrap()[0].mark.as_ref(), Some(&marks[1]));
    assert_eq!((case.open_items().unwrap(), last_action(&case)), (1, "note".into()));

    case.mark(&mark(finding.clone(), None)).unwrap();
    let history: Vec<_> =
        case.mark_history(&finding).unwrap().iter().map(|mark| mark.status).collect();
    assert_eq!(history, [Some(MarkStatus::Exception), Some(MarkStatus::Agreed), None]);
    assert_eq!((case.marks().unwrap().len(), case.open_items().unwrap()), (1, 2));
    assert_eq!(case.check(&Options::default()).unwrap(), before.whole);

    case.tamper("UPDATE marks SET note = 'All fine'");
    assert_eq!(case.alterations(), ["the table marks was changed with no custody entry"]);
}

#[test]
fn a_mark_needs_a_name_and_something_that_exists() {
    let mut case = tampered_case();
    let key = case.rows(&Filter::default())[0].key;
    let good = mark(MarkTarget::Record { key }, Some(MarkStatus::Agreed));
    for bad in [
        NewMark { reviewer: " ".into(), ..good.clone() },
        NewMark { note: "x".repeat(20_001), ..good.clone() },
        NewMark {
            target: MarkTarget::Record { key: RecordKey { row: 99, ..key } },
            ..good.clone()
        },
        NewMark {
            target: MarkTarget::Finding { code: Code::Fork, source: Some(key.source), file: None },
            ..good.clone()
        },
        NewMark { target: MarkTarget::Sampled { sample: 1, key }, ..good.clone() },
    ] {
        assert_eq!(case.mark(&bad).unwrap_err().code(), "invalid");
    }
    assert_eq!(last_action(&case), "import");
}

#[test]
fn a_sign_off_goes_stale_when_what_it_rests_on_changes() {
    let mut case = Scratch::new();
    assert!(case.sign_off(SignerRole::Preparer, "A", "").is_err());
    case.add("pack.json", &expired_pack("d1"));
    let refusal = |case: &mut Scratch, name| {
        case.sign_off(SignerRole::Reviewer, name, "").unwrap_err().to_string()
    };
    let stale = |case: &Scratch| {
        let current = case.sign_offs().unwrap().into_iter().filter(|one| !one.is_replaced);
        current.map(|one| one.stale).collect::<Vec<_>>()
    };
    assert!(refusal(&mut case, "B").contains("must sign off first"));
    case.sign_off(SignerRole::Preparer, "A", "Done").unwrap();
    assert!(refusal(&mut case, "a").contains("someone other"));
    case.sign_off(SignerRole::Reviewer, "B", "").unwrap();
    assert_eq!(
        (case.sign_offs().unwrap()[0].open_items, last_action(&case)),
        (1, "sign_off".into())
    );

    case.add("again.json", &expired_pack("d1"));
    case.save_view("All", &Filter::default()).unwrap();
    assert_eq!(stale(&case), [[], []]);
    case.sign_off(SignerRole::Preparer, "A", "Reworded").unwrap();
    assert_eq!(stale(&case), [vec![Staleness::Preparer], vec![]]);

    let target = case.review_items().unwrap().remove(0).target;
    case.mark(&mark(target, Some(MarkStatus::Exception))).unwrap();
    assert_eq!(stale(&case)[1], [Staleness::Review]);
    assert!(refusal(&mut case, "B").contains("stale"));

    case.sign_off(SignerRole::Preparer, "A", "").unwrap();
    std::fs::write(case.file("policy.yaml"), "version: 9.0.0").unwrap();
    let policy = NewPolicy::read(&case.file("policy.yaml")).unwrap();
    case.attach_policies(&[policy], &Options::default()).unwrap();
    assert_eq!(stale(&case)[1], [Staleness::Findings]);
    case.add("more.jsonl", &nexus("a", 3));
    assert_eq!(stale(&case)[1], [Staleness::Evidence]);
}

#[test]
fn views_are_saved_replaced_and_removed() {
    let mut case = Scratch::new();
    let broken = Filter { integrity: vec![Integrity::Broken], ..Filter::default() };
    case.save_view("Mine", &Filter::default()).unwrap();
    case.save_view(" Mine ", &broken).unwrap();
    let views = case.saved_views().unwrap();
    assert_eq!((views.len(), &views[0].filter), (1, &broken));
    case.remove_view("Mine").unwrap();
    assert!(case.saved_views().unwrap().is_empty() && case.remove_view("Mine").is_err());
}

#[test]
fn an_expected_count_is_held_against_the_distinct_records_of_its_own_files() {
    let (mut case, log, options) = (Scratch::new(), nexus("a", 10), Options::default());
    let first = case.add("first.jsonl", &log[..6]).files;
    let expecting = |count| Provenance {
        sender: "Ops".into(),
        expected_count: Some(count),
        ..Default::default()
    };
    let pages = [input("p1.jsonl", &log[4..8]), input("p2.jsonl", &log[7..])];
    let (imported, delivery) =
        case.import_with_provenance(&pages, &expecting(8), &options).unwrap();
    assert_eq!((imported.new_records, imported.assessment.verdict), (4, Verdict::Intact));
    assert_eq!(delivery.reconciliation.as_deref(), Some("6 records: 2 fewer than the 8 expected."));

    let reconciled = |case: &Scratch| {
        case.deliveries().unwrap().iter().map(|one| one.is_reconciled).collect::<Vec<_>>()
    };
    assert_eq!(reconciled(&case), [None, Some(false)]);
    case.record_provenance(&first, &expecting(6), &options).unwrap();
    case.record_provenance(&imported.files, &expecting(6), &options).unwrap();
    assert_eq!(reconciled(&case), [Some(true), Some(true)]);

    let undated = Provenance { received: "last week".into(), ..Default::default() };
    assert!(
        case.import_with_provenance(&[input("b", &nexus("b", 3))], &undated, &options).is_err()
    );
    assert_eq!((case.files().unwrap().len(), case.alterations()), (3, vec![]));
}

#[test]
fn decisions_lead_to_their_records_and_follow_the_attached_policies() {
    let (mut case, progress, options) = (Scratch::new(), Progress::default(), Options::default());
    case.add("other.jsonl", &nexus("a", 3));
    case.add("good.json", &[l7gs_pack("d0", &l7gs_events()).to_string()]);
    case.add("late.json", &expired_pack("d1"));
    let listed = |case: &Scratch| {
        let summaries = case.decision_summaries(&progress).unwrap();
        summaries.into_iter().map(|one| (one.id, one.exceptions)).collect::<Vec<_>>()
    };
    assert_eq!(listed(&case), [("d1".into(), vec![Code::ApprovalExpired]), ("d0".into(), vec![])]);
    let step = case.decisions(&progress).unwrap()[1].steps[5].clone();
    let key = RecordKey { source: step.source, row: step.row };
    assert_eq!(case.timeline().unwrap().row(key).unwrap().source_name, "late.json");
    let target = MarkTarget::Occurrence { code: Code::ApprovalExpired, key };
    assert_eq!(case.review_items().unwrap()[0].target, target);

    std::fs::write(case.file("policy.txt"), "Be careful.").unwrap();
    let mut policy = NewPolicy::read(&case.file("policy.txt")).unwrap();
    assert!(case.attach_policies(&[policy.clone()], &options).is_err());
    policy.version = "1.1.0".into();
    case.attach_policies(&[policy.clone(), policy], &options).unwrap();
    assert!(listed(&case).iter().all(|(_, codes)| codes.contains(&Code::PolicyUnresolved)));
    assert!(
        has(&case.check(&options).unwrap(), Code::PolicyUnresolved)
            && case.alterations().is_empty()
    );

    let [attached] = &case.policies().unwrap()[..] else { panic!("it should be attached once") };
    let copy = case.file("copy.txt");
    case.export_policy(attached.id, &copy).unwrap();
    assert_eq!(std::fs::read_to_string(copy).unwrap(), "Be careful.");
    case.detach_policy(attached.id, &options).unwrap();
    assert!(!has(&case.verdicts().unwrap().whole, Code::PolicyUnresolved));
}

#[test]
fn other_producers_group_by_correlation_or_resource() {
    let mut case = Scratch::new();
    case.add("pack.json", &expired_pack("d1"));
    let with_id = |(index, record): (usize, &String)| {
        record.replace(
            r#""metadata":{"#,
            &format!(r#""metadata":{{"correlationId":"job-{}","#, index / 3),
        )
    };
    case.add("a.jsonl", &nexus("a", 7).iter().enumerate().map(with_id).collect::<Vec<_>>());
    let timeline = case.timeline().unwrap();
    let groups = timeline.groups(GroupBy::Correlation, "", 10).unwrap().groups;
    let sizes: Vec<_> = groups.iter().map(|group| (&*group.id, group.events)).collect();
    assert_eq!(sizes, [("job-1", 3), ("job-0", 3), ("job-2", 1)]);
    assert!(groups[0].is_id_unprotected);
    assert_eq!(case.rows(&groups[0].filter)[0].id.as_deref(), Some("r3"));
    let found = timeline.groups(GroupBy::Resource, "ACT_6", 10).unwrap();
    assert_eq!((found.total, found.groups[0].is_id_unprotected), (1, false));
}
