//! Mappings from a standard's controls to events. They are TOML: see docs/reference/mappings.md.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tickmark_case::Case;
use toml::Spanned;
use ts_rs::TS;

use crate::analysis::TESTS;
use crate::control::{Control, Duty};
use crate::rules::Thresholds;
use crate::words::loosely;
use crate::{Error, Result};

/// Hundreds of times the longest built-in one.
const LONGEST_MAPPING: u64 = 1_000_000;

const BUILT_IN: [&str; 15] = [
    include_str!("../standards/soc2.toml"),
    include_str!("../standards/gdpr.toml"),
    include_str!("../standards/hipaa.toml"),
    include_str!("../standards/eu-ai-act.toml"),
    include_str!("../standards/dora.toml"),
    include_str!("../standards/mifid2.toml"),
    include_str!("../standards/sec-17a-4.toml"),
    include_str!("../standards/sox-802.toml"),
    include_str!("../standards/iso27001.toml"),
    include_str!("../standards/pci-dss.toml"),
    include_str!("../standards/nist-au.toml"),
    include_str!("../standards/nist-ac-cm.toml"),
    include_str!("../standards/sox-itgc.toml"),
    include_str!("../standards/iso42001.toml"),
    include_str!("../standards/cfr-part-11.toml"),
];

/// A standard, with its controls mapped to events.
#[derive(Clone, Debug, Serialize, TS)]
pub struct Standard {
    /// The name by which `--standard` refers to it.
    pub id: String,
    /// Its name, as it is shown.
    pub title: String,
    /// The edition that the mapping follows.
    pub edition: String,
    /// What a reader should know about the mapping.
    pub note: Option<String>,
    /// It comes with Tickmark.
    pub is_built_in: bool,
    /// Of the mapping's text, so that a report names exactly what it used.
    pub sha256: String,
    #[serde(skip)]
    toml: String,
    /// Its controls' ids are those of a published OSCAL catalogue.
    #[serde(skip)]
    pub(crate) has_oscal_ids: bool,
    #[serde(skip)]
    pub(crate) controls: Vec<Control>,
    #[serde(skip)]
    pub(crate) retention: Vec<Duty>,
    #[serde(skip)]
    pub(crate) thresholds: Thresholds,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MappingFile {
    id: Spanned<String>,
    title: String,
    edition: Option<String>,
    note: Option<String>,
    extends: Option<Spanned<String>>,
    has_oscal_ids: Option<bool>,
    #[serde(default)]
    rules: Thresholds,
    #[serde(default)]
    retention: Vec<Duty>,
    #[serde(default)]
    control: Vec<Spanned<Control>>,
}

impl Standard {
    /// The standards that come with Tickmark.
    pub fn built_in() -> &'static [Self] {
        // A test holds that every one of them parses.
        static PARSED: LazyLock<Vec<Standard>> = LazyLock::new(|| {
            let parsed = BUILT_IN.iter().filter_map(|toml| Standard::parse("", toml, &[]).ok());
            parsed.map(|standard| Standard { is_built_in: true, ..standard }).collect()
        });
        &PARSED
    }

    /// The built-in standards, then those that the case keeps.
    pub fn all(case: &Case) -> Result<Vec<Self>> {
        let mut all = Self::built_in().to_vec();
        for (id, toml) in case.mappings()? {
            // The case's own stays in use if a later version builds in a standard with its id.
            all.retain(|standard| standard.id != id);
            all.push(Self::parse(&id, &toml, Self::built_in())?);
        }
        Ok(all)
    }

