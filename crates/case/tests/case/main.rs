//! Tests of the case file, through its public items.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod builds;
#[allow(dead_code, reason = "these tests need only part of it")]
#[path = "../../../verify/examples/write_log/cloudtrail.rs"]
mod cloudtrail;
mod compatibility;
mod custody;
#[allow(dead_code, reason = "these tests need only part of it")]
#[path = "../../../verify/tests/verify/damage.rs"]
mod damage;
mod disclosure;
mod encoding;
mod engagement;
mod exclusion;
mod export;
mod facts;
mod fuzz;
mod grid;
mod import;
mod leavers;
mod many_files;
mod matching;
mod opening;
#[path = "../../../verify/examples/write_log/producers.rs"]
mod producers;
mod review;
mod sampling;
mod secrets;
mod sender;
mod sharing;
mod support;
mod tables;
mod timeline;
mod trust;
mod workbook;
