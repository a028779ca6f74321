//! Which format each file is in: by the options, else by its first bytes, else by its extension.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::benson::{self, Benson};
use super::benson_lists::BensonLists;
use super::columnar::{Columnar, Container};
use super::delimited::{Delimited, Header, Text};
use super::file::{HEAD, InputFile, first_lines};
use super::gmt::Gmt;
use super::hif::Hif;
use super::hmetis::Hmetis;
use super::json::Json;
use super::metis::Metis;
use super::mtx::Mtx;
use super::options::{InputFormat, InputOptions};
use super::pajek::Pajek;
use super::paths::Found;
use super::reading::{Reading, Source};
use super::sample::{Comments, Sample};
use super::spmf::Spmf;
use super::{excel, foreign, konect, numbered, paths, stored};
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option, setting};
use crate::input::text::{Quoting, Separator};
use crate::oracle::Oracle;
use crate::store::files::{self, Entry};

/// How many files are opened at a time. At URLs, that is side by side.
const WINDOW: usize = 256;
/// The most bytes of small objects that are kept from detection until they are read.
const KEPT_BYTES: usize = 64 << 20;

/// Every file of the inputs, in reading order, with its layout.
pub(super) fn sources(
    inputs: &[PathBuf],
    are_all: bool,
    options: &InputOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<Source>> {
    let encoding = options.encoding.as_ref().map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Error::InvalidOption(message!(
                "{} {label:?} is unknown; try utf-8, windows-1250 or shift_jis",
                option("encoding")
            ))
        })
    });
    let mut detector = Detector {
        options,
        encoding: encoding.transpose()?,
        warnings,
        siblings: HashMap::new(),
        has_node_names: false,
    };
    let (mut sources, mut unclear, mut sets, mut seen) = (Vec::new(), Vec::new(), Vec::new(), HashSet::new());
    let files = paths::expand(inputs, detector.warnings)?;
    let is_alone = are_all && files.len() == 1;
    let encoding = detector.encoding;
    let mut kept_bytes = 0;
    for window in files.chunks(WINDOW) {
        let remote = window.iter().any(|found| files::is_url(found.entry.path()));
        let opened = paths::each(window, remote, &|found| Opened::new(found, is_alone, encoding, options));
        for (Found { entry, .. }, opened) in window.iter().zip(opened) {
            let path = entry.path();
            let Some(Opened { mut file, head, columnar }) = opened? else {
                sources.push(stored::source(Oracle::open(path)?.into(), files::shown(path), options)?);
                continue;
            };
            kept_bytes += file.kept.as_ref().map_or(0, |bytes| bytes.len());
            file.kept.take_if(|_| kept_bytes > KEPT_BYTES);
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
                Some(layout) => Ok(layout.map(|layout| Box::new(layout) as _)),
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
    let has_labels = detector.has_node_names || !sets.is_empty();
    if options.node_labels && !has_labels {
        warnings.push("only Benson's format has node labels, so none are read".to_owned());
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
    /// A sheet of a workbook, as a file of text.
    fn sheet(workbook: &InputFile, options: &InputOptions) -> Result<Opened> {
        let as_file = |text: &str| {
            let mut file = workbook.with_bytes(text.to_owned().into());
            file.wrapping = Default::default();
            file.sheet = Some(String::new());
            let head = text.as_bytes()[..text.len().min(HEAD)].to_vec();
            file.start = first_lines(&head);
            (file, head)
        };
        let has_columns = |text: &str| {
            let (file, head) = as_file(text);
            let header =
                Sample::new(&file, &head, options).ok().and_then(|sample| Header::by_names(&sample, options));
            header.is_some_and(|header| {
                header.known_columns(options) >= 2 * options.column_names().count().max(1)
            })
        };
        let sheet = excel::read(workbook, options.sheet.as_deref(), &has_columns)?;
        let (mut file, head) = as_file(&sheet.text);
        file.sheet = Some(sheet.name);
        Ok(Opened { file, head, columnar: None })
    }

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
        file.table_fields = found.table_fields.clone();
        if options.input_format == Some(InputFormat::Xlsx) && !head.is_empty()
            || excel::is_workbook(&file.name(), &head)
        {
            return Opened::sheet(&file, options).map(Some);
        }
        if let Some(what) = foreign::by_bytes(&head) {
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
    /// Some file's vertices were named by a file beside it.
    has_node_names: bool,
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

    /// `None` for a file without data.
    fn layout(&mut self, file: &InputFile, head: &[u8]) -> Result<Option<Box<dyn Reading>>> {
        let of_gaf = gaf_options(file, head, self.options)?;
        let options = of_gaf.as_ref().unwrap_or(self.options);
        let format = format_of(file, head, options);
        if head.is_empty() {
            return Ok(None);
        }
        if format == Some(InputFormat::Hif) {
            return match Json::detect(file, head, options)? {
                Some(json) if json.has_columns() => Ok(Some(Box::new(json))),
                Some(json) => self.without_columns(file, json),
                None => self.without_columns(file, Hif::new(head, options)),
            };
        }
        let sample = &Sample::new(file, head, options)?;
        let format = self.text_format(file, sample, format)?;
        match format {
            Some(InputFormat::Mtx) => Ok(Some(Box::new(Mtx::detect(file, sample, options)?))),
            _ if sample.is_whole && sample.rows().next().is_none() => {
                let all_tags = sample.lines.iter().all(|line| sample.comments.open_a_word(&line.text));
                if all_tags && sample.lines.len() > 1 && !sample.comments.chosen {
                    return Err(
                        file.error(Some(sample.lines[0].number), Comments::ask(&sample.lines[0].text))
                    );
                }
                Ok(None)
            }
            Some(InputFormat::Konect) => Ok(Some(Box::new(konect::detect(file, sample, options)?))),
            Some(InputFormat::Hmetis) => self.without_columns(file, Hmetis::detect(file, sample, false)?),
            Some(InputFormat::Hgf) => self.without_columns(file, Hmetis::detect(file, sample, true)?),
            Some(InputFormat::Metis) => self.without_columns(file, Metis::detect(file, sample)?),
            Some(InputFormat::Pajek) => self.without_columns(file, Pajek::detect(file, sample)?),
            Some(InputFormat::Spmf) => self.without_columns(file, Spmf::new(sample)),
            Some(InputFormat::Gmt) => self.without_columns(file, Gmt::new(sample, options)),
            Some(InputFormat::Hg) if options.node_labels && BensonLists::is_likely(file, sample) => {
                self.has_node_names = true;
                let lists = BensonLists::new(file, sample, self.warnings)?;
                self.without_columns(file, lists)
            }
            _ => self.delimited(file, sample, options, format),
        }
    }

    /// The format of text, by its first lines if neither the options nor `.hg` fix it. `known` is what those and
    /// the extension say. `None` leaves it to the rows.
    fn text_format(
        &self,
        file: &InputFile,
        sample: &Sample,
        known: Option<InputFormat>,
    ) -> Result<Option<InputFormat>> {
        let options = self.options;
        let is_fixed = known.is_some() && options.input_format.is_some() || known == Some(InputFormat::Hg);
        let is_open = known.is_none() && !options.calls_for_table();
        Ok(Some(match known {
            _ if is_fixed => return Ok(known),
            _ if Mtx::banner(sample).is_some() => InputFormat::Mtx,
            _ if konect::banner(sample).is_some() => InputFormat::Konect,
            _ if Pajek::banner(sample).is_some() => InputFormat::Pajek,
            _ if !is_open => return Ok(known),
            _ if BensonLists::is_likely(file, sample) => InputFormat::Hg,
            _ if Spmf::is_likely(sample) => InputFormat::Spmf,
            _ if Hmetis::is_likely_hgf(sample) => InputFormat::Hgf,
            _ if Gmt::is_likely(sample) => InputFormat::Gmt,
            _ if matches!(extension(&file.name()), "graph" | "metis")
                && numbered::starts_with_counts(sample) =>
            {
                InputFormat::Metis
            }
            _ if numbered::starts_with_counts(sample) => return Err(file.error(None, numbered::ask())),
            _ => return foreign::by_text(sample).map_or(Ok(None), |problem| Err(file.error(None, problem))),
        }))
    }

    fn delimited(
        &mut self,
        file: &InputFile,
        sample: &Sample,
        options: &InputOptions,
        format: Option<InputFormat>,
    ) -> Result<Option<Box<dyn Reading>>> {
        let kin = (file.path.parent().map(Path::to_owned), extension(&file.name()).to_owned());
        let text = Text { file, sample, options, format, sibling: self.siblings.get(&kin) };
        let layout = text.layout().map_err(|problem| file.error(None, problem))?;
        self.siblings.insert(kin, layout.clone());
        match layout {
            Delimited::Hg(hg) => self.without_columns(file, hg),
            Delimited::Named(named) => self.without_columns(file, named),
            Delimited::Matrix(matrix) => Ok(Some(Box::new(matrix))),
            Delimited::Table(table) => Ok(Some(table)),
        }
    }

    /// Refuses to ignore a choice of columns in a format that has none.
    fn without_columns(
        &self,
        file: &InputFile,
        layout: impl Reading + 'static,
    ) -> Result<Option<Box<dyn Reading>>> {
        if self.options.names_columns() {
            let problem = message!(
                "it is read as {}, so there are no columns to choose; leave out {} and {} ({} swaps the two sides)",
                layout.properties().description,
                option("edge_column"),
                option("vertex_column"),
                setting("dual", true)
            );
            return Err(file.error(None, problem));
        }
        Ok(Some(Box::new(layout)))
    }
}

/// The options for a file of Gene Ontology annotations: a table without quotes or a header, below lines of `!`.
fn gaf_options(file: &InputFile, head: &[u8], options: &InputOptions) -> Result<Option<InputOptions>> {
    let has_version = memchr::memmem::find(&head[..head.len().min(4096)], b"!gaf-version").is_some();
    if !has_version && extension(&file.name()) != "gaf" {
        return Ok(None);
    }
    if !options.names_columns() {
        let sides = |meaning, edge, vertex| {
            Alternative::new(meaning).with("edge_column", edge).with("vertex_column", vertex)
        };
        let alternatives = [
            sides("each term is a hyperedge of genes", "5", "2"),
            sides("each gene is one of terms", "2", "5"),
        ];
        return Err(file.error(None, Problem::ask("GAF does not say what the hyperedges are", alternatives)));
    }
    Ok(Some(options.clone().or(InputOptions {
        comment: Some("!".to_owned()),
        separator: Some(Separator::Tab),
        quoting: Some(Quoting::None),
        header: Some(false),
        ..InputOptions::default()
    })))
}

/// The format by the options, the first bytes or the extension.
fn format_of(file: &InputFile, head: &[u8], options: &InputOptions) -> Option<InputFormat> {
    if file.sheet.is_some() {
        return options.input_format.filter(|&format| format != InputFormat::Xlsx);
    }
    let name = file.name();
    options.input_format.or_else(|| by_bytes(head, extension(&name))).or(by_extension(extension(&name)))
}

fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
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
        "json" | "hif" | "jsonl" | "ndjson" => InputFormat::Hif,
        "hgr" | "hmetis" => InputFormat::Hmetis,
        "mtx" => InputFormat::Mtx,
        "hgf" => InputFormat::Hgf,
        "spmf" => InputFormat::Spmf,
        "gmt" => InputFormat::Gmt,
        "konect" => InputFormat::Konect,
        _ => return None,
    })
}
