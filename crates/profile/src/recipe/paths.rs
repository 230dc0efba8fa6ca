//! The fields that a profile names, found in one pass over each record.

use std::borrow::Cow;

use crate::json::{Kind, Opened, Value, fingerprint};

/// The key that stands for the JSON which a string holds.
pub const HELD_JSON: &str = "$";

/// A dotted name, as a number that is valid for one profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path(u32);

impl Path {
    /// The record itself.
    pub const ROOT: Self = Self(0);
}

/// What a field is named for. Checking a record is spared the fields that are only shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    /// A verdict may depend on it.
    Checking,
    /// It fills a column, or decides a category or an effect.
    #[default]
    Showing,
}

/// A tree of names. Each entry's position is its [`Path`].
#[derive(Debug)]
pub struct Paths {
    entries: Vec<Entry>,
    /// The least purpose for which a path depends on a record's values, and not only on its shape.
    reads_values: Option<Purpose>,
}

#[derive(Debug, Default)]
struct Entry {
    key: String,
    name: String,
    parent: u32,
    children: Vec<Path>,
    /// The children by the fingerprints of their keys, open-addressed and at most a quarter full.
    /// An empty place holds the root, which is nobody's child.
    table: Vec<(u32, Path)>,
    /// What its key picks out of a list.
    item: Option<Item>,
    /// Its child [`HELD_JSON`].
    held: Option<Path>,
    purpose: Purpose,
    /// The least purpose of any child.
    purpose_inside: Purpose,
}

/// One item of a list.
#[derive(Debug)]
enum Item {
    /// From 0, or back from the end if negative.
    At(i32),
    /// The first whose member of this name has this text.
    Having(String, String),
}

impl Item {
    fn named(key: &str) -> Option<Self> {
        let having = |(name, text): (&str, &str)| Self::Having(name.to_owned(), text.to_owned());
        key.parse().ok().map(Self::At).or_else(|| key.split_once('=').map(having))
    }

    fn pick<'a>(&self, list: Value<'a>) -> Option<Value<'a>> {
        let mut items = list.items();
        match self {
            Self::At(position @ 0..) => items.nth(*position as usize),
            Self::At(back) => {
                items.nth(list.items().count().checked_sub(back.unsigned_abs() as usize)?)
            }
            Self::Having(name, text) => items.find(|item| {
                let member = item.members().filter(|(key, _)| key == name).last();
                member.and_then(|(_, member)| member.text()).is_some_and(|own| own == *text)
            }),
        }
    }
}

impl Entry {
    /// The places at which a key with this fingerprint may be, in order.
    #[inline]
    fn probes(&self, fingerprint: u32) -> impl Iterator<Item = usize> + use<> {
        let mask = self.table.len().wrapping_sub(1);
        ((fingerprint >> 16) as usize..).take(self.table.len()).map(move |place| place & mask)
    }
}

impl Default for Paths {
    fn default() -> Self {
        Self { entries: vec![Entry::default()], reads_values: None }
    }
}

impl Paths {
    /// A `\` makes the next character part of the key.
    pub fn add(&mut self, name: &str) -> Path {
        self.add_for(Purpose::Checking, name)
    }

    pub(crate) fn add_for(&mut self, purpose: Purpose, name: &str) -> Path {
        let mut path = Path::ROOT;
        let mut key = String::new();
        let mut characters = name.char_indices();
        while let Some((offset, character)) = characters.next() {
            match character {
                '.' => path = self.child(path, std::mem::take(&mut key), &name[..offset]),
                '\\' => key.extend(characters.next().map(|(_, escaped)| escaped)),
                _ => key.push(character),
            }
        }
        let named = self.child(path, key, name);
        for path in self.upwards(named).collect::<Vec<_>>() {
            let entry = &mut self.entries[path.0 as usize];
            entry.purpose = entry.purpose.min(purpose);
            if path != named {
                entry.purpose_inside = entry.purpose_inside.min(purpose);
            }
            if entry.key == HELD_JSON || matches!(entry.item, Some(Item::Having(..))) {
                self.reads_values = Some(self.reads_values.map_or(purpose, |it| it.min(purpose)));
            }
        }
        named
    }

    fn child(&mut self, parent: Path, key: String, name: &str) -> Path {
        if let Some(known) =
            self.entry(parent).children.iter().find(|child| self.key(**child) == key)
        {
            return *known;
        }
        let path = Path(self.entries.len() as u32);
        let (item, name) = (Item::named(&key), name.to_owned());
        if key == HELD_JSON {
            self.entries[parent.0 as usize].held = Some(path);
        }

        self.entries.push(Entry { key, name, item, parent: parent.0, ..Entry::default() });
        self.entries[parent.0 as usize].children.push(path);
        self.index_children(parent);
        path
    }

