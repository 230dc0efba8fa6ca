//! Previewing and saving reports.

use serde::Deserialize;
use tickmark_report::{Destination, Document, Paper, Report, ReportFormat, Request, Topic};
use tickmark_verify::keys::{PublicKey, SigningKey};
use tickmark_verify::{Assessment, Input, Options, PinnedKey, signed_report};
use ts_rs::TS;

use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::ipc::{Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        preview_report(topic),
        save_report(topic, choices),
        check_signed_report(with_key)
    );
}

#[derive(Deserialize, TS)]
struct ReportChoices {
    format: ReportFormat,
    paper: Paper,
    sign: bool,
    recheck: bool,
    include_archived: bool,
}

fn preview_report(cx: &Context, topic: Topic) -> Result<Document> {
    Ok(Report::prepare(&*cx.case()?, &Request::new(topic), cx.progress())?.preview())
}

/// Returns the names of the files written.
fn save_report(cx: &Context, topic: Topic, choices: ReportChoices) -> Result<Vec<String>> {
    let key = match choices.sign {
        true => Some(SigningKey::load(&cx.pick_file("Choose your signing key")?)?),
        false => None,
    };
    let name = format!("{}.{}", topic.file_stem(), choices.format.extension());
    let path = cx.save_file("Save the report", &name)?;
    let mut destination = Destination::new(&path, choices.format);
    (destination.paper, destination.signing_key) = (choices.paper, key.as_ref());
    let mut request = Request::new(topic);
    request.recheck = choices.recheck;

    let files = super::retention::producing(cx, choices.include_archived, |case| {
        Ok(Report::prepare(case, &request, cx.progress())?.save(case, &destination)?)
    })?;
    Ok(files
        .iter()
        .filter_map(|file| Some(file.file_name()?.to_string_lossy().into_owned()))
        .collect())
}

/// A report is not evidence, so it is checked without being added to the case.
fn check_signed_report(cx: &Context, with_key: bool) -> Result<Assessment> {
    let paths = signed_report::with_companions(&[cx.pick_file("Choose the report")?]);
    if paths.len() < 2 {
        return Err(Failure::invalid("a report and its .sig.json file must be in the same folder"));
    }
    let mut options = Options::default();
    if with_key {
        let path = cx.pick_file("Choose the signer's public key")?;
        let label = path.file_name().unwrap_or_default().to_string_lossy();
        options
            .trust
            .keys
            .extend(PublicKey::load(&path)?.into_iter().map(|key| PinnedKey::new(key, &*label)));
    }
    Ok(signed_report::verify_with_reports(&Input::from_paths(&paths)?, &options)?)
}
