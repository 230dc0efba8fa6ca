//! What goes into a bundle, and how it reads at the other end.

use serde_json::{Value, json};
use tickmark_verify::sealed::{NodeOrigin, ProofPicture};
use tickmark_verify::{Columns, Protection};

use super::{Log, check_pinned, parsed};
use crate::producers::{ALL, L7GS, NEXUS};
use crate::signatures::new_key;
use crate::support::lines;

#[test]
fn every_producer_reads_the_same_once_sealed() {
    let key = new_key();
    for producer in &ALL {
        let log = Log::read(lines(&producer.log(6)));
        let bundle = log.seal(&[], &key);
        assert_eq!(check_pinned(&bundle, &key).anchored_records, 6, "{}", producer.format);
        for ((sealed, _), (original, _)) in Log::read(bundle).0.into_iter().zip(log.0) {
            assert_eq!(
                sealed.columns,
                Columns { unprotected: vec![], ..original.columns },
                "{}",
                producer.format
            );
        }
    }
}

#[test]
fn fields_are_flattened_and_numbers_kept_exact() {
    let extra = r#"{"x":{"a.b":{"c\\d":1},"list":[{"n":9007199254740993}],"none":{},"twice":1,"twice":2,
        "fine":[0.1,1.0,1e21,-9007199254740991],"long":0.12345678901234567890,"huge":1e999},"#;
    let key = new_key();
    let bundle = Log::read(lines(&NEXUS.log(1)).replacen('{', extra, 1)).seal(&[], &key);
    assert_eq!(check_pinned(&bundle, &key).anchored_records, 1);
    let fields = parsed(&bundle)["records"][0]["fields"].as_object().unwrap().clone();
    let values = fields.into_iter().filter(|(name, _)| name.starts_with("x."));
    assert_eq!(
        values.map(|(name, field)| (name, field["value"].clone())).collect::<Value>(),
        json!({"x.a\\.b.c\\\\d": 1, "x.list": [{"n": "9007199254740993"}], "x.none": {}, "x.twice": 2,
            "x.fine": [0.1, 1.0, 1e21, -9_007_199_254_740_991_i64], "x.long": "0.12345678901234567890", "x.huge": "1e999"})
    );
}

#[test]
fn a_record_without_an_id_gets_one_that_gives_nothing_away() {
    let log = Log::read(lines(&L7GS.log(2)));
    let id = |withhold| {
        parsed(&log.seal(withhold, &new_key()))["records"][1]["fields"]["id"]["value"].clone()
    };
    assert_eq!([id(&[]), id(&["event_id"])], ["r1", "#2"]);
}

#[test]
fn a_withheld_field_shows_as_withheld_and_is_not_guessed_from_another() {
    let mut records = NEXUS.log(2);
    records.iter_mut().for_each(|record| record["userId"] = "ann".into());
    let received =
        Log::read(Log::read(lines(&records)).seal(&["agentId", "createdAt"], &new_key()));
    let (record, profile) = &received.0[0];
    assert_eq!((record.columns.actor.as_deref(), record.columns.time), (Some("(withheld)"), None));

    let inspection = profile.inspect(&record.json, 0);
    let protection = |name| inspection.fields.iter().find(|it| it.name == name).unwrap().protection;
    assert_eq!(
        [protection("agentId"), protection("userId")],
        [Protection::Withheld, Protection::Hashed]
    );
    let words = &record.search_text;
    assert!(words.contains("ann\n") && !words.contains("agentId"));

    let picture = ProofPicture::of(&record.json).unwrap();
    let leaf =
        |name| &picture.levels[0][1 + picture.names.iter().position(|it| it == name).unwrap()];
    assert_eq!(leaf("userId").origin, NodeOrigin::Computed);
    assert_ne!(leaf("agentId").origin, NodeOrigin::Computed);
    let proof = &parsed(&record.json)["merkle_proof"];
    let supplied =
        picture.levels.iter().flatten().filter(|node| node.origin == NodeOrigin::Supplied);
    assert_eq!(supplied.map(|node| node.hash.clone()).collect::<Value>(), proof["path"]);
    assert_eq!(picture.levels.last().unwrap()[0].hash.as_deref(), proof["root"].as_str());
}
