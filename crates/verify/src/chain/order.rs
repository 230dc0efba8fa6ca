//! Puts each chain's rows in order by their links. The result does not depend on file order.

use std::collections::HashMap;

use super::{Parent, Weighing};
use crate::scan::{Flags, RowKind};

const NOBODY: u32 = u32::MAX;

/// Each row's children. Nearly every row has one or none.
struct Children {
    first: Vec<u32>,
    /// All the children of the rows that have several.
    several: HashMap<u32, Vec<u32>>,
}

impl Children {
    fn of(&self, row: u32) -> &[u32] {
        match &self.first[row as usize] {
            &NOBODY => &[],
            only => self.several.get(&row).map_or(std::slice::from_ref(only), Vec::as_slice),
        }
    }

    fn add(&mut self, parent: u32, child: u32) {
        match self.first[parent as usize] {
            NOBODY => self.first[parent as usize] = child,
            first => self.several.entry(parent).or_insert_with(|| vec![first]).push(child),
        }
    }

    fn remove(&mut self, parent: u32, child: u32) {
        match self.several.get_mut(&parent) {
            Some(children) => children.retain(|other| *other != child),
            None => self.first[parent as usize] = NOBODY,
        }
    }

    /// Appends `root` and all that descends from it, each row after its parent.
    fn walk(&self, root: u32, order: &mut Vec<u32>) {
        let mut waiting = vec![root];
        while let Some(row) = waiting.pop() {
            order.push(row);
            waiting.extend(self.of(row).iter().rev());
        }
    }
}

impl Weighing {
    /// Returns each set of rows that claim the same predecessor, the longest branch last.
    pub(super) fn order(&mut self) -> Vec<Vec<u32>> {
        let mut children =
            Children { first: vec![NOBODY; self.parents.len()], several: HashMap::new() };
        let (mut roots, mut unlinked) = (Vec::new(), vec![Vec::new(); self.courses.len()]);
        let mut linked = 0;
        for row in self.row_numbers().filter(|row| !self.has(*row, Flags::REPEAT)) {
            let parent = self.parents[row as usize];
            match parent.row() {
                Some(parent) => children.add(parent, row),
                None if parent == Parent::UNLINKED => {
                    unlinked[self.row(row).chain as usize].push(row)
                }
                None => roots.push(row),
            }
            linked += usize::from(parent != Parent::UNLINKED);
        }
        let mut reached = Vec::with_capacity(linked);
        roots.iter().for_each(|root| children.walk(*root, &mut reached));
        if reached.len() < linked {
            self.cut_loops(&mut children, &mut roots, &mut reached);
        }

        let mut heights = vec![0_u32; self.parents.len()];
        for row in reached.into_iter().rev() {
            if let Some(parent) = self.parents[row as usize].row() {
                heights[parent as usize] = heights[parent as usize].max(heights[row as usize] + 1);
            }
        }
        let name = |row: u32| (self.row(row).hash, self.ledger().id(row));
        for siblings in children.several.values_mut() {
            siblings.sort_by_key(|row| {
                (
                    heights[*row as usize],
                    !self.has(*row, Flags::MISMATCHED),
                    self.row(*row).time,
                    name(*row),
                )
            });
        }
        let dates = self.dates_of(&roots, &children);
        roots.sort_by_key(|row| {
            let starts_well = self.parents[*row as usize] == Parent::GENESIS
                && !self.has(*row, Flags::MISMATCHED);
            (self.row(*row).chain, !starts_well, dates[row], heights[*row as usize], name(*row))
        });

        self.positions = heights;
        for root in &roots {
            let chain = self.row(*root).chain;
            children.walk(*root, &mut self.courses[chain as usize].order);
        }
        for (chain, unlinked) in (0..).zip(unlinked) {
            self.place(chain, unlinked);
        }
        self.forks(children, &roots)
    }

    /// Rows that no root leads to hang from a loop of links, which only a changed hash can make.
    fn cut_loops(&mut self, children: &mut Children, roots: &mut Vec<u32>, reached: &mut Vec<u32>) {
        let mut is_seen = vec![false; self.parents.len()];
        let mut marked = 0;
        for start in self.row_numbers() {
            reached[marked..].iter().for_each(|row| is_seen[*row as usize] = true);
            marked = reached.len();
            if is_seen[start as usize]
                || self.has(start, Flags::REPEAT)
                || self.parents[start as usize].row().is_none()
            {
                continue;
            }
            let up = |row: &u32| self.parents[*row as usize].row();
            let inside = std::iter::successors(Some(start), up)
                .find(|row| std::mem::replace(&mut is_seen[*row as usize], true))
                .unwrap_or(start);
            let ring = std::iter::successors(Some(inside), |row| {
                up(row).filter(|parent| *parent != inside)
            });
            let cut = ring
                .min_by_key(|row| {
                    (!self.has(*row, Flags::MISMATCHED), self.row(*row).time, self.row(*row).hash)
                })
                .unwrap_or(inside);
            children.remove(self.parents[cut as usize].0, cut);
            self.parents[cut as usize] = Parent::MISSING;
            roots.push(cut);
            children.walk(cut, reached);
        }
    }

    /// When each piece begins. A bridge has no time, so it takes that of the first record after it.
    fn dates_of(&self, roots: &[u32], children: &Children) -> HashMap<u32, i64> {
        let date = |root: u32| {
            let mut line =
                std::iter::successors(Some(root), |row| children.of(*row).last().copied());
            line.find(|row| self.row(*row).kind != RowKind::Bridge)
                .map_or(i64::MIN, |row| self.row(row).time)
        };
        roots.iter().map(|root| (*root, date(*root))).collect()
    }

    /// Slots the rows that have no link in by their times, and numbers the chain.
    fn place(&mut self, chain: u32, mut unlinked: Vec<u32>) {
        let mut order = std::mem::take(&mut self.course_mut(chain).order);
        let ends = order.first().copied().zip(order.last().copied());
        if !unlinked.is_empty() {
            unlinked.sort_by_key(|row| (self.row(*row).time, self.row(*row).hash));
            let mut unlinked = unlinked.into_iter().peekable();
            for row in std::mem::take(&mut order) {
                order.extend(std::iter::from_fn(|| {
                    unlinked.next_if(|loose| self.row(*loose).time < self.row(row).time)
                }));
                order.push(row);
            }
            order.extend(unlinked);
        }
        let mut position = 0;
        for row in &order {
            self.positions[*row as usize] = position;
            position += u32::from(self.row(*row).kind != RowKind::Bridge);
        }
        let course = self.course_mut(chain);
        (course.order, course.ends) = (order, ends);
    }

    fn forks(&self, children: Children, roots: &[u32]) -> Vec<Vec<u32>> {
        let mut rival_roots: HashMap<_, Vec<u32>> = HashMap::new();
        for root in roots {
            rival_roots
                .entry((self.row(*root).chain, self.ledger().link(*root)))
                .or_default()
                .push(*root);
        }
        let mut forks: Vec<_> = children
            .several
            .into_values()
            .chain(rival_roots.into_values())
            .filter(|rows| rows.len() > 1)
            .collect();
        forks.sort_by_key(|rows| (self.row(rows[0]).chain, self.position(rows[0])));
        forks
    }
}
