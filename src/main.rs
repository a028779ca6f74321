//! The `hyperdist` program.

fn main() {}
