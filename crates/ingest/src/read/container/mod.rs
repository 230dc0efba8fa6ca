//! The ways in which records are stored. Adding one takes a file here and a line in [`CONTAINERS`].

mod cef;
mod csv;
mod event_stream;
mod evtx;
mod json;
mod pasted;
mod sqlite;
mod table;
mod tar;
mod traits;
mod workbook;
mod xml;
mod zip;
mod zip_file;

pub(super) use json::Json;
pub(super) use table::{OTHER_DATA, names_required_fields};
pub(super) use tar::LINK;
pub(super) use traits::{Container, Unpacking};

use super::head::Head;
use super::reader::{Consume, Pass, Reader};

/// The first that knows a file reads it.
pub(super) static CONTAINERS: &[&dyn Container] = &[
    &zip::Zip,
    &tar::Tar,
    &sqlite::Sqlite,
    &evtx::Evtx,
    &json::Json,
    &cef::Cef,
    &xml::Xml,
    &event_stream::EventStream,
    &pasted::PastedJson,
    &csv::Csv,
];
