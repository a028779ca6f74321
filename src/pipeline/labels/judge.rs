//! Judges the ways to cut a level's pruned labels, and fits the rules for the one that is taken.
//!
//! All workers hold the whole labels of a sample, and the true distances between its probes and its targets. So
//! any of them can tell the error of any cut without another sweep. The error that is stated is cross-validated:
//! each half of the probes judges a rule that was fitted to the other half.

use serde::{Deserialize, Serialize};

use super::pruned::{MAX_UNPRUNED, Pruned};
use super::targets::{TargetHolders, TargetPositions};
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::labels::{AXES, Course, Cut, End, Lesson, Mark, Marks, Matcher, Meeting, PivotLevel, Weights};
use crate::landmarks::budget::Offer;
use crate::landmarks::cover::sliced::Sliced;
use crate::landmarks::cover::{Contents, Ranking, Regions};
use crate::options::Estimator;
use crate::pipeline::probes::sample::{Errors, Kind, ProbePair, Sample};
use crate::rows::Rows;

/// About how many pairs judge each cut: two for each hyperedge, within these limits.
const FEW_JUDGING_PAIRS: u64 = 500;
const JUDGING_PAIRS: u64 = 1_500;
/// About how many fit the final rule for hyperedges, and those with a vertex.
const EDGE_PAIRS: usize = 12_000;
const VERTEX_PAIRS: usize = 4_000;
/// The numbers of coordinates that are on offer.
const AXES_ON_OFFER: [u32; 6] = [1, 2, 3, 5, 8, AXES as u32];
/// What a step between the bounds counts for, beside a step of error. It spends spare entries on tighter bounds.
const WIDTH_LOSS: f64 = 0.005;
/// What a rule, remoteness or coordinates must save to be taken. Fitted to the same pairs, each always seems to help
/// a little.
const LEAST_GAIN: f64 = 0.001;
/// The error at s = 1 counts so many times that of another level, as it is the level that is asked for most.
const FIRST_LEVEL_WEIGHT: f64 = 2.0;

/// One way to label a level, with its price.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Choice {
    pub(super) cut: Cut,
    pub(super) has_rules: bool,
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
    extents: Vec<Extent>,
    /// The hyperedges of the regions, and the ids in their lists of vertices if they have those.
    population: u64,
    listed: u64,
    /// What the loss is for each step of error that one hyperedge stands for.
    loss_per_step: f64,
    /// As in [`Pruned`].
    ranks: u32,
    needed: Vec<u64>,
    possible: Vec<u64>,
    sample: Sample,
    distances: Sliced,
    holders: TargetHolders,
    /// For each target that is a hyperedge: its marks for all of the first ranks, and the marks that it needs.
    unpruned: Rows,
    pruned: Rows,
    /// If the members have them.
    positions: Option<TargetPositions>,
}

