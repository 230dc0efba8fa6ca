//! What an auditor is shown as anchored and protected, and whether a forgery changed it.

use std::collections::BTreeMap;

use serde_json::Value;
use tickmark_verify::{
    Column, Columns, Field, Integrity, Protection, Question, Tone, Verification, time,
};

use crate::support::all_records;

pub struct Shown {
    /// The anchored records, each once.
    records: Vec<ShownRecord>,
    anchored_records: u64,
    is_whole: bool,
    /// It is the answer to a search, and the verdict says that any event may have been left out.
    is_search: bool,
    pub recipe: u8,
}

struct ShownRecord {
    columns: Columns,
    fields: BTreeMap<String, Field>,
}

impl Shown {
    pub fn of(verification: &Verification) -> Self {
        let (assessment, all) = (verification.assessment(), all_records(verification));
        let recipe = all.first().map_or(0, |record| record.standing.recipe);
        let missing = assessment.answers.iter().find(|it| it.question == Question::NothingMissing);
        let is_search =
            all.iter().all(|it| &*it.format == "pangea") && missing.unwrap().tone == Tone::Unproved;
        let anchored = all.into_iter().filter(|record| {
            record.standing.integrity == Integrity::Anchored && !record.standing.is_repeat
        });
        let records = anchored.map(|record| {
            let mut profiles = verification.profiles().iter();
            let profile = profiles.find(|it| it.name() == &*record.format).unwrap();
            let fields = profile.inspect(&record.json, record.standing.recipe).fields;
            let fields = fields.into_iter().map(|field| (field.name.clone(), field)).collect();
            ShownRecord { columns: record.columns, fields }
        });
        Self {
            records: records.collect(),
            anchored_records: assessment.anchored_records,
            is_whole: assessment.chains.iter().all(|it| it.start_proved && it.end_proved),
            is_search,
            recipe,
        }
    }

    /// Whether all that this shows as anchored is so in the honest log.
    pub fn agrees_with(&self, honest: &Self) -> Result<(), String> {
        let mut places = Vec::new();
        for record in &self.records {
            let differences = honest.records.iter().map(|it| record.differences(it)).enumerate();
            // A record whose columns are all unprotected fits any, so the likest one is taken.
            let unlike = |at: usize| {
                let pairs =
                    columns(&record.columns).into_iter().zip(columns(&honest.records[at].columns));
                pairs.filter(|(shown, original)| shown != original).count()
            };
            let nearest =
                differences.min_by_key(|(at, it)| (it.len(), places.contains(at), unlike(*at)));

            match nearest.unwrap() {
                (at, none) if none.is_empty() => places.push(at),
                (at, lies) => return Err(format!("record {at} is anchored with {lies:?}")),
            }
        }
        places.sort_unstable();
        // Records may go from an end that is not said to be proved, but never from the middle.
        let follows =
            |pair: &[usize]| pair[0] + 1 == pair[1] || (self.is_search && pair[0] < pair[1]);
        let is_one_run = places.windows(2).all(follows);
        let is_counted = self.anchored_records == places.len() as u64;
        if !is_one_run || !is_counted || (self.is_whole && places.len() != honest.records.len()) {
            let counted = self.anchored_records;
            return Err(format!("{counted} records count as anchored, and they are {places:?}"));
        }
        Ok(())
    }
}

impl ShownRecord {
    /// What this shows otherwise than `honest`, without marking it as unprotected.
    fn differences(&self, honest: &Self) -> Vec<String> {
        let columns = columns(&self.columns).into_iter().zip(columns(&honest.columns));
        let columns = columns.filter(|((column, shown), (_, original))| {
            shown != original && !self.columns.unprotected.contains(column)
        });
        let mut lies: Vec<_> = columns
            .map(|((column, shown), (_, was))| format!("{column:?} {shown}, was {was}"))
            .collect();
        for field in self.fields.values().filter(|it| it.protection == Protection::Hashed) {
            // A field that became an object or text is compared through the columns alone.
            let is_nested = |name: &String| {
                name.starts_with(&format!("{}.", field.name))
                    || field.name.starts_with(&format!("{name}."))
            };
            let was = honest.fields.get(&field.name).map_or("", |it| &it.value);
            if meaning(&field.value) != meaning(was) && !honest.fields.keys().any(is_nested) {
                lies.push(format!("{} {:?}, was {was:?}", field.name, field.value));
            }
        }
        lies
    }
}

fn columns(it: &Columns) -> [(Column, String); 12] {
    let text = |text: &Option<String>| format!("{:?}", text.as_deref().unwrap_or_default());
    let mut regulations = it.regulations.clone();
    regulations.sort_unstable();
    [
        (Column::Id, text(&it.id)),
        (Column::Time, format!("{:?}", it.time)),
        (Column::Actor, text(&it.actor)),
        (Column::ActorType, text(&it.actor_type)),
        (Column::Action, text(&it.action)),
        (Column::Resource, text(&it.resource)),
        (Column::ResourceType, text(&it.resource_type)),
        (Column::Outcome, text(&it.outcome)),
        (Column::Risk, format!("{:?}", it.risk)),
        (Column::Correlation, text(&it.correlation)),
        (Column::Regulations, format!("{regulations:?}")),
        (Column::Categories, format!("{:?}", it.categories)),
    ]
}

/// A value as a reader takes it, whatever its spelling: `0.50` is `0.5`, and `null` is nothing.
fn meaning(value: &str) -> String {
    match (serde_json::from_str(value), time::parse(value)) {
        (Ok(Value::Null), _) => String::new(),
        (Ok(Value::Number(number)), _) => format!("{:?}", number.as_f64()),
        (_, Some(time)) => format!("time {time}"),
        _ => value.to_owned(),
    }
}
