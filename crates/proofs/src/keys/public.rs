//! A public key, or something that stands for keys, in the form in which it was given.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ring::signature::{ECDSA_P256_SHA256_FIXED, RSA_PKCS1_2048_8192_SHA256, UnparsedPublicKey};

use crate::profile::spec::Scheme;
use crate::recipe::Algorithm;

/// Anything that an auditor can pin: a key, a certificate, an OpenPGP key with its subkeys, a
/// time-stamping authority, or a Sigstore root or identity.
///
/// One key is equal to itself in every form, except as a time-stamping authority's.
#[derive(Clone, Debug)]
pub struct PublicKey {
    material: Material,
    form: Form,
    /// What `form` says; empty for a bare key.
    encoded: Option<Arc<[u8]>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Material {
    Ed25519(ed25519_dalek::VerifyingKey),
    /// An uncompressed SEC1 point.
    Ecdsa(Curve, Vec<u8>),
    /// PKCS#1 DER.
    Rsa(Vec<u8>),
    /// The fingerprint of something that only leads to keys.
    Indirect(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Curve {
    P256,
    P384,
    P521,
    Secp256k1,
}

impl Curve {
    pub const ALL: [Self; 4] = [Self::P256, Self::P384, Self::P521, Self::Secp256k1];

    /// As JWK has it.
    pub fn name(self) -> &'static str {
        ["P-256", "P-384", "P-521", "secp256k1"][self as usize]
    }

    pub fn oid(self) -> &'static str {
        ["1.2.840.10045.3.1.7", "1.3.132.0.34", "1.3.132.0.35", "1.3.132.0.10"][self as usize]
    }

    /// The bytes in one coordinate.
    pub fn width(self) -> usize {
        [32, 48, 66, 32][self as usize]
    }
}

/// What came with a key, or in place of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Bare,
    /// X.509 in DER. Pinning an authority's certificate trusts every certificate that it issues.
    Certificate,
    /// The same, trusted for time stamps and nothing else.
    TimeAuthority,
    /// Packets.
    OpenPgp,
    /// `NAME+ID+KEY`, for signed notes.
    Note,
    /// The same, of a witness, who says only that it saw a checkpoint and when.
    Witness,
    /// A line of OpenSSH's `allowed_signers` that has options.
    AllowedSigner,
    /// The JSON of `trusted_root.json`.
    SigstoreRoot,
    /// A name and its issuer, on a line each.
    SigstoreIdentity,
}

impl From<Material> for PublicKey {
    fn from(material: Material) -> Self {
        Self { material, form: Form::Bare, encoded: None }
    }
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        self.material == other.material
            && (self.form == Form::TimeAuthority) == (other.form == Form::TimeAuthority)
    }
}

impl Eq for PublicKey {}

impl Hash for PublicKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.material.hash(state);
    }
}

impl PublicKey {
    /// From the bare bytes that [`PublicKey::raw`] gives, or from PEM.
    #[doc(hidden)]
    pub fn from_raw(scheme: Scheme, bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(b"-----BEGIN PUBLIC KEY") {
            return Self::parse("", bytes).ok()?.pop().filter(|key| key.scheme() == Some(scheme));
        }
        Some(Self::from(match scheme {
            Scheme::Ed25519 => Material::Ed25519(bytes.try_into().ok()?),
            Scheme::Es256 if bytes.len() == 65 && bytes[0] == 4 => {
                Material::Ecdsa(Curve::P256, bytes.to_vec())
            }
            Scheme::Rs256 => Material::Rsa(bytes.to_vec()),
            _ => return None,
        }))
    }

    /// Something that leads to keys, and is known by its SHA-256.
    pub(crate) fn indirect(form: Form, encoded: &[u8]) -> Self {
        let fingerprint = Algorithm::Sha256.digest(encoded, <[u8]>::to_vec);
        Self::from(Material::Indirect(fingerprint)).in_form(form, encoded)
    }

