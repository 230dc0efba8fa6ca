//! A POST of CEF lines, or of a JSON array.

use serde_json::{Value, json};
use tickmark_case::{Auth, SiemEvent};

use super::{Fate, LARGEST_ORIGINAL, Link, Wire, array, lines};
use crate::http::{Failure, Reply};

pub(super) struct Webhook {
    pub(super) link: Link,
    pub(super) auth: Auth,
    pub(super) is_cef: bool,
}

impl Wire for Webhook {
    fn encode(&self, event: SiemEvent) -> String {
        if self.is_cef { event.to_cef() } else { json!(event.within(LARGEST_ORIGINAL)).to_string() }
    }

    fn send(&mut self, events: &[&str]) -> Result<Vec<Fate>, Failure> {
        let (content_type, body) = if self.is_cef {
            ("text/plain; charset=utf-8", lines(events))
        } else {
            ("application/json", array(events))
        };
        let reply = self.link.post_as(&self.auth, &self.link.url, content_type, &body)?;
        if is_web_page(&reply) {
            Err(reply.failure(Some("it is a web page")))
        } else if !reply.status.is_success() || reply.status == 207 || says_no(&reply.json()) {
            Err(reply.failure(None))
        } else {
            Ok(vec![Fate::Accepted; events.len()])
        }
    }

    fn secrets(&self) -> Vec<String> {
        self.link.secrets(&self.auth)
    }
}

/// A gateway's sign-in page comes with HTTP 200.
fn is_web_page(reply: &Reply) -> bool {
    let opening = reply.body.trim_start().chars().take(14).collect::<String>().to_ascii_lowercase();
    opening.starts_with("<!doctype html") || opening.starts_with("<html")
}

/// Webhooks have no standard reply. These are the usual ways to say no under HTTP 200.
fn says_no(body: &Value) -> bool {
    let is_set = |value: &Value| match value {
        Value::Null => false,
        Value::Bool(flag) => *flag,
        Value::Number(number) => number.as_f64() != Some(0.0),
        Value::String(text) => !text.is_empty(),
        Value::Array(items) => !items.is_empty(),
        Value::Object(members) => !members.is_empty(),
    };
    body["ok"] == false
        || body["success"] == false
        || body["status"] == "error"
        || is_set(&body["error"])
        || is_set(&body["errors"])
}
