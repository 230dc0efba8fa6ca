use std::io::{Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use tickmark_case::{Case, Filter, RecordKey};
use tickmark_verify::{Code, Input, Integrity, Options, Profile, Verdict};

use crate::support::{Scratch, edit, has, input, nexus};

#[test]
fn a_case_keeps_the_bytes_and_the_verdict() {
    let mut case = Scratch::new();
    // Several chunks of bytes, and more than one segment of rows.
    let log = nexus("a", 17_000);
    let imported = case.add("a.jsonl", &log);
    assert_eq!((imported.assessment.verdict, imported.new_records), (Verdict::Intact, 17_000));

    let reopened = Case::open(case.path()).unwrap();
    assert_eq!(reopened.verdicts().unwrap().whole, imported.assessment);
    assert_eq!(reopened.files().unwrap()[0].sha256, imported.assessment.sources[0].sha256);
    let mut text = String::new();
    reopened
        .file_input(imported.files[0])
        .unwrap()
        .open()
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    assert!(text.lines().eq(&log));

    let (timeline, source) = (reopened.timeline().unwrap(), imported.assessment.sources[0].index);
    for row in [0, 16_383, 16_384, 16_999] {
        assert_eq!(timeline.json(RecordKey { source, row }).unwrap(), log[row as usize]);
    }
    assert!(timeline.row(RecordKey { source, row: 17_000 }).is_none());
    assert_eq!(case.alterations(), [""; 0]);
}

#[test]
fn importing_a_file_twice_adds_nothing() {
    let mut case = Scratch::new();
    let first = case.add("a.jsonl", &nexus("a", 5));
    let head = case.custody_head().unwrap();
    let again = case.add("renamed.jsonl", &nexus("a", 5));
    assert_eq!((again.added.len(), again.new_records), (0, 0));
    assert_eq!((again.files, again.assessment), (first.files, first.assessment));
    assert_eq!(case.custody_head().unwrap(), head);
}

#[test]
fn a_later_file_fills_continues_or_contradicts_a_chain() {
    let mut case = Scratch::new();
    let log = nexus("a", 30);
    case.add("first.jsonl", &log[..10]);
    let gap = case.add("last.jsonl", &log[20..25]).assessment;
    assert!(has(&gap, Code::Gap));
    assert_eq!(gap.records, 15);
    let broken = Filter { integrity: vec![Integrity::Broken], ..Filter::default() };
    let blamed = case.rows(&broken).remove(0);
    assert_eq!(blamed.id.as_deref(), Some("r20"));

    let filled = case.add("overlapping.jsonl", &log[8..]);
    assert_eq!((filled.assessment.verdict, filled.new_records), (Verdict::Intact, 15));
    assert_eq!(case.rows(&Filter::default()).len(), 30);
    let healed = case.timeline().unwrap().row(blamed.key).unwrap();
    assert_eq!((healed.id, healed.integrity, healed.position), (blamed.id, Integrity::Intact, 20));

    let mut rewritten = log[..6].to_vec();
    edit(&mut rewritten[3]);
    assert_eq!(case.add("rewritten.jsonl", &rewritten).assessment.verdict, Verdict::Broken);
    assert_eq!(case.verdicts().unwrap().bundles.len(), 1);
    assert_eq!(case.alterations(), [""; 0]);
}

#[test]
fn unrelated_bundles_keep_their_own_verdicts() {
    let mut case = Scratch::new();
    let mut bad = nexus("bad", 6);
    edit(&mut bad[2]);
    assert_eq!(case.add("bad.jsonl", &bad).assessment.verdict, Verdict::Broken);
    let good = case.add("good.jsonl", &nexus("good", 4)).assessment;
    assert_eq!((good.verdict, good.records), (Verdict::Intact, 4));

    let verdicts = case.verdicts().unwrap();
    assert_eq!((verdicts.whole.verdict, verdicts.bundles.len()), (Verdict::Broken, 2));
    assert!(verdicts.bundles.contains(&good));
}

#[test]
fn the_verdict_comes_first_and_cancelling_leaves_nothing() {
    let mut case = Scratch::new();
    let (options, mut seen) = (Options::default(), None);
    let cancelled = case.import(&[input("a.jsonl", &nexus("a", 5))], &options, |assessment| {
        seen = Some(assessment.records);
        options.progress.cancel();
    });
    assert!(cancelled.unwrap_err().is_cancelled());
    assert_eq!(seen, Some(5));
    assert!(case.files().unwrap().is_empty() && case.rows(&Filter::default()).is_empty());
    assert_eq!(case.custody_head().unwrap().entries, 1);
}

#[test]
fn what_is_stored_is_what_was_verified() {
    let intact = nexus("a", 5);
    let mut swapped = intact.clone();
    edit(&mut swapped[1]);
    let was_opened = AtomicBool::new(false);
    let shifty = Input::from_opener("a.jsonl", 0, move || {
        let records = if was_opened.swap(true, Ordering::SeqCst) { &swapped } else { &intact };
        Ok(Box::new(Cursor::new(records.join("\n"))))
    });
    let mut case = Scratch::new();
    let imported = case.import(&[shifty], &Options::default(), |_| {}).unwrap();
    assert_eq!(imported.assessment.verdict, Verdict::Intact);
    assert_eq!(case.check(&Options::default()).unwrap(), imported.assessment);
}

#[test]
fn an_unreadable_file_is_refused_alone_and_recorded_among_others() {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 3));
    let cut = Input::from_bytes("cut.json", b"[{\"tenantId\": \"b\", \"act".to_vec());
    let refused = case.import(std::slice::from_ref(&cut), &Options::default(), |_| {});
    assert!(refused.unwrap_err().to_string().contains("cut.json"));
    assert_eq!(case.files().unwrap().len(), 1);

    let both = [cut, input("c.jsonl", &nexus("c", 3))];
    let assessment = case.import(&both, &Options::default(), |_| {}).unwrap().assessment;
    assert_eq!((assessment.verdict, assessment.records), (Verdict::Inconclusive, 3));
    assert!(has(&case.check(&Options::default()).unwrap(), Code::Unread));
    assert_eq!(case.alterations(), [""; 0]);
}

