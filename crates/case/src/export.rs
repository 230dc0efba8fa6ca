//! Exports of the timeline.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use tickmark_verify::text::count_of;
use tickmark_verify::{Progress, time};
use ts_rs::TS;

use crate::spreadsheet::{spreadsheet, spreadsheet_safe};
use crate::timeline::name_of;
use crate::{Action, Case, Error, Filter, Result, RowRef, SiemEvent, Summary, Timeline};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ExportFormat {
    /// The common columns and each row's integrity, oldest first, for a spreadsheet.
    Csv,
    /// The producers' own records in one array, in file order, so that they verify again.
    Json,
    /// The same, one record a line.
    Jsonl,
    /// Common Event Format, one record a line, in file order, for a SIEM.
    Cef,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Exported {
    pub sha256: String,
    pub summary: Summary,
}

impl Case {
    pub fn export(
        &mut self,
        filter: &Filter,
        format: ExportFormat,
        to: &Path,
        progress: &Progress,
    ) -> Result<Exported> {
        let mut listed = None;
        let produced = self.produce(to, |case, file| {
            let timeline = case.timeline()?;
            let summary = listed.insert(timeline.summary(filter)?);
            progress.begin("Exporting", summary.total);
            let mut export = Export { timeline: &timeline, filter, file, to, progress };
            match format {
                ExportFormat::Csv => export.table(),
                ExportFormat::Json => export.records("[", ",\n", "]\n"),
                ExportFormat::Jsonl => export.records("", "\n", "\n"),
                ExportFormat::Cef => export.events(),
            }?;
            let records = count_of(summary.total, "record", "records");
            let action = Action::new("export", format!("Exported {records}"))
                .with("format", format)
                .with("records", summary.total)
                .with("filter", filter.constraints());
            Ok::<_, Error>(action)
        })?;
        let summary = listed.ok_or_else(|| Error::Storage("nothing was exported".to_owned()))?;
        Ok(Exported { sha256: produced.sha256, summary })
    }
}

struct Export<'a> {
    timeline: &'a Timeline<'a>,
    filter: &'a Filter,
    file: &'a mut dyn Write,
    to: &'a Path,
    progress: &'a Progress,
}

type Cell = for<'a> fn(RowRef<'a>) -> Cow<'a, str>;

const COLUMNS: [(&str, Cell); 20] = [
    ("time_utc", |row| row.time().map(time::format).unwrap_or_default().into()),
    ("id", |row| text(row.id())),
    ("actor", |row| text(row.actor())),
    ("actor_type", |row| text(row.actor_type())),
    ("action", |row| text(row.action())),
    ("resource", |row| text(row.resource())),
    ("resource_type", |row| text(row.resource_type())),
    ("outcome", |row| text(row.outcome())),
    ("risk", |row| row.risk().map(|risk| risk.to_string()).unwrap_or_default().into()),
    ("correlation", |row| text(row.correlation())),
    ("regulations", |row| text(Some(&list(row.regulations()))).into_owned().into()),
    ("categories", |row| list(row.categories().map(name_of)).into()),
    ("integrity", |row| name_of(row.integrity()).into()),
    ("unprotected_columns", |row| list(row.unprotected().map(name_of)).into()),
    ("chain", |row| text(Some(&row.chain().id))),
    ("chain_verdict", |row| row.chain().verdict.name().into()),
    ("position", |row| (u64::from(row.position()) + 1).to_string().into()),
    ("format", |row| text(Some(row.format()))),
    ("source", |row| text(Some(row.source_name()))),
    ("line", |row| row.line().to_string().into()),
];

fn text(value: Option<&str>) -> Cow<'_, str> {
    spreadsheet_safe(value.unwrap_or_default())
}

fn list(items: impl Iterator<Item = impl Into<String>>) -> String {
    items.map(Into::into).collect::<Vec<_>>().join(" ")
}

impl Export<'_> {
    fn table(&mut self) -> Result<()> {
        let failed = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => Error::io(self.to)(error),
            other => Error::io(self.to)(io::Error::other(format!("{other:?}"))),
        };
        let mut table = spreadsheet(self.file).map_err(Error::io(self.to))?;
        table.write_record(COLUMNS.map(|(name, _)| name)).map_err(failed)?;
        for row in self.timeline.select(self.filter)?.iter() {
            let cells = COLUMNS.map(|(_, cell)| cell(row));
            table.write_record(cells.iter().map(|cell| cell.as_bytes())).map_err(failed)?;
            self.progress.advance(1);
            self.progress.check()?;
        }
        table.flush().map_err(Error::io(self.to))
    }

    fn events(&mut self) -> Result<()> {
        self.timeline.each_record(self.filter, |row, json| {
            let event = SiemEvent::of_record(row, json, self.timeline.profile(row.format()));
            writeln!(self.file, "{}", event.to_cef()).map_err(Error::io(self.to))?;
            self.progress.advance(1);
            Ok(self.progress.check()?)
        })
    }

    fn records(&mut self, opening: &str, between: &str, closing: &str) -> Result<()> {
        let mut put =
            |text: &str| self.file.write_all(text.as_bytes()).map_err(|e| Error::io(self.to)(e));
        put(opening)?;
        let mut separator = "";
        self.timeline.each_record(self.filter, |_, json| {
            put(std::mem::replace(&mut separator, between))?;
            // A line break in JSON is never inside a string, so it and its indent can go.
            json.split(['\r', '\n']).try_for_each(|line| put(line.trim_ascii()))?;
            self.progress.advance(1);
            Ok::<_, Error>(self.progress.check()?)
        })?;
        put(closing)
    }
}
