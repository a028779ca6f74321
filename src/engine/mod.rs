//! What every stage of the build stands on: the exchange between workers, partitions, levels, their components
//! and the frontier loop.

pub(crate) mod components;
mod connect;
pub(crate) mod frontier;
pub(crate) mod id_set;
pub(crate) mod level;
pub(crate) mod mesh;
pub(crate) mod partition;
pub(crate) mod records;
pub(crate) mod routes;
pub(crate) mod search;
pub(crate) mod union_find;
