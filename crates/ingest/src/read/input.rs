//! Files as they are handed over.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Encoding;
use super::spool::Spooled;
use super::steady::{Seen, SteadyFile};
use crate::fact_store::FactKey;
use crate::limits::MAX_FILES;
use crate::{Cause, Error, Profile, Unreadable, in_temporary_folder};

type Opener = dyn Fn() -> io::Result<Box<dyn Read + Send>> + Send + Sync;

/// One file of evidence. It can be opened any number of times, and is cheap to clone.
#[derive(Clone)]
pub struct Input {
    name: Arc<str>,
    size: u64,
    origin: Origin,
    #[doc(hidden)]
    pub profile: Option<Profile>,
    #[doc(hidden)]
    pub declared: Declared,
    /// Stands for its bytes and for the code that reads them, where facts about it may be kept.
    #[doc(hidden)]
    pub key: Option<FactKey>,
    /// Lets tests send a small file down every path that a large one takes.
    #[doc(hidden)]
    pub tuning: Tuning,
}

/// How a file is parsed. It changes the speed, and must never change a result.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The most that is read at once. The workers' pieces are at most a quarter of it.
    pub block_bytes: usize,
    /// Whether what was worked out for one record, such as its shape, is kept for the next.
    pub has_caches: bool,
}

impl Tuning {
    /// `usual`, unless the blocks are too small for it.
    pub(super) fn piece_bytes(self, usual: usize) -> usize {
        usual.min(self.block_bytes / 4).max(2)
    }
}

/// What the auditor says about a file, and the file cannot show.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// The name of the system that wrote it, where there are several.
    pub system: Option<String>,
    /// It leaves records out on purpose.
    pub is_filtered: bool,
    /// What shared secrets showed about it in an earlier check.
    pub secret_checks: Option<String>,
    /// The encoding of any text that is not Unicode.
    pub encoding: Option<Encoding>,
    /// The sheets or tables that hold the log. With none, they are looked for.
    pub tables: Vec<String>,
}

#[derive(Clone)]
enum Origin {
    Path(Arc<Path>),
    Steady(Arc<Path>, Seen),
    Bytes(Arc<[u8]>),
    Spooled(Spooled),
    Opener(Arc<Opener>),
}

pub(super) trait ReadSeek: Read + Seek + Send {}
impl<T: Read + Seek + Send> ReadSeek for T {}

impl Input {
    /// Files, the files below folders in name order, and `-` for standard input. A file in a
    /// folder is named from that folder down.
    pub fn from_paths(paths: &[PathBuf]) -> Result<Vec<Self>, Error> {
        let mut inputs = Vec::new();
        for path in paths {
            if path.as_os_str() == "-" {
                let name = "standard input";
                inputs.push(
                    Self::spool(name, &mut io::stdin().lock()).map_err(failed(name.as_ref()))?,
                );
            } else if path.metadata().map_err(failed(path))?.is_dir() {
                add_folder(path, &mut inputs)?;
            } else {
                let name =
                    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
                // Two files of one name need their folders to tell them apart.
                let is_shared = paths.len() < 1000
                    && paths
                        .iter()
                        .any(|other| other != path && other.file_name() == path.file_name());
                let name = if is_shared { path.to_string_lossy().into_owned() } else { name };
                let journal_name = format!("{name}-wal");
                inputs.push(Self::from_file(name, path).map_err(failed(path))?);
                // A database without its write-ahead log would pass for whole.
                let mut journal = path.clone();
                journal.as_mut_os_string().push("-wal");
                if journal.metadata().is_ok_and(|it| it.len() > 0) && !paths.contains(&journal) {
                    inputs.push(Self::from_file(journal_name, &journal).map_err(failed(&journal))?);
                }
            }
        }
        Ok(inputs)
    }

