//! The error of the paper's closeness, the mean distance to the rest of a component.
//!
//! MAPE is the mean of `|estimate − truth| / truth`, and LAR the mean of `ln²(estimate / truth)`.

use super::sample::Drawn;
use super::scores::{Mean, Scores, scopes};
use crate::analysis::estimate_mean_distances;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::Oracle;

/// A hyperedge or a vertex, and its true mean distance.
pub(super) struct TrueCloseness {
    s: u32,
    item: Drawn,
    mean_distance: f64,
}

/// Searches from each source, or from each of its hyperedges.
pub(super) fn truths(
    reference: &Oracle,
    sources: Vec<(u32, Drawn)>,
    progress: &dyn Progress,
) -> Result<Vec<TrueCloseness>> {
    let search = |hyperedge: u32, s: u32| {
        progress.check()?;
        let (mut sum, mut size) = (0, 0);
        reference.layers(&[hyperedge], s, |distance, layer| {
            (sum, size) = (sum + u64::from(distance) * layer.len() as u64, size + layer.len());
            true
        })?;
        Ok(sum as f64 / (size - 1).max(1) as f64)
    };
    let truth = |(s, item)| {
        let mean_distance = of_item(reference, item, |hyperedge| search(hyperedge, s))?;
        Ok(TrueCloseness { s, item, mean_distance })
    };
    parallel::try_map(sources, truth)
}

/// Adds how an oracle's estimates compare. The truths rise by s.
pub(super) fn score(oracle: &Oracle, truths: &[TrueCloseness], scores: &mut [Scores]) -> Result<()> {
    let mut ratios = Vec::new();
    for level in truths.chunk_by(|a, b| a.s == b.s) {
        let estimates = estimate_mean_distances(oracle, level[0].s)?;
        for truth in level {
            let estimate = of_item(oracle, truth.item, |hyperedge| Ok(estimates[hyperedge as usize]))?;
            ratios.push((truth.s, estimate / truth.mean_distance));
        }
    }
    for (scores, ratios) in scopes(scores, &ratios, |&(s, _)| s) {
        scores.mape.add(Mean::of(ratios.iter().map(|(_, ratio)| (ratio - 1.0).abs())));
        scores.lar.add(Mean::of(ratios.iter().map(|(_, ratio)| ratio.ln().powi(2))));
    }
    Ok(())
}

/// The mean distance of a hyperedge, or the greatest among those of a vertex.
fn of_item(oracle: &Oracle, item: Drawn, of_hyperedge: impl Fn(u32) -> Result<f64>) -> Result<f64> {
    match item {
        Drawn::Edge(hyperedge) => of_hyperedge(hyperedge.0),
        Drawn::Vertex(vertex) => {
            let mut hyperedges = oracle.hyperedges_of(vertex.0)?.iter();
            hyperedges.try_fold(0.0, |most: f64, &hyperedge| Ok(most.max(of_hyperedge(hyperedge)?)))
        }
    }
}
