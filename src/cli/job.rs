//! Job files: a command's flags, kept in TOML.
//!
//! A key is the name of a flag, and its value is parsed as that flag's is. So any command that flattens
//! [`JobArgs`] takes all its options from a file, with no second list of them to keep.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, Command};
use toml::de::{DeTable, DeValue};

use crate::base::error::{Error, Result};
use crate::store::files;

/// `--job`. By the time a command runs, [`expand`] has turned the file into flags.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct JobArgs {
    /// Take options from a TOML file whose keys are these flags' names; flags win over it, and --no-FLAG turns off a switch
    #[arg(long, value_name = "FILE")]
    pub(super) job: Option<PathBuf>,
}

/// The command line with what its job file adds, if it names one.
pub(super) fn expand(program: fn() -> Command, mut words: Vec<OsString>) -> Result<Vec<OsString>> {
    if !words.iter().any(|word| word.as_encoded_bytes().starts_with(b"--job")) {
        return Ok(words);
    }
    let turned_off = take_negations(&program(), &mut words);
    // Required flags may be in the file. Whatever else is wrong, the real parse will say.
    let Ok(matches) = program().ignore_errors(true).try_get_matches_from(&words) else { return Ok(words) };
    let Some((name, given)) = matches.subcommand() else { return Ok(words) };
    let Ok(Some(path)) = given.try_get_one::<PathBuf>("job") else { return Ok(words) };
    let mut program = program();
    program.build();
    let command = program.find_subcommand(name).expect("it was just parsed");

    let (mut flags, mut positionals) = (Vec::new(), Vec::new());
    for (arg, values) in read(path, command)? {
        let source = given.value_source(arg.get_id().as_str());
        let is_off = arg.get_long().is_some_and(|long| turned_off.iter().any(|off| off == long));
        if !is_off && !matches!(source, Some(ValueSource::CommandLine | ValueSource::EnvVariable)) {
            if arg.is_positional() { &mut positionals } else { &mut flags }.extend(values);
        }
    }
    let dashes = words.iter().position(|word| word == "--");
    let end = dashes.unwrap_or(words.len());
    flags.extend(dashes.is_none().then(|| "--".into()));
    words.splice(end..end, flags);
    words.extend(positionals);
    Ok(words)
}

/// Takes each `--no-SWITCH` out of the words, and gives the names of those switches.
fn take_negations(program: &Command, words: &mut Vec<OsString>) -> Vec<String> {
    let Some(command) = words.iter().find_map(|word| program.find_subcommand(word)) else {
        return Vec::new();
    };
    let is_switch = |name: &str| {
        command
            .get_arguments()
            .any(|arg| arg.get_long() == Some(name) && matches!(arg.get_action(), ArgAction::SetTrue))
    };
    let positionals = words.split_off(words.iter().position(|word| word == "--").unwrap_or(words.len()));
    let mut turned_off = Vec::new();
    for word in std::mem::take(words) {
        match word.to_str().and_then(|word| word.strip_prefix("--no-")) {
            Some(name) if is_switch(name) => turned_off.push(name.to_owned()),
            _ => words.push(word),
        }
    }
    words.extend(positionals);
    turned_off
}

/// Each option in a job file, with the words that spell it on a command line.
fn read<'a>(path: &Path, command: &'a Command) -> Result<Vec<(&'a Arg, Vec<OsString>)>> {
    let text = crate::input::text::read_to_string(path)?;
    let fail = |offset: usize, problem: String| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::input(path, Some(line as u64), problem)
    };
    let table = DeTable::parse(&text).map_err(|error| {
        let advice = "a job file is TOML, with lines such as budget = 30 and out = 'my.oracle'";
        fail(error.span().map_or(0, |span| span.start), format!("{}; {advice}", error.message()))
    })?;
    let mut options: Vec<(&Arg, _)> = Vec::new();
    let mut entries: Vec<_> = table.get_ref().iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    for (key, value) in entries {
        let fail = |problem| fail(key.span().start, problem);
        if value.get_ref().is_table() {
            return Err(fail(format!(
                "a job file has no sections; remove [{}] and keep its keys",
                key.get_ref()
            )));
        }
        let arg = find(command, key.get_ref()).map_err(fail)?;
        if options.iter().any(|(other, _)| other.get_id() == arg.get_id()) {
            return Err(fail(format!("`{}` is set twice; keep one", key_of(arg))));
        }
        let words = spell(arg, value.get_ref(), path.parent().unwrap_or(path))
            .and_then(|words| check(command, arg, words))
            .map_err(|problem| fail(format!("`{}`: {problem}", key.get_ref())))?;
        options.push((arg, words));
    }
    Ok(options)
}

