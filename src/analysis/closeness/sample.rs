//! The closeness of one component, from a growing sample of sources (Eppstein and Wang 2004).
//!
//! The sources are the first members of a seeded shuffle. One search from them gives both each hyperedge's
//! distances to the sample and each source's exact values, which [`Correction`] turns into estimates and a
//! measured error. The error falls with the root of the sample's size, whatever the size of the component.
//!
//! To rank, each estimate also needs a *doubt*: how far off it may be. The error of a mean grows with the
//! spread of its terms, and `mean × mean of reciprocals − 1` measures that spread from sums that are kept
//! anyway. The hyperedges whose truth is known say how many such units an error can reach.

use hashbrown::HashMap;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::correction::{Correction, Estimates, Trial, bound_on_mean};
use crate::analysis::reach::{Reach, Totals};
use crate::analysis::survey::Survey;
use crate::analysis::sweeps::{Arrivals, Sweeper};
use crate::error::Result;

/// A sample grows by multiples of this: two sweeps, and enough sources to measure an error on.
pub(super) const STEP: usize = 256;

/// A doubt is so many times the typical error, unless a known error comes near that.
const TYPICAL_ERRORS: f64 = 4.5;
/// It is at least so many times the greatest known error.
const GREATEST_ERRORS: f64 = 1.2;

/// A number for each of the two measures that are estimated.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Both<T> {
    pub(super) mean: T,
    pub(super) harmonic: T,
}

/// What is known of a hyperedge.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Finding {
    pub(super) reach: Reach,
    /// How far the truth may be from each value, as a share of the value. `None` if they are exact.
    pub(super) doubt: Option<Both<f32>>,
}

/// What the estimates of all samples are made from.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub(super) arrivals: &'a Arrivals,
    pub(super) survey: &'a Survey<'a>,
}

pub(super) struct Sample {
    pub(super) component: u32,
    /// The members of the component, shuffled.
    order: Vec<u32>,
    /// How many of them, from the first on, are sources.
    pub(super) sources: usize,
    /// The exact totals of the sources, and of the candidates that have been verified.
    known: HashMap<u32, Totals>,
    verified: Vec<u32>,
    corrections: Both<Correction>,
    /// Bounds on the mean relative errors.
    pub(super) errors: Both<f64>,
    /// The doubt for each unit of [`Guess::unit`].
    doubts: Both<f64>,
}

/// A hyperedge's estimates before they are corrected. Those of `harmonic` are means, not sums.
struct Guess {
    estimates: Both<Estimates>,
    /// About the standard error of either, as a share of it.
    unit: f64,
    eccentricity_lower: u32,
    eccentricity_upper: u32,
}

impl Sample {
    pub(super) fn new(component: u32, members: &[u32], seed: u64) -> Sample {
        let mut order = members.to_vec();
        order.shuffle(&mut Pcg64::seed_from_u64(seed));
        Sample {
            component,
            order,
            sources: 0,
            known: HashMap::new(),
            verified: Vec::new(),
            corrections: Both::default(),
            errors: Both { mean: f64::INFINITY, harmonic: f64::INFINITY },
            doubts: Both::default(),
        }
    }

    /// The size of the component.
    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether every member is a source, so that all is exact.
    pub(super) fn is_whole(&self) -> bool {
        self.sources == self.len()
    }

    /// The size that should bring the error of closeness down to `error`.
    pub(super) fn size_for(&self, error: f64) -> usize {
        if self.sources == 0 {
            return STEP;
        }
        let growth = (self.errors.mean / error).powi(2).min(4.0);
        ((self.sources as f64 * growth) as usize).max(self.sources + 1).next_multiple_of(STEP)
    }

    /// Searches from more sources, until there are `size`. [`Sample::calibrate`] must follow.
    pub(super) fn grow(&mut self, size: usize, sweeper: &Sweeper, arrivals: &mut Arrivals) -> Result<()> {
        let added = &self.order[self.sources..size];
        self.known.extend(added.iter().copied().zip(sweeper.from_each(added, Some(arrivals))?));
        self.sources = size;
        Ok(())
    }

    /// Records the exact totals of a hyperedge that is no source. [`Sample::calibrate`] must follow.
    pub(super) fn learn(&mut self, hyperedge: u32, totals: Totals) {
        self.known.insert(hyperedge, totals);
        self.verified.push(hyperedge);
    }

