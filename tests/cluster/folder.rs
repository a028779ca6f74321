//! What a build may replace, and that two builds into one folder do not mix.

use std::fs;
use std::sync::Arc;

use crate::harness::Site;

const BUILD: &str = "hyperdist build input.hg --out out --workers 2";

#[test]
fn an_oracle_is_replaced_only_with_force_and_other_files_stay() {
    let site = Site::new(1);
    let old = site.build_alone("out", "--s-max 2");
    site.shell(BUILD).fails(&["already holds an oracle", "--force"]);
    assert_eq!(site.answers("out"), old);

    let own = ["notes.txt", "labels/mine.parquet"];
    own.iter().for_each(|file| site.write(&format!("out/{file}"), "mine"));
    site.shell(&format!("{BUILD} --force --labels-only")).succeeds();
    assert_eq!(site.files("out"), site.listed("out").into_iter().chain(own.map(String::from)).collect());
    assert!(!site.path("out/junctions").exists());
}

#[test]
fn a_damaged_oracle_is_replaced_with_force() {
    let site = Site::new(1);
    let answers = site.build_alone("out", "");
    for length in [0, 10, 300] {
        site.write("out/manifest.json", &fs::read(site.path("out/manifest.json")).unwrap()[..length]);
        site.shell(BUILD).fails(&["--force"]);
        assert_eq!(site.build_alone("out", "--force"), answers);
        site.assert_no_leftovers("out");
    }
}

#[test]
fn a_commit_that_fails_halfway_takes_its_shards_back() {
    let site = Site::new(1);
    site.shell(&format!("{BUILD} --labels-only")).succeeds();
    site.write("out/junctions", "a file where the new oracle needs a folder");
    let before = site.files("out");
    site.shell(&format!("{BUILD} --force")).fails(&["cannot write out/junctions"]);
    assert_eq!(site.files("out"), before);
    site.shell("hyperdist verify out").succeeds();
}

#[test]
fn what_is_not_an_oracle_is_never_overwritten() {
    let content = r#"{ "name": "my-site" }"#;
    for file in ["out", "out/thesis.tex", "out/manifest.json", "out/labels/part-00000.parquet", "out/labels"]
    {
        let site = Site::new(1);
        site.write(file, content);
        site.shell(&format!("{BUILD} --force")).fails(&["cannot write to out", "choose another --out"]);
        assert_eq!(fs::read_to_string(site.path(file)).unwrap(), content);
        assert_eq!(site.files("out").len(), 1);
    }
}

#[test]
fn an_empty_folder_is_used_and_a_failed_build_leaves_no_new_one() {
    let site = Site::new(1);
    fs::create_dir(site.path("out")).unwrap();
    site.build_alone("out", "");
    site.shell("trap '' XFSZ; ulimit -f 1; hyperdist build input.hg --out new/out").fails(&["cannot write"]);
    assert!(!site.path("new").exists());
}

#[test]
fn a_second_build_is_refused_while_the_first_runs() {
    let site = Arc::new(Site::new(1));
    let rival = site.clone();
    let intrude =
        move || rival.shell(&format!("{BUILD} --force --s-max 2")).fails(&["another build is writing"]);
    site.build_here("write", intrude).unwrap();
    assert_eq!(site.answers("out"), site.build_alone("alone", ""));
    site.assert_no_leftovers("out");
}

#[test]
fn a_build_is_refused_by_any_process_of_another_in_the_same_folder() {
    let site = Arc::new(Site::new(2));
    let second = site.start(1, "input.hg --out host1 --workers 1");
    let rival = site.clone();
    let intrude =
        move || rival.shell("hyperdist build input.hg --out host1").fails(&["another build is writing"]);
    site.build_here("labels", intrude).unwrap();
    second.succeeds();
    assert_eq!(&site.files("out") | &site.files("host1"), site.listed("out"));
}
