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
//! component for each distance at which a lane arrives. Each thread holds a sweep, and arrivals take 32 bytes
//! a hyperedge.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::components::{Components, ordered_pairs};
use super::totals::Totals;
use crate::error::Result;
use crate::oracle::graph::Graph;
use crate::oracle::sweep::{LANES, Lanes, Sweep};
use crate::parallel;
use crate::progress::Progress;
use crate::sort_few::SortFew;

/// The [work](Components::sweep_work) that counts as quick: a few seconds of one processor.
pub(super) const QUICK_WORK: u64 = 1 << 30;

/// All sweeps that run at once span at most so many hyperedges, unless there are only two.
const HYPEREDGES_IN_SWEEPS: usize = 1 << 25;
/// Threads have arrivals of their own until those hold so many hyperedges, and then they share.
const HYPEREDGES_IN_ARRIVALS: usize = 1 << 22;

/// The distances from each hyperedge to the sources that have been searched from.
pub(super) struct Arrivals {
    /// One for each hyperedge.
    pub(super) totals: Vec<Totals>,
    /// Entry `i` is the number of times that a source was at distance `i + 1` from a hyperedge.
    pub(super) counts: Vec<u64>,
}

impl Arrivals {
    pub(super) fn new(hyperedges: usize) -> Arrivals {
        Arrivals { totals: vec![Totals::default(); hyperedges], counts: Vec::new() }
    }

    fn add_layer(&mut self, distance: u32, hyperedges: &[u32], lanes: &[Lanes]) {
        let each = Totals::of(distance);
        let mut pairs = 0;
        for (&hyperedge, lanes) in hyperedges.iter().zip(lanes) {
            self.totals[hyperedge as usize].add(&each, lanes.count_ones());
            pairs += u64::from(lanes.count_ones());
        }
        self.count(distance, pairs);
    }

    fn add_clique(&mut self, members: &[u32]) {
        for &member in members {
            self.totals[member as usize].add(&Totals::of(1), members.len() as u32 - 1);
        }
        self.count(1, ordered_pairs(members));
    }

    fn count(&mut self, distance: u32, pairs: u64) {
        self.counts.resize(self.counts.len().max(distance as usize), 0);
        self.counts[distance as usize - 1] += pairs;
    }

    fn merge(&mut self, other: &Arrivals) {
        for (totals, other) in self.totals.iter_mut().zip(&other.totals) {
            totals.add(other, 1);
        }
        for (&pairs, distance) in other.counts.iter().zip(1..) {
            self.count(distance, pairs);
        }
    }
}

/// Runs sweeps over one level, on all cores.
pub(super) struct Sweeper<'a> {
    components: &'a Components<'a>,
    progress: &'a dyn Progress,
    /// The sweeps that no thread is using, kept since a new one costs a pass over the level.
    idle: Mutex<Vec<Sweep<'a>>>,
}

/// Where the sources of some sweeps lie.
#[derive(Clone, Copy)]
enum Span {
    Level,
    Component { size: u32 },
}

/// Takes the layers of one sweep: a distance, the hyperedges there, and the lanes that first reach each.
type Visit<'a> = &'a mut dyn FnMut(u32, &[u32], &[Lanes]);

impl<'a> Sweeper<'a> {
    pub(super) fn new(components: &'a Components<'a>, progress: &'a dyn Progress) -> Self {
        Sweeper { components, progress, idle: Mutex::default() }
    }

    /// Adds all distances within these components to `arrivals`.
    ///
    /// Components never meet, so each sweep carries 128 sources of *every* one.
    pub(super) fn all_pairs(&self, numbers: &[u32], arrivals: &mut Arrivals) -> Result<()> {
        let mut searched = Vec::new();
        for &number in numbers {
            let members = self.components.members.row(number);
            if self.components.is_clique(number) {
                arrivals.add_clique(members);
            } else {
                searched.push(members);
            }
        }
        searched.sort_few_by_key(|members| Reverse(members.len()));
        let sources = searched.iter().map(|members| members.len() as u64).sum();
        self.progress.stage(&format!("searching all pairs at s = {}", self.components.s), sources);

        let sweeps = searched.first().map_or(0, |largest| largest.len().div_ceil(LANES));
        let sources = |sweep: usize| {
            let first = sweep * LANES;
            let unfinished = searched.iter().take_while(|members| members.len() > first);
            unfinished.flat_map(|members| in_lanes(&members[first..])).collect()
        };
        self.run(sweeps, &sources, Some(arrivals), Span::Level).map(drop)
    }

    /// The distances from each of some distinct sources, all of one component, to the rest of it. They are
    /// added to `arrivals` too, if given.
    pub(super) fn totals_from(
        &self,
        sources: &[u32],
        arrivals: Option<&mut Arrivals>,
    ) -> Result<Vec<Totals>> {
        let of_sweep = |sweep: usize| in_lanes(&sources[sweep * LANES..]).collect();
        let number = sources.first().and_then(|&first| self.components.number(first));
        let span = Span::Component { size: number.map_or(0, |number| self.components.size(number)) };
        let mut totals = self.run(sources.len().div_ceil(LANES), &of_sweep, arrivals, span)?;
        totals.truncate(sources.len());
        Ok(totals)
    }

