//! The build and the reader, through the library.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod dense;
mod estimates;
mod formats;
mod properties;
mod real_data;
mod shapes;
