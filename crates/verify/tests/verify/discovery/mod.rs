//! Logs that no profile knows.

mod kept;
mod logs;
mod mapping;
mod producer;
mod random;
mod recipes;

use std::time::Duration;

use serde_json::{Value, json};
use tickmark_verify::Options;

use crate::support::sha256;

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

/// For a search that must succeed, however busy the machine is.
pub fn patient() -> Options {
    within(Duration::from_secs(600))
}
