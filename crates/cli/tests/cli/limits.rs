//! Files past each stated limit are refused by name, within a cap on memory.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::packing::{gzip, zip_of};
use crate::support::{Run, Sandbox, nexus};

const MEMORY_CAP_KIB: usize = 400 << 10;

fn capped(sandbox: &Sandbox, arguments: &str) -> Run {
    let mut command = Command::new("sh");
    command
        .arg("-c")
        .arg(format!("ulimit -d {MEMORY_CAP_KIB} && ulimit -n 64 && exec \"$0\" {arguments}"));
    command.arg(env!("CARGO_BIN_EXE_tickmark")).current_dir(sandbox.path(""));
    command.env("RAYON_NUM_THREADS", "2").output().unwrap().into()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("hostile", bytes);
    let message = capped(&sandbox, "verify hostile").exits(2).stderr;
    assert!(message.contains("hostile") && message.contains(cause), "{message}");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[test]
fn a_record_that_is_too_large() {
    let filler = "x".repeat(17 << 20);
    let record = nexus("acme", 1).remove(0).replace("act_0", &filler);
    assert_refused(&record, "larger than 16 MiB");
    assert_refused(format!("data: {record}\n\n"), "larger than 16 MiB");
    assert_refused(
        format!("tenantId,createdAt,action\na,2026-01-01,\"{filler}"),
        "larger than 16 MiB",
    );
}

#[test]
fn nesting_that_is_too_deep() {
    assert_refused("[".repeat(1 << 20), "nested more than 128 deep");
    assert_refused("{\"a\":".repeat(1 << 20), "nested more than 128 deep");
}

#[test]
fn compressed_data_that_expands_too_far() {
    let gigabyte = gzip(&vec![b' '; 1 << 20]).repeat(1 << 10);
    assert_refused(gzip(&gigabyte), "expands to more than 200 times");
    assert_refused(zip_of(&[("../log.gz", &gigabyte)]), "expands to more than 200 times");

    let mut archive = zip_of(&[("log", b"[]")]);
    let directory = archive.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    archive[directory + 24..directory + 28].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    assert_refused(archive, "expands to more than 200 times");
}

#[test]
fn archives_nested_too_deep() {
    let archive = (0..4).fold(b"[]".to_vec(), |inner, _| zip_of(&[("a.zip", &inner)]));
    assert_refused(archive, "nested more than 3 deep");
}

#[test]
fn an_archive_of_too_many_files() {
    let names: Vec<String> = (0..=200_000).map(|number| number.to_string()).collect();
    assert_refused(
        zip_of(&names.iter().map(|name| (&**name, &[][..])).collect::<Vec<_>>()),
        "more than 200000 files",
    );
}

/// Each is small enough to share a batch with others, and large enough to be parsed in pieces.
#[test]
fn more_files_than_can_be_open_at_once_in_a_folder_or_an_archive() {
    let sandbox = Sandbox::new();
    let log = |number| (format!("{number}.jsonl"), nexus(&format!("t{number}"), 100).join("\n"));
    let logs: Vec<_> = (0..100).map(log).collect();
    std::fs::create_dir(sandbox.path("logs")).unwrap();
    std::fs::create_dir(sandbox.path("zips")).unwrap();
    for (name, text) in &logs {
        sandbox.write(&format!("logs/{name}"), text);
        let first = text.lines().next().unwrap();
        sandbox.write(&format!("zips/{name}.zip"), zip_of(&[(name, first.as_bytes())]));
    }
    let members: Vec<_> = logs.iter().map(|(name, text)| (&**name, text.as_bytes())).collect();
    sandbox.write("logs.zip", zip_of(&members));
    for arguments in ["verify logs", "verify logs.zip", "verify zips", "import --case c zips"] {
        capped(&sandbox, arguments).exits(0);
    }
}

#[test]
fn a_profile_that_costs_too_much() {
    let sandbox = Sandbox::new();
    sandbox.write_log("log", &nexus("acme", 3));
    let run_with = |preimage: String| {
        let start =
            "name = 'x'\nrecognise.requires = 'id'\nchain.link = 'prevHash'\nchain.hash = 'hash'";
        sandbox.write("p.toml", format!("{start}\nchain.recipe.preimage = {preimage}"));
        capped(&sandbox, "verify log --profile p.toml")
    };
    for (preimage, cause) in [
        (format!("[{}]", "{ json = 'jcs' },".repeat(3_000)), "past 2000 fields and expressions"),
        (format!("'{}'", "x".repeat(1 << 20)), "256 KiB at most"),
        (format!("{}'x'{}", "[".repeat(50_000), "]".repeat(50_000)), "p.toml, line 5"),
    ] {
        let message = run_with(preimage).exits(2).stderr;
        assert!(message.contains("p.toml") && message.contains(cause), "{message}");
    }
    // Each step doubles the text, so the recipe is abandoned and reproduces nothing.
    run_with(format!("{{ field = 'id', apply = [{}] }}", "'hex',".repeat(60))).exits(3);
}
