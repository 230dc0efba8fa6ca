//! Every server here is one that the test starts, on loopback.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod archive;
mod archived_chains;
mod consent;
mod mock;
mod outages;
mod protocols;
mod retention;
mod s3;
mod support;
mod tls;
mod watch;
