//! The program under the limits that a shell or a batch system sets.

#![cfg(target_os = "linux")]

use std::process::{Command, Output};

use super::{Place, assert_has};

fn under(place: &Place, limit: &str, line: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("ulimit {limit} && exec \"$0\" {line}")).arg(env!("CARGO_BIN_EXE_hyperdist"));
    shell.current_dir(place.path("")).output().unwrap()
}

#[test]
fn a_build_that_does_not_fit_says_so_and_leaves_the_old_oracle() {
    let place = Place::built();
    place.ok("generate ratings --hyperedges 20000 --out ratings.hg");
    // This selection needs every link.
    let build = under(&place, "-d 300000", "build ratings.hg --out o --force --workers 2 --selection spread");
    let message = String::from_utf8_lossy(&build.stderr);
    assert_eq!(build.status.code(), Some(1), "{message}");
    assert_has(&message, &["memory", "hyperedges", "--s-max"]);
    place.ok("verify o");
    assert_eq!(place.json("info o")["hyperedges"], 4);
}

#[test]
fn more_shards_than_open_files_can_be_read() {
    let place = Place::new();
    place.ok("generate chain --hyperedges 100 --out chain.hg");
    place.ok("build chain.hg --out o --workers 24 --s-max 1 --selection spread --estimator midpoint");
    assert!(place.json("info o")["shards"].as_u64().unwrap() > 96);
    for line in ["verify o", "path o 0 99 --s 1", "closeness o --s 1", "export o --out tables"] {
        let done = under(&place, "-n 48", line);
        assert!(done.status.success(), "{line}: {}", String::from_utf8_lossy(&done.stderr));
    }
}
