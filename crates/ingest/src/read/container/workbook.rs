//! Excel workbooks. Each sheet is a table, and a record's "line" is the number of its row.

use std::collections::HashSet;
use std::io::{self, BufReader, Read};
use std::sync::Arc;

use calamine::{DataRef, Reader as _, Xlsx, XlsxError};
use csv::ByteRecord;

use super::table::{self, Candidate, Grid, Header, OPENING_ROWS};
use super::{Consume, Container, Pass, Reader, Unpacking, zip_file};
use crate::limits::MAX_RECORD_BYTES;
use crate::read::decode::Capped;
use crate::read::input::ReadSeek;
use crate::read::stop::too_large;
use crate::read::transcode::{Lines, Refill};
use crate::read::{Input, RemarkKind, Stop, Unit};
use crate::{Cause, Profile};

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
const MAX_CELL_LETTERS: usize = 32_767;

/// Each is opened to see what it holds.
const MAX_SHEETS: usize = 1_000;

type Book = Xlsx<BufReader<Box<dyn ReadSeek>>>;

/// A workbook is a zip archive, and is known only once that has been opened.
pub struct Workbook;

impl Container for Workbook {
    fn parts(&self, file: &Unit, unpacking: &mut Unpacking) -> Result<Vec<Unit>, Stop> {
        let (copy, sha256) = file.copy()?;
        let mut archive = zip_file::open(&copy)?;
        // The library that reads the sheets sets no limit on how far they expand.
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(zip_file::unopened)?;
            let size = io::copy(&mut Capped::new(entry, unpacking.bytes_left), &mut io::sink())?;
            unpacking.charge(1, size)?;
        }
        let mut book = open(&copy)?;
        let names = book.sheet_names();
        if names.len() > MAX_SHEETS {
            let message = format!("the workbook has more than {MAX_SHEETS} sheets");
            return Err(Stop::because(Cause::OverLimit(message)));
        }
        let candidates = names.into_iter().map(|name| candidate(&mut book, &copy, name));
        let candidates = candidates.collect::<Result<_, _>>()?;
        table::units(file, &sha256, "sheet", candidates, unpacking.tables)
    }
}

fn open(file: &Input) -> Result<Book, Stop> {
    Xlsx::new(BufReader::new(file.open_seekable()?)).map_err(damaged)
}

fn damaged(error: XlsxError) -> Stop {
    Stop::because(Cause::Malformed(format!("the workbook is damaged ({error})")))
}

fn candidate(book: &mut Book, file: &Input, name: String) -> Result<Candidate, Stop> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    with_rows(book, &name, |next_row| {
        while rows.len() < OPENING_ROWS
            && let Some(row) = next_row()?
        {
            rows.push(row.cells);
        }
        Ok(())
    })?;
    // A sheet stores no empty cells, so every row is as wide as the widest.
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.resize(width, String::new()));
    let header = Header::find(&rows, Profile::built_in());
    rows.drain(..header.as_ref().map_or(0, |header| header.title_rows + 1));
    let sheet = |header: Header| {
        let header = Header { is_padded: false, ..header };
        Arc::new(Sheet { file: file.clone(), name: name.clone(), header }) as _
    };
    Ok(Candidate { reader: header.map(sheet), name, rows })
}

#[derive(Debug)]
struct Sheet {
    file: Input,
    name: String,
    header: Header,
}

impl Reader for Sheet {
    fn name(&self) -> &'static str {
        "Excel workbook"
    }

    fn read(&self, _: &mut dyn Read, pass: Pass, consume: Consume) -> Result<(), Stop> {
        let (mut grid, mut noted) = (Grid::new(&self.header, pass), HashSet::new());
        let has_hashes = pass.profile.is_some_and(Profile::has_chain);
        with_rows(&mut open(&self.file)?, &self.name, |next_row| {
            let transcoder = |out: &mut Lines| {
                pass.check_cancelled()?;
                let Some(Row { number, cells, changes }) = next_row()? else { return Ok(false) };
                for (column, change) in changes {
                    if has_hashes && change == Change::Date {
                        pass.remarks.date(number, &cells[column]);
                    }
                    let matters = has_hashes || change == Change::NoValue;
                    if matters && grid.is_in_body() && noted.insert((column, change)) {
                        let heading = self.header.headings.get(column).map_or("", String::as_str);
                        let text = change.describe(&cell_name(column, number), heading);
                        pass.remarks.add(RemarkKind::Repaired, number, text);
                    }
                }
                grid.add(number, &ByteRecord::from(cells), out)?;
                Ok(true)
            };
            // One long shared string can stand in any number of cells.
            consume(&mut Capped::new(Refill::new(transcoder), pass.allowance))
        })
    }

    fn headings(&self) -> Option<&[String]> {
        Some(&self.header.headings)
    }

    fn cells(&self, row: u64) -> Option<String> {
        let (headings, is_named) = (&self.header.headings, |heading: &String| !heading.is_empty());
        let (first, last) =
            (headings.iter().position(is_named)?, headings.iter().rposition(is_named)?);
        Some(format!("{}:{}", cell_name(first, row), cell_name(last, row)))
    }
}

