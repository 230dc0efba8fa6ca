//! Messages to the page, and the watch for changes that other programs make to the open case.

use std::time::Duration;

use serde::Serialize;
use tauri::{AppHandle, Emitter, Manager};

use crate::session::Session;

const POLL: Duration = Duration::from_secs(1);

/// A background thread can keep a clone.
#[derive(Clone)]
pub struct Events(pub AppHandle);

impl Events {
    /// Makes every screen load its data again.
    pub fn case_changed(&self) {
        // The screens are about to see all that has happened, so it is no longer news.
        self.take_news();
        self.emit("case-changed", &());
    }

    pub fn emit(&self, name: &str, payload: &impl Serialize) {
        // This fails only once the window has gone, when nobody is left to tell.
        let _ = self.0.emit(name, payload);
    }

    /// Keeps the screens in step with the command line and other windows, until the app exits.
    pub fn follow_other_programs(self) {
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(POLL);
                if self.take_news() {
                    self.case_changed();
                }
            }
        });
    }

    fn take_news(&self) -> bool {
        self.0.state::<Session>().current().is_some_and(|open| open.take_news())
    }
}
