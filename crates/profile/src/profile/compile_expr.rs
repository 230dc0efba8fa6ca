//! Compiles a profile's paths, conditions and byte expressions.

use super::fields::{Aliases, Required};
use super::toml_reader::{Compiled, Item, Table};
use crate::json::{Canonicalization, Document, write_string};
use crate::limits::{MAX_EXPRESSIONS, MAX_NESTING};
use crate::recipe::{
    Algorithm, Condition, Conversion, Expr, Member, MemberValue, Omit, Path, Paths, Pattern,
    Purpose, Test, TimePattern, Transform,
};

#[derive(Default)]
pub(super) struct Compiler {
    pub paths: Paths,
    cost: usize,
    is_showing: bool,
}

impl Compiler {
    fn charge(&mut self, item: Item) -> Compiled<()> {
        self.cost += 1;
        if self.cost > MAX_EXPRESSIONS {
            return item.mistake(format_args!(
                "takes the profile past {MAX_EXPRESSIONS} fields and expressions"
            ));
        }
        Ok(())
    }

    /// Compiles something on which no verdict depends.
    pub fn shown<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.is_showing = true;
        let compiled = compile(self);
        self.is_showing = false;
        compiled
    }

    pub fn path(&mut self, item: Item) -> Compiled<Path> {
        self.charge(item)?;
        match item.text()? {
            "" => item.mistake("should name a field"),
            name if name.split('.').count() > MAX_NESTING => item.mistake("is nested too deep"),
            name if self.is_showing => Ok(self.paths.add_for(Purpose::Showing, name)),
            name => Ok(self.paths.add(name)),
        }
    }

    pub fn aliases(&mut self, table: &Table, key: &str) -> Compiled<Aliases> {
        table.list(key, |item| self.path(item))
    }

    pub fn needed_aliases(&mut self, table: &Table, key: &str) -> Compiled<Aliases> {
        let item = table.require(key)?;
        let aliases = item.each(|item| self.path(item))?;
        if aliases.is_empty() { item.mistake("should name a field") } else { Ok(aliases) }
    }

    pub fn required(&mut self, table: &Table) -> Compiled<Required> {
        let item = table.require("requires")?;
        let fields = item.each(|field| field.each(|alias| self.path(alias)))?;
        if fields.is_empty() { item.mistake("should name a field") } else { Ok(Required(fields)) }
    }

    pub fn condition(&mut self, item: Item) -> Compiled<Condition> {
        self.charge(item)?;
        if item.is_list() {
            return Ok(Condition::All(item.each(|each| self.condition(each))?));
        }
        item.table(|table| {
            if let Some(choices) = table.get("any") {
                return Ok(Condition::Any(choices.each(|each| self.condition(each))?));
            }
            if let Some(opposite) = table.get("not") {
                return Ok(Condition::Not(Box::new(self.condition(opposite)?)));
            }
            if let Some(pair) = table.get("same") {
                let sides = pair.each(|side| side.each(|alias| self.path(alias)))?;
                return sides
                    .try_into()
                    .map(Condition::Same)
                    .or_else(|_| pair.mistake("should name two fields"));
            }
            let paths = self.needed_aliases(table, "field")?;
            let test = match (table.get("is"), table.get("like")) {
                (None, None) => Test::Present,
                (Some(values), None) => Test::Is(values.each(Item::scalar)?),
                (None, Some(patterns)) => {
                    Test::Like(patterns.each(|each| each.text().map(Pattern::new))?)
                }
                (Some(_), Some(patterns)) => return patterns.mistake("cannot go with `is`"),
            };
            Ok(Condition::Field(paths.into(), test))
        })
    }

    /// Text is a literal, a list is its parts run together, and a table is anything else.
    pub fn expr(&mut self, item: Item) -> Compiled<Expr> {
        self.charge(item)?;
        if let Some(text) = item.as_text() {
            Ok(Expr::Literal(text.into()))
        } else if item.is_list() {
            let parts = item.each(|part| self.expr(part))?;
            Ok(Expr::Join { parts, separator: Vec::new(), skips_nulls: false })
        } else {
            item.table(|table| self.expr_table(table))
        }
    }

    /// As [`Compiler::expr`], but text names a field.
    pub fn field_or_expr(&mut self, item: Item) -> Compiled<Expr> {
        match item.as_text() {
            Some(_) => Ok(field(self.path(item)?, Conversion::Text)),
            None => self.expr(item),
        }
    }

    fn boxed(&mut self, table: &Table, key: &str) -> Compiled<Option<Box<Expr>>> {
        Ok(table.optional(key, |item| self.expr(item))?.map(Box::new))
    }

    fn expr_table(&mut self, table: &Table) -> Compiled<Expr> {
        let input = if table.get("field").is_some() {
            Expr::Field {
                paths: self.needed_aliases(table, "field")?,
                conversion: table.optional("as", Item::choice)?.unwrap_or(Conversion::Text),
                fallback: self.boxed(table, "or")?,
            }
        } else if let Some(parts) = table.get("parts") {
            let separator = table.string("join")?.unwrap_or_default().into_bytes();
            let skips_nulls = table.flag("skip_nulls")?;
            Expr::Join { parts: parts.each(|part| self.expr(part))?, separator, skips_nulls }
        } else if let Some(spelling) = table.get("json") {
            self.json(table, spelling.choice()?)?
        } else if let Some(condition) = table.get("if") {
            Expr::If {
                condition: self.condition(condition)?,
                then: Box::new(self.expr(table.require("then")?)?),
                otherwise: self.boxed(table, "else")?,
            }
        } else if let Some(checked) = table.get("check") {
            Expr::Check(Box::new([self.expr(checked)?, self.expr(table.require("equals")?)?]))
        } else if let Some(text) = table.get("text") {
            Expr::Literal(text.text()?.into())
        } else if let Some(digits) = table.get("hex") {
            Expr::Literal(
                const_hex::decode(digits.text()?)
                    .or_else(|_| digits.mistake("should be hex digits"))?,
            )
        } else {
            return table
                .mistake("needs one of `field`, `parts`, `json`, `if`, `check`, `text` and `hex`");
        };
        let steps = table.list("apply", |step| self.transform(step))?;
        // The rest of any other text would count as hashed, though it is not.
        let cuts_text = |at: usize| {
            matches!(steps[at], Transform::FirstBytes(_))
                && !matches!(steps[..at], [.., Transform::Digest(_)])
        };
        if (0..steps.len()).any(cuts_text) {
            return table.mistake("can have the step `first_bytes` only straight after a hash");
        }
        Ok(if steps.is_empty() { input } else { Expr::Apply { input: Box::new(input), steps } })
    }

    fn transform(&mut self, item: Item) -> Compiled<Transform> {
        self.charge(item)?;
        if item.as_text().is_some() {
            return item.choice().map(Transform::Digest).or_else(|_| item.choice());
        }
        item.table(|table| {
            Ok(if let Some(prefix) = table.string("strip_prefix")? {
                Transform::StripPrefix(prefix)
            } else if let Some(suffix) = table.string("strip_suffix")? {
                Transform::StripSuffix(suffix)
            } else if let Some(end) = table.string("append")? {
                Transform::Append(end)
            } else if let Some(count) = table.get("first_bytes") {
                match count.count()? as usize {
                    length @ Algorithm::SHORTEST.. => Transform::FirstBytes(length),
                    _ => return count.mistake(format_args!("should be {} or more", Algorithm::SHORTEST)),
                }
            } else if let Some(path) = table.string("json_field")? {
                Transform::JsonField(path)
            } else if let Some(spelling) = table.get("json") {
                Transform::Json(spelling.choice()?)
            } else if let Some(pattern) = table.get("time") {
                Transform::Time(TimePattern::parse(pattern.text()?).or_else(|why| pattern.mistake(why))?)
            } else if let Some(start) = table.string("prepend")? {
                Transform::Prepend(start)
            } else if let Some(text) = table.string("replace")? {
                Transform::Replace(text, table.require("with")?.text()?.to_owned())
            } else {
                return table.mistake(
                    "needs one of `strip_prefix`, `strip_suffix`, `prepend`, `append`, `first_bytes`, \
                     `json_field`, `json`, `time` and `replace`",
                );
            })
        })
    }

    fn json(&mut self, table: &Table, spelling: Canonicalization) -> Compiled<Expr> {
        if let Some(items) = table.get("items") {
            let members = items.each(|item| {
                let value = match item.as_text() {
                    Some(_) => MemberValue::Field(self.path(item)?),
                    None => item.table(|table| self.member_value(table, spelling, None))?,
                };
                Ok(Member { lead: spelling.comma().to_vec(), value })
            })?;
            return Ok(Expr::Object { spelling, members, omit: Omit::Nothing, is_array: true });
        }
        let Some(members) = table.get("members") else {
            let of = table.optional("of", |item| self.path(item))?.unwrap_or(Path::ROOT);
            let without = self.aliases(table, "without")?;
            let keep_nulls =
                if table.flag("drop_nulls")? { Some(table.strings("except")?) } else { None };
            return Ok(Expr::Json { spelling, of, without, keep_nulls });
        };
        let conversion = table.optional("as", Item::choice)?;
        let mut named = members.each(|member| self.member(member, spelling, conversion))?;
        named.sort_by(|left, right| spelling.compare_keys(&left.0, &right.0));
        let members = named.into_iter().map(|(name, value)| {
            let mut lead = spelling.comma().to_vec();
            write_string(name.as_bytes(), spelling, &mut lead);
            lead.extend_from_slice(spelling.colon());
            Member { lead, value }
        });
        let omit = table.optional("omit", Item::choice)?.unwrap_or(Omit::Nothing);
        Ok(Expr::Object { spelling, members: members.collect(), omit, is_array: false })
    }

    fn member(
        &mut self,
        item: Item,
        spelling: Canonicalization,
        conversion: Option<Conversion>,
    ) -> Compiled<(String, MemberValue)> {
        if item.as_text().is_some() {
            let path = self.path(item)?;
            return Ok((self.paths.key(path).to_owned(), member_field(path, conversion)));
        }
        item.table(|table| {
            let name = table.require("name")?.text()?.to_owned();
            Ok((name, self.member_value(table, spelling, conversion)?))
        })
    }

    fn member_value(
        &mut self,
        table: &Table,
        spelling: Canonicalization,
        conversion: Option<Conversion>,
    ) -> Compiled<MemberValue> {
        Ok(if let Some(constant) = table.get("value") {
            let mut text = Vec::new();
            match constant.as_text() {
                Some(string) => write_string(string.as_bytes(), spelling, &mut text),
                None => text = constant.scalar()?.into_bytes(),
            }
            MemberValue::Constant(text)
        } else if let Some(source) = table.get("from") {
            let path = self.path(source)?;
            match table.get("default") {
                None => member_field(path, conversion),
                Some(json) if Document::parse(json.text()?).is_ok() => {
                    MemberValue::FieldOr(path, json.text()?.into())
                }
                Some(other) => return other.mistake("should be JSON, in quotes"),
            }
        } else if table.flag("parse")? {
            MemberValue::Parsed(self.expr_table(table)?)
        } else {
            MemberValue::Text(self.expr_table(table)?)
        })
    }
}

fn member_field(path: Path, conversion: Option<Conversion>) -> MemberValue {
    match conversion {
        Some(conversion) => MemberValue::Text(field(path, conversion)),
        None => MemberValue::Field(path),
    }
}

fn field(path: Path, conversion: Conversion) -> Expr {
    Expr::Field { paths: vec![path], conversion, fallback: None }
}
