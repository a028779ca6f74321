//! Judges the ways to cut a level's pruned labels, and fits the rules for the one that is taken.
//!
//! All workers hold the whole labels of a sample, and the true distances between its probes and its targets. So
//! any of them can tell the error of any cut without another sweep. The error that is stated is cross-validated:
//! each half of the probes judges a rule that was fitted to the other half.

use serde::{Deserialize, Serialize};

use super::pruned::{MAX_UNPRUNED, Pruned};
use crate::cluster::Packet;
use crate::engine::ids::Id;
use crate::engine::mesh::Mesh;
use crate::engine::records;
use crate::error::Result;
use crate::labels::{Cut, End, Lesson, Mark, Meeting, PivotLevel, Union, Weights};
use crate::landmarks::budget::Offer;
use crate::landmarks::cover::sliced::Sliced;
use crate::landmarks::cover::{Contents, Ranking, Regions};
use crate::options::Estimator;
use crate::pipeline::probes::sample::{Errors, Kind, ProbePair, Sample, Target};
use crate::rows::Rows;

/// About how many pairs judge each cut, how many fit the final rule for hyperedges, and those with a vertex.
const JUDGING_PAIRS: usize = 3_000;
const EDGE_PAIRS: usize = 12_000;
const VERTEX_PAIRS: usize = 4_000;
/// What a step between the bounds counts for, beside a step of error. It spends spare entries on tighter bounds.
const WIDTH_LOSS: f64 = 0.005;
/// What a rule, or remoteness, must save to be taken. Fitted to the same pairs, either always seems to help a little.
const LEAST_GAIN: f64 = 0.001;
/// The error at s = 1 counts so many times that of another level, as it is the level that is asked for most.
const FIRST_LEVEL_WEIGHT: f64 = 2.0;

/// One way to label a level, with its price.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Choice {
    pub(super) cut: Cut,
    has_rules: bool,
    pub(super) offer: Offer,
}

/// What a level's labels have come to.
#[derive(Serialize, Deserialize)]
pub(super) struct Verdict {
    pub(super) pivots: PivotLevel,
    pub(super) landmarks: u64,
    pub(super) entries: u64,
    pub(super) errors: Errors,
}

/// A region, as far as a cut matters to it.
struct Extent {
    id: u32,
    pivots: u32,
    is_whole: bool,
}

impl Extent {
    fn is_exact(&self, cut: Cut) -> bool {
        self.is_whole && self.pivots <= cut.pivots
    }
}

/// What all workers know of one level's pruned labels.
pub(super) struct Judge {
    estimator: Estimator,
    on_vertices: bool,
    has_remoteness: bool,
    extents: Vec<Extent>,
    /// The hyperedges of the regions, and the ids in their lists of vertices if they have those.
    population: u64,
    listed: u64,
    /// What the loss is for each step of error that one hyperedge stands for.
    loss_per_step: f64,
    needed: Vec<u64>,
    possible: Vec<u64>,
    sample: Sample,
    distances: Sliced,
    /// For each target: its marks for all of the first ranks, the marks that it needs, and its remoteness.
    unpruned: Rows,
    pruned: Rows,
    remoteness: Vec<u32>,
}

/// A level's labels and its probes, once all sweeps are done.
pub(super) struct Searched<'a> {
    pub(super) regions: &'a Regions<'a>,
    pub(super) rankings: &'a [Ranking],
    pub(super) labels: &'a Pruned,
    pub(super) sample: Sample,
    pub(super) distances: Sliced,
}

