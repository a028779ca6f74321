//! The `hyperdist` program.

#[global_allocator]
static ALLOCATOR: hyperdist::cli::Allocator = hyperdist::cli::Allocator;

fn main() -> std::process::ExitCode {
    hyperdist::cli::main()
}
