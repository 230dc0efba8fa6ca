//! The case file: evidence, timeline, review and custody in one SQLite database.
//!
//! A case holds each imported file byte for byte. Verdicts and the timeline's index are derived
//! from those bytes, and every change is recorded in a hash-chained custody log.

mod alert;
mod blob;
mod cache;
mod case;
mod check;
mod connection;
pub mod controls;
mod custody;
pub mod decisions;
pub mod disclosure;
mod draft;
pub mod engagement;
mod error;
mod evidence;
mod export;
mod facts;
mod feature;
mod features;
mod file_name;
mod forwarding;
mod history;
mod import;
mod index;
pub mod matching;
mod open;
mod produce;
mod retention;
pub mod review;
pub mod sampling;
mod schema;
mod spool;
mod spreadsheet;
mod timeline;
pub mod trust;
mod typed;
mod watching;
#[doc(hidden)]
pub mod workbook;
mod write;

pub use alert::{Alert, AlertKind};
pub use case::{Case, CaseInfo};
pub use check::FreshVerdicts;
pub use custody::{Action, CustodyEntry, CustodyHead};
pub use error::{Error, Result};
pub use evidence::{
    Declaration, DeclarationKind, Exclusion, ReadAs, SecretCheck, StoredFile, Verdicts,
};
pub use export::{ExportFormat, ExportOptions, Exported};
pub use forwarding::{Auth, DeliveryStatus, Destination, Endpoint, Protocol};
pub use import::Imported;
pub use produce::Produced;
pub use retention::{
    ActivePeriod, ArchiveStore, ArchivedFile, Disposition, Hold, PlannedFile, RetentionOverride,
    RetentionPlan, RetentionPolicy, S3Bucket, StoredCopy, StoredObject,
};
pub use spreadsheet::spreadsheet_safe;
pub use timeline::field::{FieldCondition, FieldOperator};
pub use timeline::grid::GridSort;
pub use timeline::{
    Bucket, Facet, FacetCounts, FacetValue, Filter, Histogram, Order, Page, RecordDetail,
    RecordKey, Row, RowRef, Selection, Summary, Timeline,
};
pub use watching::Watch;
// What is hidden from the docs serves Tickmark's other crates, and may change in any version.
#[doc(hidden)]
pub use {
    file_name::{portable_name, require_usable_name},
    forwarding::{Receipt, SiemEvent, SiemEventKind, Waiting},
    timeline::LocalHistogram,
    timeline::grid::{
        ColumnValues, GridCell, GridColumn, GridField, GridLayout, GridPage, GridRow,
    },
    watching::{Bookmark, Concern, Intake},
};
