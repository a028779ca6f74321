//! Formats that are known and not read, and what to do with each.

use super::sample::Sample;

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

/// How the first lines start, in lower case, and the format that it then opens.
const OPENINGS: &[(&str, &str)] = &[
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
    ("digraph ", "Graphviz's DOT"),
    ("--- ", "YAML"),
    ("p cnf ", "a DIMACS file"),
    ("p edge ", "a DIMACS file"),
    ("p hs ", "a PACE file"),
    ("p htd ", "a PACE file"),
    ("@article{", "a bibliography in BibTeX"),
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
    // DIMACS starts with comments of its own.
    let mut lines =
        sample.rows().map(|row| row.text.trim().to_lowercase()).skip_while(|line| line.starts_with("c "));
    let (first, second) = (lines.next()?, lines.next().unwrap_or_default());
    let is_drawn = second.contains("---") && second.chars().all(|letter| "|-:+= ".contains(letter));
    let opened = OPENINGS
        .iter()
        .find(|(start, _)| format!("{first} {second}").starts_with(start))
        .map(|known| known.1);
    let format = opened.or(is_drawn.then_some("a table drawn in text or Markdown"))?;
    Some(format!(
        "this is {format}, which hyperdist does not read; convert it to a table with the columns edge and node, \
         or to a hyperedge a line"
    ))
}
