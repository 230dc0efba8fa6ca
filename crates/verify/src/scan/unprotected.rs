//! Collects the names of the fields that hashes leave out.

use std::collections::BTreeSet;

use crate::json::Value;
use crate::limits::MAX_UNPROTECTED_NAMES;
use crate::profile::Coverage;

/// Remembers the open fields of recent records, since building names for each would be slow.
#[derive(Default)]
pub(super) struct UnprotectedNames {
    shape: Vec<u8>,
    known_shapes: Vec<Vec<u8>>,
}

impl UnprotectedNames {
    #[inline]
    pub fn collect(&mut self, record: Value, coverage: &Coverage, names: &mut BTreeSet<String>) {
        self.shape.clear();
        write_shape(record, coverage, &mut self.shape);
        if self.shape.is_empty() || self.known_shapes.contains(&self.shape) {
            return;
        }
        if self.known_shapes.len() < 16 {
            self.known_shapes.push(self.shape.clone());
        }
        record.for_each_field(&mut |name, value| {
            if coverage.is_open(value) && !names.contains(name) {
                add_names(names, [crate::text::clipped(name)]);
            }
        });
    }
}

/// The keys on the way to each open field, as written.
fn write_shape(object: Value, coverage: &Coverage, shape: &mut Vec<u8>) {
    for (key, value) in object.entries() {
        if value.has_members() {
            let length = shape.len();
            write_shape(value, coverage, shape);
            if shape.len() > length {
                shape.insert(length, b'{');
                shape.push(b'}');
                shape.extend_from_slice(key.raw_bytes());
            }
        } else if coverage.is_open(value) {
            shape.extend_from_slice(key.raw_bytes());
        }
    }
}

pub(crate) fn add_names(names: &mut BTreeSet<String>, more: impl IntoIterator<Item = String>) {
    for name in more {
        let has_room = names.len() < MAX_UNPROTECTED_NAMES || names.contains(&name);
        names.insert(if has_room { name } else { "…".to_owned() });
    }
}
