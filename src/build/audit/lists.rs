//! Whether the cells of a table are lists, and were split in the right places.
//!
//! The cells decide, not the name of their column. If nearly every hyperedge has one vertex, there is hardly a
//! hypergraph, and any mark that may separate names raises the question. Otherwise it takes a mark that names
//! seldom hold, in a third of the cells.

use super::{hash, sorted_at_owners};
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::Result;
use crate::base::spelling::{LIST_MARKS, is_placeholder, may_list};
use crate::build::engine::mesh::Mesh;
use crate::input::{InputOptions, Part, unbracket};

/// What a name may show, as the numbers of bits. Those below are the positions in [`LIST_MARKS`].
const SURE_MARK: usize = LIST_MARKS.len();
const BRACKETS: usize = SURE_MARK + 1;
const INITIALS: usize = SURE_MARK + 2;
const SIGNS: usize = SURE_MARK + 3;

/// How many incidences there are, and how many of them have a vertex that shows each sign.
struct Tally {
    incidences: u64,
    by_sign: Vec<u64>,
}

impl Tally {
    fn with_mark(&self, mark: &str) -> u64 {
        LIST_MARKS.iter().position(|known| *known == mark).map_or(0, |at| self.by_sign[at])
    }

    /// Whether `count` is at least one in so many `parts` of the incidences.
    fn reaches(&self, count: u64, parts: u64) -> bool {
        count > 0 && parts * count >= self.incidences
    }

    /// A reading for each mark that is about as common as the most common.
    fn alternatives(&self) -> Vec<Alternative> {
        let most = LIST_MARKS
            .iter()
            .filter(|mark| **mark != " ")
            .map(|mark| self.with_mark(mark))
            .max()
            .unwrap_or(0);
        let is_common = |mark: &&str| {
            self.with_mark(mark) > 0 && 4 * self.with_mark(mark) >= most && (most == 0 || *mark != " ")
        };
        let mut marks: Vec<_> = LIST_MARKS.into_iter().filter(is_common).collect();
        if self.reaches(self.by_sign[BRACKETS], 3) {
            marks = vec![if self.with_mark(",") == 0 && self.with_mark(" ") > 0 { " " } else { "," }];
        }
        let offer = |mark: &str| {
            let word = if mark == "\n" { "newline" } else { mark };
            Alternative::new(format!("{mark:?} separates the vertices in a cell"))
                .with("list_separator", word)
        };
        marks.into_iter().map(offer).collect()
    }
}

/// `is_whole_input` says that `part` and its peers are not added to other hyperedges.
pub(super) fn check(
    mesh: &mut Mesh,
    part: &Part,
    options: &InputOptions,
    is_whole_input: bool,
) -> Result<Option<Problem>> {
    let tally = tally(mesh, part)?;
    let mut alternatives = tally.alternatives();
    let unsplit = Alternative::new("each cell is one vertex").with("list_separator", "none");
    let cause = match &options.list_separator {
        None if tally.reaches(tally.by_sign[SURE_MARK], 3)
            || is_whole_input && are_single_cells_with_marks(mesh, part, &tally)? =>
        {
            "the cells of the vertices may be lists of them".to_owned()
        }
        None => return Ok(None),
        Some(separator) if !mesh.any(part.has_lists)? => {
            if tally.incidences == 0 || alternatives.is_empty() && !is_whole_input {
                return Ok(None);
            }
            format!("the list separator {separator:?} is in no cell of the vertices")
        }
        Some(_) if options.exact_names => return Ok(None),
        Some(separator) => return Ok(splits_names(separator, &tally)),
    };
    alternatives.push(unsplit);
    Ok(Some(Problem::ask(cause, alternatives)))
}

