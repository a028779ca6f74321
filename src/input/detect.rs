//! Which format each file is in: by the options, else by its first bytes, else by its extension.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::benson::{self, Benson};
use super::columnar::{Columnar, Container};
use super::delimited::{Delimited, Evidence};
use super::file::InputFile;
use super::gmt::Gmt;
use super::hif::{BOTH_FORMS, Hif};
use super::hmetis::Hmetis;
use super::mtx::Mtx;
use super::options::{InputFormat, InputOptions};
use super::paths::Found;
use super::reading::{Reading, Source};
use super::sample::Sample;
use super::{konect, paths, stored};
use crate::error::{Error, Result};
use crate::ids::NameType;
use crate::oracle::Oracle;
use crate::storage::{self, Entry};

/// How many files are opened at a time. At URLs, that is side by side.
const WINDOW: usize = 256;

/// Files that are not read, by their first bytes, and what to do with them.
const FOREIGN: [(usize, &[u8], &str); 9] = [
    (0, b"```", "a Markdown code block; remove the lines of backticks around it"),
    (0, b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"),
    (0, b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
    (4, b"1AY&SY", "compressed with bzip2; pipe it through `bzip2 -dc` and give - as the input"),
    (0, b"\xfd7zXZ", "compressed with xz; pipe it through `xz -dc` and give - as the input"),
    (257, b"ustar\0", "a tar archive; unpack it and give the folder"),
    (257, b"ustar  \0", "a tar archive; unpack it and give the folder"),
    (0, b"version https://git-lfs", "a Git LFS pointer; fetch the file itself with `git lfs pull`"),
    (0, b"<!DOCTYPE html", "a web page, as a failed download leaves; fetch the file again"),
];

/// Every file of the inputs, in reading order, with its layout.
pub(super) fn sources(
    inputs: &[PathBuf],
    are_all: bool,
    options: &InputOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<Source>> {
    let encoding = options.encoding.as_ref().map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Error::InvalidOption(format!(
                "`encoding` {label:?} is unknown; try utf-8, windows-1250 or shift_jis"
            ))
        })
    });
    let mut detector = Detector {
        options,
        encoding: encoding.transpose()?,
        warnings,
        siblings: HashMap::new(),
        numeric: HashSet::new(),
    };
    let (mut sources, mut unclear, mut sets, mut seen) = (Vec::new(), Vec::new(), Vec::new(), HashSet::new());
    let files = paths::expand(inputs, detector.warnings)?;
    let is_alone = are_all && files.len() == 1;
    let encoding = detector.encoding;
    for window in files.chunks(WINDOW) {
        let remote = window.iter().any(|found| storage::is_url(found.entry.path()));
        let opened = paths::each(window, remote, &|found| Opened::new(found, is_alone, encoding, options));
        for (Found { entry, .. }, opened) in window.iter().zip(opened) {
            let path = entry.path();
            let Some(Opened { file, head, columnar }) = opened? else {
                sources.push(stored::source(Oracle::open(path)?.into(), storage::shown(path), options)?);
                continue;
            };
            if let Some(set) = detector.benson_files(entry)? {
                if !sets.iter().any(|known| known == set.simplices.path()) {
                    let open = |entry: &Entry| Ok(InputFile::open(entry, encoding)?.0);
                    let layout = Benson::new(&set, options, open, detector.warnings)?;
                    sources.push(Source { file: open(&set.simplices)?, reading: Some(Box::new(layout)) });
                    sets.push(set.simplices.path().to_owned());
                }
                continue;
            }
            if !seen.insert(path) {
                detector.warnings.push(format!("{} is given twice, and is read twice", file.path.display()));
            }
            let detected = match columnar {
                Some(layout) => Ok(detector.note(layout)),
                None => detector.layout(&file, &head),
            };
            let layout = match detected {
                // A short shard may be unclear alone and clear beside a later one.
                Err(error) if file.is_pipe() || unclear.len() >= 256 => return Err(error),
                Err(_) => {
                    unclear.push((sources.len(), head));
                    None
                }
                Ok(layout) => layout,
            };
            sources.push(Source { file, reading: layout });
        }
    }
    for (at, head) in unclear {
        sources[at].reading = detector.layout(&sources[at].file, &head)?;
    }
    if (0..2).any(|side| [true, false].iter().all(|&form| detector.numeric.contains(&(side, form)))) {
        warnings.push(BOTH_FORMS.to_owned());
    }
    if options.node_labels && sets.is_empty() {
        warnings.push("`node_labels` applies only to Benson's format, and is ignored".to_owned());
    }
    let mut said = HashSet::new();
    warnings.retain(|warning| said.insert(warning.clone()));
    Ok(sources)
}

