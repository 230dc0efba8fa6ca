//! Writes a made-up log for the benchmarks.
//!
//!     write_log lines|array|newest-first|broken|tracelane|varied|pipelock RECORDS FILE
//!     write_log after-COUNT RECORDS FILE
//!     write_log cloudtrail FILES FOLDER
//!
//! The first four are one Nexus chain over a year, and `after-1000` goes on from the one of 1000
//! records. The public key of `pipelock` goes to `FILE.pub`,
//! in hex. That of `cloudtrail` goes to `FOLDER.pub`, and its files are rounded up to whole hours.

mod cloudtrail;
mod producers;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tickmark_verify::keys::SigningKey;
use tickmark_verify::sample;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [shape, count, path] = &arguments[..] else {
        return Err("usage: write_log SHAPE RECORDS FILE".into());
    };
    let count = count.parse()?;
    if shape == "cloudtrail" {
        return Ok(write_download(count, path)?);
    }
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
        "tracelane" => producers::tracelane(count, &mut out)?,
        "varied" => producers::varied(count, &mut out)?,
        "pipelock" => {
            let key = SigningKey::generate()?;
            fs::write(format!("{path}.pub"), const_hex::encode(key.public_key().raw()))?;
            producers::pipelock(count, &key, &mut out)?;
        }
        other => {
            let unknown = || format!("there is no shape `{other}`");
            let earlier = other.strip_prefix("after-").ok_or_else(unknown)?.parse()?;
            let mut later = sample::endless_nexus("tenant-a", earlier).skip(earlier).take(count);
            later.try_for_each(|record| writeln!(out, "{record}"))?;
        }
    }
    Ok(out.flush()?)
}

fn write_download(files: usize, folder: &str) -> io::Result<()> {
    let deliver = |path: &str, bytes| {
        let path = Path::new(folder).join(path);
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, bytes))
    };
    let hours = files.div_ceil(cloudtrail::FILES_AN_HOUR);
    fs::write(format!("{folder}.pub"), cloudtrail::download(cloudtrail::TRAILS, hours, &deliver)?)
}

fn write_array(records: impl Iterator<Item = String>, out: &mut impl Write) -> io::Result<()> {
    for (index, record) in records.enumerate() {
        writeln!(out, "{}{record}", if index == 0 { '[' } else { ',' })?;
    }
    writeln!(out, "]")
}
