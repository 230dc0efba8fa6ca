//! Errors as the page receives them: a code for the program, and words for the user.

use std::error::Error;
use std::path::Path;

use serde::Serialize;
use ts_rs::TS;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug, Serialize, TS)]
pub struct Failure {
    pub code: &'static str,
    pub message: String,
}

impl Failure {
    /// A request that is refused, in plain words.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self { code: "invalid", message: message.into() }
    }

    /// The user stopped the job or dismissed its dialog. The page shows nothing.
    pub fn cancelled() -> Self {
        Self { code: "cancelled", message: "cancelled".to_owned() }
    }

    /// A fault in Tickmark itself.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        Self { code: "internal", message: format!("Tickmark met an internal fault: {cause}") }
    }

    /// For `map_err`, so that the message names the file.
    pub fn io(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |error| Self { code: "io", message: format!("{}: {error}", path.display()) }
    }
}

impl<E: Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let code = std::iter::successors(Some(&error as &dyn Error), |&error| error.source())
            .find_map(|error| error.downcast_ref().map(tickmark_case::Error::code));
        Self { code: code.unwrap_or("failed"), message: error.to_string() }
    }
}
