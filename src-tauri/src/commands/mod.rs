//! Everything that the page can ask for, a module to a feature.

mod cases;
mod evidence;
mod jobs;
mod timeline;

use crate::ipc::Registry;

pub fn registry() -> Registry {
    let mut registry = Registry::default();
    cases::register(&mut registry);
    evidence::register(&mut registry);
    jobs::register(&mut registry);
    timeline::register(&mut registry);
    registry
}
