//! Where records end in a log that grows.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use serde::de::IgnoredAny;

/// Far above any record that the verifier accepts. It bounds the memory that one line can take.
const LONGEST_LINE: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Framing {
    /// A JSON object on each line.
    Lines,
    /// Server-sent events, each ended by an empty line.
    Events,
}

/// Consecutive whole records that are all well formed, or all not.
#[derive(Debug, PartialEq)]
pub(super) struct Run {
    pub(super) bytes: Range<u64>,
    /// From 0.
    pub(super) first_line: u64,
    pub(super) is_sound: bool,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Framed {
    /// Keep-alives and empty lines alone make no run.
    pub(super) runs: Vec<Run>,
    /// The bytes and the line feeds up to the end of the last whole record.
    pub(super) size: u64,
    pub(super) lines: u64,
}

impl Framing {
    /// `None` for anything that must be read whole. One line of JSON may be a whole export, so a
    /// file is a log only once it has a second.
    pub(super) fn of(file: impl Read) -> io::Result<Option<Self>> {
        let mut has_object = false;
        for line in BufReader::new(file.take(LONGEST_LINE)).split(b'\n') {
            let line = line?;
            let line = trimmed(&line);
            let is_field = |name: &&str| line.starts_with(name.as_bytes());
            if line.is_empty() {
                continue;
            } else if has_object {
                return Ok(Some(Self::Lines));
            } else if ["data:", "event:", "id:", "retry:", ":"].iter().any(is_field) {
                return Ok(Some(Self::Events));
            } else if !(line.starts_with(b"{") && is_json(line)) {
                break;
            }
            has_object = true;
        }
        Ok(None)
    }

    /// Finds the whole records in bytes that begin between two records.
    pub(super) fn frame(self, bytes: impl Read) -> io::Result<Framed> {
        let mut reader = BufReader::with_capacity(1 << 16, bytes);
        let (mut framed, mut line, mut data) = (Framed::default(), Vec::new(), Vec::new());
        let (mut size, mut lines) = (0, 0);
        while reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
            let (text, is_ended) = (trimmed(&line), line.ends_with(b"\n"));
            size += line.len() as u64;
            lines += u64::from(is_ended);
            let record_ends = match self {
                // The last line needs no line feed if it is a whole object.
                Self::Lines => {
                    data.extend(text);
                    is_ended || text.is_empty() || (text.ends_with(b"}") && is_json(text))
                }
                Self::Events => {
                    data.extend(text.strip_prefix(b"data:").unwrap_or_default());
                    is_ended && text.is_empty()
                }
            };
            data.truncate(LONGEST_LINE as usize);
            if record_ends {
                let is_data = !data.trim_ascii().is_empty();
                framed.close(size, lines, is_data.then(|| is_json(&data)));
                data.clear();
            }
            line.clear();
        }
        // A capture often stops after its last event's data, before the empty line.
        if self == Self::Events && data.ends_with(b"}") && is_json(&data) {
            framed.close(size, lines, Some(true));
        }
        Ok(framed)
    }
}

impl Framed {
    /// Takes in everything up to `size`. `is_sound` is `None` if that held no data.
    fn close(&mut self, size: u64, lines: u64, is_sound: Option<bool>) {
        match (self.runs.last_mut(), is_sound) {
            (Some(run), _) if is_sound.is_none_or(|it| it == run.is_sound) => run.bytes.end = size,
            (None, Some(is_sound)) => {
                self.runs.push(Run { bytes: 0..size, first_line: 0, is_sound })
            }
            (_, Some(is_sound)) => {
                self.runs.push(Run { bytes: self.size..size, first_line: self.lines, is_sound });
            }
            (_, None) => {}
        }
        (self.size, self.lines) = (size, lines);
    }
}

fn trimmed(line: &[u8]) -> &[u8] {
    line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line).trim_ascii()
}

fn is_json(text: &[u8]) -> bool {
    serde_json::from_slice::<IgnoredAny>(text).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(framing: Framing, text: &str) -> &str {
        &text[..framing.frame(text.as_bytes()).unwrap().size as usize]
    }

    #[test]
    fn logs_are_told_from_documents() {
        let of = |text: &str| Framing::of(text.as_bytes()).unwrap();
        assert_eq!(of("\u{FEFF}\r\n{\"a\":1}\r\n{\"a"), Some(Framing::Lines));
        assert_eq!(of(": ping\n\n"), Some(Framing::Events));
        for document in
            ["", "[{\"a\":1}]", "{\n \"a\": 1\n}", "{\"a\":", "{\"a\":1}\n", "id,hash\n"]
        {
            assert_eq!(of(document), None, "{document}");
        }
    }

    #[test]
    fn half_a_record_is_left() {
        assert_eq!(whole(Framing::Lines, "{}\n{\"a\":{}"), "{}\n");
        assert_eq!(whole(Framing::Lines, "{}\n{}"), "{}\n{}");
        assert_eq!(whole(Framing::Events, "data: {}\r\n\r\nid: 2\r\ndata: {"), "data: {}\r\n\r\n");
        assert_eq!(whole(Framing::Events, "id: 1\ndata: {}\n"), "id: 1\ndata: {}\n");
    }

    #[test]
    fn a_bad_line_is_set_apart_and_keep_alives_are_not_data() {
        let framed = Framing::Lines.frame("{}\n\n{}\nbad\n{}\n".as_bytes()).unwrap();
        let runs: Vec<_> =
            framed.runs.into_iter().map(|it| (it.bytes, it.first_line, it.is_sound)).collect();
        assert_eq!(runs, [(0..7, 0, true), (7..11, 3, false), (11..14, 4, true)]);
        let framed = Framing::Events.frame(": ping\n\n".as_bytes()).unwrap();
        assert_eq!(framed, Framed { runs: Vec::new(), size: 8, lines: 2 });
    }
}
