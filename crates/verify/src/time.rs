//! Times for the timeline. Hashes never use these: they take the text as exported.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

/// Microseconds since 1970 in UTC.
pub type Micros = i64;

const SECOND: i64 = 1_000_000;

/// Reads ISO 8601 and its usual relatives, Unix times from seconds to nanoseconds, and day-first or
/// month-first dates where only one reading is possible. A time with no offset is taken as UTC.
pub fn parse(text: &str) -> Option<Micros> {
    if let Some(time) = usual(text.as_bytes()) {
        return Some(time);
    }
    let text = text.trim();
    let time =
        year_first(text).or_else(|| unix(text)).or_else(|| year_last(text)).or_else(|| {
            jiff::fmt::rfc2822::DateTimeParser::new()
                .parse_timestamp(text)
                .ok()
                .map(|time| time.as_microsecond())
        })?;
    Timestamp::from_microsecond(time).is_ok().then_some(time)
}

/// RFC 3339 in UTC, with as many decimals as it needs.
pub fn format(time: Micros) -> String {
    Timestamp::from_microsecond(time).map_or_else(|_| time.to_string(), |time| time.to_string())
}

/// Whether `text` is a date such as `1/5/2026`, as a spreadsheet rewrites them.
pub(crate) fn is_spreadsheet_date(text: &str) -> bool {
    let mut cursor = Cursor(text.trim().as_bytes());
    cursor.number(1, 2).is_some()
        && cursor.take(b"/.-")
        && cursor.number(1, 2).is_some()
        && cursor.take(b"/.-")
}

/// A short cut for `2026-01-05T09:00:00.123Z`, which nearly every record of most logs holds.
#[inline]
fn usual(text: &[u8]) -> Option<Micros> {
    let (head, rest) = text.split_first_chunk::<19>()?;
    let fraction = match rest.strip_suffix(b"Z").unwrap_or(rest) {
        [] => &[],
        [b'.', digits @ ..] if (1..=6).contains(&digits.len()) => digits,
        _ => return None,
    };
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, digit| {
            digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'))
        })
    };
    let pair = |at: usize| number(&head[at..at + 2]);
    let (year, hour, minute, second) = (number(&head[..4])?, pair(11)?, pair(14)?, pair(17)?);
    let is_in_range = year < 9000 && hour < 24 && minute < 60 && second < 60;
    if [head[4], head[7], head[10], head[13], head[16]] != *b"--T::" || !is_in_range {
        return None;
    }
    let date = Date::new(year as i16, pair(5)? as i8, pair(8)? as i8).ok()?;
    let midnight = date.duration_since(const { Date::constant(1970, 1, 1) }).as_secs();
    let seconds = midnight + hour * 3600 + minute * 60 + second;
    Some(seconds * SECOND + number(fraction)? * 10_i64.pow(6 - fraction.len() as u32))
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    fn number(&mut self, fewest: usize, most: usize) -> Option<i32> {
        let length = self.0.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        (length >= fewest)
            .then(|| digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0')))
    }

    fn small(&mut self, fewest: usize) -> Option<i8> {
        self.number(fewest, 2).map(|number| number as i8)
    }

    fn take(&mut self, any_of: &[u8]) -> bool {
        let found = self.0.first().is_some_and(|byte| any_of.contains(byte));
        self.0 = &self.0[usize::from(found)..];
        found
    }

    fn word(&mut self, word: &[u8]) -> bool {
        let found = self.0.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        self.0 = &self.0[if found { word.len() } else { 0 }..];
        found
    }

    /// Reads whatever follows the date, to the end of the text.
    fn finish(mut self, date: Date) -> Option<Micros> {
        let (mut time, mut offset) = (Time::midnight(), 0);
        if !self.0.is_empty() {
            self.take(b",");
            self.take(b"Tt ").then_some(())?;
            time = self.clock()?;
            offset = self.offset()?;
        }
        let instant = Offset::UTC.to_timestamp(DateTime::from_parts(date, time)).ok()?;
        self.0.is_empty().then(|| instant.as_microsecond() - offset * SECOND)
    }

    fn clock(&mut self) -> Option<Time> {
        let mut hour = self.small(1)?;
        self.take(b":").then_some(())?;
        let minute = self.small(2)?;
        let second = if self.take(b":") { self.small(2)? } else { 0 };
        let mut micros = 0;
        if self.take(b".,") {
            let before = self.0.len();
            micros = self.number(1, 6)?;
            micros *= 10_i32.pow((6 - (before - self.0.len())) as u32);
            while self.take(b"0123456789") {}
        }
        self.take(b" ");
        if self.word(b"pm") {
            hour = hour % 12 + 12;
        } else if self.word(b"am") {
            hour %= 12;
        }
        // A leap second is shown as the second before it.
        Time::new(hour, minute, if second == 60 { 59 } else { second }, micros * 1000).ok()
    }

    fn offset(&mut self) -> Option<i64> {
        self.take(b" ");
        if self.take(b"Zz") || self.0.is_empty() {
            return Some(0);
        }
        if (self.word(b"utc") || self.word(b"gmt")) && self.0.is_empty() {
            return Some(0);
        }
        let sign = if self.take(b"-") { -1 } else { self.take(b"+").then_some(1)? };
        let hours = self.number(2, 2)?;
        self.take(b":");
        let minutes = self.number(0, 2)?;
        (hours < 24 && minutes < 60).then(|| i64::from(sign * (hours * 3600 + minutes * 60)))
    }
}

