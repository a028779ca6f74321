//! Sums of distances from many sources, by bit-parallel breadth-first search.
//!
//! A [`Sweep`] carries 128 sources, a lane for each, and shows which lanes first reach a hyperedge at each
//! distance. Distance is symmetric, so that can be summed in two ways:
//!
//! - [`Arrivals`] counts the lanes that reach each hyperedge, which gives its distances to all *sources*.
//! - [`Sweeper::totals_from`] counts the hyperedges that each lane reaches, which gives a source's distances
//!   to all of its *component*.
//!
//! All sums are integers, so none depends on which thread took which sweep. A sweep takes one pass over its
//! component for each distance at which a lane arrives. So in a *deep* component each source takes a [`PlainSearch`]
//! instead. As many sweeps run at once as fit a bound on memory, and the other threads share their steps. Arrivals take 32
//! bytes a hyperedge, and 8 more once a component is deep.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::components::{Components, ordered_pairs};
use super::totals::Totals;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::graph::Graph;
use crate::oracle::plain::PlainSearch;
use crate::oracle::sweep::{Lanes, Layer, SOURCES_PER_SWEEP, Sweep};

/// The [work](Components::sweep_work) that counts as quick: a few seconds of one processor.
pub(super) const QUICK_WORK: u64 = 1 << 30;

/// All searches that run at once span at most so many hyperedges, unless there are only two.
const HYPEREDGES_IN_SEARCHES: usize = 1 << 24;
/// A component with distances of more than this is deep.
const DEEP: u32 = 64;

/// The distances from each hyperedge to the sources that have been searched from.
pub(super) struct Arrivals {
    /// One for each hyperedge.
    pub(super) totals: Vec<Totals>,
    /// Entry `i` is the number of times that a source was at distance `i + 1` from a hyperedge.
    pub(super) counts: Vec<u64>,
    /// One for each hyperedge, once a deep component has been searched.
    nearest: Vec<NearestSource>,
}

/// The source that is nearest to a hyperedge, other than itself. The lowest id wins a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NearestSource {
    pub(super) distance: u32,
    pub(super) source: u32,
}

impl NearestSource {
    const NONE: NearestSource = NearestSource { distance: u32::MAX, source: u32::MAX };
}

impl Arrivals {
    pub(super) fn new(hyperedges: usize) -> Arrivals {
        Arrivals {
            totals: parallel::filled(Totals::default(), hyperedges),
            counts: Vec::new(),
            nearest: Vec::new(),
        }
    }

    /// Only the members of deep components have one.
    pub(super) fn nearest_source(&self, hyperedge: u32) -> Option<NearestSource> {
        self.nearest.get(hyperedge as usize).copied().filter(|&nearest| nearest != NearestSource::NONE)
    }

    /// Adds arrivals that have a row for each of some `members`.
    fn add_members(&mut self, members: &[u32], of_members: &Arrivals) {
        self.add_counts(&of_members.counts);
        self.nearest.resize(self.totals.len(), NearestSource::NONE);
        for (place, member) in members.iter().map(|&member| member as usize).enumerate() {
            self.totals[member].add(&of_members.totals[place], 1);
            self.nearest[member] = self.nearest[member].min(of_members.nearest[place]);
        }
    }

    fn add_clique(&mut self, members: &[u32]) {
        for &member in members {
            self.totals[member as usize].add(&Totals::of(1), members.len() as u32 - 1);
        }
        self.add_counts(&[ordered_pairs(members)]);
    }

    fn add_counts(&mut self, counts: &[u64]) {
        self.counts.resize(self.counts.len().max(counts.len()), 0);
        self.counts.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
}

/// The totals of some [`Arrivals`], with a lock for each part of a [`Layer`], so that all threads can add to them.
struct SharedTotals<'a> {
    parts: Vec<Mutex<&'a mut [Totals]>>,
    /// A power of two.
    part_len: u32,
}

