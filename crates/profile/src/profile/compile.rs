//! Compiles a profile's sections.

use toml::de::DeTable;

use super::HashSpelling;
use super::compile_expr::Compiler;
use super::spec::{
    ChainSpec, CheckpointSpec, ColumnMap, EffectSpec, EnvelopeSpec, Inner, Recipe, Recognise,
    Scheme, SignatureSpec, Span, Spec, TargetSpec,
};
use super::toml_reader::{Compiled, Item, Mistake, Table};
use crate::effect::Activity;
use crate::limits::MAX_RECIPES;
use crate::recipe::{Algorithm, Condition, Encoding, Expr, Paths, Tree};
use crate::record::{Category, Column};
use crate::time::Zone;

pub(super) fn profile(toml: &str) -> Compiled<Spec> {
    let document = DeTable::parse(toml).map_err(|error| Mistake {
        offset: error.span().map_or(0, |span| span.start),
        message: error.message().to_owned(),
    })?;
    Table::read("the profile", document.get_ref(), 0, |table| Compiler::default().spec(table))
}

/// One byte expression, with the paths that it names.
pub(crate) fn expression(toml: &str) -> Option<(Paths, Expr)> {
    let text = format!("preimage = {toml}");
    let document = DeTable::parse(&text).ok()?;
    let mut compiler = Compiler::default();
    let read = |table: &Table| compiler.expr(table.require("preimage")?);
    let expr = Table::read("the recipe", document.get_ref(), 0, read).ok()?;
    Some((compiler.paths, expr))
}

const TEXT_COLUMNS: [(&str, Column); 8] = [
    ("actor", Column::Actor),
    ("actor_type", Column::ActorType),
    ("action", Column::Action),
    ("resource", Column::Resource),
    ("resource_type", Column::ResourceType),
    ("outcome", Column::Outcome),
    ("risk", Column::Risk),
    ("correlation", Column::Correlation),
];

impl Compiler {
    fn spec(mut self, table: &Table) -> Compiled<Spec> {
        let name = table.require("name")?.text()?;
        let mut columns = self.section(table, "columns", Self::columns)?.unwrap_or_default();
        columns.categories =
            self.shown(|it| it.section(table, "categories", Self::categories))?.unwrap_or_default();
        let chain = self.section(table, "chain", Self::chain)?;
        let signature = self.section(table, "signature", Self::signature)?;
        if chain.as_ref().is_some_and(|chain| chain.hmac.is_some())
            && signature.as_ref().is_some_and(|it| it.scheme == Scheme::HmacSha256)
        {
            return table.mistake("cannot have both an `hmac` chain and an HMAC signature");
        }
        let spec = Spec {
            name: name.into(),
            title: table.string("title")?.unwrap_or_else(|| name.to_owned()),
            is_inferred: table.flag("inferred")?,
            has_hashed_files: false,
            unread_signature: self.aliases(table, "unread_signature")?,
            rules: table.optional("rules", Item::choice)?,
            recognise: table.require("recognise")?.table(|section| self.recognise(section))?,
            columns,
            effect: self.shown(|it| it.section(table, "effect", Self::effect))?.unwrap_or_default(),
            chain,
            signature,
            commitment: self.section(table, "commitment", Self::commitment)?,
            checkpoints: table
                .list("checkpoint", |item| item.table(|section| self.checkpoint(section)))?,
            envelope: self.section(table, "envelope", Self::envelope)?,
            paths: self.paths,
        };
        // Such a path is read in a copy, in which a wrapper's records would have no place in the file.
        if spec.envelope.is_some() && spec.paths.leads_into_strings() {
            return table.mistake("cannot have both an `[envelope]` and a name with `$` in it");
        }
        Ok(spec)
    }

    pub(super) fn section<T>(
        &mut self,
        table: &Table,
        key: &str,
        read: fn(&mut Self, &Table) -> Compiled<T>,
    ) -> Compiled<Option<T>> {
        table.optional(key, |item| item.table(|section| read(self, section)))
    }

    fn recognise(&mut self, table: &Table) -> Compiled<Recognise> {
        let json_columns = self.aliases(table, "json_columns")?;
        Ok(Recognise {
            requires: self.required(table)?,
            excludes: self.aliases(table, "excludes")?,
            distinctive: self.aliases(table, "distinctive")?,
            json_columns: json_columns
                .iter()
                .map(|path| self.paths.key(*path).to_owned())
                .collect(),
            outside: table.optional("outside", |item| self.condition(item))?,
            known_fields: table.strings("known_fields")?,
            is_provisional: table.flag("provisional")?,
            capped_at: table.list("capped_at", Item::count)?,
            time_decimals: table.optional("time_decimals", Item::count)?.unwrap_or(0),
        })
    }

