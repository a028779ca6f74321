//! Reading hypergraphs as people have them.
//!
//! A [`Plan`] is made once in each process: it lists the sources, which are files or [`Data`] in memory, and
//! detects how each is read. Every worker then reads its own [`Part`].

mod benson;
mod choice;
mod columnar;
mod columns;
mod data;
mod delimited;
mod detect;
mod file;
mod gmt;
#[cfg(any(test, fuzzing))]
pub(crate) mod harness;
mod hg;
mod hif;
mod hmetis;
mod interner;
mod konect;
mod mtx;
mod name;
mod numbered;
mod options;
mod part;
mod paths;
mod plan;
mod ranges;
mod reading;
mod sample;
mod separators;
mod stored;
mod table;
#[cfg(test)]
pub(crate) mod tests;

pub use data::Data;
pub use name::Name;
pub use options::{InputFormat, InputOptions};
pub(crate) use part::Part;
pub(crate) use plan::Plan;
