//! A change uses the facts that the case keeps about its other files, and always agrees with a
//! check that reads them all afresh.

use std::sync::Mutex;

use fastrand::Rng;
use rusqlite::Connection;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tickmark_case::trust::{AnchorKind, PinTerms};
use tickmark_case::{
    ActivePeriod, ArchiveStore, Case, DeclarationKind, Disposition, Error, Filter, RetentionPolicy,
    StoredCopy,
};
use tickmark_verify::keys::{PublicKey, SigningKey};
use tickmark_verify::{Code, ExpectedHash, Input, Options, Profile, Scope, Verdict, sample};

use crate::builds::logged;
use crate::disclosure::sealed_file;
use crate::secrets::{checkpointed, holding};
use crate::support::{Scratch, edit, has, input, nexus};
use crate::{cloudtrail, producers};

const SECRET: &str = "a shared secret";
const CHANGED: &str = "the facts that it keeps about its files were changed";

impl Scratch {
    /// As the next command would find it, with nothing remembered.
    fn reopened(self) -> Self {
        Self { case: Case::open(self.path()).unwrap(), folder: self.folder }
    }

    fn assert_agrees(&self, context: &str) {
        let (saved, fresh) = (self.verdicts().unwrap(), Case::open(self.path()).unwrap());
        // The check also compares each row's integrity, and each kept fact.
        let checked = fresh.check_afresh(&Options::default(), None).unwrap();
        assert_eq!(checked.whole(), saved.whole, "{context}");
        assert_eq!(checked.bundles(), saved.bundles, "{context}");
    }
}

fn lines(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap().lines().map(str::to_owned).collect()
}

/// A chain that no built-in profile knows.
fn unknown_log(records: usize) -> Vec<String> {
    let mut link = "0".repeat(64);
    let record = |index: usize| {
        let at = format!("2026-02-01T10:{index:02}:00Z");
        let mut record = json!({"at": at, "before": link, "what": format!("step {index}")});
        link = const_hex::encode(Sha256::digest(record.to_string()));
        record["seal"] = link.as_str().into();
        record.to_string()
    };
    (0..records).map(record).collect()
}

/// A format whose signatures name no key, so that only a pin can check them.
const SIGNED_PROFILE: &str = r#"
    name = "badges"
    recognise = { requires = ["badge", "door"], distinctive = ["badge"] }
    columns = { id = "badge", time = "at" }
    [chain]
    link = "after"
    hash = "sum"
    recipe.preimage = { json = "jcs", without = ["sum", "mark", "remark"] }
    [signature]
    algorithm = "ed25519"
    value = { field = "mark", apply = "from_hex" }
    message = { field = "sum" }
"#;

fn signed_log(records: usize, key: &SigningKey) -> Vec<String> {
    let mut link = Value::Null;
    let record = |index: usize| {
        let at = format!("2026-03-01T10:{index:02}:00Z");
        let mut record = json!({"after": link, "at": at, "badge": format!("b{index}"), "door": 7});
        let sum = const_hex::encode(Sha256::digest(record.to_string()));
        record["mark"] = const_hex::encode(key.sign(sum.as_bytes())).into();
        link = sum.into();
        (record["sum"], record["remark"]) = (link.clone(), "act_ as usual".into());
        record.to_string()
    };
    (0..records).map(record).collect()
}

/// All that a random history draws on.
struct Stock {
    logs: Vec<Vec<String>>,
    /// Each is imported as it is.
    sets: Vec<Vec<Input>>,
    /// A CloudTrail download, by path.
    trail: Vec<Input>,
    signer: SigningKey,
    keys: Vec<PublicKey>,
}

