//! hMETIS: a header of `hyperedges vertices [weights]`, a hyperedge a line, then any vertex weights.
//!
//! SimpleHypergraphs' HGF is much the same: a header of `vertices hyperedges`, and each vertex as `number=weight`.

use super::file::{InputFile, Meter, Portion};
use super::numbered;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{self, Comments, Line, Sample, excerpt, is_number};
use crate::base::error::Result;
use crate::input::text::Separator;

pub(super) struct Hmetis {
    header: u64,
    hyperedges: u64,
    vertices: u64,
    hyperedge_weights: bool,
    vertex_weights: bool,
    is_hgf: bool,
    /// The counts add up only if a blank line is an empty hyperedge.
    blanks_count: bool,
    comments: Comments,
}

impl Hmetis {
    /// Reads the header.
    fn new(sample: &Sample) -> Result<Self, String> {
        let row = sample.rows().next().ok_or("it has no header")?;
        let fields = Separator::Any.fields(&row.text);
        let weights = match fields.get(2).map_or(Ok(0), |code| code.parse()) {
            Ok(code @ (0 | 1 | 10 | 11)) if (2..=3).contains(&fields.len()) => code,
            _ => {
                return Err(format!(
                    "{} is not an hMETIS header, which is two counts and perhaps 1, 10 or 11; mend it, or name another format",
                    excerpt(&row.text)
                ));
            }
        };
        Ok(Hmetis {
            header: row.number,
            hyperedges: numbered::count(&fields[0], "hyperedges")?,
            vertices: numbered::count(&fields[1], "vertices")?,
            hyperedge_weights: weights % 10 == 1,
            vertex_weights: weights >= 10,
            is_hgf: false,
            blanks_count: false,
            comments: sample.comments,
        })
    }

    /// Reads the header of HGF, above which a description may stand between lines of three quotes.
    fn new_hgf(sample: &Sample) -> Result<Self, String> {
        let is_counts =
            |row: &&Line| Separator::Space.fields(&row.text).iter().map(|word| is_number(word)).eq([true; 2]);
        let has_description = sample
            .rows()
            .next()
            .is_some_and(|row| row.number > sample.skip + 1 || row.text.starts_with("\"\"\""));
        let row = sample.rows().take(if has_description { usize::MAX } else { 1 }).find(is_counts);
        let row = row.ok_or(
            "HGF starts with the numbers of vertices and hyperedges; mend it, or name another format",
        )?;
        let fields = Separator::Space.fields(&row.text);
        Ok(Hmetis {
            header: row.number,
            hyperedges: numbered::count(&fields[1], "hyperedges")?,
            vertices: numbered::count(&fields[0], "vertices")?,
            hyperedge_weights: false,
            vertex_weights: false,
            is_hgf: true,
            blanks_count: false,
            comments: sample.comments,
        })
    }

    /// Whether the lines below a header of two counts are all like `1=true 2=true`.
    pub(super) fn is_likely_hgf(sample: &Sample) -> bool {
        let Ok(layout) = Hmetis::new_hgf(sample) else { return false };
        let is_member = |word: &str| word.split_once('=').is_some_and(|(vertex, _)| is_number(vertex));
        let mut below = sample.rows().filter(|row| row.number > layout.header).peekable();
        below.peek().is_some()
            && below.take(20).all(|row| row.text.split_whitespace().take(20).all(is_member))
    }

    pub(super) fn detect(file: &InputFile, sample: &Sample, is_hgf: bool) -> Result<Self> {
        let line = sample.rows().next().map(|row| row.number);
        let layout = if is_hgf { Hmetis::new_hgf(sample) } else { Hmetis::new(sample) };
        let mut layout = layout.map_err(|problem| file.error(line, problem))?;
        let mut rows = sample.rows().filter(|row| row.number > layout.header).count() as u64;
        let has_gap =
            sample.lines.windows(2).any(|pair| pair[1].number > pair[0].number.max(layout.header) + 1);
        if !sample.is_whole && has_gap && !file.is_pipe() {
            let mut lines = file.lines(Meter::new(&()))?;
            sample::skip(&mut lines, layout.header)?;
            rows = 0;
            while lines.advance()? {
                rows += u64::from(!layout.comments.cover(lines.line()));
            }
        }
        layout.blanks_count = rows < layout.rows();
        Ok(layout)
    }

