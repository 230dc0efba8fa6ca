//! Random evidence: honest chains, then edits, copies, splits and orders, with any trust.

use fastrand::Rng;
use ring::signature::{Ed25519KeyPair, KeyPair};

use super::model::{
    Checkpoint, File, Format, Hours, Pin, Record, Scenario, Signs, mac, merkle_root,
};
use crate::support::sha256;

const LAST_HOUR: i64 = 90;

fn pair(key: u8) -> Ed25519KeyPair {
    Ed25519KeyPair::from_seed_unchecked(&[key; 32]).unwrap()
}

fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}

fn secret(key: u8) -> String {
    format!("secret {key}")
}

fn signature(message: &str, format: Format, key: u8) -> (String, String) {
    if format.signs_with_secret {
        return (mac(&secret(key), message), secret(key));
    }
    let pair = pair(key);
    (const_hex::encode(pair.sign(message.as_bytes())), const_hex::encode(pair.public_key()))
}

fn sign(record: &mut Record, format: Format, key: u8) {
    record.signature = Some(signature(&record.message(format), format, key));
}

/// A checkpoint of an honest chain, which may since have been tampered with.
fn checkpoint(records: &[Record], format: Format, rng: &mut Rng) -> Checkpoint {
    let last = if rng.bool() { records.len() - 1 } else { rng.usize(..records.len()) };
    let covered = &records[rng.usize(..=last)..=last];
    let hashes: Vec<_> = covered.iter().map(|it| it.computed_hash(format)).collect();
    let is_batch = format.counts_strictly.is_some() && rng.bool();
    let mut it = Checkpoint {
        chain: records[last].chain.clone(),
        hour: records[last].hour + 2,
        hash: if is_batch { merkle_root(&hashes) } else { hashes[hashes.len() - 1].clone() },
        batch: is_batch.then(|| (covered[0].seq, records[last].seq)),
        signature: None,
    };
    let key = rng.choice([0, 0, 0, 0, 0, 1, 2]).unwrap();
    it.signature = format.signs_checkpoints.then(|| signature(&it.message(format), format, key));
    match rng.u8(..20) {
        0 => it.signature = None,
        1 => it.hash = sha256(&it.hash),
        2 => it.hour = rng.i64(0..LAST_HOUR),
        _ => {}
    }
    it
}

fn rehash(record: &mut Record, format: Format) {
    record.hash = format.stores_hash.then(|| record.computed_hash(format));
}

/// An honest chain. No two of a scenario's honest records have one time, id or body.
fn honest(format: Format, chain: &str, lane: i64, rng: &mut Rng) -> Vec<Record> {
    let (mut link, rotation) = (None, rng.u64(..30));
    let record = |seq: u64| {
        let mut record = Record {
            id: format!("r{lane}-{seq}"),
            chain: chain.to_owned(),
            hour: 10 * seq as i64 + lane,
            seq,
            body: format!("event {lane} {seq}"),
            note: "as written".to_owned(),
            link: link.clone(),
            hash: None,
            signature: None,
        };
        rehash(&mut record, format);
        link = Some(record.computed_hash(format));
        record
    };
    let mut records: Vec<_> = (0..rng.u64(1..9)).map(record).collect();
    for record in &mut records {
        if format.signs == Signs::Each || (format.signs == Signs::Some && rng.bool()) {
            sign(record, format, u8::from(record.seq >= rotation));
        }
    }
    records
}

fn edit(records: &mut Vec<Record>, format: Format, rng: &mut Rng) {
    let (mut at, mark) = (rng.usize(..records.len()), rng.u32(..));
    if chance(rng, 25) {
        // The honest record stays, beside a copy that is edited.
        records.insert(at, records[at].clone());
        at += rng.usize(..2);
    }
    let (earlier, was) =
        (records[rng.usize(..=at)].link.clone(), records[at].computed_hash(format));
    let record = &mut records[at];
    match rng.u8(..14) {
        0..3 => record.body = format!("edited {mark}"),
        3 => record.hour = 10 * rng.i64(0..9) + rng.i64(4..10),
        4 => record.note = format!("edited {mark}"),
        5 => record.id = format!("x{mark}"),
        6 => record.seq += 2,
        7 => record.link = if rng.bool() { earlier } else { Some(sha256(mark.to_string())) },
        8 => {
            record.hash =
                record.hash.take().filter(|_| rng.bool()).map(|_| sha256(mark.to_string()))
        }
        9 => record.signature = None,
        10 if format.signs != Signs::Never => sign(record, format, 2),
        11 => record.chain = "other".to_owned(),
        _ if records.len() > 1 => return drop(records.remove(at)),
        _ => {}
    }
    // A forger with no key redoes the record's hash, or all that follow from it.
    if records[at].computed_hash(format) != was && !format.keys_hash && chance(rng, 40) {
        let (mut was, last) = (was, if rng.bool() { at } else { records.len() - 1 });
        rehash(&mut records[at], format);
        let mut now = records[at].computed_hash(format);
        for record in &mut records[at + 1..=last] {
            if record.link.as_ref() == Some(&was) {
                was = record.computed_hash(format);
                record.link = Some(now);
                rehash(record, format);
                now = record.computed_hash(format);
            }
        }
    }
}

