//! Made-up evidence, for tests and benchmarks.
//!
//! It is hashed here by hand and not by the profile engine, so that it can catch the engine out.

use sha2::{Digest, Sha256};

const YEAR_START: i64 = 1_767_225_600_000;
const YEAR_MILLISECONDS: i64 = 365 * 86_400_000;

/// The JSON of each record of an intact Nexus chain, with the ids `r0`, `r1` and so on.
pub fn nexus_log(tenant: &str, records: usize) -> Vec<String> {
    nexus_records(tenant, records).collect()
}

/// As [`nexus_log`], one at a time. The records are version 2, spread evenly over 2026.
pub fn nexus_records(tenant: &str, records: usize) -> impl Iterator<Item = String> {
    let mut previous: Option<String> = None;
    (0..records).map(move |index| {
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
        let link = serde_json::Value::from(previous.replace(hash.clone()));
        format!(
            concat!(
                r#"{{"id":"r{index}","tenantId":{tenant},"agentId":"agent-{agent}","action":"{action}","#,
                r#""resourceType":"agent_action","resourceId":"act_{index}","after":{after},"createdAt":"{time}","#,
                r#""hash":"{hash}","prevHash":{link},"metadata":{{"hashVersion":2,"tool":"tool_{tool}","#,
                r#""actorType":"agent","confidence":0.92,"regulatoryRelevance":["MIFID2","DORA"]}}}}"#
            ),
            index = index, tenant = serde_json::Value::from(tenant), agent = agent, action = action, after = after,
            time = time, hash = hash, link = link, tool = tool
        )
    })
}
