//! The oracle reader, on a small oracle that is edited and then sealed with fresh checksums.
//!
//! Each four bytes of input are one edit: of a number in the manifest, a block's key, or a value in a table.

#![no_main]

use std::fs;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use arrow::array::{Array, ArrayRef, AsArray, BinaryArray, Int32Array, ListArray, RecordBatch, StringArray};
use arrow::datatypes::{DataType, Int32Type};
use bytes::Bytes;
use hyperdist::{Build, Method, Oracle, Pair};
use libfuzzer_sys::fuzz_target;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::file::metadata::KeyValue;
use serde_json::{Value, json};
use tempfile::TempDir;
use xxhash_rust::xxh3::xxh3_64;

const BLOCKS: &str = "hyperdist.blocks";
const INPUT: &str = "a b c\nb c d\nc d e\nd e f\ne f g\nf g h\nb c x\nb c y\np q\nq r\nz\nz\n";

/// A shard's blocks, each with its key.
type Shard = Vec<(Value, RecordBatch)>;

struct Original {
    folder: TempDir,
    manifest: Value,
    shards: Vec<Shard>,
}

static ORIGINAL: LazyLock<Original> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.hg"), INPUT).unwrap();
    let mut build = Build::new([folder.path().join("a.hg")], folder.path().join("oracle"));
    (build.options.s_max, build.options.budget, build.workers) = (3, 4, Some(1));
    build.run(Arc::new(())).unwrap();
    let manifest: Value =
        serde_json::from_slice(&fs::read(build.out.join("manifest.json")).unwrap()).unwrap();
    let paths = manifest["shards"].as_array().unwrap().iter().map(|shard| shard["path"].as_str().unwrap());
    let shards = paths.map(|path| read_shard(&build.out.join(path))).collect();
    let original = Original { folder, manifest, shards };
    original.edited(&[]).and_then(|oracle| oracle.verify()).expect("sealing leaves a sound oracle sound");
    original
});

fuzz_target!(init: { LazyLock::force(&ORIGINAL); }, |data: &[u8]| {
    if let Ok(oracle) = ORIGINAL.edited(data.as_chunks().0) {
        query(&oracle);
    }
});

impl Original {
    fn edited(&self, edits: &[[u8; 4]]) -> hyperdist::Result<Oracle> {
        let (mut manifest, mut shards) = (self.manifest.clone(), self.shards.clone());
        for &[target, column, place, value] in edits {
            let (column, place) = (usize::from(column), usize::from(place));
            let value = [-1, i32::MAX, i32::MIN, 255, 65_535, 1 << 24]
                .get(usize::from(!value))
                .map_or(value.into(), |&v| v);
            let mut blocks: Vec<_> = shards.iter_mut().flatten().collect();
            let target = usize::from(target) % (blocks.len() + 2);
            let Some((key, batch)) = blocks.get_mut(target) else {
                set_number(&mut manifest, place, value);
                continue;
            };
            let mut columns = batch.columns().to_vec();
            match column % (columns.len() + 2) {
                at if at < columns.len() => columns[at] = set_value(&columns[at], place, value),
                at if at == columns.len() => set_number(key, place, value),
                _ => columns.iter_mut().for_each(|array| *array = array.slice(0, place % array.len() + 1)),
            }
            *batch = RecordBatch::try_new(batch.schema(), columns).unwrap();
        }
        let folder = self.folder.path().join("oracle");
        for (entry, shard) in manifest["shards"].as_array_mut().unwrap().iter_mut().zip(&shards) {
            write_shard(&folder, entry, shard);
        }
        manifest.as_object_mut().unwrap().retain(|key, _| key != "format" && key != "checksum");
        let body = &manifest.to_string()[1..];
        let seal = format!(
            "{{ \"format\": {}, \"checksum\": {},\n",
            self.manifest["format"],
            checksum(body.as_bytes())
        );
        fs::write(folder.join("manifest.json"), seal + body).unwrap();
        Oracle::open(folder)
    }
}

/// Answers may be wrong or refused, but every call must return.
fn query(oracle: &Oracle) {
    let _ = oracle.hyperedge("3").and_then(|hyperedge| oracle.hyperedge_name(hyperedge));
    let _ = oracle.vertex("c").and_then(|vertex| oracle.vertex_name(vertex));
    let (hyperedges, vertices) = (|| oracle.hyperedges().take(12), || oracle.vertices().take(12));
    let edges = hyperedges().zip(hyperedges().skip(1).step_by(2)).map(Pair::from);
    let mixed = vertices().zip(hyperedges().skip(2).step_by(3)).map(Pair::from);
    for pair in edges.chain(mixed).chain(vertices().zip(vertices().skip(3).step_by(3)).map(Pair::from)) {
        let _ = (oracle.profile(pair), oracle.exact(pair, 1), oracle.path(pair, 2));
    }
    for s in 1..=2 {
        hyperedges().for_each(|hyperedge| drop(oracle.component(hyperedge, s)));
        hyperedges().take(1).for_each(|hyperedge| drop(oracle.nearest(hyperedge, s, 5, |_| true)));
        vertices().take(1).for_each(|vertex| drop(oracle.nearest_vertices(vertex, s, 5, |_| true)));
        let _ = oracle.rank_vertex_closeness(s, &hyperdist::Ranking::default(), &());
        for method in [Method::Estimate, Method::Exact] {
            let _ = oracle.stats(s, method, &());
        }
    }
    let _ = oracle.verify();
}

