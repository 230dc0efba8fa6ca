//! The outbox. An event enters in the transaction that imports it, and leaves only once its
//! destination has confirmed it, so a crash can repeat an event but never lose one.

use std::collections::{HashMap, HashSet};

use rusqlite::Connection;
use serde::Serialize;
use tickmark_verify::text::grouped;
use tickmark_verify::time::Micros;
use tickmark_verify::{Code, Severity};
use ts_rs::TS;

use super::SiemEvent;
use super::destination::{self, id_of};
use crate::write::Write;
use crate::{Action, AlertKind, Case, Filter, RecordKey, Result, alert};

/// More waiting events than this raise an alert.
const BACKLOG: u64 = 1000;
/// The `not_before` of a destination that waits for a person, and not for a time.
const STOPPED: Micros = Micros::MAX;

/// Which of the outbox's rows are in line. The records of a file that is set aside may be another
/// client's, so they are held back until it is taken back.
const IN_LINE: &str = "refusal IS NULL
    AND ifnull(source, 0) NOT IN (SELECT id FROM sources JOIN exclusions USING (file))";

/// How forwarding to one destination stands.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct DeliveryStatus {
    /// How many events it has taken.
    pub delivered: u64,
    /// How many are still to be sent.
    pub waiting: u64,
    /// Kept, but not sent again until somebody asks.
    pub refused: u64,
    /// When it last took any.
    pub last_delivery: Option<String>,
    /// Why sending last failed.
    pub last_error: Option<String>,
    /// When that was.
    pub last_error_at: Option<String>,
    /// The latest attempt ended in `last_error`.
    pub is_failing: bool,
    /// The destination asked to be left alone until then.
    pub not_before: Option<Micros>,
    /// The destination took events without confirming them. So that they are not sent over and
    /// over, nothing is sent until [`Case::resume_delivery`], or until its settings are saved again.
    pub is_stopped: bool,
}

/// An event in the outbox.
pub struct Waiting {
    /// Its number there.
    pub id: i64,
    /// What is to be sent.
    pub event: SiemEvent,
}

/// What one request achieved. Events that it does not name go on waiting.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Receipt {
    /// The events that the destination took.
    pub accepted: Vec<i64>,
    /// The events that it would not take, each with its reason.
    pub refused: Vec<(i64, String)>,
    /// Why the request failed.
    pub error: Option<String>,
    /// The destination asked to be left alone until then.
    pub not_before: Option<Micros>,
    /// The error is one that stops the delivery, and raises an alert.
    pub stops: bool,
}

impl Case {
    /// How forwarding to the destination of this name stands.
    pub fn delivery_status(&self, destination: &str) -> Result<DeliveryStatus> {
        Ok(self.db().query_row(
            &format!(
                "SELECT delivered,
                (SELECT count(*) FROM outbox WHERE destination = ?1 AND {IN_LINE}),
                (SELECT count(*) FROM outbox WHERE destination = ?1 AND refusal IS NOT NULL),
                last_delivery, last_error, last_error_at, is_failing, not_before
             FROM deliveries WHERE destination = ?1"
            ),
            [id_of(self.db(), destination)?],
            |row| {
                let not_before: Option<Micros> = row.get(7)?;
                Ok(DeliveryStatus {
                    delivered: row.get(0)?,
                    waiting: row.get(1)?,
                    refused: row.get(2)?,
                    last_delivery: row.get(3)?,
                    last_error: row.get(4)?,
                    last_error_at: row.get(5)?,
                    is_failing: row.get(6)?,
                    not_before: not_before.filter(|&time| time != STOPPED),
                    is_stopped: not_before == Some(STOPPED),
                })
            },
        )?)
    }

