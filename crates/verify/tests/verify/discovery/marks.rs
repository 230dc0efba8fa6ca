//! What is marked as unprotected under a recipe that the file itself gave.

use serde_json::{Value, json};
use tickmark_verify::{Column, Protection, Verdict, verify};

use super::{barred, chained, events, patient, usual, with};
use crate::producers::ZEROS;
use crate::support::{all_records, input, lines};

/// By record, the fields that its panel marks.
fn marked(records: &[Value]) -> Vec<Vec<String>> {
    let checked = verify(&[input("log", lines(records))], &patient()).unwrap();
    assert_eq!(checked.assessment().verdict, Verdict::Intact);
    let of = |record: &Value| {
        let fields = checked.profiles()[0].inspect(&record.to_string(), 0).fields.into_iter();
        fields.filter(|it| it.protection == Protection::Unprotected).map(|it| it.name).collect()
    };
    records.iter().map(of).collect()
}

#[test]
fn a_first_link_that_is_not_what_was_hashed_is_marked() {
    let mut records = chained(events(6), json!(ZEROS), |it| barred(it, "prev at user op target"));
    assert_eq!(marked(&records), [["id"]; 6]);
    records[0]["prev"] = "approved by the board".into();
    assert_eq!(marked(&records)[..2], [vec!["id", "prev"], vec!["id"]]);
}

#[test]
fn fields_between_which_text_can_move_are_marked() {
    let mut records = events(6);
    records[1]["op"] = "export|all".into();
    assert_eq!(
        marked(&usual(records))[..2],
        [vec!["id"], vec!["id", "at", "user", "op", "target"]]
    );
}

#[test]
fn spoiled_ids_keep_their_column_or_leave_a_mark() {
    for (spoiled, last) in [(1, Some("e5")), (6, None)] {
        let id = |at: usize| if at < spoiled { json!([at]) } else { json!(format!("e{at}")) };
        let log = lines(&with(usual(events(6)), "id", id));
        let records = all_records(&verify(&[input("log", log)], &patient()).unwrap());
        assert_eq!(records[5].columns.id.as_deref(), last);
        assert!(records.iter().all(|it| it.columns.unprotected.contains(&Column::Id)));
    }
}