/// The pairs that judge a cut.
pub(super) struct Exam {
    pairs: Vec<ProbePair>,
    /// For each number of coordinates that is on offer, the alignment of each pair.
    alignments: Vec<(u32, Vec<f32>)>,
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
        let holders = TargetHolders::find(mesh, regions, contents, labels, &sample.targets)?;
        let first_ranks = Cut::of_marks(MAX_UNPRUNED, MAX_UNPRUNED);
        let positions =
            labels.positions.as_ref().map(|all| TargetPositions::gather(mesh, all, &sample.targets));
        let members = mesh.sum(regions.level.hyperedges.len() as u64)?;
        let extents = regions.list.iter().zip(rankings).map(|(region, ranking)| Extent {
            id: region.id.0,
            pivots: ranking.pivots.len() as u32,
            is_whole: ranking.is_whole,
        });
        Ok(Judge {
            estimator,
            on_vertices,
            extents: extents.collect(),
            population: regions.population(),
            listed: mesh.sum(labels.vertices.as_ref().map_or(0, |vertices| vertices.incidences(contents)))?,
            loss_per_step: if regions.level.s == 1 { FIRST_LEVEL_WEIGHT } else { 1.0 } / members as f64,
            ranks: labels.ranks,
            needed: Vec::new(),
            possible: labels.possible.clone(),
            unpruned: holders.gather(mesh, labels, first_ranks, &[Kind::Hyperedge])?,
            pruned: sample.targets.iter().map(|_| []).collect(),
            holders,
            positions: positions.transpose()?,
            sample,
            distances,
        })
    }

    /// Gathers which marks are needed, if the labels are pruned. Without that, no cut prunes any.
    pub(super) fn learn_pruning(&mut self, mesh: &mut Mesh, labels: &Pruned) -> Result<()> {
        if labels.is_pruned() {
            let all_ranks = Cut::of_marks(self.ranks, 1);
            self.pruned = self.holders.gather(mesh, labels, all_ranks, &[Kind::Hyperedge])?;
            self.needed.clone_from(&labels.needed);
        }
        Ok(())
    }

    /// The entries of the dearest choice that there can be for `labels`.
    pub(super) fn most_entries(&self, labels: &Pruned) -> u64 {
        let marks: u64 = self.possible.iter().chain(labels.needed.iter().skip(MAX_UNPRUNED as usize)).sum();
        let has_positions = self.positions.is_some();
        let axes = if has_positions { AXES as u32 } else { 0 };
        let dearest = Cut { remoteness: has_positions, axes, ..Cut::of_marks(1, 1) };
        self.listed
            + marks
            + self.population * u64::from(dearest.extra_entries())
            + 3 * dearest.rule_entries()
    }

    /// The cuts that are worth judging, if they take at most `entries`. The first is the cheapest of all.
    ///
    /// The steps between them are fine only if entries `are_scarce`.
    pub(super) fn cuts(&self, entries: u64, are_scarce: bool) -> Vec<Cut> {
        let ranks = self.ranks;
        let cut = Cut::of_marks;
        let mut cuts = Vec::new();
        let as_lanes: &[u32] = if are_scarce { &[1, 2, 3, 4, 6, 8, 12, 16, 24] } else { &[1, 4, 16] };
        let most_unpruned = ranks.min(MAX_UNPRUNED);
        for &pivots in as_lanes.iter().filter(|&&pivots| pivots < most_unpruned).chain([&most_unpruned]) {
            cuts.push(cut(pivots, pivots));
        }
        for (unpruned, growth_in_quarters) in [(1, 6), (4, 8), (16, 16)] {
            let mut pivots: u32 = unpruned;
            while (pivots as usize) < self.needed.len() {
                pivots =
                    if are_scarce { (pivots * growth_in_quarters).div_ceil(4).min(ranks) } else { ranks };
                cuts.push(cut(pivots, unpruned));
            }
        }
        cuts.retain(|&cut| cut.pivots == 1 || self.entries(cut) <= entries);
        cuts
    }

    pub(super) fn exam(&self) -> Exam {
        let wanted = (2 * self.population).clamp(FEW_JUDGING_PAIRS, JUDGING_PAIRS);
        let pairs = self.sample.pairs(&self.distances, [Kind::Hyperedge; 2], wanted as usize);
        let mut alignments = Vec::new();
        if let Some(positions) = &self.positions {
            for axes in AXES_ON_OFFER {
                alignments
                    .push((axes, pairs.iter().map(|pair| positions.alignment(pair, axes)[0]).collect()));
            }
        }
        Exam { pairs, alignments }
    }

    /// What a cut offers: as it is, with rules, with remoteness too, and with some coordinates too.
    pub(super) fn choices(&self, cut: Cut, exam: &Exam) -> Vec<Choice> {
        let with_remoteness = Cut { remoteness: self.positions.is_some(), ..cut };
        let lessons = self.lessons(with_remoteness, &self.cut_labels(cut), &exam.pairs);
        let width = |lesson: &Lesson| lesson.weight * f64::from(lesson.meeting.upper - lesson.meeting.lower);
        let of_width = WIDTH_LOSS * lessons.iter().map(width).sum::<f64>();
        let choice = |cut: Cut, has_rules: bool, error: f64| {
            let extras = u32::from(has_rules) + u32::from(cut.remoteness) + cut.axes.min(1);
            let loss = (error + of_width) * self.loss_per_step + LEAST_GAIN * f64::from(extras);
            let entries = self.entries(cut) + if has_rules { 3 * cut.rule_entries() } else { 0 };
            Choice { cut, has_rules, offer: Offer { entries, loss } }
        };

        let mut choices = vec![choice(cut, false, self.errors(&lessons, None).steps)];
        if self.estimator == Estimator::Calibrated
            && let Some(mut course) = Course::new(&lessons)
        {
            let with_rules =
                |course: &Course, cut| course.fit(cut).map(|fitted| choice(cut, true, fitted.error));
            choices.extend(with_rules(&course, cut));
            if with_remoteness != cut {
                choices.extend(with_rules(&course, with_remoteness));
            }
            for (axes, alignments) in &exam.alignments {
                course.realign(alignments);
                choices.extend(with_rules(&course, Cut { axes: *axes, ..with_remoteness }));
            }
        }
        choices
    }

    /// The labels of the targets that [`Judge::verdict`] needs for a choice, on all workers.
    pub(super) fn gather(&self, mesh: &mut Mesh, labels: &Pruned, choice: Choice) -> Result<Rows> {
        if !choice.has_rules {
            return Ok(self.cut_labels(choice.cut));
        }
        self.holders.gather(mesh, labels, choice.cut, &[Kind::Hyperedge, Kind::Vertex])
    }

    /// Fits the rules of a choice to the `labels` of the targets, and measures its error.
    pub(super) fn verdict(&self, Choice { cut, has_rules, .. }: Choice, labels: &Rows) -> Verdict {
        let fit = |lessons: &[Lesson]| {
            let course = has_rules.then(|| Course::new(lessons))??;
            Some(course.fit(cut)?.rule)
        };
        let fit_kinds = |kinds| {
            let pairs = has_rules.then(|| self.sample.pairs(&self.distances, kinds, VERTEX_PAIRS))?;
            fit(&self.lessons(cut, labels, &pairs))
        };
        let mut pairs = self.sample.pairs(&self.distances, [Kind::Hyperedge; 2], EDGE_PAIRS);
        pairs.retain(|pair| !self.is_exact(cut, pair));
        let (odd, even): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|pair| pair.in_odd_half);
        let (odd, even) = (self.lessons(cut, labels, &odd), self.lessons(cut, labels, &even));
        let errors = self.errors(&odd, fit(&even)) + self.errors(&even, fit(&odd));

        let rules = [
            fit(&[odd, even].concat()),
            fit_kinds([Kind::Hyperedge, Kind::Vertex]),
            fit_kinds([Kind::Vertex; 2]),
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
        let needed: u64 = self.needed.iter().take(cut.pivots as usize).skip(cut.unpruned as usize).sum();
        self.listed + unpruned + needed + self.population * u64::from(cut.extra_entries())
    }

    #[inline]
    fn is_exact(&self, cut: Cut, pair: &ProbePair) -> bool {
        self.extents[self.sample.targets[pair.target].region].is_exact(cut)
    }

    /// The labels of the targets that are hyperedges, under a cut.
    fn cut_labels(&self, cut: Cut) -> Rows {
        let below = |marks: &[u32], rank: u32| marks.partition_point(|&word| Mark::unpack(word).rank < rank);
        let mut labels = Rows::default();
        for (unpruned, pruned) in self.unpruned.iter().zip(self.pruned.iter()) {
            let first = &unpruned[..below(unpruned, cut.unpruned)];
            let rest = &pruned[below(pruned, cut.unpruned)..below(pruned, cut.pivots)];
            labels.push(first.iter().chain(rest).copied());
        }
        labels
    }

    /// What the targets' `labels` under a cut say of each pair.
    fn lessons(&self, cut: Cut, labels: &Rows, pairs: &[ProbePair]) -> Vec<Lesson> {
        let positions = self.positions.as_ref().filter(|_| cut.remoteness);
        let end = |place: usize| {
            let marks = Marks::Packed(labels.row(place as u32));
            let remoteness = positions.map_or(0, |positions| positions.remoteness(place));
            match (self.sample.targets[place].kind, self.on_vertices) {
                (Kind::Hyperedge, false) => End::hyperedge(marks, remoteness),
                (Kind::Hyperedge, true) => End::through_vertices(marks, cut),
                (Kind::Vertex, false) => End::set(marks, remoteness),
                (Kind::Vertex, true) => End::vertex(marks),
            }
        };
        let mut lessons = Vec::with_capacity(pairs.len());
        let mut matcher = Matcher::default();
        for (pair, number) in pairs.iter().zip(0..) {
            let mut meeting = matcher.meet(end(pair.probe), end(pair.target));
            // A vertex of one hyperedge has no marks of its own, and teaches nothing.
            if meeting.has_common_pivot() {
                meeting.lower = if self.is_exact(cut, pair) { meeting.upper } else { meeting.lower.max(1) };
                if let Some(positions) = positions {
                    meeting.alignment = positions.alignment(pair, cut.axes);
                }
                lessons.push(Lesson { meeting, distance: pair.distance, weight: pair.weight, pair: number });
            }
        }
        lessons
    }

    /// How a rule fares, or without one the estimator's own choice between the bounds.
    fn errors(&self, lessons: &[Lesson], rule: Option<Weights>) -> Errors {
        let mut errors = Errors::default();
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
            errors.note(lesson.weight, error);
        }
        errors
    }
}
