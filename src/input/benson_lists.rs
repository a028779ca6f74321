//! Benson's labelled data sets: `hyperedges-NAME.txt` has a hyperedge a line, of vertices numbered from 1, and line
//! i of `node-names-NAME.txt` is the name of vertex i. Their `node-labels` are classes, not names.

use super::file::{InputFile, Meter, Portion, read_lines};
use super::labels::{self, Labels};
use super::part::Collector;
use super::reading::Reading;
use super::sample::{Comments, Sample, excerpt, is_number};
use crate::error::Result;
use crate::storage::Entry;
use crate::text::Separator;
use crate::text::fields::trim;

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
        let Some(found) = object
            .sibling(&wanted)?
            .filter(|_| wanted != own)
            .or(object.sibling(plain)?.filter(|_| wanted != own))
        else {
            return Err(file.error(
                None,
                format!("there is no {plain} beside it; add that, or leave out `node_labels`"),
            ));
        };
        let (list, _) = InputFile::open(&Entry::File(found), file.wrapping.encoding)?;
        let mut names = Labels::new();
        let mut notes = Collector::default();
        read_lines(&list, list.stream(Meter::new(&()))?, &mut notes, |lines, _| {
            while lines.advance()? {
                let number = lines.number().to_string();
                let name =
                    Some(trim(lines.line())).filter(|name| !name.is_empty()).unwrap_or(&number).to_owned();
                names.insert(number, name);
            }
            Ok(())
        })?;
        warnings.extend(notes.finish().warnings);
        warnings.extend(labels::make_distinct(&mut names, "vertices", &list.path));
        Ok(BensonLists { names, comments: sample.comments })
    }
}

impl Reading for BensonLists {
    fn describe(&self) -> String {
        format!("Benson's format, a hyperedge a line, vertices named by {NAMES_WORD}")
    }

    fn names_hyperedges(&self) -> bool {
        false
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        portion.lines(false, into, |lines, into| {
            while lines.advance()? {
                if self.comments.cover(lines.line()) {
                    into.skipped += 1;
                    continue;
                }
                let mut unknown = None;
                Separator::Any.split(lines.line(), |number| match self.names.get(number) {
                    Some(name) => into.vertices.push(name),
                    None => unknown = Some(excerpt(number)),
                });
                if let Some(number) = unknown {
                    return Err(lines
                        .error(format!("vertex {number} has no name; add one, or leave out `node_labels`")));
                }
                into.end_hyperedge();
                into.check().map_err(|problem| lines.error(problem))?;
            }
            Ok(())
        })
    }
}
