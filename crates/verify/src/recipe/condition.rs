//! Tests on a record's fields, for choosing a recipe, a column's value or a category.

use super::{Bound, Path};
use crate::json::{Kind, Value};

#[derive(Debug)]
pub(crate) enum Condition {
    Field(Path, Test),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
}

#[derive(Debug)]
pub(crate) enum Test {
    /// Neither absent, null nor empty text.
    Present,
    /// Its text is one of these. A number also matches by value, so `2.0` is `2`.
    Is(Vec<String>),
    /// Its text fits one of these lower-case patterns, in which `*` stands for any text.
    Like(Vec<String>),
}

impl Condition {
    /// `looked_at` hears of each value that the answer depends on.
    pub fn holds<'a>(&self, record: Bound<'a>, looked_at: &mut impl FnMut(Value<'a>)) -> bool {
        match self {
            Self::Field(path, test) => record.get(*path).is_some_and(|value| {
                looked_at(value);
                test.passes(value)
            }),
            Self::All(conditions) => conditions.iter().all(|each| each.holds(record, looked_at)),
            Self::Any(conditions) => conditions.iter().any(|each| each.holds(record, looked_at)),
            Self::Not(condition) => !condition.holds(record, looked_at),
        }
    }

    pub fn is_met(&self, record: Bound) -> bool {
        self.holds(record, &mut |_| {})
    }
}

impl Test {
    fn passes(&self, value: Value) -> bool {
        let Some(text) = value.text() else { return false };
        match self {
            Self::Present => !text.is_empty(),
            Self::Is(choices) => choices.iter().any(|choice| {
                *choice == text
                    || (value.kind() == Kind::Number && choice.parse::<f64>() == text.parse())
            }),
            Self::Like(patterns) => {
                let text = text.to_lowercase();
                patterns.iter().any(|pattern| fits(pattern, &text))
            }
        }
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = tail.rsplit_once('*').unwrap_or(("", tail));
    let between = text.strip_prefix(head).and_then(|rest| rest.strip_suffix(last));
    between.is_some_and(|between| {
        middle.split('*').try_fold(between, |rest, part| Some(rest.split_once(part)?.1)).is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::fits;

    #[test]
    fn stars_stand_for_any_text() {
        assert!(fits("auth.*", "auth.failed") && fits("*.blocked", "a.b.blocked"));
        assert!(fits("*policy*updat*", "x.policy.updated") && fits("*", ""));
        assert!(!fits("a*a", "a") && !fits("auth", "auth.failed") && !fits("*b*a*", "ab"));
    }
}
