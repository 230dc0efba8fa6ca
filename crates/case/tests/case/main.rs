#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod custody;
mod export;
mod import;
mod opening;
mod support;
mod timeline;
