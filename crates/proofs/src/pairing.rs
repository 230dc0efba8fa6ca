//! Decides which file each proof is about.
//!
//! A proof belongs to whichever file it verifies, whatever their names. A proof that verifies no
//! file makes one broken, so it blames only the file that it names, or else the only file given.

use std::collections::{HashMap, HashSet};

use crate::file::{File, base_name};
use crate::keyring::Keyring;
use crate::names::{self, folder};
use crate::proof::{Outcome, Payload, PayloadKind, Problem, Proof};

/// How many times files may be tried against proofs that do not name them.
const MAX_TRIES: usize = 20_000;

/// A proof, the file that it is about, and the result.
pub(crate) struct Pair {
    pub proof: usize,
    pub subject: Option<usize>,
    pub outcome: Outcome,
    /// The file is not the one beside the proof with exactly the right name.
    is_guess: bool,
}

pub(crate) struct Pairing<'a> {
    /// Each file, and whether it is one that was given and is neither a proof nor a key.
    files: Vec<(&'a File<'a>, bool)>,
    by_base_name: HashMap<&'a str, Vec<usize>>,
    keys: &'a Keyring,
    tries_left: usize,
    pairs: Vec<Pair>,
    missing: Vec<(usize, String)>,
}

impl<'a> Pairing<'a> {
    pub fn new(files: Vec<(&'a File<'a>, bool)>, keys: &'a Keyring) -> Self {
        let mut by_base_name: HashMap<_, Vec<_>> = HashMap::new();
        for (at, (file, _)) in files.iter().enumerate() {
            by_base_name.entry(base_name(file.name())).or_default().push(at);
        }
        let (pairs, missing) = Default::default();
        Self { files, by_base_name, keys, tries_left: MAX_TRIES, pairs, missing }
    }

    fn file(&self, at: usize) -> &'a File<'a> {
        self.files[at].0
    }

    fn add(&mut self, proof: usize, subject: Option<usize>, outcome: Outcome, is_guess: bool) {
        self.pairs.push(Pair { proof, subject, outcome, is_guess });
    }

    /// Whether neither file is the other, or is inside it.
    fn are_apart(&self, one: usize, other: usize) -> bool {
        let is_in = |inner, outer| {
            self.file(inner)
                .name()
                .strip_prefix(self.file(outer).name())
                .is_some_and(|it| it.starts_with('/'))
        };
        one != other && !is_in(one, other) && !is_in(other, one)
    }

    fn plain_files(&self) -> Vec<usize> {
        let is_plain = |at: &usize| self.files[*at].1 && !names::is_litter(self.file(*at).name());
        (0..self.files.len()).filter(is_plain).collect()
    }

    /// The files called `name` as seen from the folder of `from`, else those so called anywhere,
    /// and whether they are the latter.
    fn named(&self, proof: usize, from: &str, name: &str) -> (Vec<usize>, bool) {
        let mut all = self.by_base_name.get(base_name(name)).cloned().unwrap_or_default();
        all.retain(|at| self.are_apart(proof, *at));
        let path = format!("{}{}", folder(from), name.replace('\\', "/").trim_start_matches("./"));
        let beside: Vec<_> =
            all.iter().copied().filter(|at| self.file(*at).name() == path).collect();
        if beside.is_empty() { (all, true) } else { (beside, false) }
    }

    /// The files that the name of a proof points to.
    fn namesakes(&self, proof: usize, name: &str, hint: Option<&str>) -> (Vec<usize>, bool) {
        let mut found =
            names::stems(name).into_iter().chain(hint).map(|it| self.named(proof, name, it));
        found.find(|(files, _)| !files.is_empty()).unwrap_or_default()
    }

