//! Searches, and the graphs that they walk. Nothing here reads the store or looks at a label.
//!
//! A level is a [`graph::Graph`]. Its *nodes* are hyperedges, and two of them are adjacent if a *junction*
//! holds both or a *link* joins them. Junctions are stored. Links, which wide hyperedges have, are counted when
//! a search needs them, so memory follows the incidences and not the line graph.
//!
//! | search | answers |
//! |---|---|
//! | [`bidirectional`] | The distance between two sets of hyperedges, from both ends. |
//! | [`lower_bounds`] | Which way that search need not go, once many queries have repaid it. |
//! | [`shortcuts`] | The same distance, faster, on a large level that has had many queries. |
//! | [`matrix`] | The same, faster still, on a level of few junctions. |
//! | [`shortest_walks`] | All shortest walks between two sets, and the first of them. |
//! | [`sweep`] | Every distance from up to 128 sets at once. |
//! | [`plain`] | Every distance from one hyperedge. |
//! | [`timeline`] | Every distance from one set, by walks that respect time. |

mod arrivals;
pub(super) mod bidirectional;
pub(crate) mod graph;
pub(crate) mod hypergraph;
mod layers;
pub(super) mod links;
pub(super) mod lower_bounds;
pub(super) mod matrix;
mod node_set;
pub(super) mod nodes;
pub(crate) mod plain;
pub(super) mod shortcuts;
pub(super) mod shortest_walks;
pub(crate) mod sweep;
mod sweep_links;
#[cfg(test)]
mod tests;
pub(super) mod timeline;
