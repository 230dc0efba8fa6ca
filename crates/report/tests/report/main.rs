#![allow(clippy::unwrap_used)]

mod controls;
mod figures;
mod formats;
mod mappings;
mod review;
mod subject;
mod support;
