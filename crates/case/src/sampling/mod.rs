//! Seeded samples that anyone can draw again. `docs/spec/sampling.md` gives the method.
//!
//! A sample cannot be removed, so trying seeds until one suits leaves a trail.

mod export;
mod plan;
mod population;
mod size;

use std::collections::HashMap;

pub use export::SampleFormat;
pub use plan::SamplePlan;
use population::Population;
use rusqlite::params;
use serde::{Deserialize, Serialize};
pub use size::SampleSize;
use tickmark_verify::text::{count_of, grouped};
use ts_rs::TS;

use crate::blob::{self, digest_of};
use crate::connection::Snapshot;
use crate::feature::Feature;
use crate::review::{Mark, MarkStatus, MarkTarget};
use crate::typed::required;
use crate::{Action, Case, Error, Filter, Result, Row};

const METHOD: &str = "tickmark-sample/1";

pub(crate) struct Sampling;

impl Feature for Sampling {
    fn schema(&self) -> &'static str {
        "CREATE TABLE samples (
            id INTEGER PRIMARY KEY,
            draw TEXT NOT NULL,
            items BLOB NOT NULL,
            population BLOB NOT NULL
        ) STRICT;"
    }

    fn append_only(&self) -> &'static [&'static str] {
        &["samples"]
    }
}

/// A sample that is about to be drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct NewSample {
    /// Empty for `Sample 1`, `Sample 2` and so on.
    pub name: String,
    /// Selects the population.
    pub filter: Filter,
    /// How many items to draw.
    pub size: SampleSize,
    /// Empty for a fresh one.
    pub seed: String,
}

/// How a sample was drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[ts(rename = "SampleDraw")]
#[non_exhaustive]
pub struct Draw {
    /// The name of the method of selection.
    pub method: String,
    /// The user's name for the sample.
    pub name: String,
    /// With the population, it determines the items.
    pub seed: String,
    /// What selected the population.
    pub filter: Filter,
    /// The size that was asked for.
    pub size: SampleSize,
    /// How many records the population had.
    pub population: u64,
    /// A digest of the population, with which the draw can be checked.
    pub population_sha256: String,
    /// What could be relied on in the population, in words.
    pub integrity: String,
    /// A digest of the evidence that the case held then.
    pub evidence_digest: String,
    /// Who drew it.
    pub drawn_by: String,
    /// When.
    pub drawn_at: String,
}

/// A sample, with the results of testing it so far.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct Sample {
    /// Its number within the case.
    pub id: u32,
    /// How it was drawn.
    pub draw: Draw,
    /// What it is for.
    pub plan: SamplePlan,
    /// Evidence was added after the draw, so the filter may now select other records.
    pub is_stale: bool,
    /// How many items are marked as agreed.
    pub agreed: u32,
    /// How many are marked as exceptions.
    pub exceptions: u32,
    /// How many are marked for follow-up.
    pub follow_ups: u32,
    /// The result so far, in words. It holds no text from the evidence.
    pub conclusion: String,
    /// The records that were drawn.
    pub items: Vec<SampleItem>,
}

/// One record of a sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[non_exhaustive]
pub struct SampleItem {
    /// Its place in the draw, from 1.
    pub number: u32,
    /// Its name in the population.
    pub item: String,
    /// The record as it stood at the draw.
    pub row: Row,
    /// The result of testing it.
    #[serde(skip_deserializing)]
    pub mark: Option<Mark>,
}

impl Sample {
    /// Its number, and its name if it was given one.
    pub fn title(&self) -> String {
        let numbered = format!("Sample {}", self.id);
        if self.draw.name == numbered {
            numbered
        } else {
            format!("{numbered}: {}", self.draw.name)
        }
    }
}

