//! One check from start to end: files to facts, facts to chains, and chains to a verdict.

use tickmark_core::{ChainVerifier, Verified};
use tickmark_formats::cloudtrail::Trails;
use tickmark_formats::decision::{self, Decision};
use tickmark_formats::pangea::Trees;
use tickmark_formats::{commitments, stand_in, tracelane};
use tickmark_ingest::fault::{self, Occurrence, Subject};
use tickmark_ingest::scan::Scan;
use tickmark_ingest::{Input, Options, copies, signatures, unstored};
use tickmark_profile::{Error, Profile};

use crate::proofs::Proofs;
use crate::testimony::{Others, Testimony};

/// A verdict, with all that is needed to put it into words and to read its records again.
pub(crate) struct Checked {
    /// Its rows have moved into `verified`.
    pub scan: Scan,
    pub verified: Verified,
    pub proofs: Proofs,
    pub decisions: Vec<Decision>,
    pub secrets: signatures::Secrets,
    /// By key number: each key's fingerprint, and the key as text where it can be pinned.
    pub keys: Vec<(String, Option<String>)>,
    /// For each manifest, the sources that hold it.
    pub holders: Vec<Vec<u32>>,
}

impl Checked {
    pub fn of(
        (mut scan, proofs): (Scan, Proofs),
        inputs: &[Input],
        options: &Options,
    ) -> Result<Self, Error> {
        let progress = &options.progress;
        let order = unstored::link(&mut scan, progress)?;
        let secrets = signatures::check(&mut scan, &order, inputs, options)?;
        let trees = Trees::check(&mut scan, &options.trust.heads, progress)?;
        scan.ledger.append_nested();
        let archived = stand_in::read(&mut scan, &options.trust.archived)?;
        let trails = Trails::trace(&mut scan, &archived, options)?;
        let mut facts = scan.take_facts();
        trails.describe(&mut facts);
        proofs.describe(&mut facts);
        for (chain, hashes) in archived {
            facts.chains[chain as usize].archived_hashes = hashes;
        }

        progress.begin("Linking", 2);
        let chains = ChainVerifier::link(facts, scan.ledger.signatures.iter().map(|(row, _)| *row));
        progress.advance(1);
        progress.check()?;
        commitments::review(&mut scan, &chains);
        let decisions = decision::review::all(&mut scan, &chains, &options.policy_versions);
        let mut observed = std::mem::take(&mut scan.ledger.raised);
        observed.extend(copies::differences(&scan, &chains, options)?);
        observed.extend(chains.chain_numbers().flat_map(|it| about_profile(&scan, &chains, it)));
        observed.extend(proofs.observed(&chains, &options.trust.archived));
        observed.extend(tracelane::review(&scan, &options.trust.keys));

        let others = Others { trails: &trails, trees: &trees, proofs: &proofs };
        let testimony = Testimony::of(&mut scan, &chains, others, &secrets, inputs, options);
        let verified = chains.verify(observed, testimony.attestations(), &testimony.trust);
        progress.advance(1);
        progress.check()?;
        Ok(Self {
            scan,
            verified,
            proofs,
            decisions,
            secrets,
            keys: testimony.into_keys(),
            holders: trails.holders(),
        })
    }
}

/// The limits of the profile that a chain was checked with.
fn about_profile(scan: &Scan, chains: &ChainVerifier, chain: u32) -> Vec<Occurrence> {
    let is_listed = chains.chain(chain).outer.is_none() && chains.records(chain).next().is_some();
    if !is_listed || chains.ends(chain).is_none() {
        return Vec::new();
    }
    let profile = scan.catalog.profile(chains.chain(chain).format);
    let note = |fault, detail: String| Occurrence::new(fault, Subject::Chain(chain)).detail(detail);
    let mut notes = Vec::new();
    if profile.spec().is_inferred {
        notes.extend(
            recipe_in_words(scan, chains, chain).map(|it| note(&fault::RECIPE_INFERRED, it)),
        );
    } else if !Profile::built_in().contains(profile) {
        // A case from a stranger can carry a profile, even one with a built-in's name.
        notes.push(note(&fault::CUSTOM_PROFILE, profile.name().to_owned()));
    }
    let doubts = profile.spec().chain.iter().flat_map(|chain| &chain.doubts);
    notes.extend(doubts.map(|doubt| note(&fault::RECIPE_IN_DOUBT, doubt.clone())));
    if profile.has_recipe()
        && profile.spec().chain.as_ref().is_some_and(|it| it.spelling.algorithm.is_weak())
    {
        notes.push(Occurrence::new(&fault::WEAK_HASH, Subject::Chain(chain)));
    }
    notes
}

pub(crate) fn recipe_in_words(scan: &Scan, chains: &ChainVerifier, chain: u32) -> Option<String> {
    let recipes = &scan.catalog.spec(chains.chain(chain).format).chain.as_ref()?.recipes;
    let is_implied =
        chains.hash_check(chains.ends(chain)?.1) == tickmark_core::HashCheck::HeldByNext;
    let mut candidates = recipes.iter().skip(chains.recipe(chain).into());
    let recipe = candidates.find(|recipe| recipe.is_implied == is_implied)?;
    let description = Some(recipe.description.as_str()).filter(|text| !text.is_empty());
    Some(description.unwrap_or("The profile does not describe it").to_owned())
}
