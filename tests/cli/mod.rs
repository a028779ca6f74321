//! The program as its users meet it: flags, formats, messages and exit status.

mod across_s;
mod analysis;
mod build;
mod damage;
mod everyday;
mod export;
mod files;
mod in_use;
mod integer_names;
mod job;
mod limits;
mod output;
mod query;
mod time;
mod update;

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Stdio};

use assert_cmd::Command;
use tempfile::TempDir;

/// Hyperedges 0 to 2 are a chain at s = 2, and 3 stands alone.
const CHAIN: &str = "a b c\nb c d\nc d e\nx y\n";

/// A scratch folder that commands run in. A command is given as its words, with spaces between them.
struct Place(TempDir);

impl Place {
    /// With [`CHAIN`] in `in.hg`.
    fn new() -> Place {
        let place = Place(TempDir::new().unwrap());
        place.write("in.hg", CHAIN);
        place
    }

    /// With an oracle of [`CHAIN`] in `o`.
    fn built() -> Place {
        let place = Place::new();
        place.ok("build in.hg --out o --s-max 3 --workers 2");
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, in order.
    fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_hyperdist"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// Starts a command with a pipe on each of its streams.
    fn spawn(&self, line: &str) -> Child {
        let mut command = self.command(line);
        #[cfg(unix)]
        crate::common::signals::restore_defaults(&mut command);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// The standard output and standard error of a command that must exit with `status`.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> (String, String) {
        let done = Command::from_std(self.command(line)).assert().code(status);
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        (text(&done.get_output().stdout), text(&done.get_output().stderr))
    }

    #[track_caller]
    fn ok(&self, line: &str) -> String {
        self.run(line, 0).0
    }

    #[track_caller]
    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --format json"))).unwrap()
    }

    /// The command must fail with one message, which has all of `parts`.
    #[track_caller]
    fn fails(&self, line: &str, parts: &[&str]) {
        let (_, message) = self.run(line, 1);
        assert!(message.starts_with("error: ") && message.lines().count() == 1, "{message}");
        assert_has(&message, parts);
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let place = Place::new();
    for line in [
        "",
        "biuld",
        "build in.hg",
        "build --out o",
        "build in.hg --out o --s-max 0",
        "build in.hg --out o --workers 0",
        "build in.hg --out o --process 1",
        "query o 1",
        "query o 1 2 --pairs in.hg",
        "query o 1 2 --format xml",
    ] {
        assert_eq!(place.run(line, 2).0, "");
    }
    assert_eq!(place.list("."), ["in.hg"]);
}

#[test]
fn every_command_has_an_example_a_completion_and_a_line_in_the_docs() {
    let place = Place::new();
    let (help, completions) = (place.ok("--help"), place.ok("completions bash"));
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let commands: Vec<_> = names.filter(|name| !["", "help"].contains(name)).collect();
    assert!(commands.len() >= 11, "{commands:?}");
    for command in commands {
        assert_has(&place.ok(&format!("{command} --help")), &["Example"]);
        assert_has(&completions, &[&format!("hyperdist,{command})")]);
        assert_has(include_str!("../../docs/commands.md"), &[&format!("`{command}`")]);
    }
}
