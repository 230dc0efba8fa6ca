//! What the auditor declared about a file, which its bytes cannot show: that it is another system's
//! log, or that its export leaves records out on purpose.

use std::collections::{BTreeMap, BTreeSet};

use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};
use tickmark_verify::{Input, Options};
use ts_rs::TS;

use super::{StoredFile, chosen_files, described, in_brief, stored_file};
use crate::feature::Feature;
use crate::write::Write;
use crate::{Action, Case, Error, Result, trust};

/// A system's name is printed beside each of its chains.
const MAX_SYSTEM: usize = 200;

pub(crate) struct Declarations;

impl Feature for Declarations {
    fn schema(&self) -> &'static str {
        "CREATE TABLE declarations (
            file INTEGER NOT NULL REFERENCES files,
            kind TEXT NOT NULL,
            system TEXT,
            declared_at TEXT NOT NULL,
            declared_by TEXT NOT NULL,
            PRIMARY KEY (file, kind)
        ) STRICT;"
    }

    fn since(&self) -> u32 {
        2
    }
}

/// What can be declared about a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DeclarationKind {
    /// It is the log of a system of its own, and continues no chain of any other.
    Separate,
    /// Its export leaves records out on purpose, so its gaps accuse nobody.
    Filtered,
}

/// One declaration about one file.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct Declaration {
    /// The file that it is about.
    pub file: StoredFile,
    /// What was declared.
    pub kind: DeclarationKind,
    /// For a separate log, its system. Files of one system are checked together.
    pub system: Option<String>,
    /// The declaration in words that can follow the file's name.
    pub statement: String,
    /// When, in RFC 3339.
    pub declared_at: String,
    /// Who. It is a claim: nothing authenticates it.
    pub declared_by: String,
}

impl DeclarationKind {
    fn name(self) -> &'static str {
        match self {
            Self::Separate => "separate",
            Self::Filtered => "filtered",
        }
    }
}

impl Case {
    /// The declarations in force, in the order in which their files were imported.
    pub fn declarations(&self) -> Result<Vec<Declaration>> {
        select(self.db())
    }

    /// Declares that these files together are the log of `system`. With no name, each is the log
    /// of a new system, named after the file.
    pub fn declare_separate(
        &mut self,
        files: &[u32],
        system: Option<&str>,
        options: &Options,
    ) -> Result<()> {
        let system = system.map(str::trim);
        if system.is_some_and(|name| name.is_empty() || name.chars().count() > MAX_SYSTEM) {
            let rule = format!("give the system a name of up to {MAX_SYSTEM} characters");
            return Err(Error::Invalid(rule));
        }
        self.change_declarations(files, options, |write, files| match system {
            Some(_) => declare(write, files, system),
            None => files.chunks(1).try_for_each(|one| separate(write, one, &one[0].name)),
        })
    }

    /// Declares that the export of these files leaves records out on purpose.
    pub fn declare_filtered(&mut self, files: &[u32], options: &Options) -> Result<()> {
        self.change_declarations(files, options, |write, files| declare(write, files, None))
    }

    /// Takes a declaration back. The custody log keeps the fact that it was made.
    pub fn withdraw_declaration(
        &mut self,
        files: &[u32],
        kind: DeclarationKind,
        options: &Options,
    ) -> Result<()> {
        self.change_declarations(files, options, |write, files| {
            let name = kind.name();
            for file in files {
                let delete = "DELETE FROM declarations WHERE file = ? AND kind = ?";
                if write.execute(delete, params![file.id, name])? == 0 {
                    return Err(Error::Invalid(format!("{} is not declared {name}", file.name)));
                }
            }
            let summary = format!("Withdrew the declaration of {} as {name}", in_brief(files));
            let action = Action::new("withdraw_declaration", summary).with("kind", kind);
            write.log(action.listing("files", described(files)));
            Ok(())
        })
    }

