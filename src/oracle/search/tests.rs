//! Holds every search, on every form of graph, against a brute force on the line graph.
//!
//! The graphs are made here and not by a build, so that any hyperedge can be wide.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::bidirectional::Bidirectional;
use super::graph::Graph;
use super::hypergraph::Hypergraph;
use super::links::{Allowance, Links};
use super::lower_bounds::LowerBounds;
use super::matrix::{Matrix, MatrixSearch};
use super::nodes::{Nodes, Wide};
use super::plain::PlainSearch;
use super::shortcuts::{ShortcutSearch, Shortcuts};
use super::shortest_walks::ShortestWalks;
use super::sweep::{Lanes, Layer, SOURCES_PER_SWEEP, SweepMemory};
use crate::base::error::Error;
use crate::base::progress::Progress;
use crate::base::rows::Rows;

const APART: u32 = u32::MAX;

/// One level of a random hypergraph, with its line graph.
struct Case {
    hypergraph: Hypergraph,
    wide: Vec<Wide>,
    s: u32,
    neighbours: Vec<Vec<u32>>,
}

impl Case {
    /// Hyperedges draw their vertices from a window that slides along, so walks can be long. Some are twins.
    fn new(random: &mut Pcg64) -> Case {
        let count = [12, 60, 150, 330][random.random_range(0..4)];
        let window = random.random_range(4..30);
        let span = [1, count / 8, count, 3 * count][random.random_range(0..4)];
        let largest = [3, 5, 14][random.random_range(0..3)];
        let wide_share = [0.05, 0.5, 1.0][random.random_range(0..3)];
        let mut sets: Vec<BTreeSet<u32>> = Vec::new();
        for hyperedge in 0..count {
            if hyperedge > 0 && random.random_bool(0.15) {
                let mut twin = sets[random.random_range(0..sets.len())].clone();
                twin.extend(random.random_bool(0.5).then_some(span + window + hyperedge));
                sets.push(twin);
            } else {
                let start = random.random_range(0..span);
                let size = if random.random_bool(0.02) { 60 } else { random.random_range(0..=largest) };
                let reach = if size == 60 { span + window - start } else { window };
                sets.push((0..size).map(|_| start + random.random_range(0..reach)).collect());
            }
        }
        let mut wide = Vec::new();
        for hyperedge in 0..count {
            if random.random_bool(wide_share) {
                wide.push(Wide { hyperedge, from: [2, 2, 2, 3, 4][random.random_range(0..5)] });
            }
        }
        let s = random.random_range(1..=4);
        let vertices: Rows = sets.iter().map(|set| set.iter().copied()).collect();
        let hyperedges = vertices.transpose((span + window + count) as usize);
        let neighbours_of = |one: u32| {
            let mut overlaps = vec![0; sets.len()];
            for &other in vertices.row(one).iter().flat_map(|&vertex| hyperedges.row(vertex)) {
                overlaps[other as usize] += 1;
            }
            (0..count).filter(|&other| other != one && overlaps[other as usize] >= s).collect()
        };
        let neighbours = (0..count).map(neighbours_of).collect();
        let hypergraph = Hypergraph {
            vertices: Arc::new(vertices),
            hyperedges: Arc::new(hyperedges),
            adjacency: crate::overlap::Adjacency::plain(1),
        };
        Case { hypergraph, wide, s, neighbours }
    }

    fn len(&self) -> u32 {
        self.neighbours.len() as u32
    }

    /// The level in each of its forms.
    fn graphs(&self) -> Vec<Graph> {
        if self.s == 1 {
            return vec![Graph::of_vertices(&self.hypergraph)];
        }
        let wide: Vec<u32> =
            self.wide.iter().filter(|wide| wide.from <= self.s).map(|wide| wide.hyperedge).collect();
        let junctions = self.junctions(&wide);
        let mut graphs = vec![Graph::of_junctions(self.junctions(&[]), self.neighbours.len())];
        let mut components = vec![APART; self.neighbours.len()];
        for first in 0..self.len() {
            if components[first as usize] == APART {
                for (component, _) in
                    components.iter_mut().zip(self.distances(&[first])).filter(|(_, d)| *d != APART)
                {
                    *component = first;
                }
            }
        }
        let index = Arc::new(Nodes::new(&self.hypergraph, &self.wide));
        for bytes in [200, i64::MAX] {
            let component = |hyperedge: u32| Ok(components[hyperedge as usize]);
            let links = Links::new(Arc::clone(&index), self.s, Allowance::new(bytes), &component).unwrap();
            graphs.push(Graph::with_links(junctions.clone(), links));
        }
        graphs
    }

