//! Derives verdicts from a case's stored bytes, keys and profiles.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rusqlite::{Connection, OptionalExtension, params};
use tickmark_verify::Error::Unreadable;
use tickmark_verify::{
    Assessment, FactKey, Input, Options, Profile, Progress, Trust, Verification, verify,
};

use super::{
    BlobStore, Exclusion, SecretCheck, StoredFile, Verdicts, archive, declaration, exclusion,
    profiles, read_as, secrets,
};
use crate::blob::digest_of;
use crate::schema::{meta, set_meta};
use crate::write::Write;
use crate::{Action, Case, Error, Result, index};

/// A verification of a whole case.
pub(crate) struct Derived {
    pub(crate) verification: Verification,
    /// The file id of each input.
    pub(crate) files: Vec<u32>,
    sizes: Vec<u64>,
    /// The permanent id of each source, once `identify` has run.
    pub(crate) sources: Vec<u32>,
    pub(crate) exclusions: Vec<Exclusion>,
    secret_checks: Vec<SecretCheck>,
    blobs: BlobStore,
    is_reproducible: bool,
}

impl Case {
    /// Reads every file, and derives the verdicts and each row's integrity again. A secret in
    /// `options` is tried on every file.
    /// It is never stored, but what it shows is.
    pub fn reverify(&mut self, options: &Options) -> Result<()> {
        self.write_patiently(&options.progress, |write| {
            write.log_if_changed(Action::new("reverify", "Derived the verdicts again"));
            write.distrust_facts();
            write.reverify(options)
        })
    }

    /// Derives the verdicts again if another version of Tickmark made them, and rebuilds the index
    /// if it has another encoding. For a read-only case this lasts until the case is closed.
    pub fn refresh(&mut self, progress: &Progress) -> Result<()> {
        if !index::is_current(self.db())? {
            return self.rebuild(progress);
        } else if index::has_own_verdicts(self.db())? {
            return Ok(());
        }
        self.upgrade(Some(progress), |write| {
            let summary = "Derived the verdicts again, with another version of Tickmark";
            write.log_if_changed(Action::new("reverify", summary));
            secrets::inherit_failures(write)?;
            write.distrust_facts();
            write.reverify(&reporting_to(progress))
        })
    }

    /// Throws away the verdicts and the index, and derives them from the stored bytes.
    pub(crate) fn rebuild(&self, progress: &Progress) -> Result<()> {
        self.upgrade(Some(progress), |write| {
            write.log(Action::new("rebuild", "Rebuilt the verdicts and the timeline"));
            secrets::inherit_failures(write)?;
            index::reset(write, write.now())?;
            write.distrust_facts();
            write.reverify(&reporting_to(progress))
        })
    }

    /// Verifies every active file, with `given` on top of what the case stores.
    pub(crate) fn derive(
        &self,
        given: &Options,
        blobs: &BlobStore,
        uncommitted: &BTreeMap<u32, Input>,
    ) -> Result<Derived> {
        self.derive_files(&self.active_files()?, given, blobs, uncommitted)
    }

    /// The same, as if the case held only `stored`.
    pub(crate) fn derive_files(
        &self,
        stored: &[StoredFile],
        given: &Options,
        blobs: &BlobStore,
        uncommitted: &BTreeMap<u32, Input>,
    ) -> Result<Derived> {
        self.derive_repeating(self.secret_checks()?, stored, given, blobs, uncommitted)
    }

