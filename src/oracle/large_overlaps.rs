//! Finds the [`Forest`] of all overlaps from some size up.
//!
//! **Idea.** Only hyperedges of at least that size take part, and twins among them take part once. Narrow ones, which have
//! few subsets so large, meet each other through the subsets that they share. A wide one counts its overlaps with the
//! narrow and with the larger ones. Each pair is joined at once to the forest of its thread, so no link is ever kept.
//!
//! **Invariant.** Some thread connects each pair at its overlap, so their forests together have the true components.
//!
//! **Cost.** A narrow hyperedge takes time for its subsets, whatever hubs it has. The wide take at most the sum of the
//! degrees of their vertices, which is quadratic where nearly all overlap. Memory is a copy of the incidences of both, and a
//! forest for each thread. With all taken as wide, tags-math-sx from s = 2 takes ten times as long.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::forest::Forest;
use super::search::hypergraph::Hypergraph;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::rows::Rows;
use crate::overlap::twins::Twins;
use crate::overlap::width::is_wide;
use crate::overlap::{Adjacency, Counter, within};

/// The tasks that a thread takes at a time.
const RUN: usize = 64;

/// The flat forest of all hyperedges, whose components are true from s = `least` up.
pub(super) fn forest_from(least: u32, hypergraph: &Hypergraph, progress: &dyn Progress) -> Result<Forest> {
    let mut forest = Forest::new(hypergraph.vertices.len());
    let classes = Classes::new(least, hypergraph, &mut forest);
    let tasks = classes.index.len() + classes.vertices.len();
    progress.stage(&format!("counting overlaps from s = {least}"), tasks as u64);
    let next = AtomicUsize::new(0);
    let work = |_| {
        let mut own = Forest::new(classes.vertices.len());
        let mut counter = Counter::default();
        loop {
            progress.check()?;
            let start = next.fetch_add(RUN, Relaxed);
            let run = start..tasks.min(start + RUN);
            if run.is_empty() {
                return Result::Ok(own);
            }
            progress.advance(run.len() as u64);
            for task in run {
                match task.checked_sub(classes.index.len()) {
                    None => classes.join_narrow(task as u32, &mut own),
                    Some(class) => classes.join_if_wide(class as u32, &mut counter, &mut own),
                }
            }
        }
    };
    for of_thread in parallel::try_map(0..rayon::current_num_threads(), work)? {
        for (class, tie) in of_thread.ties() {
            forest.join(classes.firsts[class as usize], classes.firsts[tie.parent as usize], tie.strength);
        }
    }
    forest.flatten();
    Ok(forest)
}

/// The classes of twins that take part: first the narrow, and then the wide by falling size.
struct Classes {
    least: u32,
    adjacency: Adjacency,
    /// The size of each class's hyperedges, where that has a say.
    sizes: Vec<usize>,
    /// The hyperedge that stands for each.
    firsts: Vec<u32>,
    /// The vertices of each that another hyperedge shares.
    vertices: Rows,
    /// The classes of each vertex.
    index: Rows,
    /// The number of narrow classes.
    narrow: u32,
}

/// A narrow class that has all vertices of a subset, and its vertices that come after those.
type Holder<'a> = (u32, &'a [u32]);

