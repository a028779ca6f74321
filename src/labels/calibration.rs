//! Where between its bounds a distance lies, as learnt from probe searches on the same hypergraph.

use serde::{Deserialize, Serialize};

use super::Evidence;

/// The models of one level, one for each kind of query.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibration {
    pub(crate) edge: Model,
    pub(crate) vertex_edge: Model,
    pub(crate) vertex: Model,
}

/// Maps evidence to an estimate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Model {}

/// A pair whose true distance a probe found.
pub(crate) struct Example {
    pub(crate) evidence: Evidence,
    pub(crate) distance: u32,
}

impl Model {
    pub(crate) fn fit(_examples: &[Example]) -> Model {
        Model {}
    }

    /// The estimate, or `None` where nothing was learnt and the midpoint stands.
    #[inline]
    pub(crate) fn estimate(&self, _evidence: &Evidence) -> Option<f64> {
        None
    }
}
