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
//! In a deep component distances spread widely, but those of two near hyperedges hardly differ. So there an estimate may
//! start from the true values of the *nearest source*: only the difference of the means is sampled, and `harmonic` is
//! scaled to match. It does so if the sources then err less. On roads, that takes a quarter of the searches or fewer.
//!
//! To rank, each estimate also needs a *margin*: how far off it may be. An estimate comes with a unit of its error, and
//! the hyperedges whose truth is known say how many such units an error can reach.

use hashbrown::HashMap;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::estimate::{PerMeasure, RawEstimate};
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
    /// Whether a top will rest on the margins.
    needs_margins: bool,
    /// Whether each estimate starts from the nearest source.
    starts_from_nearest: PerMeasure<bool>,
    /// What is added to the mean of the distances to the sources, and to that of their reciprocals.
    offsets: PerMeasure<f64>,
    /// Bounds on the mean relative errors.
    pub(super) errors: PerMeasure<f64>,
    /// The margin for each unit of [`RawEstimate::units`].
    margins: PerMeasure<f64>,
}

/// A hyperedge whose true values are known, and what would have been estimated of it.
struct KnownMember {
    raw: RawEstimate,
    truth: Reach,
}

impl SourceSample {
    pub(super) fn new(component: u32, members: &[u32], seed: u64, needs_margins: bool) -> SourceSample {
        let mut order = members.to_vec();
        order.shuffle(&mut Pcg64::seed_from_u64(seed));
        SourceSample {
            component,
            order,
            sources: 0,
            known: HashMap::new(),
            verified: Vec::new(),
            needs_margins,
            starts_from_nearest: PerMeasure::default(),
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

    /// Chooses the kind of estimate, and fits it.
    pub(super) fn calibrate(&mut self, arrivals: &Arrivals) {
        if self.is_whole() {
            self.errors = PerMeasure::default();
            return;
        }
        self.fit(arrivals, PerMeasure::default());
        if arrivals.nearest_source(self.order[0]).is_some() {
            let plain = self.errors;
            self.fit(arrivals, PerMeasure { mean: true, harmonic: true });
            // The nearest source says nothing of a dense spot that holds none, so no margin of `harmonic` may rest on it.
            let harmonic = self.errors.harmonic < plain.harmonic && !self.needs_margins;
            self.fit(arrivals, PerMeasure { mean: self.errors.mean < plain.mean, harmonic });
        }
    }

    /// Fits the offsets to the sources, and measures the errors and margins that are left.
    fn fit(&mut self, arrivals: &Arrivals, starts_from_nearest: PerMeasure<bool>) {
        self.starts_from_nearest = starts_from_nearest;
        let known = |member: u32, is_source: bool| KnownMember {
            raw: self.estimate(member, is_source, arrivals),
            truth: self.known[&member].reach(self.others()),
        };
        let sources: Vec<_> = self.order[..self.sources].iter().map(|&id| known(id, true)).collect();
        let verified: Vec<_> = self.verified.iter().map(|&id| known(id, false)).collect();

        let others = f64::from(self.others());
        self.offsets = PerMeasure {
            mean: mean(sources.iter().map(|known| known.truth.mean - known.raw.means.mean)),
            harmonic: mean(
                sources.iter().map(|known| known.truth.harmonic / others - known.raw.means.harmonic),
            ),
        };

        let assess = |measure: fn(&Reach) -> f64, unit: fn(&RawEstimate) -> f64| {
            let error = |known: &KnownMember| {
                (measure(&self.correct(&known.raw)) / measure(&known.truth) - 1.0).abs()
            };
            let in_units = |known: &KnownMember| error(known) / unit(&known.raw);
            let typical = mean(sources.iter().map(|known| in_units(known).powi(2))).sqrt();
            let greatest = sources.iter().chain(&verified).map(in_units).fold(0.0, f64::max);
            // Where no source shows an error, a rarer kind of hyperedge still may have one.
            let margin = (TYPICAL_ERRORS * typical).max(GREATEST_ERRORS * greatest).max(1.0);
            (bound_on_mean(&sources.iter().map(error).collect::<Vec<_>>()), margin)
        };
        let (mean_error, mean_margin) = assess(Reach::closeness, |raw| raw.units.mean);
        let (harmonic_error, harmonic_margin) = assess(|reach| reach.harmonic, |raw| raw.units.harmonic);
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
        let raw = self.estimate(member, false, arrivals);
        let corrected = self.correct(&raw);
        let reach = Reach {
            mean: corrected.mean.min(eccentricity.upper.into()),
            harmonic: corrected.harmonic,
            eccentricity_lower: eccentricity.lower.max(totals.greatest),
            eccentricity_upper: eccentricity.upper.min(self.others()),
        };
        let margin = PerMeasure {
            mean: (self.margins.mean * raw.units.mean) as f32,
            harmonic: (self.margins.harmonic * raw.units.harmonic) as f32,
        };
        MemberCloseness { reach, margin: Some(margin) }
    }

    /// What the sources show of a member. One that `is_source` is left out of the sample.
    fn estimate(&self, member: u32, is_source: bool, arrivals: &Arrivals) -> RawEstimate {
        let (totals, sources) = (&arrivals.totals[member as usize], self.sources - usize::from(is_source));
        let mut raw = RawEstimate::new(totals, sources);
        let Some(nearest) = arrivals.nearest_source(member) else { return raw };
        let left_out = if is_source { nearest.distance.into() } else { 0 };
        let sum_of_nearest = arrivals.totals[nearest.source as usize].sum - left_out;
        let difference = (totals.sum as f64 - sum_of_nearest as f64) / sources as f64;
        let of_nearest = self.known[&nearest.source].reach(self.others());
        let mean = (of_nearest.mean + difference).max(1.0);
        if self.starts_from_nearest.mean {
            raw.means.mean = mean;
            // No sampled difference is more than the distance between the two.
            raw.units.mean = f64::from(nearest.distance) / (sources as f64).sqrt() / mean;
        }
        if self.starts_from_nearest.harmonic {
            raw.means.harmonic = of_nearest.harmonic / f64::from(self.others()) * of_nearest.mean / mean;
        }
        raw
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
