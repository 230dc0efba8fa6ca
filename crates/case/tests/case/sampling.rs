use serde_json::Value;
use sha2::{Digest, Sha256};
use tickmark_case::Filter;
use tickmark_case::review::{MarkStatus, MarkTarget};
use tickmark_case::sampling::{NewSample, Sample, SampleFormat, SampleSize};

use crate::review::mark;
use crate::support::{Scratch, nexus};

fn request(size: SampleSize, seed: &str) -> NewSample {
    NewSample { name: String::new(), filter: Filter::default(), size, seed: seed.into() }
}

fn fixed(items: u32) -> SampleSize {
    SampleSize::Fixed { items }
}

fn statistical(confidence: f64, tolerable_rate: f64, expected_deviations: u32) -> SampleSize {
    SampleSize::Statistical { confidence, tolerable_rate, expected_deviations }
}

fn names(sample: &Sample) -> Vec<&str> {
    sample.items.iter().map(|item| &*item.item).collect()
}

fn sha256(text: String) -> String {
    const_hex::encode(Sha256::digest(text))
}

#[test]
fn statistical_sizes_are_those_of_the_usual_tables() {
    for (confidence, rate, sizes) in [
        (90.0, 10.0, [22, 38, 52]),
        (90.0, 5.0, [45, 77, 105]),
        (95.0, 10.0, [29, 46, 61]),
        (95.0, 5.0, [59, 93, 124]),
    ] {
        assert_eq!(
            [0, 1, 2].map(|allowed| statistical(confidence, rate, allowed).items().unwrap()),
            sizes
        );
    }
    for bad in [
        fixed(0),
        statistical(0.95, 5.0, 0),
        statistical(100.0, 5.0, 0),
        statistical(95.0, f64::NAN, 0),
        statistical(99.0, 0.001, 0),
        statistical(95.0, 5.0, u32::MAX),
    ] {
        assert!(bad.items().is_err(), "{bad:?}");
    }
}

#[test]
fn a_seed_gives_the_same_sample_however_the_evidence_arrived() {
    let (mut whole, mut paged, log) = (Scratch::new(), Scratch::new(), nexus("a", 200));
    whole.add("all.jsonl", &log);
    paged.add("second.jsonl", &log[90..]);
    paged.add("first.jsonl", &log[..120]);
    let drawn = whole.draw_sample(&request(fixed(10), "fy26")).unwrap();
    let larger = paged.draw_sample(&request(fixed(20), "fy26")).unwrap();
    assert_eq!(names(&drawn), names(&larger)[..10]);
    assert_eq!(drawn.items[0].row.id, larger.items[0].row.id);
    assert_eq!(drawn.draw.population_sha256, larger.draw.population_sha256);
    assert_ne!(names(&drawn), names(&whole.draw_sample(&request(fixed(10), "")).unwrap()));
    assert!(whole.draw_sample(&request(fixed(10), "=1+1")).is_err());
}

#[test]
fn an_export_is_enough_to_draw_it_again_even_after_more_evidence() {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("=cmd é", 100));
    let filter = Filter { actions: vec!["agent.action.executed".into()], ..Filter::default() };
    let sample = case.draw_sample(&NewSample { filter, ..request(fixed(7), "s1") }).unwrap();
    assert!(
        sample.items.iter().all(|item| item.row.action.as_deref() == Some("agent.action.executed"))
    );
    case.add("b.jsonl", &nexus("b", 50));
    assert!(case.sample(sample.id).unwrap().is_stale);

    let (json, csv) = (case.file("s.json"), case.file("s.csv"));
    case.export_sample(sample.id, SampleFormat::Json, &json).unwrap();
    let exported: Value = serde_json::from_slice(&std::fs::read(json).unwrap()).unwrap();
    let mut items: Vec<String> =
        serde_json::from_value(exported["population_items"].clone()).unwrap();
    assert_eq!((items.len(), &*items[0]), (85, "nexus/%3Dcmd%20%C3%A9/1"));
    assert_eq!(exported["draw"]["population_sha256"], sha256(items.join("\n") + "\n"));
    items.sort_by_key(|item| sha256(format!("s1:{item}")));
    assert_eq!(items[..7], names(&sample));

    case.export_sample(sample.id, SampleFormat::Csv, &csv).unwrap();
    let mut rows: Vec<_> =
        csv::Reader::from_path(csv).unwrap().into_records().map(Result::unwrap).collect();
    assert!(rows.iter().all(|row| row[3] == sha256(format!("{}:{}", &row[2], &row[1]))));
    rows.sort_by_key(|row| row[3].to_owned());
    let numbers: Vec<_> = rows.iter().map(|row| &row[0]).collect();
    assert_eq!((&numbers[..8], numbers.len()), (&["1", "2", "3", "4", "5", "6", "7", ""][..], 85));
}

#[test]
fn the_conclusion_waits_for_every_item_and_states_the_upper_limit() {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 100));
    let sample = case.draw_sample(&request(statistical(90.0, 10.0, 0), "s")).unwrap();
    let mut settle = |item: usize, status| {
        let target = MarkTarget::Sampled { sample: sample.id, key: sample.items[item].row.key };
        case.mark(&mark(target, Some(status))).unwrap();
        case.sample(sample.id).unwrap().conclusion
    };
    (1..22).for_each(|item| drop(settle(item, MarkStatus::Agreed)));
    assert_eq!(
        settle(0, MarkStatus::FollowUp),
        "21 of 22 items settled, with 0 exceptions so far."
    );
    // 1 - 0.1^(1/22) is 9.94%, and the 0.9 quantile of Beta(2, 21) is 16.56%.
    assert!(
        settle(0, MarkStatus::Agreed).ends_with("at most 10%, which is within the tolerable 10%.")
    );
    assert!(
        settle(0, MarkStatus::Exception)
            .ends_with("at most 16.6%, which is above the tolerable 10%.")
    );
}

#[test]
fn a_small_population_is_taken_whole_and_an_empty_one_is_refused() {
    let mut case = Scratch::new();
    assert!(case.draw_sample(&request(fixed(5), "s")).is_err());
    case.add("a.jsonl", &nexus("a", 3));
    assert_eq!(case.draw_sample(&request(fixed(5), "s")).unwrap().items.len(), 3);
}
