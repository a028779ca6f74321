//! Builds by several processes of the real program, on loopback: what they answer, and how they fail.

#![cfg(all(unix, feature = "cli"))]

mod answers;
mod failing;
mod folder;
mod harness;
#[path = "../common/signals.rs"]
mod signals;
mod starting;
mod wire;
