//! Reads the whole hypergraph, and the graph of each level, from the store.
//!
//! Two hyperedges that are s-adjacent lie in a stored junction, or else one of them is wide at s. Format 2 says
//! which hyperedges are wide. Format 1 stores their links instead, as stars. There the centres of the stars are
//! taken to be wide and their leaves are ignored, so both formats are searched alike. Under a relative adjacency format 3
//! stores stars too, and those are walked.
//!
//! The levels above s-max are not stored, and come from [`HighLevels`].

use std::sync::Arc;

use super::Oracle;
use super::forest::Forest;
use super::graphs::SearchLevel;
use super::high_levels::HighLevels;
use super::lazy::Lazy;
use super::search::graph::Graph;
use super::search::hypergraph::Hypergraph;
use super::search::links::Links;
use super::search::nodes::{Nodes, Wide};
use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::rows::Rows;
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
            Ok(Hypergraph {
                vertices: Arc::new(vertices),
                hyperedges: Arc::new(hyperedges),
                adjacency: self.adjacency,
            })
        })
    }

    /// The graph of a checked level, which is read on first use and kept.
    #[inline]
    pub(crate) fn graph(&self, s: u32) -> Result<&Graph> {
        Ok(&self.level(s)?.graph)
    }

    #[inline]
    pub(super) fn level(&self, s: u32) -> Result<&SearchLevel> {
        if self.is_high(s) {
            return self.high_level(s);
        }
        self.graphs.levels.get_on_all_cores(s as usize - 1, || self.read_graph(s).map(SearchLevel::new))
    }

    fn high_level(&self, s: u32) -> Result<&SearchLevel> {
        let high = self.high_levels(&())?;
        let graphs = self.graphs.high_graphs.get_or_init(|| Lazy::new(high.graph_count()));
        let make = || Ok(Box::new(SearchLevel::new(high.graph(s, self.graphs.allowance.clone())?)));
        Ok(graphs.get(high.graph_number(s), make)?)
    }

    /// Whether the graph of a checked level has been made.
    pub(super) fn has_graph(&self, s: u32) -> bool {
        if !self.is_high(s) {
            return self.graphs.levels.peek(s as usize - 1).is_some();
        }
        let high = self.graphs.high.peek(0).zip(self.graphs.high_graphs.get());
        high.is_some_and(|(high, graphs)| graphs.peek(high.graph_number(s)).is_some())
    }

    /// The components of all levels above s-max, which are found on first use and kept.
    #[inline]
    pub(super) fn high_levels(&self, progress: &dyn Progress) -> Result<&HighLevels> {
        let find = || HighLevels::new(self.hypergraph()?, self.info().options.s_max, progress);
        self.graphs.high.get_on_all_cores(0, find)
    }

    /// Checks a level. If it is high, this finds its components now, where `progress` can show that and stop it.
    pub(crate) fn prepare_level(&self, s: u32, progress: &dyn Progress) -> Result<()> {
        if self.is_high(self.check_level(s)?) {
            self.high_levels(progress)?;
        }
        Ok(())
    }

    /// The number of hyperedges with at least s vertices, for a checked level.
    pub(crate) fn hyperedges_at(&self, s: u32) -> Result<u64> {
        Ok(match self.info().levels.get(s as usize - 1) {
            Some(stored) => stored.hyperedges,
            None => self.high_levels(&())?.hyperedges_at(s) as u64,
        })
    }

    /// The flat forest of all hyperedges, whose components are true at every s. No block of labels is kept for it.
    pub(crate) fn whole_forest(&self, progress: &dyn Progress) -> Result<Forest> {
        self.check_stored_level(1)?;
        let mut forest = self.high_levels(progress)?.forest.clone();
        let mut keys = self.store.keys(Table::Labels);
        keys.retain(|&BlockKey(s, _)| !self.is_high(s));
        progress.stage("reading components", keys.len() as u64);
        for of_level in keys.chunk_by(|a, b| a.0 == b.0).rev() {
            progress.check()?;
            let blocks = self.read_blocks(Table::Labels, of_level.to_vec(), |columns| {
                Ok(Vec::from_iter(self.stored_components(columns)?))
            })?;
            for (first, member) in blocks.into_iter().flatten() {
                forest.join(first, member, of_level[0].0);
            }
            progress.advance(of_level.len() as u64);
        }
        forest.flatten();
        Ok(forest)
    }

    fn read_graph(&self, s: u32) -> Result<Graph> {
        self.require_incidences("exact answers")?;
        if self.adjacency.at(s).one_vertex_joins() {
            return Ok(Graph::of_vertices(self.hypergraph()?));
        }
        let (junctions, stars) = self.read_junctions(s)?;
        Ok(self.add_links(s, junctions)?.with_stars(&stars))
    }

    /// The graph of some `junctions`, and of the links of the hyperedges that are wide at `s`.
    fn add_links(&self, s: u32, junctions: Rows) -> Result<Graph> {
        if self.info().layout.stores_all_links {
            return Ok(Graph::of_junctions(junctions, self.hyperedges.len() as usize));
        }
        let ever_wide = self.graphs.wide.get_on_all_cores(0, || self.read_wide())?;
        if ever_wide.iter().all(|wide| wide.from > s) {
            return Ok(Graph::of_junctions(junctions, self.hyperedges.len() as usize));
        }
        let hypergraph = self.hypergraph()?;
        let nodes = self.graphs.nodes.get(0, || Ok(Arc::new(Nodes::new(hypergraph, ever_wide))))?;
        let oracle = self.pinned();
        let component = |id| Ok(oracle.component(Hyperedge(id), s)?.map_or(id, |first| first.0));
        let links = Links::new(Arc::clone(nodes), s, self.graphs.allowance.clone(), &component)?;
        Ok(Graph::with_links(junctions, links))
    }

    /// The hyperedges of each stored junction of a level, and those of the centre and of the leaves of each star.
    fn read_junctions(&self, s: u32) -> Result<(Rows, Rows)> {
        let mut keys = self.store.keys(Table::Junctions);
        keys.retain(|&BlockKey(first_s, _)| first_s <= s);
        let blocks = self.read_blocks(Table::Junctions, keys, |columns| {
            let (mut junctions, mut stars) = (Rows::default(), Rows::default());
            let lists = |column| columns.lists(column, self.info().hyperedges);
            let rows = lists("hyperedges")?.zip(lists("neighbours")?).zip(columns.integers("last_s"));
            for ((members, leaves), _) in rows.filter(|&(_, &last_s)| last_s >= s) {
                if self.adjacency.is_relative() && !leaves.is_empty() {
                    stars.push(members.iter().copied());
                    stars.push(leaves.iter().copied());
                } else if members.len() > 1 {
                    junctions.push(members.iter().copied());
                }
            }
            Ok((junctions, stars))
        })?;
        let (junctions, stars) = blocks.into_iter().unzip();
        Ok((Rows::concat(junctions), Rows::concat(stars)))
    }

    /// The hyperedges that are wide at some level, rising.
    pub(super) fn read_wide(&self) -> Result<Vec<Wide>> {
        let table = if self.contents.is_some() { Table::Contents } else { Table::Junctions };
        let decode = if self.contents.is_some() { wide_in_contents } else { centres_of_stars };
        let blocks = self
            .read_blocks(table, self.store.keys(table), |columns| decode(columns, self.info().hyperedges))?;
        let mut wide = blocks.concat();
        if !self.adjacency.is_relative() && wide.iter().any(|wide| wide.from == 1) {
            return Err(Error::damaged(self.store.folder(), "a hyperedge is wide at s = 1"));
        }
        wide.sort_by_key(|wide| (wide.hyperedge, wide.from));
        wide.dedup_by_key(|wide| wide.hyperedge);
        Ok(wide)
    }

    /// Decodes blocks on all cores, and keeps none.
    pub(super) fn read_blocks<T: Send>(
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
    if wide.clone().any(|wide| u64::from(wide.hyperedge) >= hyperedges) {
        return Err("a wide hyperedge is out of range");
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
