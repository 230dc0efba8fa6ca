//! Downloaded AWS CloudTrail folders.
//!
//! Their events are read as any others. What protects them is not a chain of records, but a chain
//! of hourly digest files, each of which lists the hashes of whole log files. So once the events
//! are in the ledger, this follows the digests, moves each file's rows into its trail, and gives
//! the core a manifest and an attestation for each digest.

mod digest;
mod faults;
mod files;
mod hour;
mod trail;

use std::collections::{BTreeMap, HashMap, HashSet};

use tickmark_core::{Attestation, Facts, Manifest};

use crate::fault::{Occurrence, Subject};
use crate::keys::PublicKey;
use crate::scan::{ChainKey, ProfileId, Scan, Signers};
use crate::stand_in::NamedHashes;
use crate::{Error, Options, Profile};
use digest::{TrailName, file_name};
use files::{DigestFile, Files};
use trail::Trail;

/// The profile of log files that a digest lists.
const LISTED: &str = "cloudtrail";
const UNLISTED: &str = "cloudtrail-events";

/// A download has thousands of small files, and trying every profile on each would be slow.
pub fn profile_by_name(file: &str) -> Option<&'static Profile> {
    digest::origin_of_log(file).and_then(|_| Profile::named(UNLISTED))
}

/// Each trail among the evidence, in the order of their chains' numbers.
#[derive(Default)]
pub struct Trails(Vec<Trail>);

impl Trails {
    /// Follows the digests, and adds their faults to the ledger.
    pub fn trace(
        scan: &mut Scan,
        archived: &NamedHashes,
        options: &Options,
    ) -> Result<Self, Error> {
        let id_of = |name| Profile::named(name).and_then(|profile| scan.catalog.id_of(profile));
        let (Some(listed), Some(unlisted)) = (id_of(LISTED), id_of(UNLISTED)) else {
            return Ok(Self::default());
        };
        let is_ours = |profile: ProfileId| profile == listed || profile == unlisted;
        // The profile calls a digest a checkpoint only so that it is recognised.
        let digests =
            scan.ledger.checkpoints.extract_if(.., |checkpoint| is_ours(checkpoint.profile));
        let digests: HashSet<u32> = digests.map(|checkpoint| checkpoint.source).collect();
        if digests.is_empty() {
            return Ok(Self::default());
        }
        let logs = (0..)
            .zip(&scan.sources)
            .filter(|(it, source)| is_ours(source.profile) && !digests.contains(it));
        let logs: Vec<u32> = logs.map(|(number, _)| number).collect();
        let mut files = Files::read(scan, &digests, &logs, options)?;
        scan.ledger.raised.append(&mut files.unread);

        let chain_named = |scan: &mut Scan, name: String| {
            scan.ledger.chain_number(ChainKey {
                profile: listed,
                id: Some(name),
                ..ChainKey::default()
            })
        };
        let mut trails = Vec::new();
        for (name, digests) in by_trail(std::mem::take(&mut files.digests), scan) {
            let chain = chain_named(scan, name);
            trails.push(Trail::follow(chain, digests, &files, archived.get(&chain), scan));
        }
        let origin = |scan: &Scan, trail: &Trail| {
            let name = scan.ledger.chains[trail.chain as usize].name();
            name.split_inclusive('/').take(2).collect::<String>()
        };
        let mut by_origin = HashMap::<String, Vec<u32>>::new();
        trails.iter().for_each(|it| by_origin.entry(origin(scan, it)).or_default().push(it.chain));
        let (mut claimed, mut first_trails) = (HashSet::new(), HashMap::new());
        for trail in &trails {
            // Two trails of one account and region deliver the same events, which count once.
            let has_sister = by_origin[&origin(scan, trail)].len() > 1;
            for source in
                trail.hours.iter().flat_map(|hour| hour.listed.iter().chain(&hour.sources))
            {
                scan.sources[*source as usize].profile = listed;
                claimed.insert(*source);
                move_rows(scan, *source, is_ours, |event| match has_sister {
                    true => *first_trails.entry(event).or_insert(trail.chain),
                    false => trail.chain,
                });
            }
        }
        for source in logs.into_iter().filter(|source| !claimed.contains(source)) {
            let Some(origin) = digest::origin_of_log(&scan.sources[source as usize].unit.name)
            else {
                continue;
            };
            let chains = by_origin.entry(origin).or_insert_with_key(|origin| {
                let chain = chain_named(scan, origin.clone());
                trails.push(Trail { chain, hours: Vec::new() });
                vec![chain]
            });
            move_rows(scan, source, is_ours, |_| chains[0]);
            scan.ledger.raised.push(Occurrence::new(&faults::UNLISTED, Subject::Source(source)));
        }
        trails.sort_by_key(|trail| trail.chain);
        Ok(Self(trails))
    }