    fn columns(&mut self, table: &Table) -> Compiled<ColumnMap> {
        let mut texts = Vec::new();
        for (key, column) in TEXT_COLUMNS {
            texts.push((column, table.list(key, |item| self.shown(|it| it.field_or_expr(item)))?));
        }
        let zone = |item: Item| match Zone::named(item.text()?) {
            Some(zone) => Ok(zone),
            None => {
                item.mistake("should be an offset such as `+08:00`, or a zone such as `Asia/Tokyo`")
            }
        };
        let (id, time) = (self.aliases(table, "id")?, self.aliases(table, "time")?);
        let in_heading = time.first().and_then(|path| Zone::of_heading(self.paths.key(*path)));
        Ok(ColumnMap {
            id,
            time,
            zone: table.optional("time_zone", zone)?.or(in_heading),
            chain: self.aliases(table, "chain")?,
            subchain: self.aliases(table, "subchain")?,
            default_chain: table.string("default_chain")?,
            regulations: self.shown(|it| it.aliases(table, "regulations"))?,
            before: self.shown(|it| it.aliases(table, "before"))?,
            after: self.shown(|it| it.aliases(table, "after"))?,
            texts,
            categories: Vec::new(),
        })
    }

    fn categories(&mut self, table: &Table) -> Compiled<Vec<(Category, Condition)>> {
        let mut categories = Vec::new();
        for category in Category::ALL {
            let name = serde_json::to_value(category).unwrap_or_default();
            if let Some(item) = table.get(name.as_str().unwrap_or_default()) {
                categories.push((category, self.condition(item)?));
            }
        }
        Ok(categories)
    }

    fn effect(&mut self, table: &Table) -> Compiled<EffectSpec> {
        let mut activities = Vec::new();
        for &activity in Activity::ALL {
            let condition = table.optional(activity.name(), |item| self.condition(item))?;
            activities.extend(condition.map(|condition| (activity, condition)));
        }
        Ok(EffectSpec {
            target: table.list("target", |item| self.field_or_expr(item))?,
            failed: table.optional("failed", |item| self.condition(item))?,
            activities,
        })
    }

    fn chain(&mut self, table: &Table) -> Compiled<ChainSpec> {
        let link = self.needed_aliases(table, "link")?;
        let hash = self.aliases(table, "hash")?;
        let recipes = table.list("recipe", |item| {
            item.table(|recipe| {
                let is_unknown = recipe.flag("unknown")?;
                let preimage = if is_unknown {
                    recipe.require("when").map(|_| Expr::Literal(Vec::new()))?
                } else {
                    self.expr(recipe.require("preimage")?)?
                };
                Ok(Recipe {
                    description: recipe.string("description")?.unwrap_or_default(),
                    when: recipe.optional("when", |item| self.condition(item))?,
                    is_implied: recipe.flag("held_by_next")? || hash.is_empty(),
                    is_unknown,
                    is_hollow: recipe.flag("hollow")?,
                    is_ambiguous: preimage.runs_fields_together(&link),
                    preimage,
                })
            })
        })?;
        let undeclared = || recipes.iter().filter(|recipe| recipe.when.is_none());
        if recipes.len() > MAX_RECIPES {
            return table.mistake(format_args!("may have {MAX_RECIPES} recipes at most"));
        } else if hash.is_empty() && !recipes.is_empty() && undeclared().count() == 0 {
            return table.mistake("needs `hash`, or a recipe without `when`");
        } else if undeclared().count() > 1 && undeclared().any(|recipe| recipe.is_implied) {
            return table.mistake("cannot choose between recipes whose hash only the next record holds; give them `when`");
        }
        let (algorithm, hmac) = (algorithm(table)?, table.optional("hmac", Item::choice)?);
        let is_link_unstored = table.flag("link_is_unstored")?;
        if hmac.is_some() && algorithm.hmac(b"").is_none() {
            return table.mistake(
                "can have `hmac` only with `sha256`, `sha384`, `sha512`, `sha3_256` or `sha1`",
            );
        } else if hash.is_empty() && (is_link_unstored || hmac.is_some()) {
            return table.mistake("needs `hash` to go with `hmac` or `link_is_unstored`");
        }
        Ok(ChainSpec {
            link,
            is_link_unstored,
            hmac,
            doubts: table.strings("doubts")?,
            hash,
            genesis: table.list("genesis", |item| self.expr(item))?,
            sequence: self.aliases(table, "sequence")?,
            counts_strictly: table.flag("strict_sequence")?,
            terminal: table.optional("terminal", |item| self.condition(item))?,
            spelling: HashSpelling {
                algorithm,
                encoding: table.optional("encoding", Item::choice)?.unwrap_or(Encoding::Hex),
                prefix: table.string("prefix")?.unwrap_or_default(),
                suffix: table.string("suffix")?.unwrap_or_default(),
                has_optional_affixes: table.flag("optional_affixes")?,
            },
            preimage_copy: self.aliases(table, "preimage_copy")?,
            inner: self.section(table, "inner", |compiler, inner| {
                let profile = inner.require("profile")?;
                if !super::BUILT_IN.iter().any(|(name, _)| Some(*name) == profile.as_text()) {
                    return profile.mistake("should name a built-in profile");
                }
                Ok(Inner {
                    profile: profile.text()?.to_owned(),
                    at: compiler.path(inner.require("at")?)?,
                })
            })?,
            recipes,
        })
    }

