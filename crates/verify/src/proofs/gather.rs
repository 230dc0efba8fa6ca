//! Finds the proofs among the files, and gives a source to each and to each file that is no log.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::ops::Range;

use serde_json::json;
use tickmark_formats::sealed;
use tickmark_proofs::{
    CHECKSUM_LIST, Check, Examination, File, Payload, PayloadKind, Problem, Role, kind_of, report,
};

use crate::read::{self, Plan, Stop, Unit, Unpacked};
use crate::scan::{Flags, Recognised, Scan};
use crate::verdict::SIGNED_FILE;
use crate::{Cause, Error, Input, Options, Profile, Unreadable};

/// How a report begins in each of its formats that could be taken for a log.
const REPORT_OPENINGS: [&str; 4] = [
    "\u{FEFF}\"Part\",",
    "{\n  \"format\": \"tickmark-report/",
    "{\n  \"assessment-results\":",
    "PK\u{3}\u{4}",
];

/// The proofs of one check. Empty if there are none.
#[derive(Default)]
pub(crate) struct Proofs {
    /// The files as they were sent, then those that came out of proofs. Checks index this.
    pub(super) files: Vec<Sent>,
    pub(super) checks: Vec<Check>,
    pub(super) missing: Vec<(usize, String)>,
    pub(super) unlisted: Vec<usize>,
}

pub(super) struct Sent {
    pub name: String,
    pub input: u32,
    pub role: Role,
    /// The file that was sent, if this one came out of a proof; else itself.
    pub origin: usize,
    pub payload: Option<Payload>,
    /// The sources that hold its records.
    pub sources: Vec<u32>,
    /// It counts as one record.
    pub is_one_record: bool,
    /// For a proof, or a key that one needs, the source with no rows that stands for it.
    pub own_source: Option<u32>,
    /// Only if it has a source that stands for it.
    pub sha256: String,
    /// Its bytes, if it was sent.
    unit: Option<Unit>,
    /// Which of the unpacked units it is or holds.
    parts: Range<usize>,
}

fn file_of(unit: &Unit) -> File<'_> {
    File::new(&unit.name, unit.size, |consume| {
        unit.with_reader(|reader| Ok(consume(reader))).unwrap_or_else(|stop| {
            let cause = stop.into_flaw().map(|(_, cause)| cause.to_string());
            Err(io::Error::other(cause.unwrap_or_default()))
        })
    })
}

impl Proofs {
    pub fn are_among(unpacked: &Unpacked) -> bool {
        unpacked.files.iter().any(|(unit, _)| kind_of(&file_of(unit)).is_some())
    }

    /// Checks the proofs among the files. What is inside a proof is added to `unpacked`.
    pub fn examine(unpacked: &mut Unpacked, inputs: &[Input], options: &Options) -> Self {
        let sent = std::mem::take(&mut unpacked.files);
        // A revoked signer is still named, so that the core can say so. An authority only dates.
        let pins = options.trust.keys.iter().filter(|pin| pin.key.is_signer() || !pin.revoked);
        let pinned = pins.map(|pin| pin.key.clone()).collect();
        let Examination { items, checks, missing, unlisted } =
            Examination::of(sent.iter().map(|(unit, _)| file_of(unit)).collect(), pinned);
        if checks.is_empty() {
            return Self::default();
        }
        let mut files: Vec<Sent> = Vec::new();
        for (at, item) in items.into_iter().enumerate() {
            let (name, role) = (item.file.name().to_owned(), item.role);
            let (origin, payload) = match item.enclosure {
                Some((parent, payload)) => (files[parent].origin, Some(payload)),
                None => (at, None),
            };
            let (input, start) = (sent[origin].0.input, unpacked.units.len());
            let is_claims = payload.as_ref().is_some_and(|it| it.kind == PayloadKind::Claims);
            if let Some(payload) = payload.as_ref().filter(|_| role == Role::Plain && !is_claims) {
                unpacked
                    .add(input, &inputs[input as usize].enclosing(&name, payload.bytes.clone()));
            }
            files.push(Sent {
                unit: sent.get(at).map(|(unit, _)| unit.clone()),
                parts: sent.get(at).map_or(start..unpacked.units.len(), |(_, parts)| parts.clone()),
                sources: Vec::new(),
                is_one_record: is_claims,
                own_source: None,
                sha256: String::new(),
                name,
                input,
                role,
                origin,
                payload,
            });
        }
        Self { files, checks, missing, unlisted }
    }

    /// The units that are not to be read as logs: proofs, the keys that they need, and signed
    /// reports. Anyone can sign a log as a report, so `has_chain` must not know any part of one.
    pub fn take_units(&mut self, has_chain: impl Fn(Range<usize>) -> bool) -> BTreeSet<usize> {
        let reports = self.checks.iter().filter(|check| check.kind == report::KIND);
        for subject in reports.filter_map(|check| check.subject) {
            let file = &mut self.files[subject];
            file.is_one_record |= file.opens_as_report() && !has_chain(file.parts.clone());
        }
        let is_taken = |file: &&Sent| file.role != Role::Plain || file.is_one_record;
        self.files.iter().filter(is_taken).flat_map(|file| file.parts.clone()).collect()
    }

