//! Findings: what was found, how much it matters, and where.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Ordered from least to most serious.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// A limit on what is proved.
    Note,
    /// Intact evidence of something that should not have happened.
    Exception,
    /// Makes the verdict `inconclusive`.
    Doubt,
    /// Makes the verdict `broken`.
    Failure,
}

/// Within a severity, findings are listed in this order, and the first gives the headline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    CaseAltered,
    PlaceholderHash,
    HashMismatch,
    DisclosureInvalid,
    DuplicateKey,
    Gap,
    Fork,
    Unhashed,
    SignatureInvalid,
    KeyMismatch,
    SignatureMissing,
    HeadMismatch,
    SummaryMismatch,
    ClaimContradicted,

    SourceNotIntact,
    Unread,
    Unreproducible,
    ContentUnbound,
    NoChain,
    Empty,
    Restart,
    NeedsArchive,
    ArchivedDoubt,

    ApprovalMissing,
    ApprovalExpired,
    SelfApproval,
    ApproverRole,
    ExecutedBeforeApproval,
    ExecutedAfterRejection,
    BreakGlass,
    ReceiptMissing,
    EventMissing,
    RiskBand,
    TimeBackwards,
    PolicyChanged,
    PolicyUnresolved,

    OutsidePeriod,
    Unanchored,
    PartialStart,
    KeyUntrusted,
    SignatureUnchecked,
    SharedSecret,
    EndUnproved,
    LastRecordUnprotected,
    AmbiguousPreimage,
    RecipeInferred,
    CustomProfile,
    SummaryUnchecked,
    Sealed,
    Redacted,
    CappedExport,
    Archived,
    Undated,
    Repaired,
    PassedOver,
}

/// Like faults, grouped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub count: u64,
    /// Up to [`Finding::MAX_LISTED`] ids: the producer's, else a position.
    pub records: Vec<String>,
    /// What was found, in plain words. Text from the evidence is in `places`, never here.
    pub message: String,
    /// What to ask the sender for, or to do next.
    pub advice: String,
    /// An innocent cause that the faults share, if one is likely. It never changes the severity.
    pub likely_cause: Option<String>,
    /// Up to [`Finding::MAX_LISTED`] occurrences.
    pub places: Vec<Place>,
}

impl Finding {
    pub const MAX_LISTED: usize = 100;

    /// One occurrence, in no particular place.
    pub fn new(severity: Severity, code: Code, message: &str, advice: &str) -> Self {
        let (message, advice) = (message.to_owned(), advice.to_owned());
        let (records, likely_cause, places) = Default::default();
        Self { code, severity, count: 1, records, message, advice, likely_cause, places }
    }
}

/// One occurrence of a finding. Every string here may be text from the evidence.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Place {
    pub file: Option<String>,
    /// The line of the file at which the record starts, from 1.
    pub line: Option<u64>,
    /// With `row`, this identifies the record: see `Record::row`.
    pub source: Option<u32>,
    pub row: Option<u32>,
    pub chain: Option<String>,
    pub record: Option<String>,
    pub time: Option<String>,
    pub detail: Option<String>,
    /// What the value should be: for a hash, the one that the content gives.
    pub expected: Option<String>,
    /// What the evidence holds.
    pub actual: Option<String>,
}
