//! Records whose hash covers a Merkle root that stands for their fields.
//! `docs/reference/profile-commitments.md` describes each key.

use std::fmt::Write;

use super::compile_expr::Compiler;
use super::fields::Aliases;
use super::toml_reader::{Compiled, Item, Table};
use crate::json::{Document, Kind, Value};
use crate::recipe::{Bound, Condition, Expr, Path, Paths, Slots, Trace, Transform, Tree};

/// No real tree is this deep, and each step costs a hash.
const MAX_PATH_STEPS: usize = 64;

#[derive(Debug)]
pub struct Commitment {
    pub root: Aliases,
    pub rule: Rule,
}

/// How fields become the root.
#[derive(Debug)]
pub enum Rule {
    Unknown,
    /// As in Tickmark's own bundles.
    Sealed,
    Described(Box<FieldTree>),
}

#[derive(Debug)]
pub struct FieldTree {
    leaves: Leaves,
    order: Order,
    /// An object with a salt under each field's name.
    salts: Aliases,
    paths: Option<ProofPaths>,
    tree: Tree,
}

#[derive(Debug)]
enum Leaves {
    Listed(Vec<Path>),
    Members { of: Path, without: Vec<Path>, flatten: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Order {
    /// As the profile lists them, or else as the file has them.
    Given,
    Name,
    Hash,
}

/// Where a record proves each field by itself, with the side of each sibling.
#[derive(Debug)]
struct ProofPaths {
    at: Aliases,
    sibling: Expr,
    is_left: Condition,
}

/// What a record's root was shown to pin down.
#[derive(Default)]
pub struct Opened {
    /// Other values would give the same leaves.
    pub is_unbound: bool,
    /// Text could move between a name and its value, or a field could be renamed.
    pub is_ambiguous: bool,
    /// Fields were proved one by one, so there may be others.
    pub is_partial: bool,
}

impl FieldTree {
    /// The fields that are leaves, by name.
    pub fn fields<'a>(&self, record: Bound<'a>, paths: &Paths) -> Vec<(String, Value<'a>)> {
        let mut fields = Vec::new();
        match &self.leaves {
            Leaves::Listed(listed) => {
                let named = |path: &Path| Some((paths.name(*path).to_owned(), record.get(*path)?));
                fields.extend(listed.iter().filter_map(named));
            }
            Leaves::Members { of, without, flatten } => {
                let Some(object) = record.get(*of) else { return fields };
                if *flatten {
                    object.for_each_field(&mut |name, it| fields.push((name.to_owned(), it)));
                } else {
                    fields.extend(object.members().map(|(key, it)| (key.into_owned(), it)));
                }
                for left_out in without.iter().filter_map(|path| record.get(*path)) {
                    fields.retain(|(_, value)| !left_out.span().contains(&value.index()));
                }
            }
        }
        fields
    }

    /// The salts and paths that the record carries.
    pub fn proofs<'a>(&self, record: Bound<'a>) -> impl Iterator<Item = Value<'a>> {
        let paths = self.paths.as_ref().and_then(|paths| record.first(&paths.at));
        record.first(&self.salts).into_iter().chain(paths)
    }

    /// Fails, with a sentence, unless the record's fields give `root`.
    pub fn open(&self, record: Bound, paths: &Paths, root: &str) -> Result<Opened, String> {
        let root = decode(root.as_bytes()).ok_or("The record has no readable Merkle root")?;
        let mut fields = self.fields(record, paths);
        if self.order == Order::Name {
            fields.sort_by(|left, right| left.0.cmp(&right.0));
        }
        let proofs = self.paths.as_ref().and_then(|it| Some((it, record.first(&it.at)?)));
        let mut opened = Opened { is_partial: proofs.is_some(), ..Opened::default() };
        let salts = record.first(&self.salts);
        let mut leaves = Vec::new();
        for (name, value) in &fields {
            let salt = salts.and_then(|salts| salts.get(name));
            let leaf = self.leaf(paths, name, *value, salt, &mut opened);
            leaves.push(leaf.ok_or_else(|| format!("The leaf rule cannot read `{name}`"))?);
        }
        let Some((rule, proofs)) = proofs else {
            if self.order == Order::Hash {
                leaves.sort_unstable();
            }
            let holds = self.tree.root(paths, leaves) == Some(root);
            return holds.then_some(opened).ok_or("The fields give another Merkle root".into());
        };
        for ((name, _), leaf) in fields.iter().zip(leaves) {
            let steps = if proofs.kind() == Kind::Array { Some(proofs) } else { proofs.get(name) };
            let steps = steps.ok_or_else(|| format!("`{name}` has no proof"))?;
            if self.climb(rule, paths, leaf, steps).as_ref() != Some(&root) {
                return Err(format!("`{name}` and its proof give another Merkle root"));
            }
        }
        opened.is_unbound |= fields.is_empty();
        Ok(opened)
    }

    fn leaf(
        &self,
        paths: &Paths,
        name: &str,
        value: Value,
        salt: Option<Value>,
        opened: &mut Opened,
    ) -> Option<Vec<u8>> {
        let (name, salt) = (serde_json::Value::from(name), salt.map_or("null", Value::raw));
        let text = format!(r#"{{"name":{name},"value":{},"salt":{salt}}}"#, value.raw());
        let (document, mut trace) = (Document::parse(&text).ok()?, Trace::default());
        let (field, rule) = (document.root(), self.tree.leaf.as_ref()?);
        let bytes = rule.bytes(paths.bind(field, &mut Slots::default()), &mut trace)?;
        let uses = |member| field.get(member).is_some_and(|member| trace.uses(member));
        // Without its name, only its place says which field a leaf is, and a path hides the place.
        let has_fixed_place = self.order != Order::Hash && !opened.is_partial;
        opened.is_unbound |=
            trace.is_unbound || !uses("value") || !(uses("name") || has_fixed_place);
        opened.is_ambiguous |=
            trace.is_ambiguous || !uses("name") || rule.runs_fields_together(&[]);
        Some(self.tree.algorithm.digest(&bytes, <[u8]>::to_vec))
    }

    fn climb(
        &self,
        rule: &ProofPaths,
        paths: &Paths,
        leaf: Vec<u8>,
        steps: Value,
    ) -> Option<Vec<u8>> {
        if steps.items().count() > MAX_PATH_STEPS {
            return None;
        }
        steps.items().try_fold(leaf, |node, step| {
            let (text, mut slots) = (as_object(step), Slots::default());
            let document = Document::parse(&text).ok()?;
            let step = paths.bind(document.root(), &mut slots);
            let sibling = decode(&rule.sibling.bytes(step, &mut Trace::default())?)?;
            if sibling.len() != node.len() {
                None
            } else if rule.is_left.is_met(step) {
                self.tree.parent(paths, &sibling, &node)
            } else {
                self.tree.parent(paths, &node, &sibling)
            }
        })
    }
}

