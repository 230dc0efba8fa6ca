//! Where each import came from, and whether it holds as many records as the sender said.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use rusqlite::params;
use serde::{Deserialize, Serialize};
use tickmark_verify::text::{count_of, grouped};
use tickmark_verify::{Assessment, Input, Options, time};
use ts_rs::TS;

use super::{MAX_NAME, MAX_NOTE, limited};
use crate::evidence::BlobStore;
use crate::write::Write;
use crate::{Action, Case, Error, Imported, Result, StoredFile};

/// What the auditor was told about some files. Any part may be left empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
#[serde(default)]
pub struct Provenance {
    /// Who sent them.
    pub sender: String,
    /// The system that it was exported from.
    pub system: String,
    /// A date or a time.
    pub received: String,
    /// The query or the export's settings.
    pub query: String,
    /// How many records they were said to hold.
    pub expected_count: Option<u64>,
}

/// The files of one import, with what is recorded about them.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[ts(rename = "ImportDelivery")]
#[non_exhaustive]
pub struct Delivery {
    /// The files that came together.
    pub files: Vec<StoredFile>,
    /// This and the rest are `None` until provenance is recorded.
    pub provenance: Option<Provenance>,
    /// Who recorded their provenance.
    pub recorded_by: Option<String>,
    /// The distinct records in these files, whether or not other files repeat them.
    pub records: Option<u64>,
    /// `None` also where no count was expected.
    pub is_reconciled: Option<bool>,
    /// The comparison of the two counts, in a sentence.
    pub reconciliation: Option<String>,
}

impl Case {
    /// In the order of import, without the files that are set aside.
    pub fn deliveries(&self) -> Result<Vec<Delivery>> {
        let files: BTreeMap<_, _> =
            self.included_files()?.into_iter().map(|file| (file.id, file)).collect();
        let mut query = self.db().prepare_cached(
            "SELECT files, stated, records, recorded_by FROM provenance
             WHERE id IN (SELECT max(id) FROM provenance GROUP BY files) ORDER BY id",
        )?;
        let recorded = query.query_and_then([], |row| {
            let (ids, stated, records, by): (String, String, _, _) = row.try_into()?;
            let ids: Vec<u32> = serde_json::from_str(&ids)?;
            let files = ids.iter().filter_map(|id| files.get(id).cloned()).collect();
            Ok(Delivery::recorded(files, serde_json::from_str(&stated)?, records, by))
        })?;
        let mut deliveries = recorded.collect::<Result<Vec<_>>>()?;
        deliveries.retain(|delivery| !delivery.files.is_empty());

        let covered: HashSet<u32> =
            deliveries.iter().flat_map(|one| &one.files).map(|file| file.id).collect();
        let rest: Vec<_> = files.into_values().filter(|file| !covered.contains(&file.id)).collect();
        let imports = rest.chunk_by(|left, right| left.imported_at == right.imported_at);
        deliveries.extend(imports.map(|files| Delivery::unrecorded(files.to_vec())));
        deliveries.sort_by_key(|delivery| delivery.files.first().map(|file| file.id));
        Ok(deliveries)
    }

    /// Takes the place of what was recorded for exactly these files before.
    pub fn record_provenance(
        &mut self,
        files: &[u32],
        provenance: &Provenance,
        options: &Options,
    ) -> Result<Delivery> {
        let provenance = provenance.checked()?;
        self.write_patiently(&options.progress, |write| record(write, files, provenance, options))
    }

    /// An import whose provenance is recorded in the same transaction.
    pub fn import_with_provenance(
        &mut self,
        inputs: &[Input],
        provenance: &Provenance,
        options: &Options,
    ) -> Result<(Imported, Delivery)> {
        let provenance = provenance.checked()?;
        let mut delivery = Delivery::unrecorded(Vec::new());
        let also = |write: &mut Write<'_>, imported: &Imported| {
            delivery = record(write, &imported.files, provenance, options)?;
            Ok(())
        };
        let imported = self.import_and(inputs, options, |_| {}, also)?;
        Ok((imported, delivery))
    }
}

