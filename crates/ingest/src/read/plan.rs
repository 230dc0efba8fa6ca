//! Works out from a file's first bytes how it is stored. Its name plays no part.

use std::io::Read;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::container::{CONTAINERS, Json};
use super::encoding::{Basis, Charset};
use super::head::Head;
use super::reader::Reader;
use super::{Stop, Unit, code_page, decode, refusal, unfold};
use crate::Profile;

/// How to read one file.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) reader: Arc<dyn Reader>,
    pub(super) charset: Charset,
    /// Some of its values may hold their events in another shape.
    pub(super) unfolds: bool,
    /// Below a table's header, a row with one cell filled is data, and not a footer.
    pub(super) keeps_lone_cells: bool,
    is_gzip: bool,
}

/// A plan in a form that can be kept. It has only the name of its reader.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct PlanState {
    reader: String,
    is_repaired: bool,
    encoding: String,
    basis: Basis,
    unfolds: bool,
    is_gzip: bool,
}

impl Plan {
    /// What to keep, for [`Plan::restored`].
    pub fn state(&self) -> PlanState {
        PlanState {
            reader: self.reader.name().to_owned(),
            is_repaired: self.reader.repair().is_some(),
            encoding: self.charset.encoding.name().to_owned(),
            basis: self.charset.basis,
            unfolds: self.unfolds,
            is_gzip: self.is_gzip,
        }
    }

    /// The plan that had this state. Any reader but JSON's has to come from `sniff`.
    pub fn restored(state: &PlanState, sniff: impl FnOnce() -> Option<Self>) -> Option<Self> {
        let PlanState { basis, unfolds, is_gzip, .. } = *state;
        let mut reader: Arc<dyn Reader> =
            if state.reader == Json.name() { Arc::new(Json) } else { sniff()?.reader };
        if state.is_repaired && reader.repair().is_none() {
            reader = reader.repaired(&Stop::Typeset { line: 0 })?;
        }
        let encoding = encoding_rs::Encoding::for_label(state.encoding.as_bytes())?;
        let charset = Charset { encoding, basis };
        let plan = Self { reader, charset, unfolds, keeps_lone_cells: false, is_gzip };
        (plan.state() == *state).then_some(plan)
    }

    /// `profiles` help to tell a table's header from its title.
    pub fn sniff(unit: &Unit, profiles: &[Profile]) -> Result<Self, Stop> {
        let (magic, is_gzip) = unit.magic()?;
        let plan = |reader, charset, unfolds| Self {
            reader,
            charset,
            unfolds,
            keeps_lone_cells: false,
            is_gzip,
        };
        if let Some(table) = &unit.table {
            let headings = table.reader.headings().unwrap_or_default().join(" ");
            return Ok(plan(table.reader.clone(), Charset::UTF_8, unfold::may_apply(&headings)));
        }
        refusal::of_signature(&magic)?;
        let mut charset = Charset::marked(&magic, unit.encoding);
        let mut bytes = opening(unit, charset)?;
        // A header has to be found in the right letters. Stray bytes further on call for a repair.
        if str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_some())
            && !bytes.contains(&0)
            && let Some(legacy) = code_page::of(unit)?
        {
            charset = legacy;
            bytes = opening(unit, charset)?;
        }
        let head = Head { magic: &magic, text: &String::from_utf8_lossy(&bytes), profiles };
        for container in CONTAINERS {
            if let Some(reader) = container.reader(&head)? {
                return Ok(plan(reader, charset, unfold::may_apply(head.text)));
            }
        }
        Err(refusal::of_text(&head))
    }

    /// Changes the plan so that `stop` may not recur, and says whether it could.
    pub(super) fn repair(&mut self, unit: &Unit, stop: &Stop) -> Result<bool, Stop> {
        if matches!(stop, Stop::NotUtf8 { .. }) && self.charset == Charset::UTF_8 {
            return Ok(code_page::of(unit)?.map(|legacy| self.charset = legacy).is_some());
        }
        Ok(self.reader.repaired(stop).map(|reader| self.reader = reader).is_some())
    }

    /// If its encoding was guessed, a plan for each other one that the text could be in.
    pub fn in_other_encodings(&self, unit: &Unit) -> Result<Vec<Self>, Stop> {
        let charsets = code_page::alternatives(unit, self.charset)?;
        Ok(charsets.into_iter().map(|charset| Self { charset, ..self.clone() }).collect())
    }

    /// Notes that the file's hashes bear out the encoding that was guessed.
    pub fn confirm_encoding(&mut self) {
        self.charset.confirm();
    }

    /// The cells of the record on this row, such as `B7:L7`, if the file is a sheet.
    pub fn cells(&self, row: u64) -> Option<String> {
        self.reader.cells(row)
    }

    /// Whether the file is JSON as it stands.
    pub fn is_json(&self) -> bool {
        self.reader.is_json()
    }

    /// Whether a table's header names the fields that `profile` requires. `None` if it is no table.
    pub fn suits(&self, profile: &Profile) -> Option<bool> {
        let headings = self.reader.headings()?;
        Some(self.unfolds || super::container::names_required_fields(headings, profile))
    }

    /// Whether it has a fixed set of columns.
    pub fn is_table(&self) -> bool {
        self.reader.headings().is_some()
    }

    /// How the file is stored, in words.
    pub fn describe(&self) -> String {
        let parts = [Some(self.reader.name().into()), self.charset.describe()];
        let parts = parts.into_iter().flatten().chain(self.is_gzip.then(|| "gzip".to_owned()));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// What had to be guessed or changed to read the file.
    pub fn repairs(&self) -> impl Iterator<Item = String> + use<> {
        self.charset.repair().into_iter().chain(self.reader.repair().map(str::to_owned))
    }
}

fn opening(unit: &Unit, charset: Charset) -> Result<Vec<u8>, Stop> {
    let mut bytes = Vec::new();
    unit.with_reader(|raw| {
        Ok(decode::text(raw, unit.allowance, charset)?
            .take(Head::BYTES as u64)
            .read_to_end(&mut bytes)?)
    })?;
    Ok(bytes)
}
