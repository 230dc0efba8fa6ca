//! Files that change between one reading and the next.

use std::io::Cursor;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use tickmark_verify::signed_report::openssh_signature;
use tickmark_verify::{Assessment, Error, Input, Options, Verdict, verify};

use crate::packing::zip_of;
use crate::producers::HEXARCH;
use crate::signatures::{new_key, pin, pinning};
use crate::support::{lines, sha256};

/// More than any check opens one file.
const OPENINGS: usize = 30;

/// Gives `bytes(n)` when it is opened for the `n`th time.
fn counting(name: &str, bytes: impl Fn(usize) -> Vec<u8> + Send + Sync + 'static) -> Input {
    let (size, opened) = (bytes(usize::MAX).len() as u64, AtomicUsize::new(0));
    Input::from_opener(name, size, move || {
        Ok(Box::new(Cursor::new(bytes(opened.fetch_add(1, Ordering::Relaxed)))))
    })
}

fn outcome(inputs: &[Input], options: &Options) -> Result<Assessment, Error> {
    verify(inputs, options).map(|it| it.assessment().clone())
}

#[test]
fn a_signature_anchors_only_the_bytes_that_it_was_checked_on() {
    let honest =
        "time,user,action\n2026-01-05T09:00:00Z,ann,login\n2026-01-05T09:05:00Z,bob,export\n";
    let (key, folder) = (new_key(), tempfile::tempdir().unwrap());
    let packed = |text: &str| zip_of(&[("export.csv", text.as_bytes())]);
    let forged = honest.replace("bob", "eve");
    for (name, signed, swapped) in [
        ("export.csv", honest.as_bytes().to_vec(), forged.clone().into_bytes()),
        ("export.zip", packed(honest), packed(&forged)),
    ] {
        let path = folder.path().join(name);
        let signature = openssh_signature(Path::new(name), &signed, &key).1;
        let (mut anchored, mut noticed) = (0, 0);
        for moment in 0..OPENINGS {
            std::fs::write(&path, &signed).unwrap();
            let (target, swapped, signature) = (path.clone(), swapped.clone(), signature.clone());
            // The check opens this between its readings of the export.
            let readme = counting("README.txt", move |opening| {
                if opening == moment {
                    std::fs::write(&target, &swapped).unwrap();
                }
                b"For the auditors".to_vec()
            });
            let mut inputs =
                vec![readme, Input::from_bytes(format!("{name}.sig"), signature.into())];
            inputs.extend(Input::from_paths(std::slice::from_ref(&path)).unwrap());
            let result = outcome(&inputs, &pinning(&[pin(&key)]));
            let said = result.as_ref().map_or_else(Error::to_string, |it| format!("{it:?}"));
            noticed += usize::from(said.contains("changed while"));
            if let Some(result) = result.ok().filter(|it| it.anchored_records > 0) {
                assert!(
                    result.sources.iter().any(|it| it.sha256 == sha256(honest)),
                    "{name} {moment}"
                );
                anchored += 1;
            }
        }
        assert!(anchored > 0 && noticed > 0, "{name}: {anchored} anchored, {noticed} noticed");
    }
}

#[test]
fn a_record_is_not_mended_from_a_later_state_of_its_file() {
    let mut log = HEXARCH.log(5);
    log[2]["changes"]["cost"] = 100.0.into();
    HEXARCH.relink(&mut log);
    let [respelled, edited] = [100, 999].map(|cost| {
        log[2]["changes"]["cost"] = cost.into();
        lines(&log)
    });
    let mut noticed = 0;
    for moment in 0..OPENINGS {
        let (early, late) = (edited.clone(), respelled.clone());
        let input =
            counting("log", move |at| if at < moment { &early } else { &late }.clone().into());
        match outcome(&[input], &Options::default()) {
            Ok(it) => assert_eq!(
                it.verdict == Verdict::Intact,
                it.sources[0].sha256 == sha256(&respelled)
            ),
            Err(error) => noticed += usize::from(error.to_string().contains("changed while")),
        }
    }
    assert!(noticed > 0);
}