fn decode(hash: &[u8]) -> Option<Vec<u8>> {
    let bare = hash.rsplit(|byte| *byte == b':').next()?;
    Transform::FromHexOrBase64.apply(bare).filter(|hash| !hash.is_empty())
}

/// A step of a path, with a list's items as the fields `0`, `1`, and anything else as `step`.
fn as_object(step: Value) -> String {
    if step.kind() == Kind::Object {
        return step.raw().to_owned();
    }
    let mut text = format!(r#"{{"step":{}"#, step.raw());
    for (position, item) in step.items().enumerate() {
        let _ = write!(text, r#","{position}":{}"#, item.raw());
    }
    text + "}"
}

impl Compiler {
    pub(super) fn commitment(&mut self, table: &Table) -> Compiled<Commitment> {
        let root = self.needed_aliases(table, "root")?;
        let rule = if table.flag("sealed")? {
            Rule::Sealed
        } else if let Some(tree) = self.section(table, "tree", Self::tree)? {
            Rule::Described(Box::new(self.field_tree(table, tree)?))
        } else {
            Rule::Unknown
        };
        Ok(Commitment { root, rule })
    }

    fn field_tree(&mut self, table: &Table, tree: Tree) -> Compiled<FieldTree> {
        if tree.leaf.is_none() {
            return table.mistake("needs `tree.leaf`");
        }
        let leaves = if table.get("fields").is_some() {
            Leaves::Listed(self.needed_aliases(table, "fields")?)
        } else {
            Leaves::Members {
                of: table.optional("of", |item| self.path(item))?.unwrap_or(Path::ROOT),
                without: self.aliases(table, "without")?,
                flatten: table.flag("flatten")?,
            }
        };
        let usual = if matches!(leaves, Leaves::Listed(_)) { Order::Given } else { Order::Name };
        let paths = self.section(table, "paths", |compiler, paths| {
            Ok(ProofPaths {
                at: compiler.needed_aliases(paths, "at")?,
                sibling: compiler.field_or_expr(paths.require("sibling")?)?,
                is_left: compiler.condition(paths.require("is_left")?)?,
            })
        })?;
        let order = table.optional("order", Item::choice)?.unwrap_or(usual);
        Ok(FieldTree { leaves, order, salts: self.aliases(table, "salts")?, paths, tree })
    }
}
