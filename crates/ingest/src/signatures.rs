//! Checks the signatures that need a key or a secret from the auditor.
//!
//! This is a pass of its own, so that the facts about a file never depend on trust. Whether a key
//! that fits is trusted for that chain and time is for the core to say.

use std::collections::{BTreeMap, BTreeSet};

use crate::keys::{PublicKey, Scheme};
use crate::recipe::{Bound, Trace};
use crate::scan::{ProfileId, Scan, Signature, Signed, Signers, Statement};
use crate::unstored::Order;
use crate::{Error, Input, Options, keyed};

/// A record that fits no key is tried against each, so a file must not announce any number.
const MAX_ANNOUNCED_KEYS: usize = 256;

/// For each source of an input by its name and SHA-256, whether each of its HMACs held, in runs that
/// begin with those that did. It holds nothing that is derived from a secret.
type SecretChecks = BTreeMap<String, Vec<u64>>;

/// What shared secrets have shown, now or in an earlier check.
#[derive(Default)]
pub struct Secrets {
    /// The sources for which one has been given.
    pub sources: BTreeSet<u32>,
    by_input: BTreeMap<u32, SecretChecks>,
}

impl Secrets {
    /// What to keep for an input, for [`Input::with_secret_checks`].
    pub fn checks_of(&self, input: u32) -> Option<String> {
        serde_json::to_string(self.by_input.get(&input)?).ok()
    }
}

/// Settles each signature in the ledger that was left unknown or unchecked.
pub fn check(
    scan: &mut Scan,
    order: &Order,
    inputs: &[Input],
    options: &Options,
) -> Result<Secrets, Error> {
    let Scan { catalog, sources, ledger, .. } = scan;
    let secrets = &options.trust.secrets;
    let mut keys: Vec<PublicKey> = options.trust.keys.iter().map(|pin| pin.key.clone()).collect();
    let announced =
        ledger.next_keys.iter().map(|(_, key)| ledger.signers.keys[*key as usize].clone());
    keys.extend(announced.take(if keys.is_empty() { 0 } else { MAX_ANNOUNCED_KEYS }));

    let can_check = |(_, signed): &(u32, Signed)| match signed {
        Signed::Unknown(Scheme::HmacSha256) => !secrets.is_empty(),
        Signed::Unknown(scheme) => keys.iter().any(|key| key.scheme() == Some(*scheme)),
        _ => false,
    };
    let check = |profile: ProfileId, record: Bound| {
        let spec = catalog.spec(profile).signature.as_ref()?;
        let signature =
            Signature::read(spec, record, &mut Trace::default()).filter(|it| it.key.is_none())?;
        let mut signers = Signers::default();
        let signed = signature.check(&keys, secrets, &mut signers);
        // The signer is numbered among `keys` here, and among the ledger's below.
        let signer = keys.iter().position(|key| signers.keys.first() == Some(key));
        Some(signer.map_or(signed, |signer| Signed::By(signer as u32)))
    };
    let tried: Vec<_> = keys.iter().map(|key| (key.scheme(), key.raw())).collect();
    options.progress.begin("Checking signatures", ledger.signatures.len() as u64);
    for source in sources.iter() {
        let [from, to] = [source.rows.start, source.rows.end]
            .map(|row| ledger.signatures.partition_point(|it| it.0 < row));
        let own = &mut ledger.signatures[from..to];
        if own.iter().any(can_check) {
            // Nothing that is derived from a secret is kept here.
            let slot = options.slot(source.key).filter(|_| secrets.is_empty());
            let slot = slot.and_then(|slot| slot.and("signatures", &tried));
            source.recall(slot, catalog, &options.progress, check, |row, checked| {
                let checked = checked.and_then(|signed| match signed {
                    Signed::By(key) => {
                        Some(Signed::By(ledger.signers.number(keys.get(key as usize)?)))
                    }
                    signed => Some(signed),
                });
                if let (Some(signed), Ok(at)) = (checked, own.binary_search_by_key(&row, |it| it.0))
                {
                    own[at].1 = signed;
                    options.progress.advance(1);
                }
            })?;
        }
    }
    let checkpoints = ledger.checkpoints.iter_mut().map(|it| &mut it.signature);
    for statement in checkpoints.chain(ledger.envelopes.iter_mut().map(|it| &mut it.signature)) {
        if let Statement::Unchecked(signature) = statement {
            *statement = Statement::Checked(signature.check(&keys, secrets, &mut ledger.signers));
        }
    }
    let keyed_rows = keyed::check(scan, order, options)?;
    let shown = with_earlier_checks(scan, inputs, !secrets.is_empty());
    keyed::settle(scan, order, &keyed_rows);
    Ok(shown)
}

