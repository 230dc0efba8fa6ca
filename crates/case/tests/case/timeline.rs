use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::json;
use tickmark_case::{Facet, Filter, Order, RecordKey, Row};
use tickmark_verify::{Category, Code, Integrity, Verdict, time};

use crate::support::{Scratch, edit, nexus};

const ACTORS: [&str; 4] = ["Ann Lee", "ZOË", "東京の担当者", ""];
const ACTIONS: [&str; 3] = ["approval.granted", "connector.called", "other"];
const START: i64 = 1_767_225_600_000_000;
const HOUR: i64 = 3_600_000_000;

/// An unchained log in no order, with some values and times missing.
fn random_log(random: &mut Rng, name: &str, records: usize) -> Vec<String> {
    let record = |number| {
        let time = time::format(START + random.i64(0..500) * HOUR);
        json!({
            "id": format!("{name}-{number}"),
            "org_id": name,
            "created_at": if random.u8(..20) == 0 { "unknown" } else { &time },
            "user_name": ACTORS[random.usize(..ACTORS.len())],
            "action_type": ACTIONS[random.usize(..ACTIONS.len())],
            "target_resource": format!("file {}", random.u8(..40)),
            "policy_verdict": null,
            "risk_score": random.u8(..10),
        })
        .to_string()
    };
    (0..records).map(record).collect()
}

fn random_filter(random: &mut Rng, depth: u8) -> Filter {
    let mut some = |values: &[&str]| -> Vec<String> {
        values.iter().filter(|_| random.u8(..6) == 0).map(|&value| value.into()).collect()
    };
    let (actors, actions, chains) = (some(&ACTORS), some(&ACTIONS), some(&["x", "y", "a"]));
    let search = some(&["zoë", "\"FILE 1\"", "担当", "x-1"]).join(" ");
    let mut maybe = |odds| random.u8(..odds) == 0;
    let [from, until, source, category, risk, any, none] = [3, 3, 5, 5, 5, 4, 4].map(&mut maybe);
    let mut nested = |is_wanted: bool, count| {
        let count = if is_wanted && depth == 0 { count } else { 0 };
        (0..count).map(|_| random_filter(random, 1)).collect()
    };
    Filter {
        any_of: nested(any, 2),
        none_of: nested(none, 1),
        from: from.then(|| START + random.i64(0..300) * HOUR),
        until: until.then(|| START + random.i64(200..500) * HOUR),
        sources: source.then(|| random.u32(1..4)).into_iter().collect(),
        categories: category.then_some(Category::Approval).into_iter().collect(),
        min_risk: risk.then_some(5.0),
        search,
        actors,
        actions,
        chains,
        ..Filter::default()
    }
}

/// The filter's meaning, written the plain way.
fn meets(row: &Row, json: &str, filter: &Filter) -> bool {
    fn among<T: PartialEq>(wanted: &[T], value: T) -> bool {
        wanted.is_empty() || wanted.contains(&value)
    }
    let time = row.time.as_deref().and_then(time::parse);
    let mut terms =
        ["zoë", "FILE 1", "担当", "x-1"].into_iter().filter(|t| filter.search.contains(t));
    filter.from.is_none_or(|from| time.is_some_and(|time| time >= from))
        && filter.until.is_none_or(|until| time.is_some_and(|time| time < until))
        && terms.all(|term| json.to_lowercase().contains(&term.to_lowercase()))
        && among(&filter.sources, row.key.source)
        && among(&filter.chains, row.chain_id.clone())
        && among(&filter.actors, row.actor.clone().unwrap_or_default())
        && among(&filter.actions, row.action.clone().unwrap_or_default())
        && filter.categories.iter().all(|category| row.categories.contains(category))
        && filter.min_risk.is_none_or(|least| row.risk.is_some_and(|risk| risk >= least))
        && (filter.any_of.is_empty() || filter.any_of.iter().any(|one| meets(row, json, one)))
        && !filter.none_of.iter().any(|one| meets(row, json, one))
}

