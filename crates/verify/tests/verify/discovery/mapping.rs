//! Correcting an inferred profile.

use serde_json::Value;
use tickmark_verify::mapping::{Edit, LinkPlace, Part, Sketch};
use tickmark_verify::{Category, Options, Profile, verify};

use super::{events, no_search, patient, usual};
use crate::support::{input, lines};

fn inferred(records: &[Value], options: &Options) -> (Profile, Vec<String>) {
    let verification = verify(&[input("log", lines(records))], options).unwrap();
    (verification.profiles()[0].clone(), records.iter().map(Value::to_string).collect())
}

fn choose(profile: &Profile, part: Part, field: Option<&str>) -> Profile {
    let (field, example) = (field.map(str::to_owned), Some("ab".repeat(32)));
    profile.edited(&Edit::Field { part, field, example }).unwrap()
}

#[test]
fn columns_can_be_changed_and_guessed_categories_follow() {
    let (profile, records) = inferred(&events(4), &patient());
    assert_eq!(profile.preview(&records, 1).rows[0].categories, [Category::Export]);
    let swapped = choose(&choose(&profile, Part::Action, Some("user")), Part::Outcome, Some("op"));
    let row = &swapped.preview(&records, 1).rows[0];
    assert_eq!(
        (row.action.as_deref(), row.outcome.as_deref(), row.categories.len()),
        (Some("user1"), Some("export"), 0)
    );
    let restored = choose(&choose(&swapped, Part::Action, Some("op")), Part::Outcome, None);
    assert_eq!(restored.toml(), profile.toml());
}

#[test]
fn an_edit_leaves_a_persons_own_text_alone() {
    let nexus = Profile::load("nexus").unwrap();
    let edited = choose(&nexus, Part::Outcome, Some("status"));
    assert!(edited.toml().contains("\noutcome = \"status\"\nrisk = "));
    assert_eq!(
        edited.toml().split_once("\nrisk = ").unwrap().1,
        nexus.toml().split_once("\nrisk = ").unwrap().1
    );
}

#[test]
fn a_chain_and_a_recipe_can_be_put_in_by_hand() {
    let (links_only, records) = inferred(&usual(events(4)), &no_search());
    let chainless = choose(&links_only, Part::Link, None);
    assert!(links_only.has_chain() && !chainless.has_chain());
    let linked = choose(&choose(&chainless, Part::Link, Some("prev")), Part::Hash, Some("hash"));
    let built = |fields: &str| {
        let fields = fields.split(' ').map(str::to_owned).collect();
        let (separator, algorithm) = ("|".to_owned(), "sha256".to_owned());
        let sketch = Sketch { fields, json: None, separator, link: LinkPlace::Before, algorithm };
        linked.edited(&Edit::Recipe { sketch }).unwrap().preview(&records, 0)
    };
    assert_eq!(built("user id").inspection.preimage_text.as_deref(), Some("GENESIS|user0|e0"));
    assert_eq!((built("user id").matching, built("at user op target").matching), (0, 4));
}

#[test]
fn a_recipe_that_is_found_later_keeps_the_corrected_columns() {
    let (links_only, records) = inferred(&usual(events(4)), &no_search());
    let corrected = choose(&links_only, Part::Actor, Some("target"));
    let merged = corrected.with_chain_of(&inferred(&usual(events(4)), &patient()).0).unwrap();
    let preview = merged.preview(&records, 0);
    assert_eq!(
        (merged.name(), preview.matching, preview.rows[0].actor.as_deref()),
        (links_only.name(), 4, Some("doc/0"))
    );
}
