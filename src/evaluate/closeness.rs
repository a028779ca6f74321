//! The error of the paper's closeness, the mean distance to the rest of a component.
//!
//! MAPE is the mean of `|estimate − truth| / truth`, and LAR the mean of `ln²(estimate / truth)`.

use super::proceed;
use super::sample::Item;
use super::scores::{Mean, Scores, scopes};
use crate::analysis::{Centrality, Method};
use crate::error::{Error, Result};
use crate::oracle::Oracle;
use crate::parallel;
use crate::progress::Progress;

/// A hyperedge or a vertex, and its true mean distance.
pub(super) struct Truth {
    s: u32,
    item: Item,
    mean_distance: f64,
}

/// Searches from each source, or from each of its hyperedges.
pub(super) fn truths(
    reference: &Oracle,
    sources: Vec<(u32, Item)>,
    progress: &dyn Progress,
) -> Result<Vec<Truth>> {
    let search = |hyperedge: u32, s: u32| {
        proceed(progress)?;
        let (mut sum, mut size) = (0, 0);
        reference.layers(&[hyperedge], s, |distance, layer| {
            (sum, size) = (sum + u64::from(distance) * layer.len() as u64, size + layer.len());
            true
        })?;
        Ok(sum as f64 / (size - 1).max(1) as f64)
    };
    let truth = |(s, item)| {
        let mean_distance = match item {
            Item::Edge(hyperedge) => search(hyperedge.0, s)?,
            Item::Vertex(vertex) => (reference.hyperedges_of(vertex.0)?.iter())
                .try_fold(0.0, |most: f64, &hyperedge| search(hyperedge, s).map(|mean| most.max(mean)))?,
        };
        Ok(Truth { s, item, mean_distance })
    };
    parallel::try_map(sources, truth)
}

/// Adds how an oracle's estimates compare. The truths rise by s.
pub(super) fn score(oracle: &Oracle, truths: &[Truth], scores: &mut [Scores]) -> Result<()> {
    let mut ratios = Vec::new();
    for level in truths.chunk_by(|a, b| a.s == b.s) {
        let (s, mut edges, mut vertices) = (level[0].s, Vec::new(), Vec::new());
        match level[0].item {
            Item::Edge(_) => edges = oracle.closeness(s, Method::Estimate, &())?,
            Item::Vertex(_) => vertices = oracle.vertex_closeness(s, Method::Estimate, &())?,
        }
        for truth in level {
            let estimate = match truth.item {
                Item::Edge(id) => mean_distance(&edges, id),
                Item::Vertex(id) => mean_distance(&vertices, id),
            };
            let estimate = estimate.ok_or_else(|| Error::Disagreement(format!("two oracles at s = {s}")))?;
            ratios.push((s, estimate / truth.mean_distance));
        }
    }
    for (scores, ratios) in scopes(scores, &ratios, |&(s, _)| s) {
        scores.mape.add(Mean::of(ratios.iter().map(|(_, ratio)| (ratio - 1.0).abs())));
        scores.lar.add(Mean::of(ratios.iter().map(|(_, ratio)| ratio.ln().powi(2))));
    }
    Ok(())
}

fn mean_distance<Id: Copy + Ord>(rows: &[Centrality<Id>], id: Id) -> Option<f64> {
    rows.binary_search_by_key(&id, |row| row.id).ok().map(|at| rows[at].mean_distance)
}
