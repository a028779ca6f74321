//! The `hyperdist` program.

use libmimalloc_sys::{mi_option_set_default, mi_option_t};

#[global_allocator]
static ALLOCATOR: hyperdist::cli::Allocator = hyperdist::cli::Allocator;

/// mimalloc's `purge_delay`, for which its bindings have no name: the milliseconds that it keeps freed memory.
const PURGE_DELAY: mi_option_t = 15;

fn main() -> std::process::ExitCode {
    // A quarter of the usual second lowers the peak memory of a large build by a tenth, in the same time.
    // SAFETY: it stores a number for an option that exists, and there is no other thread yet to read it meanwhile.
    unsafe { mi_option_set_default(PURGE_DELAY, 250) };
    hyperdist::cli::main()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_option_that_is_shortened_is_the_delay_of_one_second() {
        // SAFETY: it reads an option that exists, and no test sets any.
        assert_eq!(unsafe { libmimalloc_sys::mi_option_get(super::PURGE_DELAY) }, 1000);
    }
}