impl Stock {
    fn new() -> Self {
        let signer = SigningKey::generate().unwrap();
        let trail = Mutex::new(Vec::new());
        let deliver = |path: &str, bytes| {
            trail.lock().unwrap().push(Input::from_bytes(path, bytes));
            Ok(())
        };
        let listed = cloudtrail::download(2, 2, &deliver).unwrap();
        let mut trail = trail.into_inner().unwrap();
        trail.sort_by(|left, right| left.name().cmp(right.name()));
        let mut keys = PublicKey::parse("keys.json", listed.as_bytes()).unwrap();
        keys.push(signer.public_key());

        let mut sender = Scratch::new();
        sender.add("log", &nexus("sealed", 4));
        let sealed = sealed_file(&mut sender, &Filter::default(), &[], &signer);
        let file = |name: &str, text: String| vec![Input::from_bytes(name, text.into_bytes())];
        let legacy = nexus("legacy", 5).join("\n");
        let legacy = encoding_rs::WINDOWS_1252.encode(&legacy).0.into_owned();
        let table = "when,user,action\n1/2/2026 10:00,ann,login\n13/2/2026 11:00,bob,logout\n";
        Self {
            logs: vec![
                nexus("a", 30),
                nexus("b", 30),
                lines(|out| producers::tracelane(30, out)),
                lines(|out| producers::varied(30, out)),
                lines(|out| producers::pipelock(30, &signer, out)),
                unknown_log(30),
                signed_log(30, &signer),
            ],
            sets: vec![
                checkpointed("c", SECRET).into(),
                file("sealed.json", sealed),
                file("pack.json", sample::l7gs_pack("d1", &sample::l7gs_events()).to_string()),
                file("table.csv", table.to_owned()),
                file("torn.jsonl", nexus("torn", 3).join("\n") + "\n{\"id\":"),
                vec![Input::from_bytes("legacy.jsonl", legacy)],
            ],
            trail,
            signer,
            keys,
        }
    }

    /// Part of a log, perhaps changed, and perhaps with a proof beside it.
    fn export(&self, name: &str, random: &mut Rng) -> Vec<Input> {
        let log = &self.logs[random.usize(..self.logs.len())];
        let start = 5 * random.usize(..5);
        let mut records = log[start..log.len().min(start + random.usize(1..20))].to_vec();
        let at = random.usize(..records.len());
        match random.u8(..10) {
            0 => records[at] = records[at].replacen("2026-", "2025-", 1),
            1 => records[at] = records[at].replacen("act_", "ACT_", 1),
            2 => records[at] = records[at].replacen("\"id\":\"r", "\"id\":\"other", 1),
            3 => records.reverse(),
            4 if records.len() > 2 => drop(records.remove(at)),
            5 => records.insert(at, "{\"stray\":true}".to_owned()),
            _ => {}
        }
        let text = records.join("\n");
        let proof = match random.u8(..8) {
            0 => Some(("sig", const_hex::encode(self.signer.sign(text.as_bytes())))),
            1 => {
                Some(("sha256", format!("{}  {name}\n", const_hex::encode(Sha256::digest(&text)))))
            }
            _ => None,
        };
        let proof = proof.map(|(kind, it)| Input::from_bytes(format!("{name}.{kind}"), it.into()));
        [Input::from_bytes(name, text.into())].into_iter().chain(proof).collect()
    }

    /// Makes one change, and returns its name. A change that makes no sense just now is refused.
    fn step(&self, case: &mut Case, number: usize, random: &mut Rng) -> Result<&str, Error> {
        let mut options = Options::default();
        options.extra_profiles.push(Profile::parse("badges", SIGNED_PROFILE).unwrap());
        let files = case.files().unwrap();
        let file = [random.choice(&files).map_or(0, |file| file.id)];
        let import = |case: &mut Case, inputs: &[Input], options: &Options| {
            case.import(inputs, options, |_| {}).map(|_| "import")
        };
        match random.u8(..22) {
            0..=7 => import(case, &self.export(&format!("{number}.jsonl"), random), &options),
            8 | 9 => import(case, &self.sets[random.usize(..self.sets.len())], &options),
            10 => import(case, &self.sets[0], &holding(SECRET)).map(|_| "secret"),
            11 | 12 => {
                let some: Vec<_> = self.trail.iter().filter(|_| random.bool()).cloned().collect();
                import(case, &some, &options).map(|_| "trail")
            }
            13 | 14 => {
                let key = self.keys[random.usize(..self.keys.len())].clone();
                let (label, obtained) = ("Acme".to_owned(), "By telephone".to_owned());
                let terms = PinTerms { label, obtained, ..PinTerms::default() };
                case.pin_keys(&[key], &terms, &options).map(|()| "pin")
            }
            15 => {
                let record: Value =
                    serde_json::from_str(&self.logs[0][random.usize(..30)]).unwrap();
                let hash = record["hash"].as_str().unwrap().to_owned();
                let head = ExpectedHash { hash, scope: Scope::Everything };
                case.add_anchor(AnchorKind::Head, &head, "By post", &options).map(|()| "head")
            }
            16 | 17 => match case.exclusions()?.first().filter(|_| random.u8(..4) > 0) {
                Some(it) => case.include(&[it.file.id], &options).map(|()| "include"),
                None => case.exclude(&file, "A test of ours", &options).map(|()| "exclude"),
            },
            18 => case.declare_separate(&file, None, &options).map(|()| "declare"),
            19 if random.bool() => case.declare_filtered(&file, &options).map(|()| "declare"),
            19 => {
                let declared = case.declarations()?.first().map_or(0, |it| it.file.id);
                let kind = DeclarationKind::Separate;
                case.withdraw_declaration(&[declared], kind, &options).map(|()| "declare")
            }
            _ => archive_one(case, random).map(|()| "archive"),
        }
    }
}

