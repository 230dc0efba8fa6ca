//! The names and paths that Windows treats specially.

use std::borrow::Cow;
use std::path::Path;

use crate::{Error, Result};

/// With or without an extension, each of these names a device. So do `COM` and `LPT` with a digit.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];
/// A name may have 255 bytes. This leaves room for `-wal`, `.sig.json` and the like.
const LONGEST_NAME: usize = 240;
/// The limit is 260 characters, which SQLite's `-journal` or a draft's name counts towards.
const LONGEST_PLAIN_PATH: usize = 240;

/// The nearest name to `name` that a file can have on Windows, and so on any system.
pub fn portable_name(name: &str) -> String {
    let is_forbidden = |letter: char| letter.is_control() || r#"<>:"/\|?*"#.contains(letter);
    let mut name = name.replace(is_forbidden, "-").trim_end_matches(['.', ' ']).to_owned();
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let is_port = stem
        .strip_prefix("COM")
        .or(stem.strip_prefix("LPT"))
        .is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number));
    if name.is_empty() || is_port || DEVICES.contains(&stem.as_str()) {
        name.insert(0, '_');
    }
    if name.len() > LONGEST_NAME {
        let extension = name.rfind('.').filter(|dot| name.len() - dot <= 12).unwrap_or(name.len());
        let kept = name.floor_char_boundary(LONGEST_NAME - (name.len() - extension));
        name.replace_range(kept..extension, "");
    }
    name
}

/// On Windows, refuses a name that would send a file to a device or a hidden stream, or change.
pub fn require_usable_name(path: &Path) -> Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let portable = portable_name(&name);
    if cfg!(windows) && portable != name {
        return Err(Error::Invalid(format!(
            "a file cannot be called {name} on Windows; try {portable}"
        )));
    }
    Ok(())
}

/// A form of `path` that is free of Windows's limit on length. The standard library sees to that by
/// itself, but SQLite does not, and nor does `tempfile` when it renames a file.
pub(crate) fn long_form(path: &Path) -> Cow<'_, Path> {
    let absolute = cfg!(windows).then(|| std::path::absolute(path).ok()).flatten();
    match absolute.as_deref().and_then(Path::to_str).and_then(verbatim) {
        Some(long) => Cow::Owned(long.into()),
        None => Cow::Borrowed(path),
    }
}

fn verbatim(path: &str) -> Option<String> {
    if path.len() <= LONGEST_PLAIN_PATH || path.starts_with(r"\\?\") {
        return None;
    }
    Some(match path.strip_prefix(r"\\") {
        Some(share) => format!(r"\\?\UNC\{share}"),
        None => format!(r"\\?\{path}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_path_is_made_verbatim() {
        let deep = r"client\".repeat(40);
        assert_eq!(verbatim(r"C:\cases\a.tickmark"), None);
        assert_eq!(verbatim(&format!(r"C:\{deep}a")), Some(format!(r"\\?\C:\{deep}a")));
        assert_eq!(verbatim(&format!(r"\\fs\{deep}a")), Some(format!(r"\\?\UNC\fs\{deep}a")));
        assert_eq!(verbatim(&format!(r"\\?\C:\{deep}a")), None);
    }
}