impl<'a> SharedTotals<'a> {
    fn new(totals: &'a mut [Totals]) -> Self {
        let part_len = Layer::part_len(totals.len());
        SharedTotals {
            parts: totals.chunks_mut(part_len).map(Mutex::new).collect(),
            part_len: part_len as u32,
        }
    }

    /// Adds the arrivals at one distance, and gives their number.
    fn add(&self, distance: u32, layer: &Layer) -> u64 {
        let each = Totals::of(distance);
        let part_len = self.part_len;
        let parts = layer.parts().zip(&self.parts).filter(|(part, _)| !part.ids.is_empty());
        let add_part = parts.map(|(part, totals)| {
            let mut totals = lock(totals);
            let mut count = 0;
            for (hyperedge, lanes) in part.iter() {
                let sources = lanes.count_ones();
                totals[(hyperedge & (part_len - 1)) as usize].add(&each, sources);
                count += u64::from(sources);
            }
            count
        });
        add_part.sum()
    }
}

/// Runs sweeps over one level, on all cores.
pub(super) struct Sweeper<'a> {
    components: &'a Components<'a>,
    progress: &'a dyn Progress,
    /// The sweeps that no thread is using, kept since a new one costs a pass over the level.
    idle: Mutex<Vec<Sweep<'a>>>,
}

/// Takes the layers of one sweep: a distance, and the hyperedges there with the lanes that first reach each.
type Visit<'a> = &'a mut dyn FnMut(u32, &Layer);

impl<'a> Sweeper<'a> {
    pub(super) fn new(components: &'a Components<'a>, progress: &'a dyn Progress) -> Self {
        Sweeper { components, progress, idle: Mutex::default() }
    }

    /// Adds all distances within these components to `arrivals`.
    ///
    /// Components never meet, so each sweep carries 128 sources of *every* one.
    pub(super) fn all_pairs(&self, numbers: &[u32], arrivals: &mut Arrivals) -> Result<()> {
        let mut searched = Vec::new();
        let mut deep = Vec::new();
        let mut sources = 0;
        for &number in numbers {
            let members = self.components.members.row(number);
            if self.components.is_clique(number) {
                arrivals.add_clique(members);
                continue;
            }
            sources += members.len() as u64;
            if self.is_deep(number)? { deep.push(members) } else { searched.push(members) }
        }
        self.progress.stage(&format!("searching all pairs at s = {}", self.components.s), sources);
        for members in deep {
            self.search_each(members, members, Some(arrivals))?;
        }

        searched.sort_by_key(|members| Reverse(members.len()));
        let sweeps = searched.first().map_or(0, |largest| largest.len().div_ceil(SOURCES_PER_SWEEP));
        let sources = |sweep: usize| {
            let first = sweep * SOURCES_PER_SWEEP;
            let unfinished = searched.iter().take_while(|members| members.len() > first);
            unfinished.flat_map(|members| in_lanes(&members[first..])).collect()
        };
        self.run(sweeps, &sources, Some(arrivals), false).map(drop)
    }

    /// The distances from each of some distinct sources, all of one component, to the rest of it. They are
    /// added to `arrivals` too, if given.
    pub(super) fn totals_from(
        &self,
        sources: &[u32],
        arrivals: Option<&mut Arrivals>,
    ) -> Result<Vec<Totals>> {
        if let Some(number) = sources.first().and_then(|&first| self.components.number(first))
            && self.is_deep(number)?
        {
            return self.search_each(sources, self.components.members.row(number), arrivals);
        }
        let of_sweep = |sweep: usize| in_lanes(&sources[sweep * SOURCES_PER_SWEEP..]).collect();
        let mut totals = self.run(sources.len().div_ceil(SOURCES_PER_SWEEP), &of_sweep, arrivals, true)?;
        totals.truncate(sources.len());
        Ok(totals)
    }

