//! How an oracle's hypergraph relates to the input that it came from, which is what an update has to know.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// What a manifest records of the input.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// Whether the oracle's hyperedges are the input's vertices. The dual of a dual is not swapped.
    pub(crate) is_swapped: bool,
    /// The position that the next hyperedge gets, if the input names none. Those of removed ones are not used again.
    pub(crate) next_position: Option<u64>,
    /// The options that said how to read the input, by their flags.
    pub(crate) reading: Map<String, Value>,
    /// Whether any name came from a format with true ids, such as Parquet, so that its spelling is never in doubt.
    pub(crate) has_true_ids: bool,
    /// Whether hyperedges may have been left out that the table `left_out` does not hold.
    pub(crate) has_lost_hyperedges: bool,
}

impl Origin {
    /// The record of formats 1 and 2, which say how the input was read only in the lines of its `description`.
    pub(super) fn from_description(
        description: &[String],
        dual: bool,
        dedup: bool,
        positions: Option<u64>,
    ) -> Origin {
        let mut reading = Map::new();
        let first = description.first().map_or("", String::as_str);
        for (flag, words) in
            [("edge-column", ", hyperedges in column "), ("vertex-column", ", vertices in column ")]
        {
            if let Some((_, rest)) = first.split_once(words) {
                reading.insert(flag.into(), column(rest).into());
            }
        }
        let limits_sizes = description.iter().any(|line| line.starts_with("hyperedges left out:"));
        Origin {
            is_swapped: dual,
            next_position: positions,
            reading,
            has_true_ids: false,
            has_lost_hyperedges: dedup || limits_sizes,
        }
    }
}

/// The name in `2 ("author")`, or the position where no whole name follows it.
fn column(text: &str) -> String {
    let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let position = &text[..text.len() - rest.len()];
    let name = rest.strip_prefix(" (\"").and_then(|rest| rest.split_once('"'));
    match name {
        Some((name, end)) if end.starts_with(')') && !name.contains('\\') => name.to_owned(),
        _ => position.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::Origin;

    #[test]
    fn the_columns_of_an_earlier_format_come_from_its_description() {
        let line = r#"p.csv: a table of incidences, hyperedges in column 2 ("author"), vertices in column 11, no header"#;
        let origin = Origin::from_description(&[line.into()], false, false, None);
        assert_eq!([&origin.reading["edge-column"], &origin.reading["vertex-column"]], ["author", "11"]);
    }
}
