//! Guesses which fields are the common columns.

use super::log::{Field, Holds, Log};
use super::names::{GUESSED, Role, words};
use crate::json::{Kind, Value};

/// The key of each column in a profile, with the role that fills it.
const NAMED: [(&str, Role); 10] = [
    ("actor", Role::Actor),
    ("actor_type", Role::ActorType),
    ("action", Role::Action),
    ("resource", Role::Resource),
    ("resource_type", Role::ResourceType),
    ("outcome", Role::Outcome),
    ("risk", Role::Risk),
    ("correlation", Role::Correlation),
    ("before", Role::Before),
    ("after", Role::After),
];

/// Each column's key, with the field for it. `taken` are the hash and the link.
pub(super) fn guess(log: &Log, taken: &[usize]) -> Vec<(&'static str, usize)> {
    let fields = || log.fields.iter().enumerate().filter(|(index, _)| !taken.contains(index));
    let best = |test: &dyn Fn(&Field) -> bool| {
        fields()
            .filter(|(_, field)| test(field))
            .min_by_key(|(_, field)| field.rank)
            .map(|(index, _)| index)
    };
    // One edited record must not take a column from all the others.
    let is_plain = |field: &Field| {
        let is_container = |it: &Value| matches!(it.kind(), Kind::Object | Kind::Array);
        field.holds != Holds::JsonText
            && (field.holds != Holds::Containers
                || field.filled().filter(is_container).count() * 2 < field.filled().count())
    };
    let is_usual =
        |field: &Field| is_plain(field) && field.filled().count() * 2 > log.records.len();
    let is_unique = |field: &Field| field.distinct_values() * 10 >= log.records.len() * 9;
    let ends_like_an_id = |field: &Field| {
        field.role == Role::Other
            && words(&field.key)
                .last()
                .is_some_and(|word| ["id", "no", "ref", "number"].contains(&word.as_str()))
    };
    let id = best(&|field| field.role == Role::Id && field.rank < GUESSED / 2 && is_usual(field))
        .or_else(|| best(&|field| field.role == Role::Id && is_usual(field) && is_unique(field)))
        .or_else(|| best(&|field| field.role == Role::Sequence && is_usual(field)))
        .or_else(|| best(&|field| ends_like_an_id(field) && is_usual(field) && is_unique(field)))
        .or_else(|| {
            let is_label = |field: &Field| {
                matches!(field.holds, Holds::Text | Holds::ScalarText | Holds::Scalars)
            };
            let (index, first) = fields().next()?;
            (first.role == Role::Other && is_label(first) && is_unique(first)).then_some(index)
        });
    let is_time = |field: &Field| field.holds == Holds::Times && is_usual(field);
    let time = best(&|field| is_time(field) && field.role == Role::Time).or_else(|| best(&is_time));

    let named = NAMED.into_iter().map(|(key, role)| {
        let fits = |field: &Field| match role {
            Role::Before | Role::After => field.parent.is_none(),
            _ => is_plain(field) && field.holds != Holds::Times,
        };
        (key, best(&|field| field.role == role && fits(field)))
    });
    let columns = [("id", id), ("time", time)].into_iter().chain(named);
    columns.filter_map(|(key, field)| Some((key, field?))).collect()
}
