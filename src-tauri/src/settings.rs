//! What the app remembers between runs, apart from the cases themselves.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

const FILE: &str = "settings.json";
const MOST_RECENT: usize = 8;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The last opened comes first.
    pub recent: Vec<PathBuf>,
    /// The name to record in custody logs, in place of the system's.
    pub user: Option<String>,
}

impl Settings {
    /// These are only conveniences, so a missing or damaged file gives the defaults.
    pub fn load(folder: &Path) -> Self {
        let bytes = fs::read(folder.join(FILE)).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    pub fn save(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        let draft = folder.join(format!("{FILE}.{}", std::process::id()));
        fs::write(&draft, serde_json::to_vec_pretty(self)?)?;
        fs::rename(draft, folder.join(FILE))
    }

    pub fn remember(&mut self, case: &Path) {
        self.recent.retain(|other| other != case);
        self.recent.insert(0, case.to_owned());
        self.recent.truncate(MOST_RECENT);
    }
}