/// A row with something in it.
#[derive(Default)]
struct Row {
    /// From 1.
    number: u64,
    cells: Vec<String>,
    changes: Vec<(usize, Change)>,
}

/// A way in which a cell does not hold the text that was put into it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    Date,
    Rounded,
    Formula,
    NoValue,
    CutShort,
}

impl Change {
    fn describe(self, cell: &str, heading: &str) -> String {
        let what = match self {
            Self::Date => "holds a date, and no longer the text that was exported",
            Self::Rounded => "holds a number of which Excel keeps only 15 digits",
            Self::Formula => "holds a formula, whose result was read",
            Self::NoValue => "holds a formula that was never worked out, and was read as empty",
            Self::CutShort => "holds as much text as a cell can, so the rest was probably cut off",
        };
        format!(
            "Excel has changed values under {heading}: cell {cell} {what}. \
             A hash over such a value may fail"
        )
    }
}

/// Runs `read` with a function that gives the sheet's rows in turn.
fn with_rows(
    book: &mut Book,
    sheet: &str,
    read: impl FnOnce(&mut dyn FnMut() -> Result<Option<Row>, Stop>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return read(&mut || Ok(None)),
        cells => cells.map_err(damaged)?,
    };
    let (mut row, mut bytes, mut has_ended) = (Row::default(), 0, false);
    read(&mut || {
        if has_ended {
            return Ok(None);
        }
        while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
            let (text, change) = text_of(cell.value, cell.formula.is_some());
            let (number, column) = (u64::from(cell.pos.0) + 1, cell.pos.1 as usize);
            if text.is_empty() && change.is_none() {
                continue;
            } else if cell.pos.0 >= MAX_ROWS
                || cell.pos.1 >= MAX_COLUMNS
                || (number, column) < (row.number, row.cells.len())
            {
                let message =
                    "the sheet is damaged: a cell is out of order, or beyond Excel's limits";
                return Err(Stop::malformed(number, message));
            }
            let finished = (number > row.number).then(|| std::mem::take(&mut row));
            bytes = text.len() + if finished.is_some() { 0 } else { bytes };
            if bytes > MAX_RECORD_BYTES {
                return Err(too_large(number));
            }
            row.number = number;
            row.cells.resize(column, String::new());
            row.cells.push(text);
            row.changes.extend(change.map(|change| (column, change)));
            if let Some(finished) = finished.filter(|finished| finished.number > 0) {
                return Ok(Some(finished));
            }
        }
        has_ended = true;
        Ok(Some(std::mem::take(&mut row)).filter(|last| last.number > 0))
    })
}

/// The likeliest text that the cell was made from.
fn text_of(value: DataRef, is_formula: bool) -> (String, Option<Change>) {
    let (text, change) = match value {
        DataRef::Empty => (String::new(), is_formula.then_some(Change::NoValue)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text, None)
        }
        DataRef::SharedString(text) => (text.to_owned(), None),
        DataRef::Bool(truth) => (truth.to_string(), None),
        DataRef::Int(number) => (number.to_string(), None),
        DataRef::Error(error) => (error.to_string(), Some(Change::Formula)),
        DataRef::Float(number) if number.abs() >= 2_f64.powi(53) => {
            (format!("{number:E}").replace('E', "E+"), Some(Change::Rounded))
        }
        DataRef::Float(number) => {
            let text = number.to_string();
            let is_long = text.bytes().filter(u8::is_ascii_digit).count() >= 15;
            (text, is_long.then_some(Change::Rounded))
        }
        // Under one day it is a time of day, and past the year 9999 no date at all.
        DataRef::DateTime(time)
            if time.is_duration() || !(1.0..2_958_466.0).contains(&time.as_f64()) =>
        {
            let seconds = (time.as_f64() * 86_400.0).round() as i64;
            let clock =
                format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
            (clock, Some(Change::Date))
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let clock = match (hour, minute, second, milli) {
                (0, 0, 0, 0) => String::new(),
                (.., 0) => format!("T{hour:02}:{minute:02}:{second:02}"),
                _ => format!("T{hour:02}:{minute:02}:{second:02}.{milli:03}"),
            };
            (format!("{year:04}-{month:02}-{day:02}{clock}"), Some(Change::Date))
        }
    };
    let is_full = text.len() >= MAX_CELL_LETTERS && text.encode_utf16().count() == MAX_CELL_LETTERS;
    (text, change.or(is_formula.then_some(Change::Formula)).or(is_full.then_some(Change::CutShort)))
}

/// `C7` for the third column of the seventh row.
fn cell_name(column: usize, row: u64) -> String {
    let letters = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = letters.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("{}{row}", letters.iter().rev().collect::<String>())
}
