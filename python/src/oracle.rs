//! An open oracle.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use arrow_array::cast::AsArray;
use arrow_array::types::UInt32Type;
use hyperdist::report::{self, Ids, ItemKind, ItemName, Kind, Levels, Request};
use hyperdist::{Distance, ExportFormat, OpenOptions, Progress};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBool, PyInt, PyString};
use rayon::prelude::*;

use crate::arrays::{Matrix, Report, import_array, worded};
use crate::{call, errors, json};

/// The first searches at a level read what they need from storage, so this many are run as long calls.
const COLD_SEARCHES: u32 = 100;

/// A lower bound, an upper bound and an estimate.
type Answer = Option<(u32, u32, f64)>;

#[pyclass(frozen, module = "hyperdist._hyperdist")]
pub(crate) struct Oracle {
    oracle: Arc<hyperdist::Oracle>,
    is_remote: bool,
    /// For each s from 1, how many searches `distance` has made, up to [`COLD_SEARCHES`].
    searches: Vec<AtomicU32>,
}

impl From<hyperdist::Oracle> for Oracle {
    fn from(oracle: hyperdist::Oracle) -> Oracle {
        Oracle {
            is_remote: oracle.location().is_some_and(|location| !location.is_absolute()),
            searches: (0..oracle.info().options.s_max).map(|_| AtomicU32::new(0)).collect(),
            oracle: Arc::new(oracle),
        }
    }
}

