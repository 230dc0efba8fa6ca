//! Figures, against values counted without the report's code.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tickmark_case::controls::Office;
use tickmark_verify::Options;

use crate::support::{Audit, arx, chain, event, find, quarter, with};

fn counts(breakdown: &Value) -> BTreeMap<&str, u64> {
    let top = breakdown["top"].as_array().unwrap().iter();
    top.map(|share| (share["value"].as_str().unwrap(), share["events"].as_u64().unwrap())).collect()
}

fn anomaly<'a>(report: &'a Value, rule: &str) -> &'a Value {
    find(&report["anomalies"], "rule", rule)
}

#[test]
fn a_quarter_has_the_figures_counted_from_its_fixture() {
    let mut audit = Audit::of(&quarter());
    let report = audit.report("soc2", "2026-Q1");

    assert_eq!(report["verification"]["verdict"], "intact");
    assert_eq!(report["total_events"], 15);
    assert_eq!(
        counts(&report["access_patterns"]["by_actor"]),
        [("ann", 5), ("bob", 5), ("mallory", 5)].into()
    );
    assert_eq!(counts(&report["by_type"])["auth.failed"], 5);
    assert_eq!(report["by_type"]["distinct"], 9);
    assert_eq!(counts(&report["failed_sign_ins"]["by_actor"]), [("bob", 1), ("mallory", 4)].into());
    assert_eq!(audit.ids(&report["data_access"]), ["e2", "e16", "e17"]);
    assert_eq!(audit.ids(&report["unclassified"]), ["e14"]);
    assert_eq!(
        report["undated"]["records"],
        json!([{ "id": "e15", "action": "record.read", "file": "log.jsonl", "line": 16 }])
    );

    let coverage = &report["coverage"];
    assert_eq!([&coverage["days"], &coverage["days_with_events"]], [90, 5]);
    assert_eq!(coverage["last_event"], "2026-03-31T23:59:59.999999Z");
    assert_eq!(coverage["by_weekday_and_hour"][4][9], 7, "Friday, from nine");
    assert_eq!(report["retention"]["spans"][0]["days"], 92);
}

#[test]
fn each_anomaly_names_its_records() {
    let mut audit = Audit::of(&quarter());
    let report = audit.report("soc2", "2026-Q1");
    let found = |rule| {
        (
            anomaly(&report, rule)["count"].as_u64().unwrap(),
            audit.ids(anomaly(&report, rule)).join(" "),
        )
    };

    assert_eq!(found("denial_burst"), (1, "e3 e4 e5 e6 e7".to_owned()));
    assert_eq!(found("off_hours_change"), (2, "e11 e12".to_owned()));
    assert_eq!(found("override"), (1, "e13".to_owned()));
    assert_eq!(found("silent_stretch"), (1, "e14 e16".to_owned()));
    assert_eq!(found("volume_spike"), (0, String::new()));
    assert_eq!(
        anomaly(&report, "silent_stretch")["occurrences"][0]["description"],
        "No event in acme for 85 days 12 hours"
    );
}

#[test]
fn silence_counts_up_to_the_edges_of_a_period_that_the_chain_crosses() {
    let times = [
        "2026-01-20T00:00:00Z",
        "2026-02-04T00:00:00Z",
        "2026-02-06T23:59:59Z",
        "2026-03-10T00:00:00Z",
    ];
    let mut audit =
        Audit::of(&chain("acme", times.map(|time| event(time, "record.read", "ann")).into()));
    let starts = |report: Value| -> Vec<Value> {
        let occurrences =
            anomaly(&report, "silent_stretch")["occurrences"].as_array().unwrap().iter();
        occurrences.map(|one| one["time"].clone()).collect()
    };
    assert_eq!(
        starts(audit.report("soc2", "2026-02")),
        ["2026-02-01T00:00:00Z", "2026-02-06T23:59:59Z"]
    );
    // Before a chain's first record, nothing says that the system was running.
    assert_eq!(starts(audit.report("soc2", "2026-01")), ["2026-01-20T00:00:00Z"]);
}

#[test]
fn a_time_zone_moves_the_edges_and_office_hours() {
    let mut audit = Audit::of(&quarter());
    let office = Office { time_zone: "Europe/Berlin".to_owned(), ..Office::default() };
    tickmark_report::set_office(&mut audit.case, &office).unwrap();
    let report = audit.report("soc2", "2026-Q1");

    // The quarter starts in winter time and ends in summer time.
    assert_eq!(
        [&report["period"]["from"], &report["period"]["until"]],
        ["2025-12-31T23:00:00Z", "2026-03-31T22:00:00Z"]
    );
    assert_eq!(audit.ids(&report["data_access"]), ["e1", "e0", "e2"]);
    assert_eq!(audit.ids(anomaly(&report, "off_hours_change")), ["e10", "e11", "e12"]);
}

#[test]
fn all_dates_include_the_undated_and_repeats_count_once() {
    let records = quarter();
    let mut audit = Audit::of(&records[..12]);
    audit.import("page-2.jsonl", &records[8..], &Options::default());
    assert_eq!(audit.report("soc2", "all")["total_events"], 20);
}

