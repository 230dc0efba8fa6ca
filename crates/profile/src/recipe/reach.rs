//! Which fields an expression or a condition depends on, whether or not a record has them.
//!
//! A trace holds only the values that are there. But removing a field changes a result too.

use super::{Bound, Condition, Expr, MemberValue, Path, Transform};

/// The aliases up to the first that is there.
fn up_to_first(aliases: &[Path], record: Bound, paths: &mut Vec<Path>) {
    let first = aliases.iter().position(|path| record.filled(&[*path]).is_some());
    paths.extend(&aliases[..first.map_or(aliases.len(), |at| at + 1)]);
}

impl Condition {
    /// Adds the fields that decided it for this record, and says whether it holds.
    pub(crate) fn consult(&self, record: Bound, paths: &mut Vec<Path>) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(|part| part.consult(record, paths)),
            Self::Any(parts) => parts.iter().any(|part| part.consult(record, paths)),
            Self::Not(part) => !part.consult(record, paths),
            Self::Field(aliases, _) => {
                up_to_first(aliases, record, paths);
                self.is_met(record)
            }
            Self::Same(sides) => {
                sides.iter().for_each(|side| up_to_first(side, record, paths));
                self.is_met(record)
            }
        }
    }
}

impl Expr {
    /// Adds the fields that decided its value for this record.
    pub(crate) fn consult(&self, record: Bound, paths: &mut Vec<Path>) {
        match self {
            Self::Field { paths: aliases, fallback, .. } => {
                up_to_first(aliases, record, paths);
                if let Some(fallback) =
                    fallback.as_ref().filter(|_| record.first(aliases).is_none())
                {
                    fallback.consult(record, paths);
                }
            }
            Self::If { condition, then, otherwise } => {
                let holds = condition.consult(record, paths);
                let branch = if holds { Some(then) } else { otherwise.as_ref() };
                branch.into_iter().for_each(|branch| branch.consult(record, paths));
            }
            Self::Join { parts, .. } => parts.iter().for_each(|part| part.consult(record, paths)),
            Self::Apply { input, .. } => input.consult(record, paths),
            other => other.name_fields(paths, &mut Vec::new()),
        }
    }

    /// Whether some step puts other text in place of `text`.
    pub(crate) fn replaces(&self, text: &str) -> bool {
        let is_it = |step: &Transform| matches!(step, Transform::Replace(old, _) if old == text);
        matches!(self, Self::Apply { steps, .. } if steps.iter().any(is_it))
            || self.operands().into_iter().any(|it| it.replaces(text))
    }

    /// Adds each field that it can take in, and each that it leaves out of an object by name.
    pub(crate) fn name_fields(&self, taken: &mut Vec<Path>, left_out: &mut Vec<Path>) {
        match self {
            Self::Field { paths, .. } => taken.extend(paths),
            Self::Json { of, without, .. } => {
                taken.push(*of);
                left_out.extend(without);
            }
            Self::Object { members, .. } => {
                taken.extend(members.iter().filter_map(|member| member.value.path()));
            }
            _ => {}
        }
        self.operands().into_iter().for_each(|expr| expr.name_fields(taken, left_out));
    }

    fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Literal(_) | Self::Json { .. } => Vec::new(),
            Self::Field { fallback, .. } => fallback.as_deref().into_iter().collect(),
            Self::Object { members, .. } => {
                let exprs = members.iter().filter_map(|member| match &member.value {
                    MemberValue::Text(expr) | MemberValue::Parsed(expr) => Some(expr),
                    _ => None,
                });
                exprs.collect()
            }
            Self::Join { parts, .. } => parts.iter().collect(),
            Self::Check(sides) => sides.iter().collect(),
            Self::If { then, otherwise, .. } => {
                otherwise.as_deref().into_iter().chain([&**then]).collect()
            }
            Self::Apply { input, .. } => vec![input],
        }
    }
}

impl MemberValue {
    /// A member that is not named here counts as unprotected while it is absent, which is safe.
    fn path(&self) -> Option<Path> {
        if let Self::Field(path) = self { Some(*path) } else { None }
    }
}
