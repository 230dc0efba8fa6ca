//! Says what came of each proof, once the core has judged its signers.

use std::collections::{BTreeMap, BTreeSet};

use tickmark_core::fault::clipped;
use tickmark_core::{Judged, Signer, Verified};
use tickmark_proofs::keys::PublicKey;
use tickmark_proofs::{Check, Problem, Role};

use super::attest::sentence;
use super::gather::{Proofs, Sent};
use crate::fault::{MAX_LISTED, Subject};
use crate::json::Document;
use crate::time;
use crate::verdict::{Detail, Proof, ProofState, Source, Timestamp};

/// The proofs and stamps of a check, each with the source that it is shown with.
#[derive(Default)]
pub(crate) struct Stated {
    pub proofs: Vec<(u32, Proof)>,
    pub timestamps: Vec<(u32, Timestamp)>,
    /// The sources that a trusted signer signed whole, so that no field of theirs is unprotected.
    pub vouched: BTreeSet<u32>,
}

impl Proofs {
    /// Describes the files themselves, in the sources that only stand for them.
    pub fn correct(&self, sources: &mut [Source]) {
        for file in &self.files {
            if let Some(source) = file.own_source.map(|it| &mut sources[it as usize]) {
                let kind = if let Role::Proof(kind) = file.role { kind } else { "public key" };
                (source.format, source.layout) = (tickmark_core::PROOF.to_owned(), kind.to_owned());
                source.sha256.clone_from(&file.sha256);
            }
            if let (true, [source]) = (file.is_one_record, &file.sources[..]) {
                let layout =
                    if file.claims().is_some() { "disclosed claims" } else { "one document" };
                let source = &mut sources[*source as usize];
                (source.sha256, source.layout) = (file.sha256.clone(), layout.to_owned());
            }
        }
    }

    /// `keys` are by the core's key numbers.
    pub fn stated(&self, verified: &Verified, keys: &[PublicKey]) -> Stated {
        let mut judged: BTreeMap<u32, Vec<&Judged>> = BTreeMap::new();
        for it in verified.whole_files() {
            if let Subject::Source(source) = it.place {
                judged.entry(source).or_default().push(it);
            }
        }
        let mut checks: BTreeMap<usize, Vec<&Check>> = BTreeMap::new();
        self.checks
            .iter()
            .for_each(|it| checks.entry(self.files[it.proof].origin).or_default().push(it));
        let mut stated = Stated::default();
        for (at, checks) in checks {
            let Some(source) = self.files[at].own_source else { continue };
            let judged = judged.remove(&source).unwrap_or_default();
            let stamps = || checks.iter().flat_map(|it| &it.outcome).flat_map(|it| &it.stamps);
            let mut dated = BTreeMap::new();
            for it in &judged {
                let (Signer::Authority(key), Some(time)) = (it.signer, it.time) else { continue };
                let stamp =
                    stamps().find(|stamp| stamp.time == time && stamp.key == keys[key as usize]);
                let authority = stamp.map(|stamp| clipped(&stamp.authority)).unwrap_or_default();
                *dated.entry((it.file, time, authority)).or_default() |= it.pin.is_some();
            }
            stated.timestamps.extend(dated.into_iter().map(
                |((file, time, authority), trusted)| {
                    let (source, proof) =
                        (verified.files[file as usize].name.clone(), self.files[at].name.clone());
                    (
                        file,
                        Timestamp { time: time::format(time), authority, trusted, source, proof },
                    )
                },
            ));
            let proof = self.proof(&self.files[at], &checks, &judged);
            stated.vouched.extend(&proof.anchored_sources);
            stated.proofs.push((source, proof));
        }
        stated
    }

