//! Checks a case again from its stored bytes, trusting nothing that was derived from them.

use std::collections::BTreeMap;
use std::io;

use tickmark_verify::{Assessment, Code, Finding, Options, Period, Place, Severity, verify};

use crate::connection::Snapshot;
use crate::evidence::{BlobStore, Derived};
use crate::facts::FactsCheck;
use crate::{Case, Error, Result, Verdicts, custody, index};

/// Verdicts that were derived from a case's stored bytes just now. Only [`Case::check_afresh`] makes
/// them, and they cannot be read from a file, so saved [`Verdicts`] cannot pass for them.
#[derive(Clone, Debug)]
pub struct FreshVerdicts {
    verdicts: Verdicts,
    /// What the check found about the case file itself. It bears on every verdict.
    about_the_case: Vec<Finding>,
}

impl FreshVerdicts {
    /// The verdict on all the evidence.
    pub fn whole(&self) -> Assessment {
        self.completed(&self.verdicts.whole)
    }

    /// The verdict on each group of files that share chains.
    pub fn bundles(&self) -> Vec<Assessment> {
        self.verdicts.bundles.iter().map(|bundle| self.completed(bundle)).collect()
    }

    fn completed(&self, assessment: &Assessment) -> Assessment {
        let mut assessment = assessment.clone();
        self.about_the_case.iter().for_each(|finding| assessment.add_finding(finding.clone()));
        assessment
    }
}

impl Case {
    /// The verdict on the stored bytes, for `options.period` and with `options.trust` added to the
    /// case's own. It has a `case_altered` failure if another program changed the evidence, the
    /// custody log, the tables that it covers, the stored verdicts, the facts that it keeps or
    /// the timeline's index.
    pub fn check(&self, options: &Options) -> Result<Assessment> {
        self.check_against(options, None)
    }

    /// Like any unsigned chain, a custody log can be rewritten whole. This also fails unless it
    /// has an entry with `custody_hash`, which was noted elsewhere at some earlier time.
    pub fn check_against(
        &self,
        options: &Options,
        custody_hash: Option<&str>,
    ) -> Result<Assessment> {
        Ok(self.check_afresh(options, custody_hash)?.whole())
    }

    /// As [`Case::check_against`], with the verdict on each bundle too.
    pub fn check_afresh(
        &self,
        options: &Options,
        custody_hash: Option<&str>,
    ) -> Result<FreshVerdicts> {
        let snapshot = Snapshot::of(self.db())?;
        let faults = self.check_custody()?;
        let mut check = Check { case: self, faults, limit: None, is_index_stale: false };
        if let Some(hash) = custody_hash
            && !custody::contains(self.db(), hash).unwrap_or(false)
        {
            check.faults.push(format!("the custody log has no entry with the hash {hash}"));
        }
        let verdicts = match check.run(options) {
            Ok(verdicts) => verdicts,
            Err(error) => {
                check.fault_or_fail(error)?;
                let mut nothing = verify(&[], &Options::default())?.assessment().clone();
                nothing.findings.clear();
                Verdicts { whole: nothing, bundles: Vec::new() }
            }
        };
        if check.faults.is_empty() && check.limit.is_none() {
            self.note_derived(true)?;
        }
        drop(snapshot);
        // After a check that passes, the case must show what its files hold, whoever indexed them.
        if check.is_index_stale && check.faults.is_empty() && self.db().is_autocommit() {
            self.rebuild(&options.progress)?;
            check.limit = Some(rebuilt(self.is_read_only()));
        }
        let alteration = (!check.faults.is_empty()).then(|| altered(check.faults));
        let about_the_case: Vec<_> = check.limit.into_iter().chain(alteration).collect();
        Ok(FreshVerdicts { verdicts, about_the_case })
    }

    /// The `case_altered` failure that the quick [`Case::check_custody`] finds, if any.
    pub fn alteration(&self) -> Result<Option<Finding>> {
        Ok(Some(self.check_custody()?).filter(|faults| !faults.is_empty()).map(altered))
    }

    fn rederive(&self, options: &Options, blobs: &BlobStore) -> Result<Derived> {
        // Whoever brings a secret need not take the case's word for what one showed.
        let repeated =
            if options.trust.secrets.is_empty() { self.secret_checks()? } else { vec![] };
        let (files, none) = (self.active_files()?, BTreeMap::new());
        let mut derived = self.derive_repeating(repeated, &files, options, blobs, &none)?;
        // Counting down keeps a source that this version alone reads apart from the stored ones.
        let mut unknown = (0..=u32::MAX).rev();
        derived.identify(self.db(), |_, _, _| Ok(unknown.next().unwrap_or_default()))?;
        Ok(derived)
    }
}

struct Check<'a> {
    case: &'a Case,
    faults: Vec<String>,
    /// A note on what could not be compared.
    limit: Option<Finding>,
    /// The index can be read, but another build made it and this one would make it otherwise.
    is_index_stale: bool,
}

