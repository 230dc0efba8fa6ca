//! Checks a record's fields against the Merkle root that its hash covers.

use std::borrow::Cow;

use super::{Flags, Ledger, Row};
use crate::Cause;
use crate::fault::{self, Fault, Occurrence, Subject};
use crate::json::Value;
use crate::profile::commitment::{Commitment, Rule};
use crate::profile::spec::Spec;
use crate::recipe::Bound;

/// `row` is about to join the ledger. Returns the record's id where the commitment holds it.
pub(super) fn check<'a>(
    sealed: &dyn SealRules,
    spec: &Spec,
    commitment: &Commitment,
    record: Bound<'a>,
    row: &mut Row,
    ledger: &mut Ledger,
) -> Option<Cow<'a, str>> {
    let subject = Subject::Row(ledger.rows.len() as u32);
    let root = record.text(&commitment.root).unwrap_or("none".into());
    match &commitment.rule {
        Rule::Sealed => return sealed.record(spec, record.record, row, ledger),
        Rule::Unknown => {
            let unopened = Occurrence::new(&fault::COMMITMENT_UNOPENED, subject);
            ledger.raised.push(unopened.detail(format!("Merkle root: {root}")));
        }
        Rule::Described(tree) => match tree.open(record, &spec.paths, &root) {
            Ok(opened) => {
                if opened.is_unbound {
                    ledger.raised.push(Occurrence::new(&fault::CONTENT_UNBOUND, subject));
                }
                if opened.is_ambiguous {
                    row.flags.add(Flags::AMBIGUOUS);
                }
                if opened.is_partial {
                    ledger.raised.push(Occurrence::new(&fault::PARTLY_DISCLOSED, subject));
                }
            }
            Err(flaw) => {
                let invalid = Occurrence::new(&fault::DISCLOSURE_INVALID, subject);
                ledger.raised.push(invalid.detail(flaw));
            }
        },
    }
    None
}

/// The checks of Tickmark's own sealed bundles, which a profile cannot describe.
pub trait SealRules: Sync {
    /// Checks a record's proof, fills in its row's time, and returns its id.
    fn record<'a>(
        &self,
        spec: &Spec,
        record: Value<'a>,
        row: &mut Row,
        ledger: &mut Ledger,
    ) -> Option<Cow<'a, str>>;

    /// Checks what a bundle says about itself.
    fn envelope(&self, envelope: Value, at: Subject, ledger: &mut Ledger);

    /// Why a file that has been scanned must not count.
    fn refusal(&self, ledger: &Ledger) -> Option<Cause>;

    /// The faults of its own that it can raise in a file that counts.
    fn faults(&self) -> Vec<&'static Fault>;
}
