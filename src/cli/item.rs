//! `--kind edge|vertex`, for the commands that treat hyperedges and vertices alike.

use std::borrow::Cow;

use clap::ValueEnum;

use crate::error::Result;
use crate::ids::{Hyperedge, Vertex};
use crate::oracle::Oracle;

/// What a command ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum ItemKind {
    /// Hyperedges
    Edge,
    /// Vertices
    Vertex,
}

/// A hyperedge or a vertex.
pub(super) trait Item: Copy + Ord + Send + Sync {
    /// What messages call it.
    const NOUN: &str;

    fn find(oracle: &Oracle, name: &str) -> Result<Self>;

    fn name(self, oracle: &Oracle) -> Result<Cow<'_, str>>;

    fn id(self) -> u32;
}

impl Item for Hyperedge {
    const NOUN: &str = "hyperedge";

    fn find(oracle: &Oracle, name: &str) -> Result<Self> {
        oracle.hyperedge(name)
    }

    fn name(self, oracle: &Oracle) -> Result<Cow<'_, str>> {
        oracle.hyperedge_name(self)
    }

    fn id(self) -> u32 {
        self.0
    }
}

impl Item for Vertex {
    const NOUN: &str = "vertex";

    fn find(oracle: &Oracle, name: &str) -> Result<Self> {
        oracle.vertex(name)
    }

    fn name(self, oracle: &Oracle) -> Result<Cow<'_, str>> {
        oracle.vertex_name(self)
    }

    fn id(self) -> u32 {
        self.0
    }
}
