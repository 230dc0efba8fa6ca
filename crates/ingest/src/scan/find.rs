//! Finds the records, checkpoints and envelopes in a JSON value, through any wrappers.
//!
//! Every pass over a file goes through here, so all of them number its rows alike.

use super::{Catalog, ProfileId};
use crate::json::{Kind, Value};
use crate::profile::spec::{CheckpointSpec, Spec, TargetSpec};
use crate::read::Found;
use crate::recipe::{Bound, Purpose, Slots};

/// How many objects and arrays may stand around the records.
const MAX_WRAPPERS: usize = 8;

pub trait Sink {
    /// Which of a record's fields it reads.
    const PURPOSE: Purpose = Purpose::Showing;

    fn record(&mut self, profile: ProfileId, record: Bound, line: u32);

    fn checkpoint(
        &mut self,
        _profile: ProfileId,
        _spec: &CheckpointSpec,
        _checkpoint: Bound,
        _line: u32,
    ) {
    }

    /// The records up to the matching [`Sink::close_envelope`] are inside an envelope.
    fn open_envelope(&mut self) {}

    /// Unless `is_whole`, the envelope was too large to hold, and its records went before.
    fn close_envelope(
        &mut self,
        _profile: ProfileId,
        _envelope: Bound,
        _line: u32,
        _is_whole: bool,
    ) {
    }

    /// Follows [`Sink::close_envelope`]. `claimed` are the members that hold records or checkpoints.
    fn rest_of_envelope(&mut self, _profile: ProfileId, _envelope: Bound, _claimed: &[Value]) {}

    /// The outermost wrapper around a list of records, which may be one page of several.
    fn page(&mut self, _wrapper: Value, _line: u32) {}

    /// Something that stands where a record should, and is not one.
    fn stray(&mut self, _value: Value, _line: u32) {}

    /// A header, a footer or a session line.
    fn outside(&mut self, _value: Value, _line: u32) {}

    /// A list of objects, in a wrapper, that are not records.
    fn bystander(&mut self, _key: &str, _line: u32) {}

    /// A key that a wrapper or an envelope repeats.
    fn repeated_key(&mut self, _key: Value, _line: u32) {}
}

/// A finder's buffers, for one run of values with one primary profile and one kind of sink.
#[derive(Default)]
pub struct Bindings {
    any: Slots,
    /// Where the primary profile's fields are in each shape.
    by_shape: Vec<Slots>,
}

pub struct Finder<'a, S> {
    catalog: &'a Catalog,
    /// The file's profile.
    primary: ProfileId,
    /// Whether records of the general profiles are looked for too, since a file can mix producers.
    looks_widely: bool,
    bindings: &'a mut Bindings,
    sink: &'a mut S,
    /// An offset in the value and its line, from which the next line is counted.
    mark: (usize, u32),
    /// Repeated keys that belong to a record, and are reported with it.
    claimed_keys: Vec<u32>,
    /// How many wrappers stand around the value in hand.
    wrappers: usize,
    /// How many lists of records have been met.
    lists: usize,
}

impl<'a, S: Sink> Finder<'a, S> {
    pub fn new(
        catalog: &'a Catalog,
        primary: ProfileId,
        bindings: &'a mut Bindings,
        sink: &'a mut S,
    ) -> Self {
        Self {
            catalog,
            primary,
            // Around an unknown producer's records, a wrapper that looks familiar is a coincidence.
            looks_widely: !catalog.spec(primary).is_inferred,
            bindings,
            sink,
            mark: (0, 0),
            claimed_keys: Vec::new(),
            wrappers: 0,
            lists: 0,
        }
    }

    pub fn only_primary(self) -> Self {
        Self { looks_widely: false, ..self }
    }

    #[inline]
    pub fn visit(mut self, found: Found) {
        // Nearly every value is a record of the file's own profile, which needs no search.
        let Found { value, line, is_remainder } = found;
        if value.kind() == Kind::Object && !is_remainder && value.repeated_keys().next().is_none() {
            let (spec, Bindings { any, by_shape }) =
                (self.catalog.spec(self.primary), &mut *self.bindings);
            let bound = match value.shape() {
                Some(shape) => spec.paths.bind_alike(S::PURPOSE, value, shape.entry(by_shape)),
                None => spec.paths.bind_for(S::PURPOSE, value, any),
            };
            if spec.recognise.matches(bound) {
                return self.sink.record(self.primary, bound, line);
            }
        }
        self.mark = (0, found.line);
        if found.is_remainder {
            // It has lost its large members, so it must not be checked as a record.
            if !self.envelope(found.value, 0, false) && !self.wrapper(found.value, 0) {
                match self.is_emptied_wrapper(found.value) {
                    true => self.sink.page(found.value, found.line),
                    false => self.sink.stray(found.value, found.line),
                }
            }
        } else if !self.search(found.value, 0) {
            self.unclaimed(found.value);
        }
        self.claimed_keys.sort_unstable();
        for key in found.value.repeated_keys() {
            if self.claimed_keys.binary_search(&key.index()).is_err() {
                let line = self.line_of(key);
                self.sink.repeated_key(key, line);
            }
        }
    }