impl Check<'_> {
    fn run(&mut self, options: &Options) -> Result<Verdicts> {
        let blobs = BlobStore::pinned(self.case)?;
        self.check_pages()?;
        self.check_bytes(&blobs, options)?;
        let mut own = Options::default();
        own.progress = options.progress.clone();
        let facts = FactsCheck::open(self.case)?;
        own.facts = Some(facts.clone());
        let derived = self.case.rederive(&own, &blobs)?;
        match facts.fault(self.case) {
            Ok(fault) => self.faults.extend(fault),
            Err(error) => self.fault_or_fail(error)?,
        }
        if let Err(error) = self.check_derived(&derived, options) {
            self.fault_or_fail(error)?;
        }
        let trust = &options.trust;
        let asks_nothing_more = options.period == Period::default()
            && options.profile.is_none()
            && options.extra_profiles.is_empty()
            && options.policy_versions.is_empty()
            && trust.keys.len() + trust.secrets.len() + trust.heads.len() + trust.starts.len() == 0;
        if asks_nothing_more {
            return Ok(derived.verdicts());
        }
        drop(derived);
        Ok(self.case.rederive(options, &blobs)?.verdicts())
    }

    /// A damaged index of SQLite's could show one query other rows than this check reads.
    fn check_pages(&mut self) -> Result<()> {
        let result: String =
            self.case.db().query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
        if result != "ok" {
            let words: Vec<_> = result.split_whitespace().collect();
            self.faults.push(format!("the database is damaged: {}", words.join(" ")));
        }
        Ok(())
    }

    /// Reads every file to its end, which the verifier does not do for one that it cannot parse.
    fn check_bytes(&mut self, blobs: &BlobStore, options: &Options) -> Result<()> {
        let mut files = self.case.files()?;
        files.retain(|file| !file.archived);
        options.progress.begin("Checking the stored files", files.len() as u64);
        for file in &files {
            options.progress.check()?;
            // The store keeps the cause of a failure.
            let _ = blobs
                .input(file)
                .open()
                .and_then(|mut bytes| io::copy(&mut bytes, &mut io::sink()));
            if let Err(error) = blobs.confirm() {
                self.fault_or_fail(error)?;
            }
            options.progress.advance(1);
        }
        Ok(())
    }

    fn check_derived(&mut self, derived: &Derived, options: &Options) -> Result<()> {
        let db = self.case.db();
        if !index::is_current(db)? {
            self.faults.extend(index::digest_differences(db)?);
            self.limit = Some(by_another_version());
            return Ok(());
        }
        let is_reproducible = Verdicts::are_reproducible(db)?;
        if !is_reproducible {
            self.faults.extend(index::digest_differences(db)?);
            self.limit = Some(not_compared(
                "The case's saved verdicts relied on a key or secret that it does not keep, so they were \
                 checked against the custody log only. This verdict is fresh from the stored files.",
                "Give it again to have it count in this verdict.",
            ));
        } else if !Verdicts::stored(db).is_ok_and(|stored| stored == derived.verdicts()) {
            if index::has_own_verdicts(db)? {
                self.faults
                    .push("the saved verdicts are not what the stored files give".to_owned());
            } else {
                self.limit = Some(by_another_version());
            }
        }
        let differences =
            index::differences(db, &derived.for_index(), is_reproducible, &options.progress)?;
        if index::is_own_index(db)? {
            self.faults.extend(differences);
        } else if !differences.is_empty() {
            if is_reproducible {
                self.faults.extend(index::digest_differences(db)?);
            }
            (self.limit, self.is_index_stale) = (Some(by_another_version()), true);
        }
        Ok(())
    }

    /// Damage is a finding. So is anything else that goes wrong in a case known to be altered.
    fn fault_or_fail(&mut self, error: Error) -> Result<()> {
        let fault = match error {
            Error::Damaged(cause) => cause,
            Error::Busy => return Err(error),
            _ if error.is_cancelled() || self.faults.is_empty() => return Err(error),
            _ => error.to_string(),
        };
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
        Ok(())
    }
}

fn altered(faults: Vec<String>) -> Finding {
    let message = "The case file was changed outside Tickmark, or is damaged. What it shows cannot \
                   be relied on.";
    let advice =
        "Go back to an earlier copy of the case, or import the original files into a new one.";
    let place = |fault| Place { detail: Some(fault), ..Place::default() };
    Finding {
        count: faults.len() as u64,
        places: faults.into_iter().take(Finding::MAX_LISTED).map(place).collect(),
        ..Finding::new(Severity::Failure, Code::CaseAltered, message, advice)
    }
}

fn not_compared(message: &str, advice: &str) -> Finding {
    Finding::new(Severity::Note, Code::SummaryUnchecked, message, advice)
}

fn by_another_version() -> Finding {
    not_compared(
        "Another version of Tickmark built the case's timeline and saved verdicts, so they were \
         checked against the custody log only. This verdict is fresh from the stored files.",
        "Open the case for work, which brings them up to date, and check it again.",
    )
}

fn rebuilt(is_read_only: bool) -> Finding {
    let cause = "Another version of Tickmark built the case's timeline, and it differed from what \
                 this version reads in the stored files.";
    let (outcome, advice) = if is_read_only {
        (
            "It has been rebuilt, but only until the case is closed.",
            "Check a writable copy of the case, and work in that.",
        )
    } else {
        ("It has been rebuilt.", "Make again any export or report that was made before.")
    };
    not_compared(&format!("{cause} {outcome}"), advice)
}
