use base64::Engine;
use serde_json::{Value, json};
use sha2::{Digest, Sha256, Sha512};
use tickmark_case::matching::{
    Comparison, CrossReference, IndependentLog, KeyMatch, MatchState, TimeMatch,
};
use tickmark_verify::{Input, Progress};

use crate::support::{Scratch, nexus};

fn file(name: &str, text: &str) -> Input {
    Input::from_bytes(name, text.into())
}

fn log(text: &str) -> IndependentLog {
    IndependentLog::read(&file("other.csv", text), &Progress::default()).unwrap()
}

pub fn by_key(theirs: &str, ours: &str) -> Comparison {
    Comparison {
        keys: vec![KeyMatch { theirs: theirs.into(), ours: ours.into() }],
        ..Default::default()
    }
}

pub fn by_time(tolerance_seconds: f64, offset_hours: f64) -> Comparison {
    let time = Some(TimeMatch { theirs: "at".into(), tolerance_seconds, offset_hours });
    Comparison { time, ..Default::default() }
}

/// The log's lines that are missing, the extra records' ids, and the unusable lines.
fn unmatched(case: &Scratch, result: &CrossReference) -> (Vec<u64>, Vec<String>, Vec<u64>) {
    let timeline = case.timeline().unwrap();
    let lines =
        |state| result.lines(&timeline, state, 0).map(|line| line.log_line.unwrap()).collect();
    let extra =
        result.lines(&timeline, MatchState::Extra, 0).map(|line| line.row.unwrap().id.unwrap());
    (lines(MatchState::Missing), extra.collect(), lines(MatchState::Unusable))
}

fn compare(
    case: &mut Scratch,
    text: &str,
    comparison: &Comparison,
) -> (Vec<u64>, Vec<String>, Vec<u64>) {
    let result = case.cross_reference(&log(text), comparison, &Progress::default()).unwrap();
    unmatched(case, &result)
}

/// An ARX log, which has no hashes to keep right, with a record at each of these seconds past 9:00.
pub fn case_at(seconds: &[u32], more: impl Fn(usize) -> Value) -> Scratch {
    let record = |(index, second): (usize, &u32)| {
        let mut record = json!({
            "id": format!("r{index}"), "created_at": format!("2026-01-05T09:00:{second:02}Z"),
            "agent_id": "bot", "connector": "crm", "action_type": "read", "policy_verdict": "permit",
        });
        record
            .as_object_mut()
            .unwrap()
            .extend(more(index).as_object().cloned().unwrap_or_default());
        record.to_string()
    };
    let mut case = Scratch::new();
    case.add("arx.jsonl", &seconds.iter().enumerate().map(record).collect::<Vec<_>>());
    case
}

