//! Walks that respect time against the definitions, and windows against a build of their rows alone.

use std::sync::Arc;

use hyperdist::{Build, Oracle, Update};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::steps::{KINDS, Sets, Steps, number, seeds, varied};
use super::{S_MAX, ask};

struct Case {
    hyperedges: Sets,
    /// Few, so that many hyperedges share one.
    times: Vec<i64>,
    workers: usize,
    is_relative: bool,
    folder: TempDir,
}

impl Case {
    fn new(seed: u64) -> Case {
        let mut random = Pcg64::seed_from_u64(seed);
        let hyperedges = varied(seed, &mut random);
        let last = [2, 8, 30][seed as usize % 3];
        let times = hyperedges.iter().map(|_| random.random_range(-3..last)).collect();
        let (workers, is_relative) = (random.random_range(1..4), seed % 4 == 3);
        Case { hyperedges, times, workers, is_relative, folder: TempDir::new().unwrap() }
    }

    /// A build of the rows of the hyperedges that are `kept`.
    fn build(&self, kept: impl Fn(usize) -> bool) -> Build {
        let rows = (0..self.hyperedges.len()).filter(|&e| kept(e)).flat_map(|e| {
            self.hyperedges[e].iter().map(move |vertex| format!("{e},{vertex},{}\n", self.times[e]))
        });
        let path = self.folder.path().join("rows.csv");
        std::fs::write(&path, "edge,node,when\n".to_owned() + &String::from_iter(rows)).unwrap();
        let mut build = Build::new([path], "");
        build.input.time_column = Some("when".into());
        (build.options.s_max, build.workers) = (S_MAX, Some(self.workers));
        build.options.jaccard = self.is_relative.then_some(0.2);
        build
    }

    fn steps(&self, s: u32, wait: Option<i64>) -> Steps<'_> {
        Steps::new(&self.hyperedges, |e, f, overlap| {
            let union = self.hyperedges[e].len() + self.hyperedges[f].len() - overlap;
            overlap >= s as usize
                && (!self.is_relative || 5 * overlap >= union)
                && (1..=wait.unwrap_or(i64::MAX)).contains(&(self.times[f] - self.times[e]))
        })
    }

    /// The earliest time of a last hyperedge of any walk.
    fn arrival(&self, steps: &Steps, kind: &str, source: usize, target: usize) -> i64 {
        let reached = steps.from(steps.ends(source, kind != "edge"));
        let ends = steps.ends(target, kind == "vertex").into_iter().filter(|&e| reached[e].is_some());
        ends.map(|e| self.times[e]).min().unwrap()
    }
}

fn run(build: Build) -> Oracle {
    build.run_in_memory(Arc::new(())).unwrap()
}

/// Runs a check at each level, with and without a wait. It asks through a function that adds those to a request.
fn at_each_level(check: impl Fn(&Case, &Steps, u32, &dyn Fn(Value) -> Vec<Vec<String>>)) {
    for seed in seeds(15) {
        let case = Case::new(seed);
        let oracle = run(case.build(|_| true));
        for (s, wait) in
            (1..=S_MAX + 1).flat_map(|s| [(s, None), (s, Some(1 + (seed as i64 + i64::from(s)) % 4))])
        {
            println!("seed {seed}, s = {s}, wait {wait:?}");
            check(&case, &case.steps(s, wait), s, &|mut request| {
                request["s"] = s.into();
                request["time"] =
                    json!({"respect_time": true, "max_wait": wait.map(|wait| wait.to_string())});
                ask(&oracle, request)
            });
        }
    }
}

#[test]
fn distances_and_arrivals_are_those_of_walks_that_go_forward() {
    at_each_level(|case, steps, s, ask| {
        for kind in KINDS {
            for source in steps.some_sources(kind).into_iter().step_by(3) {
                let rows = ask(json!({"command": "distances", "sources": [source], "kind": kind}));
                let reached = steps.reached(kind, source);
                assert_eq!(rows.len(), reached.len());
                for (row, (distance, target)) in
                    rows.iter().zip(reached).step_by(rows.len().div_ceil(40).max(1))
                {
                    let arrival = case.arrival(steps, kind, source, target);
                    assert_eq!(
                        row.join(" "),
                        format!("{source} {target} {s} {distance} {arrival}"),
                        "{kind}"
                    );
                }

                let all = steps.distances(kind, source);
                let (targets, truths): (Vec<_>, Vec<_>) =
                    all.iter().copied().step_by(all.len().div_ceil(60)).unzip();
                let rows =
                    ask(json!({"command": "query", "sources": [source], "targets": targets, "kind": kind}));
                let found = rows.iter().map(|row| [3, 4, 5].map(|at| number(&row[at])));
                assert!(
                    found.eq(truths.iter().map(|truth| [truth.map_or(f64::INFINITY, f64::from); 3])),
                    "{kind}"
                );
            }
        }
    });
}

