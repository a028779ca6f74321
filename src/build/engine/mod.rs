//! What every stage of the build stands on.
//!
//! - The exchange between workers: [`mesh`] for collectives, [`stream`] for bulk rows, [`routes`] for things
//!   that several workers share, and [`partition`] for who owns which ids.
//! - A worker's share of one value of s: its [`level`] and the level's [`components`].
//! - Breadth-first search: [`frontier`] runs a sweep of 64 [`lanes`], a [`step`] at a time. [`swept`] reads its
//!   distances as [`sliced`] rows.

mod channel;
pub(crate) mod components;
mod connect;
mod deep_sweep;
mod dense_sweep;
mod direct;
pub(crate) mod frontier;
pub(crate) mod ids;
pub(crate) mod lanes;
pub(crate) mod level;
pub(crate) mod memory;
mod merge;
pub(crate) mod mesh;
pub(crate) mod partition;
pub(crate) mod records;
pub(crate) mod routes;
pub(crate) mod shared;
pub(crate) mod sliced;
mod step;
pub(crate) mod stream;
pub(crate) mod swept;
pub(crate) mod union_find;
