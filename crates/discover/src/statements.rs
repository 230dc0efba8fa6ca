//! Reads a head file, a manifest or a footer as a checkpoint: a statement of how far the log went.
//!
//! A checkpoint whose hash is not in the log makes the log broken, so a wrong guess would accuse
//! someone. A field is therefore read as a head or a root only if the log gives that hash, or if
//! the field's name and a count beside it both show that the log's end is missing.

use std::collections::HashMap;

use tickmark_profile::definition::{Checkpoint, Expression, Step, Term, Tree};
use tickmark_profile::profile::HashSpelling;
use tickmark_profile::recipe::{Algorithm, OddNode};

use super::budget::Budget;
use super::goal::Context;
use super::log::{Field, Holds, Log};
use super::names::{Role, words};
use super::signatures::{SignatureSearch, Signing};

/// An object with more fields than this says more than where a log ends.
const MAX_FIELDS: usize = 20;

/// The chain that statements are held against.
pub(super) struct Subject<'a> {
    pub context: &'a Context<'a>,
    pub spelling: HashSpelling,
    /// The records' hashes, the oldest first if they make one chain.
    pub hashes: Vec<Vec<u8>>,
    /// The number by which a statement would know the first of them.
    pub first_number: u64,
    /// The log has more records than these.
    pub is_partial: bool,
    /// No other log came with it, which a statement might be about.
    pub is_alone: bool,
}

impl Subject<'_> {
    /// `statements` are objects of one shape. Also returns the field of a signature that is unread.
    pub fn checkpoint(
        &self,
        statements: &Log,
        budget: Budget,
    ) -> Option<(Checkpoint, Option<String>)> {
        let has = |role| statements.fields.iter().any(|field| field.role == role);
        let top_level = || statements.children(None).map(|field| &statements.fields[field]);
        if (has(Role::Actor) && has(Role::Action)) || top_level().count() > MAX_FIELDS {
            return None;
        }
        let name = |field: usize| statements.fields[field].name.clone();
        let count = numbers(statements, is_count).next();
        let most = count.and_then(|count| statements.fields[count].numbers().max());
        let mut checkpoint = Checkpoint::default();
        let vouched = if let Some(head) = self.head(statements, most) {
            checkpoint.head = Some(name(head));
            Some(head)
        } else {
            self.batch(statements, count, &mut checkpoint)
        };
        if vouched.is_none() {
            // A hash that was not understood may be the very thing that would show a change.
            let is_claim =
                |(field, _): (usize, _)| names_head(&statements.fields[field], &["root"]);
            let is_whole = !self.is_partial && most == Some(self.hashes.len() as u64);
            if !is_whole || statements.hash_fields().any(is_claim) {
                return None;
            }
            checkpoint.count = count.map(name);
        }
        let stated = [&checkpoint.head, &checkpoint.root, &checkpoint.count];
        let mut requires: Vec<String> = stated.into_iter().flatten().cloned().collect();
        let others =
            top_level().filter(|it| it.is_always_present() && !requires.contains(&it.name));
        let others: Vec<String> = others.take(4).map(|field| field.name.clone()).collect();
        requires.extend(others);
        (checkpoint.requires, checkpoint.time) =
            (requires, statements.times().map(|it| it.name.clone()));
        let (context, likely) = (self.context, Vec::new());
        let search = SignatureSearch {
            log: statements,
            context,
            hash: vouched,
            unstored_link: None,
            likely,
        };
        Some(match search.run(budget.with_grace()) {
            Signing::Unsigned => (checkpoint, None),
            Signing::Unread(field) => (checkpoint, Some(field)),
            Signing::Read(signature) => {
                (Checkpoint { signature: Some(*signature), ..checkpoint }, None)
            }
        })
    }

    fn digests<'a>(&'a self, field: &'a Field) -> impl Iterator<Item = Vec<u8>> + 'a {
        field.filled().filter_map(|value| self.spelling.digest(&value.text()?))
    }

    /// The field that names the latest record, or else one that names a record beyond the last.
    fn head(&self, statements: &Log, count: Option<u64>) -> Option<usize> {
        let places: HashMap<&[u8], usize> =
            self.hashes.iter().map(Vec::as_slice).zip(0..).collect();
        let hashes =
            || statements.hash_fields().map(|(index, _)| (index, &statements.fields[index]));
        let reaches = |(index, field): (usize, &Field)| {
            let is_start = has_word(field, &["first", "genesis", "start", "prev", "previous"]);
            let known = self.digests(field).filter_map(|it| places.get(it.as_slice()).copied());
            Some((known.max().filter(|_| !is_start)?, index))
        };
        let goes_on = self.is_partial || count.is_some_and(|it| it > self.hashes.len() as u64);
        let is_beyond = |(_, field): &(usize, &Field)| {
            goes_on
                && self.is_alone
                && names_head(field, &[])
                && self.digests(field).next().is_some()
        };
        let known = hashes().filter_map(reaches).max().map(|(_, index)| index);
        known.or_else(|| hashes().find(is_beyond).map(|(index, _)| index))
    }

    /// Fills in a Merkle root that the records give, and returns its field.
    fn batch(&self, log: &Log, count: Option<usize>, checkpoint: &mut Checkpoint) -> Option<usize> {
        let bound = |names: &'static [&str]| numbers(log, |field| has_word(field, names)).next();
        let range = bound(&["first", "start", "from"]).zip(bound(&["last", "end", "to"]));
        let number = |field: usize| log.fields[field].number(0);
        let place = |field| usize::try_from(number(field)?.checked_sub(self.first_number)?).ok();
        let leaves = match range {
            Some((first, last)) => self.hashes.get(place(first)?..=place(last)?)?,
            None => self.hashes.get(..usize::try_from(number(count?)?).ok()?)?,
        };
        let is_root = |(field, _): &(usize, _)| has_word(&log.fields[*field], &["root", "merkle"]);
        let (root, tree) =
            log.hash_fields().filter(is_root).take(2).find_map(|(field, look)| {
                let text = log.fields[field].text(0)?;
                Some((field, self.tree(leaves, &look.spelling(&text).digest(&text)?)?))
            })?;
        let name = |field: usize| log.fields[field].name.clone();
        (checkpoint.root, checkpoint.tree) = (Some(name(root)), Some(tree));
        (checkpoint.first, checkpoint.last) =
            range.map(|(first, last)| (name(first), name(last))).unzip();
        if range.is_none() {
            (checkpoint.count, checkpoint.counts_from) = (count.map(name), Some(self.first_number));
        }
        Some(root)
    }

    /// The usual rules by which `hashes` give `root`, if any do.
    fn tree(&self, hashes: &[Vec<u8>], root: &[u8]) -> Option<Tree> {
        let algorithm = self.spelling.algorithm.whole();
        let rules =
            |tag| [None, Some(tag)].map(|tag| [true, false].map(|is_raw| Rule { tag, is_raw }));
        for leaf in [None].into_iter().chain(rules("\0").into_iter().flatten().map(Some)) {
            let hashed =
                |hash: &Vec<u8>| leaf.map_or(hash.clone(), |it| it.hash(algorithm, &[hash]));
            let leaves: Vec<Vec<u8>> = hashes.iter().map(hashed).collect();
            for node in rules("\u{1}").into_iter().flatten() {
                // With a power of two, the first is taken, and it is also the safest.
                for odd in [OddNode::Promote, OddNode::Duplicate] {
                    self.context.meter.charge(400 * leaves.len() as u64);
                    if node.root(algorithm, leaves.clone(), odd).as_deref() == Some(root) {
                        let leaf = leaf.map(|leaf| leaf.written(&["hash"]));
                        return Some(Tree {
                            algorithm,
                            leaf,
                            node: node.written(&["left", "right"]),
                            odd,
                        });
                    }
                }
            }
        }
        None
    }
}