#[pymethods]
impl Oracle {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, cache_limit: Option<u64>) -> PyResult<Oracle> {
        let mut options = OpenOptions::default();
        options.cache_limit = cache_limit;
        call::long(py, None, move |_| hyperdist::Oracle::open_with(path, &options)).map(Oracle::from)
    }

    #[getter]
    fn path(&self) -> Option<&OsStr> {
        self.oracle.location().map(|location| location.as_os_str())
    }

    fn info(&self) -> String {
        report::summary_json(self.oracle.info()).to_string()
    }

    fn summary(&self) -> String {
        report::contents(self.oracle.info())
    }

    fn warnings(&self) -> Vec<String> {
        worded(&self.oracle.info().warnings)
    }

    /// The names of all hyperedges, or of all vertices.
    fn names(&self, py: Python<'_>, of_vertices: bool) -> PyResult<Report> {
        let names = self.long(py, None, move |oracle, _| match of_vertices {
            true => ItemKind::Vertex.names(oracle, 0..oracle.vertices().len()),
            false => ItemKind::Edge.names(oracle, 0..oracle.hyperedges().len()),
        });
        names.map(Report::from)
    }

    fn vertices_of(&self, py: Python<'_>, hyperedge: String) -> PyResult<Report> {
        let names = self.long(py, None, move |oracle, _| {
            let vertices = oracle.hyperedge_vertices(oracle.hyperedge(&hyperedge)?)?;
            ItemKind::Vertex.names(oracle, vertices.iter().map(|vertex| vertex.index()))
        });
        names.map(Report::from)
    }

    fn hyperedges_of(&self, py: Python<'_>, vertex: String) -> PyResult<Report> {
        let names = self.long(py, None, move |oracle, _| {
            let hyperedges = oracle.vertex_hyperedges(oracle.vertex(&vertex)?)?;
            ItemKind::Edge.names(oracle, hyperedges.iter().map(|hyperedge| hyperedge.index()))
        });
        names.map(Report::from)
    }

    /// The bounds and the estimate, or `None` if an argument is not a plain string, integer or boolean.
    fn distance<'py>(
        &self,
        source: &Bound<'py, PyAny>,
        target: &Bound<'py, PyAny>,
        s: &Bound<'py, PyAny>,
        kind: &Bound<'py, PyAny>,
        exact: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = source.py();
        let (Some(source), Some(target), Ok(s), Some(kind), Ok(exact)) =
            (Id::new(source), Id::new(target), s.extract(), plain_kind(kind), exact.cast::<PyBool>())
        else {
            return Ok(None);
        };
        let triple = match self.answer(py, kind, [source, target], s, exact.is_true())? {
            Some(finite) => finite.into_pyobject(py)?,
            None => (f64::INFINITY, f64::INFINITY, f64::INFINITY).into_pyobject(py)?,
        };
        Ok(Some(triple.into_any()))
    }

    /// Three rows, of lower bounds, upper bounds and estimates, with a column for each pair.
    fn batch(
        &self,
        query: &str,
        sources: &Bound<'_, PyAny>,
        targets: &Bound<'_, PyAny>,
        s: &Bound<'_, PyAny>,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Matrix> {
        let mut query: report::Query = json::request(query)?;
        query.sources = Ids::try_from(import_array(sources)?).map_err(errors::from_library)?;
        query.targets = Ids::try_from(import_array(targets)?).map_err(errors::from_library)?;
        query.s = match s.extract() {
            Ok(s) => Levels::One(s),
            Err(_) => Levels::Each(import_array(s)?.as_primitive::<UInt32Type>().values().to_vec()),
        };
        self.long(s.py(), bar, move |oracle, progress| Ok(to_rows(&query.distances(oracle, progress)?)))
    }

    fn ask(
        &self,
        py: Python<'_>,
        request: &str,
        out: Option<PathBuf>,
        format: Option<&str>,
        picture: Option<PathBuf>,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Report> {
        let request: Request = json::request(request)?;
        let format = format.map(|format| json::word("format", format)).transpose()?;
        let report = self.long(py, bar, move |oracle, progress| {
            let report = match (out, format) {
                (None, _) => request.run(oracle, progress),
                (Some(path), None) => request.write(oracle, path, progress),
                (Some(path), Some(format)) => request.write_as(oracle, path, format, progress),
            }?;
            if let Some(path) = picture {
                report.write_plot(path)?;
            }
            Ok(report)
        });
        report.map(Report::from)
    }

    fn matrix(&self, py: Python<'_>, distances: &str, bar: Option<&Bound<'_, PyAny>>) -> PyResult<Matrix> {
        let distances: report::Distances = json::request(distances)?;
        let matrix = self.long(py, bar, move |oracle, progress| distances.matrix(oracle, progress))?;
        Ok(Matrix::new(matrix.values, matrix.rows, matrix.columns))
    }

    fn export(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        format: &str,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<std::ffi::OsString>> {
        let format = match format {
            "parquet" => ExportFormat::Parquet,
            "csv" => ExportFormat::Csv,
            "arrow" | "ipc" | "feather" => ExportFormat::Arrow,
            _ => {
                let problem = format!("format= must be \"parquet\", \"csv\" or \"arrow\", not {format:?}");
                return Err(errors::invalid_value(problem));
            }
        };
        let files = self.long(py, bar, move |oracle, progress| oracle.export(folder, format, progress))?;
        Ok(files.into_iter().map(PathBuf::into_os_string).collect())
    }

    fn dual(&self, py: Python<'_>, bar: Option<&Bound<'_, PyAny>>) -> PyResult<Oracle> {
        let oracle = self.shared();
        call::long(py, bar, move |progress| oracle.dual(progress)).map(Oracle::from)
    }

    fn window(
        &self,
        py: Python<'_>,
        since: Option<String>,
        until: Option<String>,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Oracle> {
        let oracle = self.shared();
        call::long(py, bar, move |progress| oracle.window(since.as_deref(), until.as_deref(), progress))
            .map(Oracle::from)
    }

    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        force: bool,
        bar: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        self.long(py, bar, move |oracle, progress| oracle.save(path, force, progress))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        self.long(py, None, |oracle, _| oracle.verify())
    }
}

impl Oracle {
    pub(crate) fn shared(&self) -> Arc<hyperdist::Oracle> {
        Arc::clone(&self.oracle)
    }

    /// [`call::long`] on this oracle. The error of an unknown name says what may have been meant.
    fn long<T: Send + 'static>(
        &self,
        py: Python<'_>,
        bar: Option<&Bound<'_, PyAny>>,
        work: impl FnOnce(&hyperdist::Oracle, &dyn Progress) -> hyperdist::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let oracle = self.shared();
        let outcome = call::long(py, bar, move |progress| {
            Ok(work(&oracle, &*progress).map_err(|error| (report::explain(&oracle, &error), error)))
        });
        outcome?.map_err(|(message, error)| errors::explained(&error, message))
    }

    /// Handing a call to another thread takes many times as long as an estimate, so only slow ones are handed on.
    fn answer(&self, py: Python<'_>, kind: Kind, ends: [Id; 2], s: u32, exact: bool) -> PyResult<Answer> {
        let is_slow = self.is_remote || exact && self.is_cold(s);
        if !is_slow {
            let here = || call::short(|| answer(&self.oracle, kind, &ends, s, exact));
            // An error is found again below, where it is explained.
            if let Some(answer) = if exact { py.detach(here) } else { here() } {
                return Ok(answer);
            }
        }
        self.long(py, None, move |oracle, _| answer(oracle, kind, &ends, s, exact))
    }

    /// Counts a search at `s`, and says whether it is among the first.
    fn is_cold(&self, s: u32) -> bool {
        let count = |searches: u32| (searches < COLD_SEARCHES).then_some(searches + 1);
        let searches = self.searches.get((s as usize).wrapping_sub(1));
        searches.is_none_or(|searches| searches.fetch_update(Relaxed, Relaxed, count).is_ok())
    }
}

