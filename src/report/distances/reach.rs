//! What each of many sources reaches, in bounded memory.
//!
//! **Idea.** Sources are taken a window at a time. Each core gives its share of a window to one [`Sweep`], a
//! lane to a source, and deals each layer of that sweep out to the sources whose lanes it holds.
//!
//! **Invariant.** A layer is sorted by id before it is dealt out. So a source's targets rise by distance and then
//! by id, whichever other sources shared its sweep.
//!
//! **Cost.** One sweep for up to 128 sources, and a constant for each target reached. A core keeps four bytes
//! for each of those, and takes fewer sources at once if they might pass [`MOST_ENTRIES`]. Where targets are
//! vertices, it keeps 32 bytes for each vertex too.

use std::ops::Range;

use crate::error::Result;
use crate::oracle::Oracle;
use crate::oracle::sweep::{LANES, Lanes, Sweep};
use crate::parallel;
use crate::progress::Progress;
use crate::report::kind::Kind;

/// The most targets that the sources of one sweep may reach together, unless a single source reaches more.
const MOST_ENTRIES: usize = 1 << 25;

/// The targets that one source reaches, nearest first.
pub(super) struct Reached {
    pub(super) source: u32,
    targets: Vec<u32>,
    /// For each distance from 0, the position in `targets` where it starts.
    starts: Vec<usize>,
}

impl Reached {
    pub(super) fn len(&self) -> usize {
        self.targets.len()
    }

    /// Some of the targets, each with its distance.
    pub(super) fn entries(&self, positions: Range<usize>) -> impl Iterator<Item = (u32, u32)> {
        let mut distance = self.starts.partition_point(|&start| start <= positions.start).saturating_sub(1);
        positions.map(move |position| {
            while self.starts.get(distance + 1).is_some_and(|&start| start <= position) {
                distance += 1;
            }
            (self.targets[position], distance as u32)
        })
    }

    #[inline]
    fn push(&mut self, target: u32, distance: u32) {
        if self.starts.len() <= distance as usize {
            self.starts.resize(distance as usize + 1, self.targets.len());
        }
        self.targets.push(target);
    }
}

/// What the searches of a request look for. Its level and its ids have been checked.
pub(super) struct Survey<'a> {
    oracle: &'a Oracle,
    s: u32,
    kind: Kind,
    /// Whether each id is a target, unless all are.
    wanted: Option<Vec<bool>>,
    /// The number of distinct targets.
    targets: usize,
    within: u32,
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        oracle: &'a Oracle,
        s: u32,
        kind: Kind,
        targets: Option<&[u32]>,
        within: Option<u32>,
    ) -> Survey<'a> {
        let all = kind.target().count(oracle) as usize;
        let wanted = targets.map(|targets| {
            let mut wanted = vec![false; all];
            for &target in targets {
                wanted[target as usize] = true;
            }
            wanted
        });
        let targets = wanted.as_ref().map_or(all, |wanted| wanted.iter().filter(|&&wanted| wanted).count());
        Survey { oracle, s, kind, wanted, targets, within: within.unwrap_or(u32::MAX) }
    }

    /// Shows `take` what the sources reach, in their order, a window of them at a time.
    pub(super) fn run(
        &self,
        sources: &[u32],
        progress: &dyn Progress,
        take: &mut dyn FnMut(&[Reached]) -> Result<()>,
    ) -> Result<()> {
        progress.stage("searching", sources.len() as u64);
        let threads = rayon::current_num_threads();
        let affordable = MOST_ENTRIES / self.targets.max(1);
        let lanes = sources.len().div_ceil(threads).min(affordable).clamp(1, LANES);
        let mut searchers: Vec<_> = (0..threads).map(|_| Searcher::new(self)).collect();
        for window in sources.chunks(lanes * threads) {
            let shares = searchers.iter_mut().zip(window.chunks(lanes));
            let reached = parallel::try_map(shares, |(searcher, share)| searcher.search(share, progress))?;
            take(&reached.into_iter().flatten().collect::<Vec<_>>())?;
            progress.advance(window.len() as u64);
        }
        Ok(())
    }

    #[inline]
    fn is_wanted(&self, id: u32) -> bool {
        self.wanted.as_ref().is_none_or(|wanted| wanted[id as usize])
    }
}

/// One core's memory, which serves one sweep after another.
struct Searcher<'a> {
    survey: &'a Survey<'a>,
    sweep: Option<Sweep<'a>>,
    vertices: VertexLanes,
}

impl<'a> Searcher<'a> {
    fn new(survey: &'a Survey) -> Self {
        Searcher { survey, sweep: None, vertices: VertexLanes::default() }
    }

