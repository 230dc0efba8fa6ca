//! Splunk's HTTP Event Collector.

use std::time::Instant;

use serde_json::{Value, json};
use tickmark_case::SiemEvent;
use url::Url;

use super::{Fate, LARGEST_ORIGINAL, Link, Wire, lines, pruned};
use crate::http::{Failure, Reply, under};

/// Success, and the two codes for "taken, but nearly full".
const TAKEN: [u64; 3] = [0, 24, 25];
/// With HTTP 400, these blame an event. Any other code blames the token or the index.
const BAD_EVENT: [u64; 5] = [5, 6, 12, 13, 15];

pub(super) struct Splunk {
    link: Link,
    collector: Url,
    index: Option<String>,
    acknowledge: bool,
    channel: String,
}

impl Splunk {
    pub(super) fn new(link: Link, index: Option<String>, acknowledge: bool) -> Self {
        // People paste the server's address, or the whole collector URL.
        let mut base = link.url.clone();
        base.set_path(link.url.path().split("/services/collector").next().unwrap_or_default());
        let collector = under(&base, &["services", "collector"]);
        Self { link, collector, index, acknowledge, channel: uuid::Uuid::new_v4().to_string() }
    }

    fn post(&self, path: &str, body: &str) -> Result<Reply, Failure> {
        let authorization = format!("Splunk {}", self.link.secret);
        let headers = [
            ("authorization", authorization.as_str()),
            ("content-type", "application/json"),
            ("x-splunk-request-channel", &self.channel),
        ];
        self.link.post(&under(&self.collector, &[path]), &headers, body)
    }

    /// HTTP 200 says only that the batch looked valid. This waits to hear that it was indexed.
    fn await_indexing(&self, receipt: &Value) -> Result<(), Failure> {
        let Some(id) = receipt["ackId"].as_u64().or(receipt["ackID"].as_u64()) else {
            return Err(Failure::lasting("indexer acknowledgment is not turned on for this token"));
        };
        let start = Instant::now();
        while start.elapsed() < self.link.pace.timeout {
            let reply = self.post("ack", &json!({ "acks": [id] }).to_string())?;
            if reply.status != 200 {
                return Err(setting_failure(&reply));
            }
            if reply.json()["acks"][id.to_string()] == true {
                return Ok(());
            }
            std::thread::sleep(self.link.pace.backoff / 2);
        }
        Err(Failure::passing("Splunk took the events but did not confirm that it indexed them"))
    }
}

impl Wire for Splunk {
    fn encode(&self, event: SiemEvent) -> String {
        let envelope = json!({
            "time": event.millis().map(|millis| millis as f64 / 1000.0),
            "source": "tickmark",
            "sourcetype": format!("tickmark:{}", event.kind.name()),
            "index": self.index,
            "event": event.within(LARGEST_ORIGINAL),
        });
        pruned(envelope).to_string()
    }

    fn send(&mut self, events: &[&str]) -> Result<Vec<Fate>, Failure> {
        let reply = self.post("event", &lines(events))?;
        let body = reply.json();
        let code_is_in =
            |codes: &[u64]| body["code"].as_u64().is_some_and(|code| codes.contains(&code));
        if reply.status == 200 && code_is_in(&TAKEN) {
            if self.acknowledge {
                self.await_indexing(&body)?;
            }
            return Ok(vec![Fate::Accepted; events.len()]);
        }
        if reply.status != 413 && !(reply.status == 400 && code_is_in(&BAD_EVENT)) {
            return Err(setting_failure(&reply));
        }
        let failure = reply.failure(body["text"].as_str());
        match body["invalid-event-number"].as_u64().and_then(|number| usize::try_from(number).ok())
        {
            Some(bad) if bad < events.len() => {
                // Splunk has kept the events before the bad one, but will never acknowledge them.
                let earlier = if self.acknowledge { Fate::Untried } else { Fate::Accepted };
                let mut fates = vec![earlier; bad];
                fates.push(Fate::Refused(failure.reason));
                fates.resize(events.len(), Fate::Untried);
                Ok(fates)
            }
            _ => Err(failure),
        }
    }

    fn secrets(&self) -> Vec<String> {
        vec![self.link.secret.clone()]
    }
}

fn setting_failure(reply: &Reply) -> Failure {
    reply.failure(reply.json()["text"].as_str()).not_for_content()
}
