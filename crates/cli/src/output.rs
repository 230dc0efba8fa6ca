//! Standard output and standard error, without `println!`'s panic on a closed pipe.

use std::io::{self, Write};

use serde::Serialize;
use tickmark_verify::text::visible;

use crate::failure::Failure;

/// Prints `text` as whole lines. Any evidence in it must have been through `visible`.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    let text = text.strip_suffix('\n').unwrap_or(text);
    match writeln!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print_escaped(&serde_json::to_string_pretty(value)?)
}

pub fn print_json_line(value: &impl Serialize) -> Result<(), Failure> {
    print_escaped(&serde_json::to_string(value)?)
}

/// Characters that could drive a terminal are escaped, which leaves the JSON's meaning as it was.
fn print_escaped(json: &str) -> Result<(), Failure> {
    let mut safe = String::with_capacity(json.len());
    for letter in json.chars() {
        if letter > '~' && visible(letter.encode_utf8(&mut [0; 4])).chars().ne([letter]) {
            safe.extend(
                letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")),
            );
        } else {
            safe.push(letter);
        }
    }
    print(&safe)
}

/// A line for the person at the terminal that is no part of the command's result.
pub fn remark(text: &str) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{text}");
}