    /// The next events to send: findings first, then records in the order of their import.
    #[doc(hidden)]
    pub fn waiting_events(&self, destination: &str, limit: u32) -> Result<Vec<Waiting>> {
        let mut statement = self.db().prepare_cached(&format!(
            "SELECT id, event, source, row FROM outbox WHERE destination = ?1 AND {IN_LINE}
             ORDER BY source, id LIMIT ?2"
        ))?;
        let (mut waiting, mut records) = (Vec::new(), HashMap::new());
        let mut rows = statement.query((id_of(self.db(), destination)?, limit))?;
        while let Some(row) = rows.next()? {
            let id = row.get(0)?;
            if let Some(event) = row.get::<_, Option<String>>(1)? {
                waiting.push(Waiting { id, event: serde_json::from_str(&event)? });
            } else {
                records.insert(RecordKey { source: row.get(2)?, row: row.get(3)? }, id);
            }
        }
        if !records.is_empty() {
            let timeline = self.timeline()?;
            let mut keys: Vec<_> = records.keys().copied().collect();
            keys.sort_unstable();
            timeline.each_of(&keys, |row, json| {
                let event = SiemEvent::of_record(row, json, timeline.profile(row.format()));
                waiting.extend(records.get(&row.key()).map(|&id| Waiting { id, event }));
            })?;
        }
        Ok(waiting)
    }

    #[doc(hidden)]
    pub fn record_delivery(&mut self, destination: &str, receipt: &Receipt) -> Result<()> {
        self.write(|write| {
            let id = id_of(write, destination)?;
            let mut delivered = 0;
            for event in &receipt.accepted {
                delivered +=
                    write.prepare_cached("DELETE FROM outbox WHERE id = ?1")?.execute([event])?;
            }
            for (event, why) in &receipt.refused {
                write.execute("UPDATE outbox SET refusal = ?2 WHERE id = ?1", (event, why))?;
            }
            let refusal = receipt.refused.last().map(|(_, why)| why);
            write.execute(
                "UPDATE deliveries SET delivered = delivered + ?2,
                    last_delivery = iif(?2 > 0, ?3, last_delivery),
                    last_error = coalesce(?4, last_error),
                    last_error_at = iif(?4 IS NULL, last_error_at, ?3),
                    is_failing = ?5, not_before = ?6
                 WHERE destination = ?1",
                (
                    id,
                    delivered,
                    write.now(),
                    receipt.error.as_ref().or(refusal),
                    receipt.error.is_some(),
                    if receipt.stops { Some(STOPPED) } else { receipt.not_before },
                ),
            )?;
            if let Some(why) = receipt.error.as_ref().filter(|_| receipt.stops) {
                let message =
                    format!("Sending to {destination} has stopped, and its events are kept: {why}");
                raise(write, AlertKind::Unconfirmed, destination, &message)?;
            }
            let refused =
                "SELECT count(*) FROM outbox WHERE destination = ?1 AND refusal IS NOT NULL";
            if let Some(why) = refusal
                && write.query_row(refused, [id], |row| row.get::<_, usize>(0))?
                    == receipt.refused.len()
            {
                let message = format!("{destination} refused an event, which is kept: {why}");
                raise(write, AlertKind::Refused, destination, &message)?;
            }
            watch_backlog(write, id, destination)
        })
    }

    /// Lets a delivery that was stopped go on. The unconfirmed events are sent once more.
    pub fn resume_delivery(&mut self, destination: &str) -> Result<()> {
        self.write(|write| {
            let sql =
                "UPDATE deliveries SET not_before = NULL WHERE destination = ? AND not_before = ?";
            if write.execute(sql, (id_of(write, destination)?, STOPPED))? > 0 {
                let action =
                    Action::new("resume_delivery", format!("Resumed sending to {destination}"));
                write.log(action.with("name", destination));
            }
            Ok(())
        })
    }

    /// Puts refused events back in line, and returns how many.
    pub fn retry_refused(&mut self, destination: &str) -> Result<u64> {
        self.write(|write| {
            let sql =
                "UPDATE outbox SET refusal = NULL WHERE destination = ?1 AND refusal IS NOT NULL";
            Ok(write.execute(sql, [id_of(write, destination)?])? as u64)
        })
    }

    /// Queues the findings that arose without an import, as when a key was pinned or revoked.
    #[doc(hidden)]
    pub fn queue_new_findings(&mut self, destination: &str) -> Result<()> {
        let id = id_of(self.db(), destination)?;
        if new_findings(self, id, "")?.is_empty() {
            return Ok(());
        }
        self.write(|write| queue_findings(write, id, true))
    }
}

