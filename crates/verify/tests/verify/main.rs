#![allow(clippy::unwrap_used)]

mod bundles;
mod chains;
mod fuzz;
mod layouts;
mod producers;
mod profiles;
mod properties;
mod spellings;
mod support;
