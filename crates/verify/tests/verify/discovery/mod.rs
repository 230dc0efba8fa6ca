//! Logs that no profile knows.

mod families;
mod kept;
mod logs;
mod mapping;
mod marks;
mod producer;
mod random;
mod recipes;
mod spelling;
mod vouching;
mod weakening;

use std::time::Duration;

use ring::signature::{Ed25519KeyPair, KeyPair};
use serde_json::{Value, json};
use tickmark_verify::keys::{PublicKey, Secret};
use tickmark_verify::{Assessment, Code, Options, PinnedKey};

use crate::support::{Outcome, check_with, input, lines, sha256};

/// Events with the ids `e0`, `e1` and so on, and no hashes yet.
pub fn events(count: usize) -> Vec<Value> {
    let event = |number: usize| {
        json!({
            "id": format!("e{number}"),
            "at": format!("2026-01-05T{:02}:{:02}:07.120Z", number / 60 % 24, number % 60),
            "user": format!("user{}", number % 3),
            "op": (["login", "export", "grant", "delete"][number % 4]),
            "target": format!("doc/{}", number * 7),
        })
    };
    (0..count).map(event).collect()
}

/// Gives each record a `prev`, and then a `hash` of its preimage.
fn chained(
    mut records: Vec<Value>,
    genesis: Value,
    preimage: impl Fn(&Value) -> String,
) -> Vec<Value> {
    let mut link = genesis;
    for record in &mut records {
        record["prev"] = link;
        link = json!(sha256(preimage(record)));
        record["hash"] = link.clone();
    }
    records
}

/// These fields as text, with a bar between them.
fn barred(record: &Value, fields: &str) -> String {
    let text = |field| match &record[field] {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    fields.split(' ').map(text).collect::<Vec<_>>().join("|")
}

pub fn usual(records: Vec<Value>) -> Vec<Value> {
    chained(records, json!("GENESIS"), |record| barred(record, "prev at user op target"))
}

fn keyed(records: Vec<Value>) -> Vec<Value> {
    chained(records, Value::Null, |record| format!("a secret {record}"))
}

fn within(budget: Duration) -> Options {
    let mut options = Options::default();
    options.discovery_budget = budget;
    options
}

/// For a search that is meant to fail, or not to happen.
fn no_search() -> Options {
    within(Duration::ZERO)
}

/// For a search that must succeed.
pub fn patient() -> Options {
    within(Duration::from_secs(600))
}

fn check(records: &[Value]) -> Assessment {
    check_with(&[input("log", lines(records))], &patient())
}

#[track_caller]
fn assert_found(records: &[Value], unprotected: &[&str]) {
    let assessment = check(records);
    assert_eq!(assessment.faults(), [], "{:?}", assessment.chains[0].recipe);
    assert!(assessment.has(Code::RecipeInferred) && assessment.chains[0].start_proved);
    assert_eq!(assessment.unprotected_fields, unprotected);
}

fn with(mut records: Vec<Value>, field: &str, value: impl Fn(usize) -> Value) -> Vec<Value> {
    records.iter_mut().enumerate().for_each(|(number, record)| record[field] = value(number));
    records
}

fn signing_key() -> Ed25519KeyPair {
    Ed25519KeyPair::from_seed_unchecked(&[7; 32]).unwrap()
}

/// With [`signing_key`] pinned.
fn trusting() -> Options {
    let text = const_hex::encode(signing_key().public_key());
    let mut options = Options::default();
    let keys = PublicKey::parse("key", text.as_bytes()).unwrap();
    options.trust.keys.extend(keys.into_iter().map(|key| PinnedKey::new(key, "vendor")));
    options
}

fn with_secret(mut options: Options, secret: &str) -> Options {
    options.trust.secrets.push(Secret::new(secret.as_bytes()));
    options
}
