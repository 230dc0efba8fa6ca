//! Nothing is lost while a destination is down, slow or choosy.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Barrier};
use std::time::Duration;

use tickmark_case::{AlertKind, Case, Disposition};
use tickmark_deliver::{Error, deliver, set_up_destination};
use tickmark_verify::Progress;

use crate::mock::{Mock, Response};
use crate::support::{Bench, SECRET, destination, edited, ids, json_webhook, log, texts, values};

fn bench(mock: &Mock, records: usize) -> Bench {
    let mut bench = Bench::new();
    bench.forward_to(mock, json_webhook());
    bench.import("a.jsonl", &log(records));
    bench
}

fn records_from(mock: &Mock, first_request: usize) -> Vec<String> {
    let requests = &mock.requests()[first_request..];
    requests.iter().flat_map(|request| texts(&values(&request.body), "/record")).collect()
}

#[test]
fn a_destination_that_is_down_gets_three_retries_and_later_everything() {
    let mock = Mock::start(|number, _| match number {
        0 | 1 => Response::hang_up(),
        2 | 3 => Response::new(503, "down"),
        _ => Response::new(200, ""),
    });
    let mut bench = bench(&mock, 1200);
    let status = bench.deliver();
    assert_eq!((status.delivered, status.waiting, status.is_failing), (0, 1200, true));
    assert_eq!(bench.alerts(), [AlertKind::Backlog]);
    let times: Vec<_> = mock.requests().iter().map(|request| request.at).collect();
    assert_eq!(times.len(), 4);
    for (pair, factor) in times.windows(2).zip([1, 2, 4]) {
        assert!(pair[1] - pair[0] >= bench.machine.pace.backoff * factor);
    }

    bench.case = Case::open(&bench.path("a.tickmark")).unwrap();
    let status = bench.deliver();
    assert_eq!((status.delivered, status.waiting, status.is_failing), (1200, 0, false));
    assert_eq!(status.last_error.unwrap(), "HTTP 503 Service Unavailable: down");
    assert_eq!(records_from(&mock, 4), ids(0..1200));
}

#[test]
fn the_alert_comes_past_a_thousand_and_only_once() {
    let mut bench = bench(&Mock::start(|_, _| Response::hang_up()), 1000);
    assert_eq!(bench.alerts(), []);
    bench.import("b.jsonl", &log(1001)[1000..]);
    bench.import("c.jsonl", &log(1002)[1001..]);
    assert_eq!(bench.alerts(), [AlertKind::Backlog]);
}

#[test]
fn a_slow_destination_times_out_and_is_tried_again() {
    let is_slow = Arc::new(AtomicBool::new(true));
    let flag = Arc::clone(&is_slow);
    let mock = Mock::start(move |_, _| {
        while flag.load(SeqCst) {
            std::thread::sleep(Duration::from_millis(20));
        }
        Response::new(200, "")
    });
    let mut bench = bench(&mock, 3);
    let patient = std::mem::replace(&mut bench.machine.pace.timeout, Duration::from_millis(200));
    let status = bench.deliver();
    assert_eq!(
        (status.waiting, status.last_error.as_deref()),
        (3, Some("the server did not answer in time"))
    );
    is_slow.store(false, SeqCst);
    bench.machine.pace.timeout = patient;
    assert_eq!(bench.deliver().delivered, 3);
}

#[test]
fn an_import_does_not_wait_for_a_delivery_and_no_two_deliver_at_once() {
    let gate = Arc::new(Barrier::new(2));
    let held = Arc::clone(&gate);
    let mock = Mock::start(move |number, _| {
        if number == 0 {
            held.wait();
            held.wait();
        }
        Response::new(200, "")
    });
    let mut bench = bench(&mock, 3);
    let (mut other, machine) = (Case::open(bench.case.path()).unwrap(), bench.machine.clone());
    let sender =
        std::thread::spawn(move || deliver(&mut other, &machine, "siem", &Progress::default()));
    gate.wait();
    bench.import("b.jsonl", &log(5)[3..]);
    let second = deliver(&mut bench.case, &bench.machine, "siem", &Progress::default());
    assert!(matches!(second, Err(Error::Busy(_))));
    gate.wait();
    assert_eq!(sender.join().unwrap().unwrap().delivered, 5);
    assert_eq!(records_from(&mock, 0), ids(0..5));
}

#[test]
fn retry_after_is_honoured_within_a_run_and_across_runs() {
    let mock = Mock::start(|number, _| match number {
        0 => Response::with_header(429, "retry-after: 1", ""),
        _ => Response::with_header(429, "retry-after: 3600", ""),
    });
    let mut bench = bench(&mock, 3);
    bench.deliver();
    assert_eq!(bench.deliver().waiting, 3);
    let requests = mock.requests();
    assert_eq!(requests.len(), 2);
    assert!(requests[1].at - requests[0].at >= Duration::from_secs(1));
}

#[test]
fn one_event_that_offends_is_found_and_kept_while_the_rest_go() {
    let mock = Mock::start(|_, request| match texts(&values(&request.body), "/record") {
        records if records.len() > 8 => Response::new(413, ""),
        records if records.contains(&"r11".to_owned()) => Response::new(400, "no"),
        _ => Response::new(200, ""),
    });
    let mut bench = bench(&mock, 30);
    let status = bench.deliver();
    assert_eq!((status.delivered, status.refused, status.waiting), (29, 1, 0));
    bench.archive_to_folder();
    assert_eq!(bench.plan().files[0].disposition, Disposition::Undelivered);
    assert!(bench.case.remove_destination("siem", false).is_err());
    assert_eq!(bench.case.delivery_status("siem").unwrap().refused, 1);
}

#[test]
fn a_destination_that_refuses_everything_is_not_offered_everything() {
    let status = bench(&Mock::start(|_, _| Response::new(400, "no")), 100).deliver();
    assert_eq!((status.refused, status.waiting, status.is_failing), (20, 80, true));
}

#[test]
fn a_secret_that_the_server_repeats_stays_out_of_the_case() {
    let mock = Mock::start(|_, request| Response::new(401, &request.headers["authorization"]));
    let mut bench = bench(&mock, 1);
    assert_eq!(bench.deliver().last_error.unwrap(), "HTTP 401 Unauthorized: Bearer [secret]");
    assert!(bench.case_holds("Bearer [secret]") && !bench.case_holds(SECRET));
}

#[test]
fn a_new_destination_gets_the_past_only_if_it_asks() {
    let mock = Mock::start(|_, _| Response::new(200, ""));
    for (backfill, findings_only, expected) in
        [(false, false, 0), (true, false, 4), (true, true, 1)]
    {
        let (mut bench, mut records) = (Bench::new(), log(3));
        records[1] = edited(&records[1]);
        bench.import("a.jsonl", &records);
        let mut destination = destination(&mock.url, json_webhook());
        destination.findings_only = findings_only;
        set_up_destination(&mut bench.case, &bench.machine, &destination, None, backfill).unwrap();
        assert_eq!(bench.deliver().delivered, expected);
    }
}
