//! Steps 4 to 8 of `docs/spec/verification.md`, word for word and with no thought for speed.

use super::model::{Checkpoint, Record, SECRET, Scenario};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check {
    Matches,
    Differs,
    Unreproduced,
    HeldByNext,
    Absent,
    NoChain,
}

/// The declared system, and the producer's name.
pub type ChainName<'a> = (Option<&'a str>, &'a str);

pub struct Row<'a> {
    pub record: &'a Record,
    pub file: usize,
    pub chain: ChainName<'a>,
    /// Empty where the hash is an HMAC that does not hold, since nothing was computed.
    pub computed: String,
    pub check: Check,
    /// The row that it repeats, or else itself.
    pub original: usize,
    pub parent: Option<usize>,
}

pub struct Chains<'a> {
    pub rows: Vec<Row<'a>>,
    /// Each with its file, and the chain that it is about.
    pub checkpoints: Vec<(&'a Checkpoint, usize, ChainName<'a>)>,
    /// For each file, the first file of its group.
    pub groups: Vec<usize>,
}

impl Row<'_> {
    pub fn hash(&self) -> Option<&String> {
        if self.check == Check::HeldByNext {
            Some(&self.computed)
        } else {
            self.record.hash.as_ref()
        }
    }

    pub fn fails(&self) -> bool {
        matches!(self.check, Check::Differs | Check::Absent)
    }

    fn matches(&self) -> bool {
        self.record.hash.as_ref() == Some(&self.computed)
    }
}