fn answer(
    oracle: &hyperdist::Oracle,
    kind: Kind,
    [source, target]: &[Id; 2],
    s: u32,
    exact: bool,
) -> hyperdist::Result<Answer> {
    let pair = kind.pair(oracle, source.name(), target.name())?;
    Ok(match exact {
        true => oracle.exact(pair, s)?.map(|steps| (steps, steps, steps.into())),
        false => oracle.distance(pair, s)?.map(|found| (found.lower, found.upper, found.estimate)),
    })
}

/// An id that crosses as it is.
enum Id {
    Text(PyBackedStr),
    Integer(i64),
}

impl Id {
    fn new(id: &Bound<'_, PyAny>) -> Option<Id> {
        if id.is_exact_instance_of::<PyInt>() {
            return id.extract().ok().map(Id::Integer);
        }
        match id.cast::<PyString>() {
            Ok(text) => text.clone().try_into().ok().map(Id::Text),
            Err(_) if id.is_instance_of::<PyBool>() => None,
            // NumPy's integers.
            Err(_) => id.extract().ok().map(Id::Integer),
        }
    }

    fn name(&self) -> ItemName<'_> {
        match self {
            Id::Text(text) => ItemName::from(&**text),
            Id::Integer(integer) => ItemName::from(*integer),
        }
    }
}

fn plain_kind(kind: &Bound<'_, PyAny>) -> Option<Kind> {
    match kind.cast::<PyString>().ok()?.to_str().ok()? {
        "edge" => Some(Kind::Edge),
        "vertex" => Some(Kind::Vertex),
        "vertex-edge" => Some(Kind::VertexEdge),
        _ => None,
    }
}

fn to_rows(distances: &[Option<Distance>]) -> Matrix {
    let mut values = vec![0.0; 3 * distances.len()];
    let (lower, rest) = values.split_at_mut(distances.len());
    let (upper, estimate) = rest.split_at_mut(distances.len());
    let cells = (distances, lower, upper, estimate).into_par_iter().with_min_len(1 << 14);
    cells.for_each(|(distance, lower, upper, estimate)| {
        *lower = distance.map_or(f64::INFINITY, |distance| distance.lower.into());
        *upper = distance.map_or(f64::INFINITY, |distance| distance.upper.into());
        *estimate = distance.map_or(f64::INFINITY, |distance| distance.estimate);
    });
    Matrix::new(values, 3, distances.len())
}