    /// Adds each of `files` that `check` holds for. If there is none, gives the last one's outcome.
    fn add_holding(
        &mut self,
        proof: usize,
        files: &[usize],
        check: impl Fn(&File<'_>) -> Outcome,
    ) -> Result<(), Option<(usize, Problem)>> {
        let (before, mut failed) = (self.pairs.len(), None);
        for &at in files {
            match check(self.file(at)) {
                Ok(verified) => self.add(proof, Some(at), Ok(verified), false),
                // Any other problem shows that the proof got as far as recognising its file.
                Err(Problem::Mismatch)
                    if matches!(failed, Some((_, Problem::Invalid(_) | Problem::Unchecked(_)))) => {
                }
                Err(problem) => failed = Some((at, problem)),
            }
        }
        if self.pairs.len() > before { Ok(()) } else { Err(failed) }
    }

    pub fn add_unreadable(&mut self, proof: usize, problem: &Problem) {
        let (files, _) = self.namesakes(proof, self.file(proof).name(), None);
        self.add(proof, files.last().copied(), Err(problem.clone()), false);
    }

    /// A file beside an envelope, under the name of what is inside, has to be the same.
    pub fn add_envelope(&mut self, at: usize, inner: usize, proof: &dyn Proof) {
        let outcome = proof.check(self.file(inner), self.keys);
        self.add(at, Some(inner), outcome.clone(), false);
        let is_file = |it: &&Payload| matches!(it.kind, PayloadKind::File | PayloadKind::Text);
        let Some(payload) = proof.payload().filter(is_file) else { return };
        let (files, is_guess) = self.namesakes(at, self.file(at).name(), None);
        for copy in files {
            let is_same = is_copy(self.file(copy), payload);
            if is_same || !is_guess {
                let outcome = if is_same { outcome.clone() } else { Err(Problem::Mismatch) };
                self.add(at, Some(copy), outcome, false);
            }
        }
    }

    /// `name` is that of the file that the proof came in.
    pub fn add_detached(&mut self, at: usize, name: &str, proof: &dyn Proof) {
        let keys = self.keys;
        let check = |file: &File<'_>| proof.check(file, keys);
        let (namesakes, is_guess) = self.namesakes(at, name, proof.file_name());
        let Err(named) = self.add_holding(at, &namesakes, check) else { return };

        let all = || (0..self.files.len()).collect();
        let mut others = if proof.covers_a_proof() { all() } else { self.plain_files() };
        others.retain(|other| self.are_apart(at, *other) && !namesakes.contains(other));
        let is_alone = others.len() == 1;
        others.truncate(self.tries_left);
        self.tries_left -= others.len();
        let names_a_file = names::file_named_by(name).is_some();
        match (named, self.add_holding(at, &others, check)) {
            (Some((file, problem)), other) => {
                self.add(at, Some(file), Err(problem), is_guess || other.is_ok())
            }
            (None, Ok(())) => {}
            (None, Err(Some((file, problem)))) if is_alone && !names_a_file => {
                self.add(at, Some(file), Err(problem), true);
            }
            (None, Err(Some((_, problem @ (Problem::Invalid(_) | Problem::Unchecked(_)))))) => {
                self.add(at, None, Err(problem), false);
            }
            (None, Err(_)) => self.add(at, None, Err(Problem::NoFile), false),
        }
    }

    /// `name` is that of the file that the list came in.
    pub fn add_list(&mut self, at: usize, name: &str, list: &dyn Proof) {
        let (before, mut unmatched) = (self.pairs.len(), Vec::new());
        for entry in list.entries() {
            let (files, is_guess) = self.named(at, name, &entry.name);
            match self.add_holding(at, &files, |file| entry.check(file)) {
                Ok(()) => {}
                Err(Some((file, problem))) => self.add(at, Some(file), Err(problem), is_guess),
                Err(None) => unmatched.push(entry),
            }
        }
        // A file may have been renamed on its way.
        let listed: HashSet<_> = self.pairs[before..].iter().filter_map(|it| it.subject).collect();
        let mut others = if unmatched.is_empty() { Vec::new() } else { self.plain_files() };
        others.retain(|other| !listed.contains(other));
        others.truncate(50 * MAX_TRIES / unmatched.len().max(1));
        unmatched.retain(|entry| self.add_holding(at, &others, |file| entry.check(file)).is_err());

        // A list about one file may be tied to it by its own name instead, as a signature is.
        let is_about_one = self.namesakes(at, name, None).0.iter().any(|file| self.files[*file].1)
            || list.entries().iter().all(|entry| entry.name.is_empty());
        match (self.pairs.len() == before, is_about_one) {
            (true, true) => return self.add_detached(at, name, list),
            (true, false) => self.add(at, None, Err(Problem::NoFile), false),
            (false, _) => {}
        }
        self.missing.extend(unmatched.into_iter().map(|entry| (at, entry.name.clone())));
    }

    /// The pairs, and the names in each list that no file has.
    ///
    /// A guess accuses no file that has a proof of its own. Nor does next month's signature, which
    /// has the same name as one that holds.
    pub fn finish(mut self) -> (Vec<Pair>, Vec<(usize, String)>) {
        let holding = self.pairs.iter().filter(|pair| pair.outcome.is_ok());
        let mut proved: HashMap<usize, Vec<usize>> = HashMap::new();
        let mut holds_somewhere = HashSet::new();
        for pair in holding {
            holds_somewhere.insert(pair.proof);
            pair.subject.into_iter().for_each(|it| proved.entry(it).or_default().push(pair.proof));
        }
        let name = |at: usize| self.files[at].0.name();
        self.pairs.retain_mut(|pair| {
            let others =
                pair.subject.and_then(|subject| proved.get(&subject)).map_or(&[][..], |it| it);
            let is_twin = |other: &usize| *other != pair.proof && name(*other) == name(pair.proof);
            let accuses = matches!(pair.outcome, Err(Problem::Mismatch | Problem::NoKey { .. }));
            if !(accuses && (others.iter().any(is_twin) || pair.is_guess && !others.is_empty())) {
                return true;
            }
            (pair.subject, pair.outcome) = (None, Err(Problem::NoFile));
            !holds_somewhere.contains(&pair.proof)
        });
        (self.pairs, self.missing)
    }
}

fn is_copy(file: &File<'_>, payload: &Payload) -> bool {
    let lines = |bytes: &[u8]| -> Vec<Vec<u8>> {
        let lines = bytes.trim_ascii_end().split(|byte| *byte == b'\n');
        lines.map(|line| line.trim_ascii_end().to_vec()).collect()
    };
    let limit = 2 * payload.bytes.len() as u64 + (64 << 10);
    let bytes = (file.size() <= limit).then(|| file.bytes().ok()).flatten();
    bytes.is_some_and(|bytes| {
        *bytes == *payload.bytes
            || payload.kind == PayloadKind::Text && lines(&bytes) == lines(&payload.bytes)
    })
}