/// Asks if `separator` has left initials on their own, or is a comma within lists that have semicolons.
fn splits_names(separator: &str, tally: &Tally) -> Option<Problem> {
    let is_comma = [",", ", ", "comma"].contains(&separator);
    let has_semicolons = is_comma && tally.reaches(tally.with_mark(";"), 10);
    let better = match has_semicolons {
        true => ";",
        false if !tally.reaches(tally.by_sign[INITIALS], 5) => return None,
        false if tally.reaches(tally.with_mark(" and "), 10) => " and ",
        false => ".,",
    };
    let alternatives = [
        Alternative::new(format!("{better:?} stands between two people")).with("list_separator", better),
        Alternative::new("each piece is a vertex").with("exact_names", true),
    ];
    let cause =
        format!("the list separator {separator:?} seems to split surnames from initials or first names");
    Some(Problem::ask(cause, alternatives))
}

fn are_single_cells_with_marks(mesh: &mut Mesh, part: &Part, tally: &Tally) -> Result<bool> {
    let has_punctuation =
        [";", "|", ","].iter().any(|mark| tally.with_mark(mark) > 0) || tally.by_sign[BRACKETS] > 0;
    let has_other_mark =
        tally.incidences > 2 && LIST_MARKS.iter().any(|mark| tally.reaches(tally.with_mark(mark), 3));
    let (Some(names), true) = (&part.hyperedge_names, has_punctuation || has_other_mark) else {
        return Ok(false);
    };

    let are_single = |hyperedges: u64| 10 * hyperedges >= 9 * tally.incidences;
    let filled = || names.iter().zip(part.hyperedges.iter()).filter(|(_, row)| !row.is_empty());
    // Several workers may have one hyperedge, so the first count may be too high.
    if !are_single(mesh.sum(filled().count() as u64)?) {
        return Ok(false);
    }
    let mut hashes = sorted_at_owners(mesh, filled().map(|(name, _)| hash(name)))?;
    hashes.dedup();
    Ok(are_single(mesh.sum(hashes.len() as u64)?))
}

fn tally(mesh: &mut Mesh, part: &Part) -> Result<Tally> {
    let signs: Vec<u16> = part.vertex_names.iter().map(signs).collect();
    let mut counts = vec![0; SIGNS + 1];
    counts[SIGNS] = part.hyperedges.ids().len() as u64;
    if signs.iter().any(|&own| own != 0) {
        let mut by_set = vec![0; 1 << SIGNS];
        for &vertex in part.hyperedges.ids() {
            by_set[usize::from(signs[vertex as usize])] += 1;
        }
        for (sign, count) in counts[..SIGNS].iter_mut().enumerate() {
            *count = by_set
                .iter()
                .enumerate()
                .filter(|(set, _)| set >> sign & 1 == 1)
                .map(|(_, count)| count)
                .sum();
        }
    }
    let by_sign = mesh.reduce(counts, |one, other| one + other)?;
    Ok(Tally { incidences: by_sign[SIGNS], by_sign })
}

/// A bit for each sign that a name shows.
fn signs(name: &str) -> u16 {
    let has_punctuation = name
        .bytes()
        .any(|byte| matches!(byte, b';' | b'|' | b',' | b'.' | b'/' | b'\n' | b']' | b'}' | b')'));
    if !has_punctuation && !may_list(name, " ") || is_placeholder(name) {
        return 0;
    }
    let is_printed_list =
        unbracket(name).is_some_and(|inner| inner.is_empty() || inner.contains(['\'', '"', ',', ' ']));
    let has_bare_comma = name.contains(',') && !name.contains(' ');
    let has_sure_mark =
        is_printed_list || name.contains([';', '|']) || has_bare_comma || name.matches(", ").count() > 1;
    let is_initial = |piece: &str| piece.chars().count() <= 2 && piece.starts_with(char::is_uppercase);
    let are_initials =
        name.ends_with('.') && name.split(['.', ' ', '-']).filter(|piece| !piece.is_empty()).all(is_initial);

    let marks = LIST_MARKS.iter().map(|mark| may_list(name, mark));
    let shown = marks.chain([has_sure_mark, is_printed_list, are_initials]);
    shown.enumerate().map(|(sign, is_shown)| u16::from(is_shown) << sign).sum()
}
