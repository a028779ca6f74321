//! Times exact queries.

fn main() {}
