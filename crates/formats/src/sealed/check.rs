//! What the engine asks about sealed records and their bundles, beyond what their profile says.

use std::borrow::Cow;

use super::record::{Disclosure, exactly};
use super::{FORMAT, selection, view};
use crate::fault::{self, Fault, Occurrence, Subject};
use crate::json::{Kind, Value};
use crate::profile::spec::Spec;
use crate::scan::{Ledger, NO_TIME, Row, SealRules};
use crate::verdict::Code::{self, SourceNotIntact};
use crate::verdict::Severity::{Doubt, Note};
use crate::{Cause, time};

const ASK_FOR_SOURCE: &str = "The seal shows only that nothing changed after sealing. Ask the sender what was wrong with the original evidence, and for their verification report.";

static SOURCE_BROKEN: Fault = Fault::new(
    Doubt,
    SourceNotIntact,
    "This was sealed from broken evidence. {One of its source files|# of its source files} had failed the sealer's own check.",
    ASK_FOR_SOURCE,
);
static SOURCE_DOUBTFUL: Fault = Fault::new(
    Doubt,
    SourceNotIntact,
    "This was sealed from inconclusive evidence. The sealer's own check did not show {one of its source files|# of its source files} to be intact.",
    ASK_FOR_SOURCE,
);
static SEALED: Fault = Fault::new(
    Note,
    Code::Sealed,
    "{A sealed bundle shows|# sealed bundles show} what the sealer saw and chose to include. The producer's own proof is not in {it|them}.",
    "Ask the sender which records they left out, and why.",
);
static NEWER: Fault = Fault::new(Doubt, Code::Unread, "A bundle is of a newer format.", "");

/// Checks a record's proof, fills in its row's time, and returns its id.
fn record<'a>(
    spec: &Spec,
    record: Value<'a>,
    row: &mut Row,
    ledger: &mut Ledger,
) -> Option<Cow<'a, str>> {
    match Disclosure::read(record) {
        Ok(disclosure) => {
            let withheld = disclosure.slots.iter().filter(|slot| slot.shown.is_none());
            ledger.withheld.add(withheld.map(|slot| &*slot.name));
        }
        Err(flaw) => {
            let subject = Subject::Row(ledger.rows.len() as u32);
            ledger.raised.push(Occurrence::new(&fault::DISCLOSURE_INVALID, subject).detail(flaw));
        }
    }
    row.time = view::time(spec, record).and_then(|text| time::parse(&text)).unwrap_or(NO_TIME);
    view::id(record)
}

fn envelope(envelope: Value, at: Subject, ledger: &mut Ledger) {
    let mut raise = |fault, detail: &str| {
        ledger.raised.push(Occurrence::new(fault, at).detail(detail));
    };
    if is_newer(envelope) {
        return raise(&NEWER, "");
    }
    let text =
        |object: Value<'_>, name| object.get(name).and_then(Value::text).map(Cow::into_owned);
    if text(envelope, "format").as_deref() != Some(FORMAT) {
        raise(&fault::SUMMARY_MISMATCH, "The bundle's format is none that exists");
    }
    // Without these, records could be cut from the end unnoticed.
    for name in ["first_hash", "last_hash", "record_count"] {
        if envelope.get("chain_summary").and_then(|summary| text(summary, name)).is_none() {
            raise(&fault::SUMMARY_MISMATCH, &format!("The summary has no `{name}`"));
        }
    }
    if let Some(signature) = envelope.get("signature").filter(|signature| !signature.is_null()) {
        match exactly(signature, ["algorithm", "public_key", "value"]) {
            Ok([algorithm, ..]) if algorithm.as_str().as_deref() == Some("ed25519") => {}
            Ok(_) => raise(&fault::SIGNATURE_INVALID, "The algorithm is not ed25519"),
            Err(flaw) => raise(&fault::SIGNATURE_INVALID, &flaw),
        }
    }
    let sources = envelope.get("sources").filter(|sources| sources.kind() == Kind::Array);
    if sources.is_none() {
        raise(&SOURCE_DOUBTFUL, "The bundle does not say what it was sealed from");
    }
    let mut names = Vec::new();
    for source in sources.into_iter().flat_map(Value::items) {
        let [name, sha256, verdict] = ["name", "sha256", "verdict"].map(|key| text(source, key));
        let name = name.unwrap_or_default();
        let detail = format!("{name} (SHA-256 {})", sha256.unwrap_or_default());
        match verdict.as_deref() {
            Some("intact") => {}
            Some("broken") => raise(&SOURCE_BROKEN, &detail),
            _ => raise(&SOURCE_DOUBTFUL, &detail),
        }
        names.push(name);
    }
    let time = text(envelope, "export_timestamp").unwrap_or_default();
    raise(&SEALED, &format!("Sealed at {time} from {}", names.join(", ")));
    // Another check compares this count with the records.
    let count = envelope.get("chain_summary").and_then(|summary| text(summary, "record_count"));
    let count = count.and_then(|count| count.parse().ok()).unwrap_or_default();
    for (limit, detail) in selection::limits(envelope.get("selection").map(Value::raw), count) {
        raise(limit, &detail);
    }
}

/// Whether `value` says that it is a bundle of a later version, whose rules are unknown.
pub fn is_newer(value: Value) -> bool {
    let format = value.get("format").and_then(Value::as_str).unwrap_or_default();
    let version = format.strip_prefix("tickmark-sealed/").and_then(|it| it.parse::<u32>().ok());
    version.is_some_and(|version| version > 1)
}

pub fn newer_format() -> Cause {
    Cause::Malformed("a newer Tickmark sealed this bundle; update Tickmark to check it".to_owned())
}

/// The rules of `docs/spec/sealed-format.md`.
pub struct Rules;

impl SealRules for Rules {
    fn record<'a>(
        &self,
        spec: &Spec,
        sealed: Value<'a>,
        row: &mut Row,
        ledger: &mut Ledger,
    ) -> Option<Cow<'a, str>> {
        record(spec, sealed, row, ledger)
    }

    fn envelope(&self, bundle: Value, at: Subject, ledger: &mut Ledger) {
        envelope(bundle, at, ledger);
    }

    /// What today's rules find in a bundle of a later version means nothing.
    fn refusal(&self, ledger: &Ledger) -> Option<Cause> {
        ledger.raised.iter().any(|it| std::ptr::eq(it.fault, &NEWER)).then(newer_format)
    }

    fn faults(&self) -> Vec<&'static Fault> {
        [&SOURCE_BROKEN, &SOURCE_DOUBTFUL, &SEALED].into_iter().chain(selection::FAULTS).collect()
    }
}
