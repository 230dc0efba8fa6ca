//! The named steps that a profile can apply to bytes.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::DecodePaddingMode;
use base64::engine::general_purpose::{self, GeneralPurpose, GeneralPurposeConfig};
use sha2::Digest;

use crate::json::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Algorithm {
    Sha256,
    Sha512,
    Sha3_256,
}

impl Algorithm {
    pub fn length(self) -> usize {
        if self == Self::Sha512 { 64 } else { 32 }
    }

    #[inline]
    pub fn digest<T>(self, bytes: &[u8], then: impl FnOnce(&[u8]) -> T) -> T {
        match self {
            Self::Sha256 => then(&sha2::Sha256::digest(bytes)),
            Self::Sha512 => then(&sha2::Sha512::digest(bytes)),
            Self::Sha3_256 => then(&sha3::Sha3_256::digest(bytes)),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Transform {
    Sha256,
    Sha512,
    Sha3_256,
    Hex,
    Base64,
    Base64url,
    /// Hyphens are skipped, so this reads a UUID too.
    FromHex,
    /// Either alphabet, padded or not.
    FromBase64,
    FromHexOrBase64,
    /// Decimal text to eight bytes, most significant first.
    U64be,
    /// Puts the length in front, as [`Transform::U64be`] would write it.
    LengthPrefix,
    /// Respells a UTC time with `T` in the middle and `Z` at the end. Its digits are not parsed.
    TimeZ,
    /// The same, ending in `+00:00`.
    TimeOffset,
    #[serde(skip)]
    StripPrefix(String),
    /// Reads the bytes as JSON, and takes the text at a dotted path.
    #[serde(skip)]
    JsonField(String),
}

impl Transform {
    /// `None` if the input is not of the form that the step reads.
    pub fn apply(&self, input: &[u8]) -> Option<Vec<u8>> {
        let text = || std::str::from_utf8(input).ok();
        Some(match self {
            Self::Sha256 => Algorithm::Sha256.digest(input, <[u8]>::to_vec),
            Self::Sha512 => Algorithm::Sha512.digest(input, <[u8]>::to_vec),
            Self::Sha3_256 => Algorithm::Sha3_256.digest(input, <[u8]>::to_vec),
            Self::Hex => const_hex::encode(input).into_bytes(),
            Self::Base64 => general_purpose::STANDARD.encode(input).into_bytes(),
            Self::Base64url => general_purpose::URL_SAFE_NO_PAD.encode(input).into_bytes(),
            Self::FromHex => const_hex::decode(text()?.replace('-', "")).ok()?,
            Self::FromBase64 => {
                const ANY_PADDING: GeneralPurposeConfig = GeneralPurposeConfig::new()
                    .with_decode_padding_mode(DecodePaddingMode::Indifferent);
                const DECODER: GeneralPurpose = GeneralPurpose::new(&STANDARD, ANY_PADDING);
                DECODER.decode(text()?.replace('-', "+").replace('_', "/")).ok()?
            }
            Self::FromHexOrBase64 => {
                const_hex::decode(input).ok().or_else(|| Self::FromBase64.apply(input))?
            }
            Self::U64be => text()?.parse::<u64>().ok()?.to_be_bytes().to_vec(),
            Self::LengthPrefix => [&(input.len() as u64).to_be_bytes(), input].concat(),
            Self::TimeZ => respell_time(text()?, "Z").into_bytes(),
            Self::TimeOffset => respell_time(text()?, "+00:00").into_bytes(),
            Self::StripPrefix(prefix) => {
                input.strip_prefix(prefix.as_bytes()).unwrap_or(input).to_vec()
            }
            Self::JsonField(path) => {
                Document::parse(text()?).ok()?.root().at(path)?.text()?.as_bytes().to_vec()
            }
        })
    }
}

fn respell_time(time: &str, ending: &str) -> String {
    let time = ["Z", "+00:00", "+00"].iter().find_map(|utc| time.strip_suffix(utc)).unwrap_or(time);
    // A space means that a database printed it. Databases trim or pad the fraction, whereas Python,
    // which these producers hash with, prints six digits or none.
    let Some((date, clock)) = time.split_once(' ') else { return format!("{time}{ending}") };
    match clock.split_once('.') {
        Some((seconds, fraction)) if fraction.bytes().all(|digit| digit == b'0') => {
            format!("{date}T{seconds}{ending}")
        }
        Some((seconds, fraction)) => format!("{date}T{seconds}.{fraction:0<6}{ending}"),
        None => format!("{date}T{clock}{ending}"),
    }
}

#[cfg(test)]
mod tests {
    use super::respell_time;

    #[test]
    fn database_times_become_what_python_hashed() {
        for (exported, hashed) in [
            ("2026-01-05T09:00:00.123456", "2026-01-05T09:00:00.123456Z"),
            ("2026-01-05T09:00:00.120Z", "2026-01-05T09:00:00.120Z"),
            ("2026-01-05 09:00:00.12345+00", "2026-01-05T09:00:00.123450Z"),
            ("2026-01-05 09:00:00.000000", "2026-01-05T09:00:00Z"),
        ] {
            assert_eq!(respell_time(exported, "Z"), hashed);
        }
    }
}
