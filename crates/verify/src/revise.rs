//! Corrects a recipe that was inferred from earlier files, when later ones show more of it.
//!
//! Records with no null in them cannot show how their producer hashes one, so a kept recipe holds
//! guesses. Before it blames a record, the search is made again on the whole log. What that finds
//! replaces it only if it clears some records, blames no others, and protects the same fields.
//! So a later file can change how a value is written for hashing, but never which values are.
//!
//! A key, a secret or a head file that comes later can likewise add to what vouches for the log.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::engine::Checked;
use crate::record::Integrity;
use crate::scan::ScannedSource;
use crate::{Error, Input, Options, Profile};

/// Checks the evidence, with each kept recipe corrected where the evidence shows how.
pub(crate) fn revised(
    mut checked: Checked,
    inputs: &[Input],
    options: &Options,
) -> Result<Checked, Error> {
    let is_open = |profile: &&Profile| {
        options.profile.is_none()
            && profile.spec().is_inferred
            && !profile.is_inconclusive_inference()
    };
    let kept: Vec<&Profile> = options.extra_profiles.iter().filter(is_open).collect();
    let (mut inputs, mut options) = (Cow::Borrowed(inputs), options.clone());
    for kept in kept {
        let is_contested = is_contested(&checked, kept, &inputs);
        let may_be_vouched = may_be_vouched(&checked, kept, &options);
        if !is_contested && !may_be_vouched {
            continue;
        }
        let Some(found) = search_again(&checked, kept, &inputs, &options)? else { continue };
        let vouched = kept.with_attestations_of(&found).ok().filter(|_| may_be_vouched);
        let corrected = kept.with_chain_of(&found).ok().filter(|_| is_contested);
        let mut current = kept.clone();
        for (better, must_improve) in [(vouched, false), (corrected, true)] {
            let Some(better) = better.filter(|better| *better != current) else { continue };
            let (mut new_inputs, mut new_options) = (inputs.to_vec(), options.clone());
            let chosen = new_inputs.iter_mut().filter_map(|input| input.profile.as_mut());
            for profile in
                chosen.chain(&mut new_options.extra_profiles).filter(|it| **it == current)
            {
                *profile = better.clone();
            }
            let scan = crate::intake::scan(&new_inputs, &new_options)?;
            let rival = Checked::of(scan, &new_inputs, &new_options)?;
            if !must_improve || is_improvement(&checked, &rival) {
                (checked, inputs, options, current) =
                    (rival, new_inputs.into(), new_options, better);
            }
        }
    }
    Ok(checked)
}

fn sources_of<'a>(
    checked: &'a Checked,
    kept: &'a Profile,
) -> impl Iterator<Item = &'a ScannedSource> {
    let scan = &checked.scan;
    scan.sources.iter().filter(move |source| scan.catalog.profile(source.profile) == kept)
}

/// Whether it blames a record. A person who chose it for a file wants that held to its recipe.
fn is_contested(checked: &Checked, kept: &Profile, inputs: &[Input]) -> bool {
    sources_of(checked, kept).any(|source| {
        inputs[source.unit.input as usize].profile.is_none()
            && source.rows.clone().any(|row| checked.verified.state(row) == Integrity::Broken)
    })
}

/// Whether there is now a key, a secret or an unread file that the profile makes no use of.
fn may_be_vouched(checked: &Checked, kept: &Profile, options: &Options) -> bool {
    let (spec, trust) = (kept.spec(), &options.trust);
    let is_keyed = spec.signature.is_some() || spec.chain.iter().any(|it| it.hmac.is_some());
    (!spec.unread_signature.is_empty() && !trust.keys.is_empty())
        || (!is_keyed && !trust.secrets.is_empty())
        || checked.scan.skipped.iter().any(|skipped| !skipped.is_document)
}

/// The profile that all of `kept`'s files give together, with the files that were not read.
fn search_again(
    checked: &Checked,
    kept: &Profile,
    inputs: &[Input],
    options: &Options,
) -> Result<Option<Profile>, Error> {
    let is_open = |source: &&ScannedSource| inputs[source.unit.input as usize].profile.is_none();
    let open = sources_of(checked, kept).filter(is_open);
    let Some(longest) = open.max_by_key(|source| source.rows.len()) else { return Ok(None) };
    let unread = checked.scan.skipped.iter().filter(|it| !it.is_document).map(|it| it.input);
    let numbers: BTreeSet<u32> =
        sources_of(checked, kept).map(|it| it.unit.input).chain(unread).collect();
    let mut log: Vec<Input> = numbers.into_iter().map(|it| inputs[it as usize].clone()).collect();
    log.iter_mut().for_each(|input| input.profile = None);
    let mut afresh = Options::searching(options.discovery_budget, &options.progress);
    afresh.trust.keys.clone_from(&options.trust.keys);
    afresh.trust.secrets.clone_from(&options.trust.secrets);
    let (scan, _) = crate::intake::scan(&log, &afresh)?;
    let found = scan.sources.iter().find(|source| source.sha256 == longest.sha256);
    let found = found.map(|source| scan.catalog.profile(source.profile));
    Ok(found.filter(|found| found.spec().is_inferred && found.has_recipe()).cloned())
}

fn is_improvement(old: &Checked, new: &Checked) -> bool {
    let (old_sources, new_sources) = (&old.scan.sources, &new.scan.sources);
    let covers_the_same = |(old, new): (&ScannedSource, &ScannedSource)| {
        old.rows == new.rows && new.unprotected == old.unprotected
    };
    let changes = || {
        let rows = old_sources.iter().flat_map(|source| source.rows.clone());
        rows.map(|row| (old.verified.state(row), new.verified.state(row)))
            .filter(|(old, new)| old != new)
    };
    old_sources.len() == new_sources.len()
        && old_sources.iter().zip(new_sources).all(covers_the_same)
        && changes().any(|(old, _)| old == Integrity::Broken)
        && changes().all(|(_, new)| matches!(new, Integrity::Intact | Integrity::Anchored))
}