impl Judge {
    /// Gathers the labels of the sample on all workers.
    pub(super) fn new(
        mesh: &mut Mesh,
        level: Searched,
        contents: &Contents,
        estimator: Estimator,
    ) -> Result<Judge> {
        let Searched { regions, rankings, labels, sample, distances } = level;
        let on_vertices = labels.vertices.is_some();
        let holders = holders_of_targets(mesh, regions, contents, labels, &sample.targets)?;
        let further = |place: usize| u16::from(on_vertices && sample.targets[place].kind == Kind::Hyperedge);
        let first_ranks = Cut { pivots: MAX_UNPRUNED, unpruned: MAX_UNPRUNED, remoteness: false };
        let all_ranks = Cut { pivots: Mark::LIMIT, unpruned: 1, remoteness: false };

        let remoteness = |target: &Target| {
            let of_members =
                target.members.iter().map(|&member| labels.remoteness.as_ref().map_or(0, |all| all[member]));
            of_members.min().map_or(u64::MAX, u64::from)
        };
        let remoteness = mesh.reduce(sample.targets.iter().map(remoteness).collect(), u64::min)?;
        let lists =
            regions.members().map(|(member, _)| contents.of(regions.level.hyperedges[member]).len() as u64);
        let members = mesh.sum(regions.level.hyperedges.len() as u64)?;
        let extents = regions.list.iter().zip(rankings).map(|(region, ranking)| Extent {
            id: region.id.0,
            pivots: ranking.pivots.len() as u32,
            is_whole: ranking.is_whole,
        });
        Ok(Judge {
            estimator,
            on_vertices,
            has_remoteness: labels.remoteness.is_some(),
            extents: extents.collect(),
            population: regions.population(),
            listed: if on_vertices { mesh.sum(lists.sum())? } else { 0 },
            loss_per_step: if regions.level.s == 1 { FIRST_LEVEL_WEIGHT } else { 1.0 } / members as f64,
            needed: labels.needed.clone(),
            possible: labels.possible.clone(),
            unpruned: gather_labels(mesh, labels, &holders, first_ranks, &further)?,
            pruned: gather_labels(mesh, labels, &holders, all_ranks, &further)?,
            remoteness: remoteness.into_iter().map(|remoteness| remoteness as u32).collect(),
            sample,
            distances,
        })
    }

    /// The cuts that are worth judging, if they take at most `entries`. The first is the cheapest of all.
    pub(super) fn cuts(&self, entries: u64) -> Vec<Cut> {
        let ranks = self.needed.len() as u32;
        let cut = |pivots: u32, unpruned: u32| Cut { pivots, unpruned, remoteness: false };
        let mut cuts = Vec::new();
        for (unpruned, growth_in_quarters) in
            [(1, 6), (4, 8), (16, 16)].into_iter().filter(|&(first, _)| first <= ranks)
        {
            let mut pivots = unpruned;
            while pivots < ranks {
                cuts.push(cut(pivots, unpruned));
                pivots = (pivots * growth_in_quarters).div_ceil(4);
            }
            cuts.push(cut(ranks, unpruned));
        }
        let as_lanes = [2, 3, 6, 8, 12, 24, MAX_UNPRUNED].into_iter().filter(|&pivots| pivots <= ranks);
        cuts.extend(as_lanes.map(|pivots| cut(pivots, pivots)));
        cuts.retain(|&cut| cut.pivots == 1 || self.entries(cut) <= entries);
        cuts
    }

    /// The pairs that judge a cut.
    pub(super) fn judging_pairs(&self) -> Vec<ProbePair> {
        self.sample.pairs(&self.distances, [Kind::Hyperedge; 2], JUDGING_PAIRS)
    }

