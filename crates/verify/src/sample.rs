//! Made-up evidence, for tests and benchmarks.
//!
//! It is hashed here by hand and not by the profile engine, so that it can catch the engine out.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

const YEAR_START: i64 = 1_767_225_600_000;
const YEAR_MILLISECONDS: i64 = 365 * 86_400_000;

/// The JSON of each record of an intact Nexus chain, with the ids `r0`, `r1` and so on.
pub fn nexus_log(tenant: &str, records: usize) -> Vec<String> {
    nexus_records(tenant, records).collect()
}

/// As [`nexus_log`], one at a time. The records are version 2, spread evenly over 2026.
pub fn nexus_records(tenant: &str, records: usize) -> impl Iterator<Item = String> {
    endless_nexus(tenant, records).take(records)
}

/// A chain that has so many `records` in 2026, and goes on at that rate.
pub fn endless_nexus(tenant: &str, records: usize) -> impl Iterator<Item = String> {
    let mut previous: Option<String> = None;
    (0_usize..).map(move |index| {
        let offset = (i128::from(YEAR_MILLISECONDS) * index as i128 / records as i128) as i64;
        let time = format!("{:.3}", jiff::Timestamp::from_millisecond(YEAR_START + offset).unwrap_or_default());
        let action = match index * 7 % 20 {
            17 => "agent.policy.blocked",
            18 => "mcp.gateway.blocked",
            19 => "operator.approval.resolved",
            _ => "agent.action.executed",
        };
        let (agent, tool) = (index % 211, index % 23);
        let after = format!(r#""{{\"rows\":{},\"desk\":\"Zürich\"}}""#, index % 977);
        let body = format!(
            concat!(
                r#"{{"actorType":"agent","after":{},"agentId":"agent-{}","confidence":"0.92","hashVersion":"2","#,
                r#""regulatoryRelevance":"[\"DORA\",\"MIFID2\"]","resourceId":"act_{}","resourceType":"agent_action","tool":"tool_{}"}}"#
            ),
            after, agent, index, tool
        );
        let link = previous.clone().unwrap_or_else(|| "0".repeat(64));
        let hash = const_hex::encode(Sha256::digest(format!("{link}\n{time}\n{tenant}\n{action}\n{body}")));
        let link = Value::from(previous.replace(hash.clone()));
        format!(
            concat!(
                r#"{{"id":"r{index}","tenantId":{tenant},"agentId":"agent-{agent}","action":"{action}","#,
                r#""resourceType":"agent_action","resourceId":"act_{index}","after":{after},"createdAt":"{time}","#,
                r#""hash":"{hash}","prevHash":{link},"metadata":{{"hashVersion":2,"tool":"tool_{tool}","#,
                r#""actorType":"agent","confidence":0.92,"regulatoryRelevance":["MIFID2","DORA"]}}}}"#
            ),
            index = index, tenant = Value::from(tenant), agent = agent, action = action, after = after,
            time = time, hash = hash, link = link, tool = tool
        )
    })
}

/// The events of an L7GS decision with nothing wrong in it, before they are hashed: a request by
/// `alice`, a policy and a risk evaluation, routing, an approval by `bob`, and the execution.
pub fn l7gs_events() -> Vec<Value> {
    let event = |kind: &str, minute: u32, actor: &str, mut more: Value| {
        more["event_type"] = kind.into();
        more["timestamp"] = format!("2026-03-02T10:{minute:02}:00Z").into();
        more["actor_id"] = actor.into();
        more
    };
    let approval =
        json!({ "role": "executive", "scope": "full", "expires_at": "2026-03-02T11:10:00Z" });
    let execution = json!({ "tool": "gateway.apply", "result": "success", "receipt_id": "rcpt-1" });
    vec![
        event("decision.requested", 0, "alice", json!({ "summary": "Change the gateway" })),
        event(
            "policy.evaluated",
            1,
            "SYSTEM",
            json!({ "policy_version": "1.2.0", "result": "escalate" }),
        ),
        event("risk.evaluated", 2, "SYSTEM", json!({ "risk_score": 0.8, "risk_band": "high" })),
        event("authority.routed", 3, "SYSTEM", json!({ "required_roles": ["executive"] })),
        event("authority.approved", 10, "bob", approval),
        event("execution.confirmed", 15, "SYSTEM", json!({ "execution": execution })),
    ]
}

/// A pack that holds `events` as an intact chain, with the ids `e0`, `e1` and so on.
pub fn l7gs_pack(decision: &str, events: &[Value]) -> Value {
    let mut previous = "GENESIS".to_owned();
    let chained = events.iter().enumerate().map(|(index, event)| {
        let mut event = event.clone();
        event["event_id"] = format!("e{index}").into();
        event["decision_id"] = decision.into();
        event["previous_hash"] = previous.as_str().into();
        event.sort_all_objects();
        previous =
            format!("sha256:{}", const_hex::encode(Sha256::digest(format!("{event}{previous}"))));
        event["integrity_hash"] = previous.as_str().into();
        event
    });
    let thresholds = json!({
        "band_low_max": 0.25, "band_med_max": 0.6, "band_high_max": 0.85, "band_critical_min": 0.9,
    });
    json!({
        "decision": { "decision_id": decision },
        "risk": { "thresholds": thresholds },
        "event_chain": chained.collect::<Vec<_>>(),
    })
}
