//! Character encodings: those that a file marks, that the auditor gives, and that must be guessed.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// A character encoding, for text that is not Unicode. It parses from any name that a browser
/// knows, and from Windows code page numbers such as `cp932`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    /// The legacy encodings that exports come in, each with the languages that it is for.
    pub fn common() -> impl Iterator<Item = (Self, &'static str)> {
        use encoding_rs as known;
        [
            (known::WINDOWS_1252, "Western European"),
            (known::ISO_8859_15, "Western European"),
            (known::MACINTOSH, "Western European"),
            (known::WINDOWS_1250, "Central European"),
            (known::ISO_8859_2, "Central European"),
            (known::WINDOWS_1251, "Cyrillic"),
            (known::KOI8_R, "Cyrillic"),
            (known::KOI8_U, "Cyrillic"),
            (known::IBM866, "Cyrillic"),
            (known::ISO_8859_5, "Cyrillic"),
            (known::WINDOWS_1253, "Greek"),
            (known::WINDOWS_1254, "Turkish"),
            (known::WINDOWS_1255, "Hebrew"),
            (known::WINDOWS_1256, "Arabic"),
            (known::WINDOWS_1257, "Baltic"),
            (known::WINDOWS_1258, "Vietnamese"),
            (known::WINDOWS_874, "Thai"),
            (known::SHIFT_JIS, "Japanese"),
            (known::EUC_JP, "Japanese"),
            (known::GBK, "Simplified Chinese"),
            (known::BIG5, "Traditional Chinese"),
            (known::EUC_KR, "Korean"),
        ]
        .into_iter()
        .map(|(encoding, languages)| (Self(encoding), languages))
    }

    /// `None` if the bytes are not text in this encoding.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        self.0.decode_without_bom_handling_and_without_replacement(bytes)
    }

    pub(super) fn guess(bytes: &[u8]) -> Self {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        let (guess, western) =
            (Self(detector.guess(None, Utf8Detection::Deny)), Self(encoding_rs::WINDOWS_1252));
        if guess.decode(bytes) == western.decode(bytes) { western } else { guess }
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let lower = name.trim().to_ascii_lowercase();
        let number = lower.trim_start_matches("cp").trim_start_matches("windows");
        let label = match number.trim_start_matches('-') {
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            "latin-1" => "latin1".to_owned(),
            "mac-roman" | "macroman" => "macintosh".to_owned(),
            number => format!("windows-{number}"),
        };
        [lower.replace('_', "-"), lower, label]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(Self)
            .ok_or_else(|| {
                let names: Vec<_> = Self::common().map(|(known, _)| known.to_string()).collect();
                format!("this encoding is not known; the usual ones are {}", names.join(", "))
            })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.name().replace("windows", "Windows").replace("mac", "Mac"))
    }
}

/// A file's encoding, and how it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Charset {
    pub encoding: &'static encoding_rs::Encoding,
    pub basis: Basis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) enum Basis {
    Marked,
    Given,
    Guessed,
    Hashes,
}

impl Charset {
    pub const UTF_8: Self = Self { encoding: &encoding_rs::UTF_8_INIT, basis: Basis::Marked };

    /// UTF-8, unless the first bytes say otherwise. A code page is tried only when that fails.
    pub fn marked(magic: &[u8], given: Option<Encoding>) -> Self {
        let encoding = match (magic, given) {
            ([0xFF, 0xFE, ..] | [1..=127, 0, _, 0, ..], _) => encoding_rs::UTF_16LE,
            ([0xFE, 0xFF, ..] | [0, 1..=127, 0, _, ..], _) => encoding_rs::UTF_16BE,
            (_, Some(Encoding(encoding))) if encoding == encoding_rs::ISO_2022_JP => encoding,
            _ => encoding_rs::UTF_8,
        };
        Self { encoding, basis: Basis::Marked }
    }

    pub fn confirm(&mut self) {
        self.basis = Basis::Hashes;
    }

    pub fn describe(self) -> Option<String> {
        let name = Encoding(self.encoding).to_string();
        let is_utf_16 = name.starts_with("UTF-16");
        (self != Self::UTF_8).then(|| if is_utf_16 { "UTF-16".to_owned() } else { name })
    }

    pub fn repair(self) -> Option<String> {
        let why = match self.basis {
            Basis::Marked => return None,
            Basis::Given => "as the auditor chose",
            Basis::Hashes => "in which its hashes hold",
            Basis::Guessed => "which is a guess. If names look wrong, choose another encoding",
        };
        Some(format!("It is not UTF-8, so it was read as {}, {why}", Encoding(self.encoding)))
    }
}

/// Text that is already in memory, without its byte-order mark.
pub fn decode_whole(bytes: &[u8]) -> Cow<'_, str> {
    decode_as(bytes, None)
}

/// The same, with the auditor's word on text that is not Unicode.
pub(super) fn decode_as(bytes: &[u8], given: Option<Encoding>) -> Cow<'_, str> {
    let marked = Charset::marked(bytes, given);
    let is_legacy = marked == Charset::UTF_8 && str::from_utf8(bytes).is_err();
    let legacy = is_legacy.then(|| given.unwrap_or_else(|| Encoding::guess(bytes)).0);
    legacy.unwrap_or(marked.encoding).decode(bytes).0
}