    fn search(&mut self, sources: &[u32], progress: &dyn Progress) -> Result<Vec<Reached>> {
        let Searcher { survey, sweep, vertices } = self;
        let Survey { oracle, s, kind, .. } = **survey;
        let pinned = oracle.pinned();
        let mut dealer = Dealer::new(survey, sources);
        let mut starts = Vec::new();
        for (lane, &source) in sources.iter().enumerate() {
            match kind {
                Kind::Edge => starts.push((source, 1 << lane)),
                _ => starts
                    .extend(pinned.hyperedges_of(source)?.iter().map(|&hyperedge| (hyperedge, 1 << lane))),
            }
        }
        if kind == Kind::Vertex {
            vertices.start(oracle.vertices().len(), sources);
            if !dealer.deal(0, vertices.take_layer()) {
                return Ok(dealer.reached);
            }
        }

        let mut outcome = Ok(());
        let mut visit = |distance: u32, hyperedges: &[u32], lanes: &[Lanes]| {
            let layer = hyperedges.iter().copied().zip(lanes.iter().copied());
            if kind != Kind::Vertex {
                return dealer.deal(distance, layer.collect());
            }
            outcome = vertices.enter(&pinned, layer);
            outcome.is_ok() && dealer.deal(distance + 1, vertices.take_layer())
        };
        if sources.len() == 1 {
            // A lone search reads only as much of the level as it needs.
            let starts: Vec<u32> = starts.iter().map(|&(hyperedge, _)| hyperedge).collect();
            oracle.layers(&starts, s, |distance, layer| {
                !progress.cancelled() && visit(distance, layer, &vec![1; layer.len()])
            })?;
            progress.check()?;
        } else {
            let graph = oracle.graph(s)?;
            sweep.get_or_insert_with(|| Sweep::new(graph)).run(&starts, progress, visit)?;
        }
        outcome.map(|()| dealer.reached)
    }
}

/// Deals the layers of a sweep out to its sources.
struct Dealer<'a> {
    survey: &'a Survey<'a>,
    /// One for each lane.
    reached: Vec<Reached>,
    /// The pairs of a source and a target that have not been reached.
    missing: usize,
}

impl<'a> Dealer<'a> {
    fn new(survey: &'a Survey, sources: &[u32]) -> Self {
        let nothing = |&source| Reached { source, targets: Vec::new(), starts: Vec::new() };
        Dealer {
            survey,
            reached: sources.iter().map(nothing).collect(),
            missing: sources.len() * survey.targets,
        }
    }

    /// Takes the ids at a distance, each with the lanes that first reach it. Says whether to go on.
    fn deal(&mut self, distance: u32, mut layer: Vec<(u32, Lanes)>) -> bool {
        layer.retain(|&(id, _)| self.survey.is_wanted(id));
        layer.sort_unstable_by_key(|&(id, _)| id);
        for (target, mut lanes) in layer {
            self.missing -= lanes.count_ones() as usize;
            while lanes != 0 {
                self.reached[lanes.trailing_zeros() as usize].push(target, distance);
                lanes &= lanes - 1;
            }
        }
        self.missing > 0 && distance < self.survey.within
    }
}

/// Turns layers of hyperedges into layers of the vertices that they are the first to hold.
#[derive(Default)]
struct VertexLanes {
    /// For each vertex, the lanes that have reached it.
    seen: Vec<Lanes>,
    /// For each vertex, those of them that did so in the current layer.
    fresh: Vec<Lanes>,
    layer: Vec<u32>,
    /// The vertices that any lane has seen, so that the next search can start clean.
    touched: Vec<u32>,
}

impl VertexLanes {
    /// Begins with a layer of the sources themselves.
    fn start(&mut self, vertices: usize, sources: &[u32]) {
        if self.seen.is_empty() {
            self.seen = vec![0; vertices];
            self.fresh = vec![0; vertices];
        }
        for vertex in self.touched.drain(..) {
            self.seen[vertex as usize] = 0;
        }
        for (lane, &source) in sources.iter().enumerate() {
            self.offer(source, 1 << lane);
        }
    }

    fn enter(&mut self, oracle: &Oracle, hyperedges: impl Iterator<Item = (u32, Lanes)>) -> Result<()> {
        for (hyperedge, lanes) in hyperedges {
            for &vertex in oracle.vertices_of(hyperedge)? {
                self.offer(vertex, lanes);
            }
        }
        Ok(())
    }

    #[inline]
    fn offer(&mut self, vertex: u32, lanes: Lanes) {
        let seen = &mut self.seen[vertex as usize];
        let new = lanes & !*seen;
        if new == 0 {
            return;
        }
        if *seen == 0 {
            self.touched.push(vertex);
        }
        let fresh = &mut self.fresh[vertex as usize];
        if *fresh == 0 {
            self.layer.push(vertex);
        }
        *seen |= new;
        *fresh |= new;
    }

    fn take_layer(&mut self) -> Vec<(u32, Lanes)> {
        self.layer
            .drain(..)
            .map(|vertex| (vertex, std::mem::take(&mut self.fresh[vertex as usize])))
            .collect()
    }
}
