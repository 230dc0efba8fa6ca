//! From files as people have them to a stream of JSON values.
//!
//! Every container is turned into JSON Lines on the way, with each value kept on the number of its
//! line or row, so one parser and one set of checks serve them all.

mod block;
mod code_page;
mod container;
mod decode;
mod documents;
mod encoding;
mod entries;
mod head;
mod input;
mod plan;
mod reader;
mod refusal;
mod remarks;
mod spool;
mod steady;
mod stop;
mod stream;
mod transcode;
mod unfold;
mod unit;
mod unpack;

pub use block::{Found, Visitor};
pub use documents::is_document;
pub use encoding::{Encoding, decode_whole};
pub use entries::read_entries;
pub use input::Input;
pub use plan::{Plan, PlanState};
pub use remarks::{DateCells, Remark, RemarkKind};
pub use stop::Stop;
pub use stream::Event;
pub use unit::Unit;
pub use unpack::{Unpacked, unpack};

use crate::{Cause, Profile, Progress};
use decode::Metered;
use reader::Pass;
use remarks::Remarks;
use unfold::Unfolding;

/// What reading a file through showed, beside its values.
#[derive(Default)]
pub struct Passage {
    /// Of the bytes as received.
    pub sha256: String,
    /// What was passed over, repaired or left unread.
    pub remarks: Vec<Remark>,
    /// Where a date type lost the text that a hash may be made from.
    pub dates: DateCells,
}

/// One reading of one file.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// The file.
    pub unit: &'a Unit,
    /// Names a table's columns.
    pub profile: Option<&'a Profile>,
    /// Advances by the bytes read.
    pub progress: &'a Progress,
}

impl Reading<'_> {
    /// Runs `visitor` on each value, on all cores, and hands the results to `deliver` in order.
    pub fn run<V: Visitor>(
        self,
        plan: &Plan,
        visitor: &V,
        mut deliver: impl FnMut(Event<V::Batch>) -> Result<(), Stop>,
    ) -> Result<Passage, Stop> {
        let Self { unit, profile, progress } = self;
        let visitor = Unfolding { visitor, is_on: plan.unfolds };
        unit.with_reader(|raw| {
            let (mut metered, remarks) = (Metered::new(raw, progress), Remarks::default());
            let pass = Pass {
                allowance: unit.allowance,
                encoding: unit.encoding,
                charset: plan.charset,
                profile,
                progress,
                remarks: &remarks,
                keeps_lone_cells: plan.keeps_lone_cells,
            };
            plan.reader.read(&mut metered, pass, &mut |values| {
                let torn = stream::run(values, unit.size, unit.tuning, &visitor, &mut deliver)?;
                torn.into_iter().for_each(|line| remarks.torn(line));
                Ok(())
            })?;
            let sha256 = metered.finish()?;
            if unit.table.as_ref().is_some_and(|table| table.sha256 != sha256) {
                return Err(Stop::because(Cause::Changed));
            }
            let (remarks, dates) = remarks.into_parts();
            Ok(Passage { sha256, remarks, dates })
        })
    }

    /// Runs `attempt` with `plan`, and again with each repair that its failure calls for. So
    /// nothing is repaired that can be read as it is.
    pub fn with_repairs<T>(
        self,
        plan: &mut Plan,
        mut attempt: impl FnMut(&Plan) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        loop {
            match attempt(plan) {
                Err(stop) if plan.repair(self.unit, &stop)? => {}
                result => return result,
            }
        }
    }
}

/// Hands over a file's bytes with any gzip undone. Returns the SHA-256 of the file as received.
pub fn decompress(
    unit: &Unit,
    progress: &Progress,
    mut each: impl FnMut(&[u8]),
) -> Result<String, Stop> {
    unit.with_content(progress, |content| {
        let mut buffer = vec![0; 32 << 10];
        while let count @ 1.. = content.read(&mut buffer)? {
            each(&buffer[..count]);
        }
        Ok(())
    })
    .map(|((), sha256)| sha256)
}
