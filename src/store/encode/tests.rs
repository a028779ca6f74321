//! Every kind of column, as the crate parquet reads it back.

use std::fs::File;

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::Encoding;
use parquet::file::statistics::Statistics;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{ByteRows, Column};
use crate::base::rows::Rows;
use crate::store::files::EagerFile;
use crate::store::{BlockKey, ShardWriter, Table};

/// Lengths around those of a run and a group of differences.
const LENGTHS: [usize; 10] = [1, 2, 8, 9, 33, 34, 128, 129, 130, 1000];

fn round_trip(table: Table, columns: &[Column]) -> RecordBatch {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shard");
    let out = Box::new(EagerFile::create(&path).unwrap());
    let mut writer = ShardWriter::new(table, String::new(), path.clone(), out).unwrap();
    writer.block(BlockKey(0, 0), columns).unwrap();
    writer.finish().unwrap();
    let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(path).unwrap()).unwrap();
    for chunk in reader.metadata().row_group(0).columns() {
        // What Spark and fastparquet read.
        let is_read = |encoding| match encoding {
            Encoding::DELTA_BINARY_PACKED => {
                let Some(Statistics::Int32(values)) = chunk.statistics() else { return true };
                values.min_opt() == values.max_opt() || values.max_opt() < Some(&(1 << 27))
            }
            other => [Encoding::RLE, Encoding::PLAIN].contains(&other),
        };
        assert!(chunk.encodings().all(is_read), "{chunk:?}");
    }
    reader.with_batch_size(columns[0].rows()).build().unwrap().next().unwrap().unwrap()
}

fn integers(column: &dyn arrow_array::Array) -> Vec<u32> {
    column.as_primitive::<Int32Type>().values().iter().map(|&value| value as u32).collect()
}

fn lists(column: &dyn arrow_array::Array) -> Rows {
    column.as_list::<i32>().iter().map(|list| integers(&list.unwrap())).collect()
}

#[test]
fn integers_of_every_width_come_back() {
    let mut random = Pcg64::seed_from_u64(0);
    for bits in 0..=32 {
        for rows in LENGTHS {
            let values = Vec::from_iter((0..rows).map(|_| random.random_range(0..1u64 << bits) as u32));
            let rising = Vec::from_iter(7..7 + rows as u32);
            let columns =
                [Column::Integers(values.clone()), Column::NoNames(rows), Column::Integers(rising.clone())];
            let batch = round_trip(Table::Hyperedges, &columns);
            assert_eq!([integers(batch.column(0)), integers(batch.column(2))], [values, rising]);
            assert_eq!(batch.column(1).null_count(), rows);
        }
    }
}

#[test]
fn columns_of_one_value_come_back() {
    for rows in LENGTHS {
        let columns = [
            Column::Same { value: 0, rows },
            Column::Same { value: 1 << 30, rows },
            Column::EmptyBinary(rows),
        ];
        let batch = round_trip(Table::VertexLabels, &columns);
        assert_eq!(
            [integers(batch.column(0)), integers(batch.column(1))],
            [vec![0; rows], vec![1 << 30; rows]]
        );
        assert!(batch.column(2).as_binary::<i32>().iter().eq(vec![Some(&[][..]); rows]));
    }
}

#[test]
fn lists_come_back_whether_empty_short_or_of_several_pages() {
    let mut random = Pcg64::seed_from_u64(0);
    for (rows, sizes) in LENGTHS
        .into_iter()
        .flat_map(|rows| [(rows, 0..=0), (rows, 1..=1), (rows, 0..=3)])
        .chain([(40, 0..=150_000)])
    {
        let mut list = |_| {
            Vec::from_iter((0..random.random_range(sizes.clone())).map(|_| random.random_range(0..1 << 26)))
        };
        let all: Rows = (0..rows + 2).map(&mut list).collect();
        let levels = || Column::Integers(vec![2; rows]);
        let columns = [levels(), levels(), Column::Lists(&all, 1..rows as u32 + 1), Column::EmptyLists(rows)];
        let batch = round_trip(Table::Junctions, &columns);
        assert!(lists(batch.column(2)).iter().eq(all.iter().skip(1).take(rows)), "{rows} lists of {sizes:?}");
        assert_eq!(lists(batch.column(3)), (0..rows).map(|_| []).collect());
    }
}

#[test]
fn names_and_bytes_come_back_whether_empty_short_or_of_several_pages() {
    let mut random = Pcg64::seed_from_u64(0);
    for (rows, longest) in LENGTHS.into_iter().flat_map(|rows| [(rows, 0), (rows, 5)]).chain([(100, 30_000)])
    {
        let names =
            Vec::from_iter((0..rows).map(|row| format!("é{row}").repeat(random.random_range(0..=longest))));
        let bytes = || ByteRows::from_iter(names.iter().map(String::as_str));
        let ids = || Column::integers(0..rows as u32);
        let batch = round_trip(Table::Vertices, &[ids(), Column::Names(bytes()), ids()]);
        assert!(batch.column(1).as_string::<i32>().iter().eq(names.iter().map(|name| Some(name.as_str()))));
        let batch = round_trip(Table::VertexLabels, &[ids(), ids(), Column::Binary(bytes())]);
        assert!(batch.column(2).as_binary::<i32>().iter().eq(names.iter().map(|name| Some(name.as_bytes()))));
    }
}