fn archive_one(case: &mut Case, random: &mut Rng) -> Result<(), Error> {
    let (period, later) = (Some(ActivePeriod::Years(1)), 4_000_000_000_000_000);
    case.set_retention_policy(&RetentionPolicy { period, overrides: Vec::new() })?;
    let mut due = case.retention_plan(later)?.files;
    due.retain(|file| file.disposition == Disposition::Archive);
    let store = ArchiveStore::Folder { path: "archive".to_owned() };
    let copy = StoredCopy { store, folder: String::new(), objects: Vec::new() };
    let file = random.choice(due).map_or(0, |file| file.file);
    case.remove_archived(&[(file, copy)], later, &Options::default())
}

/// `FACTS_SEEDS=500` runs longer.
#[test]
fn kept_facts_agree_with_a_fresh_check_after_any_history() {
    let seeds = std::env::var("FACTS_SEEDS").map_or(5, |count| count.parse().unwrap());
    let (stock, mut done, mut reused) = (Stock::new(), Vec::new(), 0);
    for seed in 0..seeds {
        let (mut random, mut case) = (Rng::with_seed(seed), Scratch::new());
        for number in 0..24 {
            case = case.reopened();
            match stock.step(&mut case, number, &mut random) {
                Ok(name) => done.push(name),
                Err(Error::Invalid(_) | Error::Verify(_)) => continue,
                Err(error) => panic!("seed {seed}, step {number}: {error}"),
            }
            reused += usize::from(!case.has_derived_verdicts().unwrap());
            case.assert_agrees(&format!("seed {seed}, step {number}, {:?}", done.last()));
        }
    }
    let kinds = "import secret trail pin head exclude include declare archive";
    kinds.split(' ').for_each(|kind| assert!(done.contains(&kind), "no {kind} was tried"));
    assert!(reused > done.len() / 2, "only {reused} of {} changes used kept facts", done.len());
}

/// A file whose bytes are gone cannot be read again, so the changes must do without it.
#[test]
fn no_kind_of_log_is_read_again_by_a_change() {
    let (stock, options) = (Stock::new(), Options::default());
    let (label, obtained) = ("Acme".to_owned(), "By telephone".to_owned());
    let terms = PinTerms { label, obtained, ..PinTerms::default() };
    let mut with_profile = options.clone();
    with_profile.extra_profiles.push(Profile::parse("badges", SIGNED_PROFILE).unwrap());
    // White space takes each past its first stored chunk, which is all that a change looks at.
    let padded =
        |name: String, log: &[String]| input(&name, &[log, &[" ".repeat(1 << 20)]].concat());
    let mut inputs = vec![input("long.jsonl", &nexus("long", 40_000))];
    for (number, log) in stock.logs.iter().enumerate() {
        inputs.push(padded(format!("{number}.jsonl"), log));
    }
    inputs.push(padded("overlap.jsonl".to_owned(), &stock.logs[6][10..]));
    let mut case = Scratch::new();
    case.import(&inputs, &with_profile, |_| {}).unwrap();
    case.pin_keys(&[stock.signer.public_key()], &terms, &options).unwrap();
    case.assert_agrees("before");
    let before = case.verdicts().unwrap().whole.clone();
    assert_eq!(before.anchored_records, 60);

    case.tamper("DELETE FROM file_chunks WHERE number > 0");
    let mut case = case.reopened();
    let head =
        ExpectedHash { hash: before.chains[0].head.clone().unwrap(), scope: Scope::Everything };
    case.add_anchor(AnchorKind::Head, &head, "By post", &options).unwrap();
    // An inferred recipe is tried on its file's opening again when the number of files changes.
    let inferred = before.sources.iter().find(|source| source.name == "5.jsonl").unwrap().input;
    case.exclude(&[inferred], "A test of ours", &options).unwrap();
    case.add("new.jsonl", &nexus("new", 3));
    assert_eq!(case.verdicts().unwrap().whole.records, before.records - 30 + 3);
    assert!(!case.has_derived_verdicts().unwrap());
    assert_eq!(case.alterations().len(), inputs.len());
    assert!(case.reverify(&options).is_err());
}