    /// The same, repeating only these earlier checks with secrets.
    pub(crate) fn derive_repeating(
        &self,
        secret_checks: Vec<SecretCheck>,
        stored: &[StoredFile],
        given: &Options,
        blobs: &BlobStore,
        uncommitted: &BTreeMap<u32, Input>,
    ) -> Result<Derived> {
        let mut options = given.clone();
        options.extra_profiles.extend(self.profiles()?);
        let declarations = declaration::select(self.db())?;
        let input_of = |file: &StoredFile| {
            let input = uncommitted.get(&file.id).cloned().unwrap_or_else(|| blobs.input(file));
            let first = declarations.partition_point(|it| it.file.id < file.id);
            let own = declarations[first..].iter().take_while(|it| it.file.id == file.id);
            own.fold(input, |input, declaration| declaration.apply(input))
        };
        options.trust.archived.extend(archive::stand_ins(self.db())?.iter().map(input_of));
        for feature in self.features {
            feature.contribute(self.db(), &mut options)?;
        }
        let choices = read_as::select(self.db())?;
        let (mut files, mut inputs) = (Vec::new(), Vec::new());
        for file in stored.iter().filter(|file| !file.archived) {
            let mut input = input_of(file);
            input.key = Some(FactKey::of([index::BUILD, &file.sha256]));
            if let Some(choice) = choices.get(&file.id) {
                input = choice.apply(input)?;
            }
            if let Ok(at) = secret_checks.binary_search_by_key(&file.id, |it| it.file.id) {
                input = secret_checks[at].apply(input);
            }
            if let (Some(name), None) = (&file.profile, &options.profile) {
                let mut known = options.extra_profiles.iter().chain(Profile::built_in());
                let missing = || Error::Damaged(format!("its profile {name} is missing"));
                let profile = known.find(|profile| profile.name() == name).ok_or_else(missing)?;
                input = input.with_profile(profile.clone());
            }
            files.push(file.id);
            inputs.push(input);
        }
        let verification = verify(&inputs, &options);
        blobs.confirm()?;
        Ok(Derived {
            verification: verification?,
            files,
            sizes: inputs.iter().map(Input::size).collect(),
            sources: Vec::new(),
            exclusions: self.exclusions()?,
            secret_checks,
            blobs: blobs.clone(),
            is_reproducible: given.trust.secrets.is_empty() && !has_anchors(&given.trust),
        })
    }
}

impl Write<'_> {
    /// Brings the stored verdicts and the index into line with the case as it now is.
    pub(crate) fn reverify(&mut self, options: &Options) -> Result<()> {
        let derived = self.derive(options)?;
        self.settle(derived, options, None)?.store(self, &options.progress)
    }

    /// Makes `derived` fit to store. What the secrets in `given` showed is kept, for the bundles of
    /// `files` or else for all, and the verdicts are derived from that alone, as later ones will be.
    pub(crate) fn settle(
        &mut self,
        mut derived: Derived,
        given: &Options,
        files: Option<&[u32]>,
    ) -> Result<Derived> {
        if !given.trust.secrets.is_empty() {
            secrets::keep(self, derived.secret_outcomes(files))?;
            drop(derived);
            let mut options = given.clone();
            options.trust.secrets.clear();
            derived = self.derive(&options)?;
        }
        derived.register(self)?;
        Ok(derived)
    }

    /// Verifies the whole case for all time, and keeps any new profile that this takes.
    pub(crate) fn derive(&mut self, given: &Options) -> Result<Derived> {
        let mut options = given.clone();
        options.profile = None;
        options.period = Default::default();
        options.policy_versions.clear();
        let (blobs, facts) = (BlobStore::within_write(self.case())?, self.facts()?);
        options.facts = Some(facts.clone());
        facts.begin_derivation();
        let derived = self.case().derive(&options, &blobs, &self.uncommitted)?;
        let mut is_any_new = false;
        for profile in derived.verification.profiles() {
            is_any_new |= profiles::keep(self, profile)?;
        }
        if !is_any_new {
            return Ok(derived);
        }
        // Store exactly what a later check will derive: it starts from the kept profiles.
        drop(derived);
        options.extra_profiles.clear();
        facts.begin_derivation();
        self.case().derive(&options, &blobs, &self.uncommitted)
    }
}

impl Derived {
    /// What secrets showed about each file that shares a chain with one of `files`, or else about all.
    fn secret_outcomes(&self, files: Option<&[u32]>) -> Vec<(u32, String)> {
        let files = files.unwrap_or(&self.files);
        let inputs: Vec<_> = files.iter().filter_map(|&file| self.input_of(file)).collect();
        let sources = self.verification.assessment_of(&inputs).sources;
        let related: BTreeSet<_> = sources.iter().map(|source| source.input).collect();
        let outcomes = |input: u32| {
            Some((self.files[input as usize], self.verification.secret_checks(input)?))
        };
        related.into_iter().filter_map(outcomes).collect()
    }

    /// Finds each source's permanent id, and gives one to any that has none.
    fn register(&mut self, db: &Connection) -> Result<()> {
        let mut insert = db.prepare_cached("INSERT INTO sources VALUES (NULL, ?, ?, ?)")?;
        self.identify(db, |file, name, occurrence| {
            Ok(insert.insert(params![file, name, occurrence])? as u32)
        })
    }

