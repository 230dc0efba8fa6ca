//! Honest logs of six records, each with an anchor that covers them all.

use std::time::Duration;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::{ExpectedHash, Input, Options, Profile, Scope, verify};

use crate::cloudtrail::{self, Download};
use crate::discovery::{events, patient};
use crate::producers::{ALL, ZEROS, sorted, time, without};
use crate::sealed::Log;
use crate::signatures::{SIGNERS, new_key, pin, pinning, signed};
use crate::support::{input, lines, sha256};

const RECORDS: usize = 6;

/// A name, and a record's preimage.
type Recipe<'a> = (&'a str, &'a dyn Fn(&Value) -> String);
type Export = Box<dyn Fn(&[Value]) -> Vec<Input>>;

pub struct Target {
    pub name: String,
    pub records: Vec<Value>,
    /// Where each chain lies in a record, innermost first, and the profile that hashes it.
    pub chains: Vec<(&'static str, Profile)>,
    /// The files that the auditor is given for these records.
    pub export: Export,
    pub options: Options,
    /// The least percentage of forgeries that should be harmless, and so pass.
    pub passing: u64,
}

impl Target {
    fn new(format: &str, records: Vec<Value>, mut options: Options) -> Self {
        // A forgery that no profile fits any more is another test's subject.
        options.discovery_budget = Duration::ZERO;
        let profile = |name| Profile::load(name).unwrap();
        let inner = (format == "pipelock").then(|| ("/detail", profile("pipelock-receipt")));
        Self {
            name: format.to_owned(),
            records,
            chains: inner.into_iter().chain([("", profile(format))]).collect(),
            export: Box::new(|records| vec![input("log.jsonl", lines(records))]),
            options,
            passing: 1,
        }
    }
}

/// Options that expect the head which the honest log has.
fn expecting_head(records: &[Value], options: &Options) -> Options {
    let checked = verify(&[input("log.jsonl", lines(records))], options).unwrap();
    let hash = checked.assessment().chains[0].head.clone().unwrap();
    let mut options = options.clone();
    options.trust.heads.push(ExpectedHash { hash, scope: Scope::Everything });
    options
}

pub fn under_a_head() -> Vec<Target> {
    let receipts = receipts(None);
    let others = [
        ("pipelock", recorded(&receipts)),
        ("pipelock-receipt", receipts),
        ("tickmark-custody", custody()),
        ("hexarch-payload", with_payloads()),
        ("verifactu", invoices()),
    ];
    let logs = ALL.iter().map(|it| (it.format, it.log(RECORDS))).chain(others);
    let target = |(format, log): (_, Vec<_>)| {
        Target::new(format, log.clone(), expecting_head(&log, &Options::default()))
    };
    logs.map(target).collect()
}

pub fn under_a_key() -> Vec<Target> {
    let key = new_key();
    let receipts = receipts(Some(&key));
    let others = [("pipelock", recorded(&receipts)), ("pipelock-receipt", receipts)];
    let logs = SIGNERS.iter().map(|(it, sign)| (it.format, signed(it, *sign, &key))).chain(others);
    let targets = logs.map(|(format, log)| Target::new(format, log, pinning(&[pin(&key)])));
    targets.chain([sealed(&key), trail()]).collect()
}

/// A search of Pangea's log, whose events are tied to the expected root by membership proofs.
pub fn under_a_root() -> Vec<Target> {
    /// Adds each event's steps to its proof, and returns the root.
    fn prove(events: &mut [Value]) -> String {
        if let [event] = events {
            return event["hash"].as_str().unwrap().to_owned();
        }
        let (left, right) = events.split_at_mut(events.len().next_power_of_two() / 2);
        let roots = [prove(left), prove(right)];
        for (half, step) in
            [(left, format!("r:{},", roots[1])), (right, format!("l:{},", roots[0]))]
        {
            for event in half {
                let proof = &mut event["membership_proof"];
                *proof = format!("{}{step}", proof.as_str().unwrap_or_default()).into();
            }
        }
        sha256(const_hex::decode(roots.concat()).unwrap())
    }
    let event = |index: usize| {
        let event = json!({"actor": "ann", "action": "export", "target": format!("doc/{index}"),
            "status": "success", "message": "Exported", "old": "a", "new": "b"});
        let envelope = json!({"event": event, "received_at": format!("{}Z", time(index))});
        json!({"hash": sha256(sorted(&envelope)), "envelope": envelope, "leaf_index": index})
    };
    let mut records: Vec<Value> = (0..RECORDS).map(event).collect();
    let (hash, mut options) = (prove(&mut records), Options::default());
    options.trust.heads.push(ExpectedHash { hash: hash.clone(), scope: Scope::Everything });
    let export = move |records: &[Value]| {
        let search = json!({"result": {"events": records, "root": {"root_hash": hash}}});
        vec![input("search.json", search.to_string())]
    };
    vec![Target { export: Box::new(export), ..Target::new("pangea", records, options) }]
}

/// Logs of unknown producers. With `is_kept`, the recipe was inferred before the forgery came.
pub fn inferred(is_kept: bool) -> Vec<Target> {
    let joined = |record: &Value, separator: &str| {
        let fields = ["prev", "at", "user", "op", "target"];
        fields.map(|name| record[name].as_str().unwrap()).join(separator)
    };
    let recipes: [Recipe; 3] = [
        ("fields joined by bars", &|record| joined(record, "|")),
        ("fields run together", &|record| joined(record, "")),
        ("JSON without the id", &|record| sorted(&without(record, &["id"]))),
    ];
    let target = |(name, preimage): Recipe| {
        let (mut records, mut link) = (events(RECORDS), json!(ZEROS));
        records[1]["op"] = "export|all".into();
        for record in &mut records {
            record["prev"] = link;
            link = sha256(preimage(record)).into();
            record["hash"] = link.clone();
        }
        let found = verify(&[input("log.jsonl", lines(&records))], &patient()).unwrap();
        let mut options = Options::default();
        options.discovery_budget = Duration::from_secs(1);
        options.extra_profiles.extend(found.profiles().iter().filter(|_| is_kept).cloned());
        Target {
            name: name.to_owned(),
            chains: vec![("", found.profiles()[0].clone())],
            export: Box::new(|records| vec![input("log.jsonl", lines(records))]),
            options: expecting_head(&records, &options),
            records,
            // How many fresh searches end in time depends on the machine.
            passing: is_kept.into(),
        }
    };
    recipes.into_iter().map(target).collect()
}

/// Pipelock's receipts, each signed if there is a key.
fn receipts(key: Option<&SigningKey>) -> Vec<Value> {
    let mut link = "genesis".to_owned();
    let receipt = |index: usize| {
        let action = json!({"action_id": format!("r{index}"), "action_type": "read", "actor": "agent:a",
            "timestamp": format!("{}Z", time(index)), "target": format!("https://example.com/{index}"),
            "verdict": (["allow", "block"][index % 2]), "chain_prev_hash": link, "chain_seq": index});
        let mut receipt = json!({"version": 1, "action_record": action});
        if let Some(key) = key {
            let signature = key.sign(&Sha256::digest(action.to_string()));
            receipt["signature"] = format!("ed25519:{}", const_hex::encode(signature)).into();
            receipt["signer_key"] = key.public_key().to_text().into();
        }
        link = sha256(receipt.to_string());
        receipt
    };
    (0..RECORDS).map(receipt).collect()
}

/// The recorder's entries around those receipts.
fn recorded(receipts: &[Value]) -> Vec<Value> {
    let mut link = "genesis".to_owned();
    let entry = |(seq, receipt): (usize, &Value)| {
        let ts = format!("{}Z", time(seq));
        let hash =
            sha256(format!("1\0{seq}\0{ts}\0s\0\0action_receipt\0https\0\0{receipt}\0\0{link}"));
        let link = std::mem::replace(&mut link, hash.clone());
        json!({"v": 1, "seq": seq, "ts": ts, "session_id": "s", "type": "action_receipt",
            "transport": "https", "detail": receipt, "prev_hash": link, "hash": hash})
    };
    receipts.iter().enumerate().map(entry).collect()
}

fn with_payloads() -> Vec<Value> {
    let mut link = json!(ZEROS);
    let record = |index: usize| {
        let mut record = json!({"id": format!("r{index}"), "timestamp": format!("{}Z", time(index)),
            "action": "DECISION", "actor_id": "ann", "entity_type": "Request", "entity_id": "/a",
            "payload": {"decision": "DENY"}, "prev_hash": link});
        link = sha256(sorted(&record)).into();
        record["entry_hash"] = link.clone();
        record
    };
    (0..RECORDS).map(record).collect()
}

fn custody() -> Vec<Value> {
    let mut link = json!(ZEROS);
    let entry = |index: usize| {
        let mut entry = json!({"format": "tickmark-custody/1", "case": "c1", "seq": index + 1,
            "at": format!("{}Z", time(index)), "user": "auditor", "action": "import",
            "summary": "Imported 1 file", "details": {"new_records": index}, "state": ZEROS, "prev_hash": link});
        link = sha256(sorted(&entry)).into();
        entry["hash"] = link.clone();
        entry
    };
    (0..RECORDS).map(entry).collect()
}

fn sealed(key: &SigningKey) -> Target {
    let bundle: Value = serde_json::from_str(&Log::nexus(RECORDS).seal(&["agentId"], key)).unwrap();
    let records = bundle["records"].as_array().unwrap().clone();
    let export = move |records: &[Value]| {
        let mut bundle = bundle.clone();
        bundle["records"] = records.into();
        vec![input("bundle.json", bundle.to_string())]
    };
    Target {
        export: Box::new(export),
        ..Target::new("tickmark-sealed", records, pinning(&[pin(key)]))
    }
}

/// The second hour's events. The forger puts their file's new hash in its digest, and that digest's
/// in the next.
fn trail() -> Target {
    let honest = Download::usual().0;
    let events: Value = serde_json::from_str(&honest[2].1).unwrap();
    let export = move |records: &[Value]| {
        let mut files = honest.clone();
        files[2].1 = json!({ "Records": records }).to_string();
        for (file, listing) in [(2, 3), (3, 5), (5, 7)] {
            let (old, new) = (sha256(&honest[file].1), sha256(&files[file].1));
            files[listing].1 = files[listing].1.replace(&old, &new);
        }
        Download(files).inputs()
    };
    let records = events["Records"].as_array().unwrap().clone();
    // A digest covers every byte, so only an edit that changes nothing passes.
    Target {
        export: Box::new(export),
        passing: 0,
        ..Target::new("cloudtrail", records, cloudtrail::pinned())
    }
}

fn invoices() -> Vec<Value> {
    let mut link = String::new();
    let invoice = |index: usize| {
        let at = format!("{}+01:00", time(index));
        let hash = sha256(format!(
            "IDEmisorFactura=B1&NumSerieFactura=r{index}&FechaExpedicionFactura=05-01-2026&TipoFactura=F1\
             &CuotaTotal=2.10&ImporteTotal=12.10&Huella={link}&FechaHoraHusoGenRegistro={at}"
        ));
        let chaining = match std::mem::replace(&mut link, hash.to_uppercase()) {
            first if first.is_empty() => json!({"PrimerRegistro": "S"}),
            previous => json!({"RegistroAnterior": {"Huella": previous}}),
        };
        json!({"IDFactura": {"IDEmisorFactura": "B1", "NumSerieFactura": format!("r{index}"),
            "FechaExpedicionFactura": "05-01-2026"}, "TipoFactura": "F1", "CuotaTotal": "2.10",
            "ImporteTotal": "12.10", "Encadenamiento": chaining, "FechaHoraHusoGenRegistro": at,
            "TipoHuella": "01", "Huella": link})
    };
    (0..RECORDS).map(invoice).collect()
}
