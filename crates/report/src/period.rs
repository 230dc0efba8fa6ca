//! The period that a report covers: whole days in the organisation's time zone.

use jiff::civil::Date;
use serde::Serialize;
use tickmark_case::Filter;
use tickmark_verify::time;
use ts_rs::TS;

use crate::calendar::Calendar;
use crate::words::long_date;
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize, TS)]
pub struct ReportPeriod {
    /// Its one spelling, under which conclusions are kept: `2026-Q1`, `all`.
    pub id: String,
    pub title: String,
    /// Its first instant, in UTC.
    pub from: Option<String>,
    /// The first instant after it, in UTC.
    pub until: Option<String>,
    #[serde(skip)]
    pub(crate) days: Option<(Date, Date)>,
    #[serde(skip)]
    pub(crate) filter: Filter,
}

impl ReportPeriod {
    pub(crate) fn parse(text: &str, calendar: &Calendar) -> Result<Self> {
        let text = text.trim();
        if text.is_empty() || text.eq_ignore_ascii_case("all") {
            let (id, title) = ("all".to_owned(), "All dates".to_owned());
            return Ok(Self {
                id,
                title,
                from: None,
                until: None,
                days: None,
                filter: Filter::default(),
            });
        }
        let (start, end) = text.split_once("..").unwrap_or((text, text));
        let Some(((first, _), (_, last))) = days_of(start).zip(days_of(end)) else {
            return Err(Error::Request(format!(
                "`{text}` is not a period; write a quarter (2026-Q1), a month (2026-03), a year \
                 (2026), a range (2026-01-15..2026-02-14) or `all`"
            )));
        };
        if last < first {
            return Err(Error::Request(format!("the period `{text}` ends before it starts")));
        }
        let (from, until) = (calendar.start_of(first), calendar.end_of(last));
        Ok(Self {
            id: shortest_spelling(first, last),
            title: match first == last {
                true => long_date(first),
                false => format!("{} to {}", long_date(first), long_date(last)),
            },
            from: Some(time::format(from)),
            until: Some(time::format(until)),
            days: Some((first, last)),
            filter: Filter { from: Some(from), until: Some(until), ..Filter::default() },
        })
    }
}

/// The first and last day of a year, quarter, month or day.
fn days_of(text: &str) -> Option<(Date, Date)> {
    let parts: Vec<&str> = text.trim().split('-').collect();
    let year = parts.first().filter(|year| year.len() == 4)?.parse().ok()?;
    let months = |first, last| {
        Some((Date::new(year, first, 1).ok()?, Date::new(year, last, 1).ok()?.last_of_month()))
    };
    match parts.get(1..)? {
        [] => months(1, 12),
        [part] => match part.strip_prefix(['Q', 'q']) {
            Some(quarter) => {
                let quarter: i8 =
                    quarter.parse().ok().filter(|quarter| (1..=4).contains(quarter))?;
                months(quarter * 3 - 2, quarter * 3)
            }
            None => months(part.parse().ok()?, part.parse().ok()?),
        },
        [month, day] => {
            Date::new(year, month.parse().ok()?, day.parse().ok()?).ok().map(|day| (day, day))
        }
        _ => None,
    }
}

fn shortest_spelling(first: Date, last: Date) -> String {
    let (year, month) = (first.year(), first.month());
    [format!("{year}"), format!("{year}-Q{}", (month + 2) / 3), format!("{year}-{month:02}")]
        .into_iter()
        .find(|spelling| days_of(spelling) == Some((first, last)))
        .unwrap_or_else(
            || if first == last { first.to_string() } else { format!("{first}..{last}") },
        )
}

#[cfg(test)]
mod tests {
    use tickmark_case::controls::Office;

    use super::*;

    fn parse(text: &str) -> Result<ReportPeriod> {
        ReportPeriod::parse(text, &Calendar::new(&Office::default()).unwrap())
    }

    #[test]
    fn the_same_days_have_one_id() {
        for text in ["2026-q1", "2026-01..2026-03", " 2026-01-01 .. 2026-03-31 "] {
            assert_eq!(parse(text).unwrap().id, "2026-Q1");
        }
        assert_eq!(parse("2028-02").unwrap().title, "1 February 2028 to 29 February 2028");
        assert_eq!(parse("2026-01-05..2026-01-05").unwrap().id, "2026-01-05");
        assert_eq!(parse("2025-Q4..2026-Q1").unwrap().id, "2025-10-01..2026-03-31");
    }

    #[test]
    fn impossible_periods_are_refused() {
        for text in ["2026-Q5", "2026-13", "26", "2026-02-30", "2026-03..2026-01", "2026..", "Q1"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
