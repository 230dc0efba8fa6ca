//! Opens the inputs, takes out the proofs, chooses a profile for each other file, and scans them.

use std::collections::{BTreeSet, HashMap};
use std::io::Read;
use std::ops::Range;
use std::time::Duration;

use tickmark_formats::sealed;

use crate::proofs::Proofs;
use crate::read::{self, Unit, Unpacked};
use crate::scan::{Catalog, Scan, Skipped, no_records};
use crate::{Cause, Error, Input, Options, Unreadable, batches, keys, recognise};

pub(crate) fn scan(inputs: &[Input], options: &Options) -> Result<(Scan, Proofs), Error> {
    let (mut unpacked, mut secrets, mut skipped) = open(inputs, options);
    let mut proofs = Proofs::default();
    if Proofs::are_among(&unpacked) {
        // A proof must be about the very bytes that the records are read from.
        if inputs.iter().any(|input| input.steady().is_some()) {
            let steady = inputs.iter().map(|it| it.steady().unwrap_or_else(|| it.clone()));
            (unpacked, secrets, skipped) = open(&steady.collect::<Vec<_>>(), options);
        }
        proofs = Proofs::examine(&mut unpacked, inputs, options);
    }
    // There may be millions, and only proofs need them.
    drop(unpacked.files);
    let taken =
        proofs.take_units(|parts: Range<usize>| has_chain(&unpacked.units[parts], inputs, options));
    let units = unpacked.units.into_iter().enumerate();
    let (parts, units): (Vec<usize>, Vec<Unit>) =
        units.filter(|(part, _)| !secrets.contains(part) && !taken.contains(part)).unzip();

    let mut catalog = Catalog::new(options);
    let recognised = recognise::all(&units, inputs, &mut catalog, options)?;
    let mut scan = Scan::new(catalog, skipped, units.len());
    let mut read = HashMap::new();
    options.progress.begin("Checking", units.iter().map(|unit| unit.size).sum());
    let mut waiting = parts.into_iter().zip(units).zip(recognised).peekable();
    while let Some(batch) = batches::next(&mut waiting, |((_, unit), _)| unit.size) {
        let scanned = batches::map(batch, |((part, unit), recognised)| {
            let system = inputs[unit.input as usize].declared.system.as_deref();
            let rules = &sealed::check::Rules;
            let pending = recognised.and_then(|it| scan.read(&unit, it, system, options, rules));
            (part, unit, pending)
        });
        for (part, unit, pending) in scanned {
            let (input, file) = (unit.input, unit.name.clone());
            read.insert(part, Ok(scan.sources.len() as u32));
            let Err(stop) = pending.and_then(|pending| scan.add(unit, pending)) else { continue };
            let (line, cause) = stop.into_flaw().ok_or(Error::Cancelled)?;
            let is_document = cause == no_records()
                    // A file that reads as data for a while is data, whatever it is called.
                    || (line.is_none_or(|line| line == 1) && read::is_document(&file, Some(&cause)));
            read.insert(part, Err(scan.skipped.len()));
            scan.skipped.push(Skipped {
                input,
                why: Unreadable { file, line, cause },
                is_document,
                is_confidential: false,
            });
        }
        options.progress.check()?;
    }
    proofs.add_sources(&mut scan, &read, inputs, options)?;
    Ok((scan, proofs))
}

/// What the inputs hold, with the numbers of the units that are confidential, and why.
fn open(inputs: &[Input], options: &Options) -> (Unpacked, BTreeSet<usize>, Vec<Skipped>) {
    let mut unpacked = Unpacked::default();
    (0..).zip(inputs).for_each(|(number, input)| unpacked.add(number, input));
    let units = unpacked.units.iter().enumerate();
    let (secrets, skipped): (BTreeSet<_>, _) =
        units.filter_map(|(part, unit)| Some((part, confidential(unit, options)?))).unzip();
    unpacked.files.retain(|(_, parts)| parts.len() != 1 || !secrets.contains(&parts.start));
    (unpacked, secrets, skipped)
}

/// Whether any of these is a log of a known chain.
fn has_chain(units: &[Unit], inputs: &[Input], options: &Options) -> bool {
    let hasty = Options::searching(Duration::ZERO, &options.progress);
    let mut catalog = Catalog::new(options);
    let recognised = recognise::all(units, inputs, &mut catalog, &hasty).unwrap_or_default();
    recognised.iter().flatten().any(|it| catalog.spec(it.profile).chain.is_some())
}

/// A private key or a secret is taken out before anything can quote it or take it for a log.
fn confidential(unit: &Unit, options: &Options) -> Option<Skipped> {
    let mut bytes = zeroize::Zeroizing::new(Vec::new());
    let read = |raw: &mut dyn Read| Ok(raw.take(keys::MAX_STRAY_BYTES).read_to_end(&mut bytes)?);
    let is_candidate = unit.size < keys::MAX_STRAY_BYTES && !unit.name.ends_with(".gz");
    is_candidate.then(|| unit.with_reader(read))?.ok()?;
    let kind = keys::confidential_kind(&unit.name, &bytes, &options.trust.secrets)?;
    let why =
        Unreadable { file: unit.name.clone(), line: None, cause: Cause::NotALog(kind.into()) };
    Some(Skipped { input: unit.input, why, is_document: true, is_confidential: true })
}
