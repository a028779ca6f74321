//! Benson's labelled data sets: `hyperedges-NAME.txt` has a hyperedge a line, of vertices numbered from 1, and line
//! i of `node-names-NAME.txt` is the name of vertex i. Their `node-labels` are classes, not names.

use super::file::{InputFile, Meter, Portion};
use super::labels::{self, Labels};
use super::part::Collector;
use super::reading::{Properties, Reading};
use super::sample::{Comments, Sample, is_number};
use crate::base::error::Result;
use crate::base::message::{message, option};
use crate::input::text::fields::trim;
use crate::store::files::Entry;

const OWN_WORD: &str = "hyperedges";
const NAMES_WORD: &str = "node-names";

/// Hyperedges whose vertices go by their names.
pub(super) struct BensonLists {
    names: Labels,
    comments: Comments,
}

impl BensonLists {
    /// Whether a file has the name and the lines of such a set.
    pub(super) fn is_likely(file: &InputFile, sample: &Sample) -> bool {
        let name = file.name();
        let is_list = |line: &str| trim(line).split(',').all(|word| word.is_empty() || is_number(word));
        name.starts_with(OWN_WORD) && name.ends_with(".txt") && sample.rows().all(|row| is_list(&row.text))
    }

    /// Reads the names that lie beside `file`.
    pub(super) fn new(file: &InputFile, sample: &Sample, warnings: &mut Vec<String>) -> Result<BensonLists> {
        let own = file.path.file_name().unwrap_or_default().to_string_lossy();
        let wanted = own.replacen(OWN_WORD, NAMES_WORD, 1);
        let plain = &wanted[..wanted.rfind(".txt").map_or(wanted.len(), |at| at + 4)];
        let object = file.object()?;
        let Some(found) = object.sibling(&wanted)?.or(object.sibling(plain)?).filter(|_| wanted != own)
        else {
            let problem =
                message!("there is no {plain} beside it; add that, or leave out {}", option("node_labels"));
            return Err(file.error(None, problem));
        };
        let (list, _) = InputFile::open(&Entry::File(found), file.wrapping.encoding)?;
        let mut names = Labels::new();
        let mut lines = list.lines(Meter::new(&()))?;
        while lines.advance()? {
            let number = lines.number().to_string();
            let name = Some(trim(lines.line())).filter(|name| !name.is_empty()).unwrap_or(&number).to_owned();
            names.insert(number, name);
        }
        warnings.extend(labels::make_distinct(&mut names, "vertices", &list.path));
        Ok(BensonLists { names, comments: sample.comments })
    }
}

impl Reading for BensonLists {
    fn properties(&self) -> Properties {
        let description = format!("Benson's format, a hyperedge a line, vertices named by {NAMES_WORD}");
        Properties::new(description, false)
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let read_line = |line: &str, into: &mut Collector| {
            for number in line.split([',', ' ', '\t']).filter(|number| !number.is_empty()) {
                into.vertices.push(labels::of_vertex(&self.names, number)?);
            }
            into.end_hyperedge();
            Ok(())
        };
        portion.rows(0, |line| self.comments.cover(line), into, read_line)
    }
}
