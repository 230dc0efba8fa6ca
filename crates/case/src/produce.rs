//! Files that leave the case. The custody log records each, and each that could not be written.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;
use tickmark_verify::in_temporary_folder;
use ts_rs::TS;

use crate::connection::Snapshot;
use crate::draft::temporary_beside;
use crate::file_name::{long_form, require_usable_name};
use crate::{Action, Case, Error, Result};

/// A file that Tickmark wrote.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Produced {
    /// The SHA-256 of its bytes, in hex.
    pub sha256: String,
    /// Its length in bytes.
    pub bytes: u64,
}

impl Case {
    /// Has `write` fill a temporary file from one snapshot of the case, moves the file to `to`,
    /// replacing what is there, and logs the action that `write` returns with the file's name and
    /// SHA-256. If the move fails, the log says that instead. `-` is standard output.
    pub fn produce<E: From<Error>>(
        &mut self,
        to: &Path,
        write: impl FnOnce(&Case, &mut dyn Write) -> Result<Action, E>,
    ) -> Result<Produced, E> {
        self.require_writable()?;
        let is_stream = self.is_stream(to)?;
        let mut draft = if is_stream {
            NamedTempFile::new().map_err(|error| Error::io(to)(in_temporary_folder(error)))?
        } else {
            temporary_beside(to)?
        };
        let hashed = Hashed {
            file: draft.as_file_mut(),
            is_temporary: is_stream,
            hasher: Sha256::new(),
            bytes: 0,
        };
        let mut file = BufWriter::with_capacity(1 << 18, hashed);
        let snapshot = Snapshot::of(self.db())?;
        let action = write(self, &mut file)?;
        drop(snapshot);
        let hashed = file.into_inner().map_err(|error| Error::io(to)(error.into_error()))?;
        hashed.file.sync_all().map_err(Error::io(to))?;
        let sha256 = const_hex::encode(hashed.hasher.finalize());
        let produced = Produced { sha256, bytes: hashed.bytes };

        let name = to.file_name().unwrap_or_default().to_string_lossy();
        let describe = |action: Action| action.with("file", &name).with("sha256", &produced.sha256);
        let (action, mut failure) = (describe(action), None);
        let mut outcome_of = |moved: io::Result<()>| match moved {
            Ok(()) => action.clone(),
            Err(error) => {
                let rest = if is_stream { "at most a part of it was" } else { "nothing was" };
                let summary = format!("Could not write {name}, so {rest} produced: {error}");
                failure = Some(error);
                describe(action.failed(summary))
            }
        };
        if may_stall(to) {
            // Its reader can take any time, and the case must not stay locked meanwhile.
            self.log(action.clone())?;
            if let Err(error) = pour(draft.as_file_mut(), to) {
                self.log(outcome_of(Err(error)))?;
            }
        } else {
            let mut is_placed = false;
            let logged = self.log_outcome(|| {
                let moved = if is_stream {
                    pour(draft.as_file_mut(), to)
                } else {
                    draft.persist(long_form(to)).map(drop).map_err(|failure| failure.error)
                };
                is_placed = moved.is_ok() && !is_stream;
                Ok(outcome_of(moved))
            });
            if is_placed
                && logged.as_ref().is_err_and(|it| !matches!(it, Error::SavedBeside { .. }))
            {
                // What the log does not record must not leave the case.
                let _ = fs::remove_file(to);
            }
            logged?;
        }
        match failure {
            Some(error) => Err(Error::io(to)(with_advice(error)).into()),
            None => Ok(produced),
        }
    }

    /// Whether `to` is standard output, a pipe or a device, which a file must not replace.
    fn is_stream(&self, to: &Path) -> Result<bool> {
        if to == Path::new("-") {
            return Ok(true);
        }
        // On Windows, what was logged as written to `aux.csv` would be lost in a device.
        require_usable_name(to)?;
        let Ok(existing) = fs::metadata(to) else { return Ok(false) };
        let refuse = |what| Err(Error::Invalid(format!("{} is {what}", to.display())));
        if existing.is_dir() {
            refuse("a folder; give the name of a file")
        } else if fs::canonicalize(to).ok() == fs::canonicalize(self.original().path()).ok() {
            refuse("the case itself; choose another name")
        } else {
            // Writing through a link, such as /dev/stdout, leaves the link in place.
            Ok(!existing.is_file() || to.is_symlink())
        }
    }
}

/// Whether writing to `to` waits for another program to read, as with a pipe.
fn may_stall(to: &Path) -> bool {
    #[cfg(unix)]
    let is_pipe = |file: fs::Metadata| std::os::unix::fs::FileTypeExt::is_fifo(&file.file_type());
    #[cfg(not(unix))]
    let is_pipe = |file: fs::Metadata| !file.is_file();
    to == Path::new("-") || fs::metadata(to).is_ok_and(is_pipe)
}

/// Windows refuses to replace a file that Excel or a PDF reader has open, and does not say why.
fn with_advice(error: io::Error) -> io::Error {
    const SHARING_VIOLATION: i32 = 32;
    let may_be_held = error.kind() == io::ErrorKind::PermissionDenied
        || (cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION));
    if !may_be_held {
        return error;
    }
    let advice = "if another program has it open, close it there or choose another name";
    io::Error::new(error.kind(), format!("{error}; {advice}"))
}

fn pour(draft: &mut fs::File, to: &Path) -> io::Result<()> {
    draft.rewind()?;
    let mut stream: Box<dyn Write> = if to == Path::new("-") {
        Box::new(io::stdout().lock())
    } else {
        Box::new(fs::File::create(to)?)
    };
    match io::copy(draft, &mut stream).and_then(|_| stream.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        poured => poured,
    }
}

struct Hashed<'a> {
    file: &'a mut fs::File,
    /// It is in the temporary folder, and not beside its destination.
    is_temporary: bool,
    hasher: Sha256,
    bytes: u64,
}

impl Write for Hashed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let blame = |error| if self.is_temporary { in_temporary_folder(error) } else { error };
        let written = self.file.write(bytes).map_err(blame)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
