//! Between a hash as the producer writes it and the 32 bytes that chains are linked by.

pub use tickmark_core::HashKey;

use crate::recipe::{Algorithm, Encoding, Transform};

#[derive(Debug)]
pub struct HashSpelling {
    pub algorithm: Algorithm,
    pub encoding: Encoding,
    pub prefix: String,
    pub suffix: String,
    /// The producer writes some hashes, such as its links, without them.
    pub has_optional_affixes: bool,
}

impl HashSpelling {
    /// The key for a stored hash, and whether [`HashSpelling::write`] gives the text back from it.
    #[inline]
    pub fn read(&self, text: &str) -> (HashKey, bool) {
        let mut key = HashKey::default();
        // Comparing with an empty prefix is slow on processors that have AVX-512.
        let digits =
            if self.prefix.is_empty() { Some(text) } else { text.strip_prefix(&self.prefix) };
        if let Some(digits) = digits
            && self.suffix.is_empty()
            && self.encoding == Encoding::Hex
            && self.algorithm.length() == 32
            && digits.len() == 64
            && const_hex::decode_to_slice(digits, &mut key.0).is_ok()
        {
            return (key, true);
        }
        match self.digest(text) {
            Some(digest) => {
                (HashKey::of_digest(&digest), self.write(&digest) == text && digest.len() == 32)
            }
            None => (HashKey::folded(b"text", text.as_bytes()), false),
        }
    }

    /// `None` unless `text` is a hash of the right length, in the producer's spelling.
    pub fn digest(&self, text: &str) -> Option<Vec<u8>> {
        let encoded = self.bare(text).or(self.has_optional_affixes.then_some(text))?;
        let digest = match self.encoding {
            Encoding::Hex if encoded.starts_with("0x") => None,
            Encoding::Hex => const_hex::decode(encoded).ok(),
            _ => Transform::FromBase64.apply(encoded.as_bytes()),
        };
        digest.filter(|digest| digest.len() == self.algorithm.length())
    }

    /// A hash that a person typed: the affixes are optional, and hex is always understood.
    pub fn read_typed(&self, text: &str) -> HashKey {
        let text = text.trim();
        let bare = text.rsplit(':').next().unwrap_or(text);
        let digest = self.digest(text).or_else(|| self.digest(&self.affixed(bare)));
        match digest.or_else(|| const_hex::decode(bare).ok()) {
            Some(digest) => HashKey::of_digest(&digest),
            None => self.read(text).0,
        }
    }

    pub fn write(&self, digest: &[u8]) -> String {
        self.affixed(&self.encoding.encode(digest))
    }

    fn affixed(&self, encoded: &str) -> String {
        format!("{}{encoded}{}", self.prefix, self.suffix)
    }

    fn bare<'a>(&self, text: &'a str) -> Option<&'a str> {
        text.strip_prefix(self.prefix.as_str())?.strip_suffix(self.suffix.as_str())
    }

    /// Whether `text` is an evident dummy: a short pattern over and over, or an ellipsis.
    pub fn is_placeholder(&self, text: &str) -> bool {
        let body = self.bare(text).unwrap_or(text).as_bytes();
        let repeats = |period: usize| {
            body.len() >= 3 * period && body[period..] == body[..body.len() - period]
        };
        (1..=16).any(repeats) || text.ends_with("...") || text.ends_with('…')
    }
}
