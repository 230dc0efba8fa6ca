//! Writes what was found as a profile.

use super::digests::Look;
use super::goal::Goal;
use super::log::Log;
use super::preimage::{algorithm_name, encoding_name};
use super::recipe::Recipe;
use super::toml::{list, quoted, quoted_list};
use super::{TELLING_RECORDS, columns};
use crate::Profile;
use crate::profile::HashSpelling;
use crate::recipe::Algorithm;

/// More would only make a record that lacks some optional fields look like no record.
const MAX_REQUIRED: usize = 12;

/// For each category, patterns for the action.
const CATEGORIES: [(&str, &str); 11] = [
    ("sign_in", "*login *logon *sign?in *login?succe* *logged?in"),
    ("failed_sign_in", "*login*fail* *fail*login* *auth*fail* *sign?in*fail*"),
    ("access_decision", "*allow* *denied *deny *authoriz*"),
    ("data_access", "read* *.read *_read view* *view *viewed *download*"),
    ("permission_change", "*grant* *revok* *role* *permission*"),
    ("configuration_change", "*config* *setting* *deploy*"),
    ("approval", "*approv*"),
    ("override", "*overrid* *break*glass*"),
    ("block", "*blocked *denied *deny"),
    ("export", "*export*"),
    ("erasure", "*delet* *eras* *purg*"),
];

pub(super) struct Chain<'a> {
    pub goal: &'a Goal<'a>,
    /// The field that names each record's chain.
    pub field: Option<usize>,
    /// The first is the likeliest. With none, only the links are checked.
    pub recipes: Vec<Recipe>,
}

/// `None` if the records have no field in common.
pub(super) fn profile(log: &Log, chain: Option<&Chain>) -> Option<Profile> {
    let links = chain.map(|chain| chain.goal.links);
    let proofs: Vec<usize> =
        links.iter().flat_map(|links| links.hash.into_iter().chain([links.link])).collect();
    let mut columns = columns::guess(log, &proofs);
    columns.extend(chain.and_then(|chain| chain.field).map(|field| ("chain", field)));
    let column = |key: &str| {
        columns.iter().find(|(known, _)| *known == key).map(|(_, field)| &log.fields[*field].name)
    };

    let mut body = recognise_section(log, &proofs)?;
    body += "\n[columns]\ndefault_chain = \"main\"\n";
    body.extend(
        columns
            .iter()
            .map(|(key, field)| format!("{key} = {}\n", quoted(&log.fields[*field].name))),
    );
    body += &column("action")
        .map(|action| categories_section(action, column("outcome").map(String::as_str)))
        .unwrap_or_default();
    body += &chain.map(chain_section).unwrap_or_default();

    let name = Algorithm::Sha256.digest(body.as_bytes(), |digest| const_hex::encode(&digest[..6]));
    let toml = format!(
        "name = \"inferred-{name}\"\ntitle = \"Unknown producer\"\ninferred = true\n\n{body}"
    );
    Profile::parse("the inferred profile", &toml).ok()
}

fn recognise_section(log: &Log, proofs: &[usize]) -> Option<String> {
    let top_level = || log.children(None);
    // A header, a footer or a record that lost its hash must not change what the log is known by.
    let is_common = |field: &usize| {
        let present = log.fields[*field].values.iter().flatten().count();
        present == log.records.len()
            || (proofs.contains(field)
                && present * 4 >= log.records.len() * 3
                && present >= TELLING_RECORDS)
    };
    let others = top_level().filter(|field| !proofs.contains(field));
    let mut required: Vec<usize> =
        proofs.iter().copied().chain(others).filter(is_common).take(MAX_REQUIRED).collect();
    required.sort_unstable();
    let provisional = if log.records.len() < TELLING_RECORDS { "provisional = true\n" } else { "" };
    (!required.is_empty()).then(|| {
        let (required, known) =
            (quoted_list(log.names(required)), quoted_list(log.names(top_level())));
        format!("[recognise]\nrequires = {required}\nknown_fields = {known}\n{provisional}")
    })
}