    fn change_declarations(
        &mut self,
        files: &[u32],
        options: &Options,
        change: impl FnOnce(&mut Write<'_>, &[StoredFile]) -> Result<()>,
    ) -> Result<()> {
        self.write_patiently(&options.progress, |write| {
            let files = chosen_files(write, files)?;
            let before = systems(write)?;
            change(write, &files)?;
            for gone in before.difference(&systems(write)?) {
                trust::forget_system(write, gone)?;
            }
            log_new(write)?;
            write.log_if_changed(Action::new("reverify", "Derived the verdicts again"));
            write.reverify(options)
        })
    }
}

/// Keeps what the inputs of an import declare, for the files that they became.
pub(crate) fn adopt<'a>(
    write: &Write<'_>,
    inputs: impl Iterator<Item = (u32, &'a Input)>,
) -> Result<()> {
    let (mut systems, mut filtered) = (BTreeMap::<&str, Vec<_>>::new(), Vec::new());
    for (id, input) in inputs {
        if let Some(system) = &input.declared.system {
            systems.entry(system).or_default().push(stored_file(write, id)?);
        }
        if input.declared.is_filtered {
            filtered.push(stored_file(write, id)?);
        }
    }
    systems.into_iter().try_for_each(|(name, files)| separate(write, &files, name))?;
    declare(write, &filtered, None)
}

/// Makes the files one system. If one of them has a system, the rest join it: a folder was imported
/// again with more in it. Otherwise the system is new, even if another has the `wanted` name.
fn separate(write: &Write<'_>, files: &[StoredFile], wanted: &str) -> Result<()> {
    let known = select(write)?;
    let ids: BTreeSet<_> = files.iter().map(|file| file.id).collect();
    let own = known.iter().filter(|it| ids.contains(&it.file.id));
    let taken: BTreeSet<_> = known.iter().filter_map(|it| it.system.as_deref()).collect();
    let numbered = (2..=taken.len() + 1).map(|number| format!("{wanted} ({number})"));
    let fresh = [wanted.to_owned()].into_iter().chain(numbered);
    let mut names = (own.filter_map(|it| it.system.clone()))
        .chain(fresh.filter(|name| !taken.contains(name.as_str())));
    declare(write, files, Some(&names.next().unwrap_or_default()))
}

/// Declares the files to be the log of `system` or, with none, filtered.
fn declare(write: &Write<'_>, files: &[StoredFile], system: Option<&str>) -> Result<()> {
    let kind = system.map_or(DeclarationKind::Filtered, |_| DeclarationKind::Separate);
    let mut upsert = write.prepare_cached(
        "INSERT INTO declarations VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE
         SET (system, declared_at, declared_by) = (?3, ?4, ?5) WHERE system != ?3",
    )?;
    for file in files {
        upsert.execute(params![file.id, kind.name(), system, write.now(), write.case().user()])?;
    }
    Ok(())
}

/// Logs the declarations that this write made. An import does so last, so that the log holds no
/// digest of a file that it passed over, which may be a secret.
pub(crate) fn log_new(write: &mut Write<'_>) -> Result<()> {
    let mut new = BTreeMap::<_, Vec<_>>::new();
    for it in select(write)?.into_iter().filter(|it| it.declared_at == write.now()) {
        new.entry((it.kind.name(), it.system)).or_default().push(it.file);
    }
    for ((kind, system), files) in new {
        let summary =
            format!("Declared {} to be {}", in_brief(&files), statement(system.as_deref()));
        let action = Action::new("declare", summary).with("kind", kind).with("system", system);
        write.log(action.listing("files", described(&files)));
    }
    Ok(())
}

fn systems(db: &Connection) -> Result<BTreeSet<String>> {
    Ok(select(db)?.into_iter().filter_map(|declaration| declaration.system).collect())
}

fn statement(system: Option<&str>) -> String {
    match system {
        Some(system) => format!("the log of a separate system, “{system}”"),
        None => "a filtered export, which leaves records out on purpose".to_owned(),
    }
}

pub(crate) fn select(db: &Connection) -> Result<Vec<Declaration>> {
    let mut query = db.prepare_cached("SELECT * FROM declarations ORDER BY file, kind")?;
    let declarations = query.query_and_then([], |row| {
        let (file, kind, system, declared_at, declared_by): (_, String, Option<String>, _, _) =
            row.try_into()?;
        Ok(Declaration {
            file: stored_file(db, file)?,
            kind: serde_json::from_value(kind.into())?,
            statement: statement(system.as_deref()),
            system,
            declared_at,
            declared_by,
        })
    })?;
    declarations.collect()
}

impl Declaration {
    /// Tells the verifier what was declared about `input`.
    pub(crate) fn apply(&self, input: Input) -> Input {
        match &self.system {
            Some(system) => input.in_system(system),
            None => input.filtered(),
        }
    }
}
