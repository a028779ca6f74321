//! The figure of a small hypergraph: a coloured box for each hyperedge, with a band to each of its vertices.
//!
//! An outline around a hyperedge would often enclose vertices that are not its own. A band with a dot at its end
//! does not mislead so.

use std::collections::HashMap;

use super::canvas::{COLOURS, Canvas, Figure, HEADING, INK, Look, Named, Point, TAG_HEIGHT, Tag, hex_colour};
use super::placement::place;

/// The most names, of hyperedges and vertices together, that a figure can show.
pub(crate) const MOST_NAMES: usize = 300;
/// Of the vertices that lie in no other hyperedge of the figure, a hyperedge shows so many.
const MOST_PRIVATE: usize = 8;
const MARGIN: f64 = 28.0;

/// The name that a figure is about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Focus<'a> {
    Hyperedge(&'a str),
    Vertex(&'a str),
}

/// The tags of a figure, of which the hyperedges come first, and the bands between them.
struct Diagram {
    tags: Vec<Tag>,
    /// The tag of a hyperedge, and that of one of its vertices.
    bands: Vec<(usize, usize)>,
    /// The colour of each hyperedge.
    colours: Vec<usize>,
    /// The number of vertices, with those that are not shown.
    vertices: usize,
}

/// The figure, unless there are more than [`MOST_NAMES`] to show.
pub(crate) fn extract(title: &str, hyperedges: &[Named], focus: Option<Focus>) -> Option<Figure> {
    let Diagram { tags, bands, colours, vertices } = Diagram::new(hyperedges, focus);
    if tags.len() > MOST_NAMES {
        return None;
    }
    let count = |number, one, many| format!("{number} {}", if number == 1 { one } else { many });
    let subtitle = format!(
        "{} in colour, and {}",
        count(hyperedges.len(), "hyperedge", "hyperedges"),
        count(vertices, "vertex", "vertices")
    );
    let sizes: Vec<_> = tags.iter().map(|tag| Point { x: tag.width(), y: TAG_HEIGHT }).collect();
    let (mut centres, extent) = place(&sizes, &bands);
    let width = extent.x + 2.0 * MARGIN;
    for centre in &mut centres {
        centre.x += MARGIN;
        centre.y += HEADING + 8.0;
    }

    let mut canvas = Canvas::default();
    // The more bands there are to cross, the thinner they are.
    let thickness = if bands.len() <= 2 * tags.len() { 4.0 } else { 2.0 };
    for &(hyperedge, vertex) in &bands {
        canvas.line(centres[hyperedge], centres[vertex], &hex_colour(colours[hyperedge]), thickness, 0.4);
    }
    if let Some(at) = hyperedges.iter().position(|hyperedge| focus == Some(Focus::Hyperedge(&hyperedge.name)))
    {
        let size = Point { x: sizes[at].x + 8.0, y: sizes[at].y + 8.0 };
        let corner = Point { x: centres[at].x - size.x / 2.0, y: centres[at].y - size.y / 2.0 };
        canvas.frame(corner, size, 6.0, "#ffe9a8", INK);
    }
    for (tag, &centre) in tags.iter().zip(&centres) {
        canvas.tag(centre, tag);
    }
    // A dot tells a band that ends at a vertex from one that only runs under it.
    for &(hyperedge, vertex) in &bands {
        canvas.rivet(centres[vertex], &tags[vertex], centres[hyperedge], &hex_colour(colours[hyperedge]));
    }
    Some(canvas.finish(Point { x: width, y: HEADING + 8.0 + extent.y + MARGIN }, title, &subtitle))
}

impl Diagram {
    fn new(hyperedges: &[Named], focus: Option<Focus>) -> Diagram {
        let mut holders: HashMap<&str, Vec<usize>> = HashMap::new();
        for (number, hyperedge) in hyperedges.iter().enumerate() {
            for vertex in &hyperedge.vertices {
                holders.entry(vertex).or_default().push(number);
            }
        }
        let colours = colours(hyperedges, &holders);
        let coloured = hyperedges.iter().zip(&colours);
        let mut tags: Vec<_> =
            coloured.map(|(one, &colour)| Tag::new(&one.name, Look::Hyperedge(hex_colour(colour)))).collect();
        let mut bands = Vec::new();
        let mut tag_of = HashMap::new();
        for (number, hyperedge) in hyperedges.iter().enumerate() {
            let is_focus = |vertex: &str| focus == Some(Focus::Vertex(vertex));
            let (private, mut shown): (Vec<&str>, Vec<&str>) =
                (hyperedge.vertices.iter().map(String::as_str))
                    .partition(|vertex| holders[vertex].len() == 1 && !is_focus(vertex));
            if private.len() <= MOST_PRIVATE {
                shown.extend(private);
            } else {
                shown.extend(&private[..MOST_PRIVATE - 1]);
                bands.push((number, tags.len()));
                tags.push(Tag::new(format!("{} more", private.len() + 1 - MOST_PRIVATE), Look::Remark));
            }
            for vertex in shown {
                let tag = *tag_of.entry(vertex).or_insert_with(|| {
                    tags.push(Tag::new(vertex, if is_focus(vertex) { Look::Stressed } else { Look::Vertex }));
                    tags.len() - 1
                });
                bands.push((number, tag));
            }
        }
        Diagram { tags, bands, colours, vertices: holders.len() }
    }
}

/// Gives each hyperedge in turn the colour that meets it at the fewest vertices, and then the rarest.
fn colours(hyperedges: &[Named], holders: &HashMap<&str, Vec<usize>>) -> Vec<usize> {
    let mut colours = Vec::new();
    let mut uses = [0; COLOURS];
    for hyperedge in hyperedges {
        let mut meetings = [0; COLOURS];
        for &other in hyperedge.vertices.iter().flat_map(|vertex| &holders[vertex.as_str()]) {
            if let Some(&colour) = colours.get(other) {
                meetings[colour] += 1;
            }
        }
        let colour = (0..COLOURS).min_by_key(|&colour| (meetings[colour], uses[colour])).unwrap_or_default();
        uses[colour] += 1;
        colours.push(colour);
    }
    colours
}
