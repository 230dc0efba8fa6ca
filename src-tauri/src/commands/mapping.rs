//! Correcting the profile of a log that no built-in profile checks.

use std::collections::BTreeSet;
use std::time::Duration;

use serde::Serialize;
use tickmark_case::{Case, Filter};
use tickmark_verify::mapping::{Edit, Preview};
use tickmark_verify::{Code, Options, Profile, Source, verify};
use ts_rs::TS;

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::ipc::{Registry, commands};

/// Enough to tell a right recipe from a nearly right one, and quick enough for each keystroke.
const SAMPLE_RECORDS: usize = 100;

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        mapped_logs(),
        preview_profile(format, toml, inspected),
        edit_profile(toml, edit),
        search_for_recipe(format, toml, seconds),
        save_profile(format, toml),
        export_profile(toml),
        open_profile(),
    );
}

#[derive(Serialize, TS)]
pub struct MappedLog {
    format: String,
    sources: Vec<Source>,
    toml: String,
}

fn mapped_logs(cx: &Context) -> Result<Vec<MappedLog>> {
    let case = cx.case()?;
    let timeline = case.timeline()?;
    let mut logs: Vec<MappedLog> = Vec::new();
    for bundle in &timeline.verdicts().bundles {
        let is_unchecked =
            bundle.findings.iter().any(|finding| finding.code == Code::Unreproducible);
        for source in &bundle.sources {
            let profile = timeline.profile(&source.format);
            let Some(profile) = profile.filter(|profile| !profile.is_built_in() || is_unchecked)
            else {
                continue;
            };
            match logs.iter_mut().find(|log| log.format == source.format) {
                Some(log) => log.sources.push(source.clone()),
                None => {
                    let toml = editable(profile)?.toml().to_owned();
                    logs.push(MappedLog {
                        format: source.format.clone(),
                        sources: vec![source.clone()],
                        toml,
                    });
                }
            }
        }
    }
    Ok(logs)
}

/// Under a built-in profile's name, an edited one would replace it for the whole case.
fn editable(profile: &Profile) -> Result<Profile> {
    let is_taken = Profile::built_in().iter().any(|built_in| built_in.name() == profile.name());
    let rename = Edit::Rename { name: format!("edited-{}", profile.name()) };
    Ok(if is_taken { profile.edited(&rename)? } else { profile.clone() })
}

fn parse(toml: &str) -> Result<Profile> {
    Ok(Profile::parse("the profile", toml)?)
}

fn preview_profile(cx: &Context, format: String, toml: String, inspected: u32) -> Result<Preview> {
    let profile = parse(&toml)?;
    let case = cx.case()?;
    let timeline = case.timeline()?;
    let selection = timeline.select(&Filter { formats: vec![format], ..Filter::default() })?;
    let records = selection.iter().take(SAMPLE_RECORDS).map(|row| timeline.json(row.key()));
    Ok(profile.preview(&records.collect::<Result<Vec<_>, _>>()?, inspected as usize))
}

fn edit_profile(_: &Context, toml: String, edit: Edit) -> Result<String> {
    Ok(parse(&toml)?.edited(&edit)?.toml().to_owned())
}

/// The profile with the recipe that was found; null if none was.
fn search_for_recipe(
    cx: &Context,
    format: String,
    toml: String,
    seconds: u32,
) -> Result<Option<String>> {
    let draft = parse(&toml)?;
    let (sources, inputs) = {
        let case = cx.case()?;
        let sources = sources_of(&case, |source| source.format == format)?;
        let files: BTreeSet<u32> = sources.iter().map(|source| source.input).collect();
        (
            sources,
            files.into_iter().map(|file| case.file_input(file)).collect::<Result<Vec<_>, _>>()?,
        )
    };
    // Without the case's profiles, which say that this search has been made.
    let mut options = Options::default();
    options.progress = cx.progress().clone();
    options.discovery_budget = Duration::from_secs(seconds.into());
    let verification = verify(&inputs, &options)?;
    let is_ours = |read: &&Source| sources.iter().any(|source| source.sha256 == read.sha256);
    let reads_ours = |profile: &&Profile| {
        verification
            .assessment()
            .sources
            .iter()
            .filter(is_ours)
            .any(|source| source.format == profile.name())
    };
    let found = verification
        .profiles()
        .iter()
        .filter(reads_ours)
        .find(|profile| !profile.is_built_in() && profile.has_recipe());
    Ok(found
        .map(|found| draft.with_chain_of(found))
        .transpose()?
        .map(|merged| merged.toml().to_owned()))
}

fn save_profile(cx: &Context, format: String, toml: String) -> Result<()> {
    let (profile, options) = (editable(&parse(&toml)?)?, cx.options()?);
    let mut case = cx.case_mut()?;
    // A profile is chosen for a whole file, so an archive that holds other logs too is left to
    // recognise this one by itself.
    let others = sources_of(&case, |source| source.format != format)?;
    let own = sources_of(&case, |source| source.format == format)?;
    let files: BTreeSet<u32> = own.iter().map(|source| source.input).collect();
    let files: Vec<u32> =
        files.into_iter().filter(|file| !others.iter().any(|other| other.input == *file)).collect();
    Ok(case.set_profile(&files, &profile, &options)?)
}

fn sources_of(case: &Case, is_wanted: impl Fn(&&Source) -> bool) -> Result<Vec<Source>> {
    Ok(case.verdicts()?.whole.sources.iter().filter(is_wanted).cloned().collect())
}

fn export_profile(cx: &Context, toml: String) -> Result<()> {
    let profile = parse(&toml)?;
    let path = cx.save_file("Export the profile", "profile.toml")?;
    cx.case_mut()?.produce(&path, |_, out| {
        out.write_all(profile.toml().as_bytes()).map_err(Failure::io(&path))?;
        Ok::<_, Failure>(
            tickmark_case::Action::new("export_profile", "Exported a profile")
                .with("profile", profile.name()),
        )
    })?;
    Ok(())
}

fn open_profile(cx: &Context) -> Result<String> {
    let path = cx.pick_file("Open a profile")?;
    Ok(Profile::load(&path.to_string_lossy())?.toml().to_owned())
}
