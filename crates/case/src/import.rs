//! Adds files to a case: all of them with their verdicts and rows, or nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rusqlite::params;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tickmark_verify::text::count_of;
use tickmark_verify::{Assessment, Code, Finding, Input, Options, Place, verify};
use ts_rs::TS;

use crate::evidence::stage::{Staged, stage};
use crate::evidence::{
    Derived, Exclusion, declaration, exclusion, has_anchors, profiles, read_as, select_files,
};
use crate::write::Write;
use crate::{Action, Case, Error, Result, forwarding, trust};

/// What an import did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Imported {
    /// The verdict on the evidence that the given files belong to: them, and the files already in
    /// the case that share their chains.
    pub assessment: Assessment,
    /// The given files, less those that were passed over.
    pub files: Vec<u32>,
    /// Those of them that the case did not already have.
    pub added: Vec<u32>,
    /// How many more distinct events the case now has.
    pub new_records: u64,
}

impl Case {
    /// Stores and verifies the inputs, and updates the verdict of every chain that they touch.
    /// `on_verdict` is called as soon as the verdict is known, before the timeline is built.
    ///
    /// The case keeps what an input declares with [`Input::in_system`] or [`Input::filtered`]. A
    /// system's name groups the inputs of this import only. A file that is set aside stays so.
    pub fn import(
        &mut self,
        inputs: &[Input],
        options: &Options,
        on_verdict: impl FnOnce(&Assessment),
    ) -> Result<Imported> {
        self.import_and(inputs, options, on_verdict, |_, _| Ok(()))
    }

    /// An import, with more work in the same transaction.
    pub(crate) fn import_and(
        &mut self,
        inputs: &[Input],
        options: &Options,
        on_verdict: impl FnOnce(&Assessment),
        also: impl FnOnce(&mut Write<'_>, &Imported) -> Result<()>,
    ) -> Result<Imported> {
        self.require_writable()?;
        let mut inputs = inputs.to_vec();
        inputs.retain(|input| !is_part_of(self.path(), input));
        if inputs.is_empty() {
            return Err(Error::Invalid("there is nothing to import but the case itself".into()));
        }
        let staged = stage(&inputs, self.path(), &options.progress)?;
        drop(inputs);
        self.write_patiently(&options.progress, |write| {
            let imported = Import::enter(write, staged, options)?.run(write, on_verdict)?;
            if !imported.added.is_empty() {
                trust::remember_heads(write, &imported.assessment)?;
            }
            forwarding::queue_import(write, &imported.added)?;
            also(write, &imported)?;
            Ok(imported)
        })
    }
}

struct Import {
    options: Options,
    /// By file id.
    given: BTreeMap<u32, Staged>,
    /// In order.
    added: Vec<u32>,
    passed_over: Vec<Staged>,
}

impl Import {
    /// Gives each file its id, which it already has if the case holds the same bytes.
    fn enter(write: &mut Write<'_>, staged: Vec<Staged>, options: &Options) -> Result<Self> {
        let (mut given, mut added) = (BTreeMap::new(), Vec::new());
        for mut file in staged {
            let id = if let Some(known) =
                select_files(write, "WHERE sha256 = ?", [&file.sha256])?.pop()
            {
                file.name = known.name;
                known.id
            } else {
                let id = write
                    .prepare_cached(
                        "INSERT INTO files (name, sha256, size, imported_at) VALUES (?, ?, ?, ?)",
                    )?
                    .insert(params![file.name, file.sha256, file.size, write.now()])?
                    as u32;
                write.uncommitted.insert(id, file.input());
                added.push(id);
                id
            };
            given.insert(id, file);
        }
        Ok(Self { options: options.clone(), given, added, passed_over: Vec::new() })
    }

    fn run(
        mut self,
        write: &mut Write<'_>,
        on_verdict: impl FnOnce(&Assessment),
    ) -> Result<Imported> {
        let records_before = write.case().verdicts()?.whole.records;
        if has_anchors(&self.options.trust) {
            let alone = self.verify_alone(write)?;
            trust::adopt(write, &mut self.options.trust, &alone)?;
        }
        if let Some(profile) = &self.options.profile {
            profiles::choose(write, &self.given.keys().copied().collect::<Vec<_>>(), profile)?;
        }
        declaration::adopt(write, self.inputs())?;
        read_as::adopt(write, self.inputs())?;
        let (derived, passing_over) = self.derive(write)?;
        // Like a key, a secret that comes with an import accuses no other evidence.
        let files: Vec<_> = self.given.keys().copied().collect();
        // Only the check that held the secret can say that nothing here is signed with one.
        let findings = derived.verification.assessment().findings.iter();
        let is_about_secret = |it: &&Finding| {
            it.code == Code::SignatureUnchecked
                && it.places.iter().all(|at| *at == Place::default())
        };
        let unused: Vec<_> = findings.filter(is_about_secret).cloned().collect();
        let derived = write.settle(derived, &self.options, Some(&files))?;
        let mut assessment = self.assess(write, &derived)?;
        unused.into_iter().for_each(|finding| assessment.add_finding(finding));
        if let Some(finding) = passing_over {
            assessment.findings.retain(|finding| finding.code != Code::PassedOver);
            assessment.add_finding(finding);
        }
        let is_relevant =
            |it: &&Exclusion| self.given.contains_key(&it.file.id) || it.bears_on(&assessment);
        let left_out: Vec<_> = derived.exclusions.iter().filter(is_relevant).collect();
        exclusion::note(&mut assessment, left_out.into_iter());
        on_verdict(&assessment);

        let progress = &self.options.progress;
        let added = || self.added.iter().map(|id| (*id, &self.given[id]));
        progress.begin("Storing", added().map(|(_, file)| file.size).sum());
        added().try_for_each(|(id, file)| file.store(write, id, progress))?;
        derived.store(write, progress)?;

        let new_records = derived.verification.assessment().records.saturating_sub(records_before);
        self.log(write, &assessment, new_records);
        declaration::log_new(write)?;
        read_as::log_adopted(write, self.inputs())?;
        Ok(Imported { assessment, files, added: self.added, new_records })
    }

