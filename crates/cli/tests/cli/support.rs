//! Runs the real binary in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Sandbox(TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Writes records as JSON Lines.
    pub fn write_log(&self, name: &str, records: &[String]) {
        self.write(name, records.join("\n") + "\n");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        // `make test-windows` names a script that runs the installed command under Wine.
        let program = std::env::var_os("TICKMARK_TEST_COMMAND");
        let mut command = Command::new(program.unwrap_or(env!("CARGO_BIN_EXE_tickmark").into()));
        command.args(arguments).current_dir(self.0.path());
        command.env("TICKMARK_DATA_DIR", self.path("data"));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a command whose arguments have no spaces in them.
    pub fn run_line(&self, line: &str) -> Run {
        self.run(&line.split(' ').collect::<Vec<_>>())
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let code = output.status.code().unwrap_or(-1);
        Self { code, stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// An intact chain, with the ids `r0`, `r1` and so on.
pub fn nexus(tenant: &str, records: usize) -> Vec<String> {
    tickmark_verify::sample::nexus_log(tenant, records)
}

pub fn field(record: &str, name: &str) -> String {
    serde_json::from_str::<Value>(record).unwrap()[name].as_str().unwrap().to_owned()
}

pub fn set_field(record: &mut String, name: &str, value: &str) {
    let mut fields: Value = serde_json::from_str(record).unwrap();
    fields[name] = value.into();
    *record = fields.to_string();
}
