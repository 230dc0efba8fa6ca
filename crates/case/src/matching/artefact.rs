//! Finds the records that hold a digest of a file.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD_NO_PAD, URL_SAFE_NO_PAD};
use serde::Serialize;
use sha2::{Digest, Sha256, Sha384, Sha512};
use sha3::Sha3_256;
use tickmark_verify::json::{self, Canonicalization, Document};
use tickmark_verify::{Input, Progress, Protection};
use ts_rs::TS;

use crate::{Error, Filter, Result, Row, Timeline};

/// A larger file is hashed only as it is.
const MAX_RESPELLED_BYTES: u64 = 16 << 20;
const MAX_LISTED: usize = 200;

/// The lengths of 32, 48 and 64 bytes in base64 with no padding.
const BASE64_LENGTHS: [usize; 3] = [43, 64, 86];
const EXACT: &str = "the file exactly as it is";

/// Where the evidence holds a digest of some file.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct ArtefactSearch {
    /// The file's name.
    pub name: String,
    /// The SHA-256 of its bytes, in hex.
    pub sha256: String,
    /// How many records hold a digest of it.
    pub records: u64,
    /// The fields that hold one, in the first 200 of those records.
    pub matches: Vec<ArtefactMatch>,
}

/// A field that holds a digest of the file.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct ArtefactMatch {
    /// The record.
    pub row: Row,
    /// The field's dotted name.
    pub field: String,
    /// The record's own hash covers the field. Otherwise the digest could have been put there later.
    pub is_protected: bool,
    /// Which digest of which form of the file it is, in words.
    pub how: String,
    /// The digest is of the file's own bytes, and not of another form of them.
    pub is_exact: bool,
}

impl Timeline<'_> {
    /// Searches every field of every record, once for all the artefacts.
    pub fn find_artefacts(
        &self,
        artefacts: &[Input],
        progress: &Progress,
    ) -> Result<Vec<ArtefactSearch>> {
        let mut digests = Digests::default();
        progress.begin("Hashing", artefacts.iter().map(Input::size).sum());
        let searches = artefacts.iter().enumerate().map(|(number, artefact)| {
            let (name, sha256) =
                (artefact.name().to_owned(), digests.add(number, artefact, progress)?);
            Ok(ArtefactSearch { name, sha256, records: 0, matches: Vec::new() })
        });
        let mut searches = searches.collect::<Result<Vec<_>>>()?;

        let everything = Filter::default();
        progress.begin("Searching", self.summary(&everything)?.total);
        self.each_record(&everything, |row, json| {
            progress.advance(1);
            progress.check()?;
            // Some writers escape the slashes of a base64 digest.
            let plain = json.contains('\\').then(|| json.replace("\\/", "/"));
            if digests.found_in(plain.as_deref().unwrap_or(json)).next().is_none() {
                return Ok(());
            }
            let inspection =
                self.profile(row.format()).map(|profile| profile.inspect(json, row.recipe()));
            let mut counted = HashSet::new();
            for field in row.with_file_signature(inspection.unwrap_or_default()).fields {
                for form in digests.found_in(&field.value) {
                    let search = &mut searches[form.artefact];
                    search.records += u64::from(counted.insert(form.artefact));
                    if search.records <= MAX_LISTED as u64 {
                        search.matches.push(ArtefactMatch {
                            row: row.to_row(),
                            field: field.name.clone(),
                            is_protected: field.protection != Protection::Unprotected,
                            how: format!("{} of {}", form.algorithm, form.words),
                            is_exact: form.words == EXACT,
                        });
                    }
                }
            }
            Ok::<_, Error>(())
        })?;
        searches.iter_mut().for_each(|search| search.matches.dedup());
        Ok(searches)
    }
}

#[derive(Clone, Copy)]
struct Form {
    artefact: usize,
    algorithm: &'static str,
    words: &'static str,
}

/// Each digest, in lower-case hex and in both kinds of base64.
#[derive(Default)]
struct Digests(HashMap<String, Vec<Form>>);

#[derive(Default)]
struct Hashers(Sha256, Sha384, Sha512, Sha3_256);

impl Hashers {
    fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
        self.1.update(bytes);
        self.2.update(bytes);
        self.3.update(bytes);
    }
}