/// The records in one to three files, which may overlap, in any order.
fn split(records: &[Record], rng: &mut Rng) -> Vec<File> {
    let mut cuts: Vec<_> = (0..rng.usize(..3)).map(|_| rng.usize(..=records.len())).collect();
    cuts.extend([0, records.len()]);
    cuts.sort_unstable();
    cuts.dedup();
    let file = |ends: &[usize]| {
        let mut records = records[ends[0].saturating_sub(rng.usize(..2))..ends[1]].to_vec();
        match rng.u8(..4) {
            0 => records.reverse(),
            1 => rng.shuffle(&mut records),
            _ => {}
        }
        File { records, is_filtered: chance(rng, 6), ..File::default() }
    };
    cuts.windows(2).map(file).collect()
}

fn hours(rng: &mut Rng, percent: u8) -> Hours {
    if !chance(rng, percent) {
        return (None, None);
    }
    let from = rng.i64(0..LAST_HOUR / 2);
    let until = rng.i64(from + 1..LAST_HOUR);
    (chance(rng, 70).then_some(from), chance(rng, 70).then_some(until))
}

pub fn scenario(rng: &mut Rng) -> Scenario {
    let (stores_hash, signs_with_secret) = (chance(rng, 70), chance(rng, 25));
    let signs = rng.choice([Signs::Never, Signs::Never, Signs::Some, Signs::Each]).unwrap();
    let format = Format {
        stores_hash,
        protects_time: chance(rng, 75),
        counts_strictly: chance(rng, 30).then(|| rng.bool()),
        signs,
        carries_key: !signs_with_secret && rng.bool(),
        signs_with_secret,
        keys_hash: stores_hash && signs == Signs::Never && chance(rng, 20),
        signs_checkpoints: chance(rng, 70),
        holds_json: chance(rng, 40),
    };
    let (mut files, mut heads, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    for lane in 0..rng.choice([1, 1, 1, 2]).unwrap() {
        // A second log is another chain, or else the same chain begun again.
        let mut records = honest(format, if lane > 0 && rng.bool() { "b" } else { "a" }, lane, rng);
        let hashes: Vec<_> = records.iter().map(|it| it.computed_hash(format)).collect();
        if chance(rng, 40) {
            heads.push(
                if rng.bool() { hashes.last() } else { rng.choice(&hashes) }.unwrap().clone(),
            );
        }
        let count = rng.choice([0, 0, 0, 1, 1, 2]).unwrap();
        let checkpoints: Vec<_> = (0..count).map(|_| checkpoint(&records, format, rng)).collect();
        if chance(rng, 25) {
            records.drain(..rng.usize(..records.len()));
            starts.extend(records[0].link.clone().filter(|_| rng.bool()));
        }
        let copy = chance(rng, 15).then(|| records.clone());
        (0..rng.choice([0, 0, 1, 1, 2, 3]).unwrap()).for_each(|_| edit(&mut records, format, rng));
        let system = (lane > 0 && chance(rng, 30)).then(|| "second".to_owned());
        let mut own: Vec<_> = copy.iter().chain([&records]).flat_map(|it| split(it, rng)).collect();
        for checkpoint in checkpoints {
            own.extend(chance(rng, 30).then(File::default));
            own.last_mut().unwrap().checkpoints.push(checkpoint);
        }
        files.extend(own.into_iter().map(|file| File { system: system.clone(), ..file }));
    }
    rng.shuffle(&mut files);
    let (mut pins, mut secrets) = (Vec::new(), Vec::new());
    let has_checkpoints = files.iter().any(|file| !file.checkpoints.is_empty());
    let is_signed = signs != Signs::Never || (format.signs_checkpoints && has_checkpoints);
    let has_hmacs = format.keys_hash || (is_signed && signs_with_secret);
    for (key, percent) in [(0, 60), (1, 30), (3, 8)] {
        secrets.extend(chance(rng, if has_hmacs { percent } else { 1 }).then(|| secret(key)));
        if chance(rng, if is_signed && !signs_with_secret { percent } else { percent / 12 }) {
            pins.push(Pin {
                key: const_hex::encode(pair(key).public_key()),
                chain: chance(rng, 15).then(|| rng.choice(["a", "b"]).unwrap().to_owned()),
                valid: hours(rng, 12),
                is_revoked: chance(rng, 8),
            });
        }
    }
    Scenario { format, files, pins, secrets, heads, starts, period: hours(rng, 30) }
}
