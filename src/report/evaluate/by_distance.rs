//! The error by true distance. Random pairs are far apart, so here a source is drawn, and then a target at each distance.

use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::sample::Drawn;
use super::scores::{FARTHEST, Mean, Scores, scopes};
use crate::base::error::{Error, Result};
use crate::base::ids::{Hyperedge, Pair, Vertex};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::{Distance, Oracle};
use crate::report::kind::Kind;

/// A pair and its true distance.
pub(super) struct NearPair {
    pair: Pair,
    s: u32,
    distance: u32,
}

/// For each of the `sources`, which rise by s, a pair at each distance that it reaches.
pub(super) fn truths(
    reference: &Oracle,
    sources: Vec<(u32, Drawn)>,
    kind: Kind,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Vec<NearPair>> {
    let of_source =
        |(s, source)| progress.check().and_then(|()| pairs_from(reference, source, s, kind, seed));
    Ok(parallel::try_map(sources, of_source)?.into_iter().flatten().collect())
}

fn pairs_from(reference: &Oracle, source: Drawn, s: u32, kind: Kind, seed: u64) -> Result<Vec<NearPair>> {
    let (id, start) = match source {
        Drawn::Edge(hyperedge) => (hyperedge.0, vec![hyperedge.0]),
        Drawn::Vertex(vertex) => (vertex.0, reference.hyperedges_of(vertex.0)?.to_vec()),
    };
    // Two vertices are one further apart than their hyperedges.
    let extra = u32::from(kind == Kind::Vertex);
    let mut layers = Vec::new();
    reference.layers(&start, s, |steps, layer| {
        layers.push(layer.to_vec());
        ((steps + extra) as usize) < FARTHEST
    })?;

    let mut pairs = Vec::new();
    let mut seen: HashSet<u32> = HashSet::from([id]);
    for (layer, distance) in layers.into_iter().zip(extra..).filter(|&(_, distance)| distance > 0) {
        let mut targets = Vec::new();
        for hyperedge in layer {
            match kind {
                Kind::Vertex => {
                    targets.extend(reference.vertices_of(hyperedge)?.iter().filter(|&&v| seen.insert(v)))
                }
                _ => targets.push(hyperedge),
            }
        }
        // The least hash is a uniform draw, whatever the order of a layer.
        let hash =
            |target: &u32| xxh3_64_with_seed(&(u64::from(id) << 32 | u64::from(*target)).to_le_bytes(), seed);
        pairs.extend(targets.into_iter().min_by_key(hash).map(|target| {
            let pair = match kind {
                Kind::Edge => Pair::Edges(Hyperedge(id), Hyperedge(target)),
                Kind::Vertex => Pair::Vertices(Vertex(id), Vertex(target)),
                Kind::VertexEdge => Pair::VertexEdge(Vertex(id), Hyperedge(target)),
            };
            NearPair { pair, s, distance }
        }));
    }
    Ok(pairs)
}

/// Asks an oracle every pair in both ways, and adds how it did.
pub(super) fn score(oracle: &Oracle, truths: &[NearPair], scores: &mut [Scores]) -> Result<()> {
    let mut errors = Vec::new();
    for truth @ &NearPair { pair, s, distance } in truths {
        let error = |answer: Option<Distance>| match answer {
            Some(answer) if (answer.lower..=answer.upper).contains(&distance) => {
                Ok((answer.estimate - f64::from(distance)).abs())
            }
            _ => Err(Error::Disagreement(format!("the bounds and the search for {pair:?} at s = {s}"))),
        };
        errors.push((
            truth,
            [error(oracle.distance(pair, s)?)?, error(oracle.distance_from_labels(pair, s)?)?],
        ));
    }
    for (scores, errors) in scopes(scores, &errors, |(truth, _)| truth.s) {
        for (scores, distance) in scores.by_distance.iter_mut().zip(1..) {
            let errors =
                || errors.iter().filter(|(truth, _)| truth.distance == distance).map(|(_, errors)| errors);
            scores.queries.add(errors().count() as f64);
            for way in 0..2 {
                scores.mae[way].add(Mean::of(errors().map(|errors| errors[way])));
                scores.exact[way].add(Mean::of(errors().map(|errors| f64::from(errors[way] == 0.0))));
            }
        }
    }
    Ok(())
}
