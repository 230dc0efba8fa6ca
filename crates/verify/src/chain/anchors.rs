//! Ties chains to expected heads and checkpoints, and spreads each anchor back along the links.

use std::collections::HashMap;

use super::signers::Worth;
use super::{Parent, Weighing};
use crate::fault::{self, Occurrence, Subject};
use crate::keys::Scheme;
use crate::profile::spec::TargetSpec;
use crate::recipe::Tree;
use crate::scan::{Checkpoint, Flags, RowKind, Target};
use crate::verdict::{Voucher, VoucherKind};
use crate::{ExpectedHash, Scope, Trust};

/// Where a checkpoint points.
enum Aim {
    Row(u32),
    /// At the record before the chain's first.
    Start,
    /// At records older than any here.
    Earlier,
    /// At records that may be in an archive, which keeps no sequence numbers in the case.
    Archived,
    Contradicted(Occurrence),
}

impl Weighing {
    pub(super) fn anchor(&mut self, trust: &Trust) {
        trust.heads.iter().for_each(|head| self.expect_head(head));
        let checkpoints = std::mem::take(&mut self.scan.ledger.checkpoints);
        let mut by_sequence = HashMap::new();
        if checkpoints.iter().any(|checkpoint| matches!(checkpoint.target, Target::Batch { .. })) {
            for &(row, sequence) in
                self.ledger().sequences.iter().filter(|(row, _)| !self.has(*row, Flags::TWIN))
            {
                by_sequence.insert((self.row(row).chain, sequence), row);
            }
        }
        for checkpoint in &checkpoints {
            self.check_checkpoint(checkpoint, &by_sequence, trust);
        }
        self.scan.ledger.checkpoints = checkpoints;
        self.chain_numbers().for_each(|chain| self.spread(chain));
    }

    fn expect_head(&mut self, expected: &ExpectedHash) {
        let is_candidate = |chain: &u32| {
            !self.course(*chain).order.is_empty() && self.in_scope(*chain, &expected.scope)
        };
        let chains: Vec<u32> = self.chain_numbers().filter(is_candidate).collect();
        let rows: Vec<u32> =
            chains.iter().filter_map(|chain| self.find_stated(*chain, &expected.hash)).collect();
        for &row in &rows {
            let chain = self.row(row).chain;
            let (fingerprint, reaches) =
                (Some(self.spelled(chain, self.row(row).hash)), self.position(row));
            let voucher = Voucher {
                kind: VoucherKind::ExpectedHead,
                label: String::new(),
                fingerprint,
                public_key: None,
                reaches,
            };
            self.course_mut(chain).vouchers.push(voucher);
            self.flag(row, Flags::ANCHORED);
            self.prove_end(row);
        }
        if !rows.is_empty() || self.is_digest(expected) || self.is_named_in_archive(expected) {
            return;
        }
        let missed = |subject, chain: Option<u32>| {
            Occurrence::new(&fault::HEAD_MISMATCH, subject)
                .comparing(&expected.hash, self.head_text(chain))
        };
        let found = match (&expected.scope, &chains[..]) {
            (Scope::Everything, [] | [_, _, ..]) => vec![missed(Subject::Everything, None)],
            _ => chains.iter().map(|chain| missed(Subject::Chain(*chain), Some(*chain))).collect(),
        };
        self.found.extend(found);
    }

    fn head_text(&self, chain: Option<u32>) -> String {
        let head = chain
            .and_then(|chain| Some(self.spelled(chain, self.row(self.course(chain).ends?.1).hash)));
        head.unwrap_or_else(|| "no record has this hash".to_owned())
    }

    /// The linked row with a hash that was typed, or stated in the evidence.
    pub(super) fn find_stated(&self, chain: u32, hash: &str) -> Option<u32> {
        let row = self.find(chain, self.typed(chain, hash)?)?;
        (!matches!(self.row(row).kind, RowKind::Unhashed | RowKind::Unchained)).then_some(row)
    }

    /// An anchor on a chain's last row shows that nothing was cut off before it was made.
    pub(super) fn prove_end(&mut self, row: u32) {
        let course = self.course_mut(self.row(row).chain);
        course.end_proved |= course.ends.is_some_and(|(_, last)| last == row);
    }

    fn check_checkpoint(
        &mut self,
        checkpoint: &Checkpoint,
        by_sequence: &HashMap<(u32, u64), u32>,
        trust: &Trust,
    ) {
        let (chain, place) =
            (checkpoint.chain, Subject::Line { source: checkpoint.source, line: checkpoint.line });
        let aim = self.aim(checkpoint, by_sequence, place);
        let time = checkpoint.time.or(if let Aim::Row(row) = aim {
            Some(self.row(row).time)
        } else {
            None
        });
        let worth = checkpoint.signed.map(|signed| self.judge(chain, signed, time, place, trust));
        if worth.is_none()
            && checkpoint.scheme == Some(Scheme::HmacSha256)
            && !trust.secrets.is_empty()
        {
            self.found.push(
                Occurrence::new(&fault::SIGNATURE_MISSING, place)
                    .detail("The checkpoint has no signature"),
            );
        }
        // A checkpoint that is itself forged says nothing about the chain.
        if worth.is_some_and(Worth::fails) {
            return;
        }
        let anchors = worth.is_some_and(Worth::anchors);
        match aim {
            Aim::Row(row) => {
                worth.into_iter().for_each(|worth| self.vouch(row, worth));
                if anchors {
                    self.prove_end(row);
                }
            }
            Aim::Start => self.course_mut(chain).start_proved |= anchors,
            Aim::Earlier => self.raise(&fault::SUMMARY_UNCHECKED, place),
            Aim::Archived => self.raise(&fault::NEEDS_ARCHIVE, place),
            // With no records at all, the finding is that there is nothing to check.
            Aim::Contradicted(_) if self.ledger().rows.is_empty() => {}
            Aim::Contradicted(occurrence) => self.found.push(occurrence),
        }
    }

