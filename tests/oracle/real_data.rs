//! The real hypergraphs, held against exact answers by the scoring script that comes with them.

use std::path::PathBuf;
use std::process::Command;

use hyperdist::{Estimator, Options, Selection};

use crate::common::{Built, options, shared};

/// The sets of the paper's accuracy tables.
const SIX: [&str; 6] = ["etfs", "NDC-classes", "NDC-substances", "zebra", "high-school", "primary-school"];
const OTHERS: [&str; 6] =
    ["chem-gene", "disease-chemical", "enron", "congress-bills", "tags-math-sx", "threads-math-sx"];

fn input(name: &str) -> PathBuf {
    let forms = [".hg", ".hg.gz"].map(|ending| shared(&format!("data/hg/{name}{ending}")));
    forms.into_iter().find(|path| path.exists()).unwrap()
}

fn build(name: &str, options: &Options, workers: usize) -> Built {
    Built::from_file(&input(name), options, workers)
}

/// The mean absolute errors of an oracle that has no fault.
fn score(name: &str, built: &Built, flags: &[&str]) -> serde_json::Value {
    let mut command = Command::new(shared("tools/score"));
    command.arg(env!("CARGO_BIN_EXE_hyperdist")).arg(&built.path).arg(shared(&format!("answers/{name}")));
    let output = command.args(flags).output().unwrap();
    let [report, complaint] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{name} {flags:?}: {report} {complaint}");
    let info = built.oracle.info();
    assert!(info.label_entries <= u64::from(info.options.budget) * info.hyperedges);
    serde_json::from_str::<serde_json::Value>(&report).unwrap()["mae"].take()
}

fn edge_error(name: &str, options: &Options) -> f64 {
    score(name, &build(name, options, 2), &["--edges-only"])["edge by-size"].as_f64().unwrap()
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn bounds_and_exact_answers_have_no_fault() {
    for (names, limit) in [(SIX, 0.05), (OTHERS, 0.16)] {
        let errors = names.map(|name| {
            let built = build(name, &Options::default(), 2);
            score(name, &built, &["--exact"]);
            score(name, &built, &[])["edge by-size"].as_f64().unwrap()
        });
        assert!(errors.iter().sum::<f64>() / 6.0 <= limit, "{errors:?}");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn answers_do_not_depend_on_the_workers() {
    for name in ["NDC-substances", "zebra", "enron"] {
        let [one, two, three] = [1, 2, 3].map(|workers| {
            let oracle = build(name, &Options::default(), workers).oracle;
            let (edges, vertices) = (Vec::from_iter(oracle.hyperedges()), Vec::from_iter(oracle.vertices()));
            let of_edges = edges.iter().zip(&edges[9..]).map(|(&e, &f)| oracle.profile((e, f)).unwrap());
            let of_vertices =
                vertices.windows(2).take(500).map(|ends| oracle.profile((ends[0], ends[1])).unwrap());
            of_edges.chain(of_vertices).collect::<Vec<_>>()
        });
        assert!(one == two && one == three, "{name}");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn estimates_on_the_papers_sets_are_three_times_as_accurate_as_its_own() {
    let errors = SIX.map(|name| edge_error(name, &options(|o| o.labels_only = true)));
    assert!(
        errors.iter().all(|&error| error <= 0.25) && errors.iter().sum::<f64>() / 6.0 <= 0.18,
        "{errors:?}"
    );
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn the_stated_error_is_near_what_evaluate_measures() {
    for name in SIX.into_iter().chain(["chem-gene", "disease-chemical"]) {
        let stated =
            build(name, &options(|o| o.labels_only = true), 2).oracle.info().expected_error().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_hyperdist"));
        command.arg("evaluate").arg(input(name));
        command.args("--preset default --sample by-size --pairs 5000 --summary --format json".split(' '));
        let rows: serde_json::Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        let error = rows[0]["mae"].as_f64().unwrap();
        assert!((stated - error).abs() <= (0.25 * error).max(0.02), "{name}: {stated} against {error}");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "set HYPERDIST_SHARED")]
fn the_defaults_beat_degree_and_midpoint_on_the_other_sets() {
    let default = options(|o| o.labels_only = true);
    let plain = options(|o| {
        (o.labels_only, o.selection, o.estimator) = (true, Selection::Degree, Estimator::Midpoint)
    });
    let [default, plain] = [default, plain].map(|options| OTHERS.map(|name| edge_error(name, &options)));
    assert!(default.iter().sum::<f64>() <= 0.6 * plain.iter().sum::<f64>(), "{default:?} against {plain:?}");
}
