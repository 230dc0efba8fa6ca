//! Every record that names one person, for an access request.

use serde::Serialize;
use tickmark_case::RowRef;
use tickmark_verify::{Field, Inspection, Integrity, Profile, Protection, time};

use super::{Events, Figure, only};
use crate::{Error, Result};

#[derive(Debug, Serialize)]
pub(crate) struct Subject {
    pub identifiers: Vec<String>,
    pub searched_events: u64,
    pub total_events: u64,
    /// Events in which the person acted.
    pub as_actor: Figure,
    /// Events in which someone else acted, and the person is named.
    pub named_by_others: Figure,
    /// Oldest first. Those with no readable time come last, whatever the period.
    pub records: Vec<Mention>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Mention {
    pub id: Option<String>,
    pub time: Option<String>,
    pub action: Option<String>,
    pub is_actor: bool,
    /// The fields that name the person.
    pub named_in: Vec<String>,
    pub integrity: Integrity,
    pub file: String,
    pub line: u64,
    /// All but hashes and signatures.
    pub fields: Vec<Field>,
    #[serde(skip)]
    pub key: tickmark_case::RecordKey,
}

impl Events<'_> {
    pub fn subject(&self, identifiers: &[String]) -> Result<Subject> {
        let identifiers: Vec<String> = identifiers
            .iter()
            .map(|name| name.trim().to_owned())
            .filter(|name| !name.is_empty())
            .collect();
        if identifiers.is_empty() {
            return Err(Error::Request("give the person's name, e-mail address or id".to_owned()));
        }
        let names = Names(identifiers.iter().map(|name| name.to_lowercase()).collect());
        let undated = tickmark_case::Filter { undated: true, ..Default::default() };
        let searched = self.count(super::any_of(vec![self.period.filter.clone(), undated]))?;
        self.progress.begin("Searching", searched.events);
        let mut found = Vec::new();
        self.timeline.each_record(&searched.query, |row, json| {
            self.progress.advance(1);
            self.progress.check()?;
            if names.may_be_in(json) {
                let profile = self.timeline.profile(row.format()).ok_or_else(|| {
                    Error::Request(format!(
                        "the case lacks the profile `{}`, so its records cannot be searched",
                        row.format()
                    ))
                })?;
                found.extend(
                    mention(row, json, profile, &names).map(|mention| (row.time(), mention)),
                );
            }
            Ok::<_, Error>(())
        })?;
        found.sort_by_key(|(time, _)| (time.is_none(), *time));
        let records: Vec<Mention> = found.into_iter().map(|(_, mention)| mention).collect();
        let figure = |is_actor: bool| {
            let keys: Vec<_> =
                records.iter().filter(|one| one.is_actor == is_actor).map(|one| one.key).collect();
            Figure { events: keys.len() as u64, query: only(keys) }
        };
        Ok(Subject {
            identifiers,
            searched_events: searched.events,
            total_events: records.len() as u64,
            as_actor: figure(true),
            named_by_others: figure(false),
            records,
        })
    }
}

fn mention(row: RowRef<'_>, json: &str, profile: &Profile, names: &Names) -> Option<Mention> {
    let Inspection { mut fields, link, .. } = profile.inspect(json, row.recipe());
    fields.retain(|field| {
        field.protection != Protection::Proof && Some(&field.value) != link.as_ref()
    });
    let names_them = |field: &&Field| names.are_in(&field.value) || names.are_in_key(&field.name);
    let named_in: Vec<String> =
        fields.iter().filter(names_them).map(|field| field.name.clone()).collect();
    (!named_in.is_empty()).then(|| Mention {
        id: row.id().map(str::to_owned),
        time: row.time().map(time::format),
        action: row.action().map(str::to_owned),
        is_actor: row.actor().is_some_and(|actor| names.are_in(actor)),
        named_in,
        integrity: row.integrity(),
        file: row.source_name().to_owned(),
        line: row.line(),
        fields,
        key: row.key(),
    })
}

/// A person's identifiers, in lower case.
struct Names(Vec<String>);

impl Names {
    /// A quick look at a record's JSON, to spare most records from being taken apart. It cannot
    /// rule out a name that escapes may have respelled.
    fn may_be_in(&self, json: &str) -> bool {
        let text = json.to_lowercase();
        let may_hold = |name: &String| name.contains(['"', '\\']) || text.contains(name);
        text.contains("\\u") || text.contains("\\/") || self.0.iter().any(may_hold)
    }

    /// A value may itself be JSON, with escapes of its own.
    fn are_in(&self, value: &str) -> bool {
        let readings = [value.to_lowercase(), unescaped(value).to_lowercase()];
        self.0.iter().any(|name| readings.iter().any(|text| has_whole(text, name)))
    }

    /// Objects are sometimes keyed by person. In a dotted name, a key's own dots are escaped.
    fn are_in_key(&self, dotted: &str) -> bool {
        let hidden = dotted.to_lowercase().replace("\\.", "\0");
        hidden.split('.').any(|key| self.0.contains(&key.replace('\0', ".")))
    }
}

/// `text` with JSON's escapes undone, however many times they were applied.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('\\');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    let mut high_surrogate = None;
    for piece in pieces.filter(|piece| !piece.is_empty()) {
        let digits = piece.strip_prefix('u').and_then(|rest| rest.get(..4));
        match digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(unit @ 0xD800..0xDC00) => high_surrogate = Some(unit),
            Some(unit) => plain.extend(
                char::decode_utf16(high_surrogate.take().into_iter().chain([unit])).flatten(),
            ),
            None => {
                plain += &piece
                    .strip_prefix(['n', 'r', 't'])
                    .map_or(piece.to_owned(), |rest| format!(" {rest}"));
                continue;
            }
        }
        plain += piece.get(5..).unwrap_or_default();
    }
    plain
}

/// Whether `name` occurs in `text` other than as part of a longer name: `user-1` is not in
/// `user-12`, nor `ann` in `ann.lee@example.com`. Another person's records must not be handed over.
fn has_whole(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(start, _)| {
        let (before, after) = (&text[..start], &text[start + name.len()..]);
        !runs_on(before.chars().rev()) && !runs_on(after.chars())
    })
}

fn runs_on(mut neighbours: impl Iterator<Item = char>) -> bool {
    // Thai, Lao, Chinese, Japanese and Korean put no space around a name.
    let is_letter = |letter: char| {
        letter.is_alphanumeric() && !matches!(letter, '\u{E00}'..='\u{EFF}' | '\u{2E80}'..)
    };
    match neighbours.next() {
        Some('.' | '-' | '_' | '@' | '+') => neighbours.next().is_some_and(is_letter),
        next => next.is_some_and(is_letter),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_only_whole() {
        for text in ["user-1", "users/user-1", "by user-1.", r#"{"id":"user-1"}"#, "由user-1批准"]
        {
            assert!(has_whole(text, "user-1"), "{text}");
        }
        for text in ["user-12", "superuser-1", "user-1-b", "user-1@example.com", "a.user-1"] {
            assert!(!has_whole(text, "user-1"), "{text}");
        }
    }

    #[test]
    fn nested_escapes_are_undone() {
        assert_eq!(unescaped(r#"{\"n\":\"Zo\\u00eb\n\ud842\udfb7\"}"#), r#"{"n":"Zoë 𠮷"}"#);
    }
}