    /// The inputs as they were given, by file id.
    fn inputs(&self) -> impl Iterator<Item = (u32, &Input)> {
        self.given.iter().map(|(id, file)| (*id, &file.given))
    }

    fn verify_alone(&self, write: &Write<'_>) -> Result<Assessment> {
        let mut options = self.options.clone();
        options.extra_profiles.extend(write.case().profiles()?);
        let files = self.given.values().chain(&self.passed_over);
        let inputs: Vec<_> = files.map(Staged::declared_input).collect();
        Ok(verify(&inputs, &options)?.assessment().clone())
    }

    /// Verifies the case with its new files. Any that is not evidence may be a key or a secret,
    /// so it is taken out again, and the note that says so is returned.
    fn derive(&mut self, write: &mut Write<'_>) -> Result<(Derived, Option<Finding>)> {
        let derived = write.derive(&self.options)?;
        let passed_over = derived.verification.passed_over().iter();
        let passed_over = passed_over.map(|&input| derived.files[input as usize]);
        let is_added = |file: &u32| self.added.binary_search(file).is_ok();
        let unwanted: BTreeSet<u32> = passed_over.filter(is_added).collect();
        for (input, name) in derived.verification.confidential() {
            let file = derived.files[input as usize];
            if is_added(&file) && !unwanted.contains(&file) {
                return Err(Error::Invalid(format!(
                    "{name} is a private key or a secret, and a case keeps an archive whole; \
                     unpack the archive and import the rest"
                )));
            }
        }
        if unwanted.is_empty() {
            return Ok((derived, None));
        }
        let findings = &derived.verification.assessment().findings;
        let note = findings.iter().find(|finding| finding.code == Code::PassedOver).cloned();
        drop(derived);
        for file in &unwanted {
            write.execute("DELETE FROM declarations WHERE file = ?", [file])?;
            write.execute("DELETE FROM read_as WHERE file = ?", [file])?;
            write.execute("DELETE FROM files WHERE id = ?", [file])?;
            self.passed_over.extend(self.given.remove(file));
        }
        self.added.retain(|file| !unwanted.contains(file));
        Ok((write.derive(&self.options)?, note))
    }

    fn assess(&self, write: &Write<'_>, derived: &Derived) -> Result<Assessment> {
        let inputs: Vec<u32> = self.given.keys().filter_map(|&id| derived.input_of(id)).collect();
        let sources = &derived.verification.assessment().sources;
        if sources.iter().any(|source| inputs.binary_search(&source.input).is_ok()) {
            return Ok(derived.renumbered(derived.verification.assessment_of(&inputs)));
        }
        // The files are unreadable, empty, archived or set aside, so the case's verdicts do not speak for
        // them. By themselves they get what `verify` would give, be it an error.
        let mut alone = self.verify_alone(write)?;
        let places = alone.findings.iter_mut().flat_map(|finding| &mut finding.places);
        places.for_each(|place| (place.source, place.row) = (None, None));
        Ok(alone)
    }

    fn log(&self, write: &mut Write<'_>, assessment: &Assessment, new_records: u64) {
        if self.added.is_empty() {
            write.log_if_changed(Action::new("reverify", "Derived the verdicts again"));
            return;
        }
        let files = self.added.iter().map(|id| {
            let Staged { name, sha256, size, .. } = &self.given[id];
            json!({ "id": id, "name": name, "sha256": sha256, "size": size })
        });
        let summary = format!(
            "Imported {} with {}: {}",
            count_of(self.added.len() as u64, "file", "files"),
            count_of(new_records, "new record", "new records"),
            assessment.verdict.name()
        );
        let mut action = Action::new("import", summary)
            .listing("files", files)
            .with("new_records", new_records)
            .with("verdict", assessment.verdict);
        if !self.passed_over.is_empty() {
            action = action.listing("passed_over", self.passed_over.iter().map(|it| &it.name));
        }
        write.log(action);
    }
}

/// A case is often kept in the folder that is imported into it. It must not even be opened, as
/// closing a file drops the locks that SQLite holds on it.
fn is_part_of(case: &Path, input: &Input) -> bool {
    let name = input.name().rsplit(['/', '\\']).next().unwrap_or_default();
    match name.strip_prefix(&*case.file_name().unwrap_or_default().to_string_lossy()) {
        Some("") => case.metadata().is_ok_and(|file| file.len() == input.size()),
        suffix => matches!(suffix, Some("-wal" | "-shm")),
    }
}
