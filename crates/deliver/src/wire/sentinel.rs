//! Microsoft Sentinel, through Azure Monitor's Logs Ingestion API.

use serde_json::json;
use tickmark_case::SiemEvent;
use url::{Url, form_urlencoded};

use super::{Fate, Link, Wire, array, pruned};
use crate::http::{Failure, Reply, under};

/// Azure silently cuts a field at 64 KB, and half a record would mislead.
const LARGEST_FIELD: usize = 60_000;

/// The client-credentials flow. The secret is the link's.
pub(super) struct SignIn {
    pub(super) url: Url,
    pub(super) client_id: String,
    pub(super) scope: String,
}

pub(super) struct Sentinel {
    link: Link,
    sign_in: SignIn,
    stream: Url,
    token: Option<String>,
}

impl Sentinel {
    pub(super) fn new(link: Link, sign_in: SignIn, rule: &str, stream: &str) -> Self {
        let mut stream = under(&link.url, &["dataCollectionRules", rule, "streams", stream]);
        stream.set_query(Some("api-version=2023-01-01"));
        Self { link, sign_in, stream, token: None }
    }

    fn new_token(&self) -> Result<String, Failure> {
        let form = form_urlencoded::Serializer::new(String::new())
            .append_pair("grant_type", "client_credentials")
            .append_pair("client_id", &self.sign_in.client_id)
            .append_pair("client_secret", &self.link.secret)
            .append_pair("scope", &self.sign_in.scope)
            .finish();
        let headers = [("content-type", "application/x-www-form-urlencoded")];
        let reply = self.link.post(&self.sign_in.url, &headers, &form)?;
        let body = reply.json();
        match body["access_token"].as_str() {
            Some(token) if reply.status == 200 => Ok(token.to_owned()),
            _ => {
                let detail = body["error_description"].as_str().unwrap_or("no token was given");
                Err(reply.failure(Some(&format!("signing in failed: {detail}"))).not_for_content())
            }
        }
    }

    fn upload(&mut self, body: &str) -> Result<Reply, Failure> {
        let token = self.token.take().map_or_else(|| self.new_token(), Ok)?;
        let authorization = format!("Bearer {token}");
        self.token = Some(token);
        let headers = [("authorization", &*authorization), ("content-type", "application/json")];
        self.link.post(&self.stream, &headers, body)
    }
}

impl Wire for Sentinel {
    fn encode(&self, event: SiemEvent) -> String {
        let event = event.within(LARGEST_FIELD);
        // Azure replaces a `TimeGenerated` over two days old, so the real time has its own column.
        let row = json!({
            "TimeGenerated": jiff::Timestamp::now().to_string(),
            "EventTime": event.time,
            "EventId": event.event_id,
            "EventKind": event.kind,
            "Severity": event.severity,
            "Action": event.action,
            "Actor": event.actor,
            "Resource": event.resource,
            "Outcome": event.outcome,
            "Integrity": event.integrity,
            "Message": event.message,
            "Original": event.original,
            "Details": event.without_original(),
        });
        pruned(row).to_string()
    }

    fn send(&mut self, events: &[&str]) -> Result<Vec<Fate>, Failure> {
        let (body, had_token) = (array(events), self.token.is_some());
        let mut reply = self.upload(&body)?;
        if had_token && (reply.status == 401 || reply.status == 403) {
            // Tokens expire after about an hour.
            self.token = None;
            reply = self.upload(&body)?;
        }
        if reply.status == 204 {
            return Ok(vec![Fate::Accepted; events.len()]);
        }
        // Azure does not judge rows one by one: a 400 is about the rule or the stream.
        let failure = reply.failure(reply.json()["error"]["message"].as_str());
        Err(if reply.status == 413 { failure } else { failure.not_for_content() })
    }

    fn secrets(&self) -> Vec<String> {
        self.token.iter().chain([&self.link.secret]).cloned().collect()
    }
}