    /// Fits the corrections to the sources, and measures the errors and doubts that are left.
    pub(super) fn calibrate(&mut self, evidence: Evidence) {
        if self.is_whole() {
            self.errors = Both::default();
            return;
        }
        let sources = &self.order[..self.sources];
        // A source is no sample of its own distances, so it has one fewer.
        let mut cases: Vec<_> =
            sources.iter().map(|&id| (self.guess(id, self.sources - 1, evidence), self.truth(id))).collect();
        let fit = |trial: &dyn Fn(&(Guess, Reach)) -> Trial| {
            Correction::fit(&cases.iter().map(trial).collect::<Vec<_>>())
        };
        let others = f64::from(self.others());
        self.corrections = Both {
            mean: fit(&|(guess, truth)| Trial { estimates: guess.estimates.mean, truth: truth.mean }),
            harmonic: fit(&|(guess, truth)| Trial {
                estimates: guess.estimates.harmonic,
                truth: truth.harmonic / others,
            }),
        };

        cases
            .extend(self.verified.iter().map(|&id| (self.guess(id, self.sources, evidence), self.truth(id))));
        let assess = |measure: fn(&Reach) -> f64| {
            let error = |(guess, truth): &(Guess, Reach)| {
                (measure(&self.correct(guess)) / measure(truth) - 1.0).abs()
            };
            let errors: Vec<f64> = cases.iter().map(error).collect();
            let in_units: Vec<f64> =
                errors.iter().zip(&cases).map(|(error, case)| error / case.0.unit).collect();
            let squares: f64 = in_units[..self.sources].iter().map(|units| units * units).sum();
            let typical = (squares / self.sources as f64).sqrt();
            let greatest = in_units.iter().copied().fold(0.0, f64::max);
            (
                bound_on_mean(&errors[..self.sources]),
                (TYPICAL_ERRORS * typical).max(GREATEST_ERRORS * greatest),
            )
        };
        let (mean_error, mean_doubt) = assess(Reach::closeness);
        let (harmonic_error, harmonic_doubt) = assess(|reach| reach.harmonic);
        self.errors = Both { mean: mean_error, harmonic: harmonic_error };
        // Where no source shows an error, a rarer kind of hyperedge still may have one.
        self.doubts = Both { mean: mean_doubt.max(1.0), harmonic: harmonic_doubt.max(1.0) };
    }

    /// What is known of a member.
    pub(super) fn finding(&self, member: u32, evidence: Evidence) -> Finding {
        if let Some(totals) = self.known.get(&member) {
            return Finding { reach: totals.reach(self.others()), doubt: None };
        }
        let guess = self.guess(member, self.sources, evidence);
        let doubt = Both {
            mean: (self.doubts.mean * guess.unit) as f32,
            harmonic: (self.doubts.harmonic * guess.unit) as f32,
        };
        Finding { reach: self.correct(&guess), doubt: Some(doubt) }
    }

    fn others(&self) -> u32 {
        self.len() as u32 - 1
    }

    fn truth(&self, member: u32) -> Reach {
        self.known[&member].reach(self.others())
    }

    /// The estimates of a member that `sources` other hyperedges have been searched from.
    fn guess(&self, member: u32, sources: usize, evidence: Evidence) -> Guess {
        let sampled = evidence.arrivals.totals[member as usize].reach(sources as u32);
        let labelled = evidence.survey.reach(self.component, member);
        let sources = sources as f64;
        let mean_reciprocal = sampled.harmonic / sources;
        let spread = (sampled.mean * mean_reciprocal - 1.0).max(0.0);
        let harmonic =
            Estimates { sampled: mean_reciprocal, labelled: labelled.harmonic / f64::from(self.others()) };
        Guess {
            estimates: Both { mean: Estimates { sampled: sampled.mean, labelled: labelled.mean }, harmonic },
            // Even with no spread, one source in so many may be unlike all that were drawn.
            unit: ((spread + 1.0 / sources) / sources).sqrt(),
            eccentricity_lower: labelled.eccentricity_lower.max(sampled.eccentricity_lower),
            eccentricity_upper: labelled.eccentricity_upper,
        }
    }

    fn correct(&self, guess: &Guess) -> Reach {
        let farthest = f64::from(guess.eccentricity_upper);
        let mean = self.corrections.mean.apply(guess.estimates.mean).min(farthest).max(1.0);
        let mean_reciprocal = self.corrections.harmonic.apply(guess.estimates.harmonic);
        Reach {
            mean,
            harmonic: mean_reciprocal.max(farthest.recip()).min(1.0) * f64::from(self.others()),
            eccentricity_lower: guess.eccentricity_lower,
            eccentricity_upper: guess.eccentricity_upper,
        }
    }
}
