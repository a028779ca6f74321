//! Parquet and Arrow IPC, with the column types that their writers use.

use std::sync::Arc;

use arrow::array::{Array, BooleanArray, Float64Array, Int64Array, ListArray, RecordBatch, StringArray};
use arrow::compute::cast;
use arrow::datatypes::{DataType, Int32Type};
use arrow::ipc::reader::read_footer_length;
use arrow::ipc::writer::{FileWriter, StreamWriter};
use arrow::ipc::{Block, root_as_footer};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::{WriterProperties, WriterVersion};

use super::division::divides_evenly;
use super::{expect, folder, read, read_folder, read_path, spell};

pub(super) fn batch(columns: &[(&str, &dyn Array)]) -> RecordBatch {
    RecordBatch::try_from_iter(columns.iter().map(|(name, array)| (name, array.slice(0, array.len()))))
        .unwrap()
}

pub(super) fn parquet(batch: &RecordBatch, group: usize) -> Vec<u8> {
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(group)).build();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties)).unwrap();
    writer.write(batch).unwrap();
    writer.into_inner().unwrap()
}

fn arrow_file(batch: &RecordBatch, rows: usize) -> Vec<u8> {
    let mut writer = FileWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    for start in (0..batch.num_rows()).step_by(rows) {
        writer.write(&batch.slice(start, rows.min(batch.num_rows() - start))).unwrap();
    }
    writer.into_inner().unwrap()
}

/// The table as Parquet, as an Arrow file and as an Arrow stream.
fn containers(columns: &[(&str, &dyn Array)]) -> [Vec<u8>; 3] {
    let batch = batch(columns);
    let mut stream = StreamWriter::try_new(Vec::new(), &batch.schema()).unwrap();
    stream.write(&batch).unwrap();
    [parquet(&batch, 2), arrow_file(&batch, 100), stream.into_inner().unwrap()]
}

#[track_caller]
fn check(columns: &[(&str, &dyn Array)], words: &str, expected: &str) {
    containers(columns).iter().for_each(|bytes| expect(read("data", bytes, words), expected));
}

#[test]
fn ids_of_any_type_are_names() {
    let hyperedges = StringArray::from(vec!["007", "007", "7"]);
    let numbers = Int64Array::from(vec![Some(1), Some(20), None]);
    let dictionary = DataType::Dictionary(Box::new(DataType::Int8), Box::new(DataType::Utf8));
    for kind in
        [DataType::UInt8, DataType::Float64, DataType::Utf8View, DataType::Decimal128(9, 0), dictionary]
    {
        check(&[("Node", &cast(&numbers, &kind).unwrap()), ("edge", &hyperedges)], "", "007=1+20 7=");
    }
    check(&[("a", &numbers), ("b", &hyperedges)], "", "error: --edge-column");
    check(&[("a", &numbers), ("b", &hyperedges)], "vertex-column=a", "007=1+20 7=");
    check(&[("src", &numbers), ("dst", &hyperedges)], "", "0=007+1 1=007+20 2=7");
    check(&[("edge", &hyperedges), ("node", &Float64Array::from(vec![1.5; 3]))], "", "error: 1.5");
    check(&[("edge", &hyperedges), ("node", &BooleanArray::from(vec![true; 3]))], "", "error: Boolean");
}

#[test]
fn a_list_column_holds_a_hyperedge_a_row() {
    let rows = [Some(vec![Some(1), None, Some(2)]), None, Some(vec![Some(2)])];
    let lists = ListArray::from_iter_primitive::<Int32Type, _, _>(rows);
    let names = StringArray::from(vec!["a", "b", "c"]);
    check(&[("authors", &lists)], "", "0=1+2 1= 2=2");
    check(&[("vertices", &lists), ("id", &names)], "", "a=1+2 b= c=2");
    check(&[("title", &names), ("authors", &lists)], "edge-column=title", "a=1+2 b= c=2");
    check(&[("node", &names), ("edges", &lists)], "", "1=a 2=a+c =b ! no hyperedge");
}

#[test]
fn numbers_in_one_shard_and_strings_in_another_are_one_name() {
    let (number, text) = (Int64Array::from(vec![2]), StringArray::from(vec!["2"]));
    let shard = |hyperedge: &dyn Array| parquet(&batch(&[("edge", hyperedge), ("node", &number)]), 9);
    expect(read_folder(&[("0.parquet", shard(&number)), ("1.parquet", shard(&text))], ""), "2=2");
}

#[test]
fn large_files_are_divided_even_within_a_row_group() {
    let vertices = Int64Array::from_iter_values(0..40_000);
    let hyperedges = Int64Array::from_iter_values((0..40_000).map(|at| at / 4));
    let table =
        RecordBatch::try_from_iter([("edge", Arc::new(hyperedges) as _), ("node", Arc::new(vertices) as _)]);
    let table = table.unwrap();
    for bytes in [parquet(&table, 40_000), parquet(&table, 7_000), arrow_file(&table, 1_000)] {
        divides_evenly(&[("data", bytes)], 10_000);
    }
}

