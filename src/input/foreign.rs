//! Formats that are known and not read, and what to do with each.

use super::sample::{Sample, is_number};

/// Where a file has certain bytes, and what it then is.
const MAGIC: [(usize, &[u8], &str); 16] = [
    (0, b"```", "a Markdown code block; remove the lines of backticks around it"),
    (
        0,
        b"PK\x03\x04",
        "a zip archive, or a spreadsheet other than .xlsx; unpack it, or save the sheet as CSV",
    ),
    (0, b"\xd0\xcf\x11\xe0", "an old or locked spreadsheet; save it as .xlsx without a password, or as CSV"),
    (4, b"1AY&SY", "compressed with bzip2; pipe it through `bzip2 -dc` and give - as the input"),
    (0, b"\xfd7zXZ", "compressed with xz; pipe it through `xz -dc` and give - as the input"),
    (257, b"ustar\0", "a tar archive; unpack it and give the folder"),
    (257, b"ustar  \0", "a tar archive; unpack it and give the folder"),
    (0, b"version https://git-lfs", "a Git LFS pointer; fetch the file itself with `git lfs pull`"),
    (0, b"<!DOCTYPE html", "a web page, as a failed download leaves; fetch the file again"),
    (0, b"%PDF-", "a PDF document; save its table as CSV"),
    (0, b"SQLite format 3\0", "an SQLite database; export its table as CSV"),
    (0, b"Obj\x01", "an Avro file; write its rows as Parquet"),
    (0, b"\x89HDF", "an HDF5 file; write its rows as Parquet or CSV"),
    (0, b"\x93NUMPY", "a NumPy array; load it in Python and build from that, or save it as text"),
    (0, b"\x80\x04\x95", "a Python pickle; load it in Python and build from that"),
    (0, b"\x80\x05\x95", "a Python pickle; load it in Python and build from that"),
];

/// How a first line starts, in lower case, and the format that it then opens.
const OPENINGS: [(&str, &str); 22] = [
    ("<?xml", "XML, such as GraphML or GEXF"),
    ("<graphml", "GraphML"),
    ("<gexf", "GEXF"),
    ("<html", "a web page"),
    ("<!", "XML or a web page"),
    ("adjacencyhypergraph", "Hygra's adjacency format"),
    ("weightedadjacency", "Hygra's or Ligra's adjacency format"),
    ("adjacencygraph", "Ligra's adjacency format"),
    ("graph [", "GML"),
    ("creator \"", "GML"),
    ("@relation ", "ARFF"),
    ("nodedef>", "GDF"),
    ("leda.graph", "LEDA's format"),
    ("(tlp ", "Tulip's format"),
    ("dl n=", "UCINET's DL"),
    ("dl nr=", "UCINET's DL"),
    ("*node data", "Netdraw's VNA"),
    ("format-version:", "an OBO ontology"),
    ("@prefix ", "RDF"),
    ("ty  - ", "a bibliography in RIS"),
    ("create table ", "SQL"),
    ("insert into ", "SQL"),
];

/// What a file that starts with `head` is, and what to do with it, if its bytes show that it is not read.
pub(super) fn by_bytes(head: &[u8]) -> Option<&'static str> {
    let is_at = |at: usize, magic: &[u8]| {
        head.get(at..at + magic.len()).is_some_and(|b| b.eq_ignore_ascii_case(magic))
    };
    MAGIC.iter().find(|(at, magic, _)| is_at(*at, magic)).map(|known| known.2)
}

/// What to say of text that has the signature of a format that is not read.
pub(super) fn by_text(sample: &Sample) -> Option<String> {
    let lines: Vec<_> = sample.rows().take(200).map(|row| row.text.trim().to_lowercase()).collect();
    let first = lines.first()?;
    let opened = OPENINGS.iter().find(|(start, _)| first.starts_with(start)).map(|known| known.1);
    let format =
        opened.or_else(|| by_lines(&lines)).or_else(|| is_patoh(sample).then_some("PaToH's format"))?;
    Some(format!(
        "this is {format}, which hyperdist does not read; convert it to a table with the columns edge and node, \
         or to a hyperedge a line"
    ))
}

fn by_lines(lines: &[String]) -> Option<&'static str> {
    let first = lines[0].as_str();
    let second = lines.get(1).map_or("", String::as_str);
    let words: Vec<_> = first.split_whitespace().collect();
    let most =
        |is_so: &dyn Fn(&str) -> bool| 2 * lines.iter().filter(|line| is_so(line)).count() > lines.len();
    let problem = lines.iter().find(|line| *line != "c" && !line.starts_with("c "));
    let problem: Vec<_> = problem.iter().flat_map(|line| line.split_whitespace()).collect();
    let is_atom = |line: &str| {
        let call = line.strip_suffix("),").or(line.strip_suffix(")."));
        call.and_then(|call| call.split_once('('))
            .is_some_and(|(name, _)| !name.is_empty() && !name.contains(','))
    };
    Some(match words[..] {
        ["graph"] if second == "[" => "GML",
        ["dl"] if second.starts_with('n') && second.contains('=') => "UCINET's DL",
        ["graph" | "digraph" | "strict", ..] if first.contains('{') || second == "{" => "Graphviz's DOT",
        ["---"] => "YAML",
        _ if second.contains("---") && second.chars().all(|c| "|-:+= ".contains(c)) => {
            "a table drawn in text or Markdown"
        }
        _ if matches!(problem[..], ["p", kind, n, m, ..] if kind.len() > 1 && is_number(n) && is_number(m)) => {
            "a DIMACS or PACE file"
        }
        _ if first.starts_with('@') && first.contains('{') && first.ends_with(',') => {
            "a bibliography in BibTeX"
        }
        _ if first.starts_with('>')
            && second.len() > 20
            && second.bytes().all(|byte| byte.is_ascii_alphabetic()) =>
        {
            "FASTA"
        }
        _ if most(&|line| line.starts_with('<') && line.ends_with('>') && line.contains("</")) => "XML",
        _ if most(&|line| line.starts_with('<') && line.ends_with(" .")) => "RDF",
        _ if most(&is_atom) => "HyperBench's format",
        _ => return None,
    })
}

/// Whether the first line is `base cells nets pins`, and the lines below add up to that.
fn is_patoh(sample: &Sample) -> bool {
    let numbers =
        |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
    let mut rows = sample.rows().map(|row| numbers(&row.text));
    let Some(Some(header)) = rows.next() else { return false };
    let [0 | 1, cells, nets, pins, ref weights @ ..] = header[..] else { return false };
    let Some(rows) = rows.take(nets as usize).collect::<Option<Vec<_>>>() else { return false };
    let skipped = usize::from(weights.first().is_some_and(|&scheme| scheme >= 2));
    let found = || rows.iter().flat_map(|row| row.iter().skip(skipped));
    let adds_up = match sample.is_whole {
        true => rows.len() as u64 == nets && found().count() as u64 == pins,
        false => pins > cells.max(nets).max(found().count() as u64) && found().all(|&cell| cell < pins),
    };
    weights.len() <= 2 && nets > 1 && adds_up && found().all(|&cell| cell <= cells)
}
