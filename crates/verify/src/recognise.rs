//! Chooses a profile for each file from its opening values.
//!
//! Field names alone prove little, since many logs have a `prev_hash`. A profile is taken when it
//! reproduces a hash, or when the file has a field that only its producer writes. Any other
//! file goes to discovery, and a profile that fits it by names is used only if that finds no more.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::fit::{Candidate, Fit, Ties, assess};
use crate::discover::{self, Sample, TELLING_RECORDS, Unknown, parsed};
use crate::profile::spec::Spec;
use crate::read::{self, Event, Found, Plan, PlanState, Reading, Stop, Unit, Visitor};
use crate::recipe::Path;
use crate::scan::{Catalog, ProfileId, Recognised, is_blank, no_records};
use crate::{Cause, Error, FactKey, Input, Options, Profile, Progress, batches, cloudtrail};
use tickmark_formats::sealed;

const SAMPLE_VALUES: usize = 2_000;
const SAMPLE_BYTES: usize = 2 << 20;

/// What the opening of a file shows.
struct Opening {
    plan: Plan,
    best: Option<Candidate>,
    /// For discovery, unless a profile is sure or the file is no log.
    sample: Option<Box<Sample>>,
    /// The size of the sample that an inferred profile was tried on, if one was.
    sampled: Option<usize>,
}

/// An opening that leaves nothing to discover.
#[derive(Serialize, Deserialize)]
struct KeptOpening {
    plan: PlanState,
    profile: FactKey,
    fit: Fit,
    records: usize,
    sampled: Option<usize>,
}

pub(super) fn all(
    units: &[Unit],
    inputs: &[Input],
    catalog: &mut Catalog,
    options: &Options,
) -> Result<Vec<Result<Recognised, Stop>>, Error> {
    options.progress.begin("Recognising", units.len() as u64);
    // Many files of one log need only a few records from each.
    let sample_size = (2 * SAMPLE_VALUES / units.len().max(1)).clamp(20, SAMPLE_VALUES);
    let mut force = |unit: &Unit| {
        let forced = inputs[unit.input as usize].profile.as_ref().or(options.profile.as_ref());
        forced.map(|profile| catalog.add(profile))
    };
    let forced: Vec<_> = units.iter().map(&mut force).collect();
    let mut openings = Vec::with_capacity(units.len());
    let mut waiting = units.iter().zip(&forced).peekable();
    while let Some(batch) = batches::next(&mut waiting, |(unit, _)| unit.size) {
        options.progress.advance(batch.len() as u64);
        openings.extend(batches::map(batch, |(unit, forced)| {
            recall_or_open(unit, catalog, *forced, sample_size, options)
        }));
        options.progress.check()?;
    }
    let bests = || openings.iter().flatten().filter_map(|opening| opening.best.as_ref());
    let confirmed: HashSet<_> = bests().filter(|it| it.is_sure()).map(|it| it.profile).collect();
    let by_names = bests().filter(|best| best.fit == Fit::ByNames);
    let mut ties: HashMap<_, _> = by_names.map(|best| (best.profile, Ties::default())).collect();
    for ((unit, forced), opening) in units.iter().zip(forced).zip(&openings) {
        let Ok(Opening { best: Some(best), .. }) = opening else { continue };
        let Some(all) = ties.get_mut(&best.profile) else { continue };
        if best.fit == Fit::ByNames {
            all.add(&best.ties);
        } else if let Ok(Opening { best: Some(best), .. }) =
            open(unit, catalog, forced, sample_size)
        {
            all.add(&best.ties);
        }
        options.progress.check()?;
    }

    let (mut unknown, mut places) = (Vec::new(), Vec::new());
    let mut results = Vec::with_capacity(units.len());
    for (unit, opening) in units.iter().zip(openings) {
        results.push(opening.and_then(|Opening { plan, best, sample, .. }| {
            let is_settled = best.as_ref().is_some_and(|best| {
                best.fit != Fit::ByNames
                    || ties.get(&best.profile).is_some_and(|all| best.ties.meet(all))
                    || (best.records < TELLING_RECORDS && confirmed.contains(&best.profile))
            });
            if !is_settled && read::is_document(&unit.name, None) {
                return Err(Stop::because(Cause::NotALog("a document".to_owned())));
            }
            let is_inferred =
                best.as_ref().is_some_and(|best| catalog.spec(best.profile).is_inferred);
            if let Some(sample) = sample.filter(|_| !is_settled && !is_inferred) {
                places.push(results.len());
                unknown.push(Unknown { unit, plan: plan.clone(), sample: *sample });
            }
            let profile = best.ok_or_else(not_recognised)?.profile;
            Ok(Recognised { plan, profile, is_tentative: !is_settled })
        }));
    }
    let discovered = discover::profiles(&unknown, catalog.general(), options)?;
    for ((place, mut file), profile) in places.into_iter().zip(unknown).zip(discovered) {
        let Some(mut profile) = profile else { continue };
        if profile.has_chain() && !profile.has_recipe() {
            profile =
                in_another_encoding(&mut file, sample_size, catalog, options)?.unwrap_or(profile);
        }
        let id = catalog.add_discovered(&profile);
        let by_names = results[place].as_ref().ok().map(|by_names| catalog.spec(by_names.profile));
        if profile.has_recipe() || by_names.is_none_or(|spec| !links_alike(spec, profile.spec())) {
            results[place] = Ok(Recognised { plan: file.plan, profile: id, is_tentative: false });
        }
    }
    Ok(results)
}

