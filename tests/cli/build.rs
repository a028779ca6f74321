//! `build`, and what `info` and `components` say of its result.

use super::{Place, assert_has};

#[test]
fn the_summary_goes_to_standard_error_and_its_query_works() {
    let place = Place::new();
    let (rows, summary) = place.run("build in.hg --out o", 0);
    assert_eq!(rows, "");
    assert_has(
        &summary,
        &["input", "4 hyperedges, 7 vertices", "components", "landmark", "budget of 30", "stages"],
    );
    let query = summary.lines().find_map(|line| line.strip_prefix("Try: hyperdist ")).unwrap();
    assert_has(&place.ok(query), &["0\t2\t1\t1\t1\t1\n"]);
    assert_eq!(place.run("build in.hg --out quiet --quiet", 0).1, "");
}

#[test]
fn components_are_listed_and_summed_up_with_zeros() {
    let place = Place::new();
    place.ok("build in.hg --out o --s-max 4");
    let summary = "s\thyperedges\tcomponents\tlargest\n1\t4\t2\t3\n2\t4\t2\t3\n3\t3\t3\t1\n4\t0\t0\t0\n";
    assert_eq!(place.ok("components o --summary"), summary);
    assert_eq!(
        place.ok("components o --s 2"),
        "s\thyperedge\tcomponent\n2\t0\t0\n2\t1\t0\n2\t2\t0\n2\t3\t3\n"
    );
    assert_eq!(place.ok("components o").lines().count(), 1 + 4 + 4 + 3);
    assert_eq!(place.ok("components o --s 5"), "s\thyperedge\tcomponent\n");
}

#[test]
fn info_has_the_counts_and_each_workers_costs() {
    let place = Place::built();
    let info = place.json("info o");
    assert_eq!([&info["hyperedges"], &info["vertices"], &info["format_version"]], [4, 7, 3]);
    assert!(info["label_entries"].as_u64().unwrap() <= 30 * 4 && info["landmarks"].is_u64());
    assert_has(&place.ok("info o"), &["key\tvalue\n", "\nhyperedges\t4\n", "\noptions.budget\t30\n"]);
    assert_has(&place.ok("info o --format table"), &["2 workers", "skew", "memory", "bytes_sent"]);
    let stages = place.json("info o --stages");
    let stages = stages.as_array().unwrap();
    assert_eq!(stages.len(), 2 * info["stages"].as_array().unwrap().len());
    assert!(stages.iter().any(|row| row["worker"] == 1 && row["bytes_sent"].as_u64() > Some(0)));
}

#[test]
fn an_empty_input_gives_an_empty_oracle_and_a_warning() {
    let place = Place::new();
    place.write("empty.hg", "");
    assert_has(&place.run("build empty.hg --out o", 0).1, &["warning: "]);
    assert_eq!(place.json("info o")["hyperedges"], 0);
    assert_eq!(place.ok("components o --format json"), "[]\n");
    place.ok("verify o");
    place.ok("export o --out tables");
    place.fails("query o 0 0", &["unknown hyperedge"]);
}

#[test]
fn a_missing_input_or_a_small_budget_leaves_nothing() {
    let place = Place::new();
    place.fails("build nowhere.hg --out o", &["nowhere.hg"]);
    place.fails("build in.hg --out o --budget 0", &["too small", "--budget"]);
    assert_eq!(place.list("."), ["in.hg"]);
}

#[test]
fn an_oracle_is_replaced_only_with_force_and_only_by_a_whole_one() {
    let place = Place::built();
    place.write("other.hg", "p q\n");
    place.fails("build other.hg --out o", &["--force"]);
    place.fails("build nowhere.hg --out o --force", &["nowhere.hg"]);
    place.fails("build in.hg --out o --force --budget 0", &["too small"]);
    place.ok("verify o");
    assert_eq!(place.json("info o")["hyperedges"], 4);
    place.ok("build other.hg --out o --force");
    assert_eq!(place.json("info o")["hyperedges"], 1);
}

#[test]
fn what_is_not_an_oracle_is_never_overwritten() {
    let place = Place::new();
    place.write("mine/notes.txt", "keep");
    place.fails("build in.hg --out mine --force", &["mine"]);
    place.fails("build in.hg --out mine/notes.txt --force", &["notes.txt"]);
    assert_eq!(place.list("mine"), ["notes.txt"]);
    assert_eq!(place.read("mine/notes.txt"), "keep");
}

#[test]
fn text_logs_have_a_time_a_level_and_fields() {
    let place = Place::new();
    let log = place.run("build in.hg --out o --log text", 0).1;
    let (time, event) = log.lines().next().unwrap().split_once(' ').unwrap();
    assert_eq!(time.replace(|c: char| c.is_ascii_digit(), "0"), "0000-00-00T00:00:00.000000Z");
    assert_eq!(event, " INFO hyperdist::build::stages: stage started stage=\"read\"");
    assert!(!place.run("build in.hg --out p --log text --log-level warn", 0).1.contains("INFO"));
}

#[test]
fn json_logs_are_all_that_standard_error_holds() {
    let place = Place::new();
    let events = |line, status| -> Vec<serde_json::Value> {
        place.run(line, status).1.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let built = events("build in.hg --out o --log json", 0);
    assert!(built.iter().any(|event| event["stage"].is_string()));
    assert_eq!(built.last().unwrap()["hyperedges"], 4);
    assert_eq!(events("query o 0 9 --log json", 1)[0]["level"], "ERROR");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_build_and_keeps_the_oracle() {
    use std::io::Write;

    let place = Place::built();
    let mut child = place.spawn("build - --input-format hg --out o --force");
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the build is under way. The input then stays open, as a terminal's does.
    input.write_all("p q r\n".repeat(50_000).as_bytes()).unwrap();
    assert!(
        std::process::Command::new("kill")
            .args(["-INT", &child.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&done.stderr), &["interrupted"]);
    place.ok("verify o");
    assert_eq!(place.json("info o")["hyperedges"], 4);
    place.ok("build in.hg --out o --force");
    assert_eq!(place.list("."), ["in.hg", "o"]);
}
