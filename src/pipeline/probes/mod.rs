//! Probes: searches from random hyperedges and vertices, which show true distances on the hypergraph being built.
//!
//! - [`training`] teaches the estimator of lanes, from probes that ride in the lanes that landmarks leave free.
//! - [`sample`] draws probes and their targets in a level's regions. Pruned labels are fitted and judged on one.
//! - [`trial`] judges lanes on a sample of its own, which their estimator has never seen.
//!
//! Every draw is a hash of the seed and an id, and no sample grows with the hypergraph.

pub(super) mod sample;
pub(super) mod training;
pub(super) mod trial;
pub(super) mod vertices;
