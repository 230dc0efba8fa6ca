//! Keeps an expression's result for as long as the fields that it reads stay the same.

use super::{Bound, Expr, Path, Trace};
use crate::json::Value;

/// For an expression that gives the same for nearly every record, such as a chain's first link.
#[derive(Default)]
pub struct Remembered {
    /// The address of the expression that the rest is about.
    about: usize,
    /// `None` if the expression is not so plain that its fields can be listed.
    paths: Option<Vec<Path>>,
    /// The JSON of those fields when it was last run. An absent field has none.
    inputs: Vec<Vec<u8>>,
    bytes: Option<Vec<u8>>,
}

impl Remembered {
    /// As [`Expr::bytes`]. Every expression given to it must stay where it is while this lives.
    #[inline]
    pub fn bytes(&mut self, expr: &Expr, record: Bound) -> Option<&[u8]> {
        let input = |path: &Path| record.get(*path).map_or(&[][..], Value::raw_bytes);
        let about = std::ptr::from_ref(expr).addr();
        let is_same = |paths: &Vec<Path>| {
            paths
                .iter()
                .map(input)
                .zip(&self.inputs)
                .all(|(now, then)| now.len() == then.len() && (now.is_empty() || now == then))
        };
        if about != self.about || !self.paths.as_ref().is_some_and(is_same) {
            let paths = plain_paths(expr);
            let inputs = paths.iter().flatten().map(|path| input(path).to_vec()).collect();
            *self = Self { about, paths, inputs, bytes: expr.bytes(record, &mut Trace::default()) };
        }
        self.bytes.as_deref()
    }
}

fn plain_paths(expr: &Expr) -> Option<Vec<Path>> {
    match expr {
        Expr::Literal(_) => Some(Vec::new()),
        Expr::Field { paths, fallback: None, .. } => Some(paths.clone()),
        Expr::Apply { input, .. } => plain_paths(input),
        Expr::Join { parts, .. } => {
            Some(parts.iter().map(plain_paths).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::json::Document;
    use crate::profile::expression;
    use crate::recipe::Slots;

    #[test]
    fn it_gives_what_the_expression_gives_as_fields_change() {
        let compiled = [
            r#"{ parts = ["x", { field = ["a", "b"], apply = "from_hex" }], apply = "hex" }"#,
            r#"{ if = { field = "b" }, then = { field = "a" } }"#,
        ]
        .map(|toml| expression(toml).unwrap());
        let records = [
            r#"{"a":"01"}"#,
            r#"{"b":"01"}"#,
            r#"{"a":"02","b":1}"#,
            r#"{"a":"02"}"#,
            r#"{"a":"z"}"#,
        ];
        let (mut random, mut remembered) = (fastrand::Rng::with_seed(1), Remembered::default());
        for _ in 0..500 {
            let (paths, expr) = &compiled[random.usize(..2)];
            let document = Document::parse(records[random.usize(..records.len())]).unwrap();
            let mut slots = Slots::default();
            let record = paths.bind(document.root(), &mut slots);
            assert_eq!(
                remembered.bytes(expr, record),
                expr.bytes(record, &mut Trace::default()).as_deref()
            );
        }
    }
}
