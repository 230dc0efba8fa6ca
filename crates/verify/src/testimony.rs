//! Gathers every attestation, and all that the auditor trusts, in the core's terms.

use tickmark_core::{
    Attestation, Attested, ChainVerifier, Handover, Key, Micros, Outcome, Pin, Signer, Trust,
};
use tickmark_formats::cloudtrail::Trails;
use tickmark_formats::pangea::Trees;
use tickmark_ingest::fault::Subject;
use tickmark_ingest::scan::{Ledger, Scan, Signed, Statement, Target};
use tickmark_ingest::signatures::Secrets;
use tickmark_ingest::{Input, Options};
use tickmark_proofs::keys::{PublicKey, Scheme};

use crate::proofs::Proofs;

/// What attests to records from outside their own chains.
pub(crate) struct Others<'a> {
    pub trails: &'a Trails,
    pub trees: &'a Trees,
    pub proofs: &'a Proofs,
}

pub(crate) struct Testimony {
    pub trust: Trust,
    /// By key number, the key as text where it can be pinned.
    key_texts: Vec<Option<String>>,
    /// The records' own signatures with their times, kept small since there may be millions.
    of_records: Vec<(u32, Signed, Option<Micros>)>,
    others: Vec<Attestation>,
}

impl Testimony {
    pub fn of(
        scan: &mut Scan,
        chains: &ChainVerifier,
        Others { trails, trees, proofs }: Others<'_>,
        secrets: &Secrets,
        inputs: &[Input],
        options: &Options,
    ) -> Self {
        let (given, ledger) = (&options.trust, &mut scan.ledger);
        let pinned: Vec<&PublicKey> = given.keys.iter().map(|pin| &pin.key).collect();
        let mut others = of_statements(ledger, chains, secrets);
        others.extend(trails.attestations(&pinned, &mut ledger.signers));
        others.extend(proofs.attestations(&pinned, &mut ledger.signers));
        others.extend(given.heads.iter().flat_map(|head| trees.expand(head)).map(|head| {
            Attestation {
                subject: Attested::ExpectedHead(head),
                signer: Signer::Auditor,
                time: None,
                outcome: Outcome::Holds,
                place: Subject::Everything,
            }
        }));
        let pins = given.keys.iter().map(|pin| Pin {
            key: ledger.signers.number(&pin.key),
            label: pin.label.clone(),
            scope: pin.scope.clone(),
            valid: pin.valid,
            revoked: pin.revoked,
        });
        let pins: Vec<Pin> = pins.collect();
        let is_signer = |pin: &Pin| ledger.signers.keys[pin.key as usize].is_signer();
        let (pins, authorities) = pins.into_iter().partition(is_signer);
        let signatures = std::mem::take(&mut ledger.signatures);
        let handovers = ledger.next_keys.iter().filter_map(|&(row, to)| {
            match signatures[signatures.binary_search_by_key(&row, |it| it.0).ok()?] {
                (_, Signed::By(from)) => Some(Handover { row, from, to }),
                _ => None,
            }
        });
        let is_filtered = |source: &u32| {
            inputs[scan.sources[*source as usize].unit.input as usize].declared.is_filtered
        };
        let keys = &ledger.signers.keys;
        let trust = Trust {
            keys: keys
                .iter()
                .map(|it| Key { fingerprint: it.fingerprint(), algorithm: it.algorithm() })
                .collect(),
            pins,
            authorities,
            handovers: handovers.collect(),
            starts: given.starts.clone(),
            with_secret: secrets.sources.clone(),
            filtered: (0..scan.sources.len() as u32).filter(is_filtered).collect(),
            period: options.period,
        };
        // A repeat with the same signature says nothing new.
        let is_new = |(row, signed): &&(u32, Signed)| {
            let original = signatures.binary_search_by_key(&chains.original(*row), |it| it.0);
            !original.is_ok_and(|at| signatures[at].0 != *row && signatures[at].1 == *signed)
        };
        let of_records = signatures
            .iter()
            .filter(is_new)
            .map(|&(row, signed)| (row, signed, chains.row(row).protected_time()));
        Self {
            trust,
            key_texts: keys.iter().map(|key| Some(key.to_text())).collect(),
            of_records: of_records.collect(),
            others,
        }
    }

