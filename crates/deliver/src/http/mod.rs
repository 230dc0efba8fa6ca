//! The rules for every connection: where it may go, whom it trusts and how long it waits.

use std::time::Duration;

use jiff::Timestamp;
use tickmark_case::Endpoint;
use ureq::http::{Response, StatusCode};
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig};
use ureq::{Agent, Body};
use url::{Host, Url};

use crate::Pace;
use crate::error::{Error, Result};

/// A bulk reply for a full batch of refusals is a few hundred kilobytes.
const LONGEST_REPLY: u64 = 8 << 20;
/// A server that asks for longer is more likely wrong than busy.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

/// Reads an address, and refuses one that is unsafe to contact or to keep in a case.
pub(crate) fn address(text: &str) -> Result<Url> {
    let refuse = |why: &str| Err(Error::Setup(why.to_owned()));
    let Ok(url) = Url::parse(text.trim()) else {
        return refuse("the address must be a full URL, starting with https://");
    };
    let is_loopback = match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        Some(Host::Domain(name)) => name == "localhost",
        None => false,
    };
    let has_secret = !url.username().is_empty()
        || url.password().is_some()
        || url.query_pairs().any(|(name, _)| names_a_secret(&name));
    match url.scheme() {
        _ if has_secret => refuse(
            "the address holds a credential, which would be saved in the case; \
             take it out and give it as the secret",
        ),
        "https" => Ok(url),
        "http" if is_loopback => Ok(url),
        "http" => refuse("plain http:// is allowed only to this computer; use https://"),
        _ => refuse("the address must start with https://"),
    }
}

fn names_a_secret(parameter: &str) -> bool {
    let name = parameter.to_ascii_lowercase();
    ["token", "secret", "password", "key", "auth", "signature"]
        .iter()
        .any(|word| name.contains(word))
        || ["sig", "code"].contains(&name.as_str())
}

/// `base` with more path. Each segment is escaped, so it cannot lead anywhere else.
pub(crate) fn under(base: &Url, segments: &[&str]) -> Url {
    let mut url = base.clone();
    if let Ok(mut path) = url.path_segments_mut() {
        path.pop_if_empty().extend(segments);
    }
    url
}

/// Checks an endpoint without contacting it.
pub(crate) fn check(endpoint: &Endpoint) -> Result<Url> {
    endpoint.ca.as_deref().map(authorities).transpose()?;
    address(&endpoint.url)
}

fn authorities(pem: &str) -> Result<Vec<Certificate<'static>>> {
    if pem.contains("PRIVATE KEY") {
        let why = "the CA file holds a private key, which would be saved in the case; \
                   give only the certificate";
        return Err(Error::Setup(why.to_owned()));
    }
    let mut certificates = Vec::new();
    for item in ureq::tls::parse_pem(pem.trim_start_matches('\u{FEFF}').as_bytes()) {
        let item =
            item.map_err(|error| Error::Setup(format!("the CA file is damaged: {error}")))?;
        if let PemItem::Certificate(certificate) = item {
            certificates.push(certificate);
        }
    }
    if certificates.is_empty() {
        return Err(Error::Setup("the CA file holds no PEM certificate".to_owned()));
    }
    Ok(certificates)
}

