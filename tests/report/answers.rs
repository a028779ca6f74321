//! The rows of each request are those of the brute force.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use hyperdist::report::{
    Components, Distances, Extract, ItemKind, Kind, Levels, LineGraph, Path, Query, Request,
};
use hyperdist::{Build, Oracle};

use super::brute::Brute;
use super::{S_MAX, oracle_of, rows, spell};

const KINDS: [Kind; 3] = [Kind::Edge, Kind::Vertex, Kind::VertexEdge];

static CASES: LazyLock<Vec<(Brute, Oracle)>> = LazyLock::new(|| {
    let with_oracle = |brute: Brute| {
        let oracle = oracle_of(brute.data());
        (brute, oracle)
    };
    (0..12).map(Brute::random).map(with_oracle).collect()
});

/// Each hypergraph at each s.
fn levels() -> impl Iterator<Item = (&'static Brute, &'static Oracle, u32)> {
    CASES.iter().flat_map(|(brute, oracle)| (1..=S_MAX).map(move |s| (brute, oracle, s)))
}

fn integers(ids: &[usize]) -> Vec<i64> {
    ids.iter().map(|&id| id as i64).collect()
}

fn number(distance: Option<u32>) -> f64 {
    distance.map_or(f64::INFINITY, f64::from)
}

#[test]
fn queries_are_exact_or_hold_the_truth() {
    for ((brute, oracle), kind) in CASES.iter().flat_map(|case| KINDS.map(|kind| (case, kind))) {
        let (sources, targets) = brute.counts(kind);
        let (sources, targets): (Vec<_>, Vec<_>) =
            (0..sources * targets).step_by(3).map(|pair| (pair / targets, pair % targets)).unzip();
        let mut query = Query::new(integers(&sources), integers(&targets));
        query.kind = kind;
        let estimates = query.distances(oracle, &()).unwrap();
        let estimated = rows(oracle, Request::Query(query.clone()));
        query.exact = true;
        let exact = rows(oracle, Request::Query(query.clone()));
        assert_eq!([exact.len(), estimated.len(), estimates.len()], [sources.len() * S_MAX as usize; 3]);

        let asked = sources.iter().zip(&targets).flat_map(|pair| (1..=S_MAX).map(move |s| (pair, s)));
        for (row, ((&source, &target), s)) in asked.enumerate() {
            let truth = number(brute.distance(kind, source, target, s));
            assert_eq!(exact[row], format!("{source} {target} {s} {truth} {truth} {truth}"));
            let [lower, upper, estimate] = estimates[row]
                .map_or([f64::INFINITY; 3], |it| [it.lower.into(), it.upper.into(), it.estimate]);
            assert!(lower <= truth && truth <= upper);
            assert_eq!(estimated[row], format!("{source} {target} {s} {lower} {upper} {estimate}"));
        }

        let each: Vec<_> = (0..sources.len() as u32).map(|pair| 1 + pair % S_MAX).collect();
        let chosen =
            exact.chunks(S_MAX as usize).zip(&each).map(|(profile, &s)| profile[s as usize - 1].clone());
        let chosen: Vec<_> = chosen.collect();
        query.s = Levels::Each(each);
        assert_eq!(rows(oracle, Request::Query(query)), chosen);
    }
}

#[test]
fn distances_list_what_is_reached_and_fill_a_matrix() {
    for (case, (brute, oracle, s)) in levels().enumerate() {
        for (kind, variant) in KINDS.into_iter().zip(case..) {
            let (all_sources, all_targets) = brute.counts(kind);
            // One source searches alone, and 300 take more than one sweep, with repeats.
            let count = [1, 7, 300, 2, 40][variant % 5];
            let sources: Vec<_> = (0..count).map(|at| (case + 5 * at) % all_sources).collect();
            let chosen = (variant % 2 == 0).then(|| vec![all_targets - 1, 0, case % all_targets, 0]);
            let within = [None, Some(0), Some(2), None, Some(1), None, Some(3)][variant % 7];
            let truth = |source, target| {
                brute
                    .distance(kind, source, target, s)
                    .filter(|&found| within.is_none_or(|most| found <= most))
            };
            let mut request = Distances::new(integers(&sources), s);
            request.kind = kind;
            request.targets = chosen.as_deref().map(|targets| integers(targets).into());
            request.within = within;

            let targets = chosen.unwrap_or_else(|| (0..all_targets).collect());
            let mut expected = Vec::new();
            let mut values = Vec::new();
            for &source in &sources {
                let reached: BTreeSet<_> =
                    targets.iter().filter_map(|&target| Some((truth(source, target)?, target))).collect();
                expected.extend(
                    reached.iter().map(|(distance, target)| format!("{source} {target} {s} {distance}")),
                );
                values.extend(targets.iter().map(|&target| number(truth(source, target))));
            }
            let matrix = request.matrix(oracle, &()).unwrap();
            assert_eq!((matrix.rows, matrix.columns, matrix.values), (count, targets.len(), values));
            assert_eq!(matrix.targets.as_ref(), &arrow::array::Int64Array::from(integers(&targets)));
            assert_eq!(rows(oracle, Request::Distances(request)), expected);
        }
    }
}

