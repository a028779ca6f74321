//! Whether lines look like lists of names, where neither an option nor the extension says that they are.

use std::collections::HashSet;

use crate::input::columns;
use crate::input::matrix;
use crate::input::sample::{LOOKED_AT, excerpt, is_number};
use crate::text::Separator;

const STOP_WORDS: [&str; 14] =
    ["the", "of", "and", "is", "are", "in", "for", "to", "with", "each", "by", "from", "this", "that"];

const AS_THEY_ARE: &str = "if each line is a hyperedge of these very names, give `input_format = hg`";

/// Why rows are more like a matrix than like lists or a table, if they are.
pub(super) fn like_a_matrix(rows: &[Vec<String>]) -> Option<String> {
    let is_zero = |cell: &&String| cell.starts_with('0') && matrix::value(cell) == Some(0.0);
    let rows = &rows[..rows.len().min(LOOKED_AT)];
    let repeats_zero = |row: &&Vec<String>| row.iter().filter(is_zero).count() > 1;
    (rows.len() > 1 && 2 * rows.iter().filter(repeats_zero).count() >= rows.len()).then(|| {
        "its rows hold 0 again and again; give `input_format = matrix` if it is an incidence matrix with a row for \
         each vertex, or `edge_column` and `vertex_column` if it is a table, or `input_format = hg` and \
         `null = 0` if zeros pad lists of vertices"
            .to_owned()
    })
}

/// Why rows that are no clean matrix are still no lists of names, if most of them are mostly 0 and 1.
pub(super) fn like_a_flawed_matrix(rows: &[Vec<String>]) -> Option<String> {
    let is_mostly_bits = |row: &&Vec<String>| {
        let bits = row.iter().filter(|cell| matches!(cell.as_str(), "0" | "1")).count();
        bits > 2 && 2 * bits > row.len()
    };
    let rows = &rows[..rows.len().min(LOOKED_AT)];
    // Lists that are filled up with zeros get advice of their own.
    let is_padded = |row: &Vec<String>| {
        let mut padding = row.iter().skip_while(|cell| *cell != "0");
        padding.all(|cell| cell == "0") && row.iter().filter(|cell| *cell == "1").count() < 2
    };
    let are_mostly_bits = 2 * rows.iter().filter(is_mostly_bits).count() >= rows.len();
    (rows.len() > 1 && are_mostly_bits && !rows.iter().all(is_padded)).then(|| {
        format!(
            "most of its cells are 0 or 1, but not all; if it is an incidence matrix, remove any totals and notes, \
             keep names only in the first row and column, and give `input_format = matrix`; if it is a table, give \
             `edge_column` and `vertex_column`; {AS_THEY_ARE}"
        )
    })
}

/// Why `rows`, which were split at `separator`, are not to be read as lists of names, if they are not.
pub(super) fn objection(rows: &[Vec<String>], separator: Separator) -> Option<String> {
    let in_most_rows = |is_so: &dyn Fn(&str) -> bool| {
        let found: Vec<_> = rows.iter().filter_map(|row| row.iter().find(|name| is_so(name))).collect();
        found.first().filter(|_| 2 * found.len() > rows.len()).map(|name| excerpt(name))
    };
    let is_sign = |name: &str| separator.merges() && name.bytes().all(|byte| byte.is_ascii_punctuation());
    let cause = if let Some(name) = in_most_rows(&is_sign).or_else(|| in_most_rows(&is_torn)) {
        format!("most lines hold something like {name}, which is syntax more than a name")
    } else if let Some(name) = in_most_rows(&is_weighted) {
        format!("most lines hold something like {name}, which is a name with a weight")
    } else if let Some(name) = measure(rows) {
        format!(
            "each line holds one number like {}, which is a weight or a time more than a name",
            excerpt(name)
        )
    } else if rows.iter().all(|row| row.ends_with(&["-1", "-2"].map(String::from))) {
        "its lines end in -1 -2, as SPMF's sequences do".to_owned()
    } else if rows.len() > 1 && 2 * rows.iter().filter(|row| is_sentence(row)).count() > rows.len() {
        "its lines read like sentences".to_owned()
    } else {
        let cells: Vec<_> = rows.iter().flatten().map(String::as_str).collect();
        let list = columns::joined_list(&cells, "").filter(|_| rows.iter().all(|row| row.len() <= 1))?;
        return Some(format!(
            "each line is one field, such as {}; give `list_separator` to split it, or {AS_THEY_ARE}",
            excerpt(list)
        ));
    };
    Some(format!("{cause}; convert it to a table with the columns edge and node, or {AS_THEY_ARE}"))
}