impl Case {
    /// Draws a sample, and keeps it in the case.
    pub fn draw_sample(&mut self, request: &NewSample) -> Result<Sample> {
        let wanted = request.size.items()? as usize;
        let id = self.write(|write| {
            let case = write.case();
            let id: u32 =
                write.query_row("SELECT ifnull(max(id), 0) + 1 FROM samples", [], |row| {
                    row.get(0)
                })?;
            let name = match request.name.trim() {
                "" => format!("Sample {id}"),
                name => required(name, "the sample's name")?.to_owned(),
            };
            let seed = match request.seed.trim() {
                // The letter keeps a spreadsheet from taking it for a number.
                "" => format!("s{}", &digest_of([write.now(), &case.custody_head()?.hash])[..10]),
                seed => checked_seed(seed)?.to_owned(),
            };
            let timeline = case.timeline()?;
            let (population, items) = Population::draw(&timeline, &request.filter, &seed, wanted)?;
            let summary = timeline.summary(&request.filter)?;
            drop(timeline);
            let draw = Draw {
                method: METHOD.to_owned(),
                name,
                seed,
                filter: request.filter.clone(),
                size: request.size,
                population: summary.total,
                population_sha256: population.sha256(),
                integrity: summary.statement,
                evidence_digest: case.evidence_digest()?,
                drawn_by: case.user().to_owned(),
                drawn_at: write.now().to_owned(),
            };
            write.execute(
                "INSERT INTO samples VALUES (?, ?, ?, ?)",
                params![id, serde_json::to_string(&draw)?, packed(&items)?, packed(&population)?],
            )?;
            let of = count_of(draw.population, "record", "records");
            let action = Action::new(
                "sample",
                format!("Drew a sample of {} from {of}", grouped(items.len() as u64)),
            );
            let action = action.with("sample", id).with("name", draw.name).with("seed", draw.seed);
            let action = action.with("filter", draw.filter.constraints());
            write.log(action.with("population_sha256", draw.population_sha256));
            Ok(id)
        })?;
        self.sample(id)
    }

    /// Oldest first.
    pub fn samples(&self) -> Result<Vec<Sample>> {
        self.select_samples(None)
    }

    /// The sample with this number.
    pub fn sample(&self, id: u32) -> Result<Sample> {
        let absent = || Error::Invalid(format!("the case has no sample number {id}"));
        self.select_samples(Some(id))?.pop().ok_or_else(absent)
    }

    fn select_samples(&self, only: Option<u32>) -> Result<Vec<Sample>> {
        let _snapshot = Snapshot::of(self.db())?;
        let evidence = self.evidence_digest()?;
        let mut marks: HashMap<_, _> =
            self.marks()?.into_iter().map(|mark| (mark.target.clone(), mark)).collect();
        let query = "SELECT id, draw, items FROM samples WHERE id = ifnull(?, id) ORDER BY id";
        let mut query = self.db().prepare_cached(query)?;
        let samples = query.query_and_then([only], |row| {
            let (id, draw, items): (u32, String, Vec<u8>) = row.try_into()?;
            let draw: Draw = serde_json::from_str(&draw)?;
            let mut items: Vec<SampleItem> = serde_json::from_slice(&blob::unpack(&items)?)?;
            for item in &mut items {
                item.mark = marks.remove(&MarkTarget::Sampled { sample: id, key: item.row.key });
            }
            let count = |status| {
                let marks = items.iter().filter_map(|item| item.mark.as_ref());
                marks.filter(|mark| mark.status == Some(status)).count() as u32
            };
            let (agreed, exceptions) = (count(MarkStatus::Agreed), count(MarkStatus::Exception));
            let plan = SamplePlan::of(self.db(), id)?;
            Ok(Sample {
                id,
                is_stale: draw.evidence_digest != evidence,
                agreed,
                exceptions,
                follow_ups: count(MarkStatus::FollowUp),
                conclusion: draw.size.conclude(
                    draw.population,
                    items.len() as u32,
                    agreed,
                    exceptions,
                    plan.confidence,
                ),
                draw,
                plan,
                items,
            })
        })?;
        samples.collect()
    }
}

fn packed(value: &impl Serialize) -> Result<Vec<u8>> {
    blob::pack(&serde_json::to_vec(value)?)
}

/// Plain enough to survive a shell, a spreadsheet and being read out.
fn checked_seed(seed: &str) -> Result<&str> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.".contains(letter);
    if seed.len() <= 64 && seed.chars().all(is_plain) && !seed.starts_with('-') {
        return Ok(seed);
    }
    let rule = "a seed is up to 64 letters, digits, dots, hyphens or underscores, and does not start with a hyphen";
    Err(Error::Invalid(rule.to_owned()))
}