    /// Adds a manifest for each digest.
    pub fn describe(&self, facts: &mut Facts) {
        for trail in &self.0 {
            facts.chains[trail.chain as usize].is_of_files = true;
            let first = facts.manifests.len() as u32;
            for hour in &trail.hours {
                let holders = hour.sources.iter();
                holders.for_each(|it| facts.files[*it as usize].mentions.push(trail.chain));
                facts.manifests.push(Manifest {
                    chain: trail.chain,
                    hash: hour.hash.clone(),
                    link: hour.link.clone(),
                    parent: hour.parent.map(|parent| first + parent as u32),
                    files: hour.matching.clone(),
                });
            }
        }
        // A region with no events would be a group with nothing in it, so a download stays whole.
        facts.delivered_together = self.0.iter().map(|trail| trail.chain).collect();
    }

    /// For each manifest, the sources that hold its digest.
    pub fn holders(&self) -> Vec<Vec<u32>> {
        self.0.iter().flat_map(|trail| &trail.hours).map(|hour| hour.sources.clone()).collect()
    }

    /// The signature of each digest that has one, checked against `keys`.
    pub fn attestations(&self, keys: &[&PublicKey], signers: &mut Signers) -> Vec<Attestation> {
        let mut by_fingerprint = hour::KeysByFingerprint::of(keys);
        let hours = (0..).zip(self.0.iter().flat_map(|trail| &trail.hours));
        hours
            .filter_map(|(number, hour)| hour.attestation(number, &mut by_fingerprint, signers))
            .collect()
    }
}

/// The digests of each trail, under a name that tells it from the others.
fn by_trail(mut digests: Vec<DigestFile>, scan: &Scan) -> BTreeMap<String, Vec<DigestFile>> {
    let stated = |digest: &DigestFile| {
        let bucket =
            || TrailName { name: digest.content.digest_s3_bucket.clone(), home: String::new() };
        TrailName::of(&digest.content.digest_s3_object).unwrap_or_else(bucket)
    };
    let all_stated: HashSet<_> = digests.iter().map(stated).collect();
    digests.sort_by(|left, right| right.content.digest_end_time.cmp(&left.content.digest_end_time));
    let (mut trails, mut named_by_next) = (BTreeMap::<_, Vec<_>>::new(), HashMap::new());
    for digest in digests {
        // The file's name and the next digest come first, so that an edit cannot move a digest
        // out of its trail.
        let filed = file_name(&scan.sources[digest.source as usize].unit.name);
        let trail = TrailName::of(filed)
            .filter(|it| all_stated.contains(it))
            .unwrap_or_else(|| stated(&digest));
        let own = || digest.content.organisation().map(str::to_owned);
        let organisation: Option<String> = named_by_next.get(filed).cloned().unwrap_or_else(own);
        if let Some(previous) = &digest.content.previous_digest_s3_object {
            named_by_next.insert(file_name(previous).to_owned(), organisation.clone());
        }
        trails.entry((trail, organisation)).or_default().push(digest);
    }
    let mut namesakes = HashMap::<String, usize>::new();
    trails.keys().for_each(|(trail, _)| *namesakes.entry(trail.name.clone()).or_default() += 1);
    let name = |(TrailName { name, home }, organisation): (_, Option<String>)| match organisation {
        _ if namesakes[&name] == 1 => name,
        Some(organisation) => format!("{name} (made in {home} for {organisation})"),
        None => format!("{name} (made in {home})"),
    };
    trails.into_iter().map(|(key, digests)| (name(key), digests)).collect()
}

/// Moves a source's events to the chain that `trail_of` gives for each one's content.
fn move_rows(
    scan: &mut Scan,
    source: u32,
    is_ours: impl Fn(ProfileId) -> bool,
    mut trail_of: impl FnMut(crate::profile::HashKey) -> u32,
) {
    let source = &mut scan.sources[source as usize];
    source.unprotected = Default::default();
    for row in source.rows.clone() {
        if is_ours(scan.ledger.chains[scan.ledger.row(row).chain as usize].profile) {
            let row = scan.ledger.row_mut(row);
            row.chain = trail_of(row.hash);
        }
    }
}
