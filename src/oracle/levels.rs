//! Reads the whole hypergraph, and the graph of each level, from the store.
//!
//! Two hyperedges that are s-adjacent lie in a stored junction, or else one of them is wide at s. Format 2 says
//! which hyperedges are wide. Format 1 stores their links instead, as stars. There the centres of the stars are
//! taken to be wide and their leaves are ignored, so both formats are searched alike.

use std::sync::Arc;

use super::Oracle;
use super::graphs::Level;
use super::search::graph::Graph;
use super::search::hypergraph::Hypergraph;
use super::search::links::Links;
use super::search::overlaps::{OverlapIndex, Wide};
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::parallel;
use crate::rows::Rows;
use crate::sort_few::SortFew;
use crate::store::{BlockKey, Columns, Table};

impl Oracle {
    /// All incidences from both sides, which are read on first use and kept.
    #[inline]
    pub(crate) fn hypergraph(&self) -> Result<&Hypergraph> {
        self.require_incidences("exact answers")?;
        self.graphs.hypergraph.get_on_all_cores(0, || {
            let hyperedges = self.incidences.read_all(&self.store)?;
            let vertices = match &self.contents {
                Some(contents) => contents.read_all(&self.store)?,
                None => hyperedges.transpose(self.hyperedges.len() as usize),
            };
            Ok(Hypergraph { vertices: Arc::new(vertices), hyperedges: Arc::new(hyperedges) })
        })
    }

    /// The graph of a checked level, which is read on first use and kept.
    #[inline]
    pub(crate) fn graph(&self, s: u32) -> Result<&Graph> {
        Ok(&self.level(s)?.graph)
    }

    #[inline]
    pub(super) fn level(&self, s: u32) -> Result<&Level> {
        self.graphs.levels.get_on_all_cores(s as usize - 1, || self.read_graph(s).map(Level::new))
    }

    fn read_graph(&self, s: u32) -> Result<Graph> {
        self.require_incidences("exact answers")?;
        if s == 1 {
            return Ok(Graph::of_vertices(self.hypergraph()?));
        }
        let junctions = self.read_junctions(s)?;
        if self.info().layout.stores_all_links {
            return Ok(Graph::of_junctions(junctions, self.hyperedges.len() as usize));
        }
        let ever_wide = self.graphs.wide.get_on_all_cores(0, || self.read_wide())?;
        let wide: Vec<u32> =
            ever_wide.iter().filter(|wide| wide.from <= s).map(|wide| wide.hyperedge).collect();
        if wide.is_empty() {
            return Ok(Graph::of_junctions(junctions, self.hyperedges.len() as usize));
        }
        let hypergraph = self.hypergraph()?;
        if Graph::suits_pairs(hypergraph, &wide) {
            return Ok(Graph::with_pairs(junctions, hypergraph, &wide, s));
        }
        let index = self.graphs.index.get(0, || Ok(Arc::new(OverlapIndex::new(hypergraph, ever_wide))))?;
        let oracle = self.pinned();
        let component = |id| Ok(oracle.component(Hyperedge(id), s)?.map_or(id, |first| first.0));
        let links = Links::new(Arc::clone(index), s, self.graphs.allowance.clone(), &component)?;
        Ok(Graph::with_links(junctions, links))
    }

    /// The hyperedges of each junction of a level above 1.
    fn read_junctions(&self, s: u32) -> Result<Rows> {
        let mut keys = self.store.keys(Table::Junctions);
        keys.retain(|&BlockKey(first_s, _)| first_s <= s);
        let blocks = self.read_blocks(Table::Junctions, keys, |columns| {
            let rows = columns.lists("hyperedges", self.info().hyperedges)?.zip(columns.integers("last_s"));
            let of_level = rows.filter(|&(members, &last_s)| members.len() > 1 && last_s >= s);
            Ok(of_level.map(|(members, _)| members.iter().copied()).collect::<Rows>())
        })?;
        Ok(Rows::concat(blocks))
    }

    /// The hyperedges that are wide at some level, rising.
    pub(super) fn read_wide(&self) -> Result<Vec<Wide>> {
        let table = if self.contents.is_some() { Table::Contents } else { Table::Junctions };
        let decode = if self.contents.is_some() { wide_in_contents } else { centres_of_stars };
        let blocks = self
            .read_blocks(table, self.store.keys(table), |columns| decode(columns, self.info().hyperedges))?;
        let mut wide = blocks.concat();
        wide.sort_few_by_key(|wide| (wide.hyperedge, wide.from));
        wide.dedup_by_key(|wide| wide.hyperedge);
        Ok(wide)
    }

    /// Decodes blocks on all cores, and keeps none.
    fn read_blocks<T: Send>(
        &self,
        table: Table,
        keys: Vec<BlockKey>,
        decode: impl Fn(&Columns) -> Result<T, &'static str> + Sync,
    ) -> Result<Vec<T>> {
        parallel::collect(keys.len(), 1, |at| self.store.block(table, keys[at], &decode))
    }
}

/// The wide hyperedges in a block of `contents`.
fn wide_in_contents(columns: &Columns, hyperedges: u64) -> Result<Vec<Wide>, &'static str> {
    let rows = columns.integers("hyperedge").iter().zip(columns.integers("wide_from"));
    let wide = rows.filter(|&(_, &from)| from != 0).map(|(&hyperedge, &from)| Wide { hyperedge, from });
    if wide.clone().any(|wide| wide.from == 1 || u64::from(wide.hyperedge) >= hyperedges) {
        return Err("a wide hyperedge or its level is out of range");
    }
    Ok(wide.collect())
}

/// The centres of the stars in a block of `junctions`, with repeats.
fn centres_of_stars(columns: &Columns, hyperedges: u64) -> Result<Vec<Wide>, &'static str> {
    let rows = columns.lists("hyperedges", hyperedges)?.zip(columns.lists("neighbours", hyperedges)?);
    let mut wide = Vec::new();
    for ((centre, leaves), &from) in rows.zip(columns.integers("first_s")) {
        if !leaves.is_empty() {
            wide.extend(centre.iter().map(|&hyperedge| Wide { hyperedge, from }));
        }
    }
    Ok(wide)
}
