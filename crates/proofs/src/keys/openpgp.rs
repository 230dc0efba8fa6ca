//! OpenPGP keys: which of their subkeys may sign, and when.

use std::io::{self, Read};

use pgp::composed::{Deserializable, SignedPublicKey, SignedPublicSubKey};
use pgp::packet::{RevocationCode, Signature, SignatureType, SubpacketData};
use pgp::ser::Serialize;
use pgp::types::{KeyDetails, PublicParams, Tag};

use super::{Form, Material, PublicKey, Refusal};
use crate::Micros;
use crate::file::File;

pub(super) const OPENING: &str = "-----BEGIN PGP PUBLIC KEY BLOCK-----";

/// A primary key with its user ids, subkeys and their signatures.
pub(crate) struct Certificate(SignedPublicKey);

/// Why a key may not have made a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unfit {
    #[error("its key has been revoked")]
    Revoked,
    #[error("its key had expired, or did not yet exist, when it was made")]
    OutOfPeriod,
    #[error("its key is not one that the owner bound for signing")]
    Unbound,
    #[error("its key is too short to be trusted")]
    Weak,
}

pub(crate) fn seconds_to_micros(seconds: u64) -> Micros {
    Micros::try_from(seconds).unwrap_or(Micros::MAX).saturating_mul(1_000_000)
}

/// Whether binary data begins with the packet of a public or a private key.
pub(super) fn is_packets(bytes: &[u8]) -> bool {
    matches!(bytes, [0x94..=0x9A | 0xC5 | 0xC6, rest @ ..] if rest.len() > 40 && rest[..6].iter().any(|it| [4, 6].contains(it)))
}

/// Every block in a text, such as a project's `KEYS` file.
pub(super) fn from_armour(text: &str) -> Result<Vec<PublicKey>, Refusal> {
    let blocks =
        text.split(OPENING).skip(1).map(|it| public_keys([OPENING, it].concat().as_bytes()));
    Ok(blocks.collect::<Result<Vec<_>, _>>()?.concat())
}

pub(super) fn public_keys(bytes: &[u8]) -> Result<Vec<PublicKey>, Refusal> {
    if pgp::composed::SignedSecretKey::from_bytes(bytes).is_ok() {
        return Err(Refusal::Private);
    }
    let pin = |key: SignedPublicKey| {
        let material = Material::Indirect(key.fingerprint().as_bytes().to_vec());
        Some(PublicKey::from(material).in_form(Form::OpenPgp, &key.to_bytes().ok()?))
    };
    let (all, _) = SignedPublicKey::from_reader_many(bytes).or(Err(Refusal::Damaged))?;
    let keys = all.map(|key| pin(key.ok()?)).collect::<Option<Vec<_>>>();
    keys.filter(|keys| !keys.is_empty()).ok_or(Refusal::Damaged)
}

impl Certificate {
    pub fn parse(packets: &[u8]) -> Option<Self> {
        SignedPublicKey::from_bytes(packets).ok().map(Self)
    }

    /// The first user id that the key has signed.
    pub fn user(&self) -> Option<String> {
        let (key, users) = (&self.0.primary_key, &self.0.details.users);
        let own = users.iter().find(|user| {
            user.signatures
                .iter()
                .any(|it| it.verify_certification(key, Tag::UserId, &user.id).is_ok())
        });
        Some(String::from_utf8_lossy(own?.id.id()).into_owned())
    }

    /// The primary key's signatures on itself, the newest last.
    fn self_signatures(&self) -> Vec<&Signature> {
        let (key, details) = (&self.0.primary_key, &self.0.details);
        let certified = details.users.iter().flat_map(|user| {
            user.signatures.iter().filter(|it| {
                it.typ() != Some(SignatureType::CertRevocation)
                    && it.verify_certification(key, Tag::UserId, &user.id).is_ok()
            })
        });
        // A direct signature may only name a revoker, and then says nothing of use or expiry.
        let direct = details.direct_signatures.iter();
        let direct = direct.filter(|it| states_use(it) && it.verify_key(key).is_ok());
        let mut all: Vec<_> = certified.chain(direct).collect();
        all.sort_by_key(|it| (states_use(it), made(it)));
        all
    }

    fn revocations(&self) -> impl Iterator<Item = &Signature> {
        let all = self.0.details.revocation_signatures.iter();
        all.filter(|it| it.verify_key(&self.0.primary_key).is_ok())
    }

    pub fn is_revoked(&self) -> bool {
        self.revocations().next().is_some()
    }