fn record(
    write: &mut Write<'_>,
    ids: &[u32],
    provenance: Provenance,
    options: &Options,
) -> Result<Delivery> {
    let ids: BTreeSet<u32> = ids.iter().copied().collect();
    let mut files = write.case().files()?;
    files.retain(|file| ids.contains(&file.id));
    if files.is_empty() || files.len() < ids.len() {
        return Err(Error::Invalid("choose files that are in the case".to_owned()));
    }
    if let Some(it) = write.case().exclusions()?.iter().find(|it| ids.contains(&it.file.id)) {
        return Err(Error::Invalid(format!("{} is set aside; take it back first", it.file.name)));
    }
    if let Some(file) = files.iter().find(|file| file.archived) {
        return Err(Error::Invalid(format!("{} is archived; restore it first", file.name)));
    }
    let records = count_records(write, &files, options)?;
    let (user, stated) = (write.case().user().to_owned(), serde_json::to_string(&provenance)?);
    write.execute(
        "INSERT INTO provenance VALUES (NULL, ?, ?, ?, ?, ?)",
        params![serde_json::to_string(&ids)?, stated, records, user, write.now()],
    )?;
    let summary =
        format!("Recorded where {} came from", count_of(ids.len() as u64, "file", "files"));
    let action = Action::new("provenance", summary).listing("files", &ids);
    write.log(action.with("provenance", &provenance).with("records", records));
    Ok(Delivery::recorded(files, provenance, records, user))
}

/// Reads the files again only if they share a chain with others.
fn count_records(write: &Write<'_>, files: &[StoredFile], options: &Options) -> Result<u64> {
    let ids: HashSet<u32> = files.iter().map(|file| file.id).collect();
    let own = |bundle: &Assessment| {
        bundle.sources.iter().filter(|source| ids.contains(&source.input)).count()
    };
    let verdicts = write.case().verdicts()?;
    let bundles = verdicts.bundles.iter().filter(|bundle| own(bundle) > 0);
    if bundles.clone().all(|bundle| own(bundle) == bundle.sources.len()) {
        return Ok(bundles.map(|bundle| bundle.records).sum());
    }
    let blobs = BlobStore::open(write.case())?;
    let alone = write.case().derive_files(files, options, &blobs, &write.uncommitted)?;
    Ok(alone.verification.assessment().records)
}

impl Provenance {
    fn checked(&self) -> Result<Self> {
        let received = limited(&self.received, "the date of receipt", MAX_NAME)?;
        if !received.is_empty() && time::parse(received).is_none() {
            let advice = "write it as 2026-01-31 or 2026-01-31T09:30:00Z";
            return Err(Error::Invalid(format!("{received} is not a date; {advice}")));
        }
        if self.expected_count.is_some_and(|count| count >= 1 << 53) {
            return Err(Error::Invalid("the expected count is too large".to_owned()));
        }
        Ok(Self {
            sender: limited(&self.sender, "the sender's name", MAX_NAME)?.to_owned(),
            system: limited(&self.system, "the system's name", MAX_NAME)?.to_owned(),
            received: received.to_owned(),
            query: limited(&self.query, "the query", MAX_NOTE)?.to_owned(),
            expected_count: self.expected_count,
        })
    }
}

impl Delivery {
    fn unrecorded(files: Vec<StoredFile>) -> Self {
        let (provenance, recorded_by, records, is_reconciled, reconciliation) = Default::default();
        Self { files, provenance, recorded_by, records, is_reconciled, reconciliation }
    }

    fn recorded(files: Vec<StoredFile>, provenance: Provenance, records: u64, by: String) -> Self {
        let expected = provenance.expected_count;
        let reconciliation = expected.map(|expected| {
            let found = count_of(records, "record", "records");
            let side = if records < expected { "fewer" } else { "more" };
            match records.abs_diff(expected) {
                0 => format!("{found}, as expected."),
                gap => format!(
                    "{found}: {} {side} than the {} expected.",
                    grouped(gap),
                    grouped(expected)
                ),
            }
        });
        Self {
            files,
            provenance: Some(provenance),
            recorded_by: Some(by),
            records: Some(records),
            is_reconciled: expected.map(|expected| expected == records),
            reconciliation,
        }
    }
}
