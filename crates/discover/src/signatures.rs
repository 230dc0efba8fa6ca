//! Finds the field that holds each record's signature, and the message that it signs.
//!
//! A signature that holds is proof of its message, as a hash is of its recipe. It takes a key to
//! see that: one that the records carry, one that is pinned, or a secret.

use std::collections::HashMap;

use tickmark_profile::definition::{Expression, Signature, Source, Step, Term};
use tickmark_profile::profile::spec::Scheme;
use tickmark_profile::recipe::Algorithm;
use tickmark_proofs::keys::{PublicKey, Secret};

use super::budget::{Budget, Work};
use super::goal::Context;
use super::log::{Field, Holds, Log};
use super::names::{self, Role, words};
use super::recipe::Form;
use super::{odds, terms};
use crate::json::{Kind, Value};
use crate::scan::MIN_SIGNATURE_LETTERS;

/// A signature has to hold for half of so many records, taken from all over the log.
const WITNESSES: usize = 24;

/// The work of checking one signature.
const CHECK: Work = 80_000;

/// In base64, what stands before the bare key in an Ed25519 `PUBLIC KEY`.
const ED25519_HEADER: &str = "MCowBQYDK2VwAyEA";

/// What was found out about a log's signatures.
pub(super) enum Signing {
    Unsigned,
    /// This field looks like a signature, but no key and message were found that fit it.
    Unread(String),
    Read(Box<Signature>),
}

/// The search for one log's signatures.
pub(super) struct SignatureSearch<'a> {
    pub log: &'a Log<'a>,
    pub context: &'a Context<'a>,
    /// The field that holds the hash which is likeliest to be signed.
    pub hash: Option<usize>,
    /// A link that the records do not really have.
    pub unstored_link: Option<usize>,
    /// Messages that are likely for other reasons, such as the bytes that are hashed.
    pub likely: Vec<Expression>,
}

