//! The auditors' own work on the case, whatever the period.

use serde::Serialize;
use tickmark_case::Case;
use tickmark_case::review::{Delivery, Mark, MarkTarget, SignOff};
use tickmark_case::sampling::Sample;

use crate::Result;

#[derive(Debug, Serialize)]
pub(crate) struct Review {
    /// The imports whose origin was recorded.
    pub deliveries: Vec<Delivery>,
    pub samples: Vec<Sample>,
    /// On records and findings. Those on a sample's items are in the sample.
    pub notes: Vec<Mark>,
    /// Findings and sample items that are unmarked, and marks left for follow-up.
    pub open_items: u64,
    /// The latest in each role.
    pub sign_offs: Vec<SignOff>,
}

impl Review {
    pub fn of(case: &Case) -> Result<Self> {
        let (mut deliveries, mut notes, mut sign_offs) =
            (case.deliveries()?, case.marks()?, case.sign_offs()?);
        deliveries.retain(|delivery| delivery.provenance.is_some());
        notes.retain(|mark| !matches!(mark.target, MarkTarget::Sampled { .. }));
        sign_offs.retain(|sign_off| !sign_off.is_replaced);
        Ok(Self {
            deliveries,
            samples: case.samples()?,
            notes,
            open_items: case.open_items()?,
            sign_offs,
        })
    }
}
