#![allow(clippy::unwrap_used)]

mod controls;
mod figures;
mod formats;
mod mappings;
mod subject;
mod support;
