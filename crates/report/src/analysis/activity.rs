//! What happened in the period: kinds of event, who did what, failed sign-ins and data access.

use serde::Serialize;
use tickmark_case::controls::Classification;
use tickmark_case::{Facet, Filter};
use tickmark_verify::{Category, Column};
use ts_rs::TS;

use super::{Events, Figure};
use crate::Result;

/// Enough to name every type of event in any real log, without letting free text run on.
const TYPES_LISTED: u32 = 200;
const LEADERS_LISTED: u32 = 10;

#[derive(Debug, Serialize)]
pub(crate) struct Activity {
    /// An event can be in several categories.
    pub by_category: Vec<CategoryCount>,
    pub by_type: Breakdown,
    pub by_outcome: Breakdown,
    pub unclassified: Unclassified,
    pub access_patterns: AccessPatterns,
    pub failed_sign_ins: KindSummary,
    /// Reads, exports and erasures.
    pub data_access: KindSummary,
}

#[derive(Debug, Serialize)]
pub(crate) struct CategoryCount {
    pub category: Category,
    #[serde(flatten)]
    pub figure: Figure,
}

/// Events by the value of one column, most frequent first.
#[derive(Debug, Serialize)]
pub(crate) struct Breakdown {
    /// Different values, counting "none" as one.
    pub distinct: u64,
    pub top: Vec<Share>,
    /// The events whose values are not in `top`.
    pub others: Figure,
    /// In how many of the events the column comes from a field that the hash leaves out.
    pub unprotected: u64,
}

#[derive(Debug, Serialize)]
pub(crate) struct Share {
    /// Empty for events that lack the column.
    pub value: String,
    #[serde(flatten)]
    pub figure: Figure,
}

#[derive(Debug, Serialize)]
pub(crate) struct AccessPatterns {
    pub by_actor: Breakdown,
    pub by_actor_type: Breakdown,
    pub by_resource_type: Breakdown,
}

#[derive(Debug, Serialize)]
pub(crate) struct KindSummary {
    #[serde(flatten)]
    pub figure: Figure,
    pub by_actor: Breakdown,
    pub by_resource: Breakdown,
}

/// Events that neither their profile nor the user has put in a category.
#[derive(Debug, Serialize, TS)]
pub struct Unclassified {
    #[serde(flatten)]
    pub figure: Figure,
    pub types: Vec<EventType>,
    /// What the user has classified, in any period.
    pub classified_by_user: Vec<Classification>,
}

#[derive(Debug, Serialize, TS)]
pub struct EventType {
    pub format: String,
    pub action: String,
    #[serde(flatten)]
    pub figure: Figure,
}

impl Events<'_> {
    pub fn activity(&self) -> Result<Activity> {
        let all = &self.period.filter;
        let by_category = Category::ALL.into_iter().map(|category| {
            Ok(CategoryCount { category, figure: self.count(self.of_kind(&[category]))? })
        });
        Ok(Activity {
            by_category: by_category.collect::<Result<_>>()?,
            by_type: self.breakdown(all, Facet::Action, TYPES_LISTED)?,
            by_outcome: self.breakdown(all, Facet::Outcome, LEADERS_LISTED)?,
            unclassified: self.unclassified()?,
            access_patterns: AccessPatterns {
                by_actor: self.breakdown(all, Facet::Actor, LEADERS_LISTED)?,
                by_actor_type: self.breakdown(all, Facet::ActorType, LEADERS_LISTED)?,
                by_resource_type: self.breakdown(all, Facet::ResourceType, LEADERS_LISTED)?,
            },
            failed_sign_ins: self.summarise(&[Category::FailedSignIn])?,
            data_access: self.summarise(&[
                Category::DataAccess,
                Category::Export,
                Category::Erasure,
            ])?,
        })
    }

    pub fn unclassified(&self) -> Result<Unclassified> {
        let query = self.in_period(Filter { uncategorised: true, ..Filter::default() });
        let mut types = Vec::new();
        for format in self.breakdown(&query, Facet::Format, u32::MAX)?.top {
            let actions = self.breakdown(&format.figure.query, Facet::Action, TYPES_LISTED)?.top;
            types.extend(actions.into_iter().map(|Share { value, figure }| EventType {
                format: format.value.clone(),
                action: value,
                figure,
            }));
        }
        types.sort_by_key(|kind| std::cmp::Reverse(kind.figure.events));
        let classified_by_user = self.classifications.to_vec();
        Ok(Unclassified { figure: self.count(query)?, types, classified_by_user })
    }

    fn summarise(&self, categories: &[Category]) -> Result<KindSummary> {
        let query = self.of_kind(categories);
        Ok(KindSummary {
            by_actor: self.breakdown(&query, Facet::Actor, LEADERS_LISTED)?,
            by_resource: self.breakdown(&query, Facet::Resource, LEADERS_LISTED)?,
            figure: self.count(query)?,
        })
    }

    /// `query` must not itself choose values of `facet`.
    pub(super) fn breakdown(&self, query: &Filter, facet: Facet, most: u32) -> Result<Breakdown> {
        self.progress.check()?;
        let selection = self.timeline.select(query)?;
        let total = selection.len() as u64;
        let unprotected = column_of(facet).map_or(0, |column| {
            selection.iter().filter(|row| row.is_unprotected(column)).count() as u64
        });
        let counts = self.timeline.facet(query, facet, "", most)?;
        let top: Vec<Share> = (counts.values.into_iter())
            .map(|counted| {
                let query = choosing(query.clone(), facet, vec![counted.value.clone()]);
                Share { value: counted.value, figure: Figure { events: counted.count, query } }
            })
            .collect();
        let mut rest = query.clone();
        let listed = top.iter().map(|share| share.value.clone()).collect();
        rest.none_of.push(choosing(Filter::default(), facet, listed));
        let events = total.saturating_sub(top.iter().map(|share| share.figure.events).sum());
        Ok(Breakdown {
            distinct: counts.distinct,
            top,
            others: Figure { events, query: rest },
            unprotected,
        })
    }
}

fn column_of(facet: Facet) -> Option<Column> {
    match facet {
        Facet::Actor => Some(Column::Actor),
        Facet::ActorType => Some(Column::ActorType),
        Facet::Action => Some(Column::Action),
        Facet::Resource => Some(Column::Resource),
        Facet::ResourceType => Some(Column::ResourceType),
        Facet::Outcome => Some(Column::Outcome),
        _ => None,
    }
}

fn choosing(query: Filter, facet: Facet, values: Vec<String>) -> Filter {
    match facet {
        Facet::Format => Filter { formats: values, ..query },
        Facet::Actor => Filter { actors: values, ..query },
        Facet::ActorType => Filter { actor_types: values, ..query },
        Facet::Resource => Filter { resources: values, ..query },
        Facet::ResourceType => Filter { resource_types: values, ..query },
        Facet::Outcome => Filter { outcomes: values, ..query },
        _ => Filter { actions: values, ..query },
    }
}