/// A flag's long name, or for a positional such as `INPUT...`, `input`.
fn key_of(arg: &Arg) -> String {
    let value_name = arg.get_value_names().and_then(<[_]>::first).map(|name| name.as_str());
    arg.get_long().or(value_name).unwrap_or(arg.get_id().as_str()).to_lowercase()
}

fn find<'a>(command: &'a Command, key: &str) -> Result<&'a Arg, String> {
    let wanted = key.to_lowercase().replace('_', "-");
    let known = || command.get_arguments().filter(|arg| !matches!(arg.get_id().as_str(), "job" | "help"));
    let is_named = |arg: &&Arg| {
        key_of(arg) == wanted
            || *arg.get_id() == wanted
            || arg.get_all_aliases().is_some_and(|aliases| aliases.contains(&wanted.as_str()))
    };
    known().find(is_named).ok_or_else(|| {
        let likeness = |name: &String| strsim::jaro_winkler(name, &wanted);
        let nearest = known().map(key_of).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let (nearest, command) = (nearest.unwrap_or_default(), command.get_name());
        format!("unknown key `{key}`; did you mean `{nearest}`? The keys are the flags of `hyperdist {command} --help`")
    })
}

/// The words for one option. A relative path starts from `folder`, which holds the job file.
fn spell(arg: &Arg, value: &DeValue, folder: &Path) -> Result<Vec<OsString>, String> {
    let flag = arg.get_long().map(|long| format!("--{long}"));
    let text = match value {
        DeValue::Boolean(set) if !arg.get_action().takes_values() => {
            return Ok(flag.filter(|_| *set).into_iter().map(OsString::from).collect());
        }
        _ if !arg.get_action().takes_values() => return Err("give true or false, without quotes".into()),
        DeValue::Array(items) if matches!(arg.get_action(), ArgAction::Append) => {
            let words = items.iter().map(|item| spell(arg, item.get_ref(), folder));
            return Ok(words.collect::<Result<Vec<_>, _>>()?.concat());
        }
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .map_err(|error| error.to_string())?
            .to_string(),
        DeValue::Float(number) => number.as_str().to_owned(),
        DeValue::Boolean(set) => set.to_string(),
        DeValue::Datetime(moment) => moment.to_string(),
        other => return Err(format!("give one value, not this {}", other.type_str())),
    };
    let mut word = OsString::from(flag.map_or_else(String::new, |flag| flag + "="));
    let is_path = arg.get_value_parser().type_id() == TypeId::of::<PathBuf>();
    match text.strip_prefix("~/").zip(std::env::home_dir()) {
        _ if !is_path || text == "-" || text.is_empty() || files::is_url(text.as_ref()) => word.push(&text),
        Some((rest, home)) => word.push(home.join(rest)),
        None => word.push(folder.join(&text)),
    }
    Ok(vec![word])
}

/// Parses one option by itself, so that a bad value is reported with its line.
fn check(command: &Command, arg: &Arg, words: Vec<OsString>) -> Result<Vec<OsString>, String> {
    let dashes = arg.is_positional().then(|| OsString::from("--"));
    let line = [OsString::from("hyperdist")].into_iter().chain(dashes).chain(words.iter().cloned());
    match command.clone().try_get_matches_from(line) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidValue | ErrorKind::ValueValidation) => {
            Err(cause(&error))
        }
        _ => Ok(words),
    }
}

/// What clap found wrong, on one line and without the usage.
pub(super) fn cause(error: &clap::Error) -> String {
    let message = error.to_string();
    let is_cause = |line: &&str| !line.starts_with("For more") && !line.starts_with("Usage:");
    let lines = message.lines().map(str::trim).take_while(is_cause);
    let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
    lines.join(" ").trim_start_matches("error: ").to_owned()
}
