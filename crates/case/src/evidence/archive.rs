//! The only way that stored evidence leaves a case, and comes back.

use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};
use tickmark_verify::text::count_of;
use tickmark_verify::{Input, Options};

use super::stage::stage;
use super::{StoredFile, described, select_files, stored_file};
use crate::write::Write;
use crate::{Action, Error, Result};

/// What an archived file's chunks hold in place of its bytes.
#[derive(Serialize, Deserialize)]
struct StandIn {
    sha256: String,
    size: u64,
}

/// The archived files, each with the SHA-256 and size of its stand-in.
pub(super) fn stand_ins(db: &Connection) -> Result<Vec<StoredFile>> {
    let mut query = db.prepare_cached("SELECT archived_spans FROM files WHERE id = ?")?;
    let files = select_files(db, "WHERE archived_spans IS NOT NULL ORDER BY id", [])?;
    let stand_in = |file: StoredFile| {
        let json: String = query.query_row([file.id], |row| row.get(0))?;
        let StandIn { sha256, size } = serde_json::from_str(&json)?;
        Ok(StoredFile { sha256, size, ..file })
    };
    files.into_iter().map(stand_in).collect()
}

impl Write<'_> {
    /// Removes these files' bytes and rows, leaving their records' hashes to stand in for them.
    /// The caller must already hold confirmed copies.
    pub(crate) fn archive_files(&mut self, files: &[u32], options: &Options) -> Result<()> {
        // Nothing can check a stand-in once its file has left.
        self.distrust_facts();
        let derived = self.derive(options)?;
        let mut moved = Vec::new();
        for &id in files {
            let file = stored_file(self, id)?;
            let archived = || Error::Invalid(format!("{} is already archived", file.name));
            let stand_in =
                derived.verification.stand_in(derived.input_of(id).ok_or_else(archived)?);
            let stand_in = Input::from_bytes(&file.name, stand_in);
            self.execute("DELETE FROM file_chunks WHERE file = ?", [id])?;
            for copy in stage(&[stand_in], self.case().path(), &options.progress)? {
                copy.store(self, id, &options.progress)?;
                let stored = StandIn { sha256: copy.sha256.clone(), size: copy.size };
                self.execute(
                    "UPDATE files SET archived_spans = ? WHERE id = ?",
                    params![serde_json::to_string(&stored)?, id],
                )?;
                self.uncommitted.insert(id, copy.input());
            }
            moved.push(file);
        }
        drop(derived);
        let count = count_of(files.len() as u64, "file", "files");
        let summary = format!("Removed {count} to the archive");
        self.log(Action::new("archive", summary).listing("files", described(&moved)));
        self.reverify(options)
    }

    /// Puts archived files back. Each must have the SHA-256 that it was imported with.
    pub(crate) fn restore_files(
        &mut self,
        files: &[(u32, Input)],
        options: &Options,
    ) -> Result<()> {
        let inputs: Vec<_> = files.iter().map(|(_, input)| input.clone()).collect();
        let staged = stage(&inputs, self.case().path(), &options.progress)?;
        let mut moved = Vec::new();
        for (&(id, _), mut copy) in files.iter().zip(staged) {
            let file = stored_file(self, id)?;
            if !file.archived {
                return Err(Error::Invalid(format!("{} is not archived", file.name)));
            }
            if copy.sha256 != file.sha256 {
                return Err(Error::Invalid(format!(
                    "the archived copy of {} has been changed: its SHA-256 is {}, not {}",
                    file.name, copy.sha256, file.sha256
                )));
            }
            self.execute("DELETE FROM file_chunks WHERE file = ?", [id])?;
            copy.store(self, id, &options.progress)?;
            self.execute("UPDATE files SET archived_spans = NULL WHERE id = ?", [id])?;
            moved.push(file.clone());
            copy.name = file.name;
            self.uncommitted.insert(id, copy.input());
        }
        let count = count_of(files.len() as u64, "file", "files");
        let summary = format!("Restored {count} from the archive");
        self.log(Action::new("restore", summary).listing("files", described(&moved)));
        self.reverify(options)
    }
}

#[cfg(test)]
mod tests {
    use tickmark_verify::{Code, Verdict, sample};

    use super::*;
    use crate::{Case, Filter};

    #[test]
    fn archiving_keeps_the_chain_whole_and_restoring_undoes_it() {
        let folder = tempfile::tempdir().unwrap();
        let mut case = Case::create(&folder.path().join("a.tickmark")).unwrap();
        let (log, options) = (sample::nexus_log("a", 9), Options::default());
        let part = |at: usize| Input::from_bytes("part", log[at..at + 3].join("\n").into_bytes());
        case.import(&[part(0), part(3), part(6)], &options, |_| {}).unwrap();
        let rows = |case: &Case| {
            case.timeline().unwrap().page(&Filter::default(), Default::default(), 0, 99).unwrap()
        };
        let before = (case.check(&options).unwrap(), rows(&case));

        case.write(|write| write.archive_files(&[2], &options)).unwrap();
        assert_eq!(case.check(&options).unwrap().verdict, Verdict::Intact);
        assert_eq!((rows(&case).summary.total, rows(&case).summary.archived_files), (6, 1));
        assert_eq!(case.import(&[part(3)], &options, |_| {}).unwrap().added, [0; 0]);

        assert!(case.write(|write| write.restore_files(&[(2, part(4))], &options)).is_err());
        case.write(|write| write.restore_files(&[(2, part(3))], &options)).unwrap();
        assert_eq!((case.check(&options).unwrap(), rows(&case)), before);

        case.write(|write| write.archive_files(&[1, 2], &options)).unwrap();
        let swap = "UPDATE file_chunks SET data = (SELECT data FROM file_chunks WHERE file = 1) WHERE file = 2";
        case.db().execute(swap, []).unwrap();
        assert_eq!(case.check(&options).unwrap().findings[0].code, Code::CaseAltered);
    }
}
