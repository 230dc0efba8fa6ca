//! Parses a record by recognising the text between its values.
//!
//! The records of a log have a few shapes: the same keys, nesting and spacing around different
//! scalars. Each shape seen is kept as a path through a tree of steps, and a step is some literal
//! text and then any scalar. Text that follows a path to its end is valid JSON and has that shape's
//! nodes. Anything else is left to the parser, so the result is always the parser's.

use wide::u8x16;

use super::parse::Parser;
use super::tape::{Node, Shape};
use super::{Error, Kind, Tape, Value};

/// These bound the time lost on a log whose records are all unlike.
const MAX_SHAPES: usize = 32;
const MAX_NODES: usize = 1024;
/// Shapes are given up once the misses pass twice the hits by this many.
const FREE_MISSES: usize = 2 * MAX_SHAPES;

/// For values that all stand at one depth.
#[derive(Default)]
pub struct Shapes {
    /// The first is the root of the tree.
    steps: Vec<Step>,
    learned: usize,
    /// A digest of the keys of each record that was not followed.
    seen: Vec<u32>,
    hits: usize,
    misses: usize,
}

#[derive(Default)]
struct Step {
    literal: Literal,
    /// The keys and containers that start in the literal, with offsets from its start.
    opened: Vec<Node>,
    /// The containers that end in it, likewise, each with its tape index.
    closed: Vec<(u32, Node)>,
    /// On a last step, which has no scalar: the shape, and the line breaks in it.
    end: Option<(Shape, u32)>,
    /// What to try after this step, and what to try if it does not fit.
    next: Option<u32>,
    alternative: Option<u32>,
}

impl Shapes {
    /// As [`Tape::parse`].
    #[inline]
    pub fn parse(&mut self, tape: &mut Tape, bytes: &[u8], depth: usize) -> Result<usize, Error> {
        if self.misses > FREE_MISSES + 2 * self.hits {
            return tape.parse(bytes, depth);
        } else if let Some(length) = self.follow(Parser::new(bytes, tape)) {
            self.hits += 1;
            return Ok(length);
        }
        self.misses += 1;
        let length = tape.parse(bytes, depth)?;
        let is_plain_object = tape.nodes[0].kind == Kind::Object && tape.repeated_keys.is_empty();
        if is_plain_object
            && self.learned < MAX_SHAPES
            && tape.nodes.len() <= MAX_NODES
            && self.has_seen(tape)
        {
            self.learn(tape, bytes);
        }
        Ok(length)
    }

    /// Learning is slow, so it waits until a shape seems to come again. The first is not kept waiting.
    fn has_seen(&mut self, tape: &Tape) -> bool {
        let digest =
            tape.nodes.iter().fold(0, |digest: u32, node| digest.rotate_left(5) ^ node.next);
        let is_seen = self.seen.is_empty() || self.seen.contains(&digest);
        if self.seen.len() < 8 * MAX_SHAPES {
            self.seen.push(digest);
        }
        is_seen
    }

    fn follow(&self, mut parser: Parser) -> Option<usize> {
        let (mut step, mut at) = (self.steps.first()?, 0);
        loop {
            let end = at + step.literal.bytes.len();
            let fits = step.literal.starts(parser.bytes.get(at..)?)
                && (step.end.is_some() || parser.bytes.get(end).is_some_and(can_start_scalar));
            if !fits {
                step = &self.steps[step.alternative? as usize];
                continue;
            }
            let nodes = &mut parser.tape.nodes;
            for node in &step.opened {
                nodes.push(node.moved_by(at as u32));
            }
            for (index, node) in &step.closed {
                nodes[*index as usize].end = node.end + at as u32;
                nodes[*index as usize].next = node.next;
            }
            if let Some((shape, lines)) = step.end {
                (parser.tape.shape, parser.tape.lines) = (Some(shape), lines);
                return Some(end);
            }
            at = parser.value(end, 0).ok()?;
            step = &self.steps[step.next? as usize];
        }
    }

    #[cold]
    fn learn(&mut self, tape: &Tape, bytes: &[u8]) {
        let mut path = Path { bytes, steps: Vec::new(), open: Step::default(), from: 0 };
        let root = tape.root("");
        path.add(root);
        path.open.end = Some((Shape(self.learned as u8), tape.lines));
        path.end_step(root.node().end, 0);
        self.learned += 1;

        let mut known = (!self.steps.is_empty()).then_some(0);
        // The path shares its first steps with the tree, and the rest become a branch.
        'path: for mut step in path.steps {
            let added = self.steps.len() as u32;
            while let Some(number) = known.take() {
                let rival = &mut self.steps[number as usize];
                if rival.literal.bytes == step.literal.bytes {
                    known = rival.next;
                    continue 'path;
                }
                known = rival.alternative;
                rival.alternative.get_or_insert(added);
            }
            step.next = step.end.is_none().then_some(added + 1);
            self.steps.push(step);
        }
    }
}

#[inline]
fn can_start_scalar(byte: &u8) -> bool {
    *byte > b' ' && !matches!(byte, b'{' | b'[' | b']')
}

