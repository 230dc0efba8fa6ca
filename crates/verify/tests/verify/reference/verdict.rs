//! Steps 9 to 14 of `docs/spec/verification.md`, word for word and with no thought for speed.

use std::collections::BTreeSet;

use ring::signature::{ED25519, UnparsedPublicKey};
use tickmark_verify::Severity::{self, Doubt, Failure};
use tickmark_verify::{Code, Integrity, Verdict};

use super::Outcome;
use super::chains::{ChainName, Chains, Check, Row};
use super::model::{Checkpoint, Hours, Pin, Scenario, Signs, mac, merkle_root};

/// A failure or a doubt. Notes do not bear on the verdict.
struct Finding<'a> {
    code: Code,
    severity: Severity,
    chain: Option<ChainName<'a>>,
    names: Option<usize>,
}

struct Judgement {
    holds: bool,
    anchors: bool,
    fault: Option<(Code, Severity)>,
}

struct Reference<'a> {
    scenario: &'a Scenario,
    chains: &'a Chains<'a>,
    findings: Vec<Finding<'a>>,
    /// The rows that an anchoring attestation points to.
    pointed_to: BTreeSet<usize>,
    signature_holds: BTreeSet<usize>,
    signature_failed: BTreeSet<usize>,
    is_secret_used: bool,
    /// The chains with a signature by any key, by a revoked one, and by a trusted one.
    signed_by_key: BTreeSet<ChainName<'a>>,
    signed_by_revoked: BTreeSet<ChainName<'a>>,
    signed_by_trusted: BTreeSet<ChainName<'a>>,
}

pub fn verify(scenario: &Scenario, chains: &Chains) -> Outcome {
    let (pointed_to, signature_holds, signature_failed) = Default::default();
    let (signed_by_key, signed_by_revoked, signed_by_trusted) = Default::default();
    let mut reference = Reference {
        scenario,
        chains,
        findings: Vec::new(),
        pointed_to,
        signature_holds,
        signature_failed,
        is_secret_used: false,
        signed_by_key,
        signed_by_revoked,
        signed_by_trusted,
    };
    chains.rows.iter().for_each(|row| reference.judge_record(row));
    for (checkpoint, file, chain) in &chains.checkpoints {
        reference.judge_checkpoint(checkpoint, *file, *chain);
    }
    reference.find_heads_and_starts();
    for chain in chains.names() {
        reference.check_rows(chain);
        reference.check_links(chain);
        reference.check_genesis(chain);
        reference.require_signatures(chain);
    }
    if scenario.files.iter().any(|file| file.is_filtered) {
        reference.findings.push(Finding {
            code: Code::Filtered,
            severity: Doubt,
            chain: None,
            names: None,
        });
    }
    reference.conclude()
}

fn is_within((from, until): Hours, first: i64, last: i64) -> bool {
    from.is_none_or(|from| last >= from) && until.is_none_or(|until| first < until)
}

impl<'a> Reference<'a> {
    fn row(&self, at: usize) -> &'a Row<'a> {
        &self.chains.rows[at]
    }

    fn name(&mut self, code: Code, severity: Severity, at: usize) {
        self.findings.push(Finding {
            code,
            severity,
            chain: Some(self.row(at).chain),
            names: Some(at),
        });
    }

    fn state_of_chain(&mut self, code: Code, severity: Severity, chain: ChainName<'a>) {
        self.findings.push(Finding { code, severity, chain: Some(chain), names: None });
    }

    fn state_of_file(&mut self, (code, severity): (Code, Severity), file: usize) {
        for (_, chain) in self.chains.mentions().into_iter().filter(|it| it.0 == file) {
            self.state_of_chain(code, severity, chain);
        }
    }

