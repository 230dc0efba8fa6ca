//! Decides what each signature is worth, given the keys that the auditor pinned.

use super::Weighing;
use crate::fault::{self, Fault, Occurrence, Subject};
use crate::keys::Scheme;
use crate::scan::{Flags, NO_TIME, Signed};
use crate::time::Micros;
use crate::verdict::{Severity, Voucher, VoucherKind};
use crate::{PinnedKey, Trust};

/// What has been seen of one chain's signatures.
#[derive(Default)]
pub(super) struct Signing {
    /// There is a public-key signature, good or bad.
    is_signed: bool,
    has_trusted: bool,
    has_revoked: bool,
    /// The rows that carry a signature of their own.
    signed_rows: Vec<u32>,
    /// Counted, so that a million signatures do not make a million notes.
    notes: Vec<(&'static Fault, usize)>,
}

/// What a signature amounts to.
#[derive(Clone, Copy)]
pub(super) enum Worth<'a> {
    Pinned(&'a PinnedKey),
    Secret,
    /// It holds for this one of the ledger's signers, whom nobody has confirmed.
    Unconfirmed(u32),
    Nothing(&'static Fault),
}

impl Worth<'_> {
    pub fn anchors(self) -> bool {
        matches!(self, Self::Pinned(_) | Self::Secret)
    }

    pub fn fails(self) -> bool {
        matches!(self, Self::Nothing(fault) if fault.severity == Severity::Failure)
    }
}

impl Weighing {
    fn pins<'a>(&self, chain: u32, trust: &'a Trust) -> impl Iterator<Item = &'a PinnedKey> {
        trust.keys.iter().filter(move |pin| self.in_scope(chain, &pin.scope))
    }

    fn worth<'a>(
        &self,
        chain: u32,
        signed: Signed,
        time: Option<Micros>,
        trust: &'a Trust,
    ) -> Worth<'a> {
        let active = || self.pins(chain, trust).filter(|pin| !pin.revoked);
        match signed {
            Signed::BySecret => Worth::Secret,
            Signed::Invalid => Worth::Nothing(&fault::SIGNATURE_INVALID),
            Signed::Unknown(scheme)
                if scheme == Scheme::HmacSha256 || active().next().is_none() =>
            {
                Worth::Nothing(&fault::SIGNATURE_UNCHECKED)
            }
            Signed::Unknown(scheme) if active().any(|pin| pin.key.scheme() == scheme) => {
                Worth::Nothing(&fault::SIGNATURE_INVALID)
            }
            Signed::Unknown(_) => Worth::Nothing(&fault::KEY_MISMATCH),
            Signed::By { signer, is_enclosed } => {
                let key = &self.ledger().signers[signer as usize];
                let is_valid = |pin: &&PinnedKey| {
                    pin.key == *key
                        && time.map_or(pin.valid.is_unbounded(), |time| pin.valid.contains(time))
                };
                // A stolen key is stolen for every chain, whatever it was pinned for.
                if trust.keys.iter().any(|pin| pin.revoked && pin.key == *key) {
                    Worth::Nothing(&fault::KEY_REVOKED)
                } else if let Some(pin) = active().find(is_valid) {
                    Worth::Pinned(pin)
                } else if active().next().is_some() {
                    Worth::Nothing(&fault::KEY_MISMATCH)
                } else if is_enclosed {
                    Worth::Unconfirmed(signer)
                } else {
                    Worth::Nothing(&fault::SIGNATURE_UNCHECKED)
                }
            }
        }
    }

    /// Weighs one signature of `chain`, found at `place`, and reports what is wrong with it.
    pub(super) fn judge<'a>(
        &mut self,
        chain: u32,
        signed: Signed,
        time: Option<Micros>,
        place: Subject,
        trust: &'a Trust,
    ) -> Worth<'a> {
        let worth = self.worth(chain, signed, time, trust);
        let signing = &mut self.courses[chain as usize].signing;
        signing.is_signed |=
            !matches!(signed, Signed::BySecret | Signed::Unknown(Scheme::HmacSha256));
        signing.has_trusted |= matches!(worth, Worth::Pinned(_));
        let fault = match worth {
            Worth::Pinned(_) => return worth,
            Worth::Secret => &fault::SHARED_SECRET,
            Worth::Unconfirmed(_) => &fault::KEY_UNTRUSTED,
            Worth::Nothing(fault) => fault,
        };
        signing.has_revoked |= std::ptr::eq(fault, &fault::KEY_REVOKED);
        if worth.fails() {
            let mut occurrence = Occurrence::new(fault, place);
            if let (Signed::By { signer, .. }, true) = (signed, self.found.len() < 10_000) {
                occurrence = occurrence.detail(format!(
                    "Signed by the key {}",
                    self.ledger().signers[signer as usize].fingerprint()
                ));
            }
            self.found.push(occurrence);
        } else if let Some((_, count)) =
            signing.notes.iter_mut().find(|(known, _)| std::ptr::eq(*known, fault))
        {
            *count += 1;
        } else {
            signing.notes.push((fault, 1));
        }
        worth
    }

    /// For a chain whose signatures are not in its records, and are asked for by other means.
    pub(super) fn note_signed_elsewhere(&mut self, chain: u32) {
        self.course_mut(chain).signing.is_signed = true;
    }

    /// Lets a signature that has been judged vouch for `row`.
    pub(super) fn vouch(&mut self, row: u32, worth: Worth) {
        let (kind, label, key) = match worth {
            Worth::Pinned(pin) => (VoucherKind::PinnedKey, pin.label.as_str(), Some(&pin.key)),
            Worth::Secret => (VoucherKind::SharedSecret, "", None),
            Worth::Unconfirmed(signer) => {
                (VoucherKind::UnconfirmedKey, "", Some(&self.scan.ledger.signers[signer as usize]))
            }
            Worth::Nothing(_) => return,
        };
        let (fingerprint, reaches) = (key.map(|key| key.fingerprint()), self.position(row));
        let vouchers = &mut self.courses[self.scan.ledger.row(row).chain as usize].vouchers;
        if let Some(known) =
            vouchers.iter_mut().find(|known| known.kind == kind && known.fingerprint == fingerprint)
        {
            known.reaches = known.reaches.max(reaches);
        } else if vouchers.len() < crate::Finding::MAX_LISTED {
            vouchers.push(Voucher {
                kind,
                label: label.to_owned(),
                fingerprint,
                public_key: key.map(|key| key.to_text()),
                reaches,
            });
        }
        if worth.anchors() {
            self.flag(row, Flags::ANCHORED);
        }
    }

    pub(super) fn judge_record_signatures(&mut self, trust: &Trust) {
        let signatures = std::mem::take(&mut self.scan.ledger.signatures);
        for &(row, signed) in &signatures {
            let original = self.original(row);
            let is_same_as_original = || {
                signatures
                    .binary_search_by_key(&original, |(row, _)| *row)
                    .is_ok_and(|at| signatures[at].1 == signed)
            };
            if original != row && is_same_as_original() {
                continue;
            }
            let (chain, time) =
                (self.row(row).chain, Some(self.row(row).time).filter(|time| *time != NO_TIME));
            let worth = self.judge(chain, signed, time, Subject::Row(row), trust);
            self.course_mut(chain).signing.signed_rows.push(original);
            self.vouch(original, worth);
            if matches!(signed, Signed::By { .. } | Signed::BySecret) {
                self.flag(original, Flags::SIGNED);
            } else if worth.fails() {
                self.flag(original, Flags::MISSIGNED);
            }
        }
    }

    /// Reports what should be signed and is not. Anchors must have been spread.
    pub(super) fn require_signatures(&mut self, trust: &Trust) {
        let secret_is_used = self.courses.iter().any(|course| {
            course
                .signing
                .notes
                .iter()
                .any(|(fault, _)| std::ptr::eq(*fault, &fault::SHARED_SECRET))
        });
        let signed_inside: std::collections::HashSet<u32> =
            self.courses.iter().filter_map(|course| course.outer).collect();
        for chain in self.chain_numbers() {
            let mut signing = std::mem::take(&mut self.course_mut(chain).signing);
            for (fault, count) in signing.notes {
                self.raise_for_chain(fault, chain, count);
            }
            let has_pins =
                self.pins(chain, trust).any(|pin| !pin.revoked) && !signed_inside.contains(&chain);
            let own =
                self.spec(chain).signature.as_ref().map(|signature| {
                    (signature.scheme == Scheme::HmacSha256, signature.is_optional)
                });
            // A secret names no chain, so it is held against an unsigned one only if it fits nothing else.
            let expects_own = match own {
                Some((true, _)) => {
                    !trust.secrets.is_empty()
                        && (!signing.signed_rows.is_empty() || !secret_is_used)
                }
                Some((false, _)) => has_pins,
                None => false,
            };
            if has_pins && !signing.is_signed {
                self.raise_for_chain(&fault::SIGNATURE_MISSING, chain, self.records(chain).count());
                continue;
            } else if has_pins && signing.has_revoked && !signing.has_trusted {
                self.raise(&fault::KEY_MISMATCH, Subject::Chain(chain));
            }
            // A producer that signs only now and then leaves its newest records unsigned.
            let is_optional = own.is_some_and(|(_, is_optional)| is_optional);
            if expects_own
                && (!is_optional || 2 * signing.signed_rows.len() >= self.records(chain).count())
            {
                signing.signed_rows.sort_unstable();
                let is_bare = |row: &u32| {
                    signing.signed_rows.binary_search(row).is_err()
                        && !(is_optional && self.has(*row, Flags::ANCHORED))
                };
                let bare: Vec<u32> = self.records(chain).filter(is_bare).collect();
                bare.into_iter()
                    .for_each(|row| self.raise(&fault::SIGNATURE_MISSING, Subject::Row(row)));
            }
        }
    }
}
