//! The arithmetic of labels, shared by the build and the reader.
//!
//! A label is a hyperedge's distances to the landmarks of its component, one for each lane. Two labels
//! `a` and `b` of one component bound the distance between their hyperedges by the triangle inequality:
//! `max |a[i] − b[i]| ≤ d ≤ min (a[i] + b[i])`.

mod calibration;
mod evidence;
#[cfg(feature = "build")]
mod fit;
mod vector;

pub(crate) use calibration::{Calibration, Model};
pub(crate) use evidence::{Evidence, Fold};
#[cfg(feature = "build")]
pub(crate) use fit::Example;
pub(crate) use vector::OVERREAD;
