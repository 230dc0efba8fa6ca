//! The help of every command as one page of Markdown, for `docs/reference/commands.md`.

use std::collections::HashMap;

use clap::builder::StyledStr;
use clap::{Arg, ArgAction, Command};

const OPENING: &str = "\
# Commands

This page is written from `tickmark COMMAND --help` by `make docs`, so change the help text and not
the page. [The command line](cli.md) covers what the commands share: exit statuses, times and JSON.";

/// The whole page.
pub fn page(mut root: Command) -> String {
    root.build();
    let index = listed(&root)
        .map(|it| format!("| {} | {} |", link(it.get_name()), cell(&text(it.get_about()))));
    let mut page = Page { blocks: vec![OPENING.into()], described_under: HashMap::new() };
    page.add_table("| Command | What it does |", index.collect());
    for command in listed(&root) {
        page.add_command(command, command.get_name());
    }
    page.blocks.join("\n\n")
}

struct Page {
    blocks: Vec<String>,
    /// The command whose table has each row. Later commands link to it instead of repeating it.
    described_under: HashMap<String, String>,
}

impl Page {
    fn add_command(&mut self, command: &Command, path: &str) {
        let level = "#".repeat(1 + path.split(' ').count());
        self.blocks.push(format!("{level} {path}"));
        let about = text(command.get_long_about().or(command.get_about()));
        self.blocks.extend(about.split("\n\n").map(|it| escape(&sentence(it))));
        if !command.has_subcommands() {
            let usage = command.clone().render_usage().to_string();
            self.add_verbatim(usage.trim_start_matches("Usage: "));
            self.add_arguments(command, path);
        }
        self.add_verbatim(&text(command.get_after_long_help().or(command.get_after_help())));
        for inner in listed(command) {
            self.add_command(inner, &format!("{path} {}", inner.get_name()));
        }
    }

    fn add_arguments(&mut self, command: &Command, path: &str) {
        let is_help = |it: &Arg| matches!(it.get_action(), ArgAction::Help);
        let mut rows = Vec::new();
        let mut shared: Vec<(String, Vec<String>)> = Vec::new();
        for argument in command.get_arguments().filter(|it| !it.is_hide_set() && !is_help(it)) {
            let row = row(argument);
            // The usage line already shows a required option, and `--case` needs no explaining.
            match (self.described_under.get(&row), argument.get_long()) {
                (Some(_), Some(_)) if argument.is_required_set() => {}
                (Some(earlier), Some(long)) => {
                    let name = format!("`--{long}`");
                    match shared.iter_mut().find(|(it, _)| it == earlier) {
                        Some((_, names)) => names.push(name),
                        None => shared.push((earlier.clone(), vec![name])),
                    }
                }
                _ => {
                    self.described_under.insert(row.clone(), path.into());
                    rows.push(row);
                }
            }
        }
        self.add_table("| Argument | Meaning |", rows);
        let lines = shared
            .iter()
            .map(|(earlier, names)| format!("As for {}: {}.", link(earlier), names.join(", ")));
        if !shared.is_empty() {
            self.blocks.push(lines.collect::<Vec<_>>().join("\n"));
        }
    }

    fn add_table(&mut self, heading: &str, rows: Vec<String>) {
        if !rows.is_empty() {
            self.blocks.push(format!("{heading}\n|---|---|\n{}", rows.join("\n")));
        }
    }

    fn add_verbatim(&mut self, text: &str) {
        if !text.is_empty() {
            self.blocks.push(format!("```text\n{text}\n```"));
        }
    }
}

fn listed(command: &Command) -> impl Iterator<Item = &Command> {
    command.get_subcommands().filter(|it| !it.is_hide_set() && it.get_name() != "help")
}

fn row(argument: &Arg) -> String {
    let mut names = Vec::from_iter(argument.get_short().map(|short| format!("`-{short}`")));
    names.push(format!("`{argument}`"));
    let aliases = argument.get_visible_aliases().unwrap_or_default();
    names.extend(aliases.iter().map(|alias| format!("`--{alias}`")));

    let mut meaning = vec![text(argument.get_long_help().or(argument.get_help()))];
    if argument.get_action().takes_values() {
        meaning.extend(argument.get_possible_values().iter().map(|value| match value.get_help() {
            Some(help) => format!("`{}`: {help}", value.get_name()),
            None => format!("`{}`", value.get_name()),
        }));
        let defaults = argument.get_default_values().iter();
        meaning.extend(defaults.map(|it| format!("[default: {}]", it.to_string_lossy())));
    }
    let lines: Vec<_> = meaning.iter().filter(|it| !it.is_empty()).map(|it| cell(it)).collect();
    format!("| {} | {} |", names.join(", ").replace('|', "\\|"), lines.join("<br>"))
}

fn text(help: Option<&StyledStr>) -> String {
    help.map(StyledStr::to_string).unwrap_or_default()
}

fn link(path: &str) -> String {
    format!("[`{path}`](#{})", path.replace(' ', "-"))
}

/// Help leaves the full stop off a summary.
fn sentence(text: &str) -> String {
    format!("{}.", text.trim_end_matches('.'))
}

fn cell(text: &str) -> String {
    escape(text).replace('|', "\\|").replace('\n', " ")
}

/// Keeps help text from being read as markup, apart from its spans of code.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut is_code = false;
    for character in text.chars() {
        is_code ^= character == '`';
        if !is_code && "<*~".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
