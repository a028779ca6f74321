//! Writes one hypergraph in each format. The tests and the read benchmark share it.

use std::fmt::Write;
use std::sync::Arc;

use arrow::array::{ArrayRef, ListArray, RecordBatch, StringArray, UInt32Array};
use arrow::buffer::OffsetBuffer;
use arrow::datatypes::Field;
use arrow::ipc::writer::FileWriter;
use parquet::arrow::ArrowWriter;

/// Hyperedges of vertices that are numbered from 1.
pub type Hyperedges = [Vec<u32>];

/// Each file's name and bytes.
pub type Files = Vec<(&'static str, Vec<u8>)>;

/// A way to write a hypergraph down.
pub struct Format {
    pub name: &'static str,
    /// The id of the first hyperedge. The others count on from it.
    pub first: usize,
    pub is_text: bool,
    pub files: fn(&Hyperedges) -> Files,
}

const fn text(name: &'static str, first: usize, files: fn(&Hyperedges) -> Files) -> Format {
    Format { name, first, is_text: true, files }
}

const fn binary(name: &'static str, files: fn(&Hyperedges) -> Files) -> Format {
    Format { name, first: 0, is_text: false, files }
}

/// Every format.
#[rustfmt::skip]
pub const FORMATS: &[Format] = &[
    text("hg", 0, |h| one("a.hg", lines(h, "", " "))),
    text("hg with tabs", 0, |h| one("a.txt", lines(h, "", "\t"))),
    text("hg with commas", 0, |h| one("a.csv", lines(h, "", ","))),
    text("csv", 0, |h| one("a.csv", format!("edge,node\n{}", rows(h, |e, v| format!("{e},{v}\n"))))),
    text("csv from a spreadsheet", 0, |h| {
        let rows = rows(h, |e, v| format!(" \"{v}\" ; \"a;b\" ; {e} ;\n;;;\n"));
        one("a.csv", format!("Members, by group;;;\n\nVERTEX;Note;HyperEdge;\n# checked\n{rows}"))
    }),
    text("tsv shards", 0, |h| {
        let shard = |odd| rows(h, |e, v| if v % 2 == odd { format!("{v}\t{e}\n") } else { String::new() });
        let shard = |odd| format!("node\tedge\n{}", shard(odd)).into_bytes();
        vec![("part-0.tsv", shard(0)), ("part-1.tsv", shard(1)), ("_SUCCESS", Vec::new())]
    }),
    text("biosnap", 0, |h| {
        let row = |e, v| format!("{}{e}\t{v}\n", if (e, v) == (0, h[0][0]) || v == 3 { "#Edge\tNode\n" } else { "" });
        one("a.tsv", rows(h, row))
    }),
    text("snap", 0, |h| one("a.cmty.txt", format!("# Communities\n# Nodes: 9\n{}", lines(h, "", "\t")))),
    text("konect", 1, |h| {
        one("out.a", format!("% bip positive\n{}", rows(h, |e, v| format!("{v} {} 1 1234567\n", e + 1))))
    }),
    text("hmetis", 0, |h| one("a.hgr", format!("{} {}\n{}", h.len(), vertices(h), lines(h, "", " ")))),
    text("weighted hmetis", 0, |h| {
        let weights = "4\n".repeat(vertices(h));
        one("a.hgr", format!("% c\n{} {} 11\n{}{weights}", h.len(), vertices(h), lines(h, "7 ", " ")))
    }),
    text("mtx", 1, |h| {
        let size = format!("{} {} {}", vertices(h), h.len(), h.iter().map(Vec::len).sum::<usize>());
        let entries = rows(h, |e, v| format!("{v} {}\n", e + 1));
        one("a.mtx", format!("%%MatrixMarket matrix coordinate pattern general\n{size}\n{entries}"))
    }),
    text("gmt", 0, |h| {
        one("a.gmt", lines(h, "", "\t").lines().enumerate().map(|(e, set)| format!("{e}\tna\t{set}\n")).collect())
    }),
    text("benson", 0, |h| {
        let sizes: String = h.iter().map(|hyperedge| format!("{}\n", hyperedge.len())).collect();
        vec![("a-nverts.txt", sizes.into()), ("a-simplices.txt", lines(h, "", "\n").into())]
    }),
    text("hif", 0, |h| {
        let items = rows(h, |e, v| format!(",\n{{\"edge\": {e}, \"node\": \"{v}\"}}"));
        one("a.json", format!("{{\"metadata\": {{\"é\": NaN}}, \"incidences\": [{}]}}\n", &items[1..]))
    }),
    text("xgi", 0, |h| {
        let items: Vec<_> = h.iter().enumerate().map(|(e, members)| format!("\"{e}\": {members:?}")).collect();
        one("a.json", format!("{{\"hypergraph-data\": {{}}, \"edge-dict\": {{{}}}}}\n", items.join(",\n")))
    }),
    text("hg with pipes", 0, |h| one("a.txt", lines(h, "", "|"))),
    text("named", 0, |h| one("a.txt", each(h, |e, members| format!("{e}: {}\n", &members[1..members.len() - 1])))),
    text("hgf", 0, |h| one("a.hgf", format!("{} {}\n{}", vertices(h), h.len(), lines(h, "", "=true ").replace('\n', "=true\n")))),
    text("spmf", 0, |h| one("a.txt", format!("@CONVERTED_FROM_TEXT\n@ITEM=1=1\n{}", lines(h, "", " ")))),
    text("pajek", 0, |h| {
        let first_hyperedge = vertices(h) + 1;
        let labels = each(h, |e, _| format!("{} \"{e}\"\n", first_hyperedge + e));
        let links = rows(h, |e, v| format!("{v} {}\n", first_hyperedge + e));
        one("a.net", format!("*Vertices {} {}\n{labels}*Edges\n{links}", vertices(h) + h.len(), vertices(h)))
    }),
    text("matrix", 0, |h| {
        let cells = |v| each(h, |e, _| if h[e].contains(&v) { ",1" } else { ",0" }.to_owned());
        let rows: String = (1..=vertices(h) as u32).map(|v| format!("{v}{}\n", cells(v))).collect();
        one("a.csv", format!("node{}\n{rows}", each(h, |e, _| format!(",{e}"))))
    }),
    text("json lists", 0, |h| one("a.json", format!("{h:?}\n"))),
    text("json object", 0, |h| one("a.json", format!("{{{}}}\n", &each(h, |e, members| format!(",\n\"{e}\": {members}"))[1..]))),
    text("jsonl", 0, |h| one("a.jsonl", each(h, |e, members| format!("{{\"id\": {e}, \"é\": NaN, \"authors\": {members}}}\n")))),
    binary("parquet", |h| vec![("a.parquet", parquet(&table(h)))]),
    binary("parquet shards", |h| {
        let (table, cut) = (table(h), h[0].len() - 1);
        let shards = [table.slice(0, cut), table.slice(cut, table.num_rows() - cut)].map(|shard| parquet(&shard));
        ["part-0.parquet", "part-1.parquet"].into_iter().zip(shards).chain([(".part-0.crc", vec![0])]).collect()
    }),
    binary("parquet lists", |h| {
        let values = Arc::new(UInt32Array::from(h.concat()));
        let field = Arc::new(Field::new_list_field(arrow::datatypes::DataType::UInt32, false));
        let lists = ListArray::new(field, OffsetBuffer::from_lengths(h.iter().map(Vec::len)), values, None);
        vec![("a.parquet", parquet(&RecordBatch::try_from_iter([("authors", Arc::new(lists) as ArrayRef)]).unwrap()))]
    }),
    binary("arrow", |h| {
        let table = table(h);
        let mut writer = FileWriter::try_new(Vec::new(), &table.schema()).unwrap();
        for start in (0..table.num_rows()).step_by(1 << 16) {
            writer.write(&table.slice(start, (table.num_rows() - start).min(1 << 16))).unwrap();
        }
        vec![("a.arrow", writer.into_inner().unwrap())]
    }),
];

fn one(name: &'static str, text: String) -> Files {
    vec![(name, text.into())]
}

fn vertices(hyperedges: &Hyperedges) -> usize {
    hyperedges.iter().flatten().max().map_or(0, |&last| last as usize)
}

fn incidences(hyperedges: &Hyperedges) -> impl Iterator<Item = (usize, u32)> {
    hyperedges.iter().enumerate().flat_map(|(e, vertices)| vertices.iter().map(move |&v| (e, v)))
}

fn rows(hyperedges: &Hyperedges, row: impl Fn(usize, u32) -> String) -> String {
    incidences(hyperedges).map(|(e, v)| row(e, v)).collect()
}

/// Joins what `item` makes of each hyperedge's position, and of its vertices in square brackets.
fn each(hyperedges: &Hyperedges, item: impl Fn(usize, &str) -> String) -> String {
    hyperedges.iter().enumerate().map(|(e, vertices)| item(e, &format!("{vertices:?}"))).collect()
}

fn lines(hyperedges: &Hyperedges, start: &str, separator: &str) -> String {
    let mut text = String::new();
    for hyperedge in hyperedges {
        for (at, vertex) in hyperedge.iter().enumerate() {
            write!(text, "{}{vertex}", if at == 0 { start } else { separator }).unwrap();
        }
        text.push('\n');
    }
    text
}

fn table(hyperedges: &Hyperedges) -> RecordBatch {
    let names =
        StringArray::from_iter_values(incidences(hyperedges).map(|(e, _)| e.to_string()).collect::<Vec<_>>());
    let columns: [(_, ArrayRef); 2] =
        [("vertex", Arc::new(UInt32Array::from(hyperedges.concat()))), ("edge", Arc::new(names))];
    RecordBatch::try_from_iter(columns).unwrap()
}

fn parquet(table: &RecordBatch) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(Vec::new(), table.schema(), None).unwrap();
    writer.write(table).unwrap();
    writer.into_inner().unwrap()
}

/// One gzip member.
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
