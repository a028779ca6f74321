//! The arithmetic of labels, shared by the build and the reader.
//!
//! A label is a hyperedge's distances to the landmarks of its component, one for each lane. Two labels
//! `a` and `b` of one component bound the distance between their hyperedges by the triangle inequality:
//! `max |a[i] − b[i]| ≤ d ≤ min (a[i] + b[i])`.

mod calibration;
mod evidence;

pub(crate) use calibration::{Calibration, Example, Model};
pub(crate) use evidence::{Evidence, Fold};
