//! Writes the least that makes an Excel workbook, and reads such workbooks.

use std::fmt::Write;

/// The rows of a sheet, with `|` between cells. A cell of `^` is merged with the one above it, `=` is a formula
/// without a value, and `@` starts the number of a timestamp.
pub type Sheet<'a> = (&'a str, &'a str);

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

pub fn workbook(sheets: &[Sheet]) -> Vec<u8> {
    let (mut listed, mut related, mut files) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        write!(listed, r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#).unwrap();
        write!(
            related,
            r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        )
        .unwrap();
        files.push((format!("xl/worksheets/{id}.xml"), sheet(rows)));
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    files.push((
        "xl/styles.xml".into(),
        r#"<styleSheet><cellXfs><xf numFmtId="22"/></cellXfs></styleSheet>"#.into(),
    ));
    files.push(("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")));
    files.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")));
    files.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#),
    ));
    zip(&files)
}

fn sheet(rows: &str) -> String {
    let (mut data, mut merges) = (String::new(), String::new());
    for (row, cells) in (1..).zip(rows.lines()) {
        write!(data, r#"<row r="{row}">"#).unwrap();
        for (column, cell) in ('A'..).zip(cells.split('|')) {
            match cell {
                "" => Ok(()),
                "^" => write!(merges, r#"<mergeCell ref="{column}{}:{column}{row}"/>"#, row - 1),
                "=" => write!(data, r#"<c r="{column}{row}"><f>A1</f><v/></c>"#),
                _ if cell.starts_with('@') => {
                    write!(data, r#"<c r="{column}{row}" s="0"><v>{}</v></c>"#, &cell[1..])
                }
                _ if cell.parse::<f64>().is_ok() => write!(data, r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                _ => write!(data, r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
            }
            .unwrap();
        }
        data += "</row>";
    }
    format!("<worksheet><sheetData>{data}</sheetData><mergeCells>{merges}</mergeCells></worksheet>")
}

/// An archive without compression.
fn zip(files: &[(String, String)]) -> Vec<u8> {
    let (mut archive, mut directory) = (Vec::new(), Vec::new());
    for (name, text) in files {
        let mut crc = flate2::Crc::new();
        crc.update(text.as_bytes());
        let sizes =
            [crc.sum(), text.len() as u32, text.len() as u32, name.len() as u32].map(u32::to_le_bytes);
        // The version that is needed, no flags, no compression, and a day in 1980.
        let common = [&[10, 0, 0, 0, 0, 0, 0, 0, 33, 0][..], &sizes.concat()].concat();
        let offset = (archive.len() as u32).to_le_bytes();
        directory.extend([b"PK\x01\x02\x0a\0", &common[..], &[0; 10], &offset, name.as_bytes()].concat());
        archive.extend([b"PK\x03\x04", &common[..], name.as_bytes(), text.as_bytes()].concat());
    }
    let counts = (files.len() as u16).to_le_bytes().repeat(2);
    let place = [directory.len() as u32, archive.len() as u32].map(u32::to_le_bytes).concat();
    [&archive[..], &directory, b"PK\x05\x06\0\0\0\0", &counts, &place, &[0, 0]].concat()
}

/// The hyperedges that an inspection finds, as in `p=a+b q=`, then its warnings; or the error.
fn read(bytes: &[u8], sheet: Option<&str>) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.xlsx"), bytes).unwrap();
    let mut build = hyperdist::Build::new([folder.path()], "");
    build.input.sheet = sheet.map(str::to_owned);
    match build.inspect(9) {
        Ok(found) => {
            let rows =
                found.hyperedges.iter().map(|(name, vertices)| format!("{name}={}", vertices.join("+")));
            rows.chain(found.warnings).collect::<Vec<_>>().join(" ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_sheet_is_read_as_it_looks() {
    let table = "|Our clubs\n\n|Edge|Node\n|#1|Ann \"A\" Lee\n|^|7.0\n|empty";
    assert_eq!(read(&workbook(&[("blank", ""), ("clubs", table)]), None), "#1=Ann \"A\" Lee+7 empty=");
    assert_eq!(read(&workbook(&[("m", "|p|q\nann|1\nbo|1|1")]), None), "p=ann+bo q=bo");
    assert_eq!(read(&workbook(&[("lists", "a b|c|d\nc\nd|e")]), None), "0=a b+c+d 1=c 2=d+e");
    assert!(read(&workbook(&[("two", "a b|c\nc")]), None).contains("which column holds"));
}

#[test]
fn the_sheet_is_the_one_with_the_columns_or_a_question() {
    let two = workbook(&[("old", "edge|node\np|a"), ("new", "edge|node\nq|b")]);
    let first = read(&two, None);
    assert!(first.contains("`sheet = old`") && first.contains("`sheet = new`"), "{first}");
    assert_eq!(read(&workbook(&[("notes", "Made in May|by us"), ("data", "edge|node\nq|b")]), None), "q=b");
    assert_eq!([read(&two, Some("New")), read(&two, Some("2"))], ["q=b"; 2]);
    assert!(read(&two, Some("3")).contains("\"old\", \"new\""));
}

#[test]
fn formulas_need_values_and_timestamps_keep_their_milliseconds() {
    let of = |rows| read(&workbook(&[("s", rows)]), None);
    assert!(of("edge|node\np|a\np|=").contains("a formula in row 3 has no stored value"));
    assert_eq!(of("edge|node|sum\np|a|="), "p=a");
    assert_eq!(
        of("edge|node\n@43831.5|a\n@43831.50000289352|b"),
        "2020-01-01 12:00:00=a 2020-01-01 12:00:00.250=b"
    );
}

#[test]
fn the_dates_of_a_sheet_are_times() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = "edge|node|day\np|a|@43831\nq|a|@43831.5\nr|a|@43832";
    std::fs::write(folder.path().join("a.xlsx"), workbook(&[("s", sheet)])).unwrap();
    let mut build = hyperdist::Build::new([folder.path()], "");
    build.input.time_column = Some("day".into());
    [build.input.since, build.input.until] = ["2020-01-01T06", "2020-01-02"].map(|end| Some(end.into()));
    let oracle = build.run_in_memory(std::sync::Arc::new(())).unwrap();
    assert!(oracle.info().hyperedges == 1 && oracle.hyperedge("q").is_ok());
}

#[test]
fn a_damaged_workbook_never_panics() {
    let whole = workbook(&[("s", "edge|node\np|a\n^|b")]);
    assert!(read(&whole[..whole.len() - 30], None).contains("cannot be read as an Excel workbook"));
    for at in (0..whole.len()).step_by(23) {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x15;
        assert!(!read(&damaged, None).contains("please report"));
    }
}