pub(crate) fn queue_import(write: &mut Write<'_>, files: &[u32]) -> Result<()> {
    for (id, destination) in destination::all(write)? {
        let files = std::collections::BTreeSet::from_iter(files);
        queue_findings(write, id, true)?;
        let verdicts = write.case().verdicts()?;
        let sources = verdicts.whole.sources.iter().filter(|source| files.contains(&source.input));
        let filter =
            Filter { sources: sources.map(|source| source.index).collect(), ..Filter::default() };
        if !destination.findings_only && !filter.sources.is_empty() {
            queue_records(write, id, &filter)?;
        }
        watch_backlog(write, id, &destination.name)?;
    }
    Ok(())
}

pub(super) fn queue_records(write: &Write<'_>, destination: i64, filter: &Filter) -> Result<()> {
    let timeline = write.case().timeline()?;
    let mut keys: Vec<_> = timeline.select(filter)?.iter().map(|row| row.key()).collect();
    // File order is the cheap order in which to read them back.
    keys.sort_unstable();
    let mut insert =
        write.prepare("INSERT INTO outbox (destination, source, row) VALUES (?1, ?2, ?3)")?;
    for key in keys {
        insert.execute((destination, key.source, key.row))?;
    }
    Ok(())
}

/// Notes the findings that this destination has not met, and with `send` queues them.
pub(super) fn queue_findings(write: &Write<'_>, destination: i64, send: bool) -> Result<()> {
    for event in new_findings(write.case(), destination, write.now())? {
        let sql = "INSERT OR IGNORE INTO queued_findings VALUES (?1, ?2)";
        if write.execute(sql, (destination, &event.event_id))? > 0 && send {
            queue_event(write, destination, &event)?;
        }
    }
    Ok(())
}

fn new_findings(case: &Case, destination: i64, now: &str) -> Result<Vec<SiemEvent>> {
    let sql = "SELECT 1 FROM queued_findings WHERE destination = ?1 AND event_id = ?2";
    let mut known = case.db().prepare_cached(sql)?;
    let mut events = Vec::new();
    for finding in &case.verdicts()?.whole.findings {
        if finding.severity > Severity::Note && finding.code != Code::Empty {
            for event in SiemEvent::of_finding(finding, now) {
                if !known.exists((destination, &event.event_id))? {
                    events.push(event);
                }
            }
        }
    }
    Ok(events)
}

/// Raises an alert, and queues it for every destination if it is of a kind that is forwarded.
pub(crate) fn raise(
    write: &mut Write<'_>,
    kind: AlertKind,
    subject: &str,
    message: &str,
) -> Result<()> {
    let alert = alert::record(write, kind, subject, message)?;
    if !kind.is_forwarded() {
        return Ok(());
    }
    let event = SiemEvent::of_alert(&alert);
    destination::all(write)?.iter().try_for_each(|(id, _)| queue_event(write, *id, &event))
}

fn queue_event(db: &Connection, destination: i64, event: &SiemEvent) -> Result<()> {
    let sql = "INSERT INTO outbox (destination, event) VALUES (?1, ?2)";
    db.execute(sql, (destination, serde_json::to_string(event)?))?;
    Ok(())
}

/// Raises one alert each time that the line grows past [`BACKLOG`].
fn watch_backlog(write: &mut Write<'_>, id: i64, name: &str) -> Result<()> {
    let is_long = write
        .prepare_cached(
            "SELECT 1 FROM outbox WHERE destination = ?1 AND refusal IS NULL LIMIT 1 OFFSET ?2",
        )?
        .exists((id, BACKLOG))?;
    let sql = "UPDATE deliveries SET backlog_alerted = ?2 WHERE destination = ?1 AND backlog_alerted != ?2";
    if write.execute(sql, (id, is_long))? > 0 && is_long {
        let waiting = grouped(write.case().delivery_status(name)?.waiting);
        let message = format!("{waiting} events are waiting for {name}. None will be dropped.");
        raise(write, AlertKind::Backlog, name, &message)?;
    }
    Ok(())
}

/// Files with a record that some destination has yet to receive.
pub(crate) fn files_awaiting_delivery(db: &Connection) -> Result<HashSet<u32>> {
    let sql = "SELECT DISTINCT file FROM sources WHERE id IN (SELECT source FROM outbox)";
    Ok(db.prepare(sql)?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
}
