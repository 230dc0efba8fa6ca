//! The profiles that a case keeps, so that its verdicts can be derived again anywhere.

use rusqlite::{Connection, params};
use tickmark_verify::{Options, Profile};

use super::stored_file;
use crate::write::Write;
use crate::{Action, Case, Result};

impl Case {
    /// The profiles in the case: those that were chosen, supplied or discovered.
    pub fn profiles(&self) -> Result<Vec<Profile>> {
        let mut query = self.db().prepare_cached("SELECT name, toml FROM profiles ORDER BY id")?;
        let rows = query.query_map([], |row| <(String, String)>::try_from(row))?;
        rows.map(|row| {
            let (name, toml) = row?;
            Ok(Profile::parse(&format!("the case's profile {name}"), &toml)?)
        })
        .collect()
    }

    /// Keeps `profile`, in place of any with its name, and reads these files with it from now on.
    /// Fails if it cannot read one of them.
    pub fn set_profile(
        &mut self,
        files: &[u32],
        profile: &Profile,
        options: &Options,
    ) -> Result<()> {
        self.write_patiently(&options.progress, |write| {
            choose(write, files, profile)?;
            let derived = write.derive(options)?;
            derived.require_read(files)?;
            write.settle(derived, options, Some(files))?.store(write, &options.progress)
        })
    }
}

pub(crate) fn choose(write: &mut Write<'_>, files: &[u32], profile: &Profile) -> Result<()> {
    keep(write, profile)?;
    let mut changed = Vec::new();
    for &file in files {
        let file = stored_file(write, file)?;
        if file.profile.as_deref() != Some(profile.name()) {
            set_choice(write, file.id, profile.name())?;
            changed.push(file.name);
        }
    }
    if !changed.is_empty() {
        let action = Action::new("choose_profile", "Chose the profile to read files with");
        write.log(action.with("profile", profile.name()).listing("files", changed));
    }
    Ok(())
}

fn set_choice(db: &Connection, file: u32, profile: &str) -> Result<()> {
    db.execute("UPDATE files SET profile = ? WHERE id = ?", params![profile, file])?;
    Ok(())
}

/// Returns whether the profile was new to the case, or differs from the one that it had.
pub(crate) fn keep(write: &mut Write<'_>, profile: &Profile) -> Result<bool> {
    let upsert = "INSERT INTO profiles (name, toml) VALUES (?1, ?2)
                  ON CONFLICT (name) DO UPDATE SET toml = ?2 WHERE toml != ?2";
    let is_new =
        !profile.is_built_in() && write.execute(upsert, [profile.name(), profile.toml()])? > 0;
    if is_new {
        let action = Action::new("keep_profile", "Kept a profile").with("profile", profile.name());
        write.log(action.with("toml", profile.toml()));
    }
    Ok(is_new)
}