/// A file, and all that detection has to read of it.
struct Opened {
    file: InputFile,
    head: Vec<u8>,
    /// For Parquet and Arrow, the layout unless there are no rows.
    columnar: Option<Option<Columnar>>,
}

impl Opened {
    /// `None` for an oracle.
    fn new(
        found: &Found,
        is_alone: bool,
        encoding: Option<&'static Encoding>,
        options: &InputOptions,
    ) -> Result<Option<Opened>> {
        if let Entry::Folder(_) = found.entry {
            return Ok(None);
        }
        let (mut file, head) = InputFile::open(&found.entry, encoding)?;
        file.is_alone = is_alone;
        file.partition = found.partition.clone();
        let is_at = |at: usize, magic: &[u8]| {
            head.get(at..at + magic.len()).is_some_and(|b| b.eq_ignore_ascii_case(magic))
        };
        if let Some((.., what)) = FOREIGN.iter().find(|(at, magic, _)| is_at(*at, magic)) {
            return Err(file.error(None, format!("this is {what}")));
        }
        let told = match format_of(&file, &head, options) {
            Some(InputFormat::Parquet) if !head.is_empty() => Container::Parquet,
            Some(InputFormat::Arrow) if !head.is_empty() => Container::ArrowFile,
            _ => return Ok(Some(Opened { file, head, columnar: None })),
        };
        let is_all_here = file.is_seekable() && file.len == head.len() as u64;
        let fetched = is_all_here.then(|| file.with_bytes(head.clone().into()));
        let container = Container::of(&head).unwrap_or(told);
        let columnar = Columnar::detect(fetched.as_ref().unwrap_or(&file), container, options)?;
        Ok(Some(Opened { file, head, columnar: Some(columnar) }))
    }
}

struct Detector<'a> {
    options: &'a InputOptions,
    encoding: Option<&'static Encoding>,
    warnings: &'a mut Vec<String>,
    /// The last layout of delimited text for each folder and extension.
    siblings: HashMap<(Option<PathBuf>, String), Delimited>,
    /// For hyperedges (0) and vertices (1), whether some columnar file has numbers, and some has strings.
    numeric: HashSet<(usize, bool)>,
}

