//! Writes each producer's chains as its own code would, without the profile engine.
//!
//! Records have the ids `r0`, `r1` and so on.

use serde_json::{Value, json};
use sha2::Digest;

use crate::support::sha256;

pub const ZEROS: &str = "0000000000000000000000000000000000000000000000000000000000000000";

const TEXTS: [&str; 6] = ["plain", "Zürich", "東京 🙂", "say \"no\"", "a\nb,c;d", "=1+1 \\ <b>"];

pub struct Producer {
    pub format: &'static str,
    /// JSON pointers to the record's id, link and stored hash.
    pub id: &'static str,
    pub link: &'static str,
    pub hash: Option<&'static str>,
    /// Pointers to the text fields that the hash covers.
    pub covered: &'static [&'static str],
    genesis: fn() -> Value,
    draft: fn(usize) -> Value,
    digest: fn(&Value) -> String,
}

impl Producer {
    pub fn log(&self, count: usize) -> Vec<Value> {
        let mut records: Vec<Value> = (0..count).map(self.draft).collect();
        self.relink(&mut records);
        records
    }

    /// Links and hashes the records as they stand, from genesis.
    pub fn relink(&self, records: &mut [Value]) {
        let mut link = (self.genesis)();
        for record in records {
            *record.pointer_mut(self.link).unwrap() = link;
            link = self.rehash(record).into();
        }
    }

    /// Gives the record the hash that its content now has, and returns it.
    pub fn rehash(&self, record: &mut Value) -> String {
        let hash = (self.digest)(record);
        if let Some(pointer) = self.hash {
            record[&pointer[1..]] = hash.clone().into();
        }
        hash
    }
}

pub fn time(index: usize) -> String {
    let instant = jiff::Timestamp::from_second(1_767_603_600 + 3_600 * index as i64).unwrap();
    instant.strftime("%Y-%m-%dT%H:%M:%S").to_string()
}

fn text(index: usize) -> &'static str {
    TEXTS[index % TEXTS.len()]
}

fn field<'a>(record: &'a Value, name: &str) -> &'a str {
    record[name].as_str().unwrap_or_default()
}

/// Sorted compact JSON, which for these records is both JCS and Python's compact spelling.
pub fn sorted(value: &Value) -> String {
    let mut value = value.clone();
    value.sort_all_objects();
    value.to_string()
}

pub fn without(record: &Value, names: &[&str]) -> Value {
    let members = record.as_object().unwrap().clone().into_iter();
    members.filter(|(name, _)| !names.contains(&name.as_str())).collect()
}

fn only(record: &Value, names: &[&str]) -> Value {
    names.iter().map(|name| (name.to_string(), record[name].clone())).collect()
}

/// Python's `json.dumps(value, sort_keys=True)`, for values without fractions.
pub fn python_default(value: &Value) -> String {
    match value {
        Value::Object(members) => {
            let member = |(key, value)| format!("{}: {}", json!(key), python_default(value));
            let members: std::collections::BTreeMap<_, _> = members.iter().collect();
            format!("{{{}}}", members.into_iter().map(member).collect::<Vec<_>>().join(", "))
        }
        Value::Array(items) => {
            format!("[{}]", items.iter().map(python_default).collect::<Vec<_>>().join(", "))
        }
        other => ascii_escaped(&other.to_string()),
    }
}

pub fn ascii_escaped(json: &str) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ ..0x7F) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(unit).collect()
}

pub const NEXUS: Producer = Producer {
    format: "nexus",
    id: "/id",
    link: "/prevHash",
    hash: Some("/hash"),
    covered: &["/tenantId", "/createdAt", "/action", "/resourceId", "/after", "/agentId"],
    genesis: || Value::Null,
    draft: |index| {
        let metadata = json!({"hashVersion": 2, "tool": "search", "confidence": "0.50",
            "correlationId": format!("c{index}"), "regulatoryRelevance": ["gdpr", "DORA", "dora"]});
        json!({"id": format!("r{index}"), "tenantId": "acme", "action": "agent.action.executed",
            "resourceId": format!("doc-{index}"), "agentId": "agent-1", "after": text(index),
            "createdAt": format!("{}.250Z", time(index)), "prevHash": null, "hash": null,
            "metadata": if index % 2 == 1 { metadata } else { Value::Null }})
    },
    digest: |record| {
        let mut body = only(record, &["resourceId", "after", "agentId"]);
        if body["after"].is_object() {
            body["after"] = "[object Object]".into();
        }
        if !record["metadata"].is_null() {
            body["hashVersion"] = "2".into();
            body["tool"] = record["metadata"]["tool"].clone();
            body["confidence"] = "0.5".into();
            body["regulatoryRelevance"] = r#"["dora","DORA","gdpr"]"#.into();
        }
        let link = record["prevHash"].as_str().unwrap_or(ZEROS);
        let [time, tenant, action] =
            ["createdAt", "tenantId", "action"].map(|name| field(record, name));
        sha256([link, time, tenant, action, &sorted(&body)].join("\n"))
    },
};

