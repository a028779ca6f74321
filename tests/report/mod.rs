//! Requests and their rows, against a brute force on seeded random hypergraphs.

mod answers;
mod brute;
mod nearest;
mod over_s;
mod relative;
mod requests;
mod steps;
mod time;

use std::sync::Arc;

use arrow::array::{Array, AsArray};
use arrow::datatypes::{DataType, Float64Type, Int64Type};
use hyperdist::report::{Report, Request};
use hyperdist::{Build, Data, Oracle};

/// The highest s of every oracle here.
const S_MAX: u32 = 3;

/// An oracle in memory. Its budget is low, so that many bounds do not meet.
fn oracle_of(data: Data) -> Oracle {
    let mut build = Build::from_data([data]);
    build.options.s_max = S_MAX;
    build.options.budget = S_MAX;
    build.workers = Some(1);
    build.run_in_memory(Arc::new(())).unwrap()
}

/// The rows of a request, each with spaces between its cells.
#[track_caller]
fn rows(oracle: &Oracle, request: Request) -> Vec<String> {
    spell(&request.run(oracle, &()).unwrap())
}

/// The cells of each row of a request that is given as JSON.
#[track_caller]
fn ask(oracle: &Oracle, request: serde_json::Value) -> Vec<Vec<String>> {
    let rows = rows(oracle, serde_json::from_value(request).unwrap());
    rows.iter().map(|row| row.split(' ').map(str::to_owned).collect()).collect()
}

fn spell(report: &Report) -> Vec<String> {
    let mut rows = Vec::new();
    for batch in &report.batches {
        assert_eq!(batch.schema(), report.schema);
        for row in 0..batch.num_rows() {
            rows.push(batch.columns().iter().map(|column| cell(column, row)).collect::<Vec<_>>().join(" "));
        }
    }
    rows
}

fn cell(column: &dyn Array, row: usize) -> String {
    assert!(column.is_valid(row));
    match column.data_type() {
        DataType::Utf8 => column.as_string::<i32>().value(row).into(),
        DataType::Int64 => column.as_primitive::<Int64Type>().value(row).to_string(),
        DataType::Float64 => column.as_primitive::<Float64Type>().value(row).to_string(),
        _ => {
            let list = column.as_list::<i32>().value(row);
            (0..list.len()).map(|at| cell(&list, at)).collect::<Vec<_>>().join(",")
        }
    }
}