    /// Shows `visit` each layer of one sweep from distance 1 on. Lane i starts from the i-th of `sources`.
    pub(super) fn layers(&self, sources: &[u32], visit: Visit) -> Result<()> {
        debug_assert!(sources.len() <= LANES);
        let graph = self.components.oracle.graph(self.components.s)?;
        self.sweep(graph, &in_lanes(sources).collect::<Vec<_>>(), visit)
    }

    /// Runs so many sweeps. If they span one component, gives the totals of each lane of each.
    fn run(
        &self,
        sweeps: usize,
        sources: &(dyn Fn(usize) -> Vec<(u32, Lanes)> + Sync),
        arrivals: Option<&mut Arrivals>,
        span: Span,
    ) -> Result<Vec<Totals>> {
        self.progress.check()?;
        if sweeps == 0 {
            return Ok(Vec::new());
        }
        let graph = self.components.oracle.graph(self.components.s)?;
        let hyperedges = self.components.oracle.hyperedges.len() as usize;
        let threads =
            rayon::current_num_threads().min(sweeps).min((HYPEREDGES_IN_SWEEPS / hyperedges).max(2));
        let by_lane = matches!(span, Span::Component { .. });
        // A copy costs a pass over the level, which the sweeps of a small part of it do not repay.
        let is_small = matches!(span, Span::Component { size } if (size as usize) < hyperedges / 8);
        let is_copied = arrivals.is_some() && !is_small;
        let copies = if is_copied { threads.min(HYPEREDGES_IN_ARRIVALS / hyperedges) } else { 0 };
        let mut spare: Vec<_> = (1..copies).map(|_| Arrivals::new(hyperedges)).collect();
        let shared: Vec<_> = arrivals.into_iter().chain(&mut spare).map(Mutex::new).collect();

        let next = AtomicUsize::new(0);
        let work = |thread: usize| {
            let arrivals = shared.iter().cycle().nth(thread);
            let mut done = Vec::new();
            loop {
                let number = next.fetch_add(1, Relaxed);
                if number >= sweeps {
                    return Result::Ok(done);
                }
                let mut totals = vec![Totals::default(); if by_lane { LANES } else { 0 }];
                self.sweep(graph, &sources(number), &mut |distance, hyperedges, lanes| {
                    if by_lane {
                        add_by_lane(&mut totals, distance, lanes);
                    }
                    if let Some(arrivals) = arrivals {
                        let mut arrivals = arrivals.lock().unwrap_or_else(PoisonError::into_inner);
                        arrivals.add_layer(distance, hyperedges, lanes);
                    }
                })?;
                done.push((number, totals));
            }
        };
        let by_thread: Vec<Vec<_>> = parallel::try_map(0..threads, work)?;

        let mut shared =
            shared.into_iter().map(|one| one.into_inner().unwrap_or_else(PoisonError::into_inner));
        if let Some(first) = shared.next() {
            shared.for_each(|other| first.merge(other));
        }
        let mut done: Vec<_> = by_thread.into_iter().flatten().collect();
        done.sort_few_by_key(|&(number, _)| number);
        Ok(done.into_iter().flat_map(|(_, totals)| totals).collect())
    }

    /// Shows `visit` each layer of one sweep, from distance 1 on.
    fn sweep(&self, graph: &'a Graph, sources: &[(u32, Lanes)], visit: Visit) -> Result<()> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = idle().pop();
        let mut sweep = reused.unwrap_or_else(|| Sweep::new(graph));
        sweep.run(sources, self.progress, |distance, hyperedges, lanes| {
            if distance > 0 && !hyperedges.is_empty() {
                visit(distance, hyperedges, lanes);
            }
            true
        })?;
        idle().push(sweep);
        self.progress.advance(sources.len() as u64);
        Ok(())
    }
}

/// The first 128 of some sources, each with a lane of its own.
fn in_lanes(sources: &[u32]) -> impl Iterator<Item = (u32, Lanes)> {
    sources.iter().zip(0..LANES).map(|(&source, lane)| (source, 1 << lane))
}

/// Adds `distance` to the totals of each lane, once for each of `masks` that has the lane.
fn add_by_lane(totals: &mut [Totals], distance: u32, masks: &[Lanes]) {
    const LOWEST_BITS: u64 = u64::from_le_bytes([1; 8]);
    let mut counts = [0; LANES];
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
    let each = Totals::of(distance);
    for (totals, count) in totals.iter_mut().zip(counts).filter(|(_, count)| *count > 0) {
        totals.add(&each, count);
    }
}
