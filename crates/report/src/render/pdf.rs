//! A report as a PDF, laid out by Typst from `report.typ`.

use std::collections::BTreeSet;

use serde_json::Value;
use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Dict, Duration, IntoValue};
use typst::layout::{Frame, FrameItem};
use typst::syntax::{FileId, Source};
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, World};
use typst_layout::PagedDocument;

use super::fonts;
use crate::document::Document;
use crate::{Error, Paper, Result};

const TEMPLATE: &str = include_str!("report.typ");

pub(super) fn render(document: &Document, paper: Paper) -> Result<Vec<u8>> {
    let mut input = serde_json::to_value(document).map_err(Error::layout)?;
    input["paper"] = match paper {
        Paper::A4 => "a4",
        Paper::Letter => "us-letter",
    }
    .into();
    let mut foreign = BTreeSet::new();
    let built_in = fonts::built_in();
    let is_covered = |character: char| {
        built_in.iter().any(|font| font.info().coverage.contains(character.into()))
    };
    each_text(&mut input, &mut |text| {
        foreign.extend(text.chars().filter(|character| !character.is_ascii()))
    });
    foreign.retain(|&character| !is_covered(character));

    let installed = if foreign.is_empty() { Vec::new() } else { fonts::installed_for(foreign) };
    let pdf = if installed.is_empty() {
        typeset(input, built_in)
    } else {
        // An installed font may be damaged, or forbid embedding. The report does not depend on it.
        typeset(input.clone(), [built_in.clone(), installed].concat())
            .or_else(|_| typeset(input, built_in))
    };
    // Typst remembers what it laid out, which a long-running window has no use for.
    typst::comemo::evict(0);
    pdf
}

/// Typst draws a box for a character that no font has, and says nothing. Such characters are
/// spelled out instead, so that no name is lost.
fn typeset(mut input: Value, fonts: Vec<Font>) -> Result<Vec<u8>> {
    let mut pages = lay_out(&input, &fonts)?;
    let mut lost = BTreeSet::new();
    pages.pages().iter().for_each(|page| find_boxes(&page.frame, &mut lost));
    if !lost.is_empty() {
        let spell = |character: char| match lost.contains(&character) {
            true => format!("⟨U+{:04X}⟩", u32::from(character)),
            false => character.to_string(),
        };
        each_text(&mut input, &mut |text| *text = text.chars().map(spell).collect());
        let footer = input["footer"].as_str().unwrap_or_default();
        input["footer"] =
            format!("{footer} · ⟨U+…⟩ is a character with no font here; the HTML form shows it")
                .into();
        pages = lay_out(&input, &fonts)?;
    }
    typst_pdf::pdf(&pages, &typst_pdf::PdfOptions::default()).map_err(|problems| failure(&problems))
}

/// Visits every string that will be shown. Queries are not shown, and are dropped on the way.
fn each_text(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::String(text) => visit(text),
        Value::Array(items) => items.iter_mut().for_each(|item| each_text(item, visit)),
        Value::Object(members) => {
            members.remove("query");
            members.values_mut().for_each(|member| each_text(member, visit));
        }
        _ => {}
    }
}

fn find_boxes(frame: &Frame, lost: &mut BTreeSet<char>) {
    for (_, item) in frame.items() {
        match item {
            FrameItem::Group(group) => find_boxes(&group.frame, lost),
            FrameItem::Text(run) => {
                let boxes = run.glyphs.iter().filter(|glyph| glyph.id == 0);
                let characters =
                    boxes.filter_map(|glyph| run.text.get(glyph.range())).flat_map(str::chars);
                lost.extend(characters.filter(|character| !character.is_ascii()));
            }
            _ => {}
        }
    }
}

fn lay_out(input: &Value, fonts: &[Font]) -> Result<PagedDocument> {
    let inputs = Dict::from_iter([("document".into(), input.to_string().into_value())]);
    let world = Template {
        library: LazyHash::new(Library::builder().with_inputs(inputs).build()),
        book: LazyHash::new(FontBook::from_fonts(fonts)),
        source: Source::detached(TEMPLATE),
        fonts,
    };
    typst::compile(&world).output.map_err(|problems| failure(&problems))
}

fn failure(problems: &[SourceDiagnostic]) -> Error {
    Error::layout(
        problems.iter().map(|problem| problem.message.as_str()).collect::<Vec<_>>().join("; "),
    )
}

/// All that Typst can reach: the template and the fonts. It has no files, packages or clock.
struct Template<'a> {
    library: LazyHash<Library>,
    book: LazyHash<FontBook>,
    source: Source,
    fonts: &'a [Font],
}

impl World for Template<'_> {
    fn library(&self) -> &LazyHash<Library> {
        &self.library
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.book
    }

    fn main(&self) -> FileId {
        self.source.id()
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        if id == self.source.id() { Ok(self.source.clone()) } else { Err(FileError::AccessDenied) }
    }

    fn file(&self, _: FileId) -> FileResult<Bytes> {
        Err(FileError::AccessDenied)
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.fonts.get(index).cloned()
    }

    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        None
    }
}
