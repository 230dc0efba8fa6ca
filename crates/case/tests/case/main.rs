#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod compatibility;
mod custody;
mod disclosure;
mod export;
mod import;
mod matching;
mod opening;
mod review;
mod sampling;
mod support;
mod timeline;
mod trust;
