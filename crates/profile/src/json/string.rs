//! Reading and writing the insides of JSON strings.

use wide::u8x16;

use super::Canonicalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Escapes {
    None,
    /// Only the short escapes that every spelling writes, so the text can be copied as it is.
    Canonical,
    Other,
}

enum Piece<'a> {
    Literal(&'a [u8]),
    /// A code point, or half of a surrogate pair that has no partner.
    Escaped(u32),
}

/// The byte that each letter stands for after a backslash.
const MEANT: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'b' => 8,
            b'f' => 12,
            other => other,
        };
        byte += 1;
    }
    table
};

/// `content` is what the parser accepted between two quotes.
fn pieces(mut content: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    fn unit(bytes: &[u8]) -> Option<u32> {
        let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
        digits.iter().try_fold(0, |unit, digit| Some(unit << 4 | char::from(*digit).to_digit(16)?))
    }
    std::iter::from_fn(move || {
        let (piece, length) = match *content {
            [] => return None,
            [b'\\', b'u', ..] => match (unit(content)?, content.get(6..).and_then(unit)) {
                (high @ 0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
                    (Piece::Escaped(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00)), 12)
                }
                (single, _) => (Piece::Escaped(single), 6),
            },
            [b'\\', letter, ..] => (Piece::Escaped(MEANT[usize::from(letter)].into()), 2),
            _ => {
                let length = next_special(content, 1);
                (Piece::Literal(&content[..length]), length)
            }
        };
        content = &content[length..];
        Some(piece)
    })
}

/// A lone surrogate becomes U+FFFD, as it does when JavaScript encodes text.
pub(super) fn unescape(content: &[u8], escapes: Escapes) -> Vec<u8> {
    let mut text = Vec::with_capacity(content.len());
    write_unescaped(content, escapes, &mut text);
    text
}