/// What to warn of in `rows` that are read as lists of names. `is_whole` says that they are all of the file.
pub(super) fn doubt(rows: &[Vec<String>], is_whole: bool) -> Option<String> {
    let (first, below) = rows.split_first().filter(|(_, below)| below.len() >= 2)?;
    let is_count = |word: &String| word.parse() == Ok(below.len());
    let names: HashSet<_> = below.iter().flatten().collect();
    let counts_names = |word: &String| word.parse() == Ok(names.len());
    let counts = match &first[..] {
        [one] => is_count(one) && below.len() > 3,
        [one, other] => is_count(one) && counts_names(other) || counts_names(one) && is_count(other),
        _ => false,
    };
    let is_title = stop_words(first) > 0 && first.len() > 2 && !first.iter().any(|word| names.contains(word));
    if is_whole && counts || is_title {
        let what = if is_title { "a title" } else { "a count of what follows" };
        let line = excerpt(&first.join(" "));
        return Some(format!("{line} may be {what}, and was read as a hyperedge; `header = yes` skips it"));
    }
    start_with_ids(rows).then(|| {
        "the first name on each line may be that of the hyperedge, and was read as a vertex; \
         `input_format = named` reads it so, and `input_format = hg` confirms this"
            .to_owned()
    })
}

/// Whether each row starts with a name that is its own, and of another kind than the vertices.
fn start_with_ids(rows: &[Vec<String>]) -> bool {
    let heads: Vec<_> = rows.iter().filter_map(|row| row.first()).collect();
    let others: HashSet<_> = rows.iter().flat_map(|row| row.iter().skip(1)).collect();
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let number = |name: &str| name[stem(name)..].parse::<u64>().ok();
    let count_up = heads.windows(2).all(|pair| {
        pair[0][..stem(pair[0])] == pair[1][..stem(pair[1])]
            && number(pair[0])
                .zip(number(pair[1]))
                .is_some_and(|(one, next)| next.checked_sub(one) == Some(1))
    });
    let are_own = heads.iter().collect::<HashSet<_>>().len() == heads.len()
        && !heads.iter().any(|head| others.contains(head));
    let others_recur = others.len() < rows.iter().map(|row| row.len().saturating_sub(1)).sum();
    // In a chain, or lists in rising order, the first number of a row comes again in others.
    let numbers_rows = count_up
        && heads.len() >= 20
        && number(heads[0]) <= Some(1)
        && !rows.iter().all(|row| is_rising(row));
    others_recur && are_own && (count_up && !is_number(heads[0]) || heads.len() >= 8) || numbers_rows
}

fn is_rising(row: &[String]) -> bool {
    row.is_sorted_by_key(|name| (name.len(), name))
}

/// Whether a name has a bracket without its partner.
fn is_torn(name: &str) -> bool {
    [('(', ')'), ('[', ']'), ('{', '}')]
        .into_iter()
        .any(|(open, close)| name.contains(open) != name.contains(close))
}

/// Whether a name is as in `7:1` or `ann=0.5`, and not as in `GO:0008150` or `colour=red`.
fn is_weighted(name: &str) -> bool {
    name.rsplit_once([':', '=']).is_some_and(|(key, value)| {
        is_fraction(value) || is_number(key) && (is_number(value) && value.len() == 1 || value == "true")
    })
}

fn is_fraction(text: &str) -> bool {
    text.contains('.') && text.parse::<f64>().is_ok()
}

/// The first number with a point, if each row has just one, at its start or at its end.
fn measure(rows: &[Vec<String>]) -> Option<&String> {
    let has_one =
        |row: &Vec<String>| row.len() > 1 && row.iter().filter(|name| is_fraction(name)).count() == 1;
    type End = fn(&[String]) -> Option<&String>;
    let ends: [End; 2] = [<[_]>::first, <[_]>::last];
    let end = ends
        .into_iter()
        .find(|end| rows.iter().all(|row| has_one(row) && end(row).is_some_and(|name| is_fraction(name))))?;
    end(rows.get(1)?)
}

fn is_sentence(row: &[String]) -> bool {
    let words = Separator::Any.fields(&row.join(" "));
    stop_words(&words) > 0
        && words.len() > 3
        && words.last().is_some_and(|last| last.ends_with(['.', '?', '!']))
}

fn stop_words(words: &[String]) -> usize {
    words.iter().filter(|word| STOP_WORDS.contains(&word.as_str())).count()
}
