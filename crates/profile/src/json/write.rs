//! Writes a parsed value in a given spelling.

use smallvec::SmallVec;

use super::string::{Escapes, is_spelled_so, respell};
use super::{Canonicalization, Kind, Value};

/// Appends `value` to `out`. Returns false if the spelling cannot hold one of its numbers.
pub fn write(value: Value, spelling: Canonicalization, out: &mut Vec<u8>) -> bool {
    write_kept(value, spelling, &|_, _| true, out)
}

/// Writes JSON in one spelling, and leaves out the members that are not wanted.
pub struct Writer<'a> {
    /// How keys, numbers and text are written.
    pub spelling: Canonicalization,
    /// Given a member's key and value, at any depth, says whether to write it.
    pub keep: &'a dyn Fn(&str, Value) -> bool,
}

impl Writer<'_> {
    /// As [`write`].
    pub fn write(&self, value: Value, out: &mut Vec<u8>) -> bool {
        write_kept(value, self.spelling, &|key, member| (self.keep)(&key.content(), member), out)
    }
}

/// `keep` is given each member's key and value. Recursion is bounded by the parser's nesting limit.
#[inline]
fn write_kept(
    value: Value,
    spelling: Canonicalization,
    keep: &impl Fn(Value, Value) -> bool,
    out: &mut Vec<u8>,
) -> bool {
    match value.kind() {
        Kind::String => value.write_string(spelling, out),
        Kind::Number => return spelling.write_number(value.raw(), out),
        Kind::Null | Kind::Boolean => out.extend_from_slice(value.raw_bytes()),
        Kind::Array => return write_array(value, spelling, keep, out),
        Kind::Object => return write_object(value, spelling, keep, out),
    }
    true
}

fn write_array(
    array: Value,
    spelling: Canonicalization,
    keep: &impl Fn(Value, Value) -> bool,
    out: &mut Vec<u8>,
) -> bool {
    let mut is_exact = true;
    out.push(b'[');
    for (position, item) in array.items().enumerate() {
        if position > 0 {
            write_mark(b',', spelling, out);
        }
        is_exact &= write_kept(item, spelling, keep, out);
    }
    out.push(b']');
    is_exact
}

fn write_object(
    object: Value,
    spelling: Canonicalization,
    keep: &impl Fn(Value, Value) -> bool,
    out: &mut Vec<u8>,
) -> bool {
    let mut keys = SmallVec::<[(u64, u32); 24]>::new();
    for (key, _) in object.entries().filter(|(key, member)| keep(*key, *member)) {
        keys.push((rank(key, spelling), key.index()));
    }
    if spelling.sorts_keys() {
        let name = |index: u32| object.at_index(index).content();
        keys.sort_unstable();
        let is_ranked = keys.first().is_some_and(|key| key.0 != UNRANKED);
        for ties in keys.chunk_by_mut(|left, right| left.0 == right.0 || !is_ranked) {
            if ties.len() > 1 {
                ties.sort_unstable_by(|left, right| {
                    spelling.compare_keys(&name(left.1), &name(right.1)).then(left.1.cmp(&right.1))
                });
            }
        }
    }
    let mut is_exact = true;
    out.push(b'{');
    for (position, &(_, index)) in keys.iter().enumerate() {
        if position > 0 {
            write_mark(b',', spelling, out);
        }
        let (key, member) = (object.at_index(index), object.at_index(index + 1));
        let (start, end) = (key.node(), member.node());
        let whole = &object.text.as_bytes()[start.start as usize..end.end as usize];
        // Most members are a key, a colon and a string that need no change, and go in one copy.
        if end.kind == Kind::String
            && end.start == start.end + 1
            && !spelling.is_spaced()
            && is_spelled_so(whole, start.escapes.max(end.escapes), spelling)
        {
            out.extend_from_slice(whole);
        } else {
            key.write_string(spelling, out);
            write_mark(b':', spelling, out);
            is_exact &= write_kept(member, spelling, keep, out);
        }
    }
    out.push(b'}');
    is_exact
}

#[inline(always)]
fn write_mark(mark: u8, spelling: Canonicalization, out: &mut Vec<u8>) {
    out.push(mark);
    if spelling.is_spaced() {
        out.push(b' ');
    }
}

const UNRANKED: u64 = 0;

/// A key's first eight bytes as a number, if they are plain ASCII. Keys whose ranks differ sort as
/// their ranks do.
#[inline(always)]
fn rank(key: Value, spelling: Canonicalization) -> u64 {
    let node = key.node();
    let from_start = &key.text.as_bytes()[node.start as usize + 1..];
    let (Some(first), Escapes::None) = (from_start.first_chunk(), node.escapes) else {
        return UNRANKED;
    };
    let past_the_end = u64::MAX.checked_shr(8 * (node.end - node.start - 2).min(8)).unwrap_or(0);
    let rank = u64::from_be_bytes(*first) & !past_the_end;
    let is_ascii = rank & u64::from_be_bytes([0x80; 8]) == 0;
    if is_ascii && spelling != Canonicalization::Postgres { rank } else { UNRANKED }
}

impl Value<'_> {
    /// Only for a string or a key.
    #[inline(always)]
    #[doc(hidden)]
    pub fn write_string(self, spelling: Canonicalization, out: &mut Vec<u8>) {
        respell(self.raw_bytes(), self.node().escapes, spelling, out);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::{Document, write_string};

    #[test]
    fn the_shortcuts_write_what_sorting_and_escaping_each_member_would() {
        use Canonicalization::*;
        let mut random = fastrand::Rng::with_seed(3);
        let mut text = || -> String {
            let letters =
                ["a", "b", "abcdefg", "é", "\u{FFFD}", "😀", "<", "/", "\u{7F}", "\n", " "];
            (0..random.usize(..4)).map(|_| letters[random.usize(..letters.len())]).collect()
        };
        for round in 0..3000 {
            let mut members: Vec<_> = (0..round % 30).map(|_| (text(), text())).collect();
            let spell = |members: &[(String, String)], spelling: Canonicalization| {
                let quoted = |text: &str| {
                    let mut out = Vec::new();
                    write_string(text.as_bytes(), spelling, &mut out);
                    out
                };
                let members = members
                    .iter()
                    .map(|(key, value)| [&quoted(key), spelling.colon(), &quoted(value)].concat());
                [b"{", &members.collect::<Vec<_>>().join(spelling.comma())[..], b"}"].concat()
            };
            let given =
                String::from_utf8(spell(&members, [Js, Js, Php, PyUnsorted][round % 4])).unwrap();
            let spelling = [Jcs, PyCompact, PyDefault, Go, GoSorted, Php, Postgres][round % 7];
            members.sort_by(|left, right| spelling.compare_keys(&left.0, &right.0));
            let mut written = Vec::new();
            write(Document::parse(&given).unwrap().root(), spelling, &mut written);
            assert_eq!(written, spell(&members, spelling), "{spelling:?} {given}");
        }
    }
}