#[test]
fn a_secret_lying_beside_the_evidence_is_not_stored() {
    let mut case = Scratch::new();
    let secret = Input::from_bytes("hmac-key.txt", b"correct horse battery staple\n".to_vec());
    let inputs = [secret.clone(), input("a.jsonl", &nexus("a", 3))];
    let imported = case.import(&inputs, &Options::default(), |_| {}).unwrap();
    assert!(has(&imported.assessment, Code::PassedOver));
    let names: Vec<_> = case.files().unwrap().into_iter().map(|file| file.name).collect();
    assert_eq!(names, ["a.jsonl"]);
    assert_eq!(case.alterations(), [""; 0]);

    let alone = case.import(&[secret], &Options::default(), |_| {});
    assert!(alone.unwrap_err().to_string().contains("hmac-key.txt"));
}

#[test]
fn a_chosen_profile_stays_with_its_files_only() {
    let profile = |actor: &str| {
        let toml = format!(
            "name = 'ours'\ntitle = 'Ours'\nrecognise.requires = ['n']\n[columns]\nid = 'n'\nactor = '{actor}'"
        );
        Profile::parse("ours.toml", &toml).unwrap()
    };
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 3));
    let ours = input("ours.jsonl", &[r#"{"n": 1, "p": "ann", "q": "bob"}"#.to_owned()]);
    let mut options = Options::default();
    options.profile = Some(profile("p"));
    let files = case.import(&[ours], &options, |_| {}).unwrap().files;

    let filter = Filter { formats: vec!["ours".into()], ..Filter::default() };
    let before = case.rows(&filter);
    assert_eq!((before.len(), before[0].actor.as_deref()), (1, Some("ann")));
    case.set_profile(&files, &profile("q"), &Options::default()).unwrap();
    let after = case.rows(&filter);
    assert_eq!((after[0].key, after[0].actor.as_deref()), (before[0].key, Some("bob")));
    assert!(case.set_profile(&[1], &profile("p"), &Options::default()).is_err());
    assert_eq!(case.profiles().unwrap(), [profile("q")]);
    assert_eq!(case.alterations(), [""; 0]);
}

#[test]
fn a_reader_notices_another_connections_import_but_not_mid_query() {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 3));
    let reader = Case::open(case.path()).unwrap();
    let total = || reader.timeline().unwrap().summary(&Filter::default()).unwrap().total;
    let snapshot = reader.timeline().unwrap();
    case.add("b.jsonl", &nexus("b", 4));
    assert_eq!(total(), 3);
    drop(snapshot);
    assert_eq!(total(), 7);
}

#[test]
fn a_case_keeps_the_recipe_that_a_later_file_corrects() {
    let mut link = "GENESIS".to_owned();
    let record = |number: usize| {
        let (at, user) = (format!("2026-01-05T09:0{number}:00Z"), (number != 6).then_some("ann"));
        let preimage = format!("{link}|{at}|{}|read", user.unwrap_or("None"));
        let hash = const_hex::encode(<sha2::Sha256 as sha2::Digest>::digest(preimage));
        let prev = std::mem::replace(&mut link, hash.clone());
        serde_json::json!({"at": at, "user": user, "op": "read", "prev": prev, "hash": hash})
            .to_string()
    };
    let (mut case, log) = (Scratch::new(), (0..8).map(record).collect::<Vec<_>>());
    case.add("first", &log[..4]);
    let first = case.profiles().unwrap();
    assert_eq!(case.add("later", &log[4..]).assessment.verdict, Verdict::Intact);
    let kept = case.profiles().unwrap();
    assert!(kept.len() == 1 && kept[0].name() == first[0].name() && kept != first);
    assert_eq!(case.check(&Options::default()).unwrap(), case.verdicts().unwrap().whole);
}