#[test]
fn keys_match_one_to_one_and_every_entry_is_accounted_for() {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 4));
    let text =
        "ref,thing,n\nr0,act_0,1\nr0,act_0,2\nR1,act_1,3\n,act_2,4\n=r9,act_9,5\nr3,act_3,6\n";
    assert_eq!(
        log(text).suggest_key(&case.timeline().unwrap()).unwrap(),
        by_key("thing", "resource").keys.pop()
    );
    assert_eq!(
        compare(&mut case, text, &by_key("ref", "id")),
        (vec![3, 4, 6], vec!["r1".into(), "r2".into()], vec![5])
    );
    let any_case = Comparison { ignore_case: true, ..by_key("ref", "id") };
    assert_eq!(compare(&mut case, text, &any_case).0, [3, 6]);
    assert_eq!(
        compare(&mut case, text, &by_key("thing", "resourceId")),
        (vec![3, 6], vec![], vec![])
    );
    assert_eq!(
        case.custody(0, 1).unwrap()[0].summary,
        "Compared with an independent log: 4 matched, 2 missing, 0 extra"
    );

    let result = case.cross_reference(&log(text), &any_case, &Progress::default()).unwrap();
    let by_resource =
        case.cross_reference(&log(text), &by_key("thing", "resource"), &Progress::default());
    assert!(
        result.counts().is_key_unprotected && !by_resource.unwrap().counts().is_key_unprotected
    );
    let to = case.file("result.csv");
    case.export_cross_reference(&result, &to).unwrap();
    let exported = std::fs::read_to_string(to).unwrap();
    assert!(exported.lines().count() == 8 && exported.contains("missing,'=r9,6,"), "{exported}");

    for (slip, words) in [
        (by_key("rf", "id"), "it has ref, thing, n"),
        (by_key("ref", "idd"), "no record has idd"),
        (Comparison::default(), "choose a key"),
    ] {
        let error = case.cross_reference(&log(text), &slip, &Progress::default()).err().unwrap();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn times_pair_as_many_as_possible_and_blame_the_right_event() {
    let entries = |hour: u32, seconds: &[u32]| {
        seconds
            .iter()
            .map(|second| format!("{{\"at\":\"2026-01-05 {hour:02}:00:{second:02}\"}}\n"))
            .collect::<String>()
    };
    let mut case = case_at(&[10, 20, 30], |_| Value::Null);
    let nothing = Default::default();
    assert_eq!(compare(&mut case, &entries(9, &[0, 10, 20, 30]), &by_time(15.0, 0.0)).0, [1]);
    // Each entry is nearer to the next record than to its own.
    assert_eq!(compare(&mut case, &entries(9, &[16, 26, 36]), &by_time(7.0, 0.0)), nothing);
    assert_eq!(compare(&mut case, &entries(11, &[30, 12, 18]), &by_time(2.0, 2.0)), nothing);
    assert_eq!(
        compare(&mut case, &entries(9, &[10, 23, 30]), &by_time(2.0, 0.0)),
        (vec![2], vec!["r1".into()], vec![])
    );

    let ambiguous = log("ref,at\nr0,05/01/2026 09:00\nr1,05/01/2026 09:01\n");
    let error = case.cross_reference(&ambiguous, &by_time(1.0, 0.0), &Progress::default()).err();
    assert!(error.unwrap().to_string().starts_with("other.csv, line 2: 05/01/2026 09:00 could"));

    let both = Comparison { keys: by_key("ref", "id").keys, ..by_time(1.0, 0.0) };
    let text = "ref,at\nr0,2026-01-05T09:00:10Z\nr2,2026-01-05T09:00:20Z\nr1,never\n";
    assert_eq!(compare(&mut case, text, &both), (vec![3], vec!["r1".into(), "r2".into()], vec![4]));
}

#[test]
fn a_log_that_was_saved_by_a_spreadsheet_matches_as_the_original_would() {
    let mut case = case_at(&[10, 20], |_| Value::Null);
    let both = Comparison { keys: by_key("request_id", "id").keys, ..by_time(0.5, 1.0) };
    for times in [
        ["5 Jan 2026 10:00:10", "\"Jan 5, 2026, 10:00:20 AM\"", "13 Jan 2026"],
        ["46027.4167824074", "46027.4168981481", "46035"],
        ["05/01/2026 10:00:10", "05/01/2026 10:00:20", "13/01/2026"],
        ["1/5/2026 10:00:10", "1/5/2026 10:00:20", "1/13/2026"],
        ["2026-01-05T09:00:10Z", "2026-01-05 04:00:20-05:00", "2026-01-13"],
    ] {
        let [first, second, third] = times;
        let text = format!(
            "Gateway calls,,\n\nRequest ID,AT,n\nr0,{first},1\nr1,{second},2\nr9,{third},3\nTotal,,6\n"
        );
        assert_eq!(compare(&mut case, &text, &both), (vec![6], vec![], vec![]), "{text}");
    }
}

#[test]
fn a_whole_number_matches_with_or_without_a_zero_decimal() {
    let mut case = case_at(&[10, 20], |index| json!({ "ticket": 12 + index }));
    let found = compare(&mut case, "ref,n\n12.0,1\n13.5,2\n", &by_key("ref", "ticket"));
    assert_eq!(found, (vec![3], vec!["r1".into()], vec![]));
}

#[test]
fn an_artefact_is_found_by_any_digest_of_it_in_any_field() {
    let pretty = "{\r\n  \"b\": 1,\r\n  \"a\": \"é\"\r\n}\r\n";
    let hex = |text: &str| const_hex::encode(Sha256::digest(text));
    let base64 = base64::engine::general_purpose::STANDARD.encode(Sha512::digest(pretty));
    let fields = [
        json!({ "inputs_hash": hex(pretty) }),
        json!({ "outputs_hash": format!("SHA256:{}", hex(r#"{"a":"é","b":1}"#).to_uppercase()) }),
        json!({ "files": [format!("sha512-{base64}")] }),
        json!({ "inputs_hash": hex("something else"), "outputs_hash": format!("{}00", hex(pretty)) }),
    ];
    let case = case_at(&[1, 2, 3, 4], |index| fields[index].clone());
    let artefacts = [file("request.json", pretty), file("other.txt", "unknown")];
    let searches =
        case.timeline().unwrap().find_artefacts(&artefacts, &Progress::default()).unwrap();
    let found: Vec<_> =
        searches[0].matches.iter().map(|one| (&*one.field, &*one.how, one.is_protected)).collect();
    assert_eq!(
        found,
        [
            ("inputs_hash", "SHA-256 of the file exactly as it is", false),
            ("outputs_hash", "SHA-256 of its JSON in RFC 8785 form", false),
            ("files", "SHA-512 of the file exactly as it is", false),
        ]
    );
    assert_eq!(
        (searches[0].records, &searches[0].sha256, searches[1].records),
        (3, &hex(pretty), 0)
    );
}