    /// Case and punctuation are ignored: `SOC 2` finds `soc2`.
    pub fn find<'a>(among: &'a [Self], id: &str) -> Result<&'a Self> {
        let exact = among.iter().find(|standard| standard.id == id);
        exact
            .or_else(|| among.iter().find(|standard| loosely(&standard.id) == loosely(id)))
            .ok_or_else(|| {
                let known: Vec<&str> = among.iter().map(|standard| standard.id.as_str()).collect();
                Error::Request(format!(
                    "there is no standard `{id}`; choose from {}",
                    known.join(", ")
                ))
            })
    }

    /// Checks the user's own mapping and keeps it in the case, so that its reports can be made again.
    pub fn add(case: &mut Case, path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        let fault = |message: String| Error::Mapping { file: file.clone(), line: None, message };
        let mut bytes = Vec::new();
        let read = File::open(path)
            .and_then(|opened| opened.take(LONGEST_MAPPING + 1).read_to_end(&mut bytes));
        if read.map_err(|error| fault(error.to_string()))? as u64 > LONGEST_MAPPING {
            return Err(fault("it is over 1 MB, which is too long for a mapping".to_owned()));
        }
        let toml = tickmark_verify::text::decoded(&bytes)
            .ok_or_else(|| fault("it is not UTF-8 text; save it as UTF-8".to_owned()))?;
        let standard = Self::parse(&file, &toml, Self::built_in())?;
        if let Ok(taken) = Self::find(Self::built_in(), &standard.id) {
            if taken.toml == standard.toml {
                return Ok(taken.clone());
            }
            return Err(fault(format!(
                "the id `{0}` is taken; choose your own, and add `extends = \"{0}\"` to build on it",
                taken.id
            )));
        }
        case.keep_mapping(&standard.id, &standard.toml)?;
        Ok(standard)
    }

    /// The id and title of each of its controls.
    pub fn control_titles(&self) -> Vec<(String, String)> {
        self.controls.iter().map(|control| (control.id.clone(), control.title.clone())).collect()
    }

    /// The id of a control as the standard spells it. Case and punctuation are ignored.
    pub fn control_id(&self, id: &str) -> Result<&str> {
        Ok(&self.control(id)?.id)
    }

    pub(crate) fn control(&self, id: &str) -> Result<&Control> {
        let controls = || self.controls.iter();
        let found = controls()
            .find(|it| it.id == id)
            .or_else(|| controls().find(|it| loosely(&it.id) == loosely(id)));
        found.ok_or_else(|| {
            let known =
                controls().map(|control| control.id.as_str()).collect::<Vec<_>>().join(", ");
            Error::Request(format!("{} has no control `{id}`; choose from {known}", self.title))
        })
    }

    /// The text of its mapping.
    pub fn toml(&self) -> &str {
        &self.toml
    }

    fn parse(file: &str, toml: &str, bases: &[Self]) -> Result<Self> {
        let toml = toml.trim_start_matches('\u{FEFF}');
        let fault = |offset: Option<usize>, message: String| {
            let line =
                offset.and_then(|end| toml.get(..end)).map(|before| before.split('\n').count());
            Error::Mapping { file: file.to_owned(), line, message }
        };
        let mapping: MappingFile = toml::from_str(toml).map_err(|error| {
            fault(error.span().map(|span| span.start), error.message().to_owned())
        })?;

        let id = mapping.id.get_ref();
        let is_plain = id.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-');
        if !is_plain || !id.starts_with(|first: char| first.is_ascii_alphabetic()) {
            let message = "an id starts with a letter, and holds only letters, digits and `-`";
            return Err(fault(Some(mapping.id.span().start), message.to_owned()));
        }
        let base = mapping.extends.map(|name| {
            Self::find(bases, name.get_ref())
                .map_err(|error| fault(Some(name.span().start), error.to_string()))
        });
        let base = base.transpose()?;

        let mut controls = base.map_or_else(Vec::new, |base| base.controls.clone());
        let mut seen = Vec::new();
        for control in mapping.control {
            let (start, control) = (control.span().start, control.into_inner());
            if let Some(problem) = control.problem(&seen, &TESTS.map(|test| test.id)) {
                return Err(fault(Some(start), format!("the control `{}` {problem}", control.id)));
            }
            seen.push(control.id.clone());
            match controls.iter_mut().find(|inherited| inherited.id == control.id) {
                Some(inherited) => *inherited = control,
                None => controls.push(control),
            }
        }
        if controls.is_empty() {
            return Err(fault(None, "it has no `[[control]]`".to_owned()));
        }
        let inherited_duties = base.iter().flat_map(|base| base.retention.clone());
        Ok(Self {
            id: id.clone(),
            title: mapping.title,
            edition: mapping.edition.or(base.map(|base| base.edition.clone())).unwrap_or_default(),
            note: mapping.note.or(base.and_then(|base| base.note.clone())),
            is_built_in: false,
            sha256: const_hex::encode(Sha256::digest(toml)),
            toml: toml.to_owned(),
            has_oscal_ids: mapping
                .has_oscal_ids
                .or(base.map(|base| base.has_oscal_ids))
                .unwrap_or_default(),
            controls,
            retention: inherited_duties.chain(mapping.retention).collect(),
            thresholds: mapping.rules,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_mapping_parses() {
        for toml in BUILT_IN {
            Standard::parse("built-in", toml, &[]).unwrap();
        }
    }
}
