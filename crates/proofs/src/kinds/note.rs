//! Signed notes, and the checkpoints of transparency logs that they carry (c2sp.org/signed-note).

use super::sample::Sample;
use crate::encoding::from_base64;
use crate::file::File;
use crate::hash::Hash;
use crate::keyring::Keyring;
use crate::keys::note::NoteKey;
use crate::keys::{Form, PublicKey};
use crate::merkle::Node;
use crate::proof::{
    Outcome, Parsed, Payload, PayloadKind, Problem, Proof, Stamp, Verified, boxed, ensure,
};

const MAX_SIGNATURES: usize = 100;

pub(super) struct Note {
    text: Payload,
    pub lines: Vec<SignatureLine>,
}

pub(super) struct SignatureLine {
    pub name: String,
    pub key_id: [u8; 4],
    pub value: Vec<u8>,
}

/// A log's statement of its tree.
pub(super) struct Checkpoint {
    pub origin: String,
    pub size: u64,
    pub root: Node,
}

pub(super) fn read(sample: &Sample<'_>) -> Parsed {
    let may_be_note = sample.text.contains("\n\n— ") && sample.file.size() <= Note::MAX_BYTES;
    // Prose can have a dash after an empty line too.
    boxed(Ok(Note::parse(str::from_utf8(&may_be_note.then(|| sample.bytes())?.ok()?).ok()?).ok()?))
}

impl Note {
    /// Far more than a checkpoint with every witness.
    pub const MAX_BYTES: u64 = 1 << 20;

    pub fn parse(note: &str) -> Result<Self, Problem> {
        let line = |line: &str| {
            let (name, value) = line.strip_prefix("— ")?.split_once(' ')?;
            let value = from_base64(value).filter(|value| value.len() > 36)?;
            let (key_id, value) = value.split_first_chunk()?;
            Some(SignatureLine { name: name.to_owned(), key_id: *key_id, value: value.to_vec() })
        };
        let read = || {
            let end = note.rfind("\n\n")? + 1;
            let lines: Vec<_> = note[end + 1..].lines().map(line).collect::<Option<_>>()?;
            let is_plain = !note.contains(|it: char| it < ' ' && it != '\n');
            let text = Payload::new(PayloadKind::File, &note.as_bytes()[..end]);
            (is_plain && (1..=MAX_SIGNATURES).contains(&lines.len()))
                .then_some(Self { text, lines })
        };
        read().ok_or_else(|| Problem::malformed("its signed note"))
    }

    pub fn checkpoint(&self) -> Result<Checkpoint, Problem> {
        let read = || {
            let mut lines = str::from_utf8(&self.text.bytes).ok()?.lines();
            let (origin, size) = (lines.next().filter(|it| !it.is_empty())?, lines.next()?);
            Some(Checkpoint {
                origin: origin.to_owned(),
                size: size.parse().ok().filter(|number: &u64| number.to_string() == size)?,
                root: from_base64(lines.next()?)?.try_into().ok()?,
            })
        };
        read().ok_or_else(|| Problem::malformed("its checkpoint"))
    }

    pub fn is_signed_by(&self, key: &PublicKey, line: &SignatureLine) -> bool {
        key.signed(&self.text.bytes, Hash::Sha256, &line.value)
    }

    /// The time at which a witness saw the note, if its signature holds.
    fn witnessed(&self, key: &PublicKey, line: &SignatureLine) -> Option<i64> {
        let (seconds, signature) = line.value.split_first_chunk()?;
        let seconds = u64::from_be_bytes(*seconds);
        let header = format!("cosignature/v1\ntime {seconds}\n");
        key.verifies(&[header.as_bytes(), &self.text.bytes].concat(), signature).then_some(())?;
        i64::try_from(seconds).ok()?.checked_mul(1_000_000)
    }

    /// A signature line is ignored unless a known key has both its name and its id. If one has, the
    /// signature must verify.
    pub fn verify(&self, keys: &Keyring) -> Outcome {
        let mut verified = Verified::default();
        for key in keys.all() {
            let Some(NoteKey { name, id, .. }) = NoteKey::of(key) else { continue };
            for line in self.lines.iter().filter(|line| line.name == name && line.key_id == id) {
                let forged = format!("the signature of {name} does not hold");
                if key.form() == Form::Witness {
                    let time = self.witnessed(key, line).ok_or(Problem::Invalid(forged))?;
                    verified.stamps.push(Stamp { time, authority: name.clone(), key: key.clone() });
                } else {
                    ensure(self.is_signed_by(key, line), &forged)?;
                    verified
                        .absorb(Verified::by([key.clone()]).signed_as(Some(name.clone()), None));
                }
            }
        }
        // Rekor publishes its key as PEM, with no name to know its line by.
        let is_by = |key: &&PublicKey| self.lines.iter().any(|line| self.is_signed_by(key, line));
        let bare = keys.pinned_as(Form::Bare).filter(is_by);
        verified.absorb(Verified::by(bare.cloned()));
        if verified.signers.is_empty() && verified.stamps.is_empty() {
            return Err(Problem::no_key(format!("the note key of {}", self.lines[0].name)));
        }
        Ok(match self.checkpoint() {
            Ok(tree) => verified.with("Log", tree.origin).with("Entries", tree.size.to_string()),
            Err(_) => verified,
        })
    }
}

impl Proof for Note {
    fn payload(&self) -> Option<&Payload> {
        Some(&self.text)
    }

    fn check(&self, _: &File<'_>, keys: &Keyring) -> Outcome {
        self.verify(keys)
    }
}
