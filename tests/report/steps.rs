//! Distances straight from a table that says which hyperedge may follow which, and hypergraphs to try them on.

use std::collections::BTreeSet;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::nearest::with_hubs;

pub type Sets = Vec<BTreeSet<usize>>;

pub const KINDS: [&str; 3] = ["edge", "vertex", "vertex-edge"];

/// By turns: small hyperedges with twins, hubs, wide ones that nearly all overlap, and overlaps far above 255.
pub fn varied(case: u64, random: &mut Pcg64) -> Sets {
    let mut draw = |count: usize, largest: usize, vertices: usize| -> Sets {
        let hyperedge =
            |_| (0..random.random_range(1..=largest)).map(|_| random.random_range(0..vertices)).collect();
        let mut all: Sets = (0..count).map(hyperedge).collect();
        all.extend_from_within(..count / 5);
        all
    };
    match case % 5 {
        0 => draw(40, 4, 16),
        1 => draw(50, 9, 60),
        2 => draw(90, 40, 70),
        3 => {
            let run = |&vertex: &usize| 150 * vertex..150 * vertex + 1 + vertex * 37 % 149;
            draw(15, 9, 14).iter().map(|vertices| vertices.iter().flat_map(run).collect()).collect()
        }
        _ => with_hubs(random, 60).into_iter().filter(|vertices| !vertices.is_empty()).collect(),
    }
}

/// The steps that a walk may take.
pub struct Steps<'a> {
    hyperedges: &'a Sets,
    pub next: Vec<Vec<usize>>,
}

impl<'a> Steps<'a> {
    /// `may_step` is told of two hyperedges and their overlap.
    pub fn new(hyperedges: &'a Sets, may_step: impl Fn(usize, usize, usize) -> bool) -> Self {
        let all = || 0..hyperedges.len();
        let overlap = |e: usize, f: usize| hyperedges[e].intersection(&hyperedges[f]).count();
        let next = all().map(|e| all().filter(|&f| e != f && may_step(e, f, overlap(e, f))).collect());
        Steps { hyperedges, next: next.collect() }
    }

    /// About a dozen of the sources of a kind.
    pub fn some_sources(&self, kind: &str) -> Vec<usize> {
        let all = self.ids(kind != "edge");
        all.iter().copied().step_by(all.len().div_ceil(12)).collect()
    }

    fn ids(&self, of_vertices: bool) -> BTreeSet<usize> {
        match of_vertices {
            true => self.hyperedges.iter().flatten().copied().collect(),
            false => (0..self.hyperedges.len()).collect(),
        }
    }

    /// The hyperedges at which a walk to or from an id may end.
    pub fn ends(&self, id: usize, is_vertex: bool) -> Vec<usize> {
        let holds = |&e: &usize| if is_vertex { self.hyperedges[e].contains(&id) } else { e == id };
        (0..self.hyperedges.len()).filter(holds).collect()
    }

    /// The fewest steps to each hyperedge from any of `layer`.
    pub fn from(&self, mut layer: Vec<usize>) -> Vec<Option<u32>> {
        let mut steps = vec![None; self.next.len()];
        for distance in 0.. {
            layer.retain(|&e| steps[e].is_none());
            layer.iter().for_each(|&e| steps[e] = Some(distance));
            let next: BTreeSet<_> = layer.iter().flat_map(|&e| &self.next[e]).copied().collect();
            layer = next.into_iter().collect();
            if layer.is_empty() {
                break;
            }
        }
        steps
    }

    /// Each target of a kind, with its distance from a source.
    pub fn distances(&self, kind: &str, source: usize) -> Vec<(usize, Option<u32>)> {
        let (steps, to_vertices) = (self.from(self.ends(source, kind != "edge")), kind == "vertex");
        let distance = |target| {
            let least = self.ends(target, to_vertices).into_iter().filter_map(|e| steps[e]).min();
            match to_vertices {
                true if target == source => Some(0),
                true => least.map(|steps| steps + 1),
                false => least,
            }
        };
        self.ids(to_vertices).into_iter().map(|target| (target, distance(target))).collect()
    }

    /// The distance and the id of each target that a source reaches, nearest first.
    pub fn reached(&self, kind: &str, source: usize) -> BTreeSet<(u32, usize)> {
        self.distances(kind, source).into_iter().filter_map(|(id, distance)| Some((distance?, id))).collect()
    }

    /// The number of others that a hyperedge reaches, and the sum of the reciprocals of their distances.
    pub fn reach(&self, e: usize) -> (usize, f64) {
        let others = Vec::from_iter(self.from(vec![e]).into_iter().flatten().filter(|&steps| steps > 0));
        (others.len(), others.iter().map(|&steps| 1.0 / f64::from(steps)).sum())
    }

    /// Whether the rows of a `path` are a walk between two ids.
    pub fn is_walk(&self, rows: &[Vec<String>], kind: &str, source: usize, target: usize) -> bool {
        let walk = Vec::from_iter(rows.iter().map(|row| row[1].parse::<usize>().unwrap()));
        self.ends(source, kind != "edge").contains(&walk[0])
            && self.ends(target, kind == "vertex").contains(&walk[walk.len() - 1])
            && walk.windows(2).all(|step| self.next[step[0]].contains(&step[1]))
    }
}

pub fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

/// The seeds of a test of so many cases. `HYPERDIST_CASES_TIMES` multiplies them.
pub fn seeds(cases: u32) -> std::ops::Range<u64> {
    0..crate::common::seeded(cases).cases.into()
}