enum Signer<'a> {
    /// The expression gives each record's key.
    Enclosed(Scheme, Expression),
    Pinned(&'a PublicKey),
    Shared(&'a Secret),
}

impl SignatureSearch<'_> {
    pub fn run(&self, budget: Budget) -> Signing {
        let is_candidate = |(index, field): &(usize, &Field)| {
            field.is_signature
                && Some(*index) != self.hash
                && field.role != Role::Link
                && !matches!(field.holds, Holds::Containers | Holds::JsonText | Holds::Times)
        };
        let mut outcome = Signing::Unsigned;
        for (index, field) in self.log.fields.iter().enumerate().filter(is_candidate).take(8) {
            let Some(text) = field.filled().last().and_then(|value| value.as_str()) else {
                continue;
            };
            if let Some(signature) = self.read(index, &text, budget) {
                return Signing::Read(Box::new(signature));
            }
            // Anything as short as an HMAC is not a public key's signature.
            let is_hmac = matches!(&field.holds, Holds::Hashes(look) if look.length < 64);
            if matches!(outcome, Signing::Unsigned)
                && text.len() >= MIN_SIGNATURE_LETTERS
                && !is_hmac
            {
                outcome = Signing::Unread(field.name.clone());
            }
        }
        // The items of a list are not fields, so a signature among them can only be reported.
        let lists_one = |field: &&Field| {
            let values = field.filled().take(WITNESSES).map(|it| it.held().unwrap_or(it));
            values
                .filter(|it| it.kind() == Kind::Array)
                .any(|it| holds_signature(it, &field.key, None))
        };
        match (outcome, self.log.fields.iter().find(lists_one)) {
            (Signing::Unsigned, Some(list)) => Signing::Unread(list.name.clone()),
            (outcome, _) => outcome,
        }
    }

    fn read(&self, index: usize, example: &str, budget: Budget) -> Option<Signature> {
        let (log, field) = (self.log, &self.log.fields[index]);
        let signed: Vec<usize> =
            (0..log.records.len()).filter(|record| field.value(*record).is_some()).collect();
        let stride = signed.len().div_ceil(WITNESSES).max(1);
        let witnesses: Vec<usize> = signed.iter().copied().step_by(stride).collect();
        let mut value = decoded(field, example);
        let bytes =
            self.context.evaluate(&value.clone().into(), log, &[*signed.last()?]).pop()??;
        let schemes: &[Scheme] = match (bytes.len(), bytes.first()) {
            (32, _) => &[Scheme::HmacSha256],
            (64, _) => &[Scheme::Ed25519, Scheme::Es256],
            (68..=72, Some(0x30)) => {
                value = value.then(Step::Named("from_der"));
                &[Scheme::Es256]
            }
            (256 | 384 | 512, _) => &[Scheme::Rs256],
            _ => return None,
        };
        let (value, messages) = (Expression::from(value), self.messages(index));
        let signers = schemes.iter().flat_map(|scheme| self.signers(*scheme, witnesses[0]));
        signers.take_while(|_| !budget.is_spent()).find_map(|signer| {
            let count = |message: &Expression, records: &[usize]| {
                self.count_signed(&signer, &value, message, records)
            };
            // Any one record may have been changed.
            let probes = [witnesses[witnesses.len() / 2], witnesses[0]];
            let fitting = probes.into_iter().find_map(|probe| {
                let mut tried = HashMap::new();
                let fits = |message: &&Expression| {
                    let bytes = self.context.evaluate(message, log, &[probe]);
                    *tried.entry(bytes).or_insert_with(|| count(message, &[probe]) == 1)
                };
                let affordable = messages.iter().take_while(|_| !budget.is_spent());
                Some(affordable.filter(fits).take(16).collect::<Vec<_>>())
                    .filter(|it| !it.is_empty())
            })?;
            let mut scored: Vec<_> =
                fitting.into_iter().map(|it| (count(it, &witnesses), it)).collect();
            scored.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
            let (most, message) = *scored.first().filter(|(it, _)| it * 2 >= witnesses.len())?;
            let rival = scored[1..].iter().find(|(count, it)| *count == most && *it != message);
            let (algorithm, key) = match signer {
                Signer::Enclosed(scheme, key) => (scheme, Some(key)),
                Signer::Pinned(key) => (key.scheme()?, None),
                Signer::Shared(_) => (Scheme::HmacSha256, None),
            };
            Some(Signature {
                algorithm,
                value: value.clone(),
                message: message.clone(),
                or_message: rival.map(|(_, rival)| (*rival).clone()),
                key,
                optional: signed.len() * 2 < log.records.len(),
            })
        })
    }

    fn count_signed(
        &self,
        signer: &Signer,
        value: &Expression,
        message: &Expression,
        records: &[usize],
    ) -> usize {
        let evaluate = |expression| self.context.evaluate(expression, self.log, records);
        let (signatures, messages) = (evaluate(value), evaluate(message));
        let keys = if let Signer::Enclosed(_, key) = signer { evaluate(key) } else { Vec::new() };
        self.context.meter.charge(CHECK * records.len() as Work);
        let holds = |place: usize| {
            let (signature, message) = (signatures[place].as_ref()?, messages[place].as_ref()?);
            Some(match signer {
                Signer::Enclosed(scheme, _) => PublicKey::from_raw(*scheme, keys[place].as_ref()?)?
                    .verifies(message, signature),
                Signer::Pinned(key) => key.verifies(message, signature),
                Signer::Shared(secret) => secret.verifies(message, signature),
            })
        };
        (0..records.len()).filter(|place| holds(*place) == Some(true)).count()
    }

    /// Enclosed keys come first, so that the profile does not depend on what is pinned.
    fn signers(&self, scheme: Scheme, record: usize) -> Vec<Signer<'_>> {
        let trust = self.context.trust;
        if scheme == Scheme::HmacSha256 {
            return trust.secrets.iter().map(Signer::Shared).collect();
        }
        let enclosed = |field: &Field| {
            const NAMES: [&str; 7] = ["key", "pubkey", "publickey", "pub", "pk", "vk", "signer"];
            let is_named = words(&field.key).iter().any(|word| NAMES.contains(&word.as_str()));
            let key = decoded(field, &field.text(record).filter(|_| is_named)?).into();
            let bytes = self.context.evaluate(&key, self.log, &[record]).pop()??;
            let is_key = scheme != Scheme::Rs256 && PublicKey::from_raw(scheme, &bytes).is_some();
            is_key.then_some(Signer::Enclosed(scheme, key))
        };
        let pinned =
            trust.keys.iter().map(|pin| &pin.key).filter(|key| key.scheme() == Some(scheme));
        self.log
            .fields
            .iter()
            .filter_map(enclosed)
            .take(3)
            .chain(pinned.map(Signer::Pinned))
            .collect()
    }

    /// What the signature in `field` may sign. Of two that fit, the earlier says more.
    fn messages(&self, field: usize) -> Vec<Expression> {
        let log = self.log;
        let forms = |hash: usize| {
            let (text, Holds::Hashes(look)) =
                (Term::field(&log.fields[hash].name), &log.fields[hash].holds)
            else {
                return Vec::new();
            };
            let forms = [Form::AsExported, Form::Bytes, Form::Hex];
            forms.map(|form| terms::reformed(text.clone(), look, form).into()).into()
        };
        let mut texts = self.likely.clone();
        for (object, without) in self.objects(field) {
            texts.extend(odds::spellings().filter(|(cost, _)| *cost <= 2).map(|(_, json)| {
                let of = object.map(|object| log.fields[object].json_name());
                let without = log.names(without.iter().copied());
                Expression::from(Source::Json { json, of, without, drop_nulls: false })
            }));
        }
        let digests = texts.iter().flat_map(|text| {
            let raw = Term::joined("", false, vec![text.clone()]).hashed(Algorithm::Sha256);
            let hex = raw.clone().then(Step::Named("hex"));
            [raw, hex.clone(), hex.affixed("sha256:", "")].map(Expression::from)
        });
        let others = log.hash_fields().map(|(other, _)| other).filter(|other| {
            *other != field && Some(*other) != self.hash && log.fields[*other].role != Role::Link
        });
        let own = self.hash.into_iter().flat_map(forms);
        own.chain(texts.iter().cloned())
            .chain(digests)
            .chain(others.take(6).flat_map(forms))
            .collect()
    }

    /// The objects around the signature in `field` and beside it, each less some members.
    fn objects(&self, field: usize) -> Vec<(Option<usize>, Vec<usize>)> {
        let log = self.log;
        let is_late = |other: &usize| {
            let other = &log.fields[*other];
            other.role == Role::Proof || other.is_signature
        };
        let is_object = |other: &usize| log.children(Some(*other)).next().is_some();
        let (mut found, mut holder) = (Vec::new(), field);
        loop {
            let object = log.fields[holder].parent;
            let is_inside = |other: &usize| object.is_none_or(|it| log.is_within(*other, it));
            let late = log.children(object).filter(|other| *other == holder || is_late(other));
            for proofs in [vec![field], vec![holder], late.collect()] {
                let unstored = proofs.into_iter().chain(self.unstored_link.filter(is_inside));
                let without: Vec<usize> = unstored.collect();
                let hashless = without.iter().copied().chain(self.hash.filter(is_inside)).collect();
                found.extend([(object, hashless), (object, without)]);
            }
            let beside = log.children(object).filter(|other| *other != holder).filter(is_object);
            found.extend(beside.take(3).map(|other| (Some(other), Vec::new())));
            let Some(outer) = object else { break };
            holder = outer;
        }
        let is_new = |place: &usize| !found[..*place].contains(&found[*place]);
        (0..found.len()).filter(is_new).map(|place| found[place].clone()).collect()
    }
}

/// Whether `value`, which stands under `key` in an object called `parent`, is or holds a signature.
fn holds_signature(value: Value, key: &str, parent: Option<&str>) -> bool {
    let is_long = value.as_str().is_some_and(|text| text.len() >= MIN_SIGNATURE_LETTERS);
    (is_long && names::is_signature(key, parent))
        || value.items().any(|item| holds_signature(item, key, parent))
        || value.members().any(|(name, member)| holds_signature(member, &name, Some(key)))
}

/// The bytes that a field spells, going by one of its values.
fn decoded(field: &Field, example: &str) -> Term {
    let start = match example.find(ED25519_HEADER) {
        Some(header) => header + ED25519_HEADER.len(),
        None if example.starts_with("0x") => 2,
        None => example.rfind(':').map_or(0, |mark| mark + 1),
    };
    let (prefix, rest) = example.split_at(start);
    let (body, suffix) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
    let is_hex = body.bytes().all(|digit| digit.is_ascii_hexdigit());
    let decoding = Step::Named(if is_hex { "from_hex" } else { "from_base64" });
    Term::field(&field.name).stripped(prefix, suffix).then(decoding)
}
