//! Works out the code page of a file that is not UTF-8.

use std::io::Read;

use super::encoding::{Basis, Charset, Encoding};
use super::{Stop, Unit, decode};
use crate::Cause;

/// So much text that is not ASCII is enough to guess from.
const SAMPLE_BYTES: usize = 256 << 10;

/// The code page of a file that is not valid UTF-8. `None` if it is UTF-8 all the same, and
/// damaged: reading that in a code page would garble good records and accuse them.
pub(super) fn of(unit: &Unit) -> Result<Option<Charset>, Stop> {
    let sample = Sample::of(unit)?;
    let (encoding, basis) = match (unit.encoding, declared(&unit.magic()?.0)) {
        (Some(given), _) => (given, Basis::Given),
        (None, Some(declared)) => (declared, Basis::Marked),
        (None, None) if sample.is_mostly_utf8() => return Ok(None),
        (None, None) => (Encoding::guess(&sample.bytes), Basis::Guessed),
    };
    if encoding.0 == encoding_rs::UTF_8 {
        return Ok(None);
    } else if basis != Basis::Guessed && encoding.decode(&sample.bytes).is_none() {
        let message = format!("its text is not in {encoding}; choose another encoding");
        return Err(Stop::because(Cause::Malformed(message)));
    }
    Ok(Some(Charset { encoding: encoding.0, basis }))
}

/// The encodings that each give a file other text than `guess` does. There are none unless it is one.
pub(super) fn alternatives(unit: &Unit, guess: Charset) -> Result<Vec<Charset>, Stop> {
    if guess.basis != Basis::Guessed {
        return Ok(Vec::new());
    }
    let sample = Sample::of(unit)?;
    let mut texts = Vec::from_iter(Encoding(guess.encoding).decode(&sample.bytes));
    let mut charsets = Vec::new();
    for (encoding, _) in Encoding::common() {
        if let Some(text) = encoding.decode(&sample.bytes).filter(|text| !texts.contains(text)) {
            texts.push(text);
            charsets.push(Charset { encoding: encoding.0, ..guess });
        }
    }
    Ok(charsets)
}

/// What an XML declaration names, if that is a code page.
fn declared(magic: &[u8]) -> Option<Encoding> {
    let text = String::from_utf8_lossy(magic);
    let declaration = text.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    name.parse().ok().filter(|it: &Encoding| it.0.output_encoding() != encoding_rs::UTF_8)
}

/// The parts of a file that are not ASCII.
#[derive(Default)]
struct Sample {
    bytes: Vec<u8>,
    /// In the whole file, the UTF-8 sequences and the bytes that belong to none.
    sequences: usize,
    strays: usize,
}

impl Sample {
    fn of(unit: &Unit) -> Result<Self, Stop> {
        // No encoding here has one of these bytes inside a character.
        let is_break = |byte: &u8| b"\r\n\t\",;<>".contains(byte);
        unit.with_reader(|raw| {
            let mut reader = decode::decompressed(raw, unit.allowance)?.0;
            let (mut sample, mut block) = (Self::default(), Vec::new());
            while reader.by_ref().take(1 << 20).read_to_end(&mut block)? > 0 {
                // What follows the last break may be cut inside a character.
                let end = block.iter().rposition(is_break).map_or(block.len(), |at| at + 1);
                block[..end].split(is_break).for_each(|piece| sample.add(piece));
                block.drain(..end);
            }
            // The file may end in the middle of a character, so its last piece is sampled only if
            // the earlier ones showed nothing about the encoding.
            if sample.strays == 0 {
                sample.add(&block);
            }
            Ok(sample)
        })
    }

    fn add(&mut self, piece: &[u8]) {
        if piece.is_ascii() {
            return;
        }
        let is_utf8 = str::from_utf8(piece).is_ok();
        for chunk in piece.utf8_chunks() {
            // Two-byte code pages are full of pairs that pass for UTF-8 by chance.
            let sequences = chunk.valid().bytes().filter(|byte| *byte >= 0xC0).count();
            self.sequences += if is_utf8 || sequences > 3 { sequences } else { 0 };
            self.strays += chunk.invalid().len();
        }
        if self.bytes.len() < SAMPLE_BYTES {
            self.bytes.extend_from_slice(piece);
            self.bytes.push(b'\n');
        }
    }

    fn is_mostly_utf8(&self) -> bool {
        self.sequences >= self.strays
    }
}