/// How one or two hashes are hashed into the next.
#[derive(Clone, Copy)]
struct Rule {
    tag: Option<&'static str>,
    /// They go in as bytes, and not in hex.
    is_raw: bool,
}

impl Rule {
    fn hash(self, algorithm: Algorithm, parts: &[&Vec<u8>]) -> Vec<u8> {
        let mut bytes = self.tag.unwrap_or_default().as_bytes().to_vec();
        for part in parts {
            bytes.extend(if self.is_raw { part.to_vec() } else { const_hex::encode(part).into() });
        }
        algorithm.digest(&bytes, <[u8]>::to_vec)
    }

    fn root(self, algorithm: Algorithm, mut level: Vec<Vec<u8>>, odd: OddNode) -> Option<Vec<u8>> {
        while level.len() > 1 {
            let parent = |pair: &[Vec<u8>]| match pair {
                [lone] if odd == OddNode::Promote => lone.clone(),
                _ => self.hash(algorithm, &[&pair[0], &pair[pair.len() - 1]]),
            };
            level = level.chunks(2).map(parent).collect();
        }
        level.pop()
    }

    fn written(self, fields: &[&str]) -> Expression {
        let part = |name: &&str| match self.is_raw {
            true => Term::field(name).then(Step::Named("from_hex")).into(),
            false => Term::field(name).into(),
        };
        Expression::Parts(
            self.tag.map(Expression::from).into_iter().chain(fields.iter().map(part)).collect(),
        )
    }
}

/// The fields that pass `test`, and hold a whole number in every statement.
fn numbers<'a>(
    log: &'a Log,
    test: impl Fn(&Field) -> bool + 'a,
) -> impl Iterator<Item = usize> + 'a {
    (0..log.fields.len()).filter(move |index| {
        let field = &log.fields[*index];
        test(field) && field.holds != Holds::Times && field.numbers().count() == log.records.len()
    })
}

fn has_word(field: &Field, wanted: &[&str]) -> bool {
    words(&field.key).iter().any(|word| wanted.contains(&word.as_str()))
}

fn names_head(field: &Field, or: &[&str]) -> bool {
    let is_head =
        has_word(field, &["head", "tip", "last", "latest", "final"]) || field.key == "hash";
    (is_head && !has_word(field, &["root", "merkle", "commit", "git"])) || has_word(field, or)
}

/// Whether its name says that it counts records, and not batches or keys.
fn is_count(field: &Field) -> bool {
    const WORDS: &str = "count total num number of n size length len record records entry entries \
                         event events row rows line lines receipt receipts tree chain log leaf";
    let words = words(&field.key);
    words.iter().all(|word| WORDS.split(' ').any(|known| known == word)) && words != ["line"]
}
