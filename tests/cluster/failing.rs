//! When one process fails, all end and name it, the previous oracle is whole, and running again works.

use crate::harness::{Process, STAGES, Site, assert_says};

const AGAIN: &str = "input.hg --out out --workers 1 --force";

/// Runs `failure` over an older oracle of three processes, and then checks all that is promised.
fn over_an_oracle(failure: impl FnOnce(&Site, &dyn Fn())) {
    let site = Site::new(3);
    let old = site.build_alone("out", "--s-max 2");
    let listed = site.listed("out");
    let assert_whole = || {
        assert_eq!(site.answers("out"), old);
        let visible = site.files("out").into_iter().filter(|file| file.ends_with(".parquet"));
        assert_eq!(visible.filter(|file| !listed.contains(file)).collect::<Vec<_>>(), [""; 0]);
    };
    failure(&site, &assert_whole);
    assert_whole();
    site.build(AGAIN);
    assert_eq!(site.answers("out"), site.build_alone("alone", ""));
    site.assert_no_leftovers("out");
}

/// Sends process 1 `signal` in the midst of `stage`. The other two must end, `saying` so. Returns process 1.
fn signal_in(site: &Site, stage: &'static str, signal: &str, saying: &str) -> Process {
    let (victim, witness) = (site.start(1, AGAIN), site.start(2, AGAIN));
    assert_says(site.build_here(stage, victim.signal(signal)).unwrap_err(), &[&site.name(1), saying]);
    witness.fails(&[&site.name(1), saying]);
    let log = victim.log();
    assert_says(log.lines().rfind(|line| line.contains("stage started")).unwrap(), &[stage]);
    victim
}

#[test]
fn a_process_is_killed_in_each_stage() {
    over_an_oracle(|site, assert_whole| {
        for stage in STAGES {
            signal_in(site, stage, "KILL", "killed");
            assert_whole();
        }
        assert!(site.files("out").iter().any(|file| file.ends_with(".staged")), "nothing is left to clear");
    });
}

#[test]
fn a_process_falls_silent() {
    over_an_oracle(|site, _| {
        let victim = signal_in(site, "components", "STOP", "no heartbeat");
        victim.signal("CONT")();
        victim.fails(&["lost"]);
    });
}

#[test]
fn a_process_is_interrupted() {
    over_an_oracle(|site, _| {
        let (victim, witness) = (site.start(1, AGAIN), site.start(2, AGAIN));
        let interrupt = victim.signal("INT");
        let stop = move || {
            interrupt();
            victim.fails(&["interrupted"]);
        };
        assert_says(site.build_here("labels", stop).unwrap_err(), &[&site.name(1), "interrupted"]);
        witness.fails(&[&site.name(1), "interrupted"]);
        site.assert_no_leftovers("out");
    });
}

#[test]
fn a_worker_panics() {
    over_an_oracle(|site, _| {
        let witnesses = [1, 2].map(|process| site.start(process, AGAIN));
        let saying = [&site.name(0), "worker 0", "out of cheese"];
        assert_says(site.build_here("overlaps", || panic!("out of cheese")).unwrap_err(), &saying);
        witnesses.into_iter().for_each(|witness| witness.fails(&saying));
    });
}

#[test]
fn a_process_meets_bad_input() {
    over_an_oracle(|site, _| {
        // The fault lies past what is read to detect the format, so only the worker that has it meets it.
        site.write("bad.hg", ["1 2 3\n".repeat(100_000), "4 \0 5\n".into()].concat());
        let processes = [0, 1, 2].map(|process| site.start(process, "bad.hg --out out --workers 1 --force"));
        processes.into_iter().for_each(|process| process.fails(&[&site.name(2), "bad.hg, line 100001"]));
    });
}

#[test]
fn a_process_runs_out_of_room() {
    over_an_oracle(|site, _| {
        let line =
            format!("trap '' XFSZ; ulimit -f 1; hyperdist build {AGAIN} --hosts hosts.txt --process 0");
        let processes = [site.shell(&line), site.start(1, AGAIN), site.start(2, AGAIN)];
        processes.into_iter().for_each(|process| process.fails(&[&site.name(0), "cannot write"]));
        site.assert_no_leftovers("out");
    });
}

#[test]
fn a_failed_first_build_does_not_open_and_needs_no_force() {
    let site = Site::new(3);
    signal_in(&site, "write", "KILL", "killed");
    site.shell("hyperdist info out").fails(&["not an oracle"]);
    site.build_alone("out", "");
    site.assert_no_leftovers("out");
}
