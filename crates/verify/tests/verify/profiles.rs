//! The profile language as a user meets it, and what a profile makes of one record.

use serde_json::json;
use tickmark_verify::{Category, Code, Column, Options, Profile, Protection, Verdict, time};

use crate::layouts::records_of;
use crate::producers::{HEXARCH, NEXUS};
use crate::support::{Outcome, check_with, input, lines, sha256};

/// The fenced blocks of the worked example in the profile reference.
fn documented(language: &str) -> &'static str {
    let example = include_str!("../../../../docs/reference/profiles.md")
        .split_once("## A worked example")
        .unwrap()
        .1;
    example.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

#[test]
fn the_documented_example_works_as_described() {
    let mut options = Options::default();
    options.profile = Some(Profile::parse("payroll.toml", documented("toml")).unwrap());
    let result = check_with(&[input("log", documented("json"))], &options);
    assert_eq!((result.verdict, result.records), (Verdict::Intact, 2));
    assert_eq!(result.unprotected_fields, ["n", "note"]);
    assert_eq!(result.finding(Code::CustomProfile).places[0].detail.as_deref(), Some("payroll"));
    assert_eq!(
        check_with(&[input("log", documented("json").replace("4200", "9200"))], &options).blamed(),
        ["2"]
    );
}

#[test]
fn a_mistake_is_reported_at_its_line() {
    let start = "name = 'x'\nrecognise.requires = ['a']\n[chain]\nlink = 'p'\nhash = 'h'\n";
    for (rest, expected) in [
        ("prefx = 'a'", "line 6: `prefx` is not a key of `chain` here; it takes link, hash"),
        (
            "algorithm = 'crc32'",
            "line 6: `algorithm` has an unknown value `crc32`, expected one of `sha256`",
        ),
        (
            "[[chain.recipe]]\npreimage = [\n'a',\n{ feld = 'b' }]",
            "line 9: `preimage` needs one of `field`",
        ),
        ("[[chain.recipe]]\ndescription = 'x'", "line 6: `recipe` needs `preimage`"),
        ("genesis = 5", "line 6: `genesis` should be a table"),
        ("\ngenesis = 'a", "line 7: "),
    ] {
        let message = Profile::parse("p.toml", &format!("{start}{rest}")).unwrap_err().to_string();
        assert!(message.starts_with(&format!("p.toml, {expected}")), "{message}");
    }
}

#[test]
fn a_forced_profile_that_fits_no_record_says_what_it_needs() {
    let inputs =
        [input("log", lines(&NEXUS.log(2))).with_profile(Profile::load("hexarch").unwrap())];
    let message = crate::support::try_check(&inputs).err().unwrap().to_string();
    assert!(message.ends_with("requires: action, entity_type, entity_id, created_at"), "{message}");
}

#[test]
fn records_get_columns_categories_and_their_protection() {
    let columns = &records_of(lines(&NEXUS.log(2)))[1].columns;
    assert_eq!(
        (columns.actor.as_deref(), columns.actor_type.as_deref()),
        (Some("agent-1"), Some("agent"))
    );
    assert_eq!(columns.time, time::parse("2026-01-05T10:00:00.250Z"));
    assert_eq!(
        (&columns.categories[..], columns.regulations.len()),
        (&[Category::DataAccess][..], 3)
    );
    // The record has no risk score and no decision, but no hash would show their removal.
    let unprotected = [Column::Id, Column::Risk, Column::Correlation, Column::Categories];
    assert_eq!(columns.unprotected, unprotected);

    let mut refused = HEXARCH.log(1).remove(0);
    (refused["entity_type"], refused["changes"]) =
        ("HTTPException".into(), json!({"status_code": 403}));
    let columns = Profile::load("hexarch").unwrap().columns(&refused.to_string(), 0);
    assert_eq!(
        (columns.outcome.as_deref(), &columns.categories[..]),
        (Some("HTTP 403"), &[Category::FailedSignIn][..])
    );
}

#[test]
fn an_inspection_shows_the_hashed_bytes_and_the_change() {
    let mut record = NEXUS.log(2).remove(1);
    let nexus = Profile::load("nexus").unwrap();
    let inspection = nexus.inspect(&record.to_string(), 0);
    assert_eq!(inspection.hashes_match, Some(true));
    assert_eq!(Some(sha256(inspection.preimage_text.unwrap())), inspection.stored_hash);
    let protection =
        |name: &str| inspection.fields.iter().find(|field| field.name == name).unwrap().protection;
    assert_eq!(
        ["metadata.tool", "metadata.correlationId", "hash"].map(protection),
        [Protection::Hashed, Protection::Unprotected, Protection::Proof]
    );

    (record["before"], record["after"]) =
        (r#"{"a":1,"b":{"c":2}}"#.into(), r#"{"a":1,"b":{"c":3},"d":"x"}"#.into());
    let inspection = nexus.inspect(&record.to_string(), 0);
    let changes: Vec<_> = inspection
        .changes
        .iter()
        .map(|change| (change.name.as_str(), change.before.as_deref(), change.after.as_deref()))
        .collect();
    assert_eq!(changes, [("b.c", Some("2"), Some("3")), ("d", None, Some("x"))]);
    assert_eq!(inspection.hashes_match, Some(false));
}

#[test]
fn a_wrapper_cannot_be_combined_with_a_path_into_a_string() {
    let with_actor = |actor: &str| {
        let toml = format!(
            "name = 'mine'\n[recognise]\nrequires = ['op']\n[columns]\nactor = '{actor}'\n\
             [envelope]\nrequires = ['rows']\nrecords = 'rows'"
        );
        Profile::parse("mine.toml", &toml).map(drop).map_err(|error| error.to_string())
    };
    assert_eq!(with_actor("data.user"), Ok(()));
    assert!(with_actor("data.$.user").unwrap_err().contains("both an `[envelope]` and"));
}
