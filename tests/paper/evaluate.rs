//! `evaluate`, on hypergraphs whose errors can be worked out, and the job files.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use serde_json::Value;

use super::{chains, folder_with, run};
use crate::common::{Hypergraph, hypergraphs, seeded, shared};

#[track_caller]
fn rows_in(folder: &Path, flags: &str) -> Vec<Value> {
    serde_json::from_str(&run(folder, &format!("evaluate {flags} --format json"), "", 0).0).unwrap()
}

#[track_caller]
fn rows(hypergraph: &Hypergraph, flags: &str) -> Vec<Value> {
    rows_in(folder_with(hypergraph).path(), &format!("in.hg {flags}"))
}

#[track_caller]
fn assert_near(row: &Value, column: &str, expected: f64, slack: f64) {
    assert!((row[column].as_f64().unwrap() - expected).abs() <= slack, "{column} is not {expected} in {row}");
}

#[test]
fn the_errors_of_one_landmark_in_a_chain_are_as_worked_out() {
    // The landmark is 1 of 0 to 4. Its own four pairs are exact. The others, as (true, lower, upper):
    // (2, 1, 2), (3, 1, 3), (4, 2, 4), (1, 1, 3), (2, 2, 4) and (1, 1, 5), with errors 0.5, 1, 1, 1, 1 and 2.
    let rows = rows(&chains(&[(5, 1)]), "--preset paper --budget 1 --s-max 2 --pairs 5000 --seeds 2");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["s"])), ["all", "1"]);
    for row in &rows {
        assert_near(row, "mae", 0.65, 0.02);
        assert_near(row, "rmse", 0.825f64.sqrt(), 0.02);
        ["exact", "tight"].into_iter().for_each(|column| assert_near(row, column, 0.4, 0.02));
        assert_eq!([&row["queries"], &row["landmarks"], &row["entries"]], [5000, 1, 5]);
    }
    for column in ["mae_sd", "bytes", "build_seconds", "query_us"] {
        assert!(rows[0][column].as_f64().unwrap() > 0.0, "{column}");
    }
}

#[test]
fn the_papers_sample_takes_components_alike_and_asks_whole_profiles() {
    // The chain of 3 is never exact, as it has no landmarks, and that of 27 always is, at s = 1 and 2.
    let (hypergraph, flags) =
        (chains(&[(3, 1), (27, 2), (2, 1)]), "--preset paper --budget 100 --pairs 2000");
    let paper = rows(&hypergraph, flags);
    assert_near(&paper[1], "exact", 0.75, 0.03);
    assert_near(&paper[1], "queries", 4000.0, 0.0);
    assert_near(&paper[2], "queries", 3000.0, 100.0);
    let by_size = rows(&hypergraph, &format!("{flags} --sample by-size"));
    assert_near(&by_size[1], "exact", 29.0 / 32.0, 0.03);
    assert_near(&by_size[2], "queries", 2000.0, 0.0);
}

#[test]
fn lists_combine_without_repeats_or_invalid_pairs() {
    let folder = folder_with(&chains(&[(12, 2)]));
    let flags = "--assignment even,prob --alpha 0.2,0.5 --budget 1,4 --s-max 2 --summary --plot p.svg";
    let (rows, warnings) = run(folder.path(), &format!("evaluate in.hg {flags} --format csv"), "", 0);
    let settings = rows.lines().map(|row| row.split(',').take(8).collect::<Vec<_>>().join(" "));
    let expected = [
        "assignment selection estimator alpha beta d_min budget s",
        "even spread calibrated   0 4 all",
        "sampling spread calibrated 0.2 0.6 4 1 all",
        "sampling spread calibrated 0.2 0.6 4 4 all",
    ];
    assert_eq!(Vec::from_iter(settings), expected);
    assert!(warnings.contains("add up to at most 1") && warnings.contains("budget of 1 is too small"));
    let svg = fs::read_to_string(folder.path().join("p.svg")).unwrap();
    assert!(
        svg.contains("Error against budget")
            && svg.contains("Error for each s")
            && svg.contains("even, spread")
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "the oracles are removed");
}

#[test]
fn an_exact_oracle_is_perfect_in_every_measure_and_one_without_landmarks_is_not() {
    for kind in ["edge", "vertex"] {
        let flags = format!("--preset paper --budget 0,100 --kind {kind} --closeness --nearest 3 --summary");
        let rows = rows(&chains(&[(20, 2)]), &flags);
        for (column, perfect) in [("mae", 0.0), ("mape", 0.0), ("lar", 0.0), ("ap_at_3", 1.0)] {
            assert_near(&rows[1], column, perfect, 1e-6);
            let is_blind = !(kind == "vertex" && column == "ap_at_3");
            assert_eq!(
                (rows[0][column].as_f64().unwrap() - perfect).abs() > 0.1,
                is_blind,
                "{kind} {column}"
            );
        }
    }
    assert_near(&rows(&chains(&[(20, 2)]), "--kind both --budget 100")[0], "mae", 0.0, 0.0);
}

