//! Finding the records, the links and the chains.

use serde_json::{Value, json};
use tickmark_verify::{Category, Code, Error, Integrity, Options, Record, Verdict, verify};

use super::{barred, chained, events, keyed, no_search, patient, usual};
use crate::support::{Outcome, check_with, error_of, input, lines, sha256};

fn csv(records: &[Value]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let fields: Vec<&String> = records[0].as_object().unwrap().keys().collect();
    writer.write_record(&fields).unwrap();
    for record in records {
        writer.write_record(fields.iter().map(|field| barred(record, field))).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn records_of(text: &str, options: &Options) -> Vec<Record> {
    let mut records = Vec::new();
    let each = |batch| {
        records.extend(batch);
        Ok::<_, Error>(())
    };
    verify(&[input("log", text)], options).unwrap().read_records(0, each).unwrap();
    records
}

#[test]
fn a_table_may_have_been_hashed_as_typed_json() {
    let mut records = events(5);
    for (number, record) in records.iter_mut().enumerate() {
        (record["rows"], record["data"]) = (json!(number * 3), json!({"b": 1, "a": [number]}));
    }
    let table = csv(&chained(records, Value::Null, Value::to_string));
    let assessment = check_with(&[input("audit.csv", &table)], &patient());
    assert_eq!((assessment.verdict, assessment.unprotected_fields.len()), (Verdict::Intact, 0));
    let edited = check_with(&[input("audit.csv", table.replace("[3]", "[4]"))], &patient());
    assert_eq!(edited.blamed(), ["e3"]);
}

#[test]
fn records_are_found_inside_a_search_engines_reply() {
    let hit = |record: Value| json!({"_index": "audit", "_id": sha256(record.to_string())[..20], "_source": record});
    let hits: Vec<Value> =
        chained(events(5), Value::Null, Value::to_string).into_iter().map(hit).collect();
    let reply = json!({"took": 3, "hits": {"total": {"value": 5}, "hits": hits}});
    let assessment = check_with(&[input("reply.json", reply.to_string())], &patient());
    assert_eq!((assessment.verdict, assessment.records), (Verdict::Intact, 5));
    assert_eq!(assessment.unprotected_fields, ["_id", "_index"]);
}

#[test]
fn interleaved_chains_are_told_apart_whatever_their_field_is_called() {
    let of = |shop: &str| {
        let mut records = events(4);
        for record in &mut records {
            (record["laden"], record["id"]) =
                (json!(shop), json!(format!("{shop}-{}", barred(record, "id"))));
        }
        chained(records, json!("0"), Value::to_string)
    };
    let mut records: Vec<Value> =
        of("north").into_iter().zip(of("south")).flat_map(<[Value; 2]>::from).collect();
    let assessment = check_with(&[input("log", lines(&records))], &patient());
    let names: Vec<&str> = assessment.chains.iter().map(|chain| chain.id.as_str()).collect();
    assert_eq!((assessment.verdict, names), (Verdict::Intact, vec!["north", "south"]));
    records.remove(3);
    assert_eq!(check_with(&[input("log", lines(&records))], &patient()).blamed(), ["south-e2"]);
}

#[test]
fn a_gap_is_not_taken_for_the_start_of_another_chain() {
    let mut records = events(7);
    records
        .iter_mut()
        .enumerate()
        .for_each(|(number, record)| record["day"] = json!(number / 3 > 0));
    let mut records = usual(records);
    records.remove(3);
    assert_eq!(check_with(&[input("log", lines(&records))], &patient()).blamed(), ["e4"]);

    let mut records = usual(events(3));
    records.remove(1);
    assert_eq!(check_with(&[input("log", lines(&records))], &patient()).blamed(), ["e2"]);
}

#[test]
fn tenants_have_chains_of_their_own_only_if_the_links_and_times_say_so() {
    let tenanted = |tenant: fn(usize) -> usize| {
        let mut records = events(8);
        (0..8).for_each(|number| records[number]["tenant_id"] = json!(tenant(number)));
        records
    };
    let check = |records: &[Value]| check_with(&[input("log", lines(records))], &patient());
    let mut shared = chained(tenanted(|number| number / 4), Value::Null, Value::to_string);
    assert_eq!((check(&shared).faults(), check(&shared).chains.len()), (vec![], 1));
    shared.remove(4);
    assert_eq!(check(&shared).blamed(), ["e5"]);

    let records = tenanted(|number| number % 2);
    let own = |first| {
        chained(
            records.iter().skip(first).step_by(2).cloned().collect(),
            Value::Null,
            Value::to_string,
        )
    };
    let later = check(&[&own(0)[1..], &own(1)[1..]].concat());
    assert_eq!((later.faults(), later.finding(Code::PartialStart).count), (vec![], 2));
}

#[test]
fn without_a_recipe_links_are_checked_and_records_are_listed() {
    let mut records = keyed(events(6));
    let sound = check_with(&[input("log", lines(&records))], &no_search());
    assert_eq!(
        (sound.faults(), sound.has(Code::RecipeInferred)),
        (vec![Code::Unreproducible], false)
    );
    let listed = records_of(&lines(&records), &no_search());
    assert_eq!(
        (listed[1].columns.actor.as_deref(), listed[1].standing.integrity),
        (Some("user1"), Integrity::Unproved)
    );
    records.remove(2);
    assert_eq!(check_with(&[input("log", lines(&records))], &no_search()).blamed(), ["e3"]);
}

#[test]
fn links_with_no_hashes_and_no_recipe_are_unreproducible() {
    let mut records = keyed(events(5));
    records.iter_mut().for_each(|record| drop(record.as_object_mut().unwrap().remove("hash")));
    assert_eq!(
        check_with(&[input("log", lines(&records))], &no_search()).faults(),
        [Code::Unreproducible]
    );
}

#[test]
fn a_link_with_no_telling_name_is_known_by_its_one_first_record() {
    let preimage = |record: &Value| barred(record, "target id op at user prev").replace('|', "~");
    let mut records = chained(events(5), json!("START"), preimage);
    records.iter_mut().for_each(|record| drop(record.as_object_mut().unwrap().remove("hash")));
    let log = lines(&records).replace("\"prev\"", "\"vorher\"");
    let assessment = check_with(&[input("log", log)], &patient());
    assert!(assessment.verdict == Verdict::Intact && assessment.has(Code::LastRecordUnprotected));
}

#[test]
fn a_log_with_no_chain_gets_columns_and_categories() {
    let table = csv(&events(4));
    assert_eq!(check_with(&[input("log.csv", &table)], &patient()).faults(), [Code::NoChain]);
    let columns = &records_of(&table, &patient())[2].columns;
    let texts =
        [&columns.id, &columns.actor, &columns.action, &columns.resource].map(Option::as_deref);
    assert_eq!(texts, ["e2", "user2", "grant", "doc/14"].map(Some));
    assert_eq!(columns.time, tickmark_verify::time::parse("2026-01-05T00:02:07.120Z"));
    assert_eq!(columns.categories, [Category::PermissionChange]);
}

#[test]
fn ids_with_parent_ids_are_no_chain() {
    let mut records = events(6);
    for (number, record) in records.iter_mut().enumerate() {
        record["span_id"] = json!(sha256(number.to_string())[..16]);
        record["parent_span_id"] =
            json!((number > 0).then(|| sha256((number / 2).to_string())[..16].to_owned()));
    }
    assert_eq!(
        check_with(&[input("log", lines(&records))], &no_search()).faults(),
        [Code::NoChain]
    );
}

#[test]
fn json_that_is_no_log_is_refused() {
    for json in [
        r#"{"name":"app","version":"1.0.0","dependencies":{"left-pad":"1.3.0"}}"#,
        r#"{"error":"unauthorized","timestamp":"2026-01-05T09:00:00Z","status":401}"#,
        r#"[{"city":"Bern","people":134000},{"city":"Oslo","people":709000},{"city":"Rome","people":2750000}]"#,
    ] {
        assert!(
            error_of("other.json", json).starts_with("other.json: no profile recognises"),
            "{json}"
        );
    }
}

#[test]
fn hostile_field_names_stay_names() {
    let names = ["a.b\\", "\"]\n[chain]\nlink = \"x", "\u{202e}\u{7f}"];
    let mut records = events(4);
    for (number, record) in records.iter_mut().enumerate() {
        names.iter().for_each(|name| record[name] = json!(format!("{}{number}", name.len())));
    }
    let records = chained(records, json!(""), |record| {
        barred(record, "prev id at user op target")
            + &names.map(|name| format!("|{}", record[name].as_str().unwrap())).concat()
    });
    let verification = verify(&[input("log", lines(&records))], &patient()).unwrap();
    assert_eq!(verification.assessment().unprotected_fields, [""; 0]);
    assert!(!verification.profiles()[0].toml().contains(['\u{202e}', '\u{7f}']));
}

#[test]
fn a_search_can_be_cancelled() {
    let options = patient();
    let progress = options.progress.clone();
    let canceller = std::thread::spawn(move || {
        while !progress.stage().starts_with("Searching") {
            std::thread::yield_now();
        }
        progress.cancel();
    });
    let result = verify(&[input("log", lines(&keyed(events(6))))], &options);
    canceller.join().unwrap();
    assert!(matches!(result, Err(Error::Cancelled)));
}