    fn aim(
        &self,
        checkpoint: &Checkpoint,
        by_sequence: &HashMap<(u32, u64), u32>,
        place: Subject,
    ) -> Aim {
        let chain = checkpoint.chain;
        let first = self.course(chain).ends.map(|(first, _)| first);
        let lacks_beginning =
            first.is_some_and(|first| self.parents[first as usize] != Parent::GENESIS);
        let unreached = |hash: &str| {
            Aim::Contradicted(
                Occurrence::new(&fault::CHECKPOINT_MISMATCH, place)
                    .comparing(hash, self.head_text(Some(chain))),
            )
        };
        match &checkpoint.target {
            Target::Head(hash) => {
                let began = self.course(chain).order.first().map(|row| self.row(*row).time);
                match self.find_stated(chain, hash) {
                    Some(row) => Aim::Row(row),
                    None if first.is_some_and(|first| {
                        self.ledger().link(first) == self.typed(chain, hash)
                    }) =>
                    {
                        Aim::Start
                    }
                    None if lacks_beginning
                        && checkpoint
                            .time
                            .is_some_and(|time| began.is_none_or(|began| time < began)) =>
                    {
                        Aim::Earlier
                    }
                    None => unreached(hash),
                }
            }
            Target::Batch { root, sequences, spec } => {
                let row_of = |sequence| by_sequence.get(&(chain, sequence)).copied();
                let Some(rows) = sequences
                    .clone()
                    .map(row_of)
                    .collect::<Option<Vec<u32>>>()
                    .filter(|rows| !rows.is_empty())
                else {
                    let known = || {
                        by_sequence
                            .keys()
                            .filter(|(own, _)| *own == chain)
                            .map(|(_, sequence)| *sequence)
                    };
                    let is_bridge = |row: u32| self.row(row).kind == RowKind::Bridge;
                    let is_earlier = (lacks_beginning || first.is_some_and(is_bridge))
                        && known().min().is_some_and(|lowest| {
                            *sequences.start() < lowest
                                && (*sequences.end() < lowest || row_of(*sequences.end()).is_some())
                        });
                    let is_past_the_end =
                        self.course(chain).ends.is_some_and(|(_, last)| !is_bridge(last))
                            && known().max().is_some_and(|highest| *sequences.end() > highest);
                    return if is_earlier {
                        Aim::Earlier
                    } else if !is_past_the_end && self.is_partly_archived(chain) {
                        Aim::Archived
                    } else {
                        unreached(root)
                    };
                };
                let TargetSpec::Batch { tree, .. } =
                    &self.scan.catalog.spec(checkpoint.profile).checkpoints[*spec].target
                else {
                    return unreached(root);
                };
                match self.root_mismatch(checkpoint.profile, tree, &rows, root) {
                    None => Aim::Row(rows[rows.len() - 1]),
                    Some(computed) => Aim::Contradicted(
                        Occurrence::new(&fault::CHECKPOINT_MISMATCH, place)
                            .detail("The batch's Merkle root")
                            .comparing(computed, root),
                    ),
                }
            }
        }
    }

    /// The Merkle root over the hashes of `rows`, in hex, if it is not the one `stated`.
    pub(super) fn root_mismatch(
        &self,
        profile: u32,
        tree: &Tree,
        rows: &[u32],
        stated: &str,
    ) -> Option<String> {
        let spec = self.scan.catalog.spec(profile);
        let digest = |row: &u32| {
            spec.chain
                .as_ref()?
                .spelling
                .digest(&self.spelled(self.row(*row).chain, self.row(*row).hash))
        };
        let root = rows
            .iter()
            .map(digest)
            .collect::<Option<_>>()
            .and_then(|hashes| tree.root_of_hashes(&spec.paths, hashes));
        let computed = root.map(const_hex::encode).unwrap_or_default();
        (!computed.eq_ignore_ascii_case(stated)).then_some(computed)
    }

    /// An anchor covers what its row's hash covers, and so the row before, and so on back. It stops
    /// at a row that does not match its hash, since that row's link proves nothing.
    fn spread(&mut self, chain: u32) {
        let order = std::mem::take(&mut self.course_mut(chain).order);
        for &number in order.iter().rev() {
            let row = self.scan.ledger.row_mut(number);
            if row.flags.has(Flags::MISMATCHED | Flags::UNREPRODUCED)
                || matches!(row.kind, RowKind::Unhashed | RowKind::Unchained)
            {
                row.flags.set(Flags::ANCHORED, false);
            }
            if row.flags.has(Flags::ANCHORED)
                && !row.flags.has(Flags::LINK_UNHASHED)
                && let Some(parent) = self.parents[number as usize].row()
            {
                self.flag(parent, Flags::ANCHORED);
            }
        }
        self.course_mut(chain).order = order;
    }
}
