//! Seeded damage to what the user types or supplies: periods, office hours and mappings.

use serde_json::{Value, json};
use tickmark_case::controls::Office;
use tickmark_report::{Report, Request};
use tickmark_verify::Progress;

use crate::damage::{mutate, mutate_text, rounds};
use crate::mappings::{OURS, add};
use crate::support::{Audit, compliance, quarter};

fn prepared(audit: &Audit, request: &Request) -> Option<Value> {
    Report::prepare(&audit.case, request, &Progress::default()).ok().map(|report| json!(report))
}

#[test]
fn any_period_that_is_accepted_has_an_id_that_means_the_same_days() {
    let audit = Audit::of(&quarter());
    let period = |text: &str| {
        let report = prepared(&audit, &Request::new(compliance("soc2", text)))?;
        Some((report["period"].clone(), report["total_events"].as_u64().unwrap()))
    };
    let typed =
        ["2026-Q1", "2026-03", "2026-01-15..2026-02-14", "0001..9999", "0999-q4", "9999-12-31"];
    rounds(1_000, |rng| {
        let text = rng.choice(typed).unwrap();
        let text = if rng.u8(..50) == 0 { text.to_owned() } else { mutate_text(text, rng) };
        if let Some(first) = period(&text) {
            assert_eq!(period(first.0["id"].as_str().unwrap()).as_ref(), Some(&first), "{text:?}");
        }
    });
}

#[test]
fn no_time_zone_or_office_hours_change_how_many_events_there_are() {
    let audit = Audit::of(&quarter());
    rounds(1_000, |rng| {
        let zone = rng.choice(["+05:30", "-23:59", "Pacific/Apia"]).unwrap();
        let mut texts = [zone, "Sun–Thu 22:00-24:00"].map(String::from);
        let text = &mut texts[rng.usize(..2)];
        *text = mutate_text(text, rng);
        let ([time_zone, hours], mut request) = (texts, Request::new(compliance("soc2", "all")));
        request.office = Some(Office { time_zone, hours });
        assert!(prepared(&audit, &request).is_none_or(|report| report["total_events"] == 20));
    });
}

#[test]
fn a_damaged_mapping_is_refused_by_name_or_gives_a_report() {
    let mut audit = Audit::of(&quarter());
    rounds(300, |rng| match add(&mut audit, mutate(OURS, rng)) {
        Err(message) => assert!(message.contains("ours.toml"), "{message}"),
        Ok(standard) => assert_eq!(audit.report(&standard.id, "all")["total_events"], 20),
    });
}