#[test]
fn a_path_is_a_shortest_walk_or_the_first_to_arrive() {
    at_each_level(|case, steps, _, ask| {
        for kind in KINDS {
            for source in steps.some_sources(kind).into_iter().step_by(3) {
                let all = steps.distances(kind, source);
                for &(target, distance) in all.iter().step_by(all.len().div_ceil(8)) {
                    let [shortest, first] = ["distance", "arrival"].map(|by| {
                        ask(json!({"command": "path", "source": source, "target": target, "kind": kind, "by": by}))
                    });
                    let length = distance.map_or(0, |distance| distance + u32::from(kind != "vertex"));
                    assert_eq!((shortest.len() as u32, first.is_empty()), (length, length == 0));
                    if let Some(last) = first.last() {
                        assert!(
                            [&shortest, &first].iter().all(|walk| steps.is_walk(walk, kind, source, target))
                        );
                        assert_eq!(last[3], case.arrival(steps, kind, source, target).to_string());
                    }
                }
            }
        }
    });
}

#[test]
fn closeness_is_over_all_that_a_hyperedge_reaches() {
    at_each_level(|case, steps, s, ask| {
        let rows = ask(json!({"command": "closeness"}));
        let large = (0..case.hyperedges.len()).filter(|&e| case.hyperedges[e].len() >= s as usize);
        assert!(rows.iter().map(|row| row[0].parse::<usize>().unwrap()).eq(large));
        for row in rows {
            let (reach, harmonic) = steps.reach(row[0].parse().unwrap());
            assert!(row[2] == reach.to_string() && (number(&row[3]) - harmonic).abs() < 1e-9, "{row:?}");
        }
    });
}

/// All hyperedges with their vertices, and the estimates of some pairs.
fn contents(oracle: &Oracle) -> Vec<String> {
    let of_each = oracle
        .hyperedges()
        .zip(Vec::from_iter(oracle.hyperedges().step_by(3)).into_iter().cycle())
        .map(|(e, f)| {
            let vertices =
                oracle.hyperedge_vertices(e).unwrap().into_iter().map(|v| oracle.vertex_name(v).unwrap());
            let (name, profile) = (oracle.hyperedge_name(e).unwrap(), oracle.profile((e, f)).unwrap());
            format!("{name} {:?} {profile:?}", Vec::from_iter(vertices))
        });
    of_each.chain([oracle.info().vertices.to_string()]).collect()
}

#[test]
fn a_window_is_the_build_of_its_rows_alone() {
    for seed in seeds(15) {
        let case = Case::new(seed);
        let (since, until) = (seed as i64 % 3 - 2, 1 + seed as i64 % 5);
        let build = |kept: &dyn Fn(usize) -> bool| {
            let mut build = case.build(kept);
            build.options.dual = seed % 2 == 1;
            build.input.max_size = (seed % 3 == 0).then_some(4);
            build
        };
        let expected = contents(&run(build(&|e| (since..until).contains(&case.times[e]))));
        let ends = [since, until].map(|end| Some(end.to_string()));

        let mut of_file = build(&|_| true);
        [of_file.input.since, of_file.input.until] = ends.clone();
        assert_eq!(contents(&run(of_file)), expected, "seed {seed}");

        let whole = Arc::new(run(build(&|_| true)));
        let of_oracle = whole.window(ends[0].as_deref(), ends[1].as_deref(), Arc::new(())).unwrap();
        assert_eq!(contents(&of_oracle), expected, "seed {seed}");

        let old = run(build(&|e| case.times[e] < 0));
        let mut update = Update::default();
        update.inputs = build(&|e| case.times[e] >= 0).inputs;
        [update.input.since, update.input.until] = ends;
        assert_eq!(
            contents(&update.run_in_memory(old.into(), Arc::new(())).unwrap()),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn each_window_of_a_series_answers_as_its_rows_alone_do() {
    for seed in seeds(6) {
        let case = Case::new(seed);
        let whole = run(case.build(|_| true));
        let (first, last) = (*case.times.iter().min().unwrap(), *case.times.iter().max().unwrap());
        let (every, length) = (1 + (last - first) / 3, 1 + seed as i64 % 7);
        let cumulative = seed % 2 == 1;
        let windows = json!({"every": every.to_string(), "cumulative": cumulative,
            "window": (!cumulative).then(|| length.to_string())});
        let bounds = (first..=last).step_by(every as usize).map(|start| match cumulative {
            true => first..start + every,
            false => start..start + length,
        });
        let alone =
            Vec::from_iter(bounds.map(|span| (run(case.build(|e| span.contains(&case.times[e]))), span)));
        for command in ["components", "stats", "closeness", "betweenness"] {
            let mut expected = Vec::new();
            for (oracle, span) in &alone {
                let rows = ask(oracle, json!({"command": command, "s": "1..2"}));
                expected
                    .extend(rows.iter().map(|row| format!("{} {} {}", span.start, span.end, row.join(" "))));
            }
            let rows = ask(&whole, json!({"command": command, "s": "1..2", "windows": windows}));
            assert_eq!(
                Vec::from_iter(rows.iter().map(|row| row.join(" "))),
                expected,
                "seed {seed}, {command}"
            );
        }
    }
}
