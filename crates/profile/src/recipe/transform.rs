//! The named steps that a profile can apply to bytes.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::DecodePaddingMode;
use base64::engine::general_purpose::{self, GeneralPurpose, GeneralPurposeConfig};
use smallvec::SmallVec;

use super::{Algorithm, TimePattern};
use crate::json::{self, Canonicalization, Document, Kind};

/// How bytes are written as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Encoding {
    /// In lower case.
    Hex,
    /// Padded.
    Base64,
    /// Not padded.
    Base64url,
}

impl Encoding {
    /// The text for `bytes`.
    pub fn encode(self, bytes: &[u8]) -> String {
        match self {
            Self::Hex => const_hex::encode(bytes),
            Self::Base64 => general_purpose::STANDARD.encode(bytes),
            Self::Base64url => general_purpose::URL_SAFE_NO_PAD.encode(bytes),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Transform {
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
    /// Decimal text to eight bytes, least significant first.
    U64le,
    /// Puts the length in front as four bytes, most significant first.
    LengthPrefix32,
    /// Puts the length in front in decimal, with a colon after it.
    LengthPrefixText,
    /// ASCII letters to upper case.
    Upper,
    Lower,
    /// Respells a UTC time with `T` in the middle and `Z` at the end. Its digits are not parsed.
    TimeZ,
    /// The same, ending in `+00:00`.
    TimeOffset,
    /// An ECDSA signature on P-256, from DER to r ‖ s.
    FromDer,
    /// The raw digest.
    #[serde(skip)]
    Digest(Algorithm),
    /// The start of a digest. A profile can use it only straight after one.
    #[serde(skip)]
    FirstBytes(usize),
    #[serde(skip)]
    StripPrefix(String),
    #[serde(skip)]
    StripSuffix(String),
    #[serde(skip)]
    Append(String),
    /// Reads the bytes as JSON, and takes the text at a dotted path.
    #[serde(skip)]
    JsonField(String),
    /// Respells text that is a JSON object or array. Other text stays as it is.
    #[serde(skip)]
    Json(Canonicalization),
    /// Respells a time. Other text stays as it is.
    #[serde(skip)]
    Time(TimePattern),
    #[serde(skip)]
    Prepend(String),
    /// Text that is exactly the first becomes the second.
    #[serde(skip)]
    Replace(String, String),
}

/// How a shared secret becomes an HMAC's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SecretForm {
    /// It is the key.
    Text,
    /// It spells the key in hex.
    Hex,
    /// It spells the key in base64.
    Base64,
    /// Its SHA-256 is the key.
    Sha256,
}

impl SecretForm {
    /// `None` if `secret` is not in this form.
    pub fn key(self, secret: &[u8]) -> Option<Vec<u8>> {
        match self {
            Self::Text => Some(secret.to_vec()),
            Self::Hex => Transform::FromHex.apply(secret),
            Self::Base64 => Transform::FromBase64.apply(secret),
            Self::Sha256 => Transform::Digest(Algorithm::Sha256).apply(secret),
        }
    }
}

/// What steps dropped, so that other input would have given the same bytes.
#[derive(Default)]
pub(super) struct Loss {
    pub cuts_time: bool,
    pub blurs_number: bool,
}

impl Transform {
    /// `None` if the input is not of the form that the step reads.
    pub fn apply(&self, input: &[u8]) -> Option<Vec<u8>> {
        let mut out = Vec::new();
        self.write(input, &mut out, &mut Loss::default()).map(|()| out)
    }

    /// Appends the result. The steps that most recipes have allocate nothing.
    pub(super) fn write(&self, input: &[u8], out: &mut Vec<u8>, loss: &mut Loss) -> Option<()> {
        let text = || std::str::from_utf8(input).ok();

        match self {
            Self::Digest(algorithm) => algorithm.digest(input, |digest| put(out, [digest])),
            Self::FirstBytes(count) => put(out, [input.get(..*count)?]),
            Self::Hex => const_hex::encode_to_slice(input, room(out, 2 * input.len())).ok()?,
            Self::Base64 => put(out, [Encoding::Base64.encode(input).as_bytes()]),
            Self::Base64url => put(out, [Encoding::Base64url.encode(input).as_bytes()]),
            Self::FromDer => put(out, [&fixed_width_signature(input)?]),
            Self::FromHex => decode_hex(input, out)?,
            Self::FromBase64 => {
                const ANY_PADDING: GeneralPurposeConfig = GeneralPurposeConfig::new()
                    .with_decode_padding_mode(DecodePaddingMode::Indifferent);
                const DECODER: GeneralPurpose = GeneralPurpose::new(&STANDARD, ANY_PADDING);
                DECODER.decode_vec(text()?.replace('-', "+").replace('_', "/"), out).ok()?
            }
            Self::FromHexOrBase64 => match const_hex::decode(input) {
                Ok(bytes) => put(out, [&bytes]),
                Err(_) => Self::FromBase64.write(input, out, loss)?,
            },
            Self::U64be => put(out, [&text()?.parse::<u64>().ok()?.to_be_bytes()]),
            Self::LengthPrefix => put(out, [&(input.len() as u64).to_be_bytes(), input]),
            Self::U64le => put(out, [&text()?.parse::<u64>().ok()?.to_le_bytes()]),
            Self::LengthPrefix32 => put(out, [&(input.len() as u32).to_be_bytes(), input]),
            Self::LengthPrefixText => put(out, [input.len().to_string().as_bytes(), b":", input]),
            Self::Upper => out.extend(input.iter().map(u8::to_ascii_uppercase)),
            Self::Lower => out.extend(input.iter().map(u8::to_ascii_lowercase)),
            Self::TimeZ => put(out, [respell_time(text()?, "Z").as_bytes()]),
            Self::TimeOffset => put(out, [respell_time(text()?, "+00:00").as_bytes()]),
            Self::StripPrefix(start) => {
                put(out, [input.strip_prefix(start.as_bytes()).unwrap_or(input)])
            }
            Self::StripSuffix(end) => {
                put(out, [input.strip_suffix(end.as_bytes()).unwrap_or(input)])
            }
            Self::Append(end) => put(out, [input, end.as_bytes()]),
            Self::JsonField(path) => {
                put(out, [Document::parse(text()?).ok()?.root().at(path)?.text()?.as_bytes()])
            }
            Self::Json(spelling) => match Document::parse(text()?) {
                Ok(parsed) if matches!(parsed.root().kind(), Kind::Object | Kind::Array) => {
                    loss.blurs_number |= !json::write(parsed.root(), *spelling, out);
                }
                _ => put(out, [input]),
            },
            Self::Time(pattern) => match pattern.respell(text()?) {
                Some((respelled, is_exact)) => {
                    loss.cuts_time |= !is_exact;
                    put(out, [respelled.as_bytes()]);
                }
                None => put(out, [input]),
            },
            Self::Prepend(start) => put(out, [start.as_bytes(), input]),
            Self::Replace(text, with) if input == text.as_bytes() => put(out, [with.as_bytes()]),
            Self::Replace(..) => put(out, [input]),
        }
        Some(())
    }
}

/// Lengthens `out`, and returns the new part.
fn room(out: &mut Vec<u8>, length: usize) -> &mut [u8] {
    let start = out.len();
    out.resize(start + length, 0);
    &mut out[start..]
}

#[inline(always)]
fn put<const N: usize>(out: &mut Vec<u8>, parts: [&[u8]; N]) {
    for part in parts {
        out.extend_from_slice(part);
    }
}

/// Hyphens are skipped.
fn decode_hex(text: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let mut kept = SmallVec::<[u8; 64]>::new();
    let mut digits = text;
    if text.iter().fold(false, |any, byte| any | (*byte == b'-')) {
        kept.extend_from_slice(text);
        let (slots, mut length) = (kept.as_mut_slice(), 0);
        for &byte in text {
            slots[length] = byte;
            length += usize::from(byte != b'-');
        }
        digits = &kept[..length];
    }
    let prefix = if matches!(digits, [b'0', b'x' | b'X', ..]) { 2 } else { 0 };
    const_hex::decode_to_slice(digits, room(out, (digits.len() - prefix) / 2)).ok()
}

/// The two integers of a DER sequence, in 32 bytes each.
fn fixed_width_signature(der: &[u8]) -> Option<Vec<u8>> {
    let [0x30, length, integers @ ..] = der else { return None };
    let (mut rest, mut fixed) = (integers, Vec::new());
    for _ in 0..2 {
        let [0x02, length, after @ ..] = rest else { return None };
        let (integer, after) = after.split_at_checked(usize::from(*length))?;
        let integer = integer.strip_prefix(&[0]).unwrap_or(integer);
        fixed.extend(std::iter::repeat_n(0, 32_usize.checked_sub(integer.len())?));
        fixed.extend_from_slice(integer);
        rest = after;
    }
    (rest.is_empty() && usize::from(*length) == integers.len()).then_some(fixed)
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
