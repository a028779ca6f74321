//! `hyperdist._hyperdist`, the binding under the Python package. Its types are in `_hyperdist.pyi`.
//!
//! It decides nothing. The keywords of a build arrive as the program's flags, a question as the JSON of a
//! [`hyperdist::report::Request`], and rows leave as an Arrow stream.

mod arrays;
mod build;
mod call;
mod errors;
mod json;
mod oracle;

#[pyo3::pymodule]
mod _hyperdist {
    use std::ffi::OsString;
    use std::io::{self, Write};

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrays::{Matrix, Report};
    #[pymodule_export]
    use crate::build::{Build, Data, choose_columns};
    #[pymodule_export]
    use crate::oracle::Oracle;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Runs the program, which takes over the process's signals, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
        let status = py.detach(|| hyperdist::cli::main_from(words));
        // A Rust program does this as it exits, and ignores a failure too.
        let _ = io::stdout().flush();
        status
    }
}
