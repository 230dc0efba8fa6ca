//! Chains whose hashes are HMACs. Each hash is then a signature under a shared secret, over all
//! that its recipe takes, and is checked as one.

use std::collections::HashSet;

use tickmark_core::Rows;

use crate::keys::{Scheme, Secret};
use crate::profile::HashKey;
use crate::profile::spec::ChainSpec;
use crate::recipe::{Bound, Hasher, Trace};
use crate::scan::{Flags, Ledger, ProfileId, RowKind, Scan, Signed};
use crate::unstored::Order;
use crate::{Error, Options};

const UNKNOWN: Signed = Signed::Unknown(Scheme::HmacSha256);
const INVALID: Signed = Signed::Invalid(Scheme::HmacSha256);

/// Adds the outcome of each such hash to the ledger's signatures, and returns the rows.
pub(crate) fn check(scan: &mut Scan, order: &Order, options: &Options) -> Result<Vec<u32>, Error> {
    let Scan { catalog, sources, ledger, .. } = scan;
    let (secrets, mut outcomes) = (&options.trust.secrets, Vec::new());
    for source in sources.iter() {
        let spec = catalog.spec(source.profile);
        let Some(chain) = spec.chain.as_ref().filter(|chain| chain.hmac.is_some()) else {
            continue;
        };
        let is_own = |row: &u32| {
            let row = ledger.row(*row);
            row.kind == RowKind::Stored
                && ledger.chains[row.chain as usize].profile == source.profile
        };
        let hashers = chain.hashers(secrets.iter().map(Secret::expose));
        let check = |profile: ProfileId, record: Bound| {
            let outcome = |record: Bound| outcome(chain, &hashers, record);
            (profile == source.profile)
                .then(|| order.completed(spec, &ledger.table, record, outcome))
        };
        // Without a stored link, the outcome depends on other files.
        let slot =
            options.slot(source.key).filter(|_| secrets.is_empty() && !chain.is_link_unstored);
        let slot = slot.and_then(|slot| slot.and("keyed hashes", &()));
        source.recall(slot, catalog, &options.progress, check, |row, outcome| {
            let outcome =
                outcome.flatten().filter(|it| is_own(&row) && !matches!(it, Signed::By(_)));
            outcomes.extend(outcome.map(|signed| (row, signed)));
        })?;
    }
    let rows = outcomes.iter().map(|(row, _)| *row).collect();
    if !outcomes.is_empty() {
        ledger.signatures.append(&mut outcomes);
        ledger.signatures.sort_by_key(|(row, _)| *row);
    }
    Ok(rows)
}

/// With no hasher, that is unknown.
fn outcome(chain: &ChainSpec, hashers: &[Hasher], record: Bound) -> Signed {
    let stored = record.text(&chain.hash).map(|text| chain.spelling.read(&text).0);
    for (_, recipe) in chain.recipes_for(record) {
        if recipe.is_unknown {
            return Signed::Unreadable;
        }
        let Some(preimage) = recipe.preimage.bytes(record, &mut Trace::default()) else { continue };
        if hashers.iter().any(|it| Some(HashKey::of_digest(&it.digest(&preimage))) == stored) {
            return Signed::BySecret;
        }
    }
    if hashers.is_empty() { UNKNOWN } else { INVALID }
}

/// Once earlier checks have had their say, makes each HMAC's outcome that of its row's hash.
pub(crate) fn settle(scan: &mut Scan, order: &Order, keyed_rows: &[u32]) {
    let Ledger { signatures, chains, table, .. } = &mut scan.ledger;
    let is_keyed = |row: &u32| keyed_rows.binary_search(row).is_ok();
    let format = |table: &Rows, row: u32| chains[table.row(row).chain as usize].profile;
    // Where no hash of a format holds, the secret is likelier to be wrong than every record.
    let held = signatures.iter().filter(|(row, it)| is_keyed(row) && *it == Signed::BySecret);
    let fitted: HashSet<ProfileId> = held.map(|(row, _)| format(table, *row)).collect();
    signatures.retain(|(number, signed)| {
        let (holds, fails) = (*signed == Signed::BySecret, *signed == INVALID);
        if !is_keyed(number) || !(holds || fails || *signed == UNKNOWN) {
            return true;
        }
        let is_excused = !holds && order.excuse(table, *number);
        if holds || (fails && !is_excused && fitted.contains(&format(table, *number))) {
            let row = &mut table.rows[*number as usize];
            row.recipes = if holds { u8::MAX } else { 0 };
            row.flags.set(Flags::UNCHECKABLE, false);
        }
        !fails
    });
}