    /// What a cut offers: as it is, with rules, and with rules and remoteness.
    pub(super) fn choices(&self, cut: Cut, pairs: &[ProbePair]) -> Vec<Choice> {
        let with_remoteness = Cut { remoteness: self.has_remoteness, ..cut };
        let informed = self.lessons(with_remoteness, pairs);
        let plain: Vec<Lesson> = informed.iter().map(Lesson::without_remoteness).collect();
        let widths =
            plain.iter().map(|lesson| lesson.weight * f64::from(lesson.meeting.upper - lesson.meeting.lower));
        let of_width = WIDTH_LOSS * widths.sum::<f64>();
        let choice = |cut: Cut, lessons: &[Lesson], rule: Option<Weights>| {
            let mut errors = Errors::default();
            self.add_errors(&mut errors, lessons, rule);
            let extras = u32::from(rule.is_some()) + u32::from(cut.remoteness);
            let loss = (errors.steps + of_width) * self.loss_per_step + LEAST_GAIN * f64::from(extras);
            let rules = if rule.is_some() { 3 * Weights::ENTRIES } else { 0 };
            Choice {
                cut,
                has_rules: rule.is_some(),
                offer: Offer { entries: self.entries(cut) + rules, loss },
            }
        };

        let mut choices = vec![choice(cut, &plain, None)];
        if self.estimator == Estimator::Calibrated {
            choices.extend(Weights::fit(&plain).map(|rule| choice(cut, &plain, Some(rule))));
            if self.has_remoteness {
                choices.extend(
                    Weights::fit(&informed).map(|rule| choice(with_remoteness, &informed, Some(rule))),
                );
            }
        }
        choices
    }

    /// Fits the rules of a choice, and measures its error.
    pub(super) fn verdict(&self, Choice { cut, has_rules, .. }: Choice) -> Verdict {
        let fit = |lessons: &[Lesson]| if has_rules { Weights::fit(lessons) } else { None };
        let lessons = |kinds, wanted| self.lessons(cut, &self.sample.pairs(&self.distances, kinds, wanted));
        let pairs = self.sample.pairs(&self.distances, [Kind::Hyperedge; 2], EDGE_PAIRS);
        let (odd, even): (Vec<ProbePair>, Vec<ProbePair>) =
            pairs.into_iter().partition(|pair| pair.in_odd_half);
        let (odd, even) = (self.lessons(cut, &odd), self.lessons(cut, &even));
        let mut errors = Errors::default();
        self.add_errors(&mut errors, &odd, fit(&even));
        self.add_errors(&mut errors, &even, fit(&odd));

        let rules = [
            fit(&[odd, even].concat()),
            fit(&lessons([Kind::Hyperedge, Kind::Vertex], VERTEX_PAIRS)),
            fit(&lessons([Kind::Vertex; 2], VERTEX_PAIRS)),
        ];
        let exact =
            self.extents.iter().filter(|extent| extent.is_exact(cut)).map(|extent| extent.id).collect();
        let pivots = PivotLevel { cut, on_vertices: self.on_vertices, exact, rules };
        Verdict {
            landmarks: self.extents.iter().map(|extent| u64::from(extent.pivots.min(cut.pivots))).sum(),
            entries: self.entries(cut) + pivots.rule_entries(),
            pivots,
            errors,
        }
    }

    /// The entries of a cut, but for its rules.
    fn entries(&self, cut: Cut) -> u64 {
        let unpruned: u64 = self.possible[..cut.unpruned as usize].iter().sum();
        let needed: u64 = self.needed[cut.unpruned as usize..cut.pivots as usize].iter().sum();
        self.listed + unpruned + needed + if cut.remoteness { self.population } else { 0 }
    }

    /// What the labels say of each pair under a cut.
    fn lessons(&self, cut: Cut, pairs: &[ProbePair]) -> Vec<Lesson> {
        let mut labels = Rows::default();
        for (unpruned, pruned) in self.unpruned.iter().zip(self.pruned.iter()) {
            let below =
                |marks: &[u32], rank: u32| marks.partition_point(|&word| Mark::unpack(word).rank < rank);
            let first = &unpruned[..below(unpruned, cut.unpruned)];
            let rest = &pruned[below(pruned, cut.unpruned)..below(pruned, cut.pivots)];
            labels.push(first.iter().chain(rest).copied());
        }
        let end = |place: usize| {
            let marks = labels.row(place as u32);
            let remoteness = if cut.remoteness { self.remoteness[place] } else { 0 };
            match (self.sample.targets[place].kind, self.on_vertices) {
                (Kind::Hyperedge, false) => End::hyperedge(marks, remoteness),
                (Kind::Hyperedge, true) => End::through_vertices(marks, cut),
                (Kind::Vertex, false) => End::set(marks, remoteness),
                (Kind::Vertex, true) => End::vertex(marks),
            }
        };
        let mut lessons = Vec::with_capacity(pairs.len());
        for pair in pairs {
            let mut meeting = Meeting::of(end(pair.probe), end(pair.target));
            // A vertex of one hyperedge has no marks of its own, and teaches nothing.
            if meeting.has_common_pivot() {
                let is_exact = self.extents[self.sample.targets[pair.target].region].is_exact(cut);
                meeting.lower = if is_exact { meeting.upper } else { meeting.lower.max(1) };
                lessons.push(Lesson { meeting, distance: pair.distance, weight: pair.weight });
            }
        }
        lessons
    }

