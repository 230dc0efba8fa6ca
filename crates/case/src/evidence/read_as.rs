//! How the auditor chose to have a file read: its encoding, and which of its sheets or tables.

use std::collections::BTreeMap;

use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};
use tickmark_verify::{Encoding, Input, Options};
use ts_rs::TS;

use super::{StoredFile, chosen_files, described, in_brief, stored_file};
use crate::feature::Feature;
use crate::write::Write;
use crate::{Action, Case, Error, Result};

pub(crate) struct ReadingChoices;

impl Feature for ReadingChoices {
    fn schema(&self) -> &'static str {
        "CREATE TABLE read_as (
            file INTEGER PRIMARY KEY REFERENCES files,
            encoding TEXT,
            tables TEXT NOT NULL
        ) STRICT;"
    }

    fn since(&self) -> u32 {
        2
    }
}

/// How to read a file. By default Tickmark works out both parts itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS)]
#[non_exhaustive]
pub struct ReadAs {
    /// The name of the encoding of any text that is not Unicode.
    pub encoding: Option<String>,
    /// The sheets of a workbook, or tables of a database, that hold the log.
    pub tables: Vec<String>,
}

impl ReadAs {
    /// Tells the verifier how to read `input`.
    pub(super) fn apply(&self, input: Input) -> Result<Input> {
        let input = input.with_tables(self.tables.clone());
        Ok(match &self.encoding {
            Some(name) => input.with_encoding(name.parse::<Encoding>().map_err(Error::Invalid)?),
            None => input,
        })
    }

    /// What was chosen for `input`.
    fn of(input: &Input) -> Self {
        let encoding = input.declared.encoding.map(|encoding| encoding.to_string());
        Self { encoding, tables: input.declared.tables.clone() }
    }

    /// Words that can follow "read".
    fn statement(&self) -> String {
        let encoding = self.encoding.iter().map(|name| format!("as {name}"));
        let tables = (!self.tables.is_empty()).then(|| format!("from {}", self.tables.join(", ")));
        let parts: Vec<_> = encoding.chain(tables).collect();
        if parts.is_empty() { "as Tickmark finds best".to_owned() } else { parts.join(" and ") }
    }
}

impl Case {
    /// How the auditor chose to have this file read.
    pub fn reading_of(&self, file: u32) -> Result<ReadAs> {
        Ok(select(self.db())?.remove(&file).unwrap_or_default())
    }

    /// Reads the files in this way from now on. Nothing changes if one cannot be read so.
    pub fn read_as(&mut self, files: &[u32], choice: &ReadAs, options: &Options) -> Result<()> {
        self.write_patiently(&options.progress, |write| {
            let chosen = chosen_files(write, files)?;
            chosen.iter().try_for_each(|file| store(write, file.id, choice))?;
            log(write, &chosen, choice);
            let derived = write.derive(options)?;
            derived.require_read(files)?;
            write.settle(derived, options, None)?.store(write, &options.progress)
        })
    }
}

/// Keeps the choices that came with an import. A file that brings none keeps any that it had.
pub(crate) fn adopt<'a>(
    write: &Write<'_>,
    inputs: impl Iterator<Item = (u32, &'a Input)>,
) -> Result<()> {
    chosen(inputs).try_for_each(|(file, choice)| store(write, file, &choice))
}

/// Logs what [`adopt`] kept, for the files that stayed in the case.
pub(crate) fn log_adopted<'a>(
    write: &mut Write<'_>,
    inputs: impl Iterator<Item = (u32, &'a Input)>,
) -> Result<()> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for (file, choice) in chosen(inputs) {
        files.entry(choice).or_default().push(stored_file(write, file)?);
    }
    files.iter().for_each(|(choice, files)| log(write, files, choice));
    Ok(())
}

fn chosen<'a>(
    inputs: impl Iterator<Item = (u32, &'a Input)>,
) -> impl Iterator<Item = (u32, ReadAs)> {
    let choices = inputs.map(|(file, input)| (file, ReadAs::of(input)));
    choices.filter(|(_, choice)| *choice != ReadAs::default())
}

fn store(db: &Connection, file: u32, choice: &ReadAs) -> Result<()> {
    let values = params![file, choice.encoding, serde_json::to_string(&choice.tables)?];
    db.execute("INSERT OR REPLACE INTO read_as VALUES (?, ?, ?)", values)?;
    Ok(())
}

fn log(write: &mut Write<'_>, files: &[StoredFile], choice: &ReadAs) {
    let summary = format!("Chose to read {} {}", in_brief(files), choice.statement());
    write.log(
        Action::new("read_as", summary).with("choice", choice).listing("files", described(files)),
    );
}

/// By file id.
pub(super) fn select(db: &Connection) -> Result<BTreeMap<u32, ReadAs>> {
    let mut query = db.prepare_cached("SELECT file, encoding, tables FROM read_as")?;
    let choices = query.query_and_then([], |row| {
        let (file, encoding, tables): (_, _, String) = row.try_into()?;
        Ok((file, ReadAs { encoding, tables: serde_json::from_str(&tables)? }))
    })?;
    choices.collect()
}
