//! The closeness of one component, from a growing sample of sources (Eppstein and Wang 2004).
//!
//! The sources are the first members of a seeded shuffle. One search from them gives each hyperedge's mean
//! distance to the sample, and each source's true mean. So the sources show how such estimates err:
//!
//! - Their mean error is shared by all hyperedges, when the sample lies further out or in than most. It is
//!   taken off as an *offset*.
//! - They are a fair sample, so what is left of their errors is a fair sample of all errors. That holds for the
//!   sample that was drawn, lucky or not, and assumes nothing of the distances.
//!
//! The error falls with the root of the sample's size, whatever the size of the component.
//!
//! To rank, each estimate also needs a *margin*: how far off it may be. The error of a mean grows with the
//! spread of its terms, and `mean × mean of reciprocals − 1` measures that spread from sums that are kept
//! anyway. The hyperedges whose truth is known say how many such units an error can reach.

use hashbrown::HashMap;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::analysis::source_distances::Eccentricity;
use crate::analysis::sweeps::{Arrivals, Sweeper};
use crate::analysis::totals::Totals;
use crate::base::error::Result;
use crate::oracle::Reach;

/// A sample grows by multiples of this: two sweeps, and enough sources to measure an error on.
pub(super) const STEP: usize = 256;

/// A margin is so many times the typical error, unless a known error comes near that.
const TYPICAL_ERRORS: f64 = 4.5;
/// It is at least so many times the greatest known error.
const GREATEST_ERRORS: f64 = 1.2;

/// A number for each of the two measures that are estimated.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PerMeasure<T> {
    pub(super) mean: T,
    pub(super) harmonic: T,
}

/// What is known of a hyperedge.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct MemberCloseness {
    pub(super) reach: Reach,
    /// How far the truth may be from each value, as a share of the value. `None` if they are exact.
    pub(super) margin: Option<PerMeasure<f32>>,
}

pub(super) struct SourceSample {
    pub(super) component: u32,
    /// The members of the component, shuffled.
    order: Vec<u32>,
    /// How many of them, from the first on, are sources.
    pub(super) sources: usize,
    /// The exact totals of the sources, and of the candidates that have been verified.
    known: HashMap<u32, Totals>,
    verified: Vec<u32>,
    /// What is added to the mean of the distances to the sources, and to that of their reciprocals.
    offsets: PerMeasure<f64>,
    /// Bounds on the mean relative errors.
    pub(super) errors: PerMeasure<f64>,
    /// The margin for each unit of [`RawEstimate::unit`].
    margins: PerMeasure<f64>,
}

/// What the sources show of one hyperedge.
struct RawEstimate {
    /// The mean of its distances to them, and the mean of the reciprocals.
    means: PerMeasure<f64>,
    /// About the standard error of either, as a share of it.
    unit: f64,
}

impl RawEstimate {
    /// `totals` are of the distances to so many `sources`.
    fn new(totals: &Totals, sources: usize) -> RawEstimate {
        let Reach { mean, harmonic, .. } = totals.reach(sources as u32);
        let sources = sources as f64;
        let mean_reciprocal = harmonic / sources;
        let spread = (mean * mean_reciprocal - 1.0).max(0.0);
        // Even with no spread, one source in so many may be unlike all that were drawn.
        let unit = ((spread + 1.0 / sources) / sources).sqrt();
        RawEstimate { means: PerMeasure { mean, harmonic: mean_reciprocal }, unit }
    }
}

/// A hyperedge whose true values are known, and what would have been estimated of it.
struct KnownMember {
    raw: RawEstimate,
    truth: Reach,
}

