//! Pinned keys, anchors and remembered heads.

use tickmark_case::Filter;
use tickmark_case::trust::{AnchorKind, AnchorState, PinTerms};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::signed_report::openssh_signature;
use tickmark_verify::{
    Code, ExpectedHash, Input, Integrity, Options, PinnedKey, Protection, Scope, Verdict, sealed,
};

use crate::disclosure::sealed_file;
use crate::support::{Scratch, has, input, nexus};

fn hash_of(record: &str) -> String {
    serde_json::from_str::<serde_json::Value>(record).unwrap()["hash"].as_str().unwrap().to_owned()
}

fn terms() -> PinTerms {
    let scope = Scope::Format { format: sealed::PROFILE.to_owned() };
    PinTerms { label: "Acme".into(), obtained: "By telephone".into(), scope, ..PinTerms::default() }
}

fn bundle(key: &SigningKey) -> Input {
    let mut sender = Scratch::new();
    sender.add("log", &nexus("a", 4));
    Input::from_bytes(
        "q1.json",
        sealed_file(&mut sender, &Filter::default(), &[], key).into_bytes(),
    )
}

fn anchored(case: &Scratch) -> usize {
    let rows = case.rows(&Filter { integrity: vec![Integrity::Anchored], ..Filter::default() });
    assert_eq!(case.verdicts().unwrap().whole.anchored_records, rows.len() as u64);
    rows.len()
}

fn actions(case: &Scratch) -> Vec<String> {
    case.custody(0, 99).unwrap().into_iter().rev().map(|entry| entry.action).collect()
}

#[test]
fn pinning_changing_and_revoking_take_effect_at_once_and_are_logged() {
    let (mut case, key, options) =
        (Scratch::new(), SigningKey::generate().unwrap(), Options::default());
    case.import(&[bundle(&key)], &options, |_| {}).unwrap();
    assert_eq!(anchored(&case), 0);
    case.pin_keys(&[key.public_key()], &terms(), &options).unwrap();
    assert_eq!(anchored(&case), 4);

    let id = case.pinned_keys().unwrap()[0].id;
    case.change_pin(id, &PinTerms { valid_until: Some(0), ..terms() }, &options).unwrap();
    assert!(has(&case.verdicts().unwrap().whole, Code::KeyMismatch));
    case.change_pin(id, &PinTerms { scope: Scope::Everything, ..terms() }, &options).unwrap();
    let [pin] = case.pinned_keys().unwrap().try_into().unwrap();
    assert_eq!((anchored(&case), pin.fingerprint), (4, key.public_key().fingerprint()));

    case.revoke_key(pin.id, "A laptop was stolen", &options).unwrap();
    assert_eq!(anchored(&case), 0);
    assert!(case.pin_keys(&[key.public_key()], &terms(), &options).is_err());
    let mut with_key = Options::default();
    with_key.trust.keys.push(PinnedKey::new(key.public_key(), "acme.pub"));
    case.import(&[bundle(&key)], &with_key, |_| {}).unwrap();
    assert_eq!(anchored(&case), 0);

    assert!(
        actions(&case)
            .ends_with(&["pin_key", "unpin_key", "revoke_key", "import"].map(String::from))
    );
    assert_eq!(case.alterations(), [""; 0]);
    case.tamper("UPDATE pinned_keys SET revoked_at = NULL");
    assert_ne!(case.alterations(), [""; 0]);
}

#[test]
fn a_pin_needs_a_label_a_source_and_a_possible_period() {
    let (mut case, key) = (Scratch::new(), SigningKey::generate().unwrap().public_key());
    for bad in [
        PinTerms { label: " ".into(), ..terms() },
        PinTerms { obtained: String::new(), ..terms() },
        PinTerms { valid_from: Some(5), valid_until: Some(5), ..terms() },
    ] {
        assert!(case.pin_keys(std::slice::from_ref(&key), &bad, &Options::default()).is_err());
    }
    assert_eq!(case.pinned_keys().unwrap(), []);
}

