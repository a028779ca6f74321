//! Which marks separate the vertices of a line, and which are parts of their names.

use std::collections::HashSet;

use super::sample::is_number;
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