    /// Evidence that is held in memory.
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self::new(name.into(), bytes.len() as u64, Origin::Bytes(bytes.into()))
    }

    /// A file that came out of this one, and is to be read in the same way.
    #[doc(hidden)]
    pub fn enclosing(&self, name: &str, bytes: Arc<[u8]>) -> Self {
        let (name, size) = (name.into(), bytes.len() as u64);
        Self { name, size, origin: Origin::Bytes(bytes), key: None, ..self.clone() }
    }

    /// For a file on disk, one that fails rather than give other bytes than it gave before. That
    /// costs a further hash of all that is read.
    #[doc(hidden)]
    pub fn steady(&self) -> Option<Self> {
        let Origin::Path(path) = &self.origin else { return None };
        Some(Self { origin: Origin::Steady(path.clone(), Seen::default()), ..self.clone() })
    }

    /// `open` must give the same `size` bytes each time.
    pub fn from_opener(
        name: impl Into<String>,
        size: u64,
        open: impl Fn() -> io::Result<Box<dyn Read + Send>> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name.into(), size, Origin::Opener(Arc::new(open)))
    }

    /// Reads this input with `profile`, instead of recognising its format.
    pub fn with_profile(self, profile: Profile) -> Self {
        Self { profile: Some(profile), ..self }
    }

    /// Declares that the system called `name` wrote this input. Its chains are then apart from
    /// those of every other system, and carry that name.
    pub fn in_system(mut self, name: impl Into<String>) -> Self {
        self.declared.system = Some(name.into());
        self
    }

    /// Declares that this export leaves records out on purpose. Its gaps then accuse nobody, and
    /// its completeness is unproved.
    pub fn filtered(mut self) -> Self {
        self.declared.is_filtered = true;
        self
    }

    /// Stands in for a secret that was given earlier. `checks` is what
    /// `Verification::secret_checks` gave for this input then.
    pub fn with_secret_checks(mut self, checks: String) -> Self {
        self.declared.secret_checks = Some(checks);
        self
    }

    /// Reads any of its text that is not Unicode in `encoding`, instead of guessing one.
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.declared.encoding = Some(encoding);
        self
    }

    /// Reads only these sheets of a workbook or tables of a database, instead of finding the log's.
    pub fn with_tables(mut self, tables: Vec<String>) -> Self {
        self.declared.tables = tables;
        self
    }

    fn new(name: String, size: u64, origin: Origin) -> Self {
        let tuning = Tuning { block_bytes: usize::MAX, has_caches: true };
        let (name, declared) = (name.into(), Declared::default());
        Self { name, size, origin, profile: None, declared, key: None, tuning }
    }

    fn from_file(name: String, path: &Path) -> io::Result<Self> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            // A pipe can be read only once.
            return Self::spool(name, &mut File::open(path)?);
        }
        Ok(Self::new(name, metadata.len(), Origin::Path(path.into())))
    }

    /// Copies `reader` to a temporary file that has no name.
    pub(super) fn spool(name: impl Into<String>, reader: &mut dyn Read) -> io::Result<Self> {
        let copy = Spooled::of(reader).map_err(in_temporary_folder)?;
        Ok(Self::new(name.into(), copy.size, Origin::Spooled(copy)))
    }

    /// The name that findings give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its length in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Reads its bytes from the start.
    pub fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        match &self.origin {
            Origin::Opener(open) => open(),
            _ => Ok(self.open_seekable()?),
        }
    }

    /// Whether [`Input::open_seekable`] needs to make no copy.
    pub(super) fn is_seekable(&self) -> bool {
        !matches!(self.origin, Origin::Opener(_))
    }

    pub(super) fn open_seekable(&self) -> io::Result<Box<dyn ReadSeek>> {
        Ok(match &self.origin {
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Steady(path, seen) => {
                Box::new(SteadyFile::new(File::open(path)?, self.size, seen.clone()))
            }
            Origin::Bytes(bytes) => Box::new(Cursor::new(bytes.clone())),
            Origin::Spooled(file) => Box::new(file.clone()),
            Origin::Opener(open) => Self::spool("", &mut open()?)?.open_seekable()?,
        })
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Input({:?}, {} bytes)", self.name, self.size)
    }
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> Unreadable {
    let file = path.display().to_string();
    move |error| {
        let message = match error.kind() {
            io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
            _ => error.to_string(),
        };
        Unreadable { file, line: None, cause: Cause::Io(message) }
    }
}

fn add_folder(folder: &Path, inputs: &mut Vec<Input>) -> Result<(), Unreadable> {
    let refuse = |cause| Unreadable { file: folder.display().to_string(), line: None, cause };
    let before = inputs.len();
    for entry in walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(|error| refuse(Cause::Io(error.to_string())))?;
        if !entry.file_type().is_file() {
            continue;
        }
        if inputs.len() >= MAX_FILES {
            return Err(refuse(Cause::OverLimit(format!("there are more than {MAX_FILES} files"))));
        }
        let inside = entry.path().strip_prefix(folder).unwrap_or(entry.path());
        let parts: Vec<_> = folder
            .file_name()
            .into_iter()
            .chain(inside)
            .map(|part| part.to_string_lossy())
            .collect();
        inputs.push(Input::from_file(parts.join("/"), entry.path()).map_err(failed(entry.path()))?);
    }
    if inputs.len() == before {
        Err(refuse(Cause::NotALog("an empty folder".to_owned())))
    } else {
        Ok(())
    }
}
