//! One record's columns: borrowed for scans, and owned for the window.

use serde::{Deserialize, Serialize};
use tickmark_verify::time::{self, Micros};
use tickmark_verify::{Activity, Category, Chain, Column, Inspection, Integrity, Protection};
use ts_rs::TS;

use super::RecordKey;
use super::part::Part;
use crate::index::{Text, UNDATED};

/// One record, as the timeline shows it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Row {
    /// Names it within the case.
    pub key: RecordKey,
    /// Its line in its file, from 1.
    pub line: u64,
    /// RFC 3339, in UTC.
    pub time: Option<String>,
    /// The producer's id for the record.
    pub id: Option<String>,
    /// Who acted.
    pub actor: Option<String>,
    /// The kind of actor, such as a user or an agent.
    pub actor_type: Option<String>,
    /// What was done.
    pub action: Option<String>,
    /// What it was done to.
    pub resource: Option<String>,
    /// The kind of resource.
    pub resource_type: Option<String>,
    /// How it ended.
    pub outcome: Option<String>,
    /// The id that ties related events together.
    pub correlation: Option<String>,
    /// The producer's risk score.
    pub risk: Option<f64>,
    /// The regulations that the producer says it bears on.
    pub regulations: Vec<String>,
    /// What sort of event it is.
    pub categories: Vec<Category>,
    /// The columns whose values the hash leaves out.
    pub unprotected: Vec<Column>,
    /// The name of the profile that read the evidence.
    pub format: String,
    /// The name of its file.
    pub source_name: String,
    /// `Chain::index`, which can change when evidence is added.
    pub chain: u32,
    /// The id of its chain.
    pub chain_id: String,
    /// Its place in the chain, from 0.
    pub position: u32,
    /// What was proved about the record.
    pub integrity: Integrity,
}

const COLUMNS: [Column; 12] = [
    Column::Id,
    Column::Time,
    Column::Actor,
    Column::ActorType,
    Column::Action,
    Column::Resource,
    Column::ResourceType,
    Column::Outcome,
    Column::Risk,
    Column::Correlation,
    Column::Regulations,
    Column::Categories,
];

/// A [`Row`] that is read from the index only as far as it is asked for.
#[derive(Clone, Copy)]
pub struct RowRef<'a> {
    chains: &'a [Chain],
    part: &'a Part,
    row: usize,
}

impl<'a> RowRef<'a> {
    pub(super) fn new(chains: &'a [Chain], part: &'a Part, row: usize) -> Self {
        Self { chains, part, row }
    }

    /// Names it within the case.
    pub fn key(self) -> RecordKey {
        RecordKey { source: self.part.source, row: self.part.segment.first_row + self.row as u32 }
    }