    pub(crate) fn in_form(self, form: Form, encoded: &[u8]) -> Self {
        Self { form, encoded: Some(encoded.into()), ..self }
    }

    pub(crate) fn material(&self) -> &Material {
        &self.material
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    pub(crate) fn encoded(&self) -> &[u8] {
        self.encoded.as_deref().unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn raw(&self) -> &[u8] {
        match &self.material {
            Material::Ed25519(key) => key.as_bytes(),
            Material::Ecdsa(_, bytes) | Material::Rsa(bytes) | Material::Indirect(bytes) => bytes,
        }
    }

    /// How it signs records, if a profile can name that.
    #[doc(hidden)]
    pub fn scheme(&self) -> Option<Scheme> {
        match self.material {
            _ if !self.is_signer() => None,
            Material::Ed25519(_) => Some(Scheme::Ed25519),
            Material::Ecdsa(Curve::P256, _) => Some(Scheme::Es256),
            Material::Rsa(_) => Some(Scheme::Rs256),
            Material::Ecdsa(..) | Material::Indirect(_) => None,
        }
    }

    /// Whether it stands for somebody who signs evidence. A time-stamping authority, a witness and
    /// a Sigstore root do not, so pinning one asks for no signature.
    pub fn is_signer(&self) -> bool {
        !matches!(self.form, Form::TimeAuthority | Form::Witness | Form::SigstoreRoot)
    }

    /// Whether signatures of evidence can be checked with it as it is.
    pub(crate) fn signs_directly(&self) -> bool {
        self.is_signer() && !matches!(self.material, Material::Indirect(_))
    }

    /// `Ed25519`, `P-256`, `P-384`, `P-521`, `secp256k1`, `RSA`, `OpenPGP` or `Sigstore`.
    pub fn algorithm(&self) -> &'static str {
        match self.material {
            Material::Ed25519(_) => "Ed25519",
            Material::Ecdsa(curve, _) => curve.name(),
            Material::Rsa(_) => "RSA",
            Material::Indirect(_) if self.form == Form::OpenPgp => "OpenPGP",
            Material::Indirect(_) => "Sigstore",
        }
    }

    /// What it is, as a noun: `key`, `certificate`, `time-stamping authority`, `witness`,
    /// `Sigstore root` or `Sigstore identity`.
    pub fn kind(&self) -> &'static str {
        match self.form {
            Form::Bare | Form::OpenPgp | Form::Note | Form::AllowedSigner => "key",
            Form::Witness => "witness",
            Form::Certificate => "certificate",
            Form::TimeAuthority => "time-stamping authority",
            Form::SigstoreRoot => "Sigstore root",
            Form::SigstoreIdentity => "Sigstore identity",
        }
    }

    /// The SHA-256 of the bare key, in hex. An OpenPGP key has its own fingerprint.
    pub fn fingerprint(&self) -> String {
        match &self.material {
            Material::Indirect(fingerprint) => const_hex::encode(fingerprint),
            _ => Algorithm::Sha256.digest(self.raw(), |digest| const_hex::encode(digest)),
        }
    }

    /// Checks a signature in this key's [`PublicKey::scheme`].
    #[doc(hidden)]
    pub fn verifies(&self, message: &[u8], signature: &[u8]) -> bool {
        match &self.material {
            // Strict, so that a weak key cannot make one signature fit every message.
            Material::Ed25519(key) => ed25519_dalek::Signature::from_slice(signature)
                .is_ok_and(|signature| key.verify_strict(message, &signature).is_ok()),
            Material::Ecdsa(Curve::P256, point) => {
                UnparsedPublicKey::new(&ECDSA_P256_SHA256_FIXED, point)
                    .verify(message, signature)
                    .is_ok()
            }
            Material::Rsa(der) => UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, der)
                .verify(message, signature)
                .is_ok(),
            Material::Ecdsa(..) | Material::Indirect(_) => false,
        }
    }
}