impl Digests {
    /// Returns the file's own SHA-256.
    fn add(&mut self, artefact: usize, input: &Input, progress: &Progress) -> Result<String> {
        let (mut hashers, mut bytes) = (Hashers::default(), Vec::new());
        each_block(input, progress, |block| {
            hashers.update(block);
            bytes.extend_from_slice(if input.size() <= MAX_RESPELLED_BYTES { block } else { &[] });
        })?;
        let sha256 = const_hex::encode(hashers.0.clone().finalize());
        self.add_form(artefact, EXACT, hashers);
        for (words, form) in str::from_utf8(&bytes).into_iter().flat_map(respelled) {
            let mut hashers = Hashers::default();
            hashers.update(&form);
            // Many records hold the digest of nothing, which says nothing about this file.
            if !form.is_empty() {
                self.add_form(artefact, words, hashers);
            }
        }
        Ok(sha256)
    }

    fn add_form(&mut self, artefact: usize, words: &'static str, hashers: Hashers) {
        let digests = [
            ("SHA-256", hashers.0.finalize().to_vec()),
            ("SHA-384", hashers.1.finalize().to_vec()),
            ("SHA-512", hashers.2.finalize().to_vec()),
            ("SHA3-256", hashers.3.finalize().to_vec()),
        ];
        for (algorithm, digest) in digests {
            for text in [
                const_hex::encode(&digest),
                STANDARD_NO_PAD.encode(&digest),
                URL_SAFE_NO_PAD.encode(&digest),
            ] {
                let forms = self.0.entry(text).or_default();
                // The first form that gives a digest is the plainest.
                if !forms.iter().any(|form| form.artefact == artefact) {
                    forms.push(Form { artefact, algorithm, words });
                }
            }
        }
    }

    /// A digest may have a prefix such as `sha256:`, `sha256-` or `0x`, or be part of a longer text.
    fn found_in(&self, text: &str) -> impl Iterator<Item = &Form> {
        let is_base64 = |letter: char| {
            letter.is_ascii_alphanumeric() || matches!(letter, '+' | '/' | '-' | '_')
        };
        let words = text
            .split(move |letter| !is_base64(letter))
            .filter(|word| word.len() >= BASE64_LENGTHS[0]);
        let found = words.flat_map(|word| {
            let runs = word
                .split(|letter: char| !letter.is_ascii_hexdigit())
                .filter(|run| run.len() >= 64);
            let endings = BASE64_LENGTHS
                .into_iter()
                .filter_map(|length| word.get(word.len().checked_sub(length)?..));
            let as_hex = runs.filter_map(|run| self.0.get(&run.to_ascii_lowercase()));
            let is_hex = |ending: &&str| ending.bytes().all(|byte| byte.is_ascii_hexdigit());
            as_hex.chain(
                endings
                    .filter(move |ending| !is_hex(ending))
                    .filter_map(|ending| self.0.get(ending)),
            )
        });
        found.flatten()
    }
}

/// The forms in which a producer may have hashed what this file holds.
fn respelled(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let plain = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    let mut forms = vec![
        ("its text with Unix line ends", plain.clone().into_bytes()),
        ("its text without the last line end", plain.trim_end_matches('\n').into()),
    ];
    if let Ok(document) = Document::parse(&plain) {
        for (words, spelling) in [
            ("its JSON without white space", Canonicalization::AsWritten),
            ("its JSON in RFC 8785 form", Canonicalization::Jcs),
            ("its JSON as Python writes it, sorted and compact", Canonicalization::PyCompact),
            ("its JSON as Python writes it, sorted", Canonicalization::PyDefault),
        ] {
            let mut bytes = Vec::new();
            json::write(document.root(), spelling, &mut bytes);
            forms.push((words, bytes));
        }
    }
    forms
}

pub(super) fn each_block(
    input: &Input,
    progress: &Progress,
    mut each: impl FnMut(&[u8]),
) -> Result<()> {
    let failed = || Error::io(Path::new(input.name()));
    let (mut reader, mut block) = (input.open().map_err(failed())?, vec![0; 1 << 16]);
    loop {
        progress.check()?;
        match reader.read(&mut block).map_err(failed())? {
            0 => return Ok(()),
            count => {
                each(&block[..count]);
                progress.advance(count as u64);
            }
        }
    }
}
