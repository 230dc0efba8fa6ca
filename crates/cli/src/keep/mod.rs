//! The commands that keep evidence over time: watching, retention, archives and forwarding.

pub mod alerts;
pub mod archive;
mod destination;
pub mod forward;
pub mod hold;
pub mod restore;
pub mod retention;
pub mod watch;

use std::io::{self, IsTerminal};
use std::path::Path;

use console::Term;
use tickmark_case::Endpoint;

use crate::failure::Failure;

fn endpoint(url: &str, ca: Option<&Path>) -> Result<Endpoint, Failure> {
    let read = |path: &Path| {
        let bytes = std::fs::read(path)
            .map_err(|error| Failure::new(format!("{}: {error}", path.display())));
        bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok(Endpoint { url: url.trim().to_owned(), ca: ca.map(read).transpose()? })
}

/// A line of standard input, which a terminal does not echo. An argument would show in the list
/// of processes.
fn read_secret(what: &str) -> Result<String, Failure> {
    let terminal = Term::stderr();
    let line = if io::stdin().is_terminal() && terminal.is_term() {
        terminal.write_str(&format!("The {what}: "))?;
        terminal.read_secure_line()?
    } else {
        io::stdin().lines().next().transpose()?.unwrap_or_default()
    };
    match line.trim() {
        "" => Err(Failure::new(format!("standard input gave no {what}"))),
        secret => Ok(secret.to_owned()),
    }
}