    /// The narrow hyperedges that hold the first s common vertices of an adjacent pair of them.
    fn junctions(&self, wide: &[u32]) -> Rows {
        let mut junctions = BTreeMap::<Vec<u32>, BTreeSet<u32>>::new();
        let is_narrow = |hyperedge: &u32| wide.binary_search(hyperedge).is_err();
        let vertices = &self.hypergraph.vertices;
        for one in (0..self.len()).filter(is_narrow) {
            for other in
                self.neighbours[one as usize].iter().copied().filter(is_narrow).filter(|&other| other > one)
            {
                let common =
                    vertices.row(one).iter().copied().filter(|vertex| vertices.row(other).contains(vertex));
                junctions.entry(common.take(self.s as usize).collect()).or_default().extend([one, other]);
            }
        }
        junctions.into_values().collect()
    }

    fn distances(&self, sources: &[u32]) -> Vec<u32> {
        let mut distances = vec![APART; self.neighbours.len()];
        let mut queue: VecDeque<u32> = sources.iter().copied().collect();
        for &source in sources {
            distances[source as usize] = 0;
        }
        while let Some(one) = queue.pop_front() {
            for &other in &self.neighbours[one as usize] {
                if distances[other as usize] == APART {
                    distances[other as usize] = distances[one as usize] + 1;
                    queue.push_back(other);
                }
            }
        }
        distances
    }

    /// One hyperedge or a few, rising.
    fn some(&self, random: &mut Pcg64) -> Vec<u32> {
        let count = [1, 1, 2, 4][random.random_range(0..4)];
        Vec::from_iter((0..count).map(|_| random.random_range(0..self.len())).collect::<BTreeSet<_>>())
    }
}

fn for_cases(count: u64, mut check: impl FnMut(&Case, &mut Pcg64, u64)) {
    for seed in 0..count {
        let mut random = Pcg64::seed_from_u64(seed);
        check(&Case::new(&mut random), &mut random, seed);
    }
}

fn sorted(ids: &[u32]) -> Vec<u32> {
    let mut ids = ids.to_vec();
    ids.sort_unstable();
    ids
}

#[test]
fn searches_from_both_ends_find_the_distance_all_shortest_walks_and_the_first() {
    let (mut search, mut shortcut_search, mut walks) =
        (Bidirectional::default(), ShortcutSearch::default(), ShortestWalks::default());
    let mut matrix_search = MatrixSearch::default();
    let mut with_shortcuts = 0;
    for_cases(100, |case, random, seed| {
        let with_accelerators = |graph: Graph| {
            let matrix = graph.links.is_none().then(|| Matrix::new(&graph));
            (Shortcuts::new(&graph), LowerBounds::new(&graph), matrix, graph)
        };
        let graphs: Vec<_> = case.graphs().into_iter().map(with_accelerators).collect();
        with_shortcuts += graphs.iter().filter(|(shortcuts, ..)| shortcuts.is_some()).count();
        for _ in 0..12 {
            let (sources, targets) = (case.some(random), case.some(random));
            let (from, to) = (case.distances(&sources), case.distances(&targets));
            let distance = targets.iter().map(|&target| from[target as usize]).min().filter(|&d| d != APART);
            let step = |d, total| {
                (0..case.len()).filter(|&e| (from[e as usize], to[e as usize]) == (d, total - d)).collect()
            };
            let steps: Option<Vec<Vec<u32>>> =
                distance.map(|total| (0..=total).map(|d| step(d, total)).collect());
            let walk = steps.as_ref().map(|steps| {
                let mut walk = vec![steps[0][0]];
                for step in &steps[1..] {
                    let neighbours = &case.neighbours[walk[walk.len() - 1] as usize];
                    walk.extend(step.iter().find(|next| neighbours.contains(next)));
                }
                walk
            });
            let near = distance.unwrap_or(3);
            for (shortcuts, bounds, matrix, graph) in &graphs {
                for limit in
                    [near.saturating_sub(1), near, near + 1, u32::MAX].into_iter().filter(|_| near > 0)
                {
                    let expected = distance.filter(|&distance| distance <= limit);
                    for bounds in [None, Some(bounds)] {
                        let found = search.distance(graph, bounds, &sources, &targets, limit);
                        assert_eq!(found, expected, "seed {seed}");
                    }
                    if let Some(matrix) = matrix {
                        let found = matrix_search.distance(graph, matrix, &sources, &targets, limit);
                        assert_eq!(found, expected, "seed {seed}");
                    }
                    if let Some(shortcuts) = shortcuts {
                        assert_eq!(
                            shortcut_search.distance(graph, shortcuts, &sources, &targets, limit),
                            expected,
                            "seed {seed}"
                        );
                    }
                }
                let found = walks.steps(graph, &sources, &targets, u32::MAX);
                assert_eq!(found.map(|rows| rows.iter().map(sorted).collect()), steps, "seed {seed}");
                assert_eq!(walks.first_walk(graph, &sources, &targets, near), walk, "seed {seed}");
            }
        }
    });
    assert!(with_shortcuts > 20);
}

