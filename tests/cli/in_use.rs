//! No output replaces what its command reads, or any part of an oracle.

#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::{CHAIN, Place, assert_has};

/// Each command that writes a file, the flags of its outputs, and the files that it reads beside its input.
const COMMANDS: [(&str, &[&str], &[&str]); 15] = [
    ("query INPUT 0 1", &["--out", "--plot"], &[]),
    ("query INPUT --pairs pairs.tsv", &["--out"], &["pairs.tsv"]),
    ("path INPUT 0 1 --s 1", &["--out", "--plot"], &[]),
    ("components INPUT", &["--out"], &[]),
    ("closeness INPUT --s 1", &["--out"], &[]),
    ("betweenness INPUT --s 1", &["--out"], &[]),
    (
        "nearest INPUT --sources from.txt --s 1 --k 1 --labels labels.tsv",
        &["--out"],
        &["from.txt", "labels.tsv"],
    ),
    ("distances INPUT --sources from.txt --targets to.txt --s 1", &["--out"], &["from.txt", "to.txt"]),
    ("extract INPUT --s 1 --largest", &["--out", "--plot"], &[]),
    ("hierarchy INPUT", &["--out", "--plot"], &[]),
    ("stats INPUT --s 1", &["--out", "--plot"], &[]),
    ("info INPUT", &["--out"], &[]),
    ("info INPUT --stages", &["--out"], &[]),
    ("line-graph INPUT --job job.toml", &["--out"], &["job.toml"]),
    (
        "evaluate INPUT --s-max 1 --preset paper --pairs 5 --nearest 1 --labels labels.tsv --job job.toml",
        &["--out", "--plot"],
        &["labels.tsv", "job.toml"],
    ),
];

/// Each way to give an input, and a file that it leads to. Standard input is redirected from `in.hg`.
const INPUTS: [(&str, &str); 9] = [
    ("in.hg", "in.hg"),
    ("in.hg parts/a.hg", "parts/a.hg"),
    ("parts", "parts/deeper/b.hg"),
    ("parts", "linked.hg"),
    ("parts/*.hg", "parts/a.hg"),
    ("set/x-nverts.txt", "set/x-simplices.txt"),
    ("-", "in.hg"),
    ("o", "o/manifest.json"),
    ("o --dual", "o/manifest.json"),
];

fn place() -> Place {
    let place = Place::built();
    for (name, contents) in [
        ("parts/a.hg", CHAIN),
        ("parts/deeper/b.hg", CHAIN),
        ("linked.hg", CHAIN),
        ("set/x-nverts.txt", "2\n2\n"),
        ("set/x-simplices.txt", "1\n2\n2\n3\n"),
        ("pairs.tsv", "0\t1\n"),
        ("labels.tsv", "0\ta\n1\ta\n"),
        ("from.txt", "0\n"),
        ("to.txt", "1\n"),
        ("job.toml", "dedup = true\n"),
    ] {
        place.write(name, contents);
    }
    symlink("../linked.hg", place.path("parts/c.hg")).unwrap();
    place
}

/// The bytes of every file below a folder.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let of_path = |path: PathBuf| match path.is_dir() {
        true => contents(&path),
        false => BTreeMap::from([(path.clone(), fs::read(path).unwrap())]),
    };
    paths.flat_map(of_path).collect()
}

/// The command must be refused for its output, and leave every file as it was.
#[track_caller]
fn assert_refused(place: &Place, line: &str) {
    let before = contents(&place.path("."));
    let done = place.command(line).stdin(File::open(place.path("in.hg")).unwrap()).output().unwrap();
    assert!(contents(&place.path(".")) == before, "{line} has changed a file");
    let message = String::from_utf8(done.stderr).unwrap();
    assert!(done.status.code() == Some(1) && message.contains("cannot write to"), "{line}: {message}");
}

/// Aims the output `flag` of a command at a file, by each kind of name that the flag takes.
#[track_caller]
fn assert_spared(place: &Place, line: &str, flag: &str, file: &str) {
    symlink(file, place.path("soft.svg")).unwrap();
    fs::hard_link(place.path(file), place.path("hard.svg")).unwrap();
    let own_name = (flag == "--out").then_some(file);
    for name in own_name.into_iter().chain(["set/../soft.svg", "hard.svg"]) {
        assert_refused(place, &format!("{line} {flag} {name}"));
    }
    for link in ["soft.svg", "hard.svg"] {
        fs::remove_file(place.path(link)).unwrap();
    }
}

#[test]
fn no_output_of_any_command_replaces_what_it_reads() {
    let place = place();
    for (command, flags, files) in COMMANDS {
        for flag in flags {
            for (input, file) in INPUTS {
                assert_spared(&place, &command.replace("INPUT", input), flag, file);
            }
            let line = command.replace("INPUT", "parts");
            for file in files {
                assert_spared(&place, &line, flag, file);
            }
            // Any other file is replaced.
            place.write("free.svg", "earlier");
            place.ok(&format!("{line} {flag} free.svg"));
            assert_ne!(place.read("free.svg"), "earlier");
        }
    }
    assert_refused(&place, "query o --pairs - --out in.hg");
    assert_refused(&place, "distances o --sources /dev/stdin --s 1 --out in.hg");
    assert_has(&place.run("stats o --out x.svg --plot set/../x.svg", 2).1, &["the same file"]);
}

#[test]
fn no_output_becomes_a_part_of_any_oracle() {
    let place = place();
    let shard = format!("o/incidences/{}", place.list("o/incidences")[0]);
    symlink("o/incidences", place.path("table")).unwrap();
    let commands = COMMANDS.iter().map(|(command, ..)| command.replace("INPUT", "in.hg"));
    let others =
        ["generate chain", "export in.hg", "build in.hg --force", "update o --force"].map(String::from);
    for line in commands.chain(others) {
        for out in ["o/manifest.json", &shard, "o/incidences/new.parquet", "table/new", "set/../o/labels"] {
            assert_refused(&place, &format!("{line} --out {out}"));
        }
    }
    // The rest of its folder is the user's, and so are these names anywhere else.
    for out in ["o/rows.tsv", "o/rows.tsv", "o/incidences/../rows.tsv", "manifest.json", "labels"] {
        place.ok(&format!("components o --out {out}"));
    }
    place.ok("export o --out o/tables");
    place.ok("verify o");
}

#[test]
fn an_export_spares_the_earlier_export_that_it_reads() {
    let place = place();
    place.ok("export o --out ex --format csv");
    for line in ["export ex/incidences.csv", "export ex/incidences.csv --format csv", "export ex/inc*.csv"] {
        assert_refused(&place, &format!("{line} --out ex"));
    }
    place.ok("export in.hg --out ex");
}

#[test]
fn a_build_spares_all_that_it_reads() {
    let place = place();
    let free_port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    place.write("hosts", &free_port);
    place.write("o/.building/0/job.toml", "s-max = 2\n");
    place.write("o/.building/0/hosts", &free_port);
    place.write("o/.building/0/secret", "sesame");
    for line in [
        "o --labels-only",
        "o/../o",
        "o/incidences",
        "in.hg --job o/.building/0/job.toml",
        "in.hg --hosts o/.building/0/hosts --process 0 --secret-file hosts",
        "in.hg --hosts hosts --process 0 --secret-file o/.building/0/secret",
    ] {
        assert_refused(&place, &format!("build {line} --out o --force"));
    }
    for line in ["o/incidences", "--remove o/.building/0/secret"] {
        assert_refused(&place, &format!("update o {line}"));
    }
    // An oracle within an input folder is not read.
    for _ in 0..2 {
        place.ok("build parts --out parts/o --force");
    }
}