impl Classes {
    /// Also joins the twins of each class in the `forest` of all hyperedges.
    fn new(least: u32, hypergraph: &Hypergraph, forest: &mut Forest) -> Classes {
        let row = |hyperedge: u32| hypergraph.vertices.row(hyperedge);
        let large = (0..hypergraph.vertices.len() as u32).filter(|&id| row(id).len() >= least as usize);
        let mut degrees = vec![0u32; hypergraph.hyperedges.len()];
        for &vertex in large.clone().flat_map(row) {
            degrees[vertex as usize] += 1;
        }
        let adjacency = hypergraph.adjacency.at(least);
        let is_shared = |&vertex: &u32| degrees[vertex as usize] > 1;
        let shared = |hyperedge| row(hyperedge).iter().copied().filter(is_shared);
        let mut order = Vec::from_iter(large.filter_map(|hyperedge| {
            let size = shared(hyperedge).count() as u32;
            let degrees = shared(hyperedge).map(|vertex| u64::from(degrees[vertex as usize])).sum();
            (size >= least).then(|| (is_wide(subsets_from(least, size), degrees), Reverse(size), hyperedge))
        }));
        order.sort_unstable();

        let mut twins = Twins::default();
        let (mut firsts, mut narrow, mut vertices) = (Vec::new(), 0, Vec::new());
        for (is_wide, Reverse(size), hyperedge) in order {
            vertices.clear();
            vertices.extend(shared(hyperedge));
            let class = twins.class_under(adjacency, &vertices, hypergraph.size(hyperedge));
            if let Some(&first) = firsts.get(class as usize) {
                forest.join(first, hyperedge, size);
            } else {
                firsts.push(hyperedge);
                narrow += u32::from(!is_wide);
            }
        }
        Classes {
            least,
            adjacency,
            sizes: firsts.iter().map(|&first| hypergraph.size(first)).collect(),
            firsts,
            index: twins.vertices.transpose(degrees.len()),
            vertices: twins.vertices,
            narrow,
        }
    }

    /// Joins a wide class to all before it.
    fn join_if_wide(&self, class: u32, counter: &mut Counter, forest: &mut Forest) {
        if class >= self.narrow {
            let lists = self.vertices.row(class).iter().map(|&vertex| self.index.row(vertex));
            let least = self.adjacency.least_overlap(self.sizes[class as usize]);
            for &mut (other, overlap) in counter.overlaps(lists, 0..class, least) {
                self.join(class, other, overlap, forest);
            }
        }
    }

    /// Joins two classes that have at least this overlap, if that makes them adjacent.
    #[inline]
    fn join(&self, one: u32, other: u32, overlap: u32, forest: &mut Forest) {
        let sizes = || [one, other].map(|class| self.sizes[class as usize]);
        if !self.adjacency.is_relative() || self.adjacency.holds(overlap, sizes()) {
            forest.join(one, other, overlap);
        }
    }

    /// Joins the narrow classes that share a subset whose lowest vertex is this one.
    fn join_narrow(&self, lowest: u32, forest: &mut Forest) {
        let holder = |&class: &u32| {
            let vertices = self.vertices.row(class);
            (class, &vertices[vertices.partition_point(|&vertex| vertex <= lowest)..])
        };
        let holders = Vec::from_iter(within(self.index.row(lowest), &(0..self.narrow)).iter().map(holder));
        self.join_holders(&holders, 1, forest);
    }

    /// Joins the holders of a subset of some `size`, and then those of each subset that has one later vertex more.
    fn join_holders(&self, holders: &[Holder], size: u32, forest: &mut Forest) {
        let classes = || holders.iter().map(|&(class, _)| class);
        // Whatever is adjacent to any holder is adjacent to the smallest.
        let Some(smallest) = classes().min_by_key(|&class| self.sizes[class as usize]) else { return };
        if size >= self.least {
            classes().for_each(|class| self.join(smallest, class, size, forest));
        }
        // A vertex is of use only if enough others follow it.
        let following = self.least.saturating_sub(size + 1) as usize;
        let mut larger: Vec<(u32, Holder)> = Vec::new();
        for &(class, later) in holders {
            let usable = 0..later.len().saturating_sub(following);
            larger.extend(usable.map(|at| (later[at], (class, &later[at + 1..]))));
        }
        larger.sort_unstable_by_key(|&(vertex, _)| vertex);
        for run in larger.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
            self.join_holders(&Vec::from_iter(run.iter().map(|&(_, holder)| holder)), size + 1, forest);
        }
    }
}

/// The number of subsets of at least `least` among `size` vertices. It saturates.
fn subsets_from(least: u32, size: u32) -> u64 {
    let (mut of_one_size, mut all) = (1.0, 1.0);
    for left_out in 1..=(size - least).min(u64::BITS) {
        of_one_size *= f64::from(size - left_out + 1) / f64::from(left_out);
        all += of_one_size;
    }
    all as u64
}