    fn candidates(&self) -> impl Iterator<Item = ProfileId> + use<'a, S> {
        let (primary, general) =
            (self.primary, if self.looks_widely { self.catalog.general() } else { &[] });
        // An inferred profile asks for so little that it would claim other producers' wrappers.
        let others = (0..)
            .zip(general)
            .filter(move |(id, profile)| *id != primary && !profile.spec().is_inferred);
        std::iter::once(primary).chain(others.map(|(id, _)| id))
    }

    /// Says whether `value` is, or holds, anything that a profile knows.
    #[inline]
    fn search(&mut self, value: Value, depth: usize) -> bool {
        match value.kind() {
            Kind::Object if self.entry(value) => true,
            _ if depth >= MAX_WRAPPERS => false,
            Kind::Object if self.is_damaged_holder(value) => false,
            Kind::Object => self.envelope(value, depth, true) || self.wrapper(value, depth),
            Kind::Array => self.list(value, depth, false),
            _ => false,
        }
    }

    #[inline]
    fn entry(&mut self, value: Value) -> bool {
        let line = self.line_of(value);
        // A record that lost a field stays in its chain, unless another profile knows it better.
        let mut fields_to_beat = 0;
        for id in self.candidates() {
            let spec = self.catalog.spec(id);
            let bound = spec.paths.bind(value, &mut self.bindings.any);
            // A wrapper that holds records is never only a checkpoint, whatever else it says.
            let is_checkpoint = |it: &&CheckpointSpec| {
                let is_claim = matches!(it.target, TargetSpec::Claim { .. });
                // A claim may be about any producer's records, unless it was inferred with its log.
                let is_record = |item: Value| match spec.is_inferred {
                    true => resembles_record(spec, spec.paths.bind(item, &mut Slots::default())),
                    false => is_claim && item.has_members(),
                };
                it.fits(bound) && !value.members().any(|(_, list)| list.items().any(is_record))
            };
            if spec.recognise.matches(bound) && bound.fields_found() >= fields_to_beat {
                self.claimed_keys.extend(value.repeated_keys().map(Value::index));
                self.sink.record(id, bound, line);
            } else if let Some(checkpoint) = spec.checkpoints.iter().find(is_checkpoint) {
                self.sink.checkpoint(id, checkpoint, bound, line);
            } else {
                if id == self.primary && resembles_record(spec, bound) {
                    fields_to_beat = bound.fields_found();
                }
                continue;
            }
            return true;
        }
        false
    }

    fn envelope(&mut self, value: Value, depth: usize, is_whole: bool) -> bool {
        let mut slots = Slots::default();
        for id in self.candidates() {
            let spec = self.catalog.spec(id);
            let Some(envelope) = &spec.envelope else { continue };
            let bound = spec.paths.bind(value, &mut slots);
            let records =
                bound.get(envelope.records).filter(|records| records.kind() == Kind::Array);
            let fits = envelope.requires.are_in(bound)
                && envelope.when.as_ref().is_none_or(|when| when.is_met(bound));
            let Some(records) = records.filter(|_| fits) else { continue };
            let line = self.line_of(value);
            self.sink.open_envelope();
            self.list(records, depth + 1, true);
            self.sink.close_envelope(id, bound, line, is_whole);
            let mut claimed = vec![records];
            claimed.extend(value.entries().map(|(_, member)| member).filter(|member| {
                !member.span().contains(&records.index()) && self.search(*member, depth + 1)
            }));
            self.sink.rest_of_envelope(id, bound, &claimed);
            return true;
        }
        false
    }

    fn wrapper(&mut self, value: Value, depth: usize) -> bool {
        let lists = self.lists;
        self.wrappers += 1;
        let (holding, others): (Vec<_>, Vec<_>) =
            value.members().partition(|(_, member)| self.search(*member, depth + 1));
        self.wrappers -= 1;
        if self.wrappers == 0 && self.lists > lists {
            let line = self.line_of(value);
            self.sink.page(value, line);
        }
        if holding.is_empty() {
            return false;
        }
        for (key, member) in others {
            if member.items().any(Value::has_members) {
                let line = self.line_of(member);
                self.sink.bystander(&key, line);
            }
        }
        true
    }

    /// If any item is a record, every item has to be accounted for.
    fn list(&mut self, array: Value, depth: usize, is_known: bool) -> bool {
        let mut holds_records = is_known;
        let mut unclaimed = Vec::new();
        for item in array.items() {
            if self.search(item, depth + 1) { holds_records = true } else { unclaimed.push(item) }
        }
        if holds_records {
            self.lists += 1;
            unclaimed.into_iter().for_each(|item| self.unclaimed(item));
        }
        holds_records
    }

    /// Removing a field must not take a record out of the check.
    fn unclaimed(&mut self, value: Value) {
        let line = self.line_of(value);
        let spec = self.catalog.spec(self.primary);
        if spec.recognise.is_outside(spec.paths.bind(value, &mut self.bindings.any)) {
            self.sink.outside(value, line);
        } else if self.resembles_record(value) {
            self.claimed_keys.extend(value.repeated_keys().map(Value::index));
            self.sink.record(
                self.primary,
                self.catalog.spec(self.primary).paths.bind(value, &mut self.bindings.any),
                line,
            );
        } else if !is_blank(value, 0) {
            self.sink.stray(value, line);
        } else if value.has_members() {
            self.sink.page(value, line);
        }
    }

    fn resembles_record(&mut self, value: Value) -> bool {
        let spec = self.catalog.spec(self.primary);
        resembles_record(spec, spec.paths.bind(value, &mut self.bindings.any))
    }

    /// A record that holds another is not a mere wrapper of it just because it lost a field.
    fn is_damaged_holder(&mut self, value: Value) -> bool {
        let chain = self.catalog.spec(self.primary).chain.as_ref();
        chain.is_some_and(|chain| chain.inner.is_some()) && self.resembles_record(value)
    }

    fn is_emptied_wrapper(&mut self, value: Value) -> bool {
        !self.resembles_record(value) && value.members().any(|(_, member)| member.raw() == "[]")
    }

    #[inline]
    fn line_of(&mut self, value: Value) -> u32 {
        let before = value.text_before();
        let (offset, line) = self.mark;
        let breaks = |text: &[u8]| memchr::memchr_iter(b'\n', text).count() as u32;
        let line = match before.len().cmp(&offset) {
            std::cmp::Ordering::Equal => line,
            std::cmp::Ordering::Greater => line + breaks(&before.as_bytes()[offset..]),
            std::cmp::Ordering::Less => {
                line - breaks(&value.document().as_bytes()[before.len()..offset])
            }
        };
        self.mark = (before.len(), line);
        line
    }
}

