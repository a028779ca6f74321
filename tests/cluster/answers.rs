//! A cluster builds the oracle that one process builds.

use std::fs;
use std::process::Command;

use crate::harness::{HYPERDIST, Process, STAGES, Site};

#[test]
fn three_processes_answer_as_one_does_and_report_on_each_worker() {
    let site = Site::new(3);
    site.build("input.hg --out out --workers 2");
    assert_eq!(site.answers("out"), site.build_alone("alone", ""));
    site.assert_no_leftovers("out");

    let manifest = site.manifest("out");
    let stages = manifest["stages"].as_array().unwrap();
    assert_eq!(stages.iter().map(|stage| &stage["name"]).collect::<Vec<_>>(), STAGES);
    assert!(stages.iter().all(|stage| stage["workers"].as_array().unwrap().len() == 6));
    assert!(
        stages[1]["workers"].as_array().unwrap().iter().all(|worker| worker["bytes_sent"].as_u64() > Some(0))
    );
    let peaks = manifest["peak_memory_bytes"].as_array().unwrap();
    assert_eq!(peaks.len(), 3);
    assert!(!cfg!(target_os = "linux") || peaks.iter().all(|peak| peak.as_u64() > Some(1 << 20)));
}

#[test]
fn a_cluster_keeps_to_a_relative_overlap() {
    let site = Site::new(2);
    site.build("input.hg --out out --workers 2 --jaccard 0.2");
    assert_eq!(site.answers("out"), site.build_alone("alone", "--jaccard 0.2"));
}

#[test]
fn a_folder_of_shards_gives_the_ids_of_the_whole_file() {
    let site = Site::new(2);
    let text = fs::read_to_string(site.path("input.hg")).unwrap();
    for (at, lines) in text.lines().collect::<Vec<_>>().chunks(130).enumerate() {
        site.write(&format!("shards/{at}.hg"), lines.join("\n"));
    }
    site.build("shards --out out --workers 1");
    assert_eq!(site.answers("out"), site.build_alone("alone", ""));
}

#[test]
fn a_cluster_updates_an_oracle_in_place() {
    let site = Site::new(2);
    let text = fs::read_to_string(site.path("input.hg")).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let (old, new) = lines.split_at(lines.len() / 2);
    site.write("old.hg", old.join("\n"));
    site.write("new.hg", new.join("\n"));
    site.build("old.hg --out out --workers 1");
    let update =
        |at| site.shell(&format!("hyperdist update out new.hg --hosts hosts.txt --process {at} --workers 2"));
    [0, 1].map(update).into_iter().for_each(Process::succeeds);
    assert_eq!(site.answers("out"), site.build_alone("alone", ""));
    site.assert_no_leftovers("out");
}

#[test]
fn the_folders_of_hosts_that_share_none_are_an_oracle_once_copied_together() {
    let site = Site::new(3);
    let processes = [0, 1, 2].map(|at| site.start(at, &format!("input.hg --out host{at} --workers 1")));
    processes.into_iter().for_each(Process::succeeds);
    for host in ["host1", "host2"] {
        let shard = site.files(host).into_iter().find(|file| file.ends_with(".parquet")).unwrap();
        site.shell("hyperdist query host0 1 2").fails(&["missing shards", &shard]);
        for file in site.files(host) {
            site.write(&format!("host0/{file}"), fs::read(site.path(host).join(&file)).unwrap());
        }
    }
    assert_eq!(site.answers("host0"), site.build_alone("alone", ""));
}

#[test]
fn the_shipped_job_runs_twice() {
    let site = Site::new(3);
    for _ in 0..2 {
        site.build(&format!("--job '{}/jobs/cluster.toml' --out out", env!("CARGO_MANIFEST_DIR")));
        assert!(hyperdist::Oracle::open(site.path("out")).unwrap().info().hyperedges > 0);
        site.assert_no_leftovers("out");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn three_processes_score_clean_on_real_data() {
    let shared = fs::canonicalize(std::env::var_os("HYPERDIST_SHARED").unwrap()).unwrap();
    for name in ["zebra", "NDC-substances"] {
        let site = Site::new(3);
        site.build(&format!("'{}/data/hg/{name}.hg.gz' --out out --workers 1", shared.display()));
        let mut score = Command::new(shared.join("tools/score"));
        let output =
            score.arg(HYPERDIST).arg(site.path("out")).arg(shared.join("answers").join(name)).output();
        assert!(output.as_ref().unwrap().status.success(), "{output:?}");
    }
}
