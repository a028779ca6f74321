//! Draws the questions, as many for each s: a pair drawn from all would seldom be connected at a high s.

use std::ops::RangeInclusive;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::Questions;
use crate::analysis::Components;
use crate::error::Result;
use crate::ids::{Hyperedge, Pair, Vertex};
use crate::oracle::Oracle;
use crate::rows::Rows;

/// How pairs are drawn.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Sample {
    /// From any s-component of three or more, each equally often; a pair is asked its whole profile
    Paper,
    /// From s-components in proportion to their sizes; a pair is asked at that s
    BySize,
}

/// What the ends of a pair are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    Edges,
    Vertices,
    VertexEdge,
}

/// A hyperedge or a vertex.
#[derive(Clone, Copy)]
pub(super) enum Item {
    Edge(Hyperedge),
    Vertex(Vertex),
}

/// What there is to draw from.
pub(super) struct Sampler {
    ends: Ends,
    /// For each level, the hyperedges of each component of two or more.
    levels: Vec<Rows>,
    /// The vertices of each hyperedge, if an end is a vertex.
    vertices: Rows,
}

impl Sampler {
    pub(super) fn new(oracle: &Oracle, ends: Ends) -> Result<Sampler> {
        let level = |s| Ok(Components::read(oracle, s, &())?.members);
        let levels = (1..=oracle.info().options.s_max).map(level).collect::<Result<_>>()?;
        let mut vertices = Rows::default();
        if ends != Ends::Edges {
            for vertex in oracle.vertices() {
                vertices.push(oracle.hyperedges_of(vertex.0)?.iter().copied());
            }
            vertices = vertices.transpose(oracle.hyperedges().len());
        }
        Ok(Sampler { ends, levels, vertices })
    }

    /// Pairs, each with the levels to ask it at. A vertex is one of a hyperedge that was drawn.
    pub(super) fn pairs(&self, questions: &Questions, seed: u64) -> Vec<(Pair, RangeInclusive<u32>)> {
        let (mut random, mut pairs) = (Pcg64::seed_from_u64(seed), Vec::new());
        for (level, s) in self.levels.iter().zip(1..).filter(|(level, _)| level.len() > 0) {
            let large: Vec<&[u32]> = level.iter().filter(|members| members.len() > 2).collect();
            for _ in 0..questions.pairs {
                let (members, levels) = if questions.sample == Sample::Paper {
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
        match self.ends {
            Ends::Edges => Some(Pair::Edges(Hyperedge(e), Hyperedge(f))),
            Ends::Vertices => vertex(e).zip(vertex(f)).filter(|(u, v)| u != v).map(Pair::from),
            Ends::VertexEdge => Some(Pair::VertexEdge(vertex(e)?, Hyperedge(f))),
        }
    }

    /// For each s in turn, up to `count` distinct hyperedges that have an s-neighbour, or vertices of such.
    pub(super) fn sources(&self, count: u32, seed: u64) -> Vec<(u32, Item)> {
        let (mut random, mut sources) = (Pcg64::seed_from_u64(seed), Vec::new());
        for (level, s) in self.levels.iter().zip(1..) {
            let mut draw = |ids: &[u32], item: fn(u32) -> Item| {
                sources.extend(ids.sample(&mut random, count as usize).map(|&id| (s, item(id))));
            };
            if self.ends == Ends::Edges {
                draw(level.ids(), |id| Item::Edge(Hyperedge(id)));
            } else {
                let mut vertices: Vec<u32> =
                    level.ids().iter().flat_map(|&hyperedge| self.vertices.row(hyperedge)).copied().collect();
                vertices.sort_unstable();
                vertices.dedup();
                draw(&vertices, |id| Item::Vertex(Vertex(id)));
            }
        }
        sources
    }
}