    /// When the primary key was made and when it expires, in seconds.
    pub fn period(&self) -> (u64, Option<u64>) {
        period(&self.0.primary_key, self.self_signatures().last().copied())
    }

    fn subkey_of(&self, signature: &Signature) -> Option<&SignedPublicSubKey> {
        self.0.public_subkeys.iter().find(|subkey| names(signature, &subkey.key))
    }

    /// Whether the signature says that one of these keys made it.
    pub fn is_named_by(&self, signature: &Signature) -> bool {
        names(signature, &self.0.primary_key) || self.subkey_of(signature).is_some()
    }

    /// Whether the key that `signature` names could sign at `time`, and if so when it expires.
    pub fn standing(&self, signature: &Signature, time: u32) -> Result<Option<u64>, Unfit> {
        let primary = &self.0.primary_key;
        let own = self.self_signatures().pop();
        let mut revocations: Vec<_> = self.revocations().collect();
        let mut periods = vec![period(primary, own)];
        let (binding, parameters) = match self.subkey_of(signature) {
            None => (own, primary.public_params()),
            Some(SignedPublicSubKey { key, signatures }) => {
                let genuine =
                    signatures.iter().filter(|it| it.verify_subkey_binding(primary, key).is_ok());
                let (revoking, binding): (Vec<_>, Vec<_>) =
                    genuine.partition(|it| it.typ() == Some(SignatureType::SubkeyRevocation));
                revocations.extend(revoking);
                // Without the subkey's signature in return, anyone could adopt another's subkey.
                let binding = binding.into_iter().max_by_key(|it| made(it)).filter(|it| {
                    let back = it.embedded_signature();
                    back.is_some_and(|back| back.verify_primary_key_binding(key, primary).is_ok())
                });
                periods.push(period(key, binding));
                (binding, key.public_params())
            }
        };
        // If a key was only retired, its earlier signatures are still valid.
        let applies = |it: &&Signature| {
            use RevocationCode::{KeyRetired, KeySuperseded};
            !matches!(it.revocation_reason_code(), Some(KeySuperseded | KeyRetired))
                || made(it) <= time
        };
        let time = u64::from(time);
        if revocations.iter().any(applies) {
            Err(Unfit::Revoked)
        } else if own.is_none()
            || !binding.is_some_and(|it| !states_use(it) || it.key_flags().sign())
        {
            Err(Unfit::Unbound)
        } else if periods
            .iter()
            .any(|(start, end)| time < *start || end.is_some_and(|end| time >= end))
        {
            Err(Unfit::OutOfPeriod)
        } else if is_short(parameters) {
            Err(Unfit::Weak)
        } else {
            Ok(periods.into_iter().filter_map(|(_, end)| end).min())
        }
    }

    /// Whether `signature` is of `file`, by the key that it names.
    pub fn verifies(&self, signature: &Signature, file: &File<'_>) -> io::Result<bool> {
        file.read(|reader: &mut dyn Read| {
            let result = match self.subkey_of(signature) {
                Some(subkey) => signature.verify(&subkey.key, reader),
                None => signature.verify(&self.0.primary_key, reader),
            };
            match result {
                Err(pgp::errors::Error::IO { source, .. }) => Err(source),
                result => Ok(result.is_ok()),
            }
        })
    }
}

fn names(signature: &Signature, key: &impl KeyDetails) -> bool {
    signature.issuer_fingerprint().contains(&&key.fingerprint())
        || signature.issuer_key_id().contains(&&key.legacy_key_id())
}

fn made(signature: &Signature) -> u32 {
    signature.created().map_or(0, |time| time.as_secs())
}

fn states_use(signature: &Signature) -> bool {
    let mut stated = signature.config().into_iter().flat_map(|config| config.hashed_subpackets());
    stated.any(|subpacket| matches!(subpacket.data, SubpacketData::KeyFlags(_)))
}

fn period(key: &impl KeyDetails, binding: Option<&Signature>) -> (u64, Option<u64>) {
    let start = u64::from(key.created_at().as_secs());
    let lifetime = binding.and_then(Signature::key_expiration_time).map(|it| it.as_secs());
    (start, lifetime.filter(|it| *it > 0).map(|lifetime| start + u64::from(lifetime)))
}

fn is_short(parameters: &PublicParams) -> bool {
    match parameters {
        PublicParams::RSA(rsa) => rsa::traits::PublicKeyParts::size(&rsa.key) < 256,
        PublicParams::DSA(dsa) => dsa.key.components().p().bits() < 2048,
        _ => false,
    }
}
