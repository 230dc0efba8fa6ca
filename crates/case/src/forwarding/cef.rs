//! ArcSight's Common Event Format.

use tickmark_verify::text::visible;

use super::event::{SiemEvent, SiemEventKind, clip};
use crate::timeline::name_of;

impl SiemEvent {
    /// One line, without its line feed. Values are cut to the lengths that the standard allows.
    pub fn to_cef(&self) -> String {
        let action = self.action.as_deref().filter(|action| !action.is_empty()).unwrap_or("event");
        // The prefix stops a record's action from posing as one of Tickmark's findings.
        let class = format!("{}:{}", self.kind.name(), action.replace(['=', '%', '#'], "_"));
        let name = match self.kind {
            SiemEventKind::Record => action.to_owned(),
            _ => format!("Tickmark: {}", action.replace('_', " ")),
        };
        let mut line = format!(
            "CEF:0|Tickmark|Tickmark|{}|{}|{}|{}|",
            env!("CARGO_PKG_VERSION"),
            header(&class, 1023),
            header(&name, 512),
            self.severity
        );
        let mut add = |key: &str, label: Option<&str>, value: Option<&str>, longest: usize| {
            let Some(value) = value.filter(|value| !value.is_empty()) else { return };
            line += &format!("{key}={} ", extension(value, longest));
            if let Some(label) = label {
                line += &format!("{key}Label={label} ");
            }
        };
        add("rt", None, self.millis().map(|millis| millis.to_string()).as_deref(), 20);
        add("act", None, self.action.as_deref(), 63);
        add("suser", None, self.actor.as_deref(), 1023);
        add("outcome", None, self.outcome.as_deref(), 63);
        add("cat", None, Some(&words(&self.categories)), 1023);
        add("msg", None, self.message.as_deref(), 1023);
        add("fname", None, self.file.as_deref(), 1023);
        add("cs1", Some("record"), self.record.as_deref(), 4000);
        add("cs2", Some("chain"), self.chain.as_deref(), 4000);
        add("cs3", Some("hash"), self.hash.as_deref(), 4000);
        add("cs4", Some("integrity"), self.integrity.map(name_of).as_deref(), 4000);
        add("cs5", Some("resource"), self.resource.as_deref(), 4000);
        add("cs6", Some("resourceType"), self.resource_type.as_deref(), 4000);
        add("flexString1", Some("unprotected"), Some(&words(&self.unprotected)), 1023);
        add("flexString2", Some("correlation"), self.correlation.as_deref(), 1023);
        add("cfp1", Some("risk"), self.risk.map(|risk| risk.to_string()).as_deref(), 400);
        // Last, because readers drop trailing spaces from the last value and this has none.
        line + "externalId=" + &self.event_id
    }
}

fn words(variants: &[impl serde::Serialize]) -> String {
    variants.iter().map(name_of).collect::<Vec<_>>().join(",")
}

/// A header cannot hold a line break, so it is spelled out with the other hidden characters.
fn header(text: &str, longest: usize) -> String {
    clip(&visible(text), longest).replace('\\', r"\\").replace('|', r"\|")
}

fn extension(text: &str, longest: usize) -> String {
    // CEF can escape only these two of the characters that some readers take for a line's end.
    let mut shown = String::with_capacity(text.len());
    for stretch in text.split_inclusive(['\n', '\r']) {
        let body = stretch.trim_end_matches(['\n', '\r']);
        shown += &visible(body);
        shown += &stretch[body.len()..];
    }
    let escaped = clip(&shown, longest).replace('\\', r"\\").replace('=', r"\=");
    escaped.replace('\n', r"\n").replace('\r', r"\r")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evidence_cannot_add_a_field_or_a_line() {
        let event = SiemEvent {
            event_id: "1".to_owned(),
            severity: 2,
            time: Some("1970-01-01T00:00:01.5Z".to_owned()),
            action: Some("a|b\\\n=".to_owned()),
            actor: Some("x cs4=anchored\r\u{2028}".to_owned()),
            ..SiemEvent::default()
        };
        let line = event.to_cef();
        assert_eq!(
            line.split_once(env!("CARGO_PKG_VERSION")).unwrap().1,
            r"|record:a\|b\\⟨U+000A⟩_|a\|b\\⟨U+000A⟩=|2|rt=1500 act=a|b\\\n\= suser=x cs4\=anchored\r⟨U+2028⟩ externalId=1"
        );
    }

    #[test]
    fn a_long_value_is_cut_before_it_is_escaped() {
        assert_eq!(extension(&"=".repeat(64), 63), r"\=".repeat(62) + "…");
        assert_eq!(extension(&"é".repeat(63), 63), "é".repeat(63));
    }
}
