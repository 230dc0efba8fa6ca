//! Files that the auditor set aside. Their bytes and notes stay in the case, and every verdict says
//! that they were left out.

use std::collections::{BTreeSet, HashMap};

use rusqlite::{Connection, params};
use serde::Serialize;
use tickmark_verify::text::count_of;
use tickmark_verify::{Assessment, Code, Finding, Options, Place, Severity, Verdict};
use ts_rs::TS;

use super::{StoredFile, stored_file};
use crate::feature::Feature;
use crate::typed::reason_for;
use crate::write::Write;
use crate::{Action, Case, Error, Result};

pub(crate) struct Exclusions;

impl Feature for Exclusions {
    fn schema(&self) -> &'static str {
        "CREATE TABLE exclusions (
            file INTEGER PRIMARY KEY REFERENCES files,
            reason TEXT NOT NULL,
            verdict TEXT NOT NULL,
            chains TEXT NOT NULL,
            excluded_at TEXT NOT NULL,
            excluded_by TEXT NOT NULL
        ) STRICT;"
    }

    fn since(&self) -> u32 {
        2
    }
}

/// A file that counts in no verdict, figure or export until it is taken back.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct Exclusion {
    /// The file, which the case still holds.
    pub file: StoredFile,
    /// Why, in the auditor's words.
    pub reason: String,
    /// The verdict on its bundle just before, so that setting a file aside cannot hide a failure.
    pub verdict: Verdict,
    /// When, in RFC 3339.
    pub excluded_at: String,
    /// Who. It is a claim: nothing authenticates it.
    pub excluded_by: String,
    /// The format and name of each chain in that bundle.
    #[serde(skip)]
    chains: BTreeSet<(String, String)>,
}

impl Case {
    /// The files that are set aside, in the order of their import.
    pub fn exclusions(&self) -> Result<Vec<Exclusion>> {
        select(self.db())
    }

    /// The files that verdicts are derived from: those neither archived nor set aside.
    pub fn active_files(&self) -> Result<Vec<StoredFile>> {
        let mut files = self.included_files()?;
        files.retain(|file| !file.archived);
        Ok(files)
    }

    /// The files that are not set aside, archived ones too.
    pub fn included_files(&self) -> Result<Vec<StoredFile>> {
        let clause = "WHERE id NOT IN (SELECT file FROM exclusions) ORDER BY id";
        super::select_files(self.db(), clause, [])
    }

    /// Sets files aside, and derives the verdicts without them.
    pub fn exclude(&mut self, files: &[u32], reason: &str, options: &Options) -> Result<()> {
        let reason = reason_for(reason, "why the file is set aside")?;
        self.write_patiently(&options.progress, |write| {
            let files = super::chosen_files(write, files)?;
            let verdicts = write.case().verdicts()?;
            let mut bundles = HashMap::<u32, Vec<&Assessment>>::new();
            for bundle in &verdicts.bundles {
                let inputs: BTreeSet<_> = bundle.sources.iter().map(|it| it.input).collect();
                inputs.into_iter().for_each(|file| bundles.entry(file).or_default().push(bundle));
            }
            for file in &files {
                insert(write, file, &bundles.remove(&file.id).unwrap_or_default(), reason)?;
            }
            let action = Action::new("exclude", format!("Set aside {}", super::in_brief(&files)));
            write.log(action.listing("files", super::described(&files)).with("reason", reason));
            write.reverify(options)
        })
    }

    /// Takes back files that were set aside. Their records come back with their notes.
    pub fn include(&mut self, files: &[u32], options: &Options) -> Result<()> {
        self.write_patiently(&options.progress, |write| {
            let files = super::chosen_files(write, files)?;
            for file in &files {
                if write.execute("DELETE FROM exclusions WHERE file = ?", [file.id])? == 0 {
                    return Err(Error::Invalid(format!("{} is not set aside", file.name)));
                }
            }
            let action = Action::new("include", format!("Took back {}", super::in_brief(&files)));
            write.log(action.listing("files", super::described(&files)));
            write.reverify(options)
        })
    }
}

/// `bundles` are those that hold the file.
fn insert(
    write: &Write<'_>,
    file: &StoredFile,
    bundles: &[&Assessment],
    reason: &str,
) -> Result<()> {
    let bundles = bundles.iter();
    // A file that is in no bundle could not be read.
    let verdict = bundles.clone().map(|it| it.verdict).max().unwrap_or(Verdict::Inconclusive);
    let chains: BTreeSet<_> =
        bundles.flat_map(|it| &it.chains).map(|chain| (&chain.format, &chain.id)).collect();
    let added = write.execute(
        "INSERT INTO exclusions VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
        params![
            file.id,
            reason,
            verdict.name(),
            serde_json::to_string(&chains)?,
            write.now(),
            write.case().user(),
        ],
    )?;
    if added == 0 {
        return Err(Error::Invalid(format!("{} is set aside already", file.name)));
    }
    Ok(())
}

pub(crate) fn select(db: &Connection) -> Result<Vec<Exclusion>> {
    let mut query = db.prepare_cached("SELECT * FROM exclusions ORDER BY file")?;
    let exclusions = query.query_and_then([], |row| {
        let (file, reason, verdict, chains, excluded_at, excluded_by): (
            _,
            _,
            String,
            String,
            _,
            _,
        ) = row.try_into()?;
        Ok(Exclusion {
            file: stored_file(db, file)?,
            reason,
            verdict: serde_json::from_value(verdict.into())?,
            chains: serde_json::from_str(&chains)?,
            excluded_at,
            excluded_by,
        })
    })?;
    exclusions.collect()
}

impl Exclusion {
    /// Whether the file shared a chain with this evidence, and so could change its verdict.
    pub(crate) fn bears_on(&self, assessment: &Assessment) -> bool {
        let mut chains = assessment.chains.iter();
        chains.any(|chain| self.chains.contains(&(chain.format.clone(), chain.id.clone())))
    }
}

/// Adds the `excluded` note for these files, if there are any.
pub(crate) fn note<'a>(assessment: &mut Assessment, files: impl Iterator<Item = &'a Exclusion>) {
    let files: Vec<_> = files.collect();
    if files.is_empty() {
        return;
    }
    let count = files.len() as u64;
    let mut message = format!(
        "{} set aside, and left out of this verdict.",
        count_of(count, "file was", "files were")
    );
    match files.iter().filter(|it| it.verdict == Verdict::Broken).count() as u64 {
        0 => {}
        _ if count == 1 => message += " The evidence was broken with it.",
        broken => message += &format!(" The evidence was broken with {broken} of them."),
    }
    let place = |it: &&Exclusion| Place {
        file: Some(it.file.name.clone()),
        detail: Some(format!("Set aside by {}: {}", it.excluded_by, it.reason)),
        ..Place::default()
    };
    let advice =
        "Judge whether the reason holds. The case still has every file that was set aside.";
    assessment.add_finding(Finding {
        count,
        places: files.iter().take(Finding::MAX_LISTED).map(place).collect(),
        ..Finding::new(Severity::Note, Code::Excluded, &message, advice)
    });
}