/// A wrong guess at a code page can spoil every record, and so hide the recipe. The other code
/// pages share one more search between them, and the file takes the one that shows a recipe.
fn in_another_encoding(
    file: &mut Unknown,
    sample_size: usize,
    catalog: &Catalog,
    options: &Options,
) -> Result<Option<Profile>, Error> {
    let (plans, mut brief) =
        (file.plan.in_other_encodings(file.unit).unwrap_or_default(), options.clone());
    brief.discovery_budget /= plans.len().max(1) as u32;
    for mut plan in plans {
        let texts = opening_values(file.unit, &mut plan, None).unwrap_or_default();
        let Some(sample) = Sample::of(&texts, is_enough(&texts), sample_size) else { continue };
        let other = [Unknown { unit: file.unit, plan: plan.clone(), sample }];
        let found = discover::profiles(&other, catalog.general(), &brief)?.pop().flatten();
        if found.as_ref().is_some_and(Profile::has_recipe) {
            file.plan = plan;
            return Ok(found);
        }
    }
    Ok(None)
}

fn not_recognised() -> Stop {
    Stop::because(Cause::Malformed(
        "no profile recognises its records, and they have neither times nor hashes; \
         if it is an audit log, give a profile with --profile"
            .to_owned(),
    ))
}

/// Whether a profile that fits by names follows all the links that discovery saw.
fn links_alike(by_names: &Spec, discovered: &Spec) -> bool {
    let Some(found) = &discovered.chain else { return true };
    let is_among = |found: &[Path], known: &[Path]| {
        let is_known = |name| known.iter().any(|known| by_names.paths.name(*known) == name);
        found.iter().all(|path| is_known(discovered.paths.name(*path)))
    };
    // A table's headings are matched loosely, so their names may differ.
    by_names.chain.as_ref().is_some_and(|chain| {
        let is_exact = discovered.recognise.knows(by_names.paths.name(chain.link[0]));
        !is_exact || (is_among(&found.link, &chain.link) && is_among(&found.hash, &chain.hash))
    })
}

/// The profiles that may read a file, with their numbers.
fn candidates(catalog: &Catalog, forced: Option<ProfileId>) -> (Range<ProfileId>, &[Profile]) {
    let ids = forced.map_or(0..catalog.general().len() as ProfileId, |id| id..id + 1);
    (ids.clone(), &catalog.all()[ids.start as usize..ids.end as usize])
}

/// Only a file that fits by names has its ties. The others' are large, and seldom wanted.
fn recall_or_open(
    unit: &Unit,
    catalog: &Catalog,
    forced: Option<ProfileId>,
    sample_size: usize,
    options: &Options,
) -> Result<Opening, Stop> {
    let slot = options.slot(unit.key).and_then(|slot| {
        slot.and("opening", &(catalog.general_key(true), forced.map(|id| catalog.key(id))))
    });
    let recalled = || {
        let KeptOpening { plan, profile, fit, records, sampled } = slot?.get()?;
        sampled.is_none_or(|size| size == sample_size).then_some(())?;
        let plan = Plan::restored(&plan, || Plan::sniff(unit, candidates(catalog, forced).1).ok())?;
        let (profile, ties) = (catalog.with_key(profile)?, Ties::default());
        let best = Some(Candidate { profile, fit, records, ties });
        Some(Opening { plan, best, sample: None, sampled })
    };
    if let Some(opening) = recalled() {
        return Ok(opening);
    }
    let mut opening = open(unit, catalog, forced, sample_size)?;
    if let Some(best) = opening.best.as_mut().filter(|best| best.fit != Fit::ByNames) {
        best.ties = Ties::default();
        if let Some(slot) = slot {
            let (plan, profile) = (opening.plan.state(), catalog.key(best.profile));
            let Candidate { fit, records, .. } = *best;
            slot.put(&KeptOpening { plan, profile, fit, records, sampled: opening.sampled });
        }
    }
    Ok(opening)
}

