//! Filters of the timeline that are kept under a name.

use serde::Serialize;
use ts_rs::TS;

use super::required;
use crate::{Action, Case, Error, Filter, Result};

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[non_exhaustive]
pub struct SavedView {
    pub name: String,
    pub filter: Filter,
}

impl Case {
    /// By name.
    pub fn saved_views(&self) -> Result<Vec<SavedView>> {
        let query = "SELECT name, filter FROM saved_views ORDER BY name COLLATE NOCASE";
        let mut query = self.db().prepare_cached(query)?;
        let views = query.query_and_then([], |row| {
            let (name, filter): (_, String) = row.try_into()?;
            Ok(SavedView { name, filter: serde_json::from_str(&filter)? })
        })?;
        views.collect()
    }

    /// Replaces any view with this name.
    pub fn save_view(&mut self, name: &str, filter: &Filter) -> Result<()> {
        let (name, filter) = (required(name, "the view's name")?, filter.constraints());
        self.write(|write| {
            let json = serde_json::to_string(&filter)?;
            write.execute("INSERT OR REPLACE INTO saved_views VALUES (?, ?)", [name, &json])?;
            let action = Action::new("save_view", "Saved a view");
            write.log(action.with("name", name).with("filter", &filter));
            Ok(())
        })
    }

    pub fn remove_view(&mut self, name: &str) -> Result<()> {
        self.write(|write| {
            if write.execute("DELETE FROM saved_views WHERE name = ?", [name])? == 0 {
                return Err(Error::Invalid(format!("the case has no view called {name}")));
            }
            write.log(Action::new("remove_view", "Removed a saved view").with("name", name));
            Ok(())
        })
    }
}
