use serde_json::{Value, json};
use tickmark_verify::{Progress, read_entries};

use crate::layouts::utf16;
use crate::support::input;

fn entries(text: impl AsRef<[u8]>) -> Vec<(u64, Value)> {
    let entries = read_entries(&input("log", text), &Progress::default()).unwrap();
    entries.into_iter().map(|(line, json)| (line, serde_json::from_str(&json).unwrap())).collect()
}

#[test]
fn every_layout_gives_the_same_entries() {
    let (a, b) = (json!({ "ref": "a1", "who": "x" }), json!({ "ref": "a2", "who": "y" }));
    for (text, lines) in [
        ("ref;who\r\na1;x\r\na2;y\r\n".to_owned(), [2, 3]),
        (format!("{a}\n\n{b}\n"), [1, 3]),
        (format!("[\n{a},\n{b}]"), [2, 3]),
        (format!("{{\"reply\": {{\"calls\": [\n{a},\n{b}]}}}}"), [2, 3]),
        (format!("{{\"Records\": [{a}]}}\n{{\"Records\": [{b}]}}\n{{\"Records\": []}}"), [1, 2]),
    ] {
        assert_eq!(entries(&text), [(lines[0], a.clone()), (lines[1], b.clone())], "{text}");
    }
}

#[test]
fn a_list_of_ids_is_a_log() {
    assert_eq!(entries("\u{FEFF}ref\r\na1\r\n"), [(2, json!({ "ref": "a1" }))]);
    assert_eq!(entries("a1\na2"), [(1, json!({ "text": "a1" })), (2, json!({ "text": "a2" }))]);
    assert_eq!(entries(r#"["a1"]"#), [(1, json!({ "text": "a1" }))]);
}

#[test]
fn a_list_may_be_saved_in_any_encoding_and_with_any_line_end() {
    let windows = encoding_rs::WINDOWS_1252.encode("ref\r\nZoë 1\r\n").0.into_owned();
    for bytes in [utf16("ref\r\nZoë 1\r\n", false), windows, "ref\rZoë 1\r".into()] {
        assert_eq!(entries(bytes), [(2, json!({ "ref": "Zoë 1" }))]);
    }
}

#[test]
fn titles_and_totals_are_not_entries() {
    let found = entries("Gateway calls\nRun by ann,\n\nref,n\na1,1\na2,2\nTotal,3\n");
    assert_eq!(found.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [5, 6]);
}

#[test]
fn nothing_else_is_left_out() {
    let found = entries("ref,who\na1,x\na2,y\na3,\na4,z\n");
    assert_eq!((found.len(), &found[2]), (4, &(4, json!({ "ref": "a3", "who": null }))));
    let order = json!({ "id": 1, "items": [{ "sku": "k" }] });
    assert_eq!(entries(format!("{order}\n{order}")), [(1, order.clone()), (2, order)]);
}

#[test]
fn a_file_that_is_no_log_is_refused_by_name() {
    for text in ["", "[]", "%PDF-1.7", "{\"ref\": 1}\n{\"ref\":"] {
        let error = read_entries(&input("other.csv", text), &Progress::default()).unwrap_err();
        assert!(error.to_string().starts_with("other.csv"), "{error}");
    }
}