/// An HMAC that ever held stays held, since a later secret may be another system's; and one that
/// failed stays failed until a secret fits it.
fn with_earlier_checks(scan: &mut Scan, inputs: &[Input], has_secret: bool) -> Secrets {
    let Scan { catalog, sources, ledger, .. } = scan;
    let mut secrets = Secrets::default();
    let read = |input: &Input| serde_json::from_str(input.declared.secret_checks.as_deref()?).ok();
    let earlier: Vec<Option<SecretChecks>> = inputs.iter().map(read).collect();
    if !has_secret && earlier.iter().all(Option::is_none) {
        return secrets;
    }
    let mut hmacs: Vec<Vec<&mut Signed>> = sources.iter().map(|_| Vec::new()).collect();
    let of_rows = ledger
        .signatures
        .iter_mut()
        .map(|(row, signed)| (sources.partition_point(|it| it.rows.end <= *row), signed));
    let of_checkpoints = ledger.checkpoints.iter_mut().map(|it| (it.source, &mut it.signature));
    let statements =
        of_checkpoints.chain(ledger.envelopes.iter_mut().map(|it| (it.source, &mut it.signature)));
    let of_statements = statements.filter_map(|(source, statement)| match statement {
        Statement::Checked(signed) => Some((source as usize, signed)),
        _ => None,
    });
    for (source, signed) in of_rows.chain(of_statements) {
        use Scheme::HmacSha256;
        if matches!(
            signed,
            Signed::BySecret
                | Signed::Invalid(HmacSha256)
                | Signed::Unknown(HmacSha256)
                | Signed::Missing(HmacSha256)
        ) {
            hmacs[source].push(signed);
        }
    }
    for ((number, source), hmacs) in (0..).zip(sources.iter()).zip(hmacs) {
        let (input, spec) = (source.unit.input, catalog.spec(source.profile));
        let inside =
            source.unit.name.strip_prefix(inputs[input as usize].name()).unwrap_or_default();
        let key = format!("{}{inside}", source.sha256);
        let kept = earlier[input as usize].as_ref().and_then(|checks| checks.get(&key));
        if !has_secret && kept.is_none() {
            continue;
        }
        let kept = kept.into_iter().flatten().zip([true, false].into_iter().cycle());
        let mut held_before =
            kept.flat_map(|(count, held)| std::iter::repeat_n(held, *count as usize));
        let mut runs = vec![0];
        let is_signable = spec.signature.as_ref().is_some_and(|it| it.scheme == Scheme::HmacSha256)
            || !hmacs.is_empty();
        for signed in hmacs {
            *signed = match (held_before.next(), *signed) {
                (Some(true), Signed::Invalid(_) | Signed::Unknown(_)) => Signed::BySecret,
                (_, Signed::Unknown(scheme)) => Signed::Invalid(scheme),
                (_, now) => now,
            };
            if (runs.len() % 2 == 1) != (*signed == Signed::BySecret) {
                runs.push(0);
            }
            runs.last_mut().into_iter().for_each(|count| *count += 1);
        }
        secrets.sources.insert(number);
        if is_signable {
            secrets.by_input.entry(input).or_default().insert(key, runs);
        }
    }
    secrets
}
