//! Data in memory is read as files are.

use std::collections::HashMap;
use std::sync::Arc;

use arrow::array::{ArrayRef, Float64Array, Int64Array, ListArray, RecordBatch, StringArray, UInt64Array};
use arrow::datatypes::Int32Type;
use hyperdist::NameType::{self, Integer, Text};
use hyperdist::harness::{self, Outcome, Planned};
use hyperdist::{Data, Name};
use proptest::prelude::*;

use super::{expect, folder, options, read, worded};
use crate::common::seeded;

fn read_data(data: Data, words: &str) -> Result<Outcome, String> {
    worded(harness::read(&[], &[data], &options(words), 3))
}

fn types(data: Data) -> [NameType; 2] {
    Planned::new(&[], &[data], &options(""))
        .unwrap()
        .has_integer_names()
        .unwrap()
        .map(|all| if all { Integer } else { Text })
}

fn table(columns: Vec<(&str, ArrayRef)>, pandas_index: &str) -> Data {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let pandas = HashMap::from([("pandas".to_owned(), format!("{{\"index_columns\": [{pandas_index}]}}"))]);
    let schema = batch.schema().as_ref().clone().with_metadata(pandas);
    Data::from_batches(schema.into(), [batch.slice(0, 1), batch.slice(1, batch.num_rows() - 1)])
}

#[test]
fn lists_and_pairs_keep_isolated_vertices_and_empty_hyperedges() {
    expect(
        read_data(Data::from_hyperedges([vec![1, 2], vec![], vec![-2]]).with_vertices([2, 9]), ""),
        "0=1+2 1= 2=-2 =9",
    );
    expect(
        read_data(Data::from_pairs([("e", "a"), ("f", ""), ("e", "b")]).with_hyperedges(["e", "g"]), ""),
        "e=a+b f= g=",
    );
    expect(read_data(Data::from_named_hyperedges([(7, ["a"]), (7, ["b"])]), ""), "7=a+b ! same name");
    expect(read_data(Data::from_hyperedges([[Name::from(1), "1".into()]]), ""), "error: both 1 and \"1\"");
    expect(read_data(Data::from_hyperedges([[1]]).with_hyperedges(["e"]), ""), "error: clash");
}

#[test]
fn positions_run_on_from_files_into_data() {
    let folder = folder(&[("a.hg", "a b\n")]);
    let outcome = harness::read(&[folder.path().into()], &[Data::from_hyperedges([["c"]])], &options(""), 2);
    expect(worded(outcome), "0=a+b 1=c");
}

#[test]
fn names_are_integers_only_if_all_are() {
    assert_eq!(types(Data::from_hyperedges([["1"]])), [Integer, Text]);
    assert_eq!(types(Data::from_pairs([("e", 1)]).with_vertices([2])), [Text, Integer]);
    assert_eq!(types(Data::from_pairs([(1, 1)]).with_vertices(["a"])), [Integer, Text]);
    let floats: ArrayRef = Arc::new(Float64Array::from(vec![1.0, f64::NAN]));
    let with = |last| {
        table(vec![("edge", Arc::new(UInt64Array::from(vec![1, last]))), ("node", floats.clone())], "")
    };
    assert_eq!([types(with(2)), types(with(u64::MAX))], [[Integer, Integer], [Text, Integer]]);
    expect(read_data(with(u64::MAX), ""), "1=1 18446744073709551615=");
}

#[test]
fn a_pandas_index_names_the_rows() {
    let rows = [Some(vec![Some(1), Some(2)]), Some(vec![Some(3)])];
    let lists: ArrayRef = Arc::new(ListArray::from_iter_primitive::<Int32Type, _, _>(rows));
    let ranged = |name, start, stop| {
        let index =
            format!(r#"{{"kind": "range", "name": {name}, "start": {start}, "stop": {stop}, "step": 2}}"#);
        table(vec![("authors", lists.clone())], &index)
    };
    expect(read_data(ranged("\"paper\"", 5, 8), ""), "5=1+2 7=3");
    expect(read_data(ranged("\"paper\"", 5, 8), "number-rows=true"), "0=1+2 1=3");
    expect(read_data(ranged("null", 5, 80), ""), "0=1+2 1=3");
    let names: ArrayRef = Arc::new(StringArray::from(vec!["p", "q"]));
    let index = "\"__index_level_0__\"";
    expect(
        read_data(table(vec![("authors", lists), ("__index_level_0__", names.clone())], index), ""),
        "p=1+2 q=3",
    );
    expect(
        read_data(table(vec![("node", names.clone()), ("__index_level_0__", names)], index), ""),
        "p=p q=q",
    );
}

proptest! {
    #![proptest_config(seeded(3))]
    #[test]
    fn large_data_is_divided_and_read_as_its_file_is(
        pairs in prop::collection::vec((0..5000i64, prop_oneof![0..3000i64, any::<i64>()]), 20_000)
    ) {
        let text: String = pairs.iter().map(|(hyperedge, vertex)| format!("{hyperedge},{vertex}\n")).collect();
        let expected = read("a.csv", format!("edge,node\n{text}"), "").unwrap().hypergraph;
        let (hyperedges, vertices): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let columns: [ArrayRef; 2] = [hyperedges, vertices].map(|ids| Arc::new(Int64Array::from(ids)) as _);
        for data in [Data::from_pairs(pairs), table(["edge", "node"].into_iter().zip(columns).collect(), "")] {
            let plan = Planned::new(&[], std::slice::from_ref(&data), &options("")).unwrap();
            prop_assert!(plan.incidences(1, 2, &()).unwrap() > 2000);
            prop_assert!(read_data(data, "").unwrap().hypergraph == expected);
        }
    }
}
