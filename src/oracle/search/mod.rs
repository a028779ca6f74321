//! Searches, and the graphs that they walk. Nothing here reads the store or looks at a label.
//!
//! A level is a [`graph::Graph`]. Its *nodes* are hyperedges, and two of them are adjacent if a *junction*
//! holds both or a *link* joins them. Junctions are stored. Links, which wide hyperedges have, are counted when
//! a search needs them, so memory follows the incidences and not the line graph.
//!
//! | search | answers |
//! |---|---|
//! | [`meeting`] | The distance between two sets of hyperedges, from both ends. |
//! | [`shortcuts`] | The same, faster, on a graph that only many queries repay. |
//! | [`matrix`] | The same, faster still, on a level of few junctions. |
//! | [`compass`] | Which way a meeting need not go, once many queries have repaid it. |
//! | [`corridor`] | All shortest walks between two sets, and the first of them. |
//! | [`sweep`] | Every distance from up to 128 sets at once. |

pub(super) mod compass;
pub(super) mod corridor;
pub(crate) mod graph;
pub(crate) mod hypergraph;
mod layers;
pub(super) mod links;
pub(super) mod matrix;
pub(super) mod meeting;
mod node_set;
mod nodes;
pub(super) mod overlaps;
pub(super) mod shortcuts;
pub(crate) mod sweep;
mod sweep_links;
#[cfg(test)]
mod tests;
mod wave;
