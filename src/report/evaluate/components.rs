//! The paper's three ways to the s-components, timed beside the build's own. Each runs on one thread.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Instant;

use super::Evaluate;
use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::message::{message, option};
use crate::base::options::Options;
use crate::base::progress::Progress;
use crate::build::engine::union_find::UnionFind;
use crate::overlap::{Adjacency, Counter};
use crate::report::line_graph::{self, Whole};
use crate::report::output::Column;
use crate::report::question::Reply;

/// For each s from 1, the lowest id in each hyperedge's component.
type Roots = Vec<Vec<u32>>;
type FindRoots = fn(&Whole, u32, &dyn Progress) -> Result<Roots>;

/// The components are summed over all s, among the hyperedges with at least s vertices.
pub(super) const COLUMNS: [Column; 3] =
    [Column::text("method"), Column::number("seconds"), Column::integer("components")];

/// Gives a row for each way to find the components, and fails unless all put each hyperedge in the same one at each s.
pub(super) fn time(
    evaluate: &Evaluate,
    like: &Options,
    shared_progress: &Arc<dyn Progress>,
    reply: &mut Reply,
) -> Result<()> {
    if Adjacency::of(like).is_relative() {
        let problem =
            message!("{} times the paper's methods, which know no relative overlap", option("components"));
        return Err(Error::InvalidOption(problem));
    }
    let (progress, &Options { s_max, dual, dedup, .. }) = (&**shared_progress, like);
    let options = Options { s_max, dual, dedup, budget: 0, labels_only: true, ..Options::paper() };
    let whole = line_graph::read(&evaluate.inputs, &evaluate.input, &options, Arc::clone(shared_progress))?;

    progress.stage("junctions", 0);
    let built = evaluate.build(options, Some(1), shared_progress)?;
    let info = built.oracle.info();
    let stages = info.stages.iter().filter(|stage| matches!(&*stage.name, "overlaps" | "components"));
    let seconds: f64 = stages.map(|stage| stage.workers[0].seconds).sum();
    let components: u64 = info.levels.iter().map(|level| level.components).sum();
    reply.row(&["junctions".into(), seconds.into(), components.into()])?;

    let ways: [(_, FindRoots); 3] =
        [("stage-wise", stage_wise), ("independent", independent), ("line-graph", linked)];
    for (way, find) in ways {
        progress.stage(way, 0);
        let start = Instant::now();
        let roots = find(&whole, s_max, progress)?;
        let (seconds, mut components) = (start.elapsed().as_secs_f64(), 0u64);
        for (roots, s) in roots.iter().zip(1..) {
            for (&root, id) in roots.iter().zip(0..) {
                let root = (whole.hyperedges.row(id).len() >= s as usize).then_some(Hyperedge(root));
                if built.oracle.component(Hyperedge(id), s)? != root {
                    return Err(Error::Disagreement(format!(
                        "the {way} components and the build's at s = {s}"
                    )));
                }
                components += u64::from(root == Some(Hyperedge(id)));
            }
        }
        reply.row(&[way.into(), seconds.into(), components.into()])?;
    }
    whole.warnings.iter().for_each(|warning| reply.warn(warning));
    Ok(())
}

/// The paper's Algorithm 2: from the highest s down, each level starts from the components and the index of
/// the one above, and counts no overlap within a component.
fn stage_wise(whole: &Whole, s_max: u32, progress: &dyn Progress) -> Result<Roots> {
    let size = |id: u32| whole.hyperedges.row(id).len();
    let mut order = Vec::from_iter(0..whole.hyperedges.len() as u32);
    order.sort_by_key(|&id| Reverse(size(id).min(s_max as usize)));
    let (mut index, mut sets) = (Index::new(whole), UnionFind::new(order.len()));
    let (mut indexed, mut roots) = (0, Vec::new());
    for s in (1..=s_max).rev() {
        let level = &order[..order.partition_point(|&id| size(id) >= s as usize)];
        level[std::mem::replace(&mut indexed, level.len())..].iter().for_each(|&id| index.add(id));
        for &id in level {
            progress.check()?;
            index.join(id, s, &mut sets, |sets, other| sets.find(id) == sets.find(other));
        }
        roots.push((0..order.len() as u32).map(|id| sets.find(id)).collect());
    }
    roots.reverse();
    Ok(roots)
}

/// Each level from nothing: a new index, and every overlap counted.
fn independent(whole: &Whole, s_max: u32, progress: &dyn Progress) -> Result<Roots> {
    let level = |s: u32| {
        let (mut index, mut sets) = (Index::new(whole), UnionFind::new(whole.hyperedges.len()));
        for (_, id) in whole.hyperedges.iter().zip(0..).filter(|(row, _)| row.len() >= s as usize) {
            progress.check()?;
            index.add(id);
            index.join(id, s, &mut sets, |_, _| false);
        }
        Ok(sets.into_roots())
    };
    (1..=s_max).map(level).collect()
}

/// Through the line graph: each link joins its ends at every s up to its weight. Links are not kept.
fn linked(whole: &Whole, s_max: u32, progress: &dyn Progress) -> Result<Roots> {
    let (count, mut counter) = (whole.hyperedges.len(), Counter::default());
    let mut levels: Vec<_> = (0..s_max).map(|_| UnionFind::new(count)).collect();
    for source in 0..count as u32 {
        progress.check()?;
        for &(target, overlap) in whole.links_after(source, 1, &mut counter) {
            levels.iter_mut().take(overlap as usize).for_each(|sets| sets.join(&[source, target]));
        }
    }
    Ok(levels.into_iter().map(UnionFind::into_roots).collect())
}

/// A vertex index that grows a hyperedge at a time.
struct Index<'a> {
    whole: &'a Whole,
    lists: Vec<Vec<u32>>,
    counts: Vec<u32>,
    counted: Vec<u32>,
}

impl<'a> Index<'a> {
    fn new(whole: &'a Whole) -> Self {
        let (lists, counts) = (vec![Vec::new(); whole.vertices.len()], vec![0; whole.hyperedges.len()]);
        Index { whole, lists, counts, counted: Vec::new() }
    }

    fn add(&mut self, id: u32) {
        self.whole.hyperedges.row(id).iter().for_each(|&vertex| self.lists[vertex as usize].push(id));
    }

    /// Joins a hyperedge to those added before it that share `s` vertices with it, but for those to `skip`.
    fn join(&mut self, id: u32, s: u32, sets: &mut UnionFind, skip: impl Fn(&mut UnionFind, u32) -> bool) {
        for &vertex in self.whole.hyperedges.row(id) {
            for &other in self.lists[vertex as usize].iter().take_while(|&&other| other != id) {
                if skip(sets, other) {
                    continue;
                }
                let count = &mut self.counts[other as usize];
                *count += 1;
                if *count == 1 {
                    self.counted.push(other);
                }
                if *count == s {
                    sets.join(&[id, other]);
                }
            }
        }
        self.counted.drain(..).for_each(|other| self.counts[other as usize] = 0);
    }
}
