//! The system's file dialogs. Dismissing one gives a cancellation, which the page ignores.

use std::path::PathBuf;

use tauri::{Manager, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};

use crate::context::Context;
use crate::failure::{Failure, Result};

impl Context {
    pub fn pick_file(&self, title: &str) -> Result<PathBuf> {
        chosen(self.dialog(title).blocking_pick_file())
    }

    pub fn pick_files(&self, title: &str) -> Result<Vec<PathBuf>> {
        let files = self.dialog(title).blocking_pick_files().ok_or_else(Failure::cancelled)?;
        files.into_iter().map(Some).map(chosen).collect()
    }

    pub fn pick_folder(&self, title: &str) -> Result<PathBuf> {
        chosen(self.dialog(title).blocking_pick_folder())
    }

    /// The dialog itself asks before it returns a file that exists.
    pub fn save_file(&self, title: &str, suggested_name: &str) -> Result<PathBuf> {
        // A suggestion may be made from evidence, or from a case's name.
        let is_plain = |letter: char| letter.is_alphanumeric() || " .-_()".contains(letter);
        let name = suggested_name.replace(|letter| !is_plain(letter), "-");
        chosen(self.dialog(title).set_file_name(name).blocking_save_file())
    }

    fn dialog(&self, title: &str) -> FileDialogBuilder<Wry> {
        self.progress().begin("Waiting for you to choose", 1);
        let dialog = self.app().dialog().file().set_title(title);
        match self.app().get_webview_window("main") {
            Some(window) => dialog.set_parent(&window),
            None => dialog,
        }
    }
}

fn chosen(file: Option<FilePath>) -> Result<PathBuf> {
    Ok(file.ok_or_else(Failure::cancelled)?.into_path()?)
}
