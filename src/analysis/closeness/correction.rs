//! Corrects the mean of a sample with the help of the labels, and measures the error that is left.
//!
//! A hyperedge's mean over the sampled sources estimates its mean over the component. For the sources
//! themselves the truth is known too, so they show how such estimates err. Least squares fits
//!
//! ```text
//! truth ≈ sampled + offset + trust × (labelled − sampled)
//! ```
//!
//! The offset removes the error that all hyperedges share, when the sources lie further out or in than most.
//! The estimate from the labels is the control: it has no noise, and gets the trust that it earns.
//!
//! Sources are a fair sample, so what is left of their errors is a fair sample of all errors. That holds for
//! the sample that was drawn, lucky or not, and assumes nothing of the distances.

/// Two estimates of one mean.
#[derive(Clone, Copy)]
pub(super) struct Estimates {
    pub(super) sampled: f64,
    pub(super) labelled: f64,
}

/// A source: what would have been estimated for it, and the truth.
pub(super) struct Trial {
    pub(super) estimates: Estimates,
    pub(super) truth: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Correction {
    offset: f64,
    trust: f64,
}

impl Correction {
    /// The correction with the least squared relative error on the trials.
    pub(super) fn fit(trials: &[Trial]) -> Correction {
        let weight = |trial: &Trial| trial.truth.powi(-2);
        let total: f64 = trials.iter().map(weight).sum();
        let mean = |value: &dyn Fn(&Trial) -> f64| {
            trials.iter().map(|trial| weight(trial) * value(trial)).sum::<f64>() / total
        };
        let shortfall = |trial: &Trial| trial.truth - trial.estimates.sampled;
        let control = |trial: &Trial| trial.estimates.labelled - trial.estimates.sampled;

        let (mean_shortfall, mean_control) = (mean(&shortfall), mean(&control));
        let variance = mean(&|trial| (control(trial) - mean_control).powi(2));
        let covariance = mean(&|trial| (control(trial) - mean_control) * shortfall(trial));
        let trust = if variance > f64::EPSILON { (covariance / variance).clamp(0.0, 1.0) } else { 0.0 };
        Correction { offset: mean_shortfall - trust * mean_control, trust }
    }

    pub(super) fn apply(&self, Estimates { sampled, labelled }: Estimates) -> f64 {
        sampled + self.offset + self.trust * (labelled - sampled)
    }
}

/// The mean of what `errors` are a sample of is at most this, to three standard errors.
pub(super) fn bound_on_mean(errors: &[f64]) -> f64 {
    let count = errors.len() as f64;
    let mean = errors.iter().sum::<f64>() / count;
    let variance = errors.iter().map(|error| (error - mean).powi(2)).sum::<f64>() / (count - 1.0);
    mean + 3.0 * (variance / count).sqrt()
}
