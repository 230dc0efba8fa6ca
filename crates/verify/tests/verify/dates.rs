//! Times as people and spreadsheets write them, in logs with no chain to notice the change.

use tickmark_verify::{Code, time};

use crate::layouts::records_of;
use crate::sealed::Log;
use crate::signatures::new_key;
use crate::support::{Outcome, check_bytes};

const TIMES: [&str; 3] = ["2026-01-06T06:40:21Z", "2026-01-15T18:00:00Z", "2026-02-03T00:00:00Z"];

/// An ARX table, and one of no known producer.
fn tables(times: &[&str]) -> [String; 2] {
    ["created_at,action_type,connector,policy_verdict,user_name", "When,Action,Target,Result,User"]
        .map(|header| {
            let rows = times.iter().map(|time| format!("\"{time}\",read,crm,PERMIT,ann\n"));
            format!("{header}\n{}", rows.collect::<String>())
        })
}

fn times_in(table: &str) -> Vec<Option<String>> {
    records_of(table).iter().map(|record| record.columns.time.map(time::format)).collect()
}

#[test]
fn each_spelling_gives_the_same_timeline_and_says_what_was_inferred() {
    for (times, inference) in [
        (["6 Jan 2026 06:40:21", "Jan 15, 2026, 6:00 PM", "03-FEB-2026"], None),
        (["06.01.2026 06:40:21", "15.01.2026 18:00", "03.02.2026"], None),
        (["06/01/2026 06:40:21", "15/01/2026 18:00", "03/02/2026"], Some("day first")),
        (["1/6/2026 6:40:21 AM", "1/15/2026 6:00 PM", "2/3/2026"], Some("month first")),
        (["46028.2780208333", "46037.75", "46056"], Some("count of days")),
    ] {
        for table in tables(&times) {
            assert_eq!(times_in(&table), TIMES.map(|time| Some(time.to_owned())), "{table}");
            let result = check_bytes(&table);
            assert_eq!(result.chains[0].first_time.as_deref(), Some(TIMES[0]));
            assert_eq!(
                (result.has(Code::Undated), result.has(Code::Repaired)),
                (false, inference.is_some())
            );
            if let Some(words) = inference {
                let detail = result.finding(Code::Repaired).places[0].detail.as_ref().unwrap();
                assert!(detail.contains(times[0]) && detail.contains(words), "{detail}");
            }
        }
    }
}

#[test]
fn dates_that_the_file_does_not_settle_are_reported_and_not_guessed() {
    for (times, undated) in [
        (["06/01/2026", "07/01/2026", "03/02/2026"], 3),
        (["06/01/2026", "15/01/2026", "01/16/2026"], 1),
    ] {
        for table in tables(&times) {
            assert_eq!(times_in(&table).iter().filter(|time| time.is_none()).count(), undated);
            let result = check_bytes(&table);
            let finding = result.finding(Code::Undated);
            assert_eq!((finding.count, finding.places[0].line), (undated as u64, Some(2)));
            let detail = finding.places[0].detail.as_deref();
            assert_eq!(detail, Some("06/01/2026 could be day or month first"));
        }
    }
}

#[test]
fn a_date_late_in_a_long_file_settles_the_first_and_each_unreadable_one_is_counted() {
    let times: Vec<String> =
        (0..5_000).map(|row| format!("06/01/2026 00:00:00.{row:04}")).collect();
    let mut times: Vec<&str> = times.iter().map(String::as_str).collect();
    assert_eq!(check_bytes(&tables(&times)[0]).finding(Code::Undated).count, 5_000);
    times.push("13/01/2026");
    assert_eq!(times_in(&tables(&times)[0])[0].as_deref(), Some("2026-01-06T00:00:00Z"));
}

#[test]
fn dates_are_settled_in_a_sealed_bundle_as_in_its_source() {
    let [table, _] = tables(&["06/01/2026 06:40:21", "15/01/2026 18:00", "03/02/2026"]);
    let bundle = Log::read(table).seal(&[], &new_key());
    assert_eq!(times_in(&bundle), TIMES.map(|time| Some(time.to_owned())));
}