#[test]
fn labels_narrow_what_is_ranked() {
    // Without landmarks all estimates tie, so the first is the lowest id: right for 0 and 1 alone.
    let folder = folder_with(&chains(&[(10, 1)]));
    let flags = "in.hg --preset paper --budget 0 --nearest 1 --summary";
    assert_near(&rows_in(folder.path(), flags)[0], "ap_at_1", 0.2, 1e-9);
    fs::write(folder.path().join("labels.tsv"), "0\tx\n5\tx\n9\tx\n").unwrap();
    assert_near(
        &rows_in(folder.path(), &format!("{flags} --labels labels.tsv"))[0],
        "ap_at_1",
        1.0 / 3.0,
        1e-9,
    );
}

#[test]
fn what_cannot_be_evaluated_is_said() {
    let folder = folder_with(&Hypergraph::new(&[&[1, 2], &[3, 4]]));
    for (flags, status, words) in [
        ("-", 2, "not from a pipe"),
        ("missing.hg", 1, "missing.hg"),
        ("in.hg --alpha 0.2,7", 2, "from 0 to 1"),
        ("in.hg --preset paper --alpha 0.9", 2, "add up to at most 1"),
        ("in.hg --kind vertex --labels-only", 2, "no vertices"),
        ("in.hg --kind both --closeness", 2, "--kind edge"),
        ("in.hg --seeds 0", 2, "--seeds"),
        ("in.hg --closeness --nearest 2 --plot p.svg", 0, "no s-component is large enough"),
    ] {
        let (_, message) = run(folder.path(), &format!("evaluate {flags}"), "1 2 3 4\n2 5\n", status);
        assert!(message.contains(words), "{flags}: {message}");
    }
}

#[test]
fn the_job_files_run_on_the_example_and_on_another_input() {
    let jobs = Path::new(env!("CARGO_MANIFEST_DIR")).join("jobs");
    let folder = folder_with(&chains(&[(6, 1)]));
    let names = Vec::from_iter(
        fs::read_dir(&jobs).unwrap().map(|job| job.unwrap().file_name().into_string().unwrap()),
    );
    let papers = Vec::from_iter(names.iter().filter(|name| name.starts_with("paper-")));
    assert!(papers.len() >= 8);
    for name in papers.into_iter().map(String::as_str).chain(["example.csv"]) {
        fs::copy(jobs.join(name), folder.path().join(name)).unwrap();
    }
    for name in names.iter().filter(|name| name.starts_with("paper-")) {
        let rows =
            rows_in(folder.path(), &format!("--job {name} --seeds 1 --pairs 20 --s-max 2 --workers 1"));
        assert!(rows[0]["queries"].as_f64().or(rows[0]["components"].as_f64()).unwrap() > 0.0, "{name}");
    }
    assert_eq!(rows_in(folder.path(), "--job paper-components.toml in.hg")[0]["components"], 7);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn all_ways_find_the_true_components(hypergraph in hypergraphs()) {
        let count = |s| {
            let truth = hypergraph.truth(s);
            (0..hypergraph.0.len()).filter(|&e| truth.component(e) == Some(e)).count()
        };
        let rows = rows(&hypergraph, "--components --s-max 5");
        let methods = Vec::from_iter(rows.iter().map(|row| &row["method"]));
        prop_assert_eq!(methods, ["junctions", "stage-wise", "independent", "line-graph"]);
        let total: usize = (1..=5).map(count).sum();
        prop_assert!(rows.iter().all(|row| row["components"] == total));
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn the_preset_is_as_accurate_as_the_paper() {
    let folder = tempfile::tempdir().unwrap();
    for (name, published) in [
        ("etfs", 0.75),
        ("NDC-classes", 0.52),
        ("NDC-substances", 0.87),
        ("zebra", 1.64),
        ("high-school", 1.22),
        ("primary-school", 1.00),
    ] {
        fs::copy(shared(&format!("data/hg/{name}.hg.gz")), folder.path().join("in.hg.gz")).unwrap();
        let rows = rows_in(folder.path(), "in.hg.gz --preset paper --seeds 5 --summary");
        assert!(rows[0]["mae"].as_f64().unwrap() <= published, "{name}: {}", rows[0]);
    }
}

#[test]
fn the_error_is_given_at_each_true_distance_with_and_without_the_look() {
    for kind in ["edge", "vertex", "vertex-edge"] {
        let flags =
            format!("--preset paper --budget 1 --s-max 1 --summary --by-distance --sources 20 --kind {kind}");
        let rows = rows(&chains(&[(40, 1)]), &flags);
        assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["distance"])), [1, 2, 3, 4], "{kind}");
        assert_eq!([&rows[1]["queries"], &rows[1]["mae"], &rows[1]["exact"]], [20, 0, 1], "{kind}");
        assert!(rows[1]["labels_mae"].as_f64().unwrap() > 3.0, "{kind}");
    }
}
