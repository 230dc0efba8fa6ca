//! What Windows needs of the command. `make test-windows` runs the tests that others ignore.

use std::fs;

use crate::support::{Run, Sandbox, nexus};

#[test]
fn a_pattern_that_no_shell_expanded_finds_its_files() {
    let (sandbox, log) = (Sandbox::new(), nexus("a", 9));
    fs::create_dir_all(sandbox.path("q1/empty")).unwrap();
    sandbox.write_log("q1/[1].jsonl", &log[..3]);
    sandbox.write_log("q1/[2].jsonl", &log[3..6]);
    sandbox.write_log("q1/rest.txt", &log[6..]);
    for (line, records) in [
        ("verify q1/*.jsonl", 6),
        ("verify */[1]*", 3),
        ("verify q?/[?].jsonl */rest.txt", 9),
        ("import --case c q1/**.jsonl", 6),
    ] {
        let run = sandbox.run_line(&format!("{line} --json")).exits(0);
        assert_eq!(run.json()["records"], records, "{line}");
    }
    let refusal = sandbox.run_line("verify q1/*.jsonl q1/*.csv").exits(2).stderr;
    assert!(refusal.contains("*.csv: no file matches"), "{refusal}");
}

#[test]
#[cfg_attr(not(windows), ignore = "needs the Windows command")]
fn a_pattern_takes_backslashes_and_ignores_case() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("q1")).unwrap();
    sandbox.write_log("q1/Zoë.JSONL", &nexus("a", 3));
    assert_eq!(sandbox.run_line(r"verify q1\zo*.jsonl --json").exits(0).json()["records"], 3);
}

#[test]
#[cfg_attr(not(windows), ignore = "needs the Windows command")]
fn piped_json_and_marks_are_ascii_unasked() {
    let sandbox = Sandbox::new();
    sandbox.write_log("a.jsonl", &nexus("Zoë", 3));
    assert!(sandbox.run_line("verify a.jsonl --json").exits(0).stdout.contains(r"Zo\u00eb"));
    assert!(sandbox.run_line("verify a.jsonl").exits(0).stdout.starts_with("o Intact"));
}

#[test]
#[cfg_attr(not(windows), ignore = "needs the Windows command")]
fn nothing_is_written_to_a_reserved_name_or_a_hidden_stream() {
    let sandbox = Sandbox::new();
    sandbox.write_log("a.jsonl", &nexus("a", 3));
    sandbox.run_line("import --case c a.jsonl").exits(0);
    for (name, portable) in [("aux.csv", "_aux.csv"), ("NUL", "_NUL"), ("10:30.csv", "10-30.csv")] {
        for line in [
            "import a.jsonl --case",
            "export --case c --format csv -o",
            "report --case c --format html -o",
            "custody --case c -o",
            "keygen -o",
        ] {
            let refusal = sandbox.run_line(&format!("{line} {name}")).exits(2).stderr;
            assert!(refusal.contains(&format!("try {portable}")), "{line}: {refusal}");
        }
    }
}

#[test]
fn ascii_output_survives_any_code_page_and_means_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write_log("a.jsonl", &nexus("Zoë 😀", 3));
    sandbox.write_log("gap.jsonl", &[0, 2].map(|row| nexus("a", 3)[row].clone()));
    let run = |arguments: &[&str], ascii: &str| {
        Run::from(sandbox.command(arguments).env("TICKMARK_ASCII", ascii).output().unwrap())
    };
    let [plain, ascii] = ["0", "1"].map(|ascii| run(&["verify", "a.jsonl", "--json"], ascii));
    assert!(!plain.stdout.is_ascii() && ascii.stdout.is_ascii());
    assert_eq!(plain.json(), ascii.json());
    let text = run(&["verify", "gap.jsonl"], "1").stdout;
    assert!(text.starts_with("x Broken") && text.is_ascii(), "{text}");
}

#[test]
fn a_name_that_windows_reserves_or_forbids_has_a_portable_form() {
    for (name, portable) in [
        ("Acme FY26.tickmark", "Acme FY26.tickmark"),
        ("con.tickmark", "_con.tickmark"),
        ("Aux .tar.gz", "_Aux .tar.gz"),
        ("COM1", "_COM1"),
        ("COM10.pdf", "COM10.pdf"),
        ("console.log", "console.log"),
        ("Q1 10:30?.pdf", "Q1 10-30-.pdf"),
        ("Acme Inc. ", "Acme Inc"),
        ("..", "_"),
    ] {
        assert_eq!(tickmark_case::portable_name(name), portable);
    }
    let long = tickmark_case::portable_name(&format!("{}.xlsx", "é".repeat(300)));
    assert_eq!(long, format!("{}.xlsx", "é".repeat(117)));
}

#[test]
fn a_case_works_at_a_path_of_more_than_260_characters() {
    let (sandbox, deep) = (Sandbox::new(), "client-folder/".repeat(22));
    fs::create_dir_all(sandbox.path(&deep)).unwrap();
    sandbox.write_log("a.jsonl", &nexus("a", 3));
    sandbox.run_line(&format!("import --case {deep}c a.jsonl")).exits(0);
    sandbox.run_line(&format!("export --case {deep}c --format csv -o {deep}a.csv")).exits(0);
    sandbox.run_line(&format!("verify --case {deep}c")).exits(0);
}

#[test]
fn a_private_key_is_for_its_owner_alone() {
    let sandbox = Sandbox::new();
    sandbox.run_line("keygen -o key").exits(0);
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&sandbox.path("key").metadata().unwrap()) & 0o77,
        0
    );
    if cfg!(windows) {
        let listed = std::process::Command::new("icacls").arg(sandbox.path("key")).output();
        assert_eq!(String::from_utf8_lossy(&listed.unwrap().stdout).matches(":(").count(), 1);
    }
}
