//! `--from` and `--to`.

use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{Span, ToSpan};
use tickmark_verify::Period;
use tickmark_verify::time::{self, Micros};

use crate::failure::Failure;

const DAY: Micros = 86_400_000_000;

#[derive(clap::Args)]
pub struct PeriodArgs {
    /// From this time on: 2026-01-31T09:00:00Z, 2026-01-31, 2026-01, 2026-Q1 or 2026. UTC unless
    /// it has an offset
    #[arg(long, value_name = "TIME", value_parser = span)]
    from: Option<(Micros, Micros)>,
    /// Up to and including this time, or the whole of this day, month, quarter or year
    #[arg(long, value_name = "TIME", value_parser = span)]
    to: Option<(Micros, Micros)>,
}

impl PeriodArgs {
    pub fn period(&self) -> Result<Period, Failure> {
        let (from, until) = (self.from.map(|(start, _)| start), self.to.map(|(_, end)| end));
        if from.zip(until).is_some_and(|(from, until)| from >= until) {
            return Err(Failure::new("--from is later than --to"));
        }
        Ok(Period { from, until })
    }
}

/// The first moment that `text` names, and the first after it.
fn span(text: &str) -> Result<(Micros, Micros), String> {
    let text = text.trim();
    // Left to the evidence's parser, a date such as 20260131 could be read as seconds since 1970.
    let is_short_number = text.len() < 9 && text.bytes().all(|byte| byte.is_ascii_digit());
    let moment = || {
        let start = time::parse(text).filter(|_| !is_short_number)?;
        let is_day = start % DAY == 0 && !text.contains([':', 'T']) && text.parse::<f64>().is_err();
        Some((start, start + if is_day { DAY } else { 1 }))
    };
    calendar_span(text).or_else(moment).ok_or_else(|| {
        "write a time as 2026-01-31T09:00:00Z, or a period as 2026-01-31, 2026-01, 2026-Q1 or 2026"
            .to_owned()
    })
}

fn calendar_span(text: &str) -> Option<(Micros, Micros)> {
    let (year, rest) = text.split_at_checked(4)?;
    let (month, length): (i8, Span) = match rest.to_ascii_uppercase().as_bytes() {
        [] => (1, 1.year()),
        [b'-', b'Q', quarter @ b'1'..=b'4'] => ((quarter - b'1') as i8 * 3 + 1, 3.months()),
        [b'-', _, _] => (rest[1..].parse().ok()?, 1.month()),
        _ => return None,
    };
    let first = Date::new(year.parse().ok()?, month, 1).ok()?;
    let midnight = |day: Date| Some(Offset::UTC.to_timestamp(day.into()).ok()?.as_microsecond());
    Some((midnight(first)?, midnight(first.checked_add(length).ok()?)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_period_includes_all_of_its_last_unit() {
        for (text, start, end) in [
            ("2026", "2026-01-01T00:00:00Z", "2027-01-01T00:00:00Z"),
            ("2026-q4", "2026-10-01T00:00:00Z", "2027-01-01T00:00:00Z"),
            ("2028-02", "2028-02-01T00:00:00Z", "2028-03-01T00:00:00Z"),
            ("2026-03-31", "2026-03-31T00:00:00Z", "2026-04-01T00:00:00Z"),
            ("2026-04-01T02:00:00+02:00", "2026-04-01T00:00:00Z", "2026-04-01T00:00:00.000001Z"),
        ] {
            let (from, until) = span(text).unwrap();
            assert_eq!([time::format(from), time::format(until)], [start, end], "{text}");
        }
        for text in ["", "yesterday", "2026-13", "2026-Q5", "20260131", "éééé"] {
            assert!(span(text).is_err(), "{text}");
        }
    }
}
