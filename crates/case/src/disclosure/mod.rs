//! Handing evidence over as a sealed bundle, with chosen fields withheld.

mod builder;
mod limits;
mod selected;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use builder::{Outline, Preview};
use selected::Selected;
use serde::{Deserialize, Serialize};
use tickmark_verify::keys::SigningKey;
use tickmark_verify::sealed::{self, Bundle, Header, Leaks, Plan, Records, SealedSource};
use tickmark_verify::text::count_of;
use tickmark_verify::{Code, Input, Options, Progress, Verdict};
use ts_rs::TS;

use crate::controls::People;
use crate::draft::temporary_beside;
use crate::file_name::long_form;
use crate::{Action, Case, Error, Filter, Result};

/// What is to be kept from the recipient.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Withholding {
    /// Dotted names. Each takes the fields nested in it too.
    pub fields: Vec<String>,
    /// Disclose the producer's hashes and signatures, though a guess at a withheld value can be
    /// tested against them.
    pub keep_hashes: bool,
}

/// What went into a bundle.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Disclosed {
    /// How many records it holds.
    pub records: u64,
    /// The producer's hashes and signatures that were withheld beside the fields chosen.
    pub hashes: Vec<String>,
    /// Withheld values that it gives away elsewhere.
    pub leaks: Leaks,
    /// The worst verdict on what it was made from.
    pub verdict: Verdict,
}

impl Withholding {
    fn plan<R: Records>(&self, records: &R) -> Result<Plan, R::Error> {
        Plan::new(records, &self.fields, self.keep_hashes)
    }

    fn describe(&self, action: Action, disclosed: &Disclosed) -> Action {
        action
            .with("records", disclosed.records)
            .with("withheld", [&self.fields[..], &disclosed.hashes].concat())
    }
}

impl Case {
    /// Signs the records that `filter` selects as the bundle `name`. The case is first checked
    /// from its stored bytes, because a signature would lend weight to anything slipped into it.
    pub fn seal(
        &mut self,
        filter: &Filter,
        withholding: &Withholding,
        (name, key): (&str, &SigningKey),
        to: &Path,
        progress: &Progress,
    ) -> Result<Disclosed> {
        let mut disclosed = None;
        self.produce(to, |case, file| {
            let timeline = case.timeline()?;
            let records = Selected::new(&timeline, filter, progress)?;
            let plan = withholding.plan(&records)?;
            case.require_unaltered(progress)?;
            let sources = records.sources()?;
            let disclosed = disclosed.insert(records.outcome(&plan, name, &sources)?);
            let sealed_at = jiff::Timestamp::now().as_second() * 1_000_000;
            let header = Header { name: name.to_owned(), sealed_at, sources };
            let selection = records.selection(withholding.fields.is_empty())?;
            let records = records.staged("Sealing");
            let head = sealed::seal_selection(&records, &plan, &header, &selection, key, file)?;
            let summary = format!("Sealed {}", count_of(disclosed.records, "record", "records"));
            let action = Action::new("seal", summary)
                .with("name", name)
                .with("head", head)
                .with("signer", key.public_key().fingerprint())
                .with("sources_verdict", disclosed.verdict)
                .with("filter", filter.constraints());
            Ok::<_, Error>(withholding.describe(action, disclosed))
        })?;
        disclosed.ok_or_else(|| Error::Storage("nothing was sealed".to_owned()))
    }

    /// Writes a copy of a stored bundle with more withheld. It takes no key.
    pub fn redact(
        &mut self,
        file: u32,
        withholding: &Withholding,
        to: &Path,
        progress: &Progress,
    ) -> Result<Disclosed> {
        let mut disclosed = None;
        self.produce(to, |case, out| {
            let input = case.file_input(file)?;
            let action = Action::new("redact", format!("Withheld more from {}", input.name()));
            let disclosed =
                disclosed.insert(redact(input, withholding, &case.people()?, out, progress)?);
            Ok::<_, Error>(withholding.describe(action.with("from", file), disclosed))
        })?;
        disclosed.ok_or_else(|| Error::Storage("nothing was redacted".to_owned()))
    }

    fn require_unaltered(&self, progress: &Progress) -> Result<()> {
        let mut options = Options::default();
        options.progress = progress.clone();
        let findings = self.check(&options)?.findings.into_iter();
        let altered = findings.filter(|finding| finding.code == Code::CaseAltered);
        match altered.flat_map(|finding| finding.places).find_map(|place| place.detail) {
            Some(cause) => Err(Error::Damaged(cause)),
            None => Ok(()),
        }
    }
}

/// As [`Case::redact`], for a bundle that is in no case. `-` is standard output.
pub fn redact_file(
    input: Input,
    withholding: &Withholding,
    to: &Path,
    progress: &Progress,
) -> Result<Disclosed> {
    let write = |file: &mut dyn Write| {
        let mut file = BufWriter::new(file);
        let disclosed = redact(input, withholding, &People::default(), &mut file, progress)?;
        file.flush().map(|()| disclosed).map_err(Error::io(to))
    };
    if to == Path::new("-") {
        return write(&mut io::stdout().lock());
    }
    if to.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(Error::Invalid(format!("{} is not a file; choose another name", to.display())));
    }
    let mut draft = temporary_beside(to)?;
    let disclosed = write(draft.as_file_mut())?;
    draft.persist(long_form(to)).map_err(|failure| Error::io(to)(failure.error))?;
    Ok(disclosed)
}

fn redact(
    input: Input,
    withholding: &Withholding,
    people: &People,
    out: &mut dyn Write,
    progress: &Progress,
) -> Result<Disclosed> {
    let bundle = Bundle::open(input, progress)?;
    let plan = withholding.plan(&bundle)?;
    let leaks =
        plan.leaks_with_aliases(&bundle, &bundle.labels(), &|name| people.names_of(name).to_vec())?;
    bundle.redact(&plan, out)?;
    let (records, verdict) = (bundle.assessment().records, bundle.assessment().verdict);
    Ok(Disclosed { records, hashes: plan.hashes().map(str::to_owned).collect(), leaks, verdict })
}

fn worst(sources: &[SealedSource]) -> Verdict {
    sources.iter().map(|source| source.verdict).max().unwrap_or(Verdict::Intact)
}