impl SourceSample {
    pub(super) fn new(component: u32, members: &[u32], seed: u64) -> SourceSample {
        let mut order = members.to_vec();
        order.shuffle(&mut Pcg64::seed_from_u64(seed));
        SourceSample {
            component,
            order,
            sources: 0,
            known: HashMap::new(),
            verified: Vec::new(),
            offsets: PerMeasure::default(),
            errors: PerMeasure { mean: f64::INFINITY, harmonic: f64::INFINITY },
            margins: PerMeasure::default(),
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

    /// Searches from more sources, until there are `size`. [`SourceSample::calibrate`] must follow.
    pub(super) fn grow(&mut self, size: usize, sweeper: &Sweeper, arrivals: &mut Arrivals) -> Result<()> {
        let added = &self.order[self.sources..size];
        self.known.extend(added.iter().copied().zip(sweeper.totals_from(added, Some(arrivals))?));
        self.sources = size;
        Ok(())
    }

    /// Records the exact totals of a hyperedge that is no source. [`SourceSample::calibrate`] must follow.
    pub(super) fn learn(&mut self, hyperedge: u32, totals: Totals) {
        self.known.insert(hyperedge, totals);
        self.verified.push(hyperedge);
    }

    /// Fits the offsets to the sources, and measures the errors and margins that are left.
    pub(super) fn calibrate(&mut self, arrivals: &Arrivals) {
        if self.is_whole() {
            self.errors = PerMeasure::default();
            return;
        }
        let known = |member: u32, sources: usize| KnownMember {
            raw: RawEstimate::new(&arrivals.totals[member as usize], sources),
            truth: self.known[&member].reach(self.others()),
        };
        // A source is no sample of its own distances, so it has one fewer.
        let sources: Vec<_> =
            self.order[..self.sources].iter().map(|&id| known(id, self.sources - 1)).collect();
        let verified: Vec<_> = self.verified.iter().map(|&id| known(id, self.sources)).collect();

        let others = f64::from(self.others());
        self.offsets = PerMeasure {
            mean: mean(sources.iter().map(|known| known.truth.mean - known.raw.means.mean)),
            harmonic: mean(
                sources.iter().map(|known| known.truth.harmonic / others - known.raw.means.harmonic),
            ),
        };

        let assess = |measure: fn(&Reach) -> f64| {
            let error = |known: &KnownMember| {
                (measure(&self.correct(&known.raw)) / measure(&known.truth) - 1.0).abs()
            };
            let in_units = |known: &KnownMember| error(known) / known.raw.unit;
            let typical = mean(sources.iter().map(|known| in_units(known).powi(2))).sqrt();
            let greatest = sources.iter().chain(&verified).map(in_units).fold(0.0, f64::max);
            // Where no source shows an error, a rarer kind of hyperedge still may have one.
            let margin = (TYPICAL_ERRORS * typical).max(GREATEST_ERRORS * greatest).max(1.0);
            (bound_on_mean(&sources.iter().map(error).collect::<Vec<_>>()), margin)
        };
        let (mean_error, mean_margin) = assess(Reach::closeness);
        let (harmonic_error, harmonic_margin) = assess(|reach| reach.harmonic);
        self.errors = PerMeasure { mean: mean_error, harmonic: harmonic_error };
        self.margins = PerMeasure { mean: mean_margin, harmonic: harmonic_margin };
    }

    /// What is known of a member.
    pub(super) fn closeness_of(
        &self,
        member: u32,
        arrivals: &Arrivals,
        eccentricity: Eccentricity,
    ) -> MemberCloseness {
        if let Some(totals) = self.known.get(&member) {
            return MemberCloseness { reach: totals.reach(self.others()), margin: None };
        }
        let totals = &arrivals.totals[member as usize];
        let raw = RawEstimate::new(totals, self.sources);
        let corrected = self.correct(&raw);
        let reach = Reach {
            mean: corrected.mean.min(eccentricity.upper.into()),
            harmonic: corrected.harmonic,
            eccentricity_lower: eccentricity.lower.max(totals.greatest),
            eccentricity_upper: eccentricity.upper.min(self.others()),
        };
        let margin = PerMeasure {
            mean: (self.margins.mean * raw.unit) as f32,
            harmonic: (self.margins.harmonic * raw.unit) as f32,
        };
        MemberCloseness { reach, margin: Some(margin) }
    }

    fn others(&self) -> u32 {
        self.len() as u32 - 1
    }

    /// The estimates of the mean and of harmonic closeness, with nothing on eccentricity.
    fn correct(&self, raw: &RawEstimate) -> Reach {
        let mean = (raw.means.mean + self.offsets.mean).max(1.0);
        // A mean of reciprocals is never below the reciprocal of the mean.
        let mean_reciprocal = (raw.means.harmonic + self.offsets.harmonic).clamp(mean.recip(), 1.0);
        Reach { mean, harmonic: mean_reciprocal * f64::from(self.others()), ..Reach::default() }
    }
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The mean of what `errors` are a sample of is at most this, to three standard errors.
fn bound_on_mean(errors: &[f64]) -> f64 {
    let centre = mean(errors.iter().copied());
    let variance = mean(errors.iter().map(|error| (error - centre).powi(2)));
    centre + 3.0 * (variance / (errors.len() - 1) as f64).sqrt()
}
