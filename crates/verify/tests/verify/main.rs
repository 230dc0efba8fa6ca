//! Tests of reading and checking evidence, through the public items.

#![allow(clippy::unwrap_used)]

mod anchors;
mod bundles;
mod chains;
mod changing;
mod cloudtrail;
mod commitments;
mod containers;
mod damage;
mod dates;
mod declarations;
mod discovery;
mod encodings;
mod entries;
mod exports;
mod forger;
mod fuzz;
mod governance;
mod keys;
mod layouts;
mod packing;
mod pipelock;
mod producers;
mod profiles;
mod properties;
mod reference;
mod resaved;
mod sealed;
mod signatures;
mod spellings;
mod statements;
mod support;
mod trees;
mod tuning;
mod verifactu;
