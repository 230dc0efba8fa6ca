//! CSV that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use tickmark_verify::text::visible;

/// A CSV writer whose file Excel opens correctly.
pub(crate) fn spreadsheet(file: &mut dyn Write) -> io::Result<csv::Writer<&mut dyn Write>> {
    // Without a byte-order mark, Excel reads UTF-8 as the local code page.
    file.write_all("\u{FEFF}".as_bytes())?;
    Ok(csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(file))
}

/// Evidence text that a spreadsheet shows and does not run: a `'` goes before anything that could
/// start a formula, and hidden characters are spelled out.
pub fn spreadsheet_safe(cell: &str) -> Cow<'_, str> {
    fn starts_formula(text: &str) -> bool {
        let text = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    }
    let cell = visible(cell);
    // Where the list separator is a semicolon, a spreadsheet starts a new cell at each one.
    if !cell.split(';').any(starts_formula) {
        return cell;
    }
    let defuse = |part| if starts_formula(part) { format!("'{part}") } else { part.to_owned() };
    cell.split(';').map(defuse).collect::<Vec<_>>().join(";").into()
}