#[test]
fn a_third_copy_is_compared_with_both_earlier_ones() {
    let (key, mut options) = (SigningKey::generate().unwrap(), Options::default());
    options.extra_profiles.push(Profile::parse("badges", SIGNED_PROFILE).unwrap());
    let (log, mut case) = (signed_log(6, &key), Scratch::new());
    let with = |remark: &str| -> Vec<_> {
        log.iter().map(|it| it.replace(",\"remark\":\"act_ as usual\"", remark)).collect()
    };
    let remarks = ["", ",\"remark\":\"early\"", ",\"remark\":\"late\""];
    for (remark, differs) in remarks.into_iter().zip([false, false, true]) {
        case.import(&[input("copy", &with(remark))], &options, |_| {}).unwrap();
        assert_eq!(has(&case.verdicts().unwrap().whole, Code::CopiesDiffer), differs);
    }
    case.exclude(&[2], "A test of ours", &options).unwrap();
    assert!(!has(&case.verdicts().unwrap().whole, Code::CopiesDiffer));
    case.assert_agrees("without the second");
}

fn broken_case() -> Scratch {
    let (mut case, mut log) = (Scratch::new(), nexus("a", 40));
    edit(&mut log[2]);
    case.add("a.jsonl", &log);
    case
}

/// Runs `sql` on the facts of the scan, which are the largest.
fn on_the_scan(sql: &str) -> String {
    format!("{sql} WHERE length(data) = (SELECT max(length(data)) FROM facts);")
}

#[test]
fn damaged_facts_are_reported_by_a_check_and_derived_again_by_a_change() {
    for damage in [
        "UPDATE facts SET data = substr(data, 1, 900)",
        "UPDATE facts SET sha256 = zeroblob(32)",
        "UPDATE facts SET key = x'00'",
        "DELETE FROM facts",
    ] {
        let case = broken_case();
        case.tamper(&on_the_scan(damage));
        assert_eq!(case.alterations(), [CHANGED], "{damage}");
        let mut case = case.reopened();
        case.add("b.jsonl", &nexus("b", 2));
        assert_eq!(case.verdicts().unwrap().whole.verdict, Verdict::Broken);
        case.assert_agrees(damage);
    }
}

fn scan_of(case: &Scratch) -> Vec<u8> {
    let query = on_the_scan("SELECT data FROM facts");
    let db = Connection::open(case.path()).unwrap();
    zstd::decode_all(&db.query_row(&query, [], |row| row.get::<_, Vec<u8>>(0)).unwrap()[..])
        .unwrap()
}

/// Puts `scan` in place of the case's own. Returns SQL that makes the digest of all the facts fit.
fn forge(case: &Scratch, scan: &[u8]) -> String {
    let (db, data) =
        (Connection::open(case.path()).unwrap(), zstd::bulk::compress(scan, 1).unwrap());
    let update = on_the_scan("UPDATE facts SET data = ?, sha256 = ?");
    db.execute(&update, (&data, Sha256::digest(&data).0)).unwrap();
    let mut query = db.prepare("SELECT key, sha256 FROM facts ORDER BY key").unwrap();
    let mut hasher = Sha256::new();
    for row in query.query_map([], |row| <([u8; 32], [u8; 32])>::try_from(row)).unwrap() {
        for part in <[_; 2]>::from(row.unwrap()) {
            hasher.update([&32_u64.to_be_bytes()[..], &part].concat());
        }
    }
    format!(
        "UPDATE meta SET value = '{}' WHERE name = 'facts'",
        const_hex::encode(hasher.finalize())
    )
}