#[test]
fn lists_facets_and_histograms_agree_with_a_plain_scan() {
    let (mut case, mut random) = (Scratch::new(), Rng::with_seed(3));
    let logs =
        [random_log(&mut random, "x", 300), random_log(&mut random, "y", 200), nexus("a", 30)];
    for (number, log) in logs.iter().enumerate() {
        case.add(&format!("{number}.jsonl"), log);
    }
    let all = case.rows(&Filter::default());
    assert_eq!(all.len(), 530);
    assert!(all.is_sorted_by_key(|row| row.time.as_deref().map_or(Some(i64::MAX), time::parse)));
    let scan = |filter: &Filter| -> Vec<Row> {
        let json = |key: RecordKey| &logs[key.source as usize - 1][key.row as usize];
        all.iter().filter(|row| meets(row, json(row.key), filter)).cloned().collect()
    };

    let timeline = case.timeline().unwrap();
    for _ in 0..150 {
        let filter = random_filter(&mut random, 0);
        let (expected, offset) = (scan(&filter), random.usize(..60));
        let page = timeline.page(&filter, Order::NewestFirst, offset as u64, 25).unwrap();
        assert!(page.rows.iter().eq(expected.iter().rev().skip(offset).take(25)), "{filter:?}");
        assert_eq!(page.summary.total, expected.len() as u64);
        if let Some(first) = page.rows.first() {
            let found = timeline.offset_of(&filter, Order::NewestFirst, first.key).unwrap();
            assert_eq!(found, Some(offset as u64));
        }

        let mut actors = BTreeMap::from_iter(filter.actors.iter().map(|actor| (actor.clone(), 0)));
        for row in scan(&Filter { actors: Vec::new(), ..filter.clone() }) {
            *actors.entry(row.actor.unwrap_or_default()).or_insert(0) += 1;
        }
        let facet = timeline.facet(&filter, Facet::Actor, "", 1000).unwrap().values;
        assert!(facet.is_sorted_by(|a, b| a.count >= b.count));
        assert_eq!(
            BTreeMap::from_iter(facet.into_iter().map(|one| (one.value, one.count))),
            actors
        );

        let most = random.u32(2..90);
        let histogram = timeline.histogram(&filter, most).unwrap();
        let mut counts = vec![0; histogram.buckets.len()];
        for time in expected.iter().filter_map(|row| time::parse(row.time.as_deref()?)) {
            counts[((time - histogram.start) / histogram.width) as usize] += 1;
        }
        assert!(counts.len() <= most as usize);
        assert_eq!(counts.iter().sum::<u64>() + histogram.undated, page.summary.total);
        assert!(histogram.buckets.iter().map(|bucket| bucket.count).eq(counts));
    }
}

#[test]
fn pages_deep_in_a_long_list_are_the_same_rows_as_the_list() {
    let (mut case, mut random) = (Scratch::new(), Rng::with_seed(5));
    case.add("long.jsonl", &random_log(&mut random, "x", 9_000));
    let timeline = case.timeline().unwrap();
    for search in ["", "zoë", "x-777"] {
        let filter = Filter { search: search.into(), ..Filter::default() };
        let list = timeline.select(&filter).unwrap();
        for _ in 0..20 {
            let (offset, limit) = (random.usize(..list.len() + 2), random.usize(..1_500));
            let keys = |order| {
                let page = timeline.page(&filter, order, offset as u64, limit as u32).unwrap();
                page.rows.into_iter().map(|row| row.key)
            };
            let all = list.iter().map(|row| row.key());
            assert!(keys(Order::OldestFirst).eq(all.clone().skip(offset).take(limit)));
            assert!(keys(Order::NewestFirst).eq(all.rev().skip(offset).take(limit)));
        }
    }
}

#[test]
fn facets_keep_the_chosen_value_and_can_be_searched() {
    let mut case = Scratch::new();
    case.add("x.jsonl", &random_log(&mut Rng::with_seed(1), "x", 400));
    case.add("a.jsonl", &nexus("a", 3));
    let timeline = case.timeline().unwrap();
    let counts = |filter: &Filter, facet, containing, limit| {
        let counts = timeline.facet(filter, facet, containing, limit).unwrap();
        let values = counts.values.into_iter().map(|one| format!("{}={}", one.label, one.count));
        (values.collect::<Vec<_>>().join(" "), counts.distinct)
    };
    let chosen = Filter { sources: vec![2], ..Filter::default() };
    assert_eq!(counts(&chosen, Facet::Source, "", 1), ("x.jsonl=400 a.jsonl=3".into(), 2));
    assert_eq!(counts(&chosen, Facet::Chain, "", 9), ("a=3".into(), 1));
    let everything = Filter::default();
    assert_eq!(counts(&everything, Facet::Integrity, "", 9), ("unchained=400 intact=3".into(), 2));
    assert_eq!(counts(&everything, Facet::Resource, "FILE 3", 2).1, 11);
    let approvals = Filter { categories: vec![Category::Approval], ..Filter::default() };
    let expected = format!("approval={}", case.rows(&approvals).len());
    assert_eq!(counts(&approvals, Facet::Category, "approval", 9).0, expected);
}