    fn proof(&self, file: &Sent, checks: &[&Check], judged: &[&Judged]) -> Proof {
        let problems =
            checks.iter().filter_map(|it| Some(self.problem(it, it.outcome.as_ref().err()?)));
        let problem = problems.min_by_key(|(state, _)| *state != ProofState::Fails);
        let shown =
            checks.iter().find_map(|it| it.outcome.as_ref().ok()).cloned().unwrap_or_default();
        let subjects = || checks.iter().filter_map(|check| Some(&self.files[check.subject?]));
        let covers: BTreeSet<_> = subjects()
            .filter(|it| it.role == Role::Plain || it.payload.is_none())
            .map(|it| &it.name)
            .collect();
        let is_own =
            |it: &&&Judged| shown.signers.is_empty() || matches!(it.signer, Signer::Key(_));
        let pin = judged.iter().filter(is_own).find_map(|it| it.pin.clone());

        let (signer, stamp) = (shown.signers.first(), shown.stamps.first());
        let key = signer.map(|it| &it.key).or(stamp.map(|it| &it.key));
        let mut details = Vec::new();
        details.extend(signer.and_then(|it| Some(("Signed by", it.name.clone()?))));
        details.extend(signer.and_then(|it| Some(("Signed at", time::format(it.time?)))));
        details.extend(stamp.map(|it| ("Stamped by", it.authority.clone())));
        details.extend(stamp.map(|it| ("Stamped at", time::format(it.time))));
        details.extend(shown.details.iter().cloned());
        let claims = subjects().find_map(Sent::claims);
        Proof {
            name: file.name.clone(),
            kind: checks.first().map_or("", |check| check.kind).to_owned(),
            covers: covers.into_iter().take(MAX_LISTED).cloned().collect(),
            anchored_sources: anchored_sources(judged),
            state: problem.as_ref().map_or(ProofState::Holds, |(state, _)| *state),
            problem: problem.map(|(_, text)| clipped(&text)),
            fingerprint: key.map(PublicKey::fingerprint),
            public_key: key.filter(|_| pin.is_none()).map(PublicKey::to_text),
            pin,
            details: details.iter().map(|(label, text)| Detail::new(label, text)).collect(),
            disclosed: claims.map(fields).unwrap_or_default(),
            claims: claims.and_then(|json| serde_json::from_str(json).ok()),
        }
    }

    fn problem(&self, check: &Check, problem: &Problem) -> (ProofState, String) {
        let subject = check.subject.map_or("The file", |subject| &self.files[subject].name);
        match problem {
            Problem::Mismatch if check.is_direct => {
                (ProofState::Fails, format!("It does not fit {subject}"))
            }
            Problem::Mismatch => (ProofState::Fails, "It does not fit its file".to_owned()),
            Problem::Invalid(why) | Problem::BadDisclosure(why) => {
                (ProofState::Fails, sentence(why))
            }
            Problem::NoKey { wanted, tried } if tried.is_empty() => {
                (ProofState::NeedsKey, format!("Ask the sender for {wanted}"))
            }
            Problem::NoKey { wanted, .. } => (
                ProofState::NeedsKey,
                format!("No pinned key fits it. Either the file has changed, or you lack {wanted}"),
            ),
            Problem::NoFile => {
                let own = self.missing.iter().filter(|(list, _)| *list == check.proof);
                let listed: Vec<_> = own.map(|(_, name)| name.as_str()).take(5).collect();
                let named = tickmark_proofs::file_named_by(&self.files[check.proof].name);
                let wanted = if listed.is_empty() {
                    named.unwrap_or("the file that it covers").to_owned()
                } else {
                    listed.join(", ")
                };
                (ProofState::NeedsFile, format!("Ask the sender for {wanted}"))
            }
            Problem::Unchecked(why) => (ProofState::Unchecked, sentence(why)),
        }
    }
}

/// A signature is judged once for each chain of a file, and a pin may be for only one of them.
fn anchored_sources(judged: &[&Judged]) -> Vec<u32> {
    let mut is_trusted = BTreeMap::new();
    for it in judged {
        if let Signer::Key(key) = it.signer {
            *is_trusted.entry((it.file, key)).or_insert(true) &= it.pin.is_some();
        }
    }
    let files = is_trusted.into_iter().filter_map(|((file, _), it)| it.then_some(file));
    files.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Each claim under its dotted name, as it is written.
fn fields(json: &str) -> Vec<Detail> {
    let mut fields = Vec::new();
    if let Ok(claims) = Document::parse(json) {
        claims.root().for_each_field(&mut |name, value| {
            fields.push(Detail::new(name, &value.text().unwrap_or("null".into())));
        });
    }
    fields.truncate(MAX_LISTED);
    fields
}
