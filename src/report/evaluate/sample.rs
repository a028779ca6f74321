//! Draws the questions, as many for each s: a pair drawn from all would seldom be connected at a high s.

use std::ops::RangeInclusive;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::analysis::Components;
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Pair, Vertex};
use crate::base::rows::Rows;
use crate::oracle::Oracle;
use crate::report::kind::Kind;

/// How pairs are drawn.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Sampling {
    /// From any s-component of three or more, each equally often; a pair is asked its whole profile
    Paper,
    /// From s-components in proportion to their sizes; a pair is asked at that s
    BySize,
}

/// A hyperedge or a vertex.
#[derive(Clone, Copy)]
pub(super) enum Drawn {
    Edge(Hyperedge),
    Vertex(Vertex),
}

/// What there is to draw from.
pub(super) struct Sampler {
    kind: Kind,
    /// For each level, the hyperedges of each component of two or more.
    levels: Vec<Rows>,
    /// The vertices of each hyperedge, if an end is a vertex.
    vertices: Rows,
}

impl Sampler {
    pub(super) fn new(oracle: &Oracle, kind: Kind) -> Result<Sampler> {
        let level = |s| Ok(Components::read(oracle, s, &())?.members);
        let levels = (1..=oracle.info().options.s_max).map(level).collect::<Result<_>>()?;
        let mut vertices = Rows::default();
        if kind != Kind::Edge {
            for vertex in oracle.vertices() {
                vertices.push(oracle.hyperedges_of(vertex.0)?.iter().copied());
            }
            vertices = vertices.transpose(oracle.hyperedges().len());
        }
        Ok(Sampler { kind, levels, vertices })
    }

    /// `count` pairs for each s, each with the levels to ask it at. A vertex is one of a hyperedge that was drawn.
    pub(super) fn pairs(
        &self,
        sampling: Sampling,
        count: u32,
        seed: u64,
    ) -> Vec<(Pair, RangeInclusive<u32>)> {
        let (mut random, mut pairs) = (Pcg64::seed_from_u64(seed), Vec::new());
        for (level, s) in self.levels.iter().zip(1..).filter(|(level, _)| level.len() > 0) {
            let large: Vec<&[u32]> = level.iter().filter(|members| members.len() > 2).collect();
            for _ in 0..count {
                let (members, levels) = if sampling == Sampling::Paper {
                    let Some(&members) = large.choose(&mut random) else { break };
                    (members, 1..=self.levels.len() as u32)
                } else {
                    (level.row(level.locate(random.random_range(0..level.ids().len())).0 as u32), s..=s)
                };
                let first = random.random_range(0..members.len());
                let second = (first + random.random_range(1..members.len())) % members.len();
                pairs.extend(
                    self.pair(members[first], members[second], &mut random).map(|pair| (pair, levels)),
                );
            }
        }
        pairs
    }

    /// The pair for two hyperedges, unless it is one vertex twice.
    fn pair(&self, e: u32, f: u32, random: &mut Pcg64) -> Option<Pair> {
        let mut vertex = |hyperedge: u32| self.vertices.row(hyperedge).choose(random).copied().map(Vertex);
        match self.kind {
            Kind::Edge => Some(Pair::Edges(Hyperedge(e), Hyperedge(f))),
            Kind::Vertex => vertex(e).zip(vertex(f)).filter(|(u, v)| u != v).map(Pair::from),
            Kind::VertexEdge => Some(Pair::VertexEdge(vertex(e)?, Hyperedge(f))),
        }
    }

    /// For each s in turn, up to `count` distinct hyperedges that have an s-neighbour, or vertices of such.
    pub(super) fn sources(&self, count: usize, seed: u64) -> Vec<(u32, Drawn)> {
        let (mut random, mut sources) = (Pcg64::seed_from_u64(seed), Vec::new());
        for (level, s) in self.levels.iter().zip(1..) {
            let mut draw = |ids: &[u32], item: fn(u32) -> Drawn| {
                sources.extend(ids.sample(&mut random, count).map(|&id| (s, item(id))));
            };
            if self.kind == Kind::Edge {
                draw(level.ids(), |id| Drawn::Edge(Hyperedge(id)));
            } else {
                let mut vertices: Vec<u32> =
                    level.ids().iter().flat_map(|&hyperedge| self.vertices.row(hyperedge)).copied().collect();
                vertices.sort_unstable();
                vertices.dedup();
                draw(&vertices, |id| Drawn::Vertex(Vertex(id)));
            }
        }
        sources
    }
}
