//! Which marks separate the fields of a line, and which are parts of their names.

use std::collections::HashSet;

use super::sample::is_number;
use crate::base::ambiguity::Problem;
use crate::input::text::Separator;

/// The mark that divides these lines, if any does, whatever else they hold.
pub(super) fn leading_mark(lines: &[&str]) -> Option<Separator> {
    let count = |mark: Separator| lines.iter().filter(|line| mark.divides(line)).count();
    match Separator::MARKS.map(count) {
        [0, 0, 0] => None,
        [tabs, semicolons, commas] if 2 * tabs >= semicolons.max(commas) => Some(Separator::Tab),
        [_, semicolons, commas] if 2 * semicolons >= commas => Some(Separator::Semicolon),
        _ => Some(Separator::Comma),
    }
}

/// `::` or `|`, if it separates the fields of these lines and is not merely part of their names.
pub(super) fn rare_separator(lines: &[&str]) -> Option<Separator> {
    let rare = [Separator::DoubleColon, Separator::Pipe].into_iter().find(|rare| {
        let divided = lines.iter().filter(|line| rare.divides(line)).count();
        divided > 0
            && divided
                > lines.iter().filter(|line| !rare.divides(line) && Separator::Any.divides(line)).count()
    })?;
    let is_even = |mark: Separator, texts: &[&str]| {
        texts.iter().all(|text| mark.divides(text) && mark.count(text) == mark.count(texts[0]))
    };
    let words: Vec<_> = lines.iter().flat_map(|line| Separator::Any.fields(line)).collect();
    // In `sp|P1 sp|P2` every word has the mark, and in `e1,a|b` it divides one field of a table.
    let is_within_names =
        words.len() > lines.len() && is_even(rare, &Vec::from_iter(words.iter().map(String::as_str)));
    let is_within_field =
        leading_mark(lines).is_some_and(|mark| mark == Separator::Tab || is_even(mark, lines));
    // Names come again, so the right separator leaves no more distinct ones than another would.
    let distinct_share =
        |names: &[String]| names.iter().collect::<HashSet<_>>().len() as f64 / names.len() as f64;
    let names: Vec<_> = lines.iter().flat_map(|line| rare.fields(line)).collect();
    let has_no_rival = words.len() <= lines.len() || is_even(rare, lines) && lines.len() > 2;
    let separates = has_no_rival || distinct_share(&names) <= distinct_share(&words);
    (separates && !is_within_names && !is_within_field).then_some(rare)
}

/// What separates the vertices of lines that each list a hyperedge's.
pub(super) fn of_lists(lines: &[&str]) -> Result<Separator, Problem> {
    let Some(mark) = leading_mark(lines) else {
        let has_trailing_mark = lines.iter().any(|line| line.trim_end().ends_with([',', ';']));
        return Ok(if has_trailing_mark { Separator::Any } else { Separator::Space });
    };
    // Quoted names say nothing either way, so they become one plain word.
    let bare: Vec<_> =
        lines.iter().map(|line| line.split('"').step_by(2).collect::<Vec<_>>().join("_")).collect();
    let fields: Vec<_> = bare.iter().flat_map(|line| mark.fields(line)).collect();
    let names: HashSet<_> = fields.iter().collect();
    let compounds: Vec<_> =
        names.iter().map(|name| Separator::Any.fields(name)).filter(|words| words.len() > 1).collect();
    if compounds.is_empty() {
        return Ok(mark);
    } else if compounds.iter().flatten().all(|word| is_number(word)) {
        return Ok(Separator::Any);
    }
    // "New York" is one name if it comes again as a whole, or never stands alone on a line, and its words are no names.
    let comes_again = fields.iter().filter(|field| Separator::Any.divides(field)).count() > compounds.len();
    let divided = bare.iter().filter(|line| mark.divides(line)).count();
    let alone = bare.iter().filter(|line| !mark.divides(line) && Separator::Any.divides(line)).count();
    let loose = compounds.iter().filter(|words| words.iter().any(|word| names.contains(word))).count();
    let are_names = (alone == 0 || comes_again && alone <= divided) && 2 * loose <= compounds.len();
    if are_names { Ok(mark) } else { Err(ask(mark)) }
}

/// Asks whether `mark` separates vertices, where spaces or other marks may.
pub(super) fn ask(mark: Separator) -> Problem {
    let name = mark.name();
    let only = format!("only {name}s separate vertices");
    let answers =
        [(&*only, name), ("spaces, tabs, commas and semicolons all do", "any"), ("only spaces do", "space")];
    Problem::ask_for(
        "separator",
        format!("a {name} may separate vertices here, or be part of a name"),
        answers,
    )
}