#[test]
fn an_empty_period_gives_zeros() {
    for mut audit in [Audit::of(&quarter()), Audit::empty()] {
        let report = audit.report("soc2", "2026-02");
        assert_eq!(
            [
                &report["total_events"],
                &report["failed_sign_ins"]["events"],
                &report["data_access"]["events"]
            ],
            [0; 3]
        );
        assert_eq!([&report["coverage"]["days"], &report["coverage"]["days_with_events"]], [28, 0]);
        assert!(report["anomalies"].as_array().unwrap().iter().all(|one| one["count"] == 0));
        assert!(
            report["controls"].as_array().unwrap().iter().all(|one| one["state"] == "no_evidence")
        );
    }
}

#[test]
fn a_spike_is_three_times_the_median_day() {
    let volumes = [20, 20, 20, 59, 20, 60, 20];
    let days = (1..)
        .zip(volumes)
        .flat_map(|(day, volume)| vec![format!("2026-01-0{day}T10:00:00Z"); volume]);
    let mut audit =
        Audit::of(&chain("acme", days.map(|time| event(&time, "record.read", "ann")).collect()));
    let report = audit.report("soc2", "2026");
    let spikes = anomaly(&report, "volume_spike");
    assert_eq!([&spikes["count"], &spikes["events"]], [1, 60]);
    assert_eq!(spikes["occurrences"][0]["time"], "2026-01-06T00:00:00Z");
}

#[test]
fn high_risk_counts_only_where_the_action_went_ahead() {
    let time = "2026-01-05T10:00:00Z";
    let mut audit = Audit::of(&[
        arx("low", time, "PERMIT", 79),
        arx("high", time, "PERMIT", 80),
        arx("stopped", time, "DENY", 99),
    ]);
    let report = audit.report("soc2", "2026");
    assert_eq!(audit.ids(anomaly(&report, "high_risk_allowed")), ["high"]);

    let mut audit = Audit::of(&[arx("nought", time, "PERMIT", 0), arx("one", time, "PERMIT", 1)]);
    assert_eq!(
        anomaly(&audit.report("soc2", "2026"), "high_risk_allowed")["count"],
        0,
        "1 of 100 is low"
    );
}

#[test]
fn a_span_meets_a_retention_duty_on_its_last_day() {
    for (last, is_long_enough) in [("2026-12-30T23:00:00Z", false), ("2026-12-31T01:00:00Z", true)]
    {
        let events = ["2026-01-01T12:00:00Z", last].map(|time| event(time, "record.read", "ann"));
        let report = Audit::of(&chain("acme", events.into())).report("pci-dss", "2026-Q1");
        assert_eq!(report["retention"]["duties"][0]["span_is_as_long"], is_long_enough);
    }
}

#[test]
fn one_producers_log_does_not_lengthen_anothers_span() {
    let mut audit = Audit::of(&quarter());
    audit.import("old.json", &[arx("a", "2020-01-01T00:00:00Z", "PERMIT", 1)], &Options::default());
    assert_eq!(audit.report("pci-dss", "2026")["retention"]["duties"][0]["span_is_as_long"], false);
}

#[test]
fn a_breakdown_says_when_the_hash_leaves_its_column_out() {
    let typed = with(
        event("2026-01-05T10:00:00Z", "record.read", "ann"),
        "metadata",
        json!({ "actorType": "robot" }),
    );
    let patterns =
        Audit::of(&chain("acme", vec![typed; 3])).report("soc2", "2026")["access_patterns"].clone();
    assert_eq!(
        [&patterns["by_actor"]["unprotected"], &patterns["by_actor_type"]["unprotected"]],
        [0, 3]
    );
}

/// Calls `check` on every object that has both a count and a query.
fn each_figure(json: &Value, check: &mut impl FnMut(&Value)) {
    match json {
        Value::Array(items) => items.iter().for_each(|item| each_figure(item, check)),
        Value::Object(members) => {
            if members.contains_key("events") && members.contains_key("query") {
                check(json);
            }
            members.values().for_each(|member| each_figure(member, check));
        }
        _ => {}
    }
}

#[test]
fn random_events_match_a_naive_count_and_every_figure_leads_to_its_records() {
    const ACTIONS: [&str; 6] =
        ["auth.failed", "record.read", "role.granted", "operator.override", "x.blocked", "other"];
    let mut random = fastrand::Rng::with_seed(5);
    let (mut events, mut expected) = (Vec::new(), BTreeMap::new());
    for _ in 0..600 {
        // Hours from the start of 31 January, written with an offset. February is hours 24 to 695.
        let (hour, offset) = (random.i32(12..720), random.i32(-11..=12));
        let local = hour + offset;
        let date = match local / 24 {
            0 => "01-31".to_owned(),
            day @ 1..=28 => format!("02-{day:02}"),
            day => format!("03-{:02}", day - 28),
        };
        let (action, actor) = (ACTIONS[random.usize(..6)], format!("user-{}", random.u8(..30)));
        events.push(event(
            &format!("2026-{date}T{:02}:00:00{offset:+03}:00", local % 24),
            action,
            &actor,
        ));
        *expected.entry(action).or_insert(0) += u64::from((24..696).contains(&hour));
    }
    let mut audit = Audit::of(&chain("acme", events));
    let report = audit.report("soc2", "2026-02");

    assert_eq!(counts(&report["by_type"]), expected);
    assert_eq!(report["total_events"], expected.values().sum::<u64>());
    assert_eq!(report["failed_sign_ins"]["events"], expected["auth.failed"]);
    let mut figures = 0;
    each_figure(&report, &mut |figure| {
        assert_eq!(figure["events"], audit.ids(figure).len(), "{figure}");
        figures += 1;
    });
    assert!(figures > 100);
}