    /// Finds each source's permanent id. `unknown` supplies those that the case has not seen.
    pub(crate) fn identify(
        &mut self,
        db: &Connection,
        mut unknown: impl FnMut(u32, &str, u32) -> Result<u32>,
    ) -> Result<()> {
        let mut query = db.prepare_cached(
            "SELECT id FROM sources WHERE file = ? AND name = ? AND occurrence = ?",
        )?;
        // An archive can hold two members with one name.
        let mut seen = HashMap::new();
        let identify = |source: &tickmark_verify::Source| {
            let (file, name) = (self.files[source.input as usize], source.name.clone());
            let occurrence = *seen.entry((file, name)).and_modify(|count| *count += 1).or_insert(0);
            let id = query.query_row(params![file, source.name, occurrence], |row| row.get(0));
            id.optional()?.map_or_else(|| unknown(file, &source.name, occurrence), Ok)
        };
        let sources = &self.verification.assessment().sources;
        self.sources = sources.iter().map(identify).collect::<Result<_>>()?;
        Ok(())
    }

    /// Puts the case's permanent ids in place of the verification's own numbers, and says where an
    /// earlier check with a secret is repeated.
    pub(crate) fn renumbered(&self, mut assessment: Assessment) -> Assessment {
        for source in &mut assessment.sources {
            source.index = self.sources[source.index as usize];
            source.input = self.files[source.input as usize];
        }
        for place in assessment.findings.iter_mut().flat_map(|finding| &mut finding.places) {
            place.source = place.source.and_then(|index| self.sources.get(index as usize).copied());
        }
        for source in assessment.proofs.iter_mut().flat_map(|proof| &mut proof.anchored_sources) {
            *source = self.sources[*source as usize];
        }
        secrets::note(&mut assessment, &self.secret_checks);
        assessment
    }

    pub(crate) fn verdicts(&self) -> Verdicts {
        let mut whole = self.renumbered(self.verification.assessment().clone());
        exclusion::note(&mut whole, self.exclusions.iter());
        let bundle = |assessment: &Assessment| {
            let mut bundle = self.renumbered(assessment.clone());
            exclusion::note(
                &mut bundle,
                self.exclusions.iter().filter(|it| it.bears_on(assessment)),
            );
            bundle
        };
        Verdicts { whole, bundles: self.verification.bundles().iter().map(bundle).collect() }
    }

    pub(crate) fn for_index(&self) -> index::Checked<'_> {
        index::Checked {
            verification: &self.verification,
            sources: &self.sources,
            sizes: &self.sizes,
        }
    }

    /// The number that the verification gave to a file.
    pub(crate) fn input_of(&self, file: u32) -> Option<u32> {
        self.files.binary_search(&file).ok().map(|input| input as u32)
    }

    pub(crate) fn require_read(&self, files: &[u32]) -> Result<()> {
        let (unread, files) = (self.verification.unread().iter(), BTreeSet::from_iter(files));
        let unread = unread.filter(|(input, _)| files.contains(&self.files[*input as usize]));
        let causes: Vec<_> = unread.map(|(_, cause)| cause.clone()).collect();
        if causes.is_empty() { Ok(()) } else { Err(Error::Verify(Unreadable(causes))) }
    }

    pub(crate) fn store(&self, write: &mut Write<'_>, progress: &Progress) -> Result<()> {
        if !index::is_current(write)? {
            index::reset(write, write.now())?;
        }
        index::record_build(write)?;
        let indexed = index::update(write, &self.for_index(), progress);
        self.blobs.confirm()?;
        let mut verdicts = self.verdicts();
        let saved = verdicts.store(write, self.is_reproducible)?;
        set_meta(write, "revision", &digest_of([saved, indexed?, meta(write, "indexed_at")?]))?;
        write.case().remember(verdicts)?;
        let is_own = write.save_facts()?;
        write.case().note_derived(is_own)
    }
}

fn reporting_to(progress: &Progress) -> Options {
    let mut options = Options::default();
    options.progress = progress.clone();
    options
}

pub(crate) fn has_anchors(trust: &Trust) -> bool {
    !(trust.keys.is_empty() && trust.heads.is_empty() && trust.starts.is_empty())
}
