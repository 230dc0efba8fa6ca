use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use serde_json::Value;
use tickmark_verify::{Code, Progress, Verdict, read_entries};

use crate::packing::zip_of;
use crate::producers::NEXUS;
use crate::support::{Outcome, check_bytes, error_of, input};

/// A title in A1, the header from B3, and the records below it.
fn write(sheet: &mut Worksheet, log: &[Value]) {
    sheet.write(0, 0, "Audit export").unwrap();
    for (row, record) in (3..).zip(log) {
        for (column, (name, value)) in (1..).zip(record.as_object().unwrap()) {
            sheet.write(2, column, name).unwrap();
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            sheet.write(row, column, if value.is_null() { "" } else { &text }).unwrap();
        }
    }
}

fn workbook(log: &[Value], change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Cover").unwrap().write(0, 0, "For the auditors").unwrap();
    write(book.add_worksheet().set_name("January").unwrap(), &log[..3]);
    let february = book.add_worksheet().set_name("February").unwrap();
    write(february, &log[3..]);
    change(february);
    book.add_worksheet();
    book.save_to_buffer().unwrap()
}

fn column_of(log: &[Value], name: &str) -> u16 {
    1 + log[0].as_object().unwrap().keys().position(|key| key == name).unwrap() as u16
}

#[test]
fn one_chain_may_span_sheets_below_their_titles() {
    let bytes = workbook(&NEXUS.log(6), |_| {});
    for bytes in [zip_of(&[("q1.xlsx", &bytes)]), bytes] {
        let result = check_bytes(bytes);
        assert_eq!((result.verdict, result.records, result.sources.len()), (Verdict::Intact, 6, 2));
        assert_eq!(result.finding(Code::PassedOver).count, 3);
    }
}

#[test]
fn an_edit_is_found_at_its_sheet_and_row_even_in_a_hidden_row() {
    let log = NEXUS.log(6);
    let result = check_bytes(workbook(&log, |sheet| {
        sheet.write(4, column_of(&log, "action"), "other").unwrap().set_row_hidden(4).unwrap();
    }));
    let place = &result.finding(Code::HashMismatch).places[0];
    assert_eq!((place.file.as_deref(), place.line), (Some("log [sheet February]"), Some(5)));
    assert_eq!((place.detail.as_deref(), result.blamed()), (Some("Cells B5:K5"), vec!["r4"]));
}

#[test]
fn a_hashed_time_that_excel_made_a_date_is_named_by_its_cell() {
    let log = NEXUS.log(6);
    let column = column_of(&log, "createdAt");
    let result = check_bytes(workbook(&log, |sheet| {
        let time = ExcelDateTime::parse_from_str("2026-01-05T13:00:00").unwrap();
        let format = Format::new().set_num_format("yyyy-mm-dd hh:mm");
        sheet.write_datetime_with_format(4, column, time, &format).unwrap();
    }));
    assert_ne!(result.verdict, Verdict::Intact);
    let detail = result.finding(Code::Repaired).places[0].detail.clone().unwrap();
    let cell = format!("createdAt: cell {}5 holds a date", char::from(b'A' + column as u8));
    assert!(detail.contains(&cell), "{detail}");
}

#[test]
fn a_date_that_lost_nothing_still_proves_its_record_and_a_long_note_is_a_footer() {
    let log = NEXUS.log(6);
    let result = check_bytes(workbook(&log, |sheet| {
        let time = ExcelDateTime::parse_from_str("2026-01-05T13:00:00.250").unwrap();
        let format = Format::new().set_num_format("yyyy-mm-dd hh:mm");
        sheet.write_datetime_with_format(4, column_of(&log, "createdAt"), time, &format).unwrap();
        sheet.write(8, 0, "This export is for the auditors alone. ".repeat(10)).unwrap();
    }));
    assert!(result.verdict == Verdict::Intact && result.has(Code::Repaired));
}

#[test]
fn a_time_that_is_still_text_gets_no_excuse_from_the_dates_around_it() {
    let log = NEXUS.log(6);
    let column = column_of(&log, "createdAt");
    let result = check_bytes(workbook(&log, |sheet| {
        let time = ExcelDateTime::parse_from_str("2026-01-05T13:00:00.250").unwrap();
        let format = Format::new().set_num_format("yyyy-mm-dd hh:mm");
        sheet.write_datetime_with_format(4, column, time, &format).unwrap();
        let text = log[5]["createdAt"].as_str().unwrap();
        sheet.write(5, column, text.strip_suffix('Z').unwrap()).unwrap();
    }));
    assert_eq!(result.blamed(), ["r5"]);
}

#[test]
fn a_list_s_dates_and_numbers_come_as_people_typed_them() {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "From HR").unwrap();
    let (sheet, day) = (book.add_worksheet(), Format::new().set_num_format("dd.mm.yyyy"));
    sheet
        .write(0, 0, "Leavers 2026")
        .unwrap()
        .write_row(1, 0, ["Email", "Last day", "No"])
        .unwrap();
    sheet.write(2, 0, "ann@example.com").unwrap().write(2, 2, 1042).unwrap();
    sheet
        .write_datetime_with_format(2, 1, ExcelDateTime::from_ymd(2026, 4, 2).unwrap(), &day)
        .unwrap();
    let entries =
        read_entries(&input("hr.xlsx", book.save_to_buffer().unwrap()), &Progress::default());
    let json = r#"{"Email":"ann@example.com","Last day":"2026-04-02","No":"1042"}"#;
    assert_eq!(entries.unwrap(), [(3, json.to_owned())]);
}

#[test]
fn a_workbook_with_no_table_or_that_expands_too_far_is_refused() {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Hello").unwrap();
    assert!(error_of("x.xlsx", book.save_to_buffer().unwrap()).contains("no sheet has headings"));
    let bomb = zip_of(&[("xl/workbook.xml", &vec![b' '; 70 << 20])]);
    assert!(error_of("x.xlsx", bomb).starts_with("x.xlsx: it expands to more than"));
}
