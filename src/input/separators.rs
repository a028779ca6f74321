//! Which marks separate the vertices of a line, and which are parts of their names.

use std::collections::HashSet;

use super::sample::{LOOKED_AT, Sample, is_number};
use crate::text::Separator;

/// How far the lines bear a separator out.
pub(super) enum Verdict {
    Sure(Separator),
    Likely(Separator),
    Unclear(Separator),
}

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

impl Sample {
    /// `::` or `|`, if it separates the fields of these lines and is not merely part of their names.
    pub(super) fn rare_separator(&self) -> Option<Separator> {
        let lines: Vec<_> = self.rows().take(LOOKED_AT).map(|row| row.text.as_str()).collect();
        if !lines.iter().any(|line| line.contains('|') || line.contains(':')) {
            return None;
        }
        [Separator::DoubleColon, Separator::Pipe].into_iter().find(|&rare| separates(rare, &lines))
    }
}

fn separates(rare: Separator, lines: &[&str]) -> bool {
    let divided = lines.iter().filter(|line| rare.divides(line)).count();
    let otherwise = lines.iter().filter(|line| !rare.divides(line) && Separator::Any.divides(line)).count();
    if divided <= otherwise || lines.iter().any(|line| Separator::Tab.divides(line)) {
        return false;
    }
    if !lines.iter().any(|line| Separator::Any.divides(line)) {
        return true;
    }
    let is_even = |mark: Separator, texts: &[&str]| {
        texts.iter().all(|text| mark.divides(text) && mark.count(text) == mark.count(texts[0]))
    };
    let words: Vec<_> = lines.iter().flat_map(|line| Separator::Any.fields(line)).collect();
    // In `sp|P1 sp|P2` every word has the mark, and in `e1,a|b` it divides one field of a table.
    let is_within_names = is_even(rare, &words.iter().map(String::as_str).collect::<Vec<_>>());
    let is_within_field = leading_mark(lines).is_some_and(|mark| is_even(mark, lines));
    let variety = |names: &[String]| names.iter().collect::<HashSet<_>>().len() as f64 / names.len() as f64;
    let names: Vec<_> = lines.iter().flat_map(|line| rare.fields(line)).collect();
    !is_within_names
        && !is_within_field
        && (is_even(rare, lines) && lines.len() > 2 || variety(&names) <= variety(&words))
}

/// Tells separators from the spaces and commas within names.
pub(super) fn separator_of(lines: &[&str]) -> Verdict {
    let Some(mark) = leading_mark(lines) else {
        let trailing = lines.iter().any(|line| line.trim_end().ends_with([',', ';']));
        return Verdict::Sure(if trailing { Separator::Any } else { Separator::Space });
    };
    // Quoted names say nothing either way, so they become one plain word.
    let bare: Vec<_> =
        lines.iter().map(|line| line.split('"').step_by(2).collect::<Vec<_>>().join("_")).collect();
    let names: HashSet<_> = bare.iter().flat_map(|line| mark.fields(line)).collect();
    let compounds: Vec<_> =
        names.iter().map(|name| Separator::Any.fields(name)).filter(|words| words.len() > 1).collect();
    if compounds.is_empty() {
        return Verdict::Sure(mark);
    }
    let has_commas = bare.iter().any(|line| line.contains([',', ';']));
    let every = if has_commas { Separator::Any } else { Separator::Space };
    if compounds.iter().flatten().all(|word| is_number(word)) {
        return Verdict::Sure(every);
    }
    // If the words of "a b" are names elsewhere, it is two names. Those of "New York" seldom are.
    let loose = compounds.iter().filter(|words| words.iter().any(|word| names.contains(word))).count();
    let divided = bare.iter().filter(|line| mark.divides(line)).count();
    let otherwise = bare.iter().filter(|line| !mark.divides(line) && Separator::Any.divides(line)).count();
    let recurs = || {
        let mut seen = HashSet::new();
        let all = bare.iter().flat_map(|line| mark.fields(line));
        all.filter(|name| Separator::Any.divides(name)).any(|name| !seen.insert(name))
    };
    match (2 * loose > compounds.len(), divided >= otherwise) {
        (false, true) if otherwise == 0 || recurs() => Verdict::Sure(mark),
        (false, true) => Verdict::Likely(mark),
        (true, _) if loose > 1 => Verdict::Likely(every),
        (_, false) if !has_commas || divides_words(mark, &bare) => Verdict::Likely(every),
        _ => Verdict::Unclear(mark),
    }
}

/// Whether the lines that `mark` divides hold only single words, half or more of which the other lines have too.
fn divides_words(mark: Separator, lines: &[String]) -> bool {
    let (divided, others): (Vec<_>, Vec<_>) = lines.iter().partition(|line| mark.divides(line));
    let words: HashSet<_> = others.iter().flat_map(|line| Separator::Any.fields(line)).collect();
    let names: Vec<_> = divided.iter().flat_map(|line| mark.fields(line)).collect();
    !names.iter().any(|name| Separator::Any.divides(name))
        && 2 * names.iter().filter(|name| words.contains(*name)).count() >= names.len()
}