    pub fn attestations(&self) -> impl Iterator<Item = Attestation> + Clone {
        let of_record = |&(row, signed, time): &_| {
            attestation(Attested::Record(row), Some(signed), time, Subject::Row(row))
        };
        self.of_records.iter().map(of_record).chain(self.others.iter().cloned())
    }

    pub fn into_keys(self) -> Vec<(String, Option<String>)> {
        self.trust.keys.into_iter().map(|key| key.fingerprint).zip(self.key_texts).collect()
    }
}

/// What checkpoints and envelopes say, and who signed it.
fn of_statements(ledger: &Ledger, chains: &ChainVerifier, secrets: &Secrets) -> Vec<Attestation> {
    let signed = |statement: &Statement, source: u32| match *statement {
        // Whoever has a secret expects it to have been used. An unsigned statement is only that.
        Statement::Checked(Signed::Missing(scheme))
            if scheme != Scheme::HmacSha256 || !secrets.sources.contains(&source) =>
        {
            None
        }
        Statement::Checked(signed) => Some(signed),
        Statement::Unsigned | Statement::Unchecked(_) => None,
    };
    let mut attestations = Vec::new();
    for checkpoint in &ledger.checkpoints {
        let (chain, source) = (checkpoint.chain, checkpoint.source);
        let signed = signed(&checkpoint.signature, source);
        let subject = match &checkpoint.target {
            Target::Head(hash) => Attested::Head { chain, hash: hash.clone() },
            Target::Batch { root, sequences, spec, .. } => {
                let (root, sequences, tree) =
                    (root.clone(), sequences.clone(), (checkpoint.profile, *spec));
                Attested::TreeRoot { chain, sequences, root, tree }
            }
            // A count covers no record, so a signature on it matters only if it does not hold.
            Target::Claim { .. } => match signed {
                None | Some(Signed::By(_) | Signed::BySecret) => continue,
                Some(_) => Attested::Unknown(chain),
            },
        };
        let place = Subject::Line { source, line: checkpoint.line };
        attestations.push(attestation(subject, signed, checkpoint.time, place));
    }
    for envelope in ledger.envelopes.iter().filter(|envelope| !envelope.rows.is_empty()) {
        let (chain, source) = (chains.row(envelope.rows.start).chain, envelope.source);
        let place = Subject::Line { source, line: envelope.line };
        let head = |hash: &String| Attested::Head { chain, hash: hash.clone() };
        attestations
            .extend(envelope.head.iter().map(|hash| attestation(head(hash), None, None, place)));
        // The signature covers the summary's last hash. If no record has it, the summary fails.
        let last = envelope.last_hash.as_ref().filter(|hash| chains.find(chain, hash).is_some());
        let signed = signed(&envelope.signature, source);
        let subject = last
            .filter(|_| signed != Some(Signed::Unreadable))
            .map_or(Attested::Unknown(chain), head);
        attestations
            .extend(signed.map(|signed| attestation(subject, Some(signed), envelope.time, place)));
    }
    attestations
}

fn attestation(
    subject: Attested,
    signed: Option<Signed>,
    time: Option<Micros>,
    place: Subject,
) -> Attestation {
    let any = |scheme: Scheme| match scheme {
        Scheme::Ed25519 => Signer::AnyKey("Ed25519"),
        Scheme::Es256 => Signer::AnyKey("P-256"),
        Scheme::Rs256 => Signer::AnyKey("RSA"),
        Scheme::HmacSha256 => Signer::Secret,
    };
    let (signer, outcome) = match signed {
        None => (Signer::Nobody, Outcome::Missing),
        Some(Signed::By(key)) => (Signer::Key(key), Outcome::Holds),
        Some(Signed::BySecret) => (Signer::Secret, Outcome::Holds),
        Some(Signed::Invalid(scheme)) => (any(scheme), Outcome::Fails),
        Some(Signed::Unknown(scheme)) => (any(scheme), Outcome::Unmatched),
        Some(Signed::Missing(scheme)) => (any(scheme), Outcome::Missing),
        Some(Signed::Unreadable) => (Signer::AnyKey("unknown"), Outcome::Unreadable),
    };
    Attestation { subject, signer, time, outcome, place }
}