/// An agent that goes only where it is told: it follows no redirect and finds no proxy by itself.
/// With `ca`, it trusts those authorities alone.
pub(crate) fn agent(ca: Option<&str>, pace: &Pace) -> Result<Agent> {
    let roots = match ca {
        Some(pem) => RootCerts::new_with_certs(&authorities(pem)?),
        None => RootCerts::WebPki,
    };
    let timeout = Some(pace.timeout);
    let config = Agent::config_builder()
        .tls_config(TlsConfig::builder().root_certs(roots).build())
        .proxy(None)
        .max_redirects(0)
        .http_status_as_error(false)
        .user_agent(concat!("Tickmark/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(timeout)
        .timeout_connect(timeout)
        .timeout_recv_response(timeout)
        .timeout_per_read(timeout)
        .timeout_per_write(timeout);
    Ok(config.build().new_agent())
}

/// Why a request did not succeed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Failure {
    pub(crate) kind: FailureKind,
    pub(crate) reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FailureKind {
    /// Trying again may work, after `Retry-After` if the server gave one.
    Passing { retry_after: Option<Duration> },
    /// Nothing will work until somebody changes a setting.
    Lasting,
    /// The server dislikes what was sent, and might take a part of it.
    Content,
}

impl Failure {
    pub(crate) fn passing(reason: impl Into<String>) -> Self {
        Self { kind: FailureKind::Passing { retry_after: None }, reason: reason.into() }
    }

    pub(crate) fn after(self, retry_after: Option<Duration>) -> Self {
        Self { kind: FailureKind::Passing { retry_after }, ..self }
    }

    /// For a request in which no event could be to blame.
    pub(crate) fn not_for_content(self) -> Self {
        if self.kind == FailureKind::Content { Self::lasting(self.reason) } else { self }
    }

    pub(crate) fn lasting(reason: impl Into<String>) -> Self {
        Self { kind: FailureKind::Lasting, reason: reason.into() }
    }
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        use ureq::Error::{BadUri, HostNotFound, Http, Io, Timeout};
        match error {
            _ if error.to_string().contains("certificate") => Self::lasting(format!(
                "the server's certificate is not trusted ({error}); \
                 if a private authority issued it, give that authority's certificate as the CA"
            )),
            Timeout(_) => Self::passing("the server did not answer in time"),
            HostNotFound => Self::passing("the server's name was not found"),
            // Their own messages may quote the address, with a signature or a secret in it.
            BadUri(_) | Http(_) => Self::lasting("the address or a header cannot be sent"),
            Io(error) => Self::passing(format!("the connection failed: {error}")),
            _ => Self::passing(format!("the connection failed: {error}")),
        }
    }
}

/// A short reply, read whole.
pub(crate) struct Reply {
    pub(crate) status: StatusCode,
    pub(crate) body: String,
    pub(crate) retry_after: Option<Duration>,
}

impl Reply {
    pub(crate) fn read(mut response: Response<Body>) -> Result<Self, Failure> {
        let body = response.body_mut().with_config().limit(LONGEST_REPLY).read_to_vec()?;
        let retry_after = response.headers().get("retry-after");
        Ok(Self {
            status: response.status(),
            body: String::from_utf8_lossy(&body).into_owned(),
            retry_after: retry_after.and_then(|value| retry_after_of(value.to_str().ok()?)),
        })
    }

    /// Null if the body is not JSON.
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.body).unwrap_or_default()
    }

    /// What the status means, for a reply that the protocol does not count as acceptance.
    pub(crate) fn failure(&self, detail: Option<&str>) -> Failure {
        let kind = match self.status.as_u16() {
            408 | 409 | 425 | 429 | 500.. => FailureKind::Passing { retry_after: self.retry_after },
            400 | 413 | 422 => FailureKind::Content,
            _ => FailureKind::Lasting,
        };
        let mut reason = format!("HTTP {}", self.status);
        if self.status.is_success() {
            reason += ", but the reply does not confirm receipt";
        } else if self.status.is_redirection() {
            reason += ", and redirects are not followed";
        }
        let detail = detail.unwrap_or(&self.body).trim();
        if !detail.is_empty() {
            reason = format!("{reason}: {detail}");
        }
        Failure { kind, reason }
    }
}

/// Seconds, or an HTTP date.
fn retry_after_of(value: &str) -> Option<Duration> {
    let wait = value.trim().parse().map(Duration::from_secs).ok().or_else(|| {
        let time = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(value).ok()?;
        Duration::try_from(time.duration_since(Timestamp::now())).ok()
    })?;
    Some(wait.min(LONGEST_RETRY_AFTER))
}

#[cfg(test)]
mod tests {
    use super::*;

    // These only read text. Nothing here opens a connection.
    #[test]
    fn plain_http_is_for_loopback_alone() {
        for good in
            ["http://127.0.0.1:1/a", "http://[::1]/", "http://localhost", "https://a.invalid"]
        {
            assert!(address(good).is_ok(), "{good}");
        }
        for bad in ["http://a.invalid", "http://localhost.invalid", "ftp://localhost", "a.invalid"]
        {
            assert!(address(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn an_address_cannot_carry_a_credential_into_the_case() {
        for bad in ["https://me:hush@a.invalid", "https://a.invalid/?api_key=hush"] {
            let message = address(bad).unwrap_err().to_string();
            assert!(message.contains("credential") && !message.contains("hush"), "{message}");
        }
        assert!(address("https://a.invalid/?api-version=2").is_ok());
    }

    #[test]
    fn path_segments_stay_segments() {
        let base = address("https://a.invalid/es/").unwrap();
        assert_eq!(under(&base, &["a/b?c", "_bulk"]).path(), "/es/a%2Fb%3Fc/_bulk");
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        assert_eq!(retry_after_of("120"), Some(Duration::from_secs(120)));
        assert_eq!(retry_after_of("Fri, 01 Jan 2100 00:00:00 GMT"), Some(LONGEST_RETRY_AFTER));
        assert_eq!(retry_after_of("Wed, 21 Oct 2015 07:28:00 GMT"), None);
        assert_eq!(retry_after_of("soon"), None);
    }
}
