//! Who may join a job, and what the others are told.

use std::io::Write;
use std::net::TcpStream;

use crate::harness::{Process, Site};

const USUAL: &str = "input.hg --out out --workers 1";

/// Process 2 is started with `odd`, and all three say why they will not run.
fn assert_refused(site: &Site, odd: &str, saying: &[&str]) {
    let processes = [site.start(0, USUAL), site.start(1, USUAL), site.start(2, odd)];
    let name = site.name(2);
    processes.into_iter().for_each(|process| process.fails(&[saying, &[&name]].concat()));
    assert!(!site.path("out/manifest.json").exists());
}

#[test]
fn other_options_are_refused() {
    let odd = format!("{USUAL} --budget 31 --seed 7");
    assert_refused(&Site::new(3), &odd, &["--budget", "31 on process 2", "30 on process", "--seed"]);
}

#[test]
fn another_worker_count_is_refused() {
    assert_refused(&Site::new(3), "input.hg --out out --workers 2", &["--workers", "2 on process 2"]);
}

#[test]
fn another_list_of_inputs_is_refused() {
    let site = Site::new(3);
    site.write("more.hg", "1 2 3\n");
    assert_refused(&site, &format!("more.hg {USUAL}"), &["inputs", "more.hg (6 bytes) on process 2"]);
    site.write("stale/input.hg", "1 2\n");
    assert_refused(&site, &format!("stale/{USUAL}"), &["inputs", "input.hg (4 bytes) on process 2"]);
}

#[test]
fn a_process_that_cannot_start_tells_the_others() {
    assert_refused(&Site::new(3), "absent.hg --out out --workers 1", &["absent.hg"]);
}

#[test]
fn another_hosts_file_is_refused() {
    let site = Site::new(3);
    site.write("two.txt", site.hosts[..2].join("\n"));
    let first = site.shell(&format!("hyperdist build {USUAL} --hosts two.txt --process 0"));
    let second = site.start(1, &format!("{USUAL} --connect-timeout 5"));
    [first, second].into_iter().for_each(|process| process.fails(&["number of hosts", "2 on process 0"]));

    site.write("swapped.txt", [1, 0, 2].map(|at| site.hosts[at].as_str()).join("\n"));
    let first = site.start(0, &format!("{USUAL} --connect-timeout 5"));
    let last =
        site.shell(&format!("hyperdist build {USUAL} --hosts swapped.txt --process 2 --connect-timeout 5"));
    [first, last].into_iter().for_each(|process| process.fails(&["same hosts file"]));
}

#[test]
fn a_missing_process_is_named() {
    let site = Site::new(3);
    let patient = site.start(2, USUAL);
    patient.wait_for("listening");
    site.start(0, &format!("{USUAL} --connect-timeout 3")).fails(&["gave up after 3 s", &site.name(1)]);
    patient.fails(&["gave up", &site.name(1)]);
}

#[test]
fn strays_and_a_wrong_secret_neither_join_nor_break_the_job() {
    let site = Site::new(2);
    site.write("right", "correct-horse\n");
    site.write("wrong", "battery-staple\n");
    let first = site.start(0, &format!("{USUAL} --secret-file right --log-level trace"));
    first.wait_for("listening");
    let _silent = TcpStream::connect(&site.hosts[0]).unwrap();
    TcpStream::connect(&site.hosts[0]).unwrap().write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    site.start(1, &format!("{USUAL} --secret-file wrong")).fails(&["different secrets", &site.name(0)]);
    site.start(1, USUAL).fails(&["different secrets"]);

    let line = format!(
        "export HYPERDIST_SECRET=correct-horse; hyperdist build {USUAL} --hosts hosts.txt --process 1"
    );
    site.shell(&line).succeeds();
    assert!(!first.log().contains("horse"));
    first.succeeds();
    assert!(!site.manifest("out").to_string().contains("horse"));
}

#[test]
#[cfg(unix)]
fn without_a_secret_only_the_same_user_can_join() {
    use std::fs::{Permissions, metadata, set_permissions};
    use std::os::unix::fs::PermissionsExt;

    let site = Site::new(3);
    let start = |user: &str, process: usize| {
        let build = format!("hyperdist build {USUAL} --force --hosts hosts.txt --process {process}");
        site.shell(&format!("unset HYPERDIST_SECRET; export HOME=$PWD/{user}; {build}"))
    };
    let first_two = [start("ann", 0), start("ann", 1)];
    start("bob", 2).fails(&["different secrets"]);
    start("ann", 2).succeeds();
    first_two.into_iter().for_each(Process::succeeds);

    let secret = site.path("ann/.local/state/hyperdist/secret");
    assert_eq!(metadata(&secret).unwrap().permissions().mode() & 0o777, 0o600);
    set_permissions(&secret, Permissions::from_mode(0o644)).unwrap();
    start("ann", 0).fails(&["open to other users"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_process_listens_only_on_its_own_address() {
    let site = Site::new(2);
    let first = site.start(0, USUAL);
    first.wait_for("listening");
    // This could not be bound if the process had the port on every address.
    let (_, port) = site.hosts[0].rsplit_once(':').unwrap();
    std::net::TcpListener::bind(format!("127.2.0.1:{port}")).unwrap();
    site.start(0, "input.hg --out other").fails(&["cannot listen", "same --process"]);
    [site.start(1, USUAL), first].into_iter().for_each(Process::succeeds);
}

#[test]
fn a_bad_cluster_is_refused_before_any_connection() {
    let site = Site::new(2);
    site.write("empty", "\n");
    for (hosts, flags, status, saying) in [
        ("127.0.0.1:1\nnode.invalid:2", "--process 0", 2, "need a shared secret"),
        ("127.0.0.1:1\n\n# next\nlocalhost", "--process 0", 1, "line 4: \"localhost\" is not a host:port"),
        ("127.0.0.1:1\n127.0.0.1:1", "--process 0", 1, "line 2: 127.0.0.1:1 is listed twice"),
        ("127.0.0.1:65536", "--process 0", 1, "not a host:port"),
        ("# none", "--process 0", 1, "lists no hosts"),
        ("127.0.0.1:1", "--process 1", 2, "out of range"),
        ("127.0.0.1:1", "", 2, "needs --process"),
        ("127.0.0.1:1", "--process 0 --connect-timeout 0", 2, "above 0"),
        ("127.0.0.1:1", "--process 0 --secret-file empty", 1, "a secret has 1 to"),
    ] {
        site.write("bad.txt", hosts);
        let line = format!("unset HYPERDIST_SECRET; hyperdist build {USUAL} --hosts bad.txt {flags}");
        site.shell(&line).exits(status, &[saying]);
        assert!(!site.path("out").exists());
    }
}

#[test]
fn more_workers_than_a_junction_can_address_are_refused() {
    let site = Site::new(17);
    let process = site.start(0, "input.hg --out out --workers 1024 --connect-timeout 1");
    process.exits(2, &["17408 workers", "16384", "--workers"]);
}
