//! Scores the ways to cut a level's pruned labels, and fits the rules for the one that is taken.
//!
//! All workers hold the whole labels of the probes' targets, and their true distances. So any of them can tell the error
//! of any cut, without another sweep.

use serde::{Deserialize, Serialize};

use super::budget::Choice;
use super::calibrate::{Errors, calibrate};
use super::probes::{Kind, ProbePair, Probes};
use super::pruned::PrunedLabels;
use super::targets::TargetLabels;
use crate::base::options::Estimator;
use crate::labels::{AXES, Cut, Evidence, MarkRule, PivotLevel, TrainingPair, TrainingSet};

/// About how many pairs score a cut: two for each hyperedge, within these limits.
const FEWEST_PAIRS: u64 = 500;
const MOST_PAIRS: u64 = 1_500;
/// The numbers of pivots that are tried without pruning, and the numbers of coordinates.
const UNPRUNED_COUNTS: [u32; 9] = [1, 2, 3, 4, 6, 8, 12, 16, 24];
const AXES_COUNTS: [u32; 6] = [1, 2, 3, 5, 8, AXES as u32];
/// What a step between the bounds counts for, beside a step of error. It spends spare entries on tighter bounds.
const WIDTH_LOSS: f64 = 0.005;
/// What a rule, remoteness or coordinates must save to be taken. Fitted to the same pairs, each always seems to help
/// a little.
const LEAST_GAIN: f64 = 0.001;

/// A level whose pivots and probes have been searched from, and whose cut is still open.
pub(super) struct UncutLevel {
    pub(super) labels: PrunedLabels,
    pub(super) probes: Probes,
    pub(super) targets: TargetLabels,
    pub(super) estimator: Estimator,
    /// The loss for each step of error that one hyperedge stands for.
    pub(super) loss_per_step: f64,
}

/// The pairs that score all cuts of a level.
pub(super) struct ScoringPairs {
    pairs: Vec<ProbePair>,
    /// If there are positions: for each of the [`AXES_COUNTS`], the alignment of each pair.
    alignments: Vec<Vec<f32>>,
}

/// What the manifest says of a level, once it is cut.
#[derive(Serialize, Deserialize)]
pub(super) struct CutLevel {
    pub(super) pivots: PivotLevel,
    pub(super) pivot_count: u64,
    pub(super) entries: u64,
    pub(super) errors: Errors,
}

impl UncutLevel {
    /// The entries of the dearest choice that there can be.
    pub(super) fn most_entries(&self) -> u64 {
        let totals = &self.labels.totals;
        let remoteness = self.labels.positions.is_some();
        let axes = if remoteness { AXES as u32 } else { 0 };
        let dearest = Cut { pivots: totals.ranks(), unpruned: totals.most_unpruned(), remoteness, axes };
        self.choice(dearest, true, 0.0).entries
    }

    /// The cuts of marks alone that are worth scoring, if they take at most `entries`. The first is the cheapest of all.
    pub(super) fn cuts(&self, entries: u64) -> Vec<Cut> {
        let totals = &self.labels.totals;
        let most_unpruned = totals.most_unpruned();
        let counts =
            UNPRUNED_COUNTS.into_iter().filter(|&count| count < most_unpruned).chain([most_unpruned]);
        let mut cuts = Vec::from_iter(counts.map(|count| Cut::of_marks(count, count)));
        let mut pivots = 1;
        while self.labels.is_pruned() && pivots < totals.ranks() {
            pivots = totals.ranks().min((3 * pivots).div_ceil(2));
            cuts.push(Cut::of_marks(pivots, 1));
        }
        cuts.retain(|&cut| cut.pivots == 1 || totals.entries(cut) <= entries);
        cuts
    }