#[test]
fn what_comes_with_an_import_is_kept_for_that_evidence_alone() {
    let (mut case, key, log) = (Scratch::new(), SigningKey::generate().unwrap(), nexus("a", 9));
    case.add("unsigned", &nexus("other", 2));
    let mut options = Options::default();
    options.trust.keys.push(PinnedKey::new(key.public_key(), "acme.pub"));
    case.import(&[bundle(&key)], &options, |_| {}).unwrap();

    let expected =
        |at: usize| vec![ExpectedHash::typed(&hash_of(&log[at]), Scope::Everything).unwrap()];
    let mut options = Options::default();
    (options.trust.starts, options.trust.heads) = (expected(2), expected(5));
    for _ in 0..2 {
        case.import(&[input("q2", &log[3..6]), input("b", &nexus("b", 2))], &options, |_| {})
            .unwrap();
    }
    case.add("q3", &log[6..]);
    let whole = case.check(&Options::default()).unwrap();
    assert_eq!((whole.verdict, whole.anchored_records), (Verdict::Intact, 4 + 3));
    assert!(!has(&whole, Code::PartialStart));
    let anchors = case.anchors().unwrap();
    assert_eq!(anchors.iter().map(|it| it.reaches).collect::<Vec<_>>(), [Some(2), None]);
    assert_eq!(anchors[0].scope, Scope::Chain { format: "nexus".into(), chain: "a".into() });
}

#[test]
fn an_anchor_that_is_not_reached_yet_holds_once_the_rest_arrives() {
    let (mut case, log, options) = (Scratch::new(), nexus("a", 6), Options::default());
    let head = ExpectedHash::typed(
        &hash_of(&log[5]).to_uppercase(),
        Scope::Format { format: "nexus".into() },
    )
    .unwrap();
    let state = |case: &Scratch| case.anchors().unwrap()[0].state;
    case.add_anchor(AnchorKind::Head, &head, "In a letter", &options).unwrap();
    assert_eq!(state(&case), AnchorState::Idle);
    assert!(case.add_anchor(AnchorKind::Head, &head, "Again", &options).is_err());
    case.add("q1", &log[..3]);
    assert_eq!(state(&case), AnchorState::Contradicted);
    case.add("q2", &log[3..]);
    assert_eq!((state(&case), anchored(&case)), (AnchorState::Holds, 6));
    case.remove_anchor(1, &options).unwrap();
    assert_eq!(anchored(&case), 0);
}

#[test]
fn an_export_that_rewrites_the_last_one_is_caught() {
    // The sample spreads its times over the year, so a longer log differs from its second record on.
    let (last, rewritten) = (nexus("a", 4), nexus("a", 8));
    for next in [&rewritten[..], &rewritten[4..]] {
        let mut case = Scratch::new();
        case.add("q1", &last[..2]);
        case.add("q2", &last[2..]);
        assert_eq!(anchored(&case), 0);
        assert_eq!(Scratch::new().add("q3", next).assessment.verdict, Verdict::Intact);
        assert_eq!(case.add("q3", next).assessment.verdict, Verdict::Broken);
        let [head] = case.remembered_heads().unwrap().try_into().unwrap();
        assert_eq!((head.head, head.records, head.is_broken_since), (hash_of(&last[3]), 4, true));
    }
}

#[test]
fn a_private_key_among_the_evidence_is_not_stored() {
    let mut case = Scratch::new();
    let path = case.file("id_ed25519");
    SigningKey::generate().unwrap().save(&path).unwrap();
    let inputs = [input("log", &nexus("a", 2)), Input::from_paths(&[path]).unwrap().remove(0)];
    let imported = case.import(&inputs, &Options::default(), |_| {}).unwrap();
    assert!(has(&imported.assessment, Code::PassedOver));
    assert_eq!(case.files().unwrap().iter().map(|file| &*file.name).collect::<Vec<_>>(), ["log"]);
}

#[test]
fn a_pinned_signature_on_a_whole_file_takes_the_marks_off_that_file_alone() {
    let table =
        |user| format!("time,user,action\n2026-01-05T09:00:00Z,{user},login\n").into_bytes();
    let (key, mut case) = (SigningKey::generate().unwrap(), Scratch::new());
    let signature = openssh_signature("ann.csv".as_ref(), &table("ann"), &key).1;
    let inputs = [
        Input::from_bytes("bob.csv", table("bob")),
        Input::from_bytes("ann.csv", table("ann")),
        Input::from_bytes("ann.csv.sig", signature.into()),
    ];
    case.import(&inputs, &Options::default(), |_| {}).unwrap();
    let marks = |case: &Scratch, file: &str| {
        let rows = case.rows(&Filter::default());
        let row = rows.iter().find(|row| row.source_name == file).unwrap();
        let fields = case.timeline().unwrap().record(row.key).unwrap().inspection.fields;
        let open = fields.iter().filter(|field| field.protection == Protection::Unprotected);
        (!row.unprotected.is_empty(), open.count())
    };
    assert_eq!(marks(&case, "ann.csv"), (true, 3));
    let terms = PinTerms { scope: Scope::Everything, ..terms() };
    case.pin_keys(&[key.public_key()], &terms, &Options::default()).unwrap();
    assert_eq!([marks(&case, "ann.csv"), marks(&case, "bob.csv")], [(false, 0), (true, 3)]);
}
