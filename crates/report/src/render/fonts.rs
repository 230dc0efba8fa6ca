//! Fonts for a PDF. The built-in ones cover Latin, Greek and Cyrillic; the machine's fill in the rest.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use typst::foundations::Bytes;
use typst::text::{Font, FontInfo};

static BUILT_IN: LazyLock<Vec<Font>> = LazyLock::new(|| {
    let fonts = typst_assets::fonts().flat_map(|data| Font::iter(Bytes::new(data)));
    fonts
        .filter(|font| ["Libertinus Serif", "DejaVu Sans Mono"].contains(&&*font.info().family))
        .collect()
});

pub(super) fn built_in() -> Vec<Font> {
    BUILT_IN.clone()
}

/// As few of the machine's fonts as will show the `missing` characters.
pub(super) fn installed_for(mut missing: BTreeSet<char>) -> Vec<Font> {
    let mut installed = fontdb::Database::new();
    installed.load_system_fonts();
    let mut faces: Vec<_> = installed.faces().collect();
    // Upright and regular first, then by name, so that the choice is the same each time.
    faces.sort_by_key(|face| {
        (face.style != fontdb::Style::Normal, face.weight.0.abs_diff(400), &face.post_script_name)
    });
    let mut fonts = Vec::new();
    for face in faces {
        if missing.is_empty() {
            break;
        }
        let font = installed.with_face_data(face.id, |data, index| {
            // A last-resort font draws a box for every character.
            let info = FontInfo::new(data, index).filter(|info| !info.is_last_resort())?;
            let before = missing.len();
            missing.retain(|&character| !info.coverage.contains(character.into()));
            (missing.len() < before).then(|| Font::new(Bytes::new(data.to_vec()), index))?
        });
        fonts.extend(font.flatten());
    }
    fonts
}