    /// Shows `visit` each layer of one sweep from distance 1 on. Lane i starts from the i-th of `sources`.
    pub(super) fn layers(&self, sources: &[u32], visit: Visit) -> Result<()> {
        debug_assert!(sources.len() <= SOURCES_PER_SWEEP);
        let graph = self.components.oracle.graph(self.components.s)?;
        self.sweep(graph, &in_lanes(sources).collect::<Vec<_>>(), visit)
    }

    fn is_deep(&self, number: u32) -> Result<bool> {
        Ok(self.components.size(number) > 2 * DEEP && self.components.depth(number)? > DEEP)
    }

    /// Runs so many sweeps. With `by_lane`, gives the totals of each lane of each.
    fn run(
        &self,
        sweeps: usize,
        sources: &(dyn Fn(usize) -> Vec<(u32, Lanes)> + Sync),
        mut arrivals: Option<&mut Arrivals>,
        by_lane: bool,
    ) -> Result<Vec<Totals>> {
        self.progress.check()?;
        if sweeps == 0 {
            return Ok(Vec::new());
        }
        let graph = self.components.oracle.graph(self.components.s)?;
        let lanes = if by_lane { SOURCES_PER_SWEEP } else { 0 };
        let mut totals = vec![Totals::default(); sweeps * lanes];
        let of_sweeps = Vec::from_iter(totals.chunks_mut(SOURCES_PER_SWEEP).map(Mutex::new));
        let shared = arrivals.as_mut().map(|arrivals| SharedTotals::new(&mut arrivals.totals));

        let next = AtomicUsize::new(0);
        let take_sweeps = |_| {
            let mut counts = Vec::new();
            loop {
                let number = next.fetch_add(1, Relaxed);
                if number >= sweeps {
                    return Result::Ok(counts);
                }
                self.sweep(graph, &sources(number), &mut |distance, layer| {
                    if let Some(totals) = of_sweeps.get(number) {
                        add_by_lane(&mut lock(totals), distance, layer);
                    }
                    if let Some(shared) = &shared {
                        count(&mut counts, distance, shared.add(distance, layer));
                    }
                })?;
            }
        };
        let hyperedges = self.components.oracle.hyperedges.len() as usize;
        let counts = parallel::try_map(0..at_once(hyperedges).min(sweeps), take_sweeps)?;
        if let Some(arrivals) = arrivals {
            counts.iter().for_each(|counts| arrivals.add_counts(counts));
        }
        Ok(totals)
    }

    /// Shows `visit` each layer of one sweep, from distance 1 on.
    fn sweep(&self, graph: &'a Graph, sources: &[(u32, Lanes)], visit: Visit) -> Result<()> {
        let reused = lock(&self.idle).pop();
        let mut sweep = reused.unwrap_or_else(|| Sweep::new(graph));
        sweep.run(sources, self.progress, |distance, layer| {
            if distance > 0 {
                visit(distance, layer);
            }
            true
        })?;
        lock(&self.idle).push(sweep);
        self.progress.advance(sources.len() as u64);
        Ok(())
    }