fn year_first(text: &str) -> Option<Micros> {
    let mut cursor = Cursor(text.as_bytes());
    let year = cursor.number(4, 4)?;
    cursor.take(b"-/.").then_some(())?;
    let month = cursor.small(1)?;
    cursor.take(b"-/.").then_some(())?;
    let day = cursor.small(1)?;
    cursor.finish(Date::new(year as i16, month, day).ok()?)
}

fn year_last(text: &str) -> Option<Micros> {
    let mut cursor = Cursor(text.as_bytes());
    let first = cursor.small(1)?;
    let dotted = cursor.take(b".");
    (dotted || cursor.take(b"/-")).then_some(())?;
    let second = cursor.small(1)?;
    cursor.take(b"./-").then_some(())?;
    let year = cursor.number(4, 4)?;
    // Dotted dates are day-first everywhere. 1/5/2026 could be January or May, so it is not guessed.
    let (day, month) = match (first, second) {
        _ if dotted || first > 12 || first == second => (first, second),
        _ if second > 12 => (second, first),
        _ => return None,
    };
    cursor.finish(Date::new(year as i16, month, day).ok()?)
}

fn unix(text: &str) -> Option<Micros> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let number: i64 = whole.parse().ok()?;
    match whole.len() {
        9 | 10 => Some(number * SECOND + format!("{fraction:0<6.6}").parse::<i64>().ok()?),
        12 | 13 => Some(number * 1000),
        15 | 16 => Some(number),
        18 | 19 => Some(number / 1000),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_give_the_same_instant() {
        for text in [
            "2026-01-15T21:17:24Z",
            "2026-01-15 21:17:24",
            "2026-01-15T22:17:24.000+01:00",
            "2026-01-15 16:17:24-05",
            "2026/01/15 21:17:24 UTC",
            "1/15/2026 9:17:24 PM",
            "15/01/2026 21:17:24",
            "15.01.2026 21:17:24",
            "Thu, 15 Jan 2026 21:17:24 GMT",
            "1768511844",
            "1768511844000",
            "1768511844000000000",
        ] {
            assert_eq!(parse(text).map(format).as_deref(), Some("2026-01-15T21:17:24Z"), "{text}");
        }
        assert_eq!(parse("1970-01-01T00:00:01.1234567Z"), Some(1_123_456));
        assert_eq!(parse("1969-12-31T23:59:59.25"), Some(-750_000));
        assert_eq!(parse("1768511844.5"), Some(1_768_511_844_500_000));
    }

    #[test]
    fn ambiguous_and_impossible_times_are_not_guessed() {
        for text in ["1/5/2026 09:17", "2026-02-30", "2026-01-15T25:00", "42", "", "2026-01-15 x"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
