//! Which certificates are trusted to identify a server. `Endpoint::ca` holds this as text.

use base64::prelude::{BASE64_STANDARD, Engine};
use rustls::RootCertStore;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use sha2::{Digest, Sha256};
use x509_cert::der::Decode;

use crate::error::{Error, Result};

const SYSTEM: &str = "system";
const PINS: &str = "sha256:";

/// The SHA-256 of a whole certificate, as browsers and `openssl x509 -fingerprint` show it.
pub(super) type Fingerprint = [u8; 32];

/// Whom a connection trusts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ServerTrust {
    /// Mozilla's list of public authorities.
    Public,
    /// The authorities in this computer's certificate store, where a firm installs its own.
    System,
    /// These authorities alone, as PEM.
    Authorities(String),
    /// Only servers that hold one of these very certificates, whatever their names and dates.
    Pinned(Vec<[u8; 32]>),
}

impl ServerTrust {
    /// Reads the text of `Endpoint::ca`.
    pub fn parse(ca: Option<&str>) -> Result<Self> {
        let Some(text) = ca else { return Ok(Self::Public) };
        if text == SYSTEM {
            Ok(Self::System)
        } else if let Some(pins) = text.strip_prefix(PINS) {
            let pins = pins.split(',').map(Self::fingerprint).collect::<Option<_>>();
            let why = "a certificate's SHA-256 fingerprint has 64 hexadecimal digits";
            pins.map(Self::Pinned).ok_or_else(|| Error::Setup(why.to_owned()))
        } else {
            Self::authorities(text.as_bytes())
        }
    }

    /// The text to keep in `Endpoint::ca`.
    pub fn into_ca(self) -> Option<String> {
        match self {
            Self::Public => None,
            Self::System => Some(SYSTEM.to_owned()),
            Self::Authorities(pem) => Some(pem),
            Self::Pinned(pins) => {
                let pins: Vec<_> = pins.iter().map(const_hex::encode).collect();
                Some(format!("{PINS}{}", pins.join(",")))
            }
        }
    }

    /// The authorities in a PEM or DER file.
    pub fn authorities(file: &[u8]) -> Result<Self> {
        if text_of(file).contains("PRIVATE KEY") {
            let why = "the CA file holds a private key, which would be saved in the case; \
                       give only the certificate";
            return Err(Error::Setup(why.to_owned()));
        }
        let as_pem = |der: &CertificateDer<'_>| {
            let lines: Vec<_> = der.chunks(48).map(|line| BASE64_STANDARD.encode(line)).collect();
            format!(
                "-----BEGIN CERTIFICATE-----\n{}\n-----END CERTIFICATE-----\n",
                lines.join("\n")
            )
        };
        Ok(Self::Authorities(certificates(file)?.iter().map(as_pem).collect()))
    }

    /// Reads a fingerprint in hex, with or without colons or spaces.
    pub fn fingerprint(text: &str) -> Option<[u8; 32]> {
        let digits = text.trim().trim_start_matches(PINS).replace([':', ' '], "");
        const_hex::decode_to_array(digits).ok()
    }

    /// The fingerprint of the first certificate in a PEM or DER file, which is the server's own.
    pub fn fingerprint_of(file: &[u8]) -> Result<[u8; 32]> {
        Ok(Sha256::digest(&certificates(file)?[0]).into())
    }

    /// The authorities to check a server's certificate against. A pin needs none.
    pub(super) fn roots(&self) -> Result<RootCertStore> {
        let mut roots = RootCertStore::empty();
        let certificates = match self {
            Self::Pinned(_) => return Ok(roots),
            Self::Public => return Ok(webpki_roots::TLS_SERVER_ROOTS.iter().cloned().collect()),
            Self::System => rustls_native_certs::load_native_certs().certs,
            Self::Authorities(pem) => certificates(pem.as_bytes())?,
        };
        roots.add_parsable_certificates(certificates);
        if roots.is_empty() {
            let place = if *self == Self::System { "this computer's store" } else { "the CA file" };
            return Err(Error::Setup(format!("{place} has no certificate that can be used")));
        }
        Ok(roots)
    }
}

/// Windows tools write PEM with a byte order mark, and often as UTF-16.
fn text_of(file: &[u8]) -> String {
    file.iter().filter(|byte| (1..128).contains(*byte)).map(|&byte| char::from(byte)).collect()
}

/// At least one certificate.
fn certificates(file: &[u8]) -> Result<Vec<CertificateDer<'static>>> {
    if x509_cert::Certificate::from_der(file).is_ok() {
        return Ok(vec![file.to_vec().into()]);
    }
    match CertificateDer::pem_slice_iter(text_of(file).as_bytes()).collect::<Result<Vec<_>, _>>() {
        Ok(certificates) if !certificates.is_empty() => Ok(certificates),
        Ok(_) => Err(Error::Setup("the file holds no certificate, in PEM or DER".to_owned())),
        Err(error) => Err(Error::Setup(format!("the certificate file is damaged: {error}"))),
    }
}