    /// As [`Sweeper::totals_from`], by a search from each source in the component of these `members`.
    fn search_each(
        &self,
        sources: &[u32],
        members: &[u32],
        arrivals: Option<&mut Arrivals>,
    ) -> Result<Vec<Totals>> {
        let graph = self.components.oracle.graph(self.components.s)?;
        let (tracked, hyperedges) = match arrivals {
            Some(_) => (members, self.components.oracle.hyperedges.len() as usize),
            None => (&[][..], 0),
        };
        let search_from = |sources: &[u32]| {
            let mut search = PlainSearch::default();
            let mut distances = vec![0; hyperedges];
            let mut of_distances = vec![Totals::default()];
            let mut of_members = Arrivals::new(tracked.len());
            of_members.nearest = vec![NearestSource::NONE; tracked.len()];
            let mut of_sources = vec![Totals::default(); sources.len()];
            for (&source, totals) in sources.iter().zip(&mut of_sources) {
                self.progress.check()?;
                search.run(graph, source, |distance, layer| {
                    if of_distances.len() == distance as usize {
                        of_distances.push(Totals::of(distance));
                    }
                    totals.add(&of_distances[distance as usize], layer.len() as u32);
                    count(&mut of_members.counts, distance, layer.len() as u64);
                    if hyperedges > 0 {
                        layer.iter().for_each(|&hyperedge| distances[hyperedge as usize] = distance);
                    }
                });
                for (place, &member) in tracked.iter().enumerate().filter(|(_, member)| **member != source) {
                    let distance = distances[member as usize];
                    of_members.totals[place].add(&of_distances[distance as usize], 1);
                    let nearest = &mut of_members.nearest[place];
                    *nearest = NearestSource { distance, source }.min(*nearest);
                }
                self.progress.advance(1);
            }
            Result::Ok((of_sources, of_members))
        };
        let shares = sources.chunks(sources.len().div_ceil(at_once(members.len())));
        let (of_sources, of_members): (Vec<_>, Vec<_>) =
            parallel::try_map(shares, search_from)?.into_iter().unzip();
        if let Some(arrivals) = arrivals {
            for share in &of_members {
                arrivals.add_members(members, share);
            }
        }
        Ok(of_sources.concat())
    }
}

/// How many searches may run at once, if each spans so many hyperedges.
fn at_once(hyperedges: usize) -> usize {
    rayon::current_num_threads().min((HYPEREDGES_IN_SEARCHES / hyperedges.max(1)).max(2))
}

/// Adds to [`Arrivals::counts`] so many pairs at a distance.
fn count(counts: &mut Vec<u64>, distance: u32, pairs: u64) {
    counts.resize(counts.len().max(distance as usize), 0);
    counts[distance as usize - 1] += pairs;
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first 128 of some sources, each with a lane of its own.
fn in_lanes(sources: &[u32]) -> impl Iterator<Item = (u32, Lanes)> {
    sources.iter().zip(0..SOURCES_PER_SWEEP).map(|(&source, lane)| (source, 1 << lane))
}

/// Adds `distance` to the totals of each lane, once for each arrival of a layer that has the lane.
fn add_by_lane(totals: &mut [Totals], distance: u32, layer: &Layer) {
    let none = || [0; SOURCES_PER_SWEEP];
    let of_parts = layer.parts().fold(none, |counts, part| count_lanes(counts, &part.lanes));
    let counts = of_parts.reduce(none, |a, b| std::array::from_fn(|lane| a[lane] + b[lane]));
    let each = Totals::of(distance);
    for (totals, count) in totals.iter_mut().zip(counts).filter(|(_, count)| *count > 0) {
        totals.add(&each, count);
    }
}

/// Adds to the count of each lane the number of `masks` that have it.
fn count_lanes(mut counts: [u32; SOURCES_PER_SWEEP], masks: &[Lanes]) -> [u32; SOURCES_PER_SWEEP] {
    const LOWEST_BITS: u64 = u64::from_le_bytes([1; 8]);
    // Byte i of `bytes[bit][half]` counts lane `64 × half + 8 × i + bit`, so it is emptied before it overflows.
    for chunk in masks.chunks(u8::MAX.into()) {
        let mut bytes = [[0u64; 2]; 8];
        for &mask in chunk {
            for (bit, [low, high]) in bytes.iter_mut().enumerate() {
                *low += mask as u64 >> bit & LOWEST_BITS;
                *high += (mask >> 64) as u64 >> bit & LOWEST_BITS;
            }
        }
        for (lane, count) in counts.iter_mut().enumerate() {
            *count += u32::from(bytes[lane % 8][lane / 64].to_le_bytes()[lane / 8 % 8]);
        }
    }
    counts
}