impl<'a> Chains<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        let (mut rows, mut checkpoints, format) = (Vec::new(), Vec::new(), scenario.format);
        let has_secret = scenario.secrets.iter().any(|it| it == SECRET);
        let is_known = |record: &Record, computed: &String| {
            !format.keys_hash || (has_secret && record.hash.as_ref() == Some(computed))
        };
        for (number, file) in scenario.files.iter().enumerate() {
            for record in &file.records {
                rows.push(Row {
                    record,
                    file: number,
                    chain: (file.system.as_deref(), &record.chain),
                    computed: Some(record.computed_hash(format))
                        .filter(|it| is_known(record, it))
                        .unwrap_or_default(),
                    check: Check::Absent,
                    original: rows.len(),
                    parent: None,
                });
            }
        }
        for (number, file) in scenario.files.iter().enumerate() {
            for checkpoint in &file.checkpoints {
                let own = (file.system.as_deref(), checkpoint.chain.as_str());
                let named = || rows.iter().map(|row| row.chain).filter(|chain| chain.1 == own.1);
                let chain = named().find(|chain| *chain == own).or(named().next()).unwrap_or(own);
                checkpoints.push((checkpoint, number, chain));
            }
        }
        let mut chains = Self { rows, checkpoints, groups: (0..scenario.files.len()).collect() };
        chains.return_strays();
        chains.group();
        chains.check_hashes(format.stores_hash, format.keys_hash);
        chains.merge_repeats();
        chains.link();
        chains
    }

    /// The rows that are not repeats, and of which `is_wanted` holds.
    pub fn records(&self, is_wanted: impl Fn(&Row) -> bool) -> Vec<usize> {
        let is_kept = |at: &usize| self.rows[*at].original == *at && is_wanted(&self.rows[*at]);
        (0..self.rows.len()).filter(is_kept).collect()
    }

    pub fn copies(&self, original: usize) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(move |row| row.original == original)
    }

    pub fn names(&self) -> Vec<ChainName<'a>> {
        let mut names: Vec<_> = self.rows.iter().map(|row| row.chain).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Step 4.
    fn return_strays(&mut self) {
        for at in 0..self.rows.len() {
            let row = &self.rows[at];
            let is_neighbour = |other: &&Row| {
                let is_linked =
                    other.record.hash == row.record.link || other.record.link == row.record.hash;
                other.matches() && other.chain.0 == row.chain.0 && is_linked
            };
            let homes: Vec<_> = self.rows.iter().filter(is_neighbour).map(|it| it.chain).collect();
            if row.record.hash.is_some() && !row.matches() && !homes.contains(&row.chain) {
                self.rows[at].chain = homes.first().copied().unwrap_or(row.chain);
            }
        }
    }

    /// Each file with each chain that it holds a row or a checkpoint of.
    pub fn mentions(&self) -> Vec<(usize, ChainName<'a>)> {
        let of_checkpoints = self.checkpoints.iter().map(|(_, file, chain)| (*file, *chain));
        self.rows.iter().map(|row| (row.file, row.chain)).chain(of_checkpoints).collect()
    }

    fn group(&mut self) {
        let mentions = self.mentions();
        for left in &mentions {
            for right in mentions.iter().filter(|right| right.1 == left.1) {
                let both = [self.groups[left.0], self.groups[right.0]];
                let joined = self.groups.iter_mut().filter(|group| both.contains(group));
                joined.for_each(|group| *group = both[0].min(both[1]));
            }
        }
    }

    fn family(&self, at: usize) -> impl Iterator<Item = &Row<'a>> {
        let group = self.groups[self.rows[at].file];
        self.rows.iter().filter(move |row| self.groups[row.file] == group)
    }

    /// Step 5.
    fn check_hashes(&mut self, stores_hash: bool, keys_hash: bool) {
        let is_held = |row: &Row| {
            let is_chained = |it: &Row| it.record.link.is_some() || it.record.signature.is_some();
            !stores_hash && self.rows.iter().any(|it| it.chain == row.chain && is_chained(it))
        };
        let check = |(at, row): (usize, &Row)| match &row.record.hash {
            Some(_) if row.matches() => Check::Matches,
            Some(_) if keys_hash && !self.rows.iter().any(Row::matches) => Check::Unreproduced,
            Some(_) => Check::Differs,
            None if is_held(row) => Check::HeldByNext,
            None if self.family(at).any(|it| it.record.hash.is_some() || is_held(it)) => {
                Check::Absent
            }
            None => Check::NoChain,
        };
        let checks: Vec<_> = self.rows.iter().enumerate().map(check).collect();
        self.rows.iter_mut().zip(checks).for_each(|(row, check)| row.check = check);
    }

    /// Step 6.
    fn merge_repeats(&mut self) {
        for at in 0..self.rows.len() {
            let row = &self.rows[at];
            let is_same = |it: &Row| {
                let is_same_content = if row.hash().is_some() {
                    it.computed == row.computed
                } else {
                    it.record == row.record
                };
                (it.chain, &it.record.id, &it.record.hash, &it.record.link, it.check)
                    == (row.chain, &row.record.id, &row.record.hash, &row.record.link, row.check)
                    && is_same_content
            };
            self.rows[at].original = self.rows.iter().position(is_same).unwrap();
        }
        let is_unreproduced = |at: &usize| {
            let group = self.groups[self.rows[*at].file];
            let hashed =
                self.records(|it| self.groups[it.file] == group && it.record.hash.is_some());
            self.rows[*at].check == Check::Differs
                && hashed.len() >= 3
                && !self.family(*at).any(Row::matches)
        };
        let unreproduced: Vec<_> = (0..self.rows.len()).filter(is_unreproduced).collect();
        unreproduced.into_iter().for_each(|at| self.rows[at].check = Check::Unreproduced);
    }

    /// Step 7. These scenarios have no loops.
    fn link(&mut self) {
        for at in self.records(|row| row.record.link.is_some() && row.check != Check::NoChain) {
            let (chain, link) = (self.rows[at].chain, self.rows[at].record.link.as_ref());
            let edited =
                self.records(|it| it.chain == chain && it.fails() && Some(&it.computed) == link);
            self.rows[at].parent = self.with_hash(chain, link).or(edited.first().copied());
        }
    }

    /// Of several, the first that does not fail, or else the first.
    pub fn with_hash(&self, chain: ChainName, hash: Option<&String>) -> Option<usize> {
        let named = self.records(|it| it.chain == chain && it.hash() == hash);
        named.iter().find(|it| !self.rows[**it].fails()).or(named.first()).copied()
    }

    pub fn children(&self, at: usize) -> Vec<usize> {
        self.records(|row| row.parent == Some(at))
    }

    pub fn takes_part(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let is_loose = row.check == Check::Absent && row.record.link.is_none();
        row.check != Check::NoChain && (!is_loose || !self.children(at).is_empty())
    }

    fn length(&self, at: usize) -> usize {
        1 + self.children(at).into_iter().map(|child| self.length(child)).max().unwrap_or(0)
    }

    /// A row and all that descend from it, in order.
    pub fn piece(&self, first: usize) -> Vec<usize> {
        let mut children = self.children(first);
        children.sort_by_key(|child| self.length(*child));
        [first]
            .into_iter()
            .chain(children.into_iter().flat_map(|child| self.piece(child)))
            .collect()
    }

    fn rank(&self, first: usize) -> (bool, i64) {
        let row = &self.rows[first];
        (row.record.link.is_some() || row.fails(), row.record.hour)
    }

    /// Step 8: the first row of each of a chain's pieces, in order.
    pub fn firsts(&self, chain: ChainName) -> Vec<usize> {
        let mut firsts = self.records(|row| row.chain == chain && row.parent.is_none());
        firsts.retain(|at| self.takes_part(*at));
        firsts.sort_by_key(|at| self.rank(*at));
        firsts
    }

    pub fn order(&self, chain: ChainName) -> Vec<usize> {
        let mut order: Vec<_> =
            self.firsts(chain).into_iter().flat_map(|at| self.piece(at)).collect();
        let hour = |at: usize| self.rows[at].record.hour;
        for at in
            self.records(|row| row.chain == chain).into_iter().filter(|at| !self.takes_part(*at))
        {
            let place = order.iter().position(|it| hour(*it) > hour(at)).unwrap_or(order.len());
            order.insert(place, at);
        }
        order
    }

    /// Whether the specification leaves the order open: between pieces of one time, branches of one
    /// length or rows with one hash, or for a row that is slotted in.
    pub fn has_tie(&self) -> bool {
        let all = self.records(|_| true);
        let are_tied = |&left: &usize, &right: &usize| {
            let (one, other) = (&self.rows[left], &self.rows[right]);
            let are_level = match one.parent {
                None => self.rank(left) == self.rank(right),
                Some(_) => self.length(left) == self.length(right),
            };
            let are_twins = one.hash() == other.hash() && one.fails() == other.fails();
            one.chain == other.chain && (are_twins || (one.parent == other.parent && are_level))
        };
        all.iter().any(|left| all.iter().any(|right| left < right && are_tied(left, right)))
            || all.iter().any(|at| !self.takes_part(*at) && self.rows[*at].check == Check::Absent)
    }
}