pub(super) fn write_unescaped(content: &[u8], escapes: Escapes, out: &mut Vec<u8>) {
    if escapes == Escapes::Canonical {
        // JSON in a string has an escape every few bytes, which a loop without branches takes best.
        let start = out.len();
        out.extend_from_slice(content);
        let (slots, mut length, mut is_escaped) = (&mut out[start..], 0, false);
        for &byte in content {
            slots[length] = if is_escaped { MEANT[usize::from(byte)] } else { byte };
            is_escaped = !is_escaped & (byte == b'\\');
            length += usize::from(!is_escaped);
        }
        return out.truncate(start + length);
    }
    for piece in pieces(content) {
        match piece {
            Piece::Literal(bytes) => out.extend_from_slice(bytes),
            Piece::Escaped(code @ ..0x80) => out.push(code as u8),
            Piece::Escaped(code) => {
                let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
                out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }
}

/// Writes a parsed string, given with its quotes, in another spelling.
#[inline(always)]
pub(super) fn respell(
    quoted: &[u8],
    escapes: Escapes,
    spelling: Canonicalization,
    out: &mut Vec<u8>,
) {
    if is_spelled_so(quoted, escapes, spelling) {
        out.extend_from_slice(quoted);
    } else {
        rewrite(quoted, spelling, out);
    }
}

/// True only where [`rewrite`] would change nothing.
#[inline(always)]
pub(super) fn is_spelled_so(quoted: &[u8], escapes: Escapes, spelling: Canonicalization) -> bool {
    // Without an early exit, this loop takes many bytes at a time.
    let is_never_escaped =
        |all: bool, byte: &u8| all & (*byte <= b'~') & !matches!(byte, b'<' | b'>' | b'&' | b'/');
    escapes != Escapes::Other
        && (!spelling.escapes_printable() || quoted.iter().fold(true, is_never_escaped))
}

#[inline(never)]
fn rewrite(quoted: &[u8], spelling: Canonicalization, out: &mut Vec<u8>) {
    out.push(b'"');
    for piece in pieces(&quoted[1..quoted.len() - 1]) {
        match piece {
            Piece::Literal(bytes) => write_content(bytes, spelling, out),
            Piece::Escaped(code) => match char::from_u32(code) {
                Some(character) => write_character(character, spelling, out),
                None => write_unit(code as u16, out),
            },
        }
    }
    out.push(b'"');
}

/// Writes UTF-8 text as a JSON string.
#[doc(hidden)]
pub fn write_string(text: &[u8], spelling: Canonicalization, out: &mut Vec<u8>) {
    out.push(b'"');
    write_content(text, spelling, out);
    out.push(b'"');
}

/// Up to this length, a byte at a time is quicker than searching and copying.
const SHORT_TEXT: usize = 24;

fn write_content(mut text: &[u8], spelling: Canonicalization, out: &mut Vec<u8>) {
    if spelling.escapes_printable() {
        for character in String::from_utf8_lossy(text).chars() {
            write_character(character, spelling, out);
        }
        return;
    }
    if text.len() <= SHORT_TEXT {
        for &byte in text {
            match byte {
                b'"' | b'\\' | ..b' ' => write_character(char::from(byte), spelling, out),
                _ => out.push(byte),
            }
        }
        return;
    }
    loop {
        let (plain, rest) = text.split_at(next_special(text, 0));
        out.extend_from_slice(plain);
        let Some((special, rest)) = rest.split_first() else { return };
        write_character(char::from(*special), spelling, out);
        text = rest;
    }
}

#[inline]
fn write_character(character: char, spelling: Canonicalization, out: &mut Vec<u8>) {
    let short = match character {
        '"' => b'"',
        '\\' => b'\\',
        '\n' => b'n',
        '\r' => b'r',
        '\t' => b't',
        '\u{8}' => b'b',
        '\u{c}' => b'f',
        '/' if spelling == Canonicalization::Php => b'/',
        _ => {
            let is_escaped = character < ' '
                || (character > '~' && spelling.is_ascii())
                || (spelling.escapes_markup()
                    && matches!(character, '<' | '>' | '&' | '\u{2028}' | '\u{2029}'));
            if is_escaped {
                character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| write_unit(*unit, out));
            } else {
                out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            return;
        }
    };
    out.extend_from_slice(&[b'\\', short]);
}

fn write_unit(unit: u16, out: &mut Vec<u8>) {
    out.extend_from_slice(b"\\u");
    out.extend_from_slice(const_hex::Buffer::<2>::new().format(&unit.to_be_bytes()).as_bytes());
}

/// A bit for each quote, backslash or control character in the 16 bytes from `at`.
#[inline(always)]
fn specials(bytes: &[u8], at: usize) -> Option<u32> {
    let chunk = u8x16::from_array(*bytes.get(at..)?.first_chunk::<16>()?);
    let special = chunk.simd_eq(u8x16::splat(b'"'))
        | chunk.simd_eq(u8x16::splat(b'\\'))
        | chunk.min(u8x16::splat(0x1F)).simd_eq(chunk);
    Some(special.to_bitmask())
}

/// As [`next_special`], but passes over escaped quotes, of which JSON in a string is full.
#[inline]
pub(super) fn past_escaped_quotes(bytes: &[u8], mut at: usize) -> usize {
    while let Some(mut mask) = specials(bytes, at) {
        let mut length = 16;
        while mask != 0 {
            let offset = mask.trailing_zeros() as usize;
            if !bytes[at + offset..].starts_with(b"\\\"") {
                return at + offset;
            }
            mask &= !(3 << offset);
            length = length.max(offset + 2);
        }
        at += length;
    }
    next_special(bytes, at)
}

/// The offset of the next quote, backslash or control character, or the length of `bytes`.
#[inline(always)]
pub(super) fn next_special(bytes: &[u8], mut at: usize) -> usize {
    while let Some(mask) = specials(bytes, at) {
        match mask {
            0 => at += 16,
            mask => return at + mask.trailing_zeros() as usize,
        }
    }
    while bytes.get(at).is_some_and(|&byte| byte != b'"' && byte != b'\\' && byte >= b' ') {
        at += 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use crate::json::Document;

    #[test]
    fn strings_are_read_as_serde_json_reads_them() {
        let mut random = fastrand::Rng::with_seed(5);
        let parts = [
            r#"\""#,
            r#"\""#,
            r"\\",
            r"\n",
            r"\/",
            r"\u00e9",
            "\"",
            "\\",
            "\t",
            "n",
            "é",
            "plain text",
        ];
        let mut accepted = 0;
        for _ in 0..20_000 {
            let kinds: Vec<_> = (0..4).map(|_| parts[random.usize(..parts.len())]).collect();
            let content: String =
                (0..random.usize(..30)).map(|_| kinds[random.usize(..4)]).collect();
            let json = format!("\"{content}\"");
            let ours = Document::parse(&json).ok().map(|it| it.root().content().into_owned());
            assert_eq!(ours, serde_json::from_str::<String>(&json).ok(), "{json}");
            accepted += usize::from(ours.is_some());
        }
        assert!(accepted > 5_000, "{accepted}");
    }
}
