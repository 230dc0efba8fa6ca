//! Opens archives, workbooks and databases. A member's path is only ever a label: nothing is
//! extracted by name.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::container::{CONTAINERS, Unpacking};
use super::unit::Place;
use super::{Input, Stop, Unit};
use crate::Cause;
use crate::limits::{
    BYTES_PER_MEMBER, FREE_EXPANSION_BYTES, FREE_MEMBERS, MAX_ARCHIVE_NESTING, MAX_EXPANSION,
    MAX_FILES,
};

/// The files, sheets and tables in `input`, those of archives within archives included.
pub fn unpack(number: u32, input: &Input) -> Vec<Unit> {
    let mut unpacked = Unpacked::default();
    unpacked.add(number, input);
    unpacked.units
}

/// What some inputs hold.
#[derive(Default)]
pub struct Unpacked {
    /// What holds records and no further files.
    pub units: Vec<Unit>,
    /// Each file as it was sent, archives included, with the `units` that it is or holds.
    pub files: Vec<(Unit, Range<usize>)>,
}

impl Unpacked {
    /// Adds what is in `input`, which has this number.
    pub fn add(&mut self, number: u32, input: &Input) {
        let allowance = input.size().saturating_mul(MAX_EXPANSION).max(FREE_EXPANSION_BYTES);
        let mut unpacking = Unpacking {
            bytes_left: allowance,
            files: 0,
            max_files: (input.size() / BYTES_PER_MEMBER).clamp(FREE_MEMBERS, MAX_FILES as u64),
            tables: &input.declared.tables,
        };
        let whole = Unit {
            input: number,
            name: input.name().to_owned(),
            size: input.size(),
            key: None,
            allowance,
            encoding: input.declared.encoding,
            tuning: input.tuning,
            table: None,
            place: Place::Alone(Arc::new(input.clone())),
        };
        let first = self.units.len();
        self.add_file(whole, 0, &mut unpacking);
        let units = &mut self.units[first..];

        // Members that are gzip files expand again, and share what the input has left.
        let stored: u64 = units.iter().map(|unit| unit.size).sum();
        let spare = unpacking.bytes_left as f64 / stored.max(1) as f64;
        for unit in units.iter_mut().filter(|unit| unit.is_member() && unit.table.is_none()) {
            unit.allowance = (unit.size as f64 * (1.0 + spare)) as u64;
        }

        let Some(key) = input.key else { return };
        let (tables, encoding) = (&input.declared.tables, input.declared.encoding);
        // An archive can hold two members with one name.
        let mut namesakes = HashMap::new();
        for Unit { name, size, allowance, key: own, .. } in units {
            let earlier = *namesakes.entry(&**name).and_modify(|it| *it += 1).or_insert(0_u32);
            let reading = (tables, encoding.map(|it| it.0.name()), *allowance);
            *own = key.and("unit", &(&**name, earlier, *size, reading));
        }
    }

    fn add_file(&mut self, unit: Unit, depth: usize, unpacking: &mut Unpacking) {
        let (sent, first) = (unit.table.is_none().then(|| unit.clone()), self.units.len());
        self.open(unit, depth, unpacking);
        self.files.extend(sent.map(|sent| (sent, first..self.units.len())));
    }

    fn open(&mut self, mut unit: Unit, depth: usize, unpacking: &mut Unpacking) {
        // A file that cannot be read shows that later, when it is read for its records.
        let magic =
            if unit.table.is_none() { unit.magic().unwrap_or_default().0 } else { Vec::new() };
        let Some(container) = CONTAINERS.iter().find(|container| container.holds_parts(&magic))
        else {
            return self.units.push(unit);
        };
        unit.allowance = unpacking.bytes_left.saturating_add(unit.size);
        match container.parts(&unit, unpacking) {
            Ok(parts)
                if depth < MAX_ARCHIVE_NESTING || parts.iter().any(|it| it.table.is_some()) =>
            {
                parts.into_iter().for_each(|part| self.add_file(part, depth + 1, unpacking));
            }
            Ok(_) => {
                let message = format!("archives are nested more than {MAX_ARCHIVE_NESTING} deep");
                self.units.push(unit.refused(Stop::because(Cause::OverLimit(message))));
            }
            Err(stop) => self.units.push(unit.refused(stop)),
        }
    }
}