#[test]
fn lower_bounds_stay_true_beyond_the_distances_that_a_byte_holds() {
    let ring = 1200;
    let junctions = (0..ring).map(|at| sorted(&[at, (at + 1) % ring]));
    let graph = Graph::of_junctions(Rows::from_iter(junctions), ring as usize);
    let bounds = LowerBounds::new(&graph);
    let mut search = Bidirectional::default();
    for source in (0..ring).step_by(37) {
        for distance in [1, 254, 255, 256, 600] {
            let target = (source + distance) % ring;
            let found = [distance - 1, distance]
                .map(|limit| search.distance(&graph, Some(&bounds), &[source], &[target], limit));
            assert_eq!(found, [None, Some(distance)], "{source} to {target}");
        }
    }
}

#[test]
fn a_sweep_shows_each_lane_each_hyperedge_once_at_its_distance() {
    let mut memory = SweepMemory::default();
    for_cases(80, |case, random, seed| {
        let lanes = [1, 9, SOURCES_PER_SWEEP][random.random_range(0..3)];
        let starts: Vec<Vec<u32>> = (0..lanes).map(|_| case.some(random)).collect();
        let mut sources = Vec::new();
        let mut expected = BTreeMap::<(u32, u32), Lanes>::new();
        for (starts, lane) in starts.iter().zip((0..SOURCES_PER_SWEEP).rev()) {
            sources.extend(starts.iter().map(|&start| (start, 1 << lane)));
            for (distance, hyperedge) in
                case.distances(starts).into_iter().zip(0..).filter(|&(d, _)| d != APART)
            {
                *expected.entry((distance, hyperedge)).or_default() |= 1 << lane;
            }
        }
        for graph in case.graphs() {
            for radius in [u32::MAX, 1] {
                let mut found = BTreeMap::new();
                let mut visit = |distance, layer: &Layer| {
                    for (hyperedge, lanes) in layer.iter() {
                        assert_eq!(found.insert((distance, hyperedge), lanes), None, "seed {seed}");
                    }
                    distance < radius
                };
                memory.run(&graph, &sources, &(), &mut visit).unwrap();
                assert!(
                    found.iter().eq(expected.iter().filter(|((distance, _), _)| *distance <= radius)),
                    "seed {seed}"
                );
            }
        }
    });
}

#[test]
fn a_plain_search_shows_each_hyperedge_once_at_its_distance() {
    let mut search = PlainSearch::default();
    for_cases(80, |case, random, seed| {
        let source = case.some(random)[0];
        for graph in case.graphs() {
            let mut found = vec![APART; case.neighbours.len()];
            found[source as usize] = 0;
            search.run(&graph, source, |distance, hyperedges| {
                for &hyperedge in hyperedges {
                    assert_eq!(
                        std::mem::replace(&mut found[hyperedge as usize], distance),
                        APART,
                        "seed {seed}"
                    );
                }
            });
            assert_eq!(found, case.distances(&[source]), "seed {seed}");
        }
    });
}

#[test]
fn a_cancelled_sweep_says_so() {
    struct Cancelled;
    impl Progress for Cancelled {
        fn cancelled(&self) -> bool {
            true
        }
    }
    let graph = Graph::of_junctions(Rows::from_iter([[0, 1]]), 2);
    let result = SweepMemory::default().run(&graph, &[(0, 1)], &Cancelled, &mut |_, _| true);
    assert!(matches!(result, Err(Error::Interrupted)));
}