    /// The lines below the header.
    fn rows(&self) -> u64 {
        self.hyperedges + if self.vertex_weights { self.vertices } else { 0 }
    }

    /// Reads a line of HGF.
    fn read_members(&self, line: &str, into: &mut Collector) -> Result<(), String> {
        for member in line.split_whitespace() {
            let (vertex, weight) = member.split_once('=').unwrap_or((member, "true"));
            into.vertices.push(itoa::Buffer::new().format(numbered::index(vertex, self.vertices, "vertex")?));
            if !matches!(weight, "true" | "1" | "1.0") {
                into.warn(IGNORED);
            }
        }
        into.end_hyperedge();
        Ok(())
    }

    fn read_hyperedge(&self, line: &str, into: &mut Collector) -> Result<(), String> {
        if self.is_hgf {
            return self.read_members(line, into);
        }
        let (mut weight, mut result) = (self.hyperedge_weights, Ok(()));
        for field in line.split([' ', '\t', ',']).filter(|field| !field.is_empty()) {
            if !std::mem::take(&mut weight) {
                let vertex = numbered::index(field, self.vertices, "vertex")?;
                into.vertices.push(itoa::Buffer::new().format(vertex));
            } else if field.parse::<f64>().is_err() {
                result =
                    Err(format!("{} is not a weight, which the header says comes first", excerpt(field)));
            }
        }
        into.end_hyperedge();
        result
    }
}

impl Reading for Hmetis {
    fn properties(&self) -> Properties {
        let weighted = if self.hyperedge_weights || self.vertex_weights { "weighted " } else { "" };
        let name = if self.is_hgf { "HGF" } else { "hMETIS" };
        let description = format!("{weighted}{name}, a hyperedge a line, header on line {}", self.header);
        Properties::new(description, false)
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        if self.hyperedge_weights || self.vertex_weights {
            into.warn(IGNORED);
        }
        let (share, before) = (portion.share(self.hyperedges), into.vertices.len());
        portion.all_lines(into, |lines, into| {
            let mut skipped = sample::skip(lines, self.header)?.saturating_sub(1);
            let mut row = 0;
            while (row < share.end || portion.is_last()) && lines.advance()? {
                let line = lines.line();
                let is_empty = self.blanks_count && row < self.hyperedges && line.trim().is_empty();
                if self.comments.cover(line) && !is_empty {
                    skipped += 1;
                    continue;
                }
                if share.contains(&row) {
                    self.read_hyperedge(line, into).map_err(|problem| lines.error(problem))?;
                } else if row >= self.rows() || row >= self.hyperedges && Separator::Any.count(line) > 1 {
                    let problem =
                        format!("the header declares only {} hyperedges; correct it", self.hyperedges);
                    return Err(lines.error(problem));
                }
                row += 1;
            }
            if portion.is_last() && row < self.rows() {
                let problem =
                    format!("the header calls for {} lines, and {row} follow; is it cut short?", self.rows());
                return Err(lines.error_at(self.header, problem));
            }
            into.skipped += if portion.is_last() { skipped } else { 0 };
            Ok(())
        })?;
        let evidence = portion.file.len.max((into.vertices.len() - before) as u64);
        numbered::check_implied(self.vertices, evidence)
            .map_err(|problem| portion.file.error(Some(self.header), problem))?;
        numbered::declare(portion.share(self.vertices), &mut into.vertices);
        Ok(())
    }
}