#[test]
fn compressed_files_are_read_and_damaged_ones_never_panic() {
    let numbers = Int64Array::from(vec![1, 2, 3]);
    for bytes in containers(&[("edge", &numbers), ("node", &numbers)]) {
        expect(read("data", zstd::encode_all(&bytes[..], 0).unwrap(), ""), "1=1 2=2 3=3");
        expect(read("data", &bytes[..bytes.len() - 20], ""), "error: cannot be read as");
        for at in (0..bytes.len()).step_by(3) {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0x7f;
            let _ = read("data", damaged, "");
        }
    }
}

#[test]
fn a_batch_that_claims_more_than_its_file_holds_is_refused_unread() {
    let numbers = Int64Array::from(vec![1, 2, 3]);
    let mut bytes = arrow_file(&batch(&[("edge", &numbers), ("node", &numbers)]), 3);
    let (rest, end) = bytes.split_last_chunk().unwrap();
    let footer = &rest[rest.len() - read_footer_length(*end).unwrap()..];
    let block = *root_as_footer(footer).unwrap().recordBatches().unwrap().get(0);
    let at = memchr::memmem::rfind(&bytes, &block.0).unwrap();
    bytes[at..][..block.0.len()]
        .copy_from_slice(&Block::new(block.offset(), block.metaDataLength(), 1 << 50).0);
    expect(read("data", bytes, ""), "error: a batch is longer than the file");
}

#[test]
fn brotli_dates_and_whole_decimals_are_read() {
    let days = cast(&Int64Array::from(vec![0, 86_400_000]), &DataType::Date64).unwrap();
    let decimals = cast(&Int64Array::from(vec![2, 30]), &DataType::Decimal128(9, 2)).unwrap();
    let table = batch(&[("edge", &days), ("node", &decimals)]);
    let brotli = WriterProperties::builder().set_compression(Compression::BROTLI(Default::default())).build();
    let mut writer = ArrowWriter::try_new(Vec::new(), table.schema(), Some(brotli)).unwrap();
    writer.write(&table).unwrap();
    expect(read("data", writer.into_inner().unwrap(), ""), "1970-01-01=2 1970-01-02=30");
}

#[test]
fn brotli_pages_of_each_kind_are_read_in_any_number_of_parts() {
    // The rows from 20 to 39 fill pages with nothing but nulls.
    let row = |row: i32| (row / 20 != 1).then_some([Some(row), None, Some(row % 7)]);
    let lists = ListArray::from_iter_primitive::<Int32Type, _, _>((0..90).map(row));
    let table = batch(&[("vertices", &lists)]);
    let expected = spell(&read("data", parquet(&table, 90), "").unwrap().hypergraph);
    assert!(expected.contains(" 20= ") && expected.ends_with(" 89=5+89 9=2+9"), "{expected}");
    for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
        for has_dictionary in [false, true] {
            let properties = WriterProperties::builder()
                .set_compression(Compression::BROTLI(Default::default()))
                .set_writer_version(version)
                .set_dictionary_enabled(has_dictionary)
                // Pages of version 2 are left uncompressed unless they shrink to this share.
                .set_data_page_v2_compression_ratio_threshold(if has_dictionary { 0.01 } else { 100.0 })
                .set_max_row_group_row_count(Some(50))
                .set_write_batch_size(8)
                .set_data_page_row_count_limit(8)
                .build();
            let mut writer = ArrowWriter::try_new(Vec::new(), table.schema(), Some(properties)).unwrap();
            writer.write(&table).unwrap();
            let folder = folder(&[("data", writer.into_inner().unwrap())]);
            for parts in [1, 2, 7] {
                let found = read_path(folder.path().join("data"), "", parts).unwrap();
                assert_eq!(spell(&found.hypergraph), expected, "{version:?} in {parts} parts");
            }
        }
    }
}

#[test]
fn a_list_column_does_not_override_the_ends_of_links() {
    let tags = ListArray::from_iter_primitive::<Int32Type, _, _>([Some(vec![Some(9)])]);
    let [from, to] = ["a", "b"].map(|name| StringArray::from(vec![name]));
    check(&[("source", &from), ("target", &to), ("tags", &tags)], "", "0=a+b");
    check(&[("edge", &from), ("members", &StringArray::from(vec!["x,y"]))], "list-separator=comma", "a=x+y");
}

#[test]
fn a_shard_without_rows_may_have_any_columns() {
    let lists = ListArray::from_iter_primitive::<Int32Type, _, _>([Some(vec![Some(1)])]);
    let empty = batch(&[("authors", &BooleanArray::from(Vec::<bool>::new()))]);
    expect(
        read_folder(&[("0", parquet(&empty, 9)), ("1", parquet(&batch(&[("authors", &lists)]), 9))], ""),
        "0=1",
    );
}

#[test]
fn a_footer_length_does_not_size_an_allocation() {
    expect(read("data", b"ARROW1\0\0\xff\xff\xff\x7fARROW1", ""), "error: longer than the file");
}
