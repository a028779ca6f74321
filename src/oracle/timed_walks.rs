//! Distances and paths over the walks that respect time. They are exact, and no label has a say.

use std::sync::{Arc, PoisonError};

use super::exact::Step;
use super::search::graph::Graph;
use super::search::timeline::Timeline;
use super::{Oracle, Times};
use crate::base::error::{Error, Result};
use crate::base::ids::Pair;
use crate::base::message::{message, option};
use crate::base::time::{Period, Time};

const WHAT: &str = "a walk that respects time";

/// How much later a step may be, if there is a limit.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Wait(Option<Period>);

/// The timeline of each level that has been searched with one wait.
#[derive(Default)]
pub(super) struct Timelines {
    wait: Wait,
    levels: Vec<(u32, Arc<Timeline>)>,
}

/// One level, ready for searches that respect time.
pub(crate) struct TimedLevel<'a> {
    oracle: &'a Oracle,
    s: u32,
    graph: &'a Graph,
    timeline: Arc<Timeline>,
    pub(crate) times: &'a Times,
}

impl Oracle {
    /// The wait that the option `max_wait` gives. It fails if the hyperedges have no times.
    pub(crate) fn wait(&self, max_wait: Option<&str>) -> Result<Wait> {
        let time_type = self.hyperedge_times(WHAT)?.time_type;
        max_wait.map(|text| Period::parse("max_wait", text, time_type)).transpose().map(Wait)
    }

    /// A level's timeline is made on first use, and kept until another wait is asked for.
    pub(crate) fn timed_level(&self, s: u32, wait: Wait) -> Result<TimedLevel<'_>> {
        let times = self.hyperedge_times(WHAT)?;
        let graph = self.graph(self.check_level(s)?)?;
        if !Timeline::can_hold(graph) {
            let problem = message!("s = {s} is too large for {WHAT}; take a part with {}", option("since"));
            return Err(Error::InvalidOption(problem));
        }
        let mut timelines = self.graphs.timelines.lock().unwrap_or_else(PoisonError::into_inner);
        if timelines.wait != wait {
            *timelines = Timelines { wait, levels: Vec::new() };
        }
        let timeline = match timelines.levels.iter().find(|(level, _)| *level == s) {
            Some((_, timeline)) => Arc::clone(timeline),
            None => {
                let timeline = Arc::new(Timeline::new(graph, times.order.clone(), followers(times, wait)));
                timelines.levels.push((s, Arc::clone(&timeline)));
                timeline
            }
        };
        Ok(TimedLevel { oracle: self, s, graph, timeline, times })
    }
}

/// For each hyperedge in the order of time, the places in that order of those that may follow it.
fn followers(times: &Times, Wait(wait): Wait) -> Vec<std::ops::Range<u32>> {
    let time_at = |place: usize| times.of[times.order[place] as usize];
    let count = times.order.len();
    let (mut start, mut end) = (0, 0);
    let of_place = |place| {
        let time = time_at(place);
        let latest = wait.map_or(Time::MAX, |wait| wait.after(time, 1, None));
        start += (start..count).take_while(|&later| time_at(later) <= time).count();
        end += (end..count).take_while(|&later| time_at(later) <= latest).count();
        start as u32..end as u32
    };
    (0..count).map(of_place).collect()
}

impl TimedLevel<'_> {
    /// Shows `visit` each distance from 0 with the hyperedges at it, in no particular order, for as long as there are any
    /// and it returns `true`. If only some `targets` matter, it may leave out what is later than they are.
    pub(crate) fn layers(
        &self,
        sources: &[u32],
        targets: Option<&[u32]>,
        mut visit: impl FnMut(u32, &[u32]) -> bool,
    ) {
        self.oracle
            .graphs
            .timed_searches
            .with(|search| search.run(self.graph, &self.timeline, sources, targets, &mut visit));
    }

    /// The distance of a checked pair, or `None` if no walk leads from its source to its target.
    pub(crate) fn distance(&self, pair: Pair) -> Result<Option<u32>> {
        if matches!(pair, Pair::Vertices(u, v) if u == v) {
            return Ok(Some(0));
        }
        let oracle = self.oracle.pinned();
        let [sources, targets] = oracle.ends(&pair)?;
        let mut found = None;
        self.layers(sources, Some(targets), |distance, layer| {
            found =
                layer.iter().any(|hyperedge| targets.binary_search(hyperedge).is_ok()).then_some(distance);
            found.is_none()
        });
        Ok(found.map(|steps| steps + u32::from(matches!(pair, Pair::Vertices(..)))))
    }

    /// Of the shortest walks between a checked pair, one that arrives first; or `by_arrival`, the shortest of those that
    /// arrive first. From the target back, each step is the earliest hyperedge that can be.
    pub(crate) fn path(&self, pair: Pair, by_arrival: bool) -> Result<Option<Vec<Step>>> {
        if matches!(pair, Pair::Vertices(u, v) if u == v) {
            return Ok(Some(Vec::new()));
        }
        let oracle = self.oracle.pinned();
        let [sources, targets] = oracle.ends(&pair)?;
        let time = |hyperedge: u32| self.times.of[hyperedge as usize];
        let (mut layers, mut best) = (Vec::new(), None);
        self.layers(sources, Some(targets), |distance, layer| {
            let ends = layer.iter().filter(|hyperedge| targets.binary_search(hyperedge).is_ok());
            best = ends.map(|&end| (time(end), distance, end)).chain(best).min();
            layers.push(layer.to_vec());
            by_arrival || best.is_none()
        });
        let Some((_, distance, end)) = best else { return Ok(None) };
        let mut walk = vec![end];
        for mut layer in layers.into_iter().take(distance as usize).rev() {
            let next = walk[walk.len() - 1];
            layer.retain(|&hyperedge| self.timeline.may_follow(hyperedge, next));
            layer.sort_unstable_by_key(|&hyperedge| (time(hyperedge), hyperedge));
            let adjacent = |hyperedge| {
                oracle.are_adjacent(hyperedge, next, self.s).map(|is| is.then_some(hyperedge)).transpose()
            };
            walk.push(layer.into_iter().find_map(adjacent).ok_or_else(|| oracle.mismatch())??);
        }
        walk.reverse();
        oracle.steps_of(walk).map(Some)
    }
}