    fn owed_pins(&self, chain: ChainName) -> Vec<&'a Pin> {
        let covers =
            |pin: &&Pin| !pin.is_revoked && pin.chain.as_ref().is_none_or(|it| it == chain.1);
        self.scenario.pins.iter().filter(covers).collect()
    }

    /// Step 9, for a record's own signature.
    fn judge_record(&mut self, row: &Row<'a>) {
        let (format, at) = (self.scenario.format, row.original);
        if format.keys_hash && row.check == Check::Matches {
            self.pointed_to.insert(at);
            self.is_secret_used = true;
        }
        let Some(signature) = &row.record.signature else { return };
        if self.is_adrift(row.chain) {
            self.signed_by_key.extend((!format.signs_with_secret).then_some(row.chain));
            if !self.owed_pins(row.chain).is_empty() {
                self.name(Code::ProofUnchecked, Doubt, at);
            }
            return;
        }
        let time = format.protects_time.then_some(row.record.hour);
        let Judgement { holds, anchors, fault } =
            self.judge(signature, &row.record.message(format), row.chain, time);
        fault.into_iter().for_each(|(code, severity)| self.name(code, severity, at));
        self.pointed_to.extend(anchors.then_some(at));
        self.signature_holds.extend(holds.then_some(at));
        self.signature_failed.extend(matches!(fault, Some((_, Failure))).then_some(at));
    }

    /// The key or the secret under which a signature holds.
    fn signer(&self, (signature, carried): &(String, String), message: &str) -> Option<String> {
        let Scenario { format, pins, secrets, .. } = self.scenario;
        let holds = |key: &&String| {
            let [key, signature] = [*key, signature].map(|hex| const_hex::decode(hex).unwrap());
            UnparsedPublicKey::new(&ED25519, key).verify(message.as_bytes(), &signature).is_ok()
        };
        let signer = if format.signs_with_secret {
            secrets.iter().find(|secret| mac(secret, message) == *signature)
        } else if format.carries_key {
            Some(carried).filter(holds)
        } else {
            pins.iter().map(|pin| &pin.key).find(holds)
        };
        signer.cloned()
    }

    /// Three or more rows, all held by next, of which none has a parent or a signature that holds.
    fn is_adrift(&self, chain: ChainName) -> bool {
        let is_signed = |row: &Row| {
            let message = row.record.message(self.scenario.format);
            row.record.signature.iter().any(|it| self.signer(it, &message).is_some())
        };
        let is_loose = |at: &usize| self.is_held(*at) && self.row(*at).parent.is_none();
        let rows = self.chains.records(|row| row.chain == chain);
        rows.len() >= 3
            && rows.iter().all(is_loose)
            && !rows.iter().any(|at| self.chains.copies(*at).any(is_signed))
    }

    /// The table of step 9. `time` is the protected one.
    fn judge(
        &mut self,
        signature: &(String, String),
        message: &str,
        chain: ChainName<'a>,
        time: Option<i64>,
    ) -> Judgement {
        let Scenario { format, pins, secrets, .. } = self.scenario;
        let signer = self.signer(signature, message);
        if format.signs_with_secret {
            let holds = signer.is_some();
            self.is_secret_used |= holds;
            let fault =
                (!holds && !secrets.is_empty()).then_some((Code::SignatureInvalid, Failure));
            return Judgement { holds, anchors: holds, fault };
        }
        self.signed_by_key.insert(chain);
        let (owed, mut anchors) = (self.owed_pins(chain), false);
        let own: Vec<_> = owed.iter().filter(|pin| Some(&pin.key) == signer.as_ref()).collect();
        let covers = |pin: &&&Pin| match time {
            Some(hour) => is_within(pin.valid, hour, hour),
            None => pin.valid == (None, None),
        };
        let fault = match &signer {
            None if format.carries_key => Some((Code::SignatureInvalid, Failure)),
            None if owed.is_empty() => None,
            None => Some((Code::SignatureInvalid, Failure)),
            Some(key) if pins.iter().any(|pin| pin.is_revoked && pin.key == *key) => {
                self.signed_by_revoked.insert(chain);
                None
            }
            Some(_) if own.iter().any(covers) => {
                anchors = true;
                self.signed_by_trusted.insert(chain);
                None
            }
            Some(_) if !own.is_empty() && time.is_none() => Some((Code::KeyMismatch, Doubt)),
            Some(_) => (!owed.is_empty()).then_some((Code::KeyMismatch, Failure)),
        };
        Judgement { holds: signer.is_some(), anchors, fault }
    }

    /// Steps 9 and 10, for a checkpoint.
    fn judge_checkpoint(&mut self, it: &Checkpoint, file: usize, chain: ChainName<'a>) {
        let Scenario { format, secrets, .. } = self.scenario;
        let time = (format.protects_time || it.signature.is_none()).then_some(it.hour);
        let is_owed = format.signs_checkpoints && format.signs_with_secret && !secrets.is_empty();
        let Judgement { anchors, fault, .. } = match &it.signature {
            Some(signature) => self.judge(signature, &it.message(*format), chain, time),
            None => {
                let fault = is_owed.then_some((Code::SignatureMissing, Failure));
                Judgement { holds: false, anchors: false, fault }
            }
        };
        fault.into_iter().for_each(|fault| self.state_of_file(fault, file));
        if matches!(fault, Some((_, Failure))) {
            return;
        }
        let target = match it.batch {
            None => self.head(&it.hash, chain, time),
            Some(batch) => self.batch(&it.hash, chain, batch),
        };
        match target {
            Ok(row) => self.pointed_to.extend(row.filter(|_| anchors)),
            Err(Failure) if self.is_filtered_group(self.chains.groups[file]) => {}
            Err(severity) => self.state_of_file((Code::HeadMismatch, severity), file),
        }
    }

    /// The row that a checkpoint's head points to, if any; or how bad it is that none has it.
    fn head(
        &self,
        hash: &String,
        chain: ChainName,
        time: Option<i64>,
    ) -> Result<Option<usize>, Severity> {
        if let Some(row) = self.chains.with_hash(chain, Some(hash)) {
            return Ok(Some(row));
        }
        let first = self.chains.firsts(chain).first().map(|at| self.row(*at).record);
        let first = first.filter(|first| first.link.is_some()).ok_or(Failure)?;
        match time.is_some_and(|time| time < first.hour) {
            _ if first.link.as_ref() == Some(hash) => Ok(None),
            true if self.scenario.format.protects_time => Ok(None),
            true => Err(Doubt),
            false => Err(Failure),
        }
    }

    /// The same for a batch's root.
    fn batch(
        &self,
        root: &str,
        chain: ChainName,
        (from, to): (u64, u64),
    ) -> Result<Option<usize>, Severity> {
        let chains = self.chains;
        let mut rows = chains.order(chain);
        rows.retain(|at| {
            self.row(*at).hash().is_some_and(|it| chains.with_hash(chain, Some(it)) == Some(*at))
        });
        let counting = |seq: u64| rows.iter().copied().rfind(|at| self.row(*at).record.seq == seq);
        if let Some(batch) = (from..=to).map(counting).collect::<Option<Vec<_>>>() {
            let hashes: Vec<_> =
                batch.iter().filter_map(|at| self.row(*at).hash().cloned()).collect();
            return if merkle_root(&hashes) == root {
                Ok(batch.last().copied())
            } else {
                Err(Failure)
            };
        }
        let is_cut =
            chains.firsts(chain).first().is_some_and(|at| self.row(*at).record.link.is_some());
        let lowest = rows.iter().map(|at| self.row(*at).record.seq).min().ok_or(Failure)?;
        let is_earlier = from < lowest && (to < lowest || counting(to).is_some());
        if is_cut && is_earlier { Ok(None) } else { Err(Failure) }
    }

    fn is_filtered_group(&self, group: usize) -> bool {
        let files = self.chains.groups.iter().zip(&self.scenario.files);
        let own = files.filter(|(its, file)| **its == group && !file.records.is_empty());
        own.map(|(_, file)| file.is_filtered).reduce(|all, one| all && one) == Some(true)
    }

    fn is_filtered(&self, at: usize) -> bool {
        self.chains.copies(at).all(|copy| self.scenario.files[copy.file].is_filtered)
    }

    /// Step 10, and the expected starts of step 11.
    fn find_heads_and_starts(&mut self) {
        let chains = self.chains;
        let firsts: Vec<_> = chains
            .names()
            .into_iter()
            .filter_map(|it| chains.firsts(it).first().copied())
            .collect();
        let with_hash = |hash| chains.records(|row| row.hash() == Some(hash));
        let is_first_link =
            |hash| firsts.iter().any(|at| chains.rows[*at].record.link.as_ref() == Some(hash));
        let is_filtered = |group: &usize| self.is_filtered_group(*group);
        let is_excused = chains.groups.iter().any(is_filtered);
        let of_group = |at: &usize| (*at, is_filtered(&chains.groups[chains.rows[*at].file]));
        let named: Vec<_> = firsts.iter().map(of_group).collect();
        for head in &self.scenario.heads {
            self.pointed_to.extend(with_hash(head));
            if with_hash(head).is_empty() && !is_excused {
                self.findings.push(Finding {
                    code: Code::HeadMismatch,
                    severity: Failure,
                    chain: None,
                    names: None,
                });
            }
        }
        for start in &self.scenario.starts {
            if with_hash(start).is_empty() && !is_first_link(start) {
                for &(at, is_filtered) in &named {
                    match is_filtered {
                        true => self.name(Code::Filtered, Doubt, at),
                        false => self.name(Code::Gap, Failure, at),
                    }
                }
            }
        }
    }

    fn is_anchored(&self, at: usize) -> bool {
        matches!(self.row(at).check, Check::Matches | Check::HeldByNext)
            && (self.pointed_to.contains(&at)
                || self.chains.children(at).iter().any(|it| self.is_anchored(*it)))
    }

    fn is_sound(&self, at: usize) -> bool {
        !self.row(at).fails() && !self.is_rejected(at)
    }

    fn is_rejected(&self, at: usize) -> bool {
        self.signature_failed.contains(&at) && !self.signature_holds.contains(&at)
    }

    fn is_held(&self, at: usize) -> bool {
        self.row(at).check == Check::HeldByNext
    }

    /// The findings of step 11 that are about one row, and `copies_differ` of step 6.
    fn check_rows(&mut self, chain: ChainName<'a>) {
        let (chains, format) = (self.chains, self.scenario.format);
        let hashed = chains.records(|row| row.chain == chain && row.hash().is_some());
        for at in chains.records(|row| row.chain == chain) {
            let row = self.row(at);
            let is_before_all =
                hashed.iter().all(|it| row.record.hour < chains.rows[*it].record.hour);
            match row.check {
                Check::Differs => self.name(Code::HashMismatch, Failure, at),
                Check::Absent if !chains.takes_part(at) && is_before_all => {
                    self.name(Code::Unhashed, Doubt, at)
                }
                Check::Absent => self.name(Code::Unhashed, Failure, at),
                Check::Unreproduced => self.state_of_chain(Code::Unreproducible, Doubt, chain),
                Check::NoChain => self.state_of_chain(Code::NoChain, Doubt, chain),
                Check::Matches | Check::HeldByNext => {}
            }
            let unprotected = |row: &'a Row| {
                (&row.record.note, (!format.protects_time).then_some(row.record.hour))
            };
            if chains.copies(at).any(|copy| unprotected(copy) != unprotected(row)) {
                self.name(Code::CopiesDiffer, Doubt, at);
            }
            let jumps = |parent: usize| {
                self.is_sound(parent) && self.row(parent).record.seq + 1 != row.record.seq
            };
            if format.counts_strictly == Some(true)
                && self.is_sound(at)
                && row.parent.is_some_and(jumps)
            {
                self.name(Code::SequenceGap, Failure, at);
            }
        }
    }

    /// The gaps and forks of step 11.
    fn check_links(&mut self, chain: ChainName<'a>) {
        let (order, firsts) = (self.chains.order(chain), self.chains.firsts(chain));
        let is_unlinked = self.is_adrift(chain);
        if is_unlinked {
            self.state_of_chain(Code::Unreproducible, Doubt, chain);
        }
        for (number, &at) in firsts.iter().enumerate().skip(1) {
            let (link, place) =
                (&self.row(at).record.link, order.iter().position(|it| *it == at).unwrap());
            let before = order[place - 1];
            let is_explained = self.row(before).check == Check::Absent
                || (self.is_held(before) && [before, at].iter().any(|it| self.is_rejected(*it)));
            let is_known = firsts[..number].iter().any(|it| self.row(*it).record.link == *link);
            let is_excused =
                self.is_filtered(at) || order[..place].iter().all(|it| self.is_filtered(*it));
            if link.is_some() && !(is_unlinked || is_known || is_explained || is_excused) {
                self.name(Code::Gap, Failure, at);
                if self.is_held(before) && !self.signature_holds.contains(&before) {
                    self.name(Code::Gap, Failure, before);
                }
            }
        }
        let linked = |at: &usize| self.is_sound(*at) && self.row(*at).record.link.is_some();
        let linked: Vec<_> = order.iter().copied().filter(linked).collect();
        for &at in &linked {
            let from = |at: usize| self.row(at).parent.ok_or(&self.row(at).record.link);
            if linked.iter().any(|other| *other != at && from(*other) == from(at)) {
                self.name(Code::Fork, Failure, at);
            }
        }
    }

    /// Step 11, for two or more starts at genesis.
    fn check_genesis(&mut self, chain: ChainName<'a>) {
        let (chains, mut starts) = (self.chains, self.chains.firsts(chain));
        starts.retain(|at| self.is_sound(*at) && self.row(*at).record.link.is_none());
        let rows = |first| chains.piece(first).into_iter().flat_map(|at| chains.copies(at));
        let are_rivals = |left, right| {
            let is_shared = |one: &Row, other: &Row| {
                one.file == other.file
                    || (&one.record.id, one.record.hour) == (&other.record.id, other.record.hour)
            };
            left != right && rows(left).any(|one| rows(right).any(|other| is_shared(one, other)))
        };
        for (number, &at) in starts.iter().enumerate() {
            if starts.iter().any(|other| are_rivals(at, *other)) {
                self.name(Code::Fork, Failure, at);
            } else if number > 0 {
                self.name(Code::Restart, Doubt, at);
            }
        }
    }

    /// Step 11, for what should be signed.
    fn require_signatures(&mut self, chain: ChainName<'a>) {
        let rows = self.chains.records(|row| row.chain == chain);
        let is_signed =
            |at: &usize| self.chains.copies(*at).any(|copy| copy.record.signature.is_some());
        let (signed, mut bare): (Vec<_>, Vec<_>) = rows.iter().copied().partition(is_signed);
        let Scenario { format, secrets, .. } = self.scenario;
        let is_pinned = !self.owed_pins(chain).is_empty();
        if is_pinned && !self.signed_by_key.contains(&chain) {
            return self.state_of_chain(Code::SignatureMissing, Failure, chain);
        }
        let is_revoked = self.signed_by_revoked.contains(&chain);
        if is_pinned && is_revoked && !self.signed_by_trusted.contains(&chain) {
            self.state_of_chain(Code::KeyMismatch, Failure, chain);
        }
        bare.retain(|at| match format.signs {
            Signs::Never => false,
            _ if format.signs_with_secret => {
                !secrets.is_empty() && (!signed.is_empty() || !self.is_secret_used)
            }
            Signs::Some => is_pinned && 2 * signed.len() >= rows.len() && !self.is_anchored(*at),
            Signs::Each => is_pinned,
        });
        bare.into_iter().for_each(|at| self.name(Code::SignatureMissing, Failure, at));
    }

    /// Step 12.
    fn state(&self, at: usize) -> Integrity {
        let is_earned = match self.row(at).check {
            Check::Matches => true,
            Check::HeldByNext => {
                !self.chains.children(at).is_empty()
                    || self.pointed_to.contains(&at)
                    || self.signature_holds.contains(&at)
            }
            _ => false,
        };
        let earned = match self.row(at).check {
            _ if is_earned && self.is_anchored(at) => Integrity::Anchored,
            _ if is_earned => Integrity::Intact,
            Check::NoChain => Integrity::Unchained,
            _ => Integrity::Unproved,
        };
        let own = self.findings.iter().filter(|finding| finding.names == Some(at));
        let at_best = |it: &Finding| {
            if it.severity == Failure { Integrity::Broken } else { Integrity::Unproved }
        };
        own.map(at_best).fold(earned, Integrity::max)
    }

    /// Step 13: whether a record's findings are outside the period, and whether it is counted in it.
    fn placing(&self, at: usize) -> (bool, bool) {
        let (Scenario { format, period, .. }, hour) = (self.scenario, self.row(at).record.hour);
        let is_dated = |at: &&usize| format.protects_time && self.state(**at) != Integrity::Broken;
        let order = self.chains.order(self.row(at).chain);
        let (before, rest) = order.split_at(order.iter().position(|it| *it == at).unwrap());
        let [from, to] =
            [(before.iter().rfind(is_dated), i64::MIN), (rest.iter().find(is_dated), i64::MAX)]
                .map(|(near, open)| near.map_or(open, |it| self.row(*it).record.hour));
        let claims_in = is_within(*period, hour, hour);
        let may_be_in =
            claims_in || (!is_dated(&&at) && is_within(*period, from.min(to), from.max(to)));
        let is_settled = !matches!(self.state(at), Integrity::Broken | Integrity::Unproved);
        (!may_be_in, if is_settled { claims_in } else { may_be_in })
    }

    /// Step 14.
    fn conclude(&self) -> Outcome {
        let stays = |finding: &&Finding| finding.names.is_none_or(|at| !self.placing(at).0);
        let findings: Vec<_> = self.findings.iter().filter(stays).collect();
        let mut faults: BTreeSet<_> = findings.iter().map(|it| (it.severity, it.code)).collect();
        let mut counted = self.chains.records(|_| true);
        counted.retain(|at| self.placing(*at).1);
        for &at in counted.iter().filter(|at| self.state(**at) > Integrity::Intact) {
            let chain = self.row(at).chain;
            let is_last_held = self.is_held(at) && self.chains.order(chain).last() == Some(&at);
            let is_explained = |it: &&Finding| it.chain.is_none_or(|its| its == chain);
            if !is_last_held && !findings.iter().any(is_explained) {
                faults.insert((Doubt, Code::Unreproducible));
            }
        }
        if counted.is_empty() {
            faults.insert((Doubt, Code::Empty));
        }
        let anchored = counted.iter().filter(|at| self.state(**at) == Integrity::Anchored);
        Outcome {
            verdict: match faults.last() {
                Some((Failure, _)) => Verdict::Broken,
                Some(_) => Verdict::Inconclusive,
                None => Verdict::Intact,
            },
            records: counted.len() as u64,
            anchored_records: anchored.count() as u64,
            states: self.chains.rows.iter().map(|row| self.state(row.original)).collect(),
            faults,
        }
    }
}