#[test]
fn a_vertex_is_listed_with_each_component_that_holds_it() {
    for (brute, oracle, s) in levels() {
        let mut request = Components::default();
        request.s = Some(s.into());
        let members = (0..brute.hyperedges.len())
            .filter_map(|id| Some(format!("{s} {id} {}", brute.component(id, s)?)));
        assert_eq!(rows(oracle, Request::Components(request.clone())), members.collect::<Vec<_>>());

        request.kind = ItemKind::Vertex;
        let mut expected = Vec::new();
        for vertex in 0..brute.vertices {
            let components: BTreeSet<_> =
                brute.holders(vertex).filter_map(|id| brute.component(id, s)).collect();
            expected.extend(components.iter().map(|component| format!("{s} {vertex} {component}")));
        }
        assert_eq!(rows(oracle, Request::Components(request)), expected);
    }
}

#[test]
fn an_extract_has_whole_hyperedges() {
    for (case, (brute, oracle, s)) in levels().enumerate() {
        let all = 0..brute.hyperedges.len();
        let incidences = |keep: &dyn Fn(usize) -> bool| -> Vec<String> {
            let of = |id: usize| brute.hyperedges[id].iter().map(move |vertex| format!("{id} {vertex}"));
            all.clone().filter(|&id| keep(id)).flat_map(of).collect()
        };
        let size = |first| all.clone().filter(|&id| brute.component(id, s) == Some(first)).count();
        let largest = all.clone().min_by_key(|&first| std::cmp::Reverse(size(first)));
        let expected = incidences(&|id| brute.component(id, s) == largest);
        assert_eq!(rows(oracle, Request::Extract(Extract::largest(s))), expected);

        for (item, kind) in [(ItemKind::Edge, Kind::Edge), (ItemKind::Vertex, Kind::VertexEdge)] {
            for within in [None, Some(0), Some(1)] {
                let centre = case % brute.counts(kind).0;
                let mut request = Extract::around(centre.to_string(), s);
                request.kind = item;
                request.within = within;
                let is_near = |distance| within.is_none_or(|most| distance <= most);
                let expected = incidences(&|id| brute.distance(kind, centre, id, s).is_some_and(is_near));
                assert_eq!(rows(oracle, Request::Extract(request)), expected);
            }
        }
    }
}

#[test]
fn a_path_is_a_shortest_walk() {
    for (brute, oracle, s) in levels() {
        for target in 0..brute.hyperedges.len() {
            let walk = rows(oracle, Request::Path(Path::new("1", target.to_string(), s)));
            assert_eq!(
                walk.len() as u32,
                brute.distance(Kind::Edge, 1, target, s).map_or(0, |steps| steps + 1)
            );
            let steps: Vec<usize> =
                walk.iter().map(|row| row.split(' ').nth(1).unwrap().parse().unwrap()).collect();
            assert!(steps.is_empty() || (steps[0], steps[steps.len() - 1]) == (1, target));
            for (number, pair) in (1..).zip(steps.windows(2)) {
                let shared = brute.hyperedges[pair[0]].intersection(&brute.hyperedges[pair[1]]);
                let shared: Vec<_> = shared.map(usize::to_string).collect();
                assert!(shared.len() >= s as usize);
                assert_eq!(walk[number], format!("{number} {} {}", pair[1], shared.join(",")));
            }
        }
    }
}

#[test]
fn a_line_graph_has_each_overlap_once() {
    for (brute, _, s) in levels().step_by(4) {
        let mut expected = Vec::new();
        for (source, one) in brute.hyperedges.iter().enumerate() {
            for (target, other) in brute.hyperedges.iter().enumerate().skip(source + 1) {
                let overlap = one.intersection(other).count();
                expected.extend((overlap >= s as usize).then(|| format!("{source} {target} {overlap}")));
            }
        }
        let mut request = LineGraph::default();
        request.s = s;
        let report = request.run(&Build::from_data([brute.data()]), Arc::new(())).unwrap();
        assert!(report.schema.fields().iter().all(|field| field.data_type().is_integer()));
        assert_eq!(spell(&report), expected);
    }
}

#[test]
fn an_oracle_built_for_one_request_answers_it_alike() {
    for (brute, oracle, s) in levels().step_by(4) {
        let request = Request::Distances(Distances::new(["0", "1"], s));
        let least = request.oracle_from(&Build::from_data([brute.data()]), Arc::new(())).unwrap();
        assert_eq!(least.info().options.s_max, s);
        assert_eq!(rows(&least, request.clone()), rows(oracle, request));

        assert_eq!(least.info().label_entries, 0);
        let (hyperedges, vertices) = (Vec::from_iter(oracle.hyperedges()), Vec::from_iter(oracle.vertices()));
        for at in 0..20 {
            let [e, f] = [7, 11].map(|step| hyperedges[at * step % hyperedges.len()]);
            let [u, v] = [5, 13].map(|step| vertices[at * step % vertices.len()]);
            for pair in [hyperdist::Pair::from((e, f)), (u, v).into(), (u, f).into()] {
                assert_eq!(least.exact(pair, s).unwrap(), oracle.exact(pair, s).unwrap());
                assert_eq!(least.path(pair, s).unwrap(), oracle.path(pair, s).unwrap());
                // A level that it lacks must not look as if nothing were connected there.
                assert!(s == 1 || least.exact(pair, s - 1).is_err());
            }
        }
    }
}