    fn index_children(&mut self, parent: Path) {
        let children = self.entry(parent).children.iter();
        let keyed: Vec<_> =
            children.map(|child| (fingerprint(self.key(*child).as_bytes()), *child)).collect();
        let parent = &mut self.entries[parent.0 as usize];
        parent.table = vec![(0, Path::ROOT); (4 * keyed.len()).next_power_of_two()];
        for child in keyed {
            if let Some(place) =
                parent.probes(child.0).find(|place| parent.table[*place].1 == Path::ROOT)
            {
                parent.table[place] = child;
            }
        }
    }

    #[inline]
    fn entry(&self, path: Path) -> &Entry {
        &self.entries[path.0 as usize]
    }

    /// The last key of the path.
    pub fn key(&self, path: Path) -> &str {
        &self.entry(path).key
    }

    pub fn name(&self, path: Path) -> &str {
        &self.entry(path).name
    }

    /// The path itself, then each that it lies in, and last the root.
    pub(crate) fn upwards(&self, path: Path) -> impl Iterator<Item = Path> {
        std::iter::successors(Some(path), |path| {
            (*path != Path::ROOT).then(|| Path(self.entry(*path).parent))
        })
    }

    /// The first key of the path.
    pub fn top_level_key(&self, mut path: Path) -> &str {
        while self.entry(path).parent != 0 {
            path = Path(self.entry(path).parent);
        }
        self.key(path)
    }

    pub(crate) fn leads_into_strings(&self) -> bool {
        self.entries.iter().any(|entry| entry.held.is_some())
    }

    pub fn top_level_keys(&self) -> impl Iterator<Item = &str> {
        self.entry(Path::ROOT).children.iter().map(|child| self.key(*child))
    }

    /// Of a repeated key, the last is taken, as Python and JavaScript do. Where a path leads into
    /// a string, the result's record is a copy, whose tape indexes are its own.
    pub fn bind<'a>(&self, record: Value<'a>, slots: &'a mut Slots) -> Bound<'a> {
        self.bind_for(Purpose::Showing, record, slots)
    }

    /// As [`Paths::bind`]. For checking, the fields that are only shown count as absent.
    pub fn bind_for<'a>(
        &self,
        purpose: Purpose,
        record: Value<'a>,
        slots: &'a mut Slots,
    ) -> Bound<'a> {
        let Slots { indexes, opened } = slots;
        if self.fill(purpose, record, indexes) {
            return Bound { record, slots: indexes };
        }
        let opened = opened.get_or_insert_default();
        opened.replace(record);
        self.fill(purpose, opened.root(), indexes);
        Bound { record: opened.root(), slots: indexes }
    }

    /// `slots` must be new, or be from a record of the same shape, these paths and this purpose.
    #[inline]
    pub fn bind_alike<'a>(
        &self,
        purpose: Purpose,
        record: Value<'a>,
        slots: &'a mut Slots,
    ) -> Bound<'a> {
        if slots.indexes.is_empty() || self.reads_values.is_some_and(|least| least <= purpose) {
            self.bind_for(purpose, record, slots)
        } else {
            Bound { record, slots: &slots.indexes }
        }
    }

    /// Returns false if a path leads into a string that has not been opened.
    fn fill(&self, purpose: Purpose, record: Value, slots: &mut Vec<u32>) -> bool {
        slots.clear();
        slots.resize(self.entries.len(), ABSENT);
        slots[0] = record.index();
        Binder { paths: self, purpose, slots }.members(self.entry(Path::ROOT), record)
    }
}

/// Fills the slots of one record. Each method returns what [`Paths::fill`] does.
struct Binder<'a> {
    paths: &'a Paths,
    purpose: Purpose,
    slots: &'a mut [u32],
}

impl Binder<'_> {
    #[inline]
    fn wants(&self, path: Path) -> bool {
        self.paths.entry(path).purpose <= self.purpose
    }

    #[inline]
    fn value(&mut self, path: Path, value: Value) -> bool {
        self.slots[path.0 as usize] = value.index();
        let entry = self.paths.entry(path);
        entry.children.is_empty()
            || entry.purpose_inside > self.purpose
            || self.inside(entry, value)
    }

    fn inside(&mut self, parent: &Entry, value: Value) -> bool {
        let mut is_whole = true;
        if let Some(held) = parent.held.filter(|held| self.wants(*held)) {
            // An object or a list stands for itself, so one path reads a table and its JSON twin.
            let is_container = matches!(value.kind(), Kind::Object | Kind::Array);
            is_whole = match value.held().or(is_container.then_some(value)) {
                Some(json) => self.value(held, json),
                None => !value.may_hold_json(),
            };
        }
        if value.kind() == Kind::Array {
            for &child in &parent.children {
                let item = self.paths.entry(child).item.as_ref().filter(|_| self.wants(child));
                let item = item.and_then(|item| item.pick(value));
                is_whole &= item.is_none_or(|item| self.value(child, item));
            }
        }
        is_whole & self.members(parent, value)
    }

    fn members(&mut self, parent: &Entry, object: Value) -> bool {
        let mut is_whole = true;
        for (key, value) in object.entries() {
            let wanted = key.key_fingerprint();
            for place in parent.probes(wanted) {
                let (candidate, path) = parent.table[place];
                if path == Path::ROOT {
                    break;
                }
                if candidate == wanted && self.wants(path) && key.has_content(self.paths.key(path))
                {
                    is_whole &= self.value(path, value);
                    break;
                }
            }
        }
        is_whole
    }
}