    pub(super) fn scoring_pairs(&self) -> ScoringPairs {
        let wanted = (2 * self.labels.totals.hyperedges).clamp(FEWEST_PAIRS, MOST_PAIRS);
        let pairs = self.probes.pairs([Kind::Hyperedge; 2], wanted as usize);
        let mut alignments = Vec::new();
        if let Some(positions) = &self.targets.positions {
            for axes in AXES_COUNTS {
                let align =
                    |pair: &ProbePair| positions[pair.probe].alignment(&positions[pair.target], axes)[0];
                alignments.push(pairs.iter().map(align).collect());
            }
        }
        ScoringPairs { pairs, alignments }
    }

    /// Scores a cut of marks as it is, with rules, with remoteness too, and with each number of coordinates too.
    pub(super) fn choices(&self, cut: Cut, scoring: &ScoringPairs) -> Vec<Choice> {
        let with_remoteness = Cut { remoteness: self.targets.positions.is_some(), ..cut };
        let mut evidence = self.targets.evidence(&self.labels, &self.probes, with_remoteness);
        let pairs = Vec::from_iter(scoring.pairs.iter().map(|pair| pair.with(evidence(pair))));
        let width = |pair: &TrainingPair| pair.weight * f64::from(pair.evidence.upper - pair.evidence.lower);
        let width_loss = WIDTH_LOSS * pairs.iter().map(width).sum::<f64>();

        let without_rules = Errors::of(&pairs, |evidence| self.estimate(&None, evidence));
        let mut choices = vec![self.choice(cut, false, without_rules.steps + width_loss)];
        if self.estimator == Estimator::Midpoint || without_rules.steps == 0.0 {
            return choices;
        }
        let with_rules =
            |set: &TrainingSet<_>, cut| Some(self.choice(cut, true, set.fit(cut)?.1 + width_loss));
        let mut set = TrainingSet::of_marks(&pairs);
        choices.extend(with_rules(&set, cut));
        if with_remoteness.remoteness {
            choices.extend(with_rules(&set, with_remoteness));
        }
        for (axes, alignments) in AXES_COUNTS.into_iter().zip(&scoring.alignments) {
            set.realign(alignments);
            choices.extend(with_rules(&set, Cut { axes, ..with_remoteness }));
        }
        choices
    }

    /// Prices a cut whose pairs are off by so many `steps`.
    fn choice(&self, cut: Cut, has_rules: bool, steps: f64) -> Choice {
        let extras = u32::from(has_rules) + u32::from(cut.remoteness) + u32::from(cut.axes > 0);
        let of_rules = if has_rules { 3 * cut.rule_entries() } else { 0 };
        Choice {
            cut,
            has_rules,
            entries: self.labels.totals.entries(cut) + of_rules,
            loss: steps * self.loss_per_step + LEAST_GAIN * f64::from(extras),
        }
    }

    /// Fits the rules of a choice, and measures its error.
    pub(super) fn cut(&self, Choice { cut, has_rules, .. }: Choice) -> CutLevel {
        let UncutLevel { labels, probes, targets, .. } = self;
        let fit = |pairs: &[TrainingPair]| {
            if has_rules { TrainingSet::of_marks(pairs).fit(cut).map(|(rule, _)| rule) } else { None }
        };
        let evidence = targets.evidence(labels, probes, cut);
        let (rules, errors) =
            calibrate(probes, evidence, fit, |rule, evidence| self.estimate(rule, evidence));

        let exact = labels.regions.iter().filter(|region| region.is_exact(cut)).map(|region| region.id.0);
        let pivots =
            PivotLevel { cut, on_vertices: labels.vertices.is_some(), exact: exact.collect(), rules };
        CutLevel {
            pivot_count: labels.regions.iter().map(|region| u64::from(region.count.min(cut.pivots))).sum(),
            entries: labels.totals.entries(cut) + pivots.rule_entries(),
            pivots,
            errors,
        }
    }

    /// What the reader would estimate, or `None` for the midpoint.
    fn estimate(&self, rule: &Option<MarkRule>, evidence: &Evidence) -> Option<f64> {
        (self.estimator == Estimator::Calibrated).then(|| MarkRule::estimate(rule.as_ref(), evidence))
    }
}
