//! Sealing a case's records.

use serde_json::Value;
use tickmark_case::Filter;
use tickmark_case::disclosure::Withholding;
use tickmark_verify::keys::SigningKey;
use tickmark_verify::{Input, Options, Progress, Protection};

use crate::support::{Scratch, edit, nexus};

fn withholding(fields: &[&str]) -> Withholding {
    Withholding { fields: fields.iter().map(ToString::to_string).collect(), keep_hashes: false }
}

pub fn sealed_file(
    case: &mut Scratch,
    filter: &Filter,
    withhold: &[&str],
    key: &SigningKey,
) -> String {
    let to = case.file("sealed.json");
    case.seal(filter, &withholding(withhold), ("q1", key), &to, &Progress::default()).unwrap();
    std::fs::read_to_string(to).unwrap()
}

fn seal(case: &mut Scratch, filter: &Filter, withhold: &[&str]) -> Value {
    serde_json::from_str(&sealed_file(case, filter, withhold, &SigningKey::generate().unwrap()))
        .unwrap()
}

#[test]
fn each_source_has_the_verdict_of_its_whole_chain_whatever_the_filter() {
    let (mut case, mut log) = (Scratch::new(), nexus("a", 6));
    edit(&mut log[4]);
    case.add("first", &log[..3]);
    case.add("second", &log[3..]);
    case.add("other", &nexus("b", 2));
    let bundle = seal(&mut case, &Filter { ids: vec!["r0".into()], ..Filter::default() }, &[]);
    assert_eq!(bundle["chain_summary"]["record_count"], 2);
    let (sources, files) = (bundle["sources"].as_array().unwrap(), case.files().unwrap());
    let verdicts: Vec<_> =
        sources.iter().map(|it| [&it["name"], &it["verdict"], &it["sha256"]]).collect();
    assert_eq!(
        verdicts,
        [["first", "broken", &files[0].sha256], ["other", "intact", &files[2].sha256]]
    );
    assert_eq!(case.custody(0, 1).unwrap()[0].action, "seal");
}

#[test]
fn the_preview_is_what_the_recipient_gets() {
    let (mut case, all, withhold) = (Scratch::new(), Filter::default(), ["agentId", "metadata"]);
    case.add("log", &nexus("a", 3));
    let preview = case.timeline().unwrap().preview(&all, &withholding(&withhold), 1).unwrap();
    assert!(preview.fields.iter().any(|field| field.protection == Protection::Withheld));

    let bundle =
        Input::from_bytes("q1.json", seal(&mut case, &all, &withhold).to_string().into_bytes());
    let mut recipient = Scratch::new();
    recipient.import(&[bundle], &Options::default(), |_| {}).unwrap();
    let key = recipient.rows(&all)[1].key;
    assert_eq!(
        recipient.timeline().unwrap().record(key).unwrap().inspection.fields,
        preview.fields
    );
    let search =
        |words: &str| recipient.rows(&Filter { search: words.into(), ..Filter::default() }).len();
    assert_eq!([search("act_1"), search("agent-1")], [1, 0]);

    let to = recipient.file("less.json");
    recipient.redact(1, &withholding(&["resourceId"]), &to, &Progress::default()).unwrap();
    assert!(!std::fs::read_to_string(to).unwrap().contains("act_1"));
    assert_eq!(recipient.custody(0, 1).unwrap()[0].action, "redact");
}

#[test]
fn nothing_is_written_from_an_altered_case_an_empty_selection_or_a_misspelt_name() {
    let (mut case, key) = (Scratch::new(), SigningKey::generate().unwrap());
    case.add("log", &nexus("a", 3));
    let to = case.file("sealed.json");
    let refusal = |case: &mut Scratch, filter: &Filter, fields: &[&str]| {
        let refused =
            case.seal(filter, &withholding(fields), ("q1", &key), &to, &Progress::default());
        assert!(!to.exists());
        refused.unwrap_err().to_string()
    };
    let (all, none) = (Filter::default(), Filter { ids: vec!["x".into()], ..Filter::default() });
    assert!(refusal(&mut case, &none, &[]).contains("no records"));
    assert!(refusal(&mut case, &all, &["agent_id"]).contains("did you mean `agentId`?"));
    case.tamper("UPDATE files SET name = 'another'");
    assert!(refusal(&mut case, &all, &[]).contains("edited by another program"));
}