const ABSENT: u32 = u32::MAX;

/// Reusable storage for a [`Bound`].
#[derive(Default)]
pub struct Slots {
    indexes: Vec<u32>,
    opened: Option<Box<Opened>>,
}

/// A record in which each of a profile's paths has been looked up.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub record: Value<'a>,
    slots: &'a [u32],
}

impl<'a> Bound<'a> {
    /// The field's value, even if null.
    #[inline]
    pub fn get(self, path: Path) -> Option<Value<'a>> {
        let index = self.slots[path.0 as usize];
        (index != ABSENT).then(|| self.record.at_index(index))
    }

    /// How many of the profile's fields it has.
    pub fn fields_found(self) -> usize {
        self.slots[1..].iter().filter(|index| **index != ABSENT).count()
    }

    /// The first of the fields that is present and not null.
    #[inline(always)]
    pub fn first(self, paths: &[Path]) -> Option<Value<'a>> {
        self.find(paths, |value| !value.is_null())
    }

    /// The first of the fields that is present and neither null nor empty text.
    #[inline(always)]
    pub fn filled(self, paths: &[Path]) -> Option<Value<'a>> {
        self.find(paths, |value| !value.is_null() && !value.is_empty_string())
    }

    /// A loop, because `find_map` is not inlined, and most lists are empty or hold one path.
    #[inline(always)]
    fn find(self, paths: &[Path], is_wanted: impl Fn(Value) -> bool) -> Option<Value<'a>> {
        for path in paths {
            if let Some(value) = self.get(*path)
                && is_wanted(value)
            {
                return Some(value);
            }
        }
        None
    }

    #[inline(always)]
    pub fn text(self, paths: &[Path]) -> Option<Cow<'a, str>> {
        self.filled(paths)?.text()
    }
}

#[cfg(test)]
mod tests {
    use super::{Paths, Purpose, Slots};
    use crate::json::Document;

    fn read(json: &str, name: &str) -> Option<String> {
        let (document, mut paths) = (Document::parse(json).expect("JSON"), Paths::default());
        let path = paths.add(name);
        let mut slots = Slots::default();
        let record = paths.bind(document.root(), &mut slots);
        assert_eq!(record.record.raw(), json);
        Some(record.text(&[path])?.into_owned())
    }

    #[test]
    fn paths_pick_items_from_lists() {
        let json = r#"{"to":[{"kind":"app","id":"a"},{"kind":"user","id":"u"},7],"0":{"a=b":1}}"#;
        for (name, text) in [
            ("to.0.id", Some("a")),
            ("to.-1", Some("7")),
            ("to.-3.id", Some("a")),
            ("to.kind=user.id", Some("u")),
            ("0.a=b", Some("1")),
            ("to.3", None),
            ("to.-4", None),
            ("to.kind=group.id", None),
        ] {
            assert_eq!(read(json, name).as_deref(), text, "{name}");
        }
    }

    #[test]
    fn checking_opens_only_the_strings_that_a_check_names() {
        let document = Document::parse(r#"{"id":7,"cell":"{\"who\":\"Ada\"}"}"#).expect("JSON");
        let (mut paths, mut slots) = (Paths::default(), Slots::default());
        let (id, who) = (paths.add("id"), paths.add_for(Purpose::Showing, "cell.$.who"));
        let mut read = |paths: &Paths, purpose| {
            let record = paths.bind_for(purpose, document.root(), &mut slots);
            assert_eq!(record.text(&[id]).as_deref(), Some("7"));
            record.text(&[who]).map(String::from)
        };
        assert_eq!(read(&paths, Purpose::Checking), None);
        assert_eq!(read(&paths, Purpose::Showing).as_deref(), Some("Ada"));
        paths.add("cell.$.who");
        assert_eq!(read(&paths, Purpose::Checking).as_deref(), Some("Ada"));
    }

    #[test]
    fn paths_reach_into_json_that_a_string_holds() {
        let inner = serde_json::json!({"who": "Zoë", "more": "[1,{\"x\":2}]"});
        let table = serde_json::json!({"cell": inner.to_string(), "torn": "{\"a\":", "last": 1});
        let twin = serde_json::json!({"cell": inner, "last": 1});
        for json in [table.to_string(), twin.to_string()] {
            assert_eq!(read(&json, "cell.$.who").as_deref(), Some("Zoë"));
            assert_eq!(read(&json, "cell.$.more.$.1.x").as_deref(), Some("2"));
            assert_eq!(read(&json, "torn.$.a"), None);
        }
        assert_eq!(read(&table.to_string(), "cell.who"), None);
    }
}
