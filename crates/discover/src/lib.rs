//! Works out a profile for a log that no profile knows.
//!
//! `sample` finds the records, `links` the hash and link fields, and `search` a recipe for one
//! record, which `refine` then fits to the rest. `signatures` and `statements` find what vouches
//! for the log. The result is a profile, which the one engine runs like any other: nothing here
//! gives a verdict.

mod attest;
mod budget;
mod chains;
mod columns;
mod draft;
mod goal;
mod infer;
mod links;
mod log;
mod names;
mod odds;
mod outside;
mod preimage;
mod recipe;
mod refine;
mod sample;
mod search;
mod signatures;
mod solve;
mod statements;
mod strengthen;
mod sweep;
mod terms;
mod unstored;
mod variants;
mod words;

use std::collections::HashSet;

pub use sample::Sample;

use crate::json::Document;
use crate::read::{Plan, Unit};
use budget::{Meter, work_of};
use goal::Context;
use infer::{Inquiry, Outcome};
use tickmark_ingest::{Options, read, scan};
use tickmark_profile::mapping::{self, digests};
use tickmark_profile::recipe::Slots;
use tickmark_profile::{Error, Profile, Progress, json, profile, text, time};

/// With fewer records than this, a failure to reproduce them says nothing about the format.
pub const TELLING_RECORDS: usize = 3;

/// The most other files that one log is compared with.
const MAX_COMPANIONS: usize = 400;

/// A file that no profile knows: a log, or perhaps a statement about one.
pub struct Unknown<'a> {
    /// The file.
    pub unit: &'a Unit,
    /// How its records are laid out.
    pub plan: Plan,
    /// Some of its records.
    pub sample: Sample,
}

/// A profile for each file. Files of one log share theirs. `kept` may hold profiles from earlier
/// searches that found no recipe, or had too few records to go by; those are not made again.
pub fn profiles(
    files: &[Unknown],
    kept: &[Profile],
    options: &Options,
) -> Result<Vec<Option<Profile>>, Error> {
    let mut profiles = vec![None; files.len()];
    let mut logs = group_by_shape(files);
    let is_alone = logs.iter().filter(|log| files[log[0]].sample.is_linked).count() <= 1;
    let context = Context { meter: Meter::new(&options.progress), trust: &options.trust };
    let whole = work_of(options.discovery_budget);
    while let Some(members) = logs.pop() {
        // The budget is for all the logs, but a late one still gets a fair try.
        let rivals = logs.iter().filter(|log| !files[log[0]].sample.is_small()).count() as u64;
        let work = (whole.saturating_sub(context.meter.done()) / (rivals + 1)).max(whole / 8);
        let log: Vec<&Unknown> = members.iter().map(|file| &files[*file]).collect();
        let mut is_free: Vec<bool> = profiles.iter().map(Option::is_none).collect();
        members.iter().for_each(|file| is_free[*file] = false);
        let is_companion = |file: &usize| is_free[*file] && !files[*file].sample.values.is_empty();
        let others: Vec<usize> =
            (0..files.len()).filter(is_companion).take(MAX_COMPANIONS).collect();
        let companions: Vec<&Sample> = others.iter().map(|file| &files[*file].sample).collect();
        let (companions, context) = (&companions[..], &context);
        let inquiry = Inquiry { files: &log, companions, is_alone, is_partial: false, context };
        let is_answer = |profile: &&Profile| {
            // A secret may be just what an earlier search lacked.
            (profile.has_recipe() || options.trust.secrets.is_empty())
                && is_answer_for(profile, &log)
        };
        let outcome = match kept.iter().rev().find(is_answer) {
            Some(profile) => Outcome::Profile(Some(profile.clone()), Vec::new()),
            None => inquiry.run(work, options),
        };
        options.progress.check()?;
        match outcome {
            Outcome::Profile(profile, read) => {
                let read: Vec<usize> = read.into_iter().map(|number| others[number]).collect();
                members.iter().chain(&read).for_each(|file| profiles[*file] = profile.clone());
                logs.iter_mut().for_each(|log| log.retain(|file| profiles[*file].is_none()));
                logs.retain(|log| !log.is_empty());
            }
            Outcome::TwoLogs(strangers) => {
                let strangers: Vec<usize> =
                    strangers.into_iter().map(|file| members[file]).collect();
                let others = members.into_iter().filter(|file| !strangers.contains(file)).collect();
                logs.extend([strangers, others]);
            }
        }
    }
    Ok(profiles)
}

/// Those of `texts` that are JSON.
pub fn parsed(texts: &[String]) -> Vec<Document<'_>> {
    texts.iter().filter_map(|text| Document::parse(text).ok()).collect()
}

/// The files' numbers, in groups that could each be one log. The longest of a group is first,
/// and the group that is most surely a log is last.
fn group_by_shape(files: &[Unknown]) -> Vec<Vec<usize>> {
    let mut longest_first: Vec<usize> =
        (0..files.len()).filter(|file| !files[*file].sample.records.is_empty()).collect();
    longest_first.sort_by_key(|file| std::cmp::Reverse(files[*file].sample.records.len()));
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for file in longest_first {
        match groups.iter_mut().find(|group| files[file].sample.is_like(&files[group[0]].sample)) {
            Some(group) => group.push(file),
            None => groups.push(vec![file]),
        }
    }
    groups.sort_by_key(|group| {
        let records: usize = group.iter().map(|file| files[*file].sample.records.len()).sum();
        (files[group[0]].sample.is_linked, records)
    });
    groups
}

/// Whether a search on these files has been made before, and gave `profile`.
fn is_answer_for(profile: &Profile, files: &[&Unknown]) -> bool {
    let (spec, longest) = (profile.spec(), &files[0].sample);
    let records: HashSet<_> =
        files.iter().flat_map(|file| &file.sample.records).take(100).collect();
    let documents = parsed(&longest.records);
    let matches = |document: &&Document| {
        spec.recognise.matches(spec.paths.bind(document.root(), &mut Slots::default()))
    };
    profile.is_inconclusive_inference()
        && (!spec.recognise.is_provisional || records.len() < TELLING_RECORDS)
        && documents.iter().filter(matches).count() * 2 >= documents.len()
        && longest.has_only(|name| spec.recognise.knows(name))
}
