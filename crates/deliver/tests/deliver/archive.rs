//! Archiving to a folder, and getting it back.

use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;

use flate2::read::GzDecoder;
use serde_json::Value;
use sha2::{Digest, Sha256};
use tickmark_case::review::{MarkStatus, MarkTarget, NewMark};
use tickmark_case::{AlertKind, ArchiveStore, Case, ExportFormat, Filter, RecordKey};
use tickmark_deliver::with_archived;
use tickmark_verify::{Code, Options, Progress, Verdict};

use crate::support::{Bench, lines, log};

/// As a Windows tool might save it, so that any rewriting of the bytes would show.
fn first_file() -> Vec<u8> {
    format!("\u{FEFF}[\r\n{}\r\n]", log(4).join(",\r\n").replace(",\"", ",\r\n\"")).into_bytes()
}

fn bench() -> Bench {
    let mut bench = Bench::new();
    bench.import_bytes("q1 ü.json", first_file());
    bench.import("q2.jsonl", &log(10)[4..]);
    bench.archive_to_folder();
    bench
}

fn object(bench: &Bench, name: &str) -> PathBuf {
    let archived = bench.case.archived_files().unwrap();
    bench.path("archive").join(&archived[0].copy.folder).join(name)
}

fn gunzip(path: PathBuf) -> Vec<u8> {
    let mut bytes = Vec::new();
    GzDecoder::new(File::open(path).unwrap()).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn archive_then_restore_gives_the_same_bytes_and_verdict() {
    let mut bench = bench();
    let before = bench.check();
    assert_eq!(bench.archive(&[1]).unwrap().archived.len(), 1);

    let after = bench.check();
    assert_eq!((after.verdict, after.records), (Verdict::Intact, 6));
    assert!(
        bench.codes().contains(&Code::Archived) && !bench.codes().contains(&Code::PartialStart)
    );
    assert!(bench.case.file_input(1).is_err());

    bench.restore(&[1]).unwrap();
    assert_eq!(bench.stored_bytes(1), first_file());
    assert_eq!(bench.check(), before);
    assert_eq!(bench.custody_actions()[..3], ["restore", "archive", "confirm_copy"]);
}

#[test]
fn an_archive_can_be_read_and_checked_without_the_case() {
    let mut bench = bench();
    bench.archive(&[1]).unwrap();
    assert_eq!(gunzip(object(&bench, "original.gz")), first_file());
    assert_eq!(gunzip(object(&bench, "records.ndjson.gz")), lines(&log(4)).into_bytes());
    let manifest: Value =
        serde_json::from_slice(&fs::read(object(&bench, "manifest.json")).unwrap()).unwrap();
    assert_eq!(manifest["file"]["sha256"], const_hex::encode(Sha256::digest(first_file())));
    assert_eq!(manifest["objects"].as_array().unwrap().len(), 2);
    for listed in manifest["objects"].as_array().unwrap() {
        let bytes = fs::read(object(&bench, listed["name"].as_str().unwrap())).unwrap();
        assert_eq!(listed["sha256"], const_hex::encode(Sha256::digest(bytes)));
    }
}

#[test]
fn notes_survive() {
    let mut bench = bench();
    let key = RecordKey { source: bench.check().sources[0].index, row: 2 };
    let mark = NewMark {
        target: MarkTarget::Record { key },
        status: Some(MarkStatus::Exception),
        note: "Ask who approved this".to_owned(),
        tags: Vec::new(),
        reviewer: "Preparer".to_owned(),
    };
    bench.case.mark(&mark).unwrap();
    let before = bench.case.marks().unwrap();
    bench.archive(&[1]).unwrap();
    assert_eq!(bench.case.marks().unwrap(), before);
    bench.restore(&[1]).unwrap();
    assert_eq!(bench.case.marks().unwrap(), before);
    assert_eq!(bench.case.timeline().unwrap().row(key).unwrap().id.as_deref(), Some("r2"));
}

#[test]
fn a_check_and_an_export_can_span_the_archive_without_restoring_it() {
    let mut bench = bench();
    let before = bench.check();
    bench.archive(&[1]).unwrap();
    let (options, to) = (Options::default(), bench.path("all.jsonl"));
    let export = |case: &mut Case| {
        case.export(&Filter::default(), ExportFormat::Jsonl, &to, &Progress::default())
    };
    assert_eq!(export(&mut bench.case).unwrap().summary.archived_files, 1);

    let mut whole =
        with_archived(Case::open(bench.case.path()).unwrap(), &bench.machine, &options).unwrap();
    assert_eq!(whole.check(&options).unwrap(), before);
    assert_eq!(export(&mut whole).unwrap().summary.archived_files, 0);
    assert_eq!(fs::read_to_string(&to).unwrap(), lines(&log(10)));
    assert_eq!(whole.custody_head().unwrap(), bench.case.custody_head().unwrap());
    assert_eq!(bench.custody_actions()[..3], ["export", "export", "archive"]);
    assert_eq!(bench.check().records, 6);
}

#[test]
fn a_missing_folder_keeps_everything_and_says_so() {
    let mut bench = bench();
    fs::remove_dir(bench.path("archive")).unwrap();
    let message = bench.archive(&[1, 2]).unwrap_err().to_string();
    assert!(message.contains("everything is still in the case"), "{message}");
    assert_eq!((bench.check().records, bench.alerts()), (10, vec![AlertKind::ArchiveFailed]));
}

#[test]
fn a_changed_copy_is_not_restored() {
    let mut bench = bench();
    bench.archive(&[1]).unwrap();
    fs::copy(object(&bench, "records.ndjson.gz"), object(&bench, "original.gz")).unwrap();
    let message = bench.restore(&[1]).unwrap_err().to_string();
    assert!(message.contains("q1 ü.json") && message.contains("has been changed"), "{message}");
    assert_eq!(bench.check().records, 6);
}

#[test]
fn an_archive_that_was_moved_is_found_at_its_new_place() {
    let mut bench = bench();
    bench.archive(&[1]).unwrap();
    fs::rename(bench.path("archive"), bench.path("moved")).unwrap();
    assert!(bench.restore(&[1]).is_err());
    bench.archive_to(&ArchiveStore::Folder { path: bench.path("moved").display().to_string() });
    bench.restore(&[1]).unwrap();
    assert_eq!(bench.stored_bytes(1), first_file());
}