    fn signature(&mut self, table: &Table) -> Compiled<SignatureSpec> {
        let mut messages = vec![self.expr(table.require("message")?)?];
        messages.extend(table.optional("or_message", |item| self.expr(item))?);
        Ok(SignatureSpec {
            scheme: table.require("algorithm")?.choice()?,
            value: self.expr(table.require("value")?)?,
            messages,
            key: table.optional("key", |item| self.expr(item))?,
            next_key: table.optional("next_key", |item| self.expr(item))?,
            is_optional: table.flag("optional")?,
        })
    }

    pub(super) fn tree(&mut self, table: &Table) -> Compiled<Tree> {
        Ok(Tree {
            algorithm: algorithm(table)?,
            leaf: table.optional("leaf", |item| self.expr(item))?,
            node: self.expr(table.require("node")?)?,
            odd: table.require("odd")?.choice()?,
        })
    }

    fn checkpoint(&mut self, table: &Table) -> Compiled<CheckpointSpec> {
        let target = match self.section(table, "tree", Self::tree)? {
            Some(tree) => TargetSpec::Batch {
                root: self.needed_aliases(table, "root")?,
                span: match table.optional("counts_from", Item::count)? {
                    Some(first) => Span::Counted(self.needed_aliases(table, "count")?, first),
                    None => Span::Between(
                        self.needed_aliases(table, "first")?,
                        self.needed_aliases(table, "last")?,
                    ),
                },
                tree,
            },
            None if table.get("head").is_none() && table.get("count").is_some() => {
                TargetSpec::Claim {
                    count: self.needed_aliases(table, "count")?,
                    verified: table.optional("verified", |item| self.condition(item))?,
                }
            }
            None => TargetSpec::Head(self.needed_aliases(table, "head")?),
        };
        Ok(CheckpointSpec {
            requires: self.required(table)?,
            when: table.optional("when", |item| self.condition(item))?,
            time: self.aliases(table, "time")?,
            is_record: table.flag("is_record")?,
            target,
            signature: self.section(table, "signature", Self::signature)?,
        })
    }

    fn envelope(&mut self, table: &Table) -> Compiled<EnvelopeSpec> {
        let root = match self.section(table, "tree", Self::tree)? {
            Some(tree) => Some((self.needed_aliases(table, "root")?, tree)),
            None => None,
        };
        Ok(EnvelopeSpec {
            requires: self.required(table)?,
            when: table.optional("when", |item| self.condition(item))?,
            records: self.path(table.require("records")?)?,
            chain: self.aliases(table, "chain")?,
            stands_alone: table.flag("stands_alone")?,
            time: self.aliases(table, "time")?,
            count: self.aliases(table, "count")?,
            first_hash: self.aliases(table, "first_hash")?,
            last_hash: self.aliases(table, "last_hash")?,
            head: self.aliases(table, "head")?,
            unread_signature: self.aliases(table, "unread_signature")?,
            claim: table.optional("claim", |item| self.condition(item))?,
            root,
            signature: self.section(table, "signature", Self::signature)?,
        })
    }
}

fn algorithm(table: &Table) -> Compiled<Algorithm> {
    let algorithm = table.optional("algorithm", Item::choice)?.unwrap_or(Algorithm::Sha256);
    let cut = |item: Item| match algorithm.cut(item.count()? as usize) {
        Some(cut) => Ok(cut),
        None => item.mistake(format_args!(
            "should be from {} to {}",
            Algorithm::SHORTEST,
            algorithm.length()
        )),
    };
    Ok(table.optional("first_bytes", cut)?.unwrap_or(algorithm))
}