    /// Gives each file its sources once the logs are scanned. `read` says of each unit which source
    /// it became, or else where it is among the skipped.
    pub fn add_sources(
        &mut self,
        scan: &mut Scan,
        read: &HashMap<usize, Result<u32, usize>>,
        inputs: &[Input],
        options: &Options,
    ) -> Result<(), Error> {
        for file in &mut self.files {
            file.sources = file.parts.clone().filter_map(|part| read.get(&part)?.ok()).collect();
        }
        let has_logs = !scan.sources.is_empty();
        let mut recorded = BTreeSet::new();
        // A checksum vouches for nothing, so it makes a record only if there is no other.
        let covering = self.checks.iter().filter(|it| it.kind != CHECKSUM_LIST || !has_logs);
        for subject in covering.filter_map(|check| check.subject) {
            let file = &mut self.files[subject];
            let skipped: Vec<usize> =
                file.parts.clone().filter_map(|part| read.get(&part)?.err()).collect();
            // A log that cannot be read is still a log, whoever signed it.
            let is_no_log = |at: &usize| {
                let skipped = &scan.skipped[*at];
                skipped.is_document || matches!(skipped.why.cause, Cause::NotALog(_) | Cause::Empty)
            };
            if file.role == Role::Plain && file.sources.is_empty() && skipped.iter().all(is_no_log)
            {
                file.is_one_record = true;
                recorded.extend(skipped);
            }
        }
        let mut at = 0..;
        scan.skipped.retain(|_| at.next().is_some_and(|at| !recorded.contains(&at)));
        self.count_lone_lists();

        let has_unpinned = self
            .checks
            .iter()
            .flat_map(|it| &it.outcome)
            .flat_map(|it| &it.signers)
            .any(|signer| !options.trust.keys.iter().any(|pin| pin.key == signer.key));
        for (at, file) in self.files.iter_mut().enumerate() {
            if file.role == Role::Key && !has_unpinned {
                scan.pass_over(file.input, &file.name, "a public key");
            } else if file.role != Role::Plain && file.origin == at {
                file.own_source = Some(file.add_source(scan, false, inputs, options)?);
            }
            if file.is_one_record {
                file.sources = vec![file.add_source(scan, true, inputs, options)?];
            }
        }
        Ok(())
    }

    /// A signed list that came with no file at all is itself what is proved.
    fn count_lone_lists(&mut self) {
        if self.files.iter().any(|file| file.role == Role::Plain) {
            return;
        }
        for subject in self.checks.iter().filter_map(|check| check.subject) {
            self.files[subject].is_one_record |=
                self.files[subject].role == Role::Proof(CHECKSUM_LIST);
        }
        let is_moot = |it: &Check| {
            self.files[it.proof].is_one_record && matches!(it.outcome, Err(Problem::NoFile))
        };
        self.checks.retain(|check| !is_moot(check));
    }
}

impl Sent {
    fn file(&self) -> File<'_> {
        match (&self.unit, &self.payload) {
            (Some(unit), _) => file_of(unit),
            (None, payload) => File::from_bytes(
                &self.name,
                payload.as_ref().map(|it| it.bytes.clone()).unwrap_or_default(),
            ),
        }
    }

    fn opens_as_report(&self) -> bool {
        let start = self.file().start(64).unwrap_or_default();
        let is_archive = start.starts_with(b"PK") && !self.name.ends_with(".xlsx");
        !is_archive && REPORT_OPENINGS.iter().any(|opening| start.starts_with(opening.as_bytes()))
    }

    /// The JSON of the record that stands for it. Disclosed claims keep their spelling.
    fn record(&self, size: u64) -> String {
        let record =
            json!({"signed_file": self.name, "sha256": self.sha256, "bytes": size}).to_string();
        match self.claims() {
            Some(claims) => format!(r#"{{"signed_file":{},"claims":{claims}}}"#, json!(self.name)),
            None => record,
        }
    }

    /// The JSON of what an SD-JWT discloses, if this is that.
    pub fn claims(&self) -> Option<&str> {
        str::from_utf8(&self.payload.as_ref().filter(|it| it.kind == PayloadKind::Claims)?.bytes)
            .ok()
    }

    fn add_source(
        &mut self,
        scan: &mut Scan,
        has_record: bool,
        inputs: &[Input],
        options: &Options,
    ) -> Result<u32, Error> {
        self.scan_stand_in(scan, has_record, inputs, options).map_err(|stop| {
            let unreadable =
                |(line, cause)| Unreadable { file: self.name.clone(), line, cause }.into();
            stop.into_flaw().map_or(Error::Cancelled, unreadable)
        })
    }

    /// Adds a source in this file's name, with its one record or with none.
    fn scan_stand_in(
        &mut self,
        scan: &mut Scan,
        has_record: bool,
        inputs: &[Input],
        options: &Options,
    ) -> Result<u32, Stop> {
        let (sha256, size) = (self.file().sha256()?, self.file().size());
        self.sha256 = sha256;
        let json = if has_record { self.record(size) } else { "[]".to_owned() };
        // A case knows a source by its name, and a list may have two.
        let suffix = if has_record && self.role != Role::Plain { " [as a file]" } else { "" };
        let stand_in = Input::from_bytes(format!("{}{suffix}", self.name), json.into_bytes());
        let profile = Profile::built_in().iter().find(|profile| profile.name() == SIGNED_FILE);
        let (unit, profile) =
            read::unpack(self.input, &stand_in).pop().zip(profile).ok_or(Stop::Enough)?;
        let (plan, profile) = (Plan::sniff(&unit, &[])?, scan.catalog.add(profile));
        let (source, first) = (scan.sources.len() as u32, scan.ledger.rows.len());
        let system = inputs[self.input as usize].declared.system.as_deref();
        let recognised = Recognised { plan, profile, is_tentative: false };
        let pending = scan.read(&unit, recognised, system, options, &sealed::check::Rules)?;
        scan.add(unit, pending)?;
        scan.ledger.rows[first..].iter_mut().for_each(|row| row.flags.add(Flags::STANDS_ALONE));
        // Its fields are Tickmark's own, or else signed.
        scan.sources[source as usize].unprotected = Default::default();
        Ok(source)
    }
}
