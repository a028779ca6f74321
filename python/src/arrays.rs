//! Tables and arrays cross without a copy: through Arrow's C stream interface, and NumPy's array interface.

use std::ffi::CStr;
use std::sync::Arc;

use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::SchemaRef;
use hyperdist::{Message, Wording};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};

use crate::errors::invalid_value;

const STREAM: &CStr = c"arrow_array_stream";

/// The schema and batches of a `pyarrow.Table`.
pub(crate) fn import_table(table: &Bound<'_, PyAny>) -> PyResult<(SchemaRef, Vec<RecordBatch>)> {
    let reader = RecordBatchStreamReader::try_new(take_stream(table)?).map_err(invalid_value)?;
    Ok((reader.schema(), reader.collect::<Result<_, _>>().map_err(invalid_value)?))
}

/// The one chunk of a `pyarrow.ChunkedArray`.
pub(crate) fn import_array(chunked: &Bound<'_, PyAny>) -> PyResult<ArrayRef> {
    let mut reader = ArrayStreamReader::try_new(take_stream(chunked)?).map_err(invalid_value)?;
    match (reader.next(), reader.next()) {
        (Some(array), None) => array.map_err(invalid_value),
        _ => Err(invalid_value("expected an array of one chunk")),
    }
}

fn take_stream(producer: &Bound<'_, PyAny>) -> PyResult<FFI_ArrowArrayStream> {
    let capsule = producer.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(STREAM))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name points to a valid stream, and `capsule` keeps
    // it alive. `from_raw` moves the stream out and leaves a released one for the capsule to free. There is no
    // safe way to take a C stream.
    Ok(unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) })
}

/// Rows for `pyarrow.table`, and what the library said of them.
#[pyclass(frozen, module = "hyperdist._hyperdist")]
pub(crate) struct Report {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
    #[pyo3(get)]
    notes: Vec<String>,
    #[pyo3(get)]
    warnings: Vec<String>,
    #[pyo3(get)]
    svg: Option<String>,
}

impl From<hyperdist::report::Report> for Report {
    fn from(report: hyperdist::report::Report) -> Report {
        let (notes, warnings) = (worded(&report.notes), worded(&report.warnings));
        Report { schema: report.schema, batches: report.batches, notes, warnings, svg: report.svg }
    }
}

impl From<ArrayRef> for Report {
    fn from(names: ArrayRef) -> Report {
        let batch = RecordBatch::try_from_iter([("name", names)]).expect("one column makes a batch");
        Report { schema: batch.schema(), batches: vec![batch], notes: vec![], warnings: vec![], svg: None }
    }
}

#[pymethods]
impl Report {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep its own schema.
        drop(requested_schema);
        let reader =
            RecordBatchIterator::new(self.batches.clone().into_iter().map(Ok), Arc::clone(&self.schema));
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), STREAM)
    }
}

/// The library's messages in Python's words.
pub(crate) fn worded(messages: &[impl Into<Message> + Clone]) -> Vec<String> {
    messages.iter().cloned().map(|message| Wording::Python.apply(message)).collect()
}

/// Rows of numbers for `numpy.asarray`. The array keeps this object alive, and may write to the numbers.
#[pyclass(module = "hyperdist._hyperdist")]
pub(crate) struct Matrix {
    values: Vec<f64>,
    shape: (usize, usize),
}

impl Matrix {
    pub(crate) fn new(values: Vec<f64>, rows: usize, columns: usize) -> Matrix {
        assert_eq!(values.len(), rows * columns);
        Matrix { values, shape: (rows, columns) }
    }
}

#[pymethods]
impl Matrix {
    #[getter]
    fn __array_interface__<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let read_only = false;
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", self.shape)?;
        interface.set_item("typestr", if cfg!(target_endian = "little") { "<f8" } else { ">f8" })?;
        interface.set_item("data", (self.values.as_mut_ptr().expose_provenance(), read_only))?;
        Ok(interface)
    }
}