pub fn hexarch_preimage(record: &Value) -> String {
    let mut body = without(record, &["id", "entry_hash", "retention_until", "signature"]);
    body["v"] = 1.into();
    body["created_at"] = format!("{}Z", field(record, "created_at")).into();
    sorted(&body)
}

pub const HEXARCH: Producer = Producer {
    format: "hexarch",
    id: "/id",
    link: "/prev_hash",
    hash: Some("/entry_hash"),
    covered: &["/chain_id", "/created_at", "/action", "/entity_id", "/actor_id", "/changes/note"],
    genesis: || Value::Null,
    draft: |index| {
        json!({"id": format!("r{index}"), "action": "EVALUATE", "entity_type": "Request",
            "entity_id": "/authorize", "actor_id": "admin@example.com", "actor_type": "user",
            "changes": {"note": text(index), "decision": "ALLOW", "cost": 1.5}, "reason": null,
            "audit_context": {"tenant_id": null}, "chain_id": "global", "prev_hash": null,
            "retention_until": "2027-01-01T00:00:00", "created_at": format!("{}.123456", time(index))})
    },
    digest: |record| sha256(hexarch_preimage(record)),
};

fn pair_draft(index: usize) -> Value {
    json!({"entry_id": format!("r{index}"), "action": "kb.read", "actor": "user@example.com",
        "timestamp": format!("{}Z", time(index)), "resource_id": "kb-1", "description": text(index),
        "prev_hash": null})
}

fn run_together(record: &Value, names: &[&str]) -> String {
    sha256(names.iter().map(|name| field(record, name)).collect::<String>())
}

pub const PAIR: Producer = Producer {
    format: "pair",
    id: "/entry_id",
    link: "/prev_hash",
    hash: Some("/entry_hash"),
    covered: &["/entry_id", "/action", "/actor", "/timestamp", "/resource_id"],
    genesis: || Value::Null,
    draft: pair_draft,
    digest: |record| {
        run_together(
            record,
            &["entry_id", "action", "actor", "timestamp", "resource_id", "prev_hash"],
        )
    },
};

pub const PAIR_LINKS_ONLY: Producer = Producer {
    hash: None,
    covered: &["/entry_id", "/action", "/timestamp"],
    digest: |record| run_together(record, &["entry_id", "action", "timestamp", "prev_hash"]),
    ..PAIR
};

fn l7gs_digest(record: &Value, spell: fn(&Value) -> String) -> String {
    let body = spell(&without(record, &["integrity_hash"]));
    format!("sha256:{}", sha256(body + field(record, "previous_hash")))
}

pub const L7GS: Producer = Producer {
    format: "l7gs",
    id: "/event_id",
    link: "/previous_hash",
    hash: Some("/integrity_hash"),
    covered: &["/event_id", "/decision_id", "/event_type", "/timestamp", "/summary"],
    genesis: || "GENESIS".into(),
    draft: |index| {
        json!({"event_id": format!("r{index}"), "decision_id": "d1", "event_type": "policy.evaluated",
            "timestamp": format!("{}Z", time(index)), "actor_id": "SYSTEM", "summary": text(index),
            "previous_hash": null})
    },
    digest: |record| l7gs_digest(record, sorted),
};

pub const L7GS_PYTHON: Producer =
    Producer { digest: |record| l7gs_digest(record, python_default), ..L7GS };

pub const MICROSOFT_AGT: Producer = Producer {
    format: "microsoft-agt",
    id: "/entry_id",
    link: "/previous_hash",
    hash: Some("/entry_hash"),
    covered: &["/entry_id", "/timestamp", "/agent_did", "/resource", "/data/note", "/outcome"],
    genesis: || "".into(),
    draft: |index| {
        json!({"entry_id": format!("r{index}"), "timestamp": format!("{}.000100Z", time(index)),
            "event_type": "tool_invocation", "agent_did": "did:mesh:a", "action": "read",
            "resource": "/a", "data": {"note": text(index)}, "outcome": "success",
            "policy_decision": "allow", "previous_hash": null})
    },
    digest: |record| {
        let mut body = without(record, &["entry_hash", "policy_decision"]);
        body["timestamp"] = field(record, "timestamp").replace('Z', "+00:00").into();
        sha256(python_default(&body))
    },
};

