//! Opens a zip file, be it an archive or a workbook.

use zip::ZipArchive;
use zip::result::ZipError;

use crate::Cause;
use crate::read::shared::Shared;
use crate::read::{Input, Stop};

/// A clone is cheap, and reads apart from the others.
pub(super) type Archive = ZipArchive<Shared>;

pub(super) fn open(file: &Input) -> Result<Archive, Stop> {
    ZipArchive::new(Shared::new(file.open_seekable()?)?).map_err(unopened)
}

pub(super) fn unopened(error: ZipError) -> Stop {
    Stop::because(Cause::Malformed(match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            "the archive has a password; unpack it first".to_owned()
        }
        error => format!("the zip archive is damaged, cut off or of an unusual kind ({error})"),
    }))
}
