//! Files that appear whole or not at all.

use std::fs;
use std::path::Path;

use tempfile::NamedTempFile;

use crate::file_name::{long_form, require_usable_name};
use crate::{Error, Result};

/// A file that can be renamed to `path`, with the permissions that a new file there would get.
pub(crate) fn temporary_beside(path: &Path) -> Result<NamedTempFile> {
    require_usable_name(path)?;
    let absolute = std::path::absolute(path).map_err(Error::io(path))?;
    let folder = absolute.parent().unwrap_or(&absolute);
    let create =
        |name: &Path| fs::File::options().read(true).write(true).create_new(true).open(name);
    let made = tempfile::Builder::new().prefix(".tickmark-").make_in(long_form(folder), create);
    made.map_err(Error::io(path))
}