/// The steps of one record, as they are being cut from it.
struct Path<'a> {
    bytes: &'a [u8],
    steps: Vec<Step>,
    open: Step,
    /// Where the open step's literal starts.
    from: u32,
}

impl Path<'_> {
    fn add(&mut self, value: Value) {
        let node = value.node();
        if !matches!(node.kind, Kind::Object | Kind::Array) {
            return self.end_step(node.start, node.end);
        }
        self.open.opened.push(Node { start: node.start - self.from, end: 0, ..node });
        for (key, member) in value.entries() {
            self.open.opened.push(key.node().moved_by(self.from.wrapping_neg()));
            self.add(member);
        }
        value.items().for_each(|item| self.add(item));
        self.open.closed.push((value.index(), Node { end: node.end - self.from, ..node }));
    }

    fn end_step(&mut self, end: u32, next_start: u32) {
        self.open.literal = Literal::new(&self.bytes[self.from as usize..end as usize]);
        self.steps.push(std::mem::take(&mut self.open));
        self.from = next_start;
    }
}

/// Most literals are a comma, a key and a colon, and compare as two wide numbers.
#[derive(Default)]
struct Literal {
    bytes: Vec<u8>,
    head: [u8x16; 2],
    mask: [u8x16; 2],
}

impl Literal {
    const HEAD: usize = 32;

    fn new(bytes: &[u8]) -> Self {
        let (mut head, mut mask) = ([[0; 16]; 2], [[0; 16]; 2]);
        let length = bytes.len().min(Self::HEAD);
        head.as_flattened_mut()[..length].copy_from_slice(&bytes[..length]);
        mask.as_flattened_mut()[..length].fill(u8::MAX);
        let [head, mask] = [head, mask].map(|halves| halves.map(u8x16::from_array));
        Self { bytes: bytes.to_vec(), head, mask }
    }

    #[inline(always)]
    fn starts(&self, text: &[u8]) -> bool {
        let [first, second, ..] = text.as_chunks::<16>().0 else {
            return text.starts_with(&self.bytes);
        };
        let same = |half: usize, text: &[u8; 16]| {
            (u8x16::from_array(*text) & self.mask[half]).simd_eq(self.head[half])
        };
        (same(0, first) & same(1, second)).to_bitmask() == 0xFFFF
            && (self.bytes.len() <= Self::HEAD || text.starts_with(&self.bytes))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// From so few parts that shapes come round again, and often differ in one place only.
    fn value(rng: &mut Rng, depth: usize) -> String {
        let list = |rng: &mut Rng, item: &dyn Fn(&mut Rng) -> String| {
            (0..rng.usize(..3)).map(|_| item(rng)).collect::<Vec<_>>().join(",")
        };
        let member = |rng: &mut Rng| {
            let key = rng.choice([
                "a",
                "a",
                "b",
                "\\u0061",
                "a key of more than thirty-two bytes in all",
            ]);
            let space = rng.choice(["", "", "", " ", "\n"]);
            format!("\"{}\":{}{}", key.unwrap(), space.unwrap(), value(rng, depth + 1))
        };
        match if depth == 0 { 0 } else { rng.usize(..3 + 6 * depth) } {
            0 => format!("{{{}}}", list(rng, &member)),
            1 => format!("[{}]", list(rng, &|rng| value(rng, depth + 1))),
            _ => rng.choice(["1", "-2.5e3", "null", "true", "\"\"", "\"é\\n\""]).unwrap().into(),
        }
    }

    #[test]
    fn a_known_shape_gives_what_the_parser_gives() {
        let mut recognised = 0;
        for seed in 0..300 {
            let (mut rng, mut shapes) = (Rng::with_seed(seed), Shapes::default());
            let (mut quick, mut plain) = (Tape::default(), Tape::default());
            let mut keys_by_shape: Vec<Option<Vec<String>>> = Vec::new();
            for _ in 0..300 {
                let mut text = value(&mut rng, 0).into_bytes();
                let place = rng.usize(..text.len());
                match rng.usize(..6) {
                    0 => text[place] = *rng.choice(b"{}[]\",: 0nx\\\n").unwrap(),
                    1 => text.truncate(place),
                    2 => text.extend([b' '; 33]),
                    _ => {}
                }
                // Most of these texts are broken or new, which must not end the comparison.
                shapes.misses = 0;
                let result = shapes.parse(&mut quick, &text, 0);
                assert_eq!(result, plain.parse(&text, 0), "{}", text.escape_ascii());
                let (Ok(_), Ok(text)) = (result, str::from_utf8(&text)) else { continue };
                assert_eq!((&quick.nodes, quick.lines), (&plain.nodes, plain.lines), "{text}");
                assert_eq!(quick.repeated_keys, plain.repeated_keys, "{text}");
                if let Some(shape) = quick.root(text).shape() {
                    let mut keys = Vec::new();
                    quick.root(text).for_each_field(&mut |name, value| {
                        keys.push(format!("{name} {:?}", value.span()));
                    });
                    assert_eq!(*shape.entry(&mut keys_by_shape).get_or_insert(keys.clone()), keys);
                    recognised += 1;
                }
            }
        }
        assert!(recognised > 20_000, "{recognised}");
    }
}
