//! Writes a made-up log for the benchmarks.
//!
//!     write_log lines|array|newest-first|broken|signed RECORDS FILE
//!
//! All but `signed` are one Nexus chain over a year. `signed` is a Hexarch chain with an Ed25519
//! signature on each record, and its public key goes to `FILE.pub`.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::{sample, time};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [shape, count, path] = &arguments[..] else {
        return Err("usage: write_log SHAPE RECORDS FILE".into());
    };
    let count = count.parse()?;
    let mut out = BufWriter::with_capacity(1 << 20, File::create(path)?);
    let mut nexus = sample::nexus_records("tenant-a", count);
    match shape.as_str() {
        "lines" => nexus.try_for_each(|record| writeln!(out, "{record}"))?,
        "array" => write_array(nexus, &mut out)?,
        "newest-first" => write_array(nexus.collect::<Vec<_>>().into_iter().rev(), &mut out)?,
        // One record is left as it is, since a log in which none recomputes blames nobody.
        "broken" => nexus.enumerate().try_for_each(|(index, record)| {
            writeln!(out, "{}", record.replacen("act_", "ACT_", index.min(1)))
        })?,
        "signed" => {
            let key = SigningKey::generate()?;
            fs::write(format!("{path}.pub"), key.public_key().to_text())?;
            write_signed(count, &key, &mut out)?;
        }
        other => return Err(format!("there is no shape `{other}`").into()),
    }
    Ok(out.flush()?)
}

fn write_array(records: impl Iterator<Item = String>, out: &mut impl Write) -> io::Result<()> {
    for (index, record) in records.enumerate() {
        writeln!(out, "{}{record}", if index == 0 { '[' } else { ',' })?;
    }
    writeln!(out, "]")
}

fn write_signed(count: usize, key: &SigningKey, out: &mut impl Write) -> io::Result<()> {
    let mut link = Value::Null;
    for index in 0..count {
        // The keys are in sorted order, so this is also the hashed text.
        let mut record = json!({
            "action": "EVALUATE", "actor_id": "service", "actor_type": "system", "audit_context": null,
            "chain_id": "global", "changes": {"decision": "ALLOW"},
            "created_at": time::format(1_767_225_600_000_001 + index as i64 * 1_000_000),
            "entity_id": "/authorize", "entity_type": "Request", "prev_hash": link, "reason": null, "v": 1,
        });
        let hash = const_hex::encode(Sha256::digest(record.to_string()));
        record["id"] = format!("r{index}").into();
        record["signature"] = const_hex::encode(key.sign(hash.as_bytes())).into();
        link = hash.into();
        record["entry_hash"] = link.clone();
        writeln!(out, "{record}")?;
    }
    Ok(())
}