    /// The name of its file.
    pub fn source_name(self) -> &'a str {
        &self.part.source_name
    }

    /// Its line in its file, from 1.
    pub fn line(self) -> u64 {
        self.part.columns().lines[self.row]
    }

    /// When the event happened.
    pub fn time(self) -> Option<Micros> {
        Some(self.part.columns().times[self.row]).filter(|&time| time != UNDATED)
    }

    /// The producer's risk score.
    pub fn risk(self) -> Option<f64> {
        Some(self.part.columns().risks[self.row]).filter(|risk| !risk.is_nan())
    }

    /// The name of the profile that read the evidence.
    pub fn format(self) -> &'a str {
        self.text(Text::Format).unwrap_or_default()
    }

    /// The producer's id for the record.
    pub fn id(self) -> Option<&'a str> {
        self.text(Text::Id)
    }

    /// Who acted.
    pub fn actor(self) -> Option<&'a str> {
        self.text(Text::Actor)
    }

    /// The kind of actor, such as a user or an agent.
    pub fn actor_type(self) -> Option<&'a str> {
        self.text(Text::ActorType)
    }

    /// What was done.
    pub fn action(self) -> Option<&'a str> {
        self.text(Text::Action)
    }

    /// What it was done to.
    pub fn resource(self) -> Option<&'a str> {
        self.text(Text::Resource)
    }

    /// The kind of resource.
    pub fn resource_type(self) -> Option<&'a str> {
        self.text(Text::ResourceType)
    }

    /// How it ended.
    pub fn outcome(self) -> Option<&'a str> {
        self.text(Text::Outcome)
    }

    /// The id that ties related events together.
    pub fn correlation(self) -> Option<&'a str> {
        self.text(Text::Correlation)
    }

    /// The regulations that the producer says it bears on.
    pub fn regulations(self) -> impl Iterator<Item = &'a str> {
        self.text(Text::Regulations).unwrap_or_default().split_terminator('\n')
    }

    /// Bit `n` stands for the category numbered `n`.
    pub fn category_bits(self) -> u32 {
        self.part.categories()[self.row]
    }

    /// Whether it is in this category.
    pub fn has(self, category: Category) -> bool {
        self.category_bits() & 1 << category as u32 != 0
    }

    /// What sort of event it is.
    pub fn categories(self) -> impl Iterator<Item = Category> {
        Category::ALL.into_iter().filter(move |&category| self.has(category))
    }

    /// The account that the event was done to.
    pub fn target(self) -> Option<&'a str> {
        self.part.columns().effects.as_ref()?.target(self.row)
    }

    /// `None` if the record does not say.
    pub fn succeeded(self) -> Option<bool> {
        self.part.columns().effects.as_ref()?.succeeded(self.row)
    }

    /// Whether the event did this, or tried to.
    pub fn does(self, activity: Activity) -> bool {
        self.part.columns().effects.as_ref().is_some_and(|it| it.has(self.row, activity))
    }

    /// All that the event did, or tried to.
    pub fn activities(self) -> impl Iterator<Item = Activity> {
        Activity::ALL.iter().copied().filter(move |&activity| self.does(activity))
    }

    /// Whether its target, success or activities rest on fields that the hash leaves out.
    pub fn is_effect_unprotected(self) -> bool {
        !self.part.is_signed
            && self.part.columns().effects.as_ref().is_some_and(|it| it.is_unprotected(self.row))
    }

    /// Whether this column could have been changed unseen.
    pub fn is_unprotected(self, column: Column) -> bool {
        !self.part.is_signed && self.part.columns().unprotected[self.row] & 1 << column as u16 != 0
    }

    /// Takes the marks off its fields if a pinned key signed its whole file.
    pub(crate) fn with_file_signature(self, mut inspection: Inspection) -> Inspection {
        let open =
            inspection.fields.iter_mut().filter(|it| it.protection == Protection::Unprotected);
        open.filter(|_| self.part.is_signed).for_each(|it| it.protection = Protection::Hashed);
        inspection
    }

    /// The columns that could have been changed unseen.
    pub fn unprotected(self) -> impl Iterator<Item = Column> {
        COLUMNS.into_iter().filter(move |&column| self.is_unprotected(column))
    }

    /// The verdict on its chain.
    pub fn chain(self) -> &'a Chain {
        &self.chains[self.part.chains()[self.row] as usize]
    }

    /// Its place in its chain, from 0.
    pub fn position(self) -> u32 {
        self.part.positions()[self.row]
    }

    /// What was proved about the record.
    pub fn integrity(self) -> Integrity {
        self.part.integrity()[self.row]
    }

    /// What `Profile::inspect` and `Profile::columns` take.
    pub fn recipe(self) -> u8 {
        self.part.recipes()[self.row]
    }

    pub(super) fn is_repeat(self) -> bool {
        self.part.repeats()[self.row]
    }

    fn text(self, text: Text) -> Option<&'a str> {
        Some(self.part.columns().text(text).at(self.row)).filter(|value| !value.is_empty())
    }

    /// Reads all of it.
    pub fn to_row(self) -> Row {
        let owned = |text| self.text(text).map(str::to_owned);
        Row {
            key: self.key(),
            line: self.line(),
            time: self.time().map(time::format),
            id: owned(Text::Id),
            actor: owned(Text::Actor),
            actor_type: owned(Text::ActorType),
            action: owned(Text::Action),
            resource: owned(Text::Resource),
            resource_type: owned(Text::ResourceType),
            outcome: owned(Text::Outcome),
            correlation: owned(Text::Correlation),
            risk: self.risk(),
            regulations: self.regulations().map(str::to_owned).collect(),
            categories: self.categories().collect(),
            unprotected: self.unprotected().collect(),
            format: self.format().to_owned(),
            source_name: self.source_name().to_owned(),
            chain: self.chain().index,
            chain_id: self.chain().id.clone(),
            position: self.position(),
            integrity: self.integrity(),
        }
    }
}
