//! What starts from a hypergraph: a build, a look at the input, and the line graph.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use hyperdist::report::{LineGraph, Request};
use hyperdist::{Error, OpenOptions, Update, Wording};
use pyo3::prelude::*;

use crate::arrays::{Report, import_array, import_table, worded};
use crate::oracle::Oracle;
use crate::{call, errors, json};

/// A hypergraph in memory.
#[pyclass(frozen, module = "hyperdist._hyperdist")]
pub(crate) struct Data(hyperdist::Data);

#[pymethods]
impl Data {
    /// `vertices` may name some that no hyperedge holds, as 64-bit integers or as large strings.
    #[staticmethod]
    #[pyo3(signature = (table, vertices = None))]
    fn from_table(table: &Bound<'_, PyAny>, vertices: Option<&Bound<'_, PyAny>>) -> PyResult<Data> {
        let (schema, batches) = import_table(table)?;
        let data = hyperdist::Data::from_batches(schema, batches);
        let Some(vertices) = vertices.map(import_array).transpose()? else { return Ok(Data(data)) };
        Ok(Data(match vertices.as_primitive_opt::<Int64Type>() {
            Some(integers) => data.with_vertices(integers.iter().flatten()),
            None => data.with_vertices(vertices.as_string::<i64>().iter().flatten()),
        }))
    }

    #[staticmethod]
    fn from_oracle(oracle: &Oracle) -> Data {
        Data(hyperdist::Data::from_oracle(oracle.shared()))
    }
}

/// The positions of the columns that name the hyperedges, and of those of the vertices and of that of times.
#[pyfunction]
pub(crate) fn choose_columns(
    table: &Bound<'_, PyAny>,
    flags: Vec<OsString>,
) -> PyResult<(Vec<usize>, Vec<usize>, Option<usize>)> {
    let (schema, _) = import_table(table)?;
    let input = parse(flags)?.input;
    let (hyperedges, vertices) =
        hyperdist::Data::choose_columns(&schema, &input).map_err(errors::from_library)?;
    Ok((
        hyperedges,
        vertices,
        hyperdist::Data::choose_time_column(&schema, &input).map_err(errors::from_library)?,
    ))
}

/// The inputs and options of a build.
#[pyclass(frozen, module = "hyperdist._hyperdist")]
pub(crate) struct Build(hyperdist::Build);

#[pymethods]
impl Build {
    #[new]
    fn new(flags: Vec<OsString>, paths: Vec<PathBuf>, data: Vec<PyRef<'_, Data>>) -> PyResult<Build> {
        let mut build = parse(flags)?;
        // What is given replaces the inputs of a job file.
        if !paths.is_empty() || !data.is_empty() {
            build.inputs = paths;
            build.data = data.iter().map(|data| data.0.clone()).collect();
        }
        Ok(Build(build))
    }

    #[getter]
    fn is_stored(&self) -> bool {
        !self.0.out.as_os_str().is_empty()
    }

    #[getter]
    fn is_dual(&self) -> bool {
        self.0.options.dual
    }

    fn run(&self, py: Python<'_>, bar: Option<&Bound<'_, PyAny>>) -> PyResult<Oracle> {
        let build = self.0.clone();
        let is_stored = self.is_stored();
        let oracle = call::long(py, bar, move |progress| {
            if !is_stored {
                return build.run_in_memory(progress);
            }
            build.run(progress)?;
            hyperdist::Oracle::open(&build.out)
        })?;
        Ok(oracle.into())
    }

    /// Adds these inputs to an oracle. The result is at `out`, or else where the oracle is: in its folder, or in memory.
    fn update(
        &self,
        py: Python<'_>,
        oracle: &Oracle,
        remove: Vec<String>,
        remove_file: Option<PathBuf>,
        cache_limit: Option<u64>,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Oracle> {
        let (build, oracle) = (self.0.clone(), oracle.shared());
        let mut update = Update::new(oracle.location().unwrap_or(Path::new("")));
        update.out = self.is_stored().then_some(build.out);
        (update.inputs, update.data, update.input) = (build.inputs, build.data, build.input);
        (update.workers, update.force, update.cluster) = (build.workers, build.force, build.cluster);
        (update.remove, update.remove_file) = (remove, remove_file);
        let mut open = OpenOptions::default();
        open.cache_limit = cache_limit;
        let updated = call::long(py, bar, move |progress| {
            match (oracle.location().is_some(), &update.out) {
                (true, _) => update.run(progress)?,
                (false, Some(out)) => update.run_from(oracle, out, progress)?,
                (false, None) => return update.run_in_memory(oracle, progress),
            };
            hyperdist::Oracle::open_with(update.out.as_ref().unwrap_or(&update.oracle), &open)
        })?;
        Ok(updated.into())
    }

    /// Builds in memory only what a request needs.
    fn run_for(&self, py: Python<'_>, request: &str, bar: Option<&Bound<'_, PyAny>>) -> PyResult<Oracle> {
        let request: Request = json::request(request)?;
        let build = self.0.clone();
        call::long(py, bar, move |progress| request.oracle_from(&build, progress)).map(Oracle::from)
    }

    /// How the input would be read, with its first hyperedges, and the warnings of reading those.
    fn inspect(&self, py: Python<'_>, hyperedges: usize) -> PyResult<(String, Vec<String>)> {
        let build = self.0.clone();
        let inspection = call::long(py, None, move |_| build.inspect(hyperedges))?;
        Ok((inspection.to_string(), worded(&inspection.warnings)))
    }

    fn line_graph(
        &self,
        py: Python<'_>,
        request: &str,
        out: Option<PathBuf>,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Report> {
        let request: LineGraph = json::request(request)?;
        let build = self.0.clone();
        let report = call::long(py, bar, move |progress| match out {
            None => request.run(&build, progress),
            Some(path) => request.write(&build, path, progress),
        });
        report.map(Report::from)
    }
}

/// Reads flags as `hyperdist build` does. A complaint speaks of keywords.
fn parse(flags: Vec<OsString>) -> PyResult<hyperdist::Build> {
    hyperdist::cli::build_from_flags(flags).map_err(|error| match error {
        Error::InvalidOption(complaint) => {
            errors::invalid_value(without_flags(&Wording::Python.apply(complaint)))
        }
        other => errors::from_library(other),
    })
}

/// Respells each `'--s-max <S>'` of the argument parser as a keyword.
fn without_flags(complaint: &str) -> String {
    let mut respelt = String::new();
    let mut rest = complaint;
    while let Some((before, after)) = rest.split_once("--") {
        let name_end = after.find(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        let (name, tail) = after.split_at(name_end.unwrap_or(after.len()));
        let past_value = tail.strip_prefix(" <").and_then(|value| Some(value.split_once('>')?.1));
        respelt += &format!("{}{}=", before.trim_end_matches('\''), name.replace('-', "_"));
        rest = past_value.unwrap_or(tail).trim_start_matches('\'');
    }
    respelt + rest
}