fn open(
    unit: &Unit,
    catalog: &Catalog,
    forced: Option<ProfileId>,
    sample_size: usize,
) -> Result<Opening, Stop> {
    let (ids, profiles) = candidates(catalog, forced);
    let mut plan = Plan::sniff(unit, profiles)?;
    let by_name = cloudtrail::profile_by_name(&unit.name).and_then(|known| catalog.id_of(known));
    if let Some(profile) = by_name.filter(|_| forced.is_none() && plan.is_json()) {
        let best =
            Some(Candidate { profile, fit: Fit::Distinctive, records: 0, ties: Ties::default() });
        return Ok(Opening { plan, best, sample: None, sampled: None });
    }
    let texts = opening_values(unit, &mut plan, None)?;
    let common = parsed(&texts);
    if common.first().is_some_and(|value| sealed::check::is_newer(value.root())) {
        return Err(Stop::because(sealed::check::newer_format()));
    }
    let sample = OnceCell::new();
    let sample_of = || Sample::of(&texts, is_enough(&texts), sample_size);

    let mut best: Option<Candidate> = None;
    for (id, profile) in ids.zip(profiles) {
        let candidate = match plan.suits(profile) {
            _ if forced.is_none() && profile.is_inconclusive_inference() => None,
            None => assess(catalog, id, &common),
            // A profile decides how a table's columns are named, and which of them hold JSON.
            Some(true) => {
                assess(catalog, id, &parsed(&opening_values(unit, &mut plan, Some(profile))?))
            }
            Some(false) => None,
        };
        // An inferred profile is for one log, whose names mean nothing by themselves.
        let is_its_log = |candidate: &Candidate| {
            let is_known = |name: &str| profile.spec().recognise.knows(name);
            candidate.records < TELLING_RECORDS
                || (candidate.is_sure()
                    && sample
                        .get_or_init(sample_of)
                        .as_ref()
                        .is_none_or(|sample| sample.has_only(is_known)))
        };
        let candidate = candidate.filter(|candidate| {
            forced.is_some() || !profile.spec().is_inferred || is_its_log(candidate)
        });
        let fit_of = |candidate: &Option<Candidate>| candidate.as_ref().map(|known| known.fit);
        if fit_of(&candidate) > fit_of(&best) {
            best = candidate;
        }
        if fit_of(&best) == Some(Fit::Reproduces) {
            break;
        }
    }
    let is_empty =
        common.iter().all(|value| is_blank(value.root(), 0)) && common.len() < SAMPLE_VALUES;
    let sampled = sample.get().map(|_| sample_size);
    let (best, sample) = match (best, forced) {
        (None, _) if is_empty => return Err(Stop::because(no_records())),
        (None, Some(id)) => return Err(lacks_required_fields(catalog.spec(id))),
        (Some(best), Some(_)) => (Some(Candidate { fit: Fit::Distinctive, ..best }), None),
        (Some(best), None) if best.fit != Fit::ByNames => (Some(best), None),
        (best, None) => (best, sample.into_inner().unwrap_or_else(sample_of)),
    };
    Ok(Opening { plan, best, sample: sample.map(Box::new), sampled })
}

fn lacks_required_fields(spec: &Spec) -> Stop {
    let required = spec.recognise.requires.0.iter().flat_map(|aliases| aliases.first());
    let fields: Vec<_> = required.map(|path| spec.paths.name(*path)).collect();
    Stop::because(Cause::Malformed(format!(
        "no record has the fields that the profile `{}` requires: {}",
        spec.name,
        fields.join(", ")
    )))
}

fn is_enough(values: &[String]) -> bool {
    values.len() >= SAMPLE_VALUES || values.iter().map(String::len).sum::<usize>() >= SAMPLE_BYTES
}

/// The JSON of the file's first values. `profile` names a table's columns.
fn opening_values(
    unit: &Unit,
    plan: &mut Plan,
    profile: Option<&Profile>,
) -> Result<Vec<String>, Stop> {
    let reading = Reading { unit, profile, progress: &Progress::default() };
    reading.with_repairs(plan, |plan| {
        let mut values = Vec::new();
        let result = reading.run(plan, &Sampler, |event| {
            if let Event::Batch { batch, .. } | Event::Close { batch, .. } = event {
                values.extend(batch);
            }
            if is_enough(&values) { Err(Stop::Enough) } else { Ok(()) }
        });
        match result {
            Ok(_) | Err(Stop::Enough) => Ok(values),
            Err(stop) => Err(stop),
        }
    })
}

struct Sampler;

impl Visitor for Sampler {
    type Batch = Vec<String>;
    type Scratch = ();

    fn visit(&self, found: Found, _: &mut (), batch: &mut Vec<String>) {
        batch.push(found.value.raw().to_owned());
    }
}