    fn add_errors(&self, errors: &mut Errors, lessons: &[Lesson], rule: Option<Weights>) {
        for lesson in lessons {
            let Meeting { lower, upper, .. } = lesson.meeting;
            let error = match (self.estimator, rule) {
                (Estimator::Midpoint, _) => {
                    (f64::from(lower + upper) / 2.0 - f64::from(lesson.distance)).abs()
                }
                (Estimator::Calibrated, Some(rule)) if lower < upper => {
                    lesson.error(rule.estimate(&lesson.meeting))
                }
                (Estimator::Calibrated, _) => lesson.error(upper),
            };
            errors.add(lesson.weight, error);
        }
    }
}

/// For each target, this worker's holders whose labels make up its label.
fn holders_of_targets(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    labels: &Pruned,
    targets: &[Target],
) -> Result<Vec<Vec<usize>>> {
    let Some(vertices) = &labels.vertices else {
        return Ok(targets
            .iter()
            .map(|target| target.members.iter().map(|member| member.index()).collect())
            .collect());
    };
    let mut holders = vec![Vec::new(); targets.len()];
    let mut outbox = mesh.outbox();
    for (place, target) in targets.iter().enumerate() {
        if target.kind == Kind::Vertex {
            holders[place].extend(vertices.find(target.id));
        } else if let Some(&member) = target.members.first() {
            for (owner, part) in contents.vertices.split(contents.of(regions.level.hyperedges[member])) {
                records::put(&mut outbox[owner].ids, [place as u32], part);
            }
        }
    }
    for packet in mesh.exchange(outbox)? {
        for ([place], part) in records::all(&packet.ids) {
            holders[place as usize].extend(part.iter().filter_map(|&vertex| vertices.find(vertex)));
        }
    }
    Ok(holders)
}

/// The label of each target under a cut, on all workers: the union of its holders', so many half steps `further`.
fn gather_labels(
    mesh: &mut Mesh,
    labels: &Pruned,
    holders: &[Vec<usize>],
    cut: Cut,
    further: &dyn Fn(usize) -> u16,
) -> Result<Rows> {
    let mut union = Union::default();
    let mut marks = Vec::new();
    let mut own = Packet::default();
    for (holders, place) in holders.iter().zip(0..).filter(|(holders, _)| !holders.is_empty()) {
        for &holder in holders {
            marks.clear();
            labels.marks(holder, cut, &mut marks);
            union.add(&marks);
        }
        union.take(0, &mut marks);
        records::put(&mut own.ids, [place], &marks);
    }
    let packets = mesh.broadcast(own)?;
    let mut parts: Vec<Vec<&[u32]>> = vec![Vec::new(); holders.len()];
    for ([place], part) in packets.iter().flat_map(|packet| records::all(&packet.ids)) {
        parts[place as usize].push(part);
    }
    let mut all = Rows::default();
    for (place, parts) in parts.iter().enumerate() {
        for part in parts {
            union.add(part);
        }
        union.take(further(place), &mut marks);
        all.push(marks.iter().copied());
    }
    Ok(all)
}