pub const TRACELANE: Producer = Producer {
    format: "tracelane",
    id: "/seq",
    link: "/prev_hash",
    hash: Some("/row_hash"),
    covered: &["/event_type", "/actor", "/payload/note"],
    genesis: || sha256([&b"tracelane-audit-v2-genesis\0"[..], &[0x11; 16]].concat()).into(),
    draft: |index| {
        json!({"tenant_id": "11111111-1111-1111-1111-111111111111", "seq": index, "event_type": "request",
            "event_time": format!("{}Z", time(index)), "actor": "svc", "payload": {"note": text(index)},
            "prev_hash": null, "rekor_entry_id": null})
    },
    digest: |record| {
        let sized = |bytes: &[u8]| [&(bytes.len() as u64).to_be_bytes(), bytes].concat();
        sha256(
            [
                b"tracelane-audit-row-v2\0".to_vec(),
                sized(&[0x11; 16]),
                record["seq"].as_u64().unwrap().to_be_bytes().to_vec(),
                sized(field(record, "event_type").as_bytes()),
                sized(field(record, "actor").as_bytes()),
                sized(sorted(&record["payload"]).as_bytes()),
                sized(&const_hex::decode(field(record, "prev_hash")).unwrap()),
            ]
            .concat(),
        )
    },
};

pub const CAPSULE: Producer = Producer {
    format: "capsule",
    id: "/id",
    link: "/previous_hash",
    hash: Some("/hash"),
    covered: &["/id", "/type", "/trigger/timestamp", "/trigger/request"],
    genesis: || Value::Null,
    draft: |index| {
        json!({"id": format!("r{index}"), "type": "agent", "sequence": index, "previous_hash": null,
            "trigger": {"timestamp": format!("{}+00:00", time(index)), "request": text(index)},
            "reasoning": {"options_considered": []}, "authority": {"type": "autonomous"}, "signature_pq": ""})
    },
    digest: |record| {
        let body = sorted(&without(record, &["hash", "signature", "signature_pq"]));
        const_hex::encode(sha3::Sha3_256::digest(body))
    },
};

pub const IETF_AAT: Producer = Producer {
    format: "ietf-aat",
    id: "/record_id",
    link: "/prev_hash",
    hash: None,
    covered: &["/record_id", "/timestamp", "/agent_id", "/action_detail/tool_name"],
    genesis: || Value::Null,
    draft: |index| {
        json!({"record_id": format!("r{index}"), "timestamp": format!("{}Z", time(index)),
            "agent_id": "urn:agent:a", "session_id": "s1", "action_type": "tool_call", "trust_level": "L2",
            "action_detail": {"tool_name": text(index)}, "prev_hash": null})
    },
    digest: |record| sha256(sorted(record)),
};

/// A receipt as it is hashed and signed.
pub fn agent_receipt_body(record: &Value) -> String {
    let mut body = without(record, &["proof"]);
    body["issuer"] = without(&record["issuer"], &["name"]);
    sorted(&body)
}

pub const AGENT_RECEIPTS: Producer = Producer {
    format: "agent-receipts",
    id: "/id",
    link: "/credentialSubject/chain/previous_receipt_hash",
    hash: None,
    covered: &["/id", "/issuer/id", "/credentialSubject/action/type"],
    genesis: || Value::Null,
    draft: |index| {
        json!({"id": format!("r{index}"), "issuer": {"id": "did:agent:a", "name": null},
            "credentialSubject": {"action": {"type": text(index), "timestamp": format!("{}Z", time(index))},
                "chain": {"chain_id": "c1", "previous_receipt_hash": null}}})
    },
    digest: |record| format!("sha256:{}", sha256(agent_receipt_body(record))),
};

pub const ALL: [Producer; 11] = [
    NEXUS,
    HEXARCH,
    PAIR,
    PAIR_LINKS_ONLY,
    L7GS,
    L7GS_PYTHON,
    MICROSOFT_AGT,
    TRACELANE,
    CAPSULE,
    IETF_AAT,
    AGENT_RECEIPTS,
];
