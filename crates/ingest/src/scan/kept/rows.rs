//! A run of rows as bytes: first the hashes, which do not compress, and then all else.

use serde::{Deserialize, Serialize, Serializer};

use crate::scan::{Flags, Link, Row, RowKind};

const KINDS: [RowKind; 4] =
    [RowKind::Stored, RowKind::Implied, RowKind::Unhashed, RowKind::Unchained];

const FLAGS: [Flags; 9] = [
    Flags::UNBOUND,
    Flags::AMBIGUOUS,
    Flags::LINK_UNHASHED,
    Flags::TIME_UNHASHED,
    Flags::PLACEHOLDER,
    Flags::UNCHECKABLE,
    Flags::TERMINAL,
    Flags::SIGNS_CONTENT,
    Flags::STANDS_ALONE,
];

/// How a row differs from the one before it, apart from its hash and time. Most rows differ just as
/// the one before did.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Step {
    link: StepLink,
    chain: u32,
    lines: u32,
    id_bytes: u32,
    flags: u16,
    recipes: u8,
    kind: u8,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum StepLink {
    Genesis,
    Ahead(i32),
    Loose(u32),
}

#[derive(Serialize, Deserialize)]
struct Run<'a> {
    #[serde(serialize_with = "all_at_once")]
    hashes: &'a [u8],
    ids: &'a str,
    /// Each is the time since the row before.
    times: Vec<i64>,
    /// Each with the number of rows that take it.
    steps: Vec<(u32, Step)>,
}

fn all_at_once<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

/// How many there are of each thing that a row can name.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub rows: u32,
    pub chains: u32,
    pub loose_links: u32,
}

fn flags_of(bits: u16) -> Flags {
    let set = (0..).zip(FLAGS).filter(|(bit, _)| bits >> bit & 1 == 1);
    set.fold(Flags::NONE, |all, (_, flag)| all | flag)
}

/// `None` if there is a flag that would be lost.
fn bits_of(flags: Flags) -> Option<u16> {
    let bits = (0..).zip(FLAGS).map(|(bit, flag)| u16::from(flags.has(flag)) << bit).sum();
    (flags_of(bits) == flags).then_some(bits)
}

/// `rows` begin with row number `first`, whose id begins at `id_start` in `ids`.
pub(super) fn encode(rows: &[Row], first: u32, ids: &str, id_start: u32) -> Option<Vec<u8>> {
    let mut hashes = Vec::with_capacity(32 * rows.len());
    let (mut times, mut steps) = (Vec::with_capacity(rows.len()), Vec::<(u32, Step)>::new());
    let mut before = Row { time: 0, id_end: id_start, ..Row::new(RowKind::Stored, 0) };
    let mut bits = 0;
    for (number, row) in (first..).zip(rows) {
        let Row { hash, time, link, chain, line, id_end, flags, recipes, kind } = *row;
        hashes.extend_from_slice(&hash.0);
        times.push(time.wrapping_sub(before.time));
        if flags != before.flags {
            bits = bits_of(flags)?;
        }
        let step = Step {
            link: match link {
                Link::Genesis => StepLink::Genesis,
                Link::Row(other) => StepLink::Ahead(other.wrapping_sub(number) as i32),
                Link::Loose(index) => StepLink::Loose(index),
            },
            chain,
            lines: line.wrapping_sub(before.line),
            id_bytes: id_end - before.id_end,
            flags: bits,
            recipes,
            kind: KINDS.iter().position(|known| *known == kind)? as u8,
        };
        match steps.last_mut() {
            Some((count, last)) if *last == step => *count += 1,
            _ => steps.push((1, step)),
        }
        before = *row;
    }
    let ids = ids.get(id_start as usize..before.id_end as usize)?;
    let room = Vec::with_capacity(hashes.len() + ids.len() + 8 * rows.len());
    postcard::to_extend(&Run { hashes: &hashes, ids, times, steps }, room).ok()
}

/// Fills `rows`, and returns their ids. `None` unless the bytes are just so many rows, within bounds.
pub(super) fn decode(
    bytes: &[u8],
    rows: &mut [Row],
    first: u32,
    id_start: u32,
    bounds: Bounds,
) -> Option<String> {
    let Run { hashes, ids, times, steps } = postcard::from_bytes(bytes).ok()?;
    let stepped: u64 = steps.iter().map(|(count, _)| u64::from(*count)).sum();
    let (hashes, _) = hashes.as_chunks::<32>();
    if [hashes.len(), times.len(), stepped as usize] != [rows.len(); 3] {
        return None;
    }
    let mut places = (first..).zip(rows).zip(hashes.iter().zip(times));
    let (mut time, mut line, mut id_bytes) = (0_i64, 0_u32, 0_u32);
    for (count, step) in steps {
        let Step { chain, recipes, .. } = step;
        let (flags, kind) = (flags_of(step.flags), *KINDS.get(usize::from(step.kind))?);
        for ((number, row), (hash, elapsed)) in places.by_ref().take(count as usize) {
            let within = |index: u32, count: u32| (index < count).then_some(index);
            let link = match step.link {
                StepLink::Genesis => Link::Genesis,
                StepLink::Ahead(by) => {
                    Link::Row(within(number.wrapping_add_signed(by), bounds.rows)?)
                }
                StepLink::Loose(index) => Link::Loose(within(index, bounds.loose_links)?),
            };
            (time, line) = (time.wrapping_add(elapsed), line.wrapping_add(step.lines));
            id_bytes = id_bytes.checked_add(step.id_bytes)?;
            if chain >= bounds.chains || !ids.is_char_boundary(id_bytes as usize) {
                return None;
            }
            let (hash, id_end) = (tickmark_core::HashKey(*hash), id_start.checked_add(id_bytes)?);
            *row = Row { hash, time, link, chain, line, id_end, flags, recipes, kind };
        }
    }
    (id_bytes as usize == ids.len()).then(|| ids.to_owned())
}
