//! Elasticsearch's bulk API, with documents in the Elastic Common Schema.

use serde_json::{Value, json};
use tickmark_case::{Auth, SiemEvent, SiemEventKind};
use tickmark_verify::Category;

use super::{Fate, LARGEST_ORIGINAL, Link, Wire, lines, pruned};
use crate::http::{Failure, under};

pub(super) struct Elasticsearch {
    pub(super) link: Link,
    pub(super) index: String,
    pub(super) auth: Auth,
}

impl Wire for Elasticsearch {
    fn encode(&self, event: SiemEvent) -> String {
        // `create` with a stable id makes sending twice harmless, and suits data streams.
        let action = json!({ "create": { "_id": event.event_id } });
        format!("{action}\n{}", document(event.within(LARGEST_ORIGINAL)))
    }

    fn send(&mut self, events: &[&str]) -> Result<Vec<Fate>, Failure> {
        let url = under(&self.link.url, &[&self.index, "_bulk"]);
        let reply = self.link.post_as(&self.auth, &url, "application/x-ndjson", &lines(events))?;
        let body = reply.json();
        match body["items"].as_array() {
            Some(items) if reply.status == 200 && items.len() == events.len() => {
                Ok(items.iter().map(|item| fate(&item["create"], reply.retry_after)).collect())
            }
            _ => Err(reply.failure(body["error"]["reason"].as_str())),
        }
    }

    fn secrets(&self) -> Vec<String> {
        self.link.secrets(&self.auth)
    }
}

/// HTTP 200 says nothing about the items; each has its own status.
fn fate(item: &Value, retry_after: Option<std::time::Duration>) -> Fate {
    let status = item["status"].as_u64().unwrap_or_default();
    let error = |member: &str| item["error"][member].as_str().unwrap_or_default();
    let reason = format!("item status {status}: {} {}", error("type"), error("reason"));
    match status {
        _ if item["failure_store"] == "used" => {
            Fate::Refused("Elasticsearch put it in the failure store, not the index".to_owned())
        }
        // 409: it is there already, from a try whose reply was lost.
        200 | 201 | 409 => Fate::Accepted,
        429 | 500.. => Fate::Deferred(Failure::passing(reason).after(retry_after)),
        400 | 413 => Fate::Refused(reason),
        _ => Fate::Deferred(Failure::lasting(reason)),
    }
}

fn document(event: SiemEvent) -> Value {
    let mut categories: Vec<_> =
        event.categories.iter().filter_map(|&kind| category(kind)).collect();
    categories.sort_unstable();
    categories.dedup();
    pruned(json!({
        // Data streams require a time. `tickmark.time` is absent where the record had none.
        "@timestamp": event.time.clone().unwrap_or_else(|| jiff::Timestamp::now().to_string()),
        "ecs": { "version": "9.4.0" },
        "message": event.message,
        "event": {
            "id": event.event_id,
            "kind": if event.kind == SiemEventKind::Finding { "alert" } else { "event" },
            "dataset": format!("tickmark.{}", event.kind.name()),
            "provider": event.format,
            "action": event.action,
            "category": categories,
            "outcome": outcome(&event),
            "severity": event.severity,
            "hash": event.hash,
            "original": event.original,
        },
        "user": { "id": event.actor },
        "tickmark": event.without_original(),
    }))
}

fn category(category: Category) -> Option<&'static str> {
    use Category::*;
    match category {
        SignIn | FailedSignIn => Some("authentication"),
        PermissionChange => Some("iam"),
        ConfigurationChange | Drift => Some("configuration"),
        DataAccess | Export | Erasure => Some("database"),
        AccessDecision | Approval | Override | Block | WouldHaveBlocked => None,
    }
}

/// The schema allows three words. The producer's own is kept in `tickmark.outcome`.
fn outcome(event: &SiemEvent) -> Option<&'static str> {
    Some(match event.outcome.as_ref()?.to_ascii_lowercase().as_str() {
        "success" | "ok" | "allow" | "allowed" | "permit" | "approved" => "success",
        "failure" | "failed" | "error" | "deny" | "denied" | "block" | "blocked" | "rejected" => {
            "failure"
        }
        _ => "unknown",
    })
}
