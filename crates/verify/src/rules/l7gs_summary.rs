//! An L7GS pack hashes only its events. Where its other sections repeat a fact that an event
//! holds, they must agree; everything else in them is unprotected.

use std::collections::HashSet;

use super::Pack;
use crate::fault::{self, Fault, Occurrence};
use crate::json::{self, Kind, Spelling, Value};
use crate::limits::MAX_UNPROTECTED_NAMES;
use crate::verdict::{Code, Severity};
use crate::{text, time};

static TOO_LARGE: Fault = Fault::new(
    Severity::Doubt,
    Code::Unread,
    "{A pack is|# packs are} too large for {its summary|their summaries} to be compared with the events.",
    "Ask the sender for one pack for each decision.",
);

/// A field of the pack, the type of the events that hold the same fact (empty for any), and the
/// field there.
const REPEATED_FACTS: [(&str, &str, &str); 16] = [
    ("decision_id", "", "decision_id"),
    ("decision.decision_id", "", "decision_id"),
    ("schema_version", "", "schema_version"),
    ("decision.schema_version", "", "schema_version"),
    ("policy_version", "", "policy_version"),
    ("decision.policy_version", "", "policy_version"),
    ("decision.submitted_at", "decision.requested", "timestamp"),
    ("decision.request.actor_id", "decision.requested", "actor_id"),
    ("decision.request.actor_role", "decision.requested", "actor_role"),
    ("decision.request.intent", "decision.requested", "intent"),
    ("decision.request.summary", "decision.requested", "summary"),
    ("risk.evaluated_at", "risk.evaluated", "timestamp"),
    ("risk.risk_score", "risk.evaluated", "risk_score"),
    ("risk.risk_band", "risk.evaluated", "risk_band"),
    ("authority.routed_at", "authority.routed", "timestamp"),
    ("authority.required_roles", "authority.routed", "required_roles"),
];

/// A field of an entry of `authority.approvals`, and the same field of an approval event.
const APPROVAL_FACTS: [(&str, &str); 6] = [
    ("actor_id", "actor_id"),
    ("actor_role", "role"),
    ("approved_at", "timestamp"),
    ("scope", "scope"),
    ("expires_at", "expires_at"),
    ("notes", "notes"),
];

/// Each approval is compared with each approval event.
const MAX_APPROVAL_PAIRS: usize = 1_000_000;

pub(super) fn check(pack: &mut Pack) {
    let approvals = pack.envelope.at("authority.approvals").into_iter().flat_map(Value::items);
    if !pack.is_whole || approvals.count() * pack.rows.len() > MAX_APPROVAL_PAIRS {
        return pack.raise(Occurrence::new(&TOO_LARGE, pack.place));
    }
    let mut confirmed = HashSet::from(["event_chain"]);
    for (name, event_type, field) in REPEATED_FACTS {
        let Some(stated) = present(pack.envelope, name) else { continue };
        let held: Vec<Value> =
            events(pack.records, event_type).filter_map(|event| present(event, field)).collect();
        // A step can be repeated, and the summary may then give any of its results.
        if held.iter().any(|held| same_fact(stated, *held)) {
            confirmed.insert(name);
        } else if let Some(held) = held.last() {
            disagree(pack, name, held.raw(), stated.raw());
        }
    }
    let mut unprotected = check_approvals(pack);
    confirmed.insert("authority.approvals");
    pack.envelope.for_each_field(&mut |name, _| {
        if !confirmed.contains(name) {
            unprotected.push(text::clipped(name));
        }
    });
    pack.ledger.unprotected.extend(unprotected.into_iter().take(MAX_UNPROTECTED_NAMES));
}

/// Returns the names of the approvals' fields that no event confirms.
fn check_approvals(pack: &mut Pack) -> Vec<String> {
    let Some(approvals) = present(pack.envelope, "authority.approvals") else { return Vec::new() };
    let mut unmatched: Vec<Value> = events(pack.records, "authority.approved").collect();
    let mut unprotected = Vec::new();
    let lone = (approvals.kind() != Kind::Array).then_some(approvals);
    for approval in approvals.items().chain(lone) {
        let facts = |event| {
            APPROVAL_FACTS.iter().filter_map(move |(name, field)| {
                Some((*name, present(approval, name)?, present(event, field)?))
            })
        };
        let agrees = |event: &Value<'_>| {
            let mut shared = APPROVAL_FACTS
                .iter()
                .filter_map(|(name, field)| {
                    Some((present(approval, name)?, present(*event, field)?))
                })
                .peekable();
            shared.peek().is_some() && shared.all(|(stated, held)| same_fact(stated, held))
        };
        let Some(position) = unmatched.iter().position(agrees) else {
            disagree(
                pack,
                "authority.approvals",
                "an approval event that says the same",
                approval.raw(),
            );
            continue;
        };
        let event = unmatched.swap_remove(position);
        let open =
            approval.members().filter(|(key, _)| !facts(event).any(|(name, ..)| name == key));
        unprotected
            .extend(open.map(|(key, _)| text::clipped(&format!("authority.approvals.{key}"))));
    }
    unprotected
}

fn disagree(pack: &mut Pack, name: &str, held: &str, stated: &str) {
    pack.raise(
        Occurrence::new(&fault::SUMMARY_MISMATCH, pack.place).detail(name).comparing(held, stated),
    );
}

fn present<'a>(value: Value<'a>, path: &str) -> Option<Value<'a>> {
    value.at(path).filter(|value| !value.is_null())
}

fn events<'a>(records: Value<'a>, event_type: &str) -> impl Iterator<Item = Value<'a>> {
    records.items().filter(move |event| {
        event_type.is_empty()
            || event.get("event_type").and_then(Value::as_str).is_some_and(|own| own == event_type)
    })
}

/// Equal but for spelling: of a number, of a time, or of the order of a list.
fn same_fact(left: Value, right: Value) -> bool {
    let spelled = |value: Value| {
        let mut bytes = Vec::new();
        json::write(value, Spelling::Jcs, &mut bytes);
        bytes
    };
    let set = |list: Value| list.items().map(spelled).collect::<HashSet<_>>();
    let instant = |value: Value| {
        value.as_str().filter(|text| text.contains(':')).and_then(|text| time::parse(&text))
    };
    match (left.kind(), right.kind()) {
        (Kind::Array, Kind::Array) => set(left) == set(right),
        _ => {
            spelled(left) == spelled(right)
                || instant(left).is_some_and(|time| Some(time) == instant(right))
        }
    }
}