#[test]
fn a_list_of_sound_records_says_that_their_chain_is_broken() {
    let mut case = Scratch::new();
    let mut log = nexus("a", 9);
    log.remove(4);
    case.add("a.jsonl", &log);
    case.add("b.jsonl", &nexus("b", 2));
    let summary = |filter| case.timeline().unwrap().summary(&filter).unwrap();
    let sound = summary(Filter { integrity: vec![Integrity::Intact], ..Filter::default() });
    assert_eq!((sound.total, sound.verdict), (9, Verdict::Broken));
    assert_eq!(
        sound.statement,
        "9 records, all intact but not anchored. 1 of the 2 chains is broken, so records may be \
         missing or changed."
    );
    assert_eq!(
        summary(Filter { chains: vec!["b".into()], ..Filter::default() }).verdict,
        Verdict::Intact
    );
    assert!(
        summary(Filter { search: "nowhere".into(), ..Filter::default() })
            .statement
            .contains("broken")
    );
}

#[test]
fn a_finding_or_a_place_in_the_chain_leads_to_its_record() {
    let mut case = Scratch::new();
    case.add("other.jsonl", &nexus("other", 2));
    let mut log = nexus("a", 8);
    edit(&mut log[5]);
    log.reverse();
    let assessment = case.add("a.jsonl", &log).assessment;
    let repeats = case.add("repeat.jsonl", &log[6..]).assessment.sources[1].index;
    let place = &assessment.findings[0].places[0];
    let key = RecordKey { source: place.source.unwrap(), row: place.row.unwrap() };

    let timeline = case.timeline().unwrap();
    let detail = timeline.record(key).unwrap();
    assert_eq!((detail.row.id.as_deref(), &detail.json), (Some("r5"), &log[2]));
    assert_eq!(detail.inspection.hashes_match, Some(false));
    assert_eq!(detail.findings[0].code, Code::HashMismatch);
    assert_eq!(timeline.at_position(detail.row.chain, 5), Some(key));
    assert_eq!(timeline.row(detail.next.unwrap()).unwrap().id.as_deref(), Some("r6"));

    let chain = Filter { chains: vec!["a".into()], ..Filter::default() };
    let offset = |filter, key| timeline.offset_of(filter, Order::OldestFirst, key).unwrap();
    assert_eq!(offset(&chain, key), Some(5));
    assert_eq!(offset(&chain, RecordKey { source: repeats, row: 0 }), Some(1));
    let named = Filter { records: Some(vec![detail.previous.unwrap()]), ..Filter::default() };
    assert_eq!((offset(&named, key), case.rows(&named)[0].id.as_deref()), (None, Some("r4")));

    let by_hash = Filter { search: detail.inspection.stored_hash.unwrap(), ..Filter::default() };
    let found: Vec<_> = case.rows(&by_hash).into_iter().filter_map(|row| row.id).collect();
    assert_eq!(found, ["r5", "r6"]);
}

#[test]
fn extreme_requests_are_answered() {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 3));
    let timeline = case.timeline().unwrap();
    let all_time = Filter { from: Some(i64::MIN), until: Some(i64::MAX), ..Filter::default() };
    for most in [0, 1, u32::MAX] {
        let buckets = timeline.histogram(&all_time, most).unwrap().buckets;
        assert_eq!(buckets.iter().map(|bucket| bucket.count).sum::<u64>(), 3);
    }
    let backwards = Filter { from: Some(5), until: Some(i64::MIN), ..Filter::default() };
    assert!(timeline.histogram(&backwards, 10).unwrap().buckets.is_empty());
    assert!(
        timeline.page(&all_time, Order::NewestFirst, u64::MAX, u32::MAX).unwrap().rows.is_empty()
    );
    for search in ["\"", "\"\n\"", "  ", "\"\" \"\""] {
        assert_eq!(case.rows(&Filter { search: search.into(), ..Filter::default() }).len(), 3);
    }
}