/// Sorts events by common words in their action.
pub(crate) fn categories_section(action: &str, outcome: Option<&str>) -> String {
    let like = |field: &str, patterns: &str| {
        let spelled = patterns.split(' ').flat_map(|pattern| match pattern.contains('?') {
            true => ["", "_", "."].map(|mark| pattern.replace('?', mark)).to_vec(),
            false => vec![pattern.to_owned()],
        });
        let spelled: Vec<String> = spelled.map(|pattern| quoted(&pattern)).collect();
        format!("{{ field = {}, like = [{}] }}", quoted(field), spelled.join(", "))
    };
    let failed = outcome.map(|outcome| like(outcome, "fail* denied deny error* false"));
    let (sign_in, failed_sign_in) = (like(action, CATEGORIES[0].1), like(action, CATEGORIES[1].1));
    let mut section = "\n[categories]\n".to_owned();
    for (category, patterns) in CATEGORIES {
        let condition = match (category, &failed) {
            ("sign_in", failed) => {
                let failures: Vec<String> =
                    [failed_sign_in.clone()].into_iter().chain(failed.clone()).collect();
                list(&[sign_in.clone(), format!("{{ not = {{ any = {} }} }}", list(&failures))])
            }
            ("failed_sign_in", Some(failed)) => {
                format!(
                    "{{ any = {} }}",
                    list(&[failed_sign_in.clone(), list(&[sign_in.clone(), failed.clone()])])
                )
            }
            _ => like(action, patterns),
        };
        section += &format!("{category} = {condition}\n");
    }
    section
}

fn chain_section(Chain { goal, recipes, .. }: &Chain) -> String {
    let name = |field: usize| quoted(&goal.log.fields[field].name);
    let spelling = goal.spelling();
    let algorithm = recipes.first().map_or(spelling.algorithm, |recipe| recipe.algorithm);
    let keys = [
        Some(("link", name(goal.links.link))),
        goal.links.hash.map(|hash| ("hash", name(hash))),
        (!goal.genesis.is_empty()).then(|| ("genesis", quoted_list(&goal.genesis))),
    ];
    let spelled =
        spelled(&spelling, algorithm).into_iter().filter_map(|(key, value)| Some((key, value?)));
    let mut section = "\n[chain]\n".to_owned();
    section.extend(
        keys.into_iter().flatten().chain(spelled).map(|(key, value)| format!("{key} = {value}\n")),
    );
    for (position, recipe) in recipes.iter().enumerate() {
        section += match position {
            1 => {
                "\n# The records seen so far fit each of these too. One is chosen for each chain.\n"
            }
            _ => "\n",
        };
        section += &format!("[[chain.recipe]]\ndescription = {}\n", quoted(&goal.describe(recipe)));
        section += if goal.is_hollow(recipe) { "hollow = true\n" } else { "" };
        section += &format!("preimage = {}\n", goal.preimage(recipe));
    }
    section
}

/// Keys of `[chain]`, each with its value unless it should be left out.
type SpellingKeys = [(&'static str, Option<String>); 4];

/// The keys that say how hashes like `example` are written; `None` if it is no hash.
pub(crate) fn spelling_keys(example: &str) -> Option<SpellingKeys> {
    let spelling = Look::of(example)?.spelling(example);
    Some(spelled(&spelling, spelling.algorithm))
}

fn spelled(spelling: &HashSpelling, algorithm: Algorithm) -> SpellingKeys {
    [
        ("algorithm", Some(quoted(algorithm_name(algorithm)))),
        (
            "first_bytes",
            matches!(algorithm, Algorithm::CutSha256(_)).then(|| algorithm.length().to_string()),
        ),
        ("encoding", Some(quoted(encoding_name(&spelling.encoding)))),
        ("prefix", (!spelling.prefix.is_empty()).then(|| quoted(&spelling.prefix))),
    ]
}