/// What the scan would have found, had nobody edited the file in `broken`.
fn intact_scan(broken: &Scratch) -> Vec<u8> {
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 40));
    let [own, wanted] = [&case, broken].map(|it| it.files().unwrap().remove(0).sha256.into_bytes());
    let mut scan = scan_of(&case);
    let at = scan.windows(own.len()).position(|bytes| bytes == own).unwrap();
    scan[at..at + own.len()].copy_from_slice(&wanted);
    scan
}

#[test]
fn forged_facts_are_not_used_if_the_custody_log_shows_an_edit() {
    for is_edit_logged_first in [false, true] {
        let mut case = broken_case();
        case.tamper(&forge(&case, &intact_scan(&case)));
        if is_edit_logged_first {
            case.rename("Other").unwrap();
        }
        case.add("b.jsonl", &nexus("b", 2));
        assert!(has(&case.verdicts().unwrap().whole, Code::HashMismatch));
    }
}

#[test]
fn facts_forged_along_with_the_custody_log_never_pass_for_a_fresh_check() {
    let case = broken_case();
    let sql = forge(&case, &intact_scan(&case));
    let mut case = logged(case, &sql);
    let fault = "the facts that it keeps about its files are not what the files give";
    assert_eq!(case.alterations(), [fault]);

    // A change takes the case's word for them, and so its verdict counts as a saved one.
    case.add("b.jsonl", &nexus("b", 2));
    assert!(!case.has_derived_verdicts().unwrap());
    let checked = case.check(&Options::default()).unwrap();
    assert!(has(&checked, Code::HashMismatch) && has(&checked, Code::CaseAltered));
}

/// `FUZZ_ROUNDS=5000` runs longer.
#[test]
fn no_forgery_of_the_facts_makes_a_change_panic() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(20, |count| count.parse().unwrap());
    let signed = lines(|out| producers::pipelock(3, &SigningKey::generate().unwrap(), out));
    let (mut original, mut random) = (Scratch::new(), Rng::with_seed(1));
    original.add("a.jsonl", &signed);
    for _ in 0..rounds {
        let (folder, mut scan) = (tempfile::tempdir().unwrap(), scan_of(&original));
        let case = Scratch { case: original.copy_to(&folder.path().join("a")).unwrap(), folder };
        for _ in 0..random.usize(1..8) {
            let at = random.usize(..scan.len());
            scan[at] = if random.bool() { random.u8(..4) } else { random.u8(..) };
        }
        if scan == scan_of(&original) {
            continue;
        }
        let sql = forge(&case, &scan);
        let mut case = logged(case, &sql);
        assert!(!case.alterations().is_empty());
        // It may fail, since the facts can name other bytes than the file has.
        drop(case.import(&[input("b.jsonl", &nexus("b", 1))], &Options::default(), |_| {}));
    }
}

#[test]
fn a_verdict_from_kept_facts_is_fresh_only_if_this_connection_derived_or_checked_them() {
    let mut case = broken_case();
    case.add("b.jsonl", &nexus("b", 2));
    assert!(case.has_derived_verdicts().unwrap());
    let mut case = case.reopened();
    for name in ["c", "d"] {
        case.add(name, &nexus(name, 2));
        assert!(!case.has_derived_verdicts().unwrap());
    }
    case.check(&Options::default()).unwrap();
    case.add("e.jsonl", &nexus("e", 2));
    assert!(case.has_derived_verdicts().unwrap());
}

#[test]
fn a_file_that_leaves_the_verdict_takes_its_facts_along() {
    let count = |case: &Scratch| -> u32 {
        let db = Connection::open(case.path()).unwrap();
        db.query_row("SELECT count(*) FROM facts", [], |row| row.get(0)).unwrap()
    };
    let mut case = Scratch::new();
    case.add("a.jsonl", &nexus("a", 4));
    let of_one = count(&case);
    let added = case.add("b.jsonl", &nexus("b", 4)).added;
    assert!(count(&case) > of_one);
    case.exclude(&added, "A test of ours", &Options::default()).unwrap();
    assert_eq!(count(&case), of_one);
    archive_one(&mut case, &mut Rng::with_seed(0)).unwrap();
    assert_eq!(count(&case), 0);
}
