//! Landmarks: how many each component gets, and which hyperedges they are.

use serde::{Deserialize, Serialize};

/// What assignment knows of an s-component of two or more hyperedges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Component {
    /// Its level.
    pub(crate) s: u8,
    /// Its id: the lowest id among its hyperedges.
    pub(crate) id: u32,
    /// The number of its hyperedges.
    pub(crate) size: u32,
    /// Whether one junction holds all of it, so that every distance in it is 1.
    pub(crate) clique: bool,
}
