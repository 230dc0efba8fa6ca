//! The auditors' own work, and the lines on which they sign.

use crate::document::{Block, Cell, Section, fact};

pub(super) fn section() -> Section {
    Section::new("Sign-off", vec![blank_signatures()])
}

pub(super) fn blank_signatures() -> Block {
    let line = |role| fact(role, Cell::plain("Name and date"));
    Block::Signatures { lines: vec![line("Prepared by"), line("Reviewed by")] }
}