/// It has most of the fields that identify and link a record.
fn resembles_record(spec: &Spec, value: Bound) -> bool {
    let chain_fields = spec.chain.iter().flat_map(|chain| [&chain.hash, &chain.link]);
    let in_chain = chain_fields.filter(|aliases| value.first(aliases).is_some()).count();
    2 * (spec.recognise.requires.count_in(value) + in_chain) > spec.recognise.requires.0.len() + 1
}

/// Null, an empty container, or a short reply around an empty list, as the last page of an API is.
pub fn is_blank(value: Value, depth: usize) -> bool {
    let is_empty_list =
        |member: Value| member.kind() == Kind::Array && member.items().next().is_none();
    let holds_items = |member: Value| member.items().next().is_some();
    match value.kind() {
        Kind::Null => depth == 0,
        Kind::Array => is_empty_list(value),
        Kind::Object if !value.has_members() => depth == 0,
        Kind::Object => {
            let names_list = |key: &str| {
                [
                    "data", "items", "records", "results", "entries", "events", "logs", "value",
                    "rows", "hits",
                ]
                .iter()
                .any(|name| key.to_lowercase().ends_with(name))
            };
            value.entries().count() <= 8
                && !value.entries().any(|(_, member)| holds_items(member))
                && value
                    .members()
                    .any(|(key, member)| is_blank(member, depth + 1) && names_list(&key))
        }
        _ => false,
    }
}