impl Detector<'_> {
    fn benson_files(&self, entry: &Entry) -> Result<Option<benson::Files>> {
        match self.options.input_format {
            None => benson::Files::around(entry),
            Some(InputFormat::Benson) => benson::Files::around(entry)?.map(Some).ok_or_else(|| {
                let problem = "Benson's format is a pair of files, NAME-nverts.txt and NAME-simplices.txt; \
                               give their folder";
                Error::input(entry.path(), None, problem)
            }),
            Some(_) => Ok(None),
        }
    }

    /// Notes the types of a table's names.
    fn note(&mut self, layout: Option<Columnar>) -> Option<Box<dyn Reading>> {
        let types = layout.as_ref()?.name_types();
        self.numeric.extend((0..2).filter_map(|side| Some((side, types[side]? == NameType::Integer))));
        Some(Box::new(layout?))
    }

    /// `None` for a file without data.
    fn layout(&mut self, file: &InputFile, head: &[u8]) -> Result<Option<Box<dyn Reading>>> {
        let options = self.options;
        let name = file.name();
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let format = format_of(file, head, options);
        match format {
            _ if head.is_empty() => return Ok(None),
            Some(InputFormat::Hif) => return self.without_columns(file, Hif),
            _ => {}
        }
        let sample = Sample::new(file, head, options)?;
        let format = match format {
            Some(format) if options.input_format.is_some() || format == InputFormat::Hg => Some(format),
            _ if Mtx::banner(&sample).is_some() => Some(InputFormat::Mtx),
            _ if konect::banner(&sample).is_some() => Some(InputFormat::Konect),
            None if !options.names_columns() && Gmt::is_likely(&sample) => Some(InputFormat::Gmt),
            None if !options.names_columns() && Hmetis::is_likely(&sample) => {
                let problem = "its first line may be an hMETIS header or a hyperedge; \
                               give `input_format = hmetis` or `input_format = hg`";
                return Err(file.error(None, problem));
            }
            format => format,
        };
        match format {
            Some(InputFormat::Mtx) => Ok(Some(Box::new(Mtx::detect(file, &sample, options, self.warnings)?))),
            _ if sample.is_whole && sample.rows().next().is_none() => {
                let all_tags = sample.lines.iter().all(|line| sample.comments.open_a_word(&line.text));
                if all_tags && sample.lines.len() > 1 && !sample.comments.chosen {
                    return Err(file.error(
                        Some(sample.lines[0].number),
                        super::sample::Comments::doubt(&sample.lines[0].text),
                    ));
                }
                Ok(None)
            }
            Some(InputFormat::Konect) => Ok(Some(Box::new(konect::detect(file, &sample, options)?))),
            Some(InputFormat::Hmetis) => self.without_columns(file, Hmetis::detect(file, &sample)?),
            Some(InputFormat::Gmt) => {
                self.without_columns(file, Gmt::new(&sample, options.header == Some(true)))
            }
            _ => {
                let kin = (file.path.parent().map(Path::to_owned), extension.to_owned());
                let evidence =
                    Evidence { file, sample: &sample, options, format, sibling: self.siblings.get(&kin) };
                let layout = evidence.layout(self.warnings)?;
                self.siblings.insert(kin, layout.clone());
                match layout {
                    Delimited::Hg(hg) => self.without_columns(file, hg),
                    Delimited::Table(table) => Ok(Some(Box::new(table))),
                }
            }
        }
    }

    /// Refuses to ignore a choice of columns in a format that has none.
    fn without_columns(
        &self,
        file: &InputFile,
        layout: impl Reading + 'static,
    ) -> Result<Option<Box<dyn Reading>>> {
        if self.options.names_columns() {
            let problem = format!(
                "it is read as {}, so there are no columns to choose; leave out `edge_column` and \
                 `vertex_column` (`dual = true` swaps the two sides), or give `input_format = incidences`",
                layout.describe()
            );
            return Err(file.error(None, problem));
        }
        Ok(Some(Box::new(layout)))
    }
}

fn format_of(file: &InputFile, head: &[u8], options: &InputOptions) -> Option<InputFormat> {
    let name = file.name();
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    options.input_format.or_else(|| by_bytes(head, extension)).or(by_extension(extension))
}

fn by_bytes(head: &[u8], extension: &str) -> Option<InputFormat> {
    let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let mut marks = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    let is_json = match (marks.next(), marks.next()) {
        (Some(b'{'), Some(b'"')) => marks.skip_while(|&&byte| byte != b'"').nth(1) == Some(&b':'),
        (Some(b'{'), Some(b'}')) => marks.next().is_none(),
        (Some(b'['), Some(b'[' | b'{')) => true,
        _ => false,
    };
    match Container::of(head) {
        Some(Container::Parquet) => Some(InputFormat::Parquet),
        Some(_) => Some(InputFormat::Arrow),
        None => (is_json && extension != "hg").then_some(InputFormat::Hif),
    }
}

fn by_extension(extension: &str) -> Option<InputFormat> {
    Some(match extension {
        "hg" => InputFormat::Hg,
        "parquet" | "pq" => InputFormat::Parquet,
        "arrow" | "arrows" | "feather" | "ipc" => InputFormat::Arrow,
        "json" | "hif" => InputFormat::Hif,
        "hgr" | "hmetis" => InputFormat::Hmetis,
        "mtx" => InputFormat::Mtx,
        "gmt" => InputFormat::Gmt,
        "konect" => InputFormat::Konect,
        _ => return None,
    })
}
