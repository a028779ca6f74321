//! Lines of numerals, which are read many at a time, among lines that are not.

use proptest::prelude::*;

use super::{expect, read};
use crate::common::seeded;

proptest! {
    #![proptest_config(seeded(64))]
    #[test]
    fn each_line_is_a_hyperedge_of_the_names_as_they_are_spelt(
        lines in prop::collection::vec(
            prop::collection::vec(prop_oneof![
                200 => "0|[1-9][0-9]{0,2}",
                10 => "[1-9][0-9]{6,7}",
                1 => "0[0-9]|[1-9][0-9]{8}|[1-9]x",
            ], 0..6),
            1..60,
        ),
        (separator, mark) in prop::sample::select(&[("space", " "), ("space", " \t"), ("comma", ","), ("tab", "\t")][..]),
        ending in "\n|\r\n| \n",
    ) {
        let text: String = lines.iter().map(|names| names.join(mark) + &ending).collect();
        let words = format!("input-format=hg separator={separator} header=false");
        let found = read("data.hg", text, &words).unwrap().hypergraph.hyperedges;
        let hyperedges = lines.into_iter().filter(|names| !names.is_empty()).enumerate();
        let expected = hyperedges.map(|(position, names)| (position.to_string(), names.into_iter().collect()));
        prop_assert_eq!(found, expected.collect());
    }
}

#[test]
fn a_bad_line_after_numerals_has_its_number() {
    let text = "1 22 333\n\n".repeat(20_000) + "4 \"5\n6 7 8 9 10\n";
    expect(read("data.hg", text, ""), "error: 40001 … quote");
}
