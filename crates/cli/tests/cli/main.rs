#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod commands;
mod discover;
mod faults;
mod keep;
mod limits;
#[allow(dead_code, reason = "these tests need only part of it")]
#[path = "../../../deliver/tests/deliver/mock.rs"]
mod mock;
mod report;
mod review;
mod seal;
mod support;