fn set_number(json: &mut Value, place: usize, value: i32) {
    fn numbers(json: &mut Value) -> Vec<&mut Value> {
        match json {
            Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
            Value::Object(fields) => {
                let read = fields.iter_mut().filter(|(key, _)| !["stages", "shards"].contains(&key.as_str()));
                read.flat_map(|(_, field)| numbers(field)).collect()
            }
            Value::Number(_) | Value::Bool(_) => vec![json],
            _ => Vec::new(),
        }
    }
    let mut numbers = numbers(json);
    let place = place % numbers.len();
    *numbers[place] = if numbers[place].is_boolean() { json!(value % 2 == 0) } else { json!(value as u32) };
}

fn set_value(array: &ArrayRef, place: usize, value: i32) -> ArrayRef {
    let Some(row) = place.checked_rem(array.len()) else { return array.clone() };
    match array.data_type() {
        DataType::Int32 => {
            let mut values = array.as_primitive::<Int32Type>().values().to_vec();
            values[row] = value;
            Arc::new(Int32Array::from(values))
        }
        DataType::Utf8 => {
            let (mut names, name): (Vec<_>, _) =
                (array.as_string::<i32>().iter().collect(), value.to_string());
            names[row] = (value > 0).then_some(&name);
            Arc::new(StringArray::from(names))
        }
        DataType::List(_) => {
            let (field, offsets, values, nulls) = array.as_list::<i32>().clone().into_parts();
            Arc::new(ListArray::new(field, offsets, set_value(&values, place, value), nulls))
        }
        _ => {
            let mut rows: Vec<_> = array.as_binary::<i32>().iter().flatten().map(<[u8]>::to_vec).collect();
            let length = rows[row].len();
            match rows[row].get_mut(place / array.len() % (length + 1)) {
                Some(byte) => *byte = value as u8,
                None => rows[row].resize(value as u8 as usize, 1),
            }
            Arc::new(BinaryArray::from_iter_values(rows))
        }
    }
}

fn read_shard(path: &Path) -> Shard {
    let bytes = Bytes::from(fs::read(path).unwrap());
    let open = || ParquetRecordBatchReaderBuilder::try_new(bytes.clone()).unwrap();
    let pairs = open().metadata().file_metadata().key_value_metadata().unwrap().clone();
    let entries = pairs.into_iter().find(|pair| pair.key == BLOCKS).and_then(|pair| pair.value).unwrap();
    let entries: Vec<Value> = serde_json::from_str(&entries).unwrap();
    let block = |(group, entry): (usize, Value)| {
        let mut batches = open().with_row_groups(vec![group]).build().unwrap();
        (entry[0].clone(), batches.next().unwrap().unwrap())
    };
    entries.into_iter().enumerate().map(block).collect()
}

/// Writes a shard, and puts its sizes and checksums in its `entry` of the manifest.
fn write_shard(folder: &Path, entry: &mut Value, shard: &Shard) {
    let Some((_, first)) = shard.first() else { return };
    let mut writer = ArrowWriter::try_new(Vec::new(), first.schema(), None).unwrap();
    let (mut blocks, mut start) = (Vec::new(), 0);
    for (key, batch) in shard {
        writer.write(batch).and_then(|()| writer.flush()).unwrap();
        writer.sync().unwrap();
        let block = &writer.inner()[start..];
        blocks.push(json!([key, start, block.len(), xxh3_64(block)]));
        start += block.len();
    }
    writer.append_key_value_metadata(KeyValue::new(BLOCKS.into(), json!(blocks).to_string()));
    let bytes = writer.into_inner().unwrap();
    (entry["bytes"], entry["checksum"]) = (json!(bytes.len()), checksum(&bytes));
    (entry["footer_bytes"], entry["footer_checksum"]) =
        (json!(bytes.len() - start), checksum(&bytes[start..]));
    fs::write(folder.join(entry["path"].as_str().unwrap()), bytes).unwrap();
}

fn checksum(bytes: &[u8]) -> Value {
    json!(format!("{:016x}", xxh3_64(bytes)))
}
