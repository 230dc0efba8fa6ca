//! Works out each record's effect from its profile's `[effect]` section, or else from its words.

use foldhash::HashMap;

use crate::Profile;
use crate::effect::{Activity, Effect, Guess};
use crate::json::{Document, Kind, Value};
use crate::profile::Coverage;
use crate::profile::exposure::Exposure;
use crate::profile::sealed_view::WITHHELD;
use crate::profile::spec::EffectSpec;
use crate::recipe::{Bound, Slots, Trace};
use crate::record::{Category, Column, Columns, Record};

const REMEMBERED_KINDS: usize = 4_096;

/// Fields that name whom an event was done to, in lower case and without punctuation, best first.
const TARGET_NAMES: &str = "grantee targetemail targetuser targetusername targetuserid \
    targetaccount affecteduser grantedto assignee assignedto member";

impl Profile {
    /// What one of this profile's records did.
    pub fn effect(&self, record: &Record) -> Effect {
        EffectReader::default().read(self, record)
    }
}

/// [`Profile::effect`] for many records. It remembers its guesses, as a log has few kinds of event.
#[doc(hidden)]
#[derive(Default)]
pub struct EffectReader {
    kind: String,
    guesses: HashMap<String, Guess>,
    slots: Slots,
    exposure: Exposure,
}

impl EffectReader {
    /// `profile` is the one that `Record::format` names.
    pub fn read(&mut self, profile: &Profile, record: &Record) -> Effect {
        let (spec, columns) = (profile.spec(), &record.columns);
        let is_open = |column| columns.unprotected.contains(&column);
        let guess = self.guess(columns);
        let mut effect = Effect {
            succeeded: guess.succeeded,
            is_unprotected: is_open(Column::Action) || is_open(Column::Outcome),
            ..Effect::default()
        };
        if columns.categories.contains(&Category::FailedSignIn) {
            effect.succeeded = Some(false);
        }
        if spec.effect.activities.is_empty() {
            guess.activity.into_iter().for_each(|activity| effect.add(activity));
        }
        // Most events of most logs end here, without being parsed again.
        if spec.effect.is_empty() && !effect.activities().any(Activity::has_target) {
            return effect;
        }
        let Ok(document) = Document::parse(&record.json) else { return effect };
        let bound = spec.paths.bind(document.root(), &mut self.slots);
        let mut sources = apply(&spec.effect, bound, &mut effect);
        if spec.effect.target.is_empty() && effect.activities().any(Activity::has_target) {
            if let Some(target) = named_target(bound.record) {
                effect.target = target.text().map(Into::into);
                sources.push(target);
            } else {
                effect.target = columns.resource.clone().filter(|name| name != WITHHELD);
                effect.is_unprotected |= is_open(Column::Resource);
            }
        }
        if effect.is_unprotected || (sources.is_empty() && spec.effect.failed.is_none()) {
            return effect;
        }
        let coverage = Coverage::of(spec, bound, record.standing.recipe);
        effect.is_unprotected = sources.into_iter().any(|value| coverage.is_open(value));
        // A field that marks a failure is absent from a success, and may have been removed.
        if let (Some(failed), Some(chain)) = (&spec.effect.failed, &spec.chain) {
            let recipe = chain.recipe_for(bound, record.standing.recipe);
            self.exposure.begin(spec, bound, recipe, &Trace::default());
            effect.is_unprotected |= self.exposure.is_open(spec, &coverage, bound, &failed.paths());
        }
        effect
    }

    fn guess(&mut self, columns: &Columns) -> Guess {
        let texts = [&columns.action, &columns.resource_type, &columns.outcome]
            .map(|text| text.as_deref().unwrap_or_default());
        self.kind.clear();
        for text in texts {
            if !text.is_empty() {
                self.kind.push_str(text);
            }
            self.kind.push('\0');
        }
        if let Some(known) = self.guesses.get(&self.kind) {
            return *known;
        } else if self.guesses.len() == REMEMBERED_KINDS {
            self.guesses.clear();
        }
        *self.guesses.entry(self.kind.clone()).or_insert(Guess::of(texts[0], texts[1], texts[2]))
    }
}

/// Adds what the profile states, and returns the values that this rests on.
fn apply<'a>(stated: &EffectSpec, record: Bound<'a>, effect: &mut Effect) -> Vec<Value<'a>> {
    let mut sources = Vec::new();
    for (activity, condition) in &stated.activities {
        let before = sources.len();
        if condition.holds(record, &mut |value| sources.push(value)) {
            effect.add(*activity);
        } else {
            sources.truncate(before);
        }
    }
    if let Some(failed) = &stated.failed {
        effect.succeeded = Some(!failed.holds(record, &mut |value| sources.push(value)));
    }
    effect.target = stated.target.iter().find_map(|choice| {
        let mut trace = Trace::default();
        let text = choice.bytes(record, &mut trace).filter(|text| !text.is_empty())?;
        sources.extend(trace.used.iter().map(|span| record.record.at_index(span.start)));
        Some(String::from_utf8_lossy(&text).into_owned())
    });
    sources
}

fn named_target(record: Value<'_>) -> Option<Value<'_>> {
    let mut best = None;
    record.for_each_field(&mut |path, value| {
        let key = path.rsplit('.').next().unwrap_or(path).replace(['_', '-', ' '], "");
        let rank =
            TARGET_NAMES.split_ascii_whitespace().position(|it| it.eq_ignore_ascii_case(&key));
        let is_name = value.kind() == Kind::String && !value.is_empty_string();
        if let Some(rank) = rank.filter(|_| is_name)
            && best.is_none_or(|(best, _)| rank < best)
        {
            best = Some((rank, value));
        }
    });
    best.map(|(_, value)| value)
}
