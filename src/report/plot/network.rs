//! The figure of hyperedges alone: a dot for each, and a line for each link.
//!
//! Where most pairs are linked, all the lines would hide each other. Then only the closest links of each hyperedge are
//! drawn, with enough others to keep connected what is connected. Closest is by Jaccard similarity, since by overlap
//! every line would lead to one of the largest few.

use std::cmp::Reverse;

use super::canvas::{Canvas, Figure, HEADING, INK, Point, fit, hex_colour, text_width};
use super::placement::scatter;
use crate::oracle::forest::Forest;
use crate::report::summary::{count, digits};

/// The most hyperedges that the figure can show. Placing them takes quadratic time.
pub(crate) const MOST_DOTS: usize = 1000;
/// So many links are always drawn.
const FEW_LINKS: usize = 150;
/// Of more, each hyperedge keeps so many.
const LINKS_EACH: usize = 3;
/// So many hyperedges are all named, even on top of other dots. Of more, at most so many are named, where there is room.
const MOST_LABELS: usize = 40;

// Sizes in pixels.
const MARGIN: f64 = 28.0;
const RADII: [f64; 2] = [2.0, 11.0];
const FONT: f64 = 12.0;

/// A hyperedge.
pub(crate) struct Dot {
    pub(crate) name: String,
    pub(crate) size: usize,
    /// Whether the figure is about it, or about one of its vertices.
    pub(crate) is_focus: bool,
}

/// Two s-adjacent hyperedges, by their places among the dots.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) ends: [usize; 2],
    pub(crate) overlap: u32,
}

/// A box on the page, by its middle and its size.
#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    size: Point,
}

impl Area {
    fn meets(&self, other: &Area) -> bool {
        2.0 * (self.centre.x - other.centre.x).abs() < self.size.x + other.size.x
            && 2.0 * (self.centre.y - other.centre.y).abs() < self.size.y + other.size.y
    }
}

/// At most [`MOST_DOTS`] hyperedges, with all `links` between them.
pub(crate) fn network(title: &str, dots: &[Dot], links: Vec<Link>) -> Figure {
    let all_links = links.len();
    let links = if all_links > FEW_LINKS.max(LINKS_EACH * dots.len()) { closest(dots, links) } else { links };
    let largest = dots.iter().map(|dot| dot.size).max().unwrap_or(0).max(1);
    let widest = RADII[1].min(130.0 / (dots.len() as f64).sqrt());
    let diameter = |dot: &Dot| 2.0 * RADII[0].max(widest * (dot.size as f64 / largest as f64).sqrt());
    let sizes = Vec::from_iter(dots.iter().map(diameter).map(|side| Point { x: side, y: side }));
    let centres = scatter(&sizes, &Vec::from_iter(links.iter().map(|link| link.ends.into())));
    let mut spots =
        Vec::from_iter(centres.into_iter().zip(sizes).map(|(centre, size)| Area { centre, size }));
    let mut labels = place_labels(dots, &spots);
    let size = move_onto_page(spots.iter_mut().chain(labels.iter_mut().map(|(_, area)| area)).collect());

    let mut canvas = Canvas::default();
    let strongest = links.iter().map(|link| link.overlap).max().unwrap_or(1);
    for Link { ends: [one, other], overlap } in &links {
        let width = (6.0 + 18.0 * f64::from(*overlap) / f64::from(strongest)).round() / 10.0;
        canvas.line(spots[*one].centre, spots[*other].centre, "#77838c", width, 0.55);
    }
    for (dot, spot) in dots.iter().zip(&spots) {
        canvas.disc(spot.centre, spot.size.x / 2.0, &hex_colour(dot.is_focus.into()), &dot.name);
    }
    for (text, area) in &labels {
        canvas.text_on_halo(area.centre, text, FONT, INK);
    }
    let drawn = match links.len() {
        drawn if drawn < all_links => format!("the {} closest of their ", digits(drawn as u64)),
        _ => "their ".into(),
    };
    let subtitle = format!(
        "{} and {drawn}{}. Dots grow with size, and lines with overlap",
        count(dots.len() as u64, "hyperedge", "hyperedges"),
        count(all_links as u64, "link", "links")
    );
    canvas.finish(size, title, &subtitle)
}

/// The closest links of each hyperedge, and those of a maximum spanning forest.
fn closest(dots: &[Dot], mut links: Vec<Link>) -> Vec<Link> {
    let jaccard = |&Link { ends: [one, other], overlap }: &Link| {
        f64::from(overlap) / (dots[one].size + dots[other].size - overlap as usize) as f64
    };
    links.sort_by(|a, b| jaccard(b).total_cmp(&jaccard(a)).then(a.ends.cmp(&b.ends)));
    let mut seen = vec![0; dots.len()];
    let mut forest = Forest::new(dots.len());
    links.retain(|link| {
        let [one, other] = link.ends.map(|end| end as u32);
        let connects = forest.root(one, 1) != forest.root(other, 1);
        forest.join(one, other, 1);
        link.ends.iter().for_each(|&end| seen[end] += 1);
        connects || link.ends.iter().any(|&end| seen[end] <= LINKS_EACH)
    });
    links
}

/// Names the focus and then the largest hyperedges, each on the side of its dot where it hides the fewest others. A name
/// that would lie on another name is left out.
fn place_labels(dots: &[Dot], spots: &[Area]) -> Vec<(String, Area)> {
    let mut order = Vec::from_iter(0..dots.len());
    order.sort_by_key(|&at| Reverse((dots[at].is_focus, dots[at].size)));
    let mut labels: Vec<(String, Area)> = Vec::new();
    for at in order {
        let (text, spot) = (fit(&dots[at].name, 24), spots[at]);
        let size = Point { x: text_width(&text, FONT), y: FONT + 2.0 };
        let reach = Point { x: (spot.size.x + size.x) / 2.0 + 2.0, y: (spot.size.y + size.y) / 2.0 + 1.0 };
        let sides = [(0.0, -1.0), (0.0, 1.0), (1.0, 0.0), (-1.0, 0.0)].map(|(right, down)| Area {
            centre: Point { x: spot.centre.x + right * reach.x, y: spot.centre.y + down * reach.y },
            size,
        });
        let free = sides.into_iter().filter(|side| !labels.iter().any(|(_, other)| other.meets(side)));
        let hidden = |side: &Area| spots.iter().filter(|spot| spot.meets(side)).count();
        let may_hide = dots.len() <= MOST_LABELS || dots[at].is_focus;
        let best = free.min_by_key(hidden).filter(|side| may_hide || hidden(side) == 0);
        labels.extend(best.map(|area| (text, area)));
        if labels.len() == MOST_LABELS {
            break;
        }
    }
    labels
}

/// Moves all that is drawn to lie below the heading and within the margins. Returns the size of the page.
fn move_onto_page(mut areas: Vec<&mut Area>) -> Point {
    let left = areas.iter().map(|area| area.centre.x - area.size.x / 2.0).fold(f64::INFINITY, f64::min);
    let top = areas.iter().map(|area| area.centre.y - area.size.y / 2.0).fold(f64::INFINITY, f64::min);
    let mut page = Point { x: 0.0, y: HEADING };
    for Area { centre, size } in &mut areas {
        *centre = Point { x: centre.x - left + MARGIN, y: centre.y - top + HEADING };
        page.x = page.x.max(centre.x + size.x / 2.0 + MARGIN);
        page.y = page.y.max(centre.y + size.y / 2.0 + MARGIN);
    }
    page
}
