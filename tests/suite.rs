//! The tests of the library and the program, a folder for each subject: `cargo test --test suite oracle::`.
//!
//! They are one test program, because each further one would compile proptest's generic code and `common` again. Only
//! `cloud`, which forks, and `cluster`, which is also run with another codec, stand apart.

#![cfg(feature = "build")]

mod analysis;
#[cfg(feature = "cli")]
mod cli;
mod common;
mod input;
mod memory;
#[cfg(feature = "cli")]
mod oracle;
#[cfg(feature = "cli")]
mod paper;
mod readers;
mod report;
