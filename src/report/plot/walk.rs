//! The figure of a path: a card for each hyperedge, from the top down, and between two what they share.

use super::canvas::{
    BORDER, Canvas, FLUSH_RIGHT, Figure, HEADING, Look, Named, PALE_INK, Point, TAG_HEIGHT, Tag, fit,
    hex_colour, text_width,
};

const WIDTH: f64 = 720.0;
const MARGIN: f64 = 24.0;
/// The room within a card, around its tags.
const PADDING: f64 = 10.0;
const GAP: f64 = 6.0;
/// The most vertices that a card shows, and the most between two cards.
const MOST_VERTICES: usize = 24;

/// A walk between two names.
pub(crate) struct Walk<'a> {
    /// What it is, such as "A shortest 2-walk".
    pub(crate) title: String,
    /// Why there is none, if it has no steps.
    pub(crate) absence: &'a str,
    pub(crate) names: [&'a str; 2],
    /// Those of the names that are vertices. They stand out in the first and the last card.
    pub(crate) ends: [Option<&'a str>; 2],
    pub(crate) steps: Vec<Named>,
    /// One for each step, or none.
    pub(crate) times: Vec<String>,
}

pub(crate) fn walk(Walk { title, absence, names: [source, target], ends, steps, times }: Walk) -> Figure {
    let title = format!("{title} from {} to {}", fit(source, 24), fit(target, 24));
    let subtitle = match steps.len() {
        0 if ends[0].is_some() && ends[0] == ends[1] => {
            "They are the same vertex, so the walk is empty".into()
        }
        0 => format!("There is none: {absence}"),
        1 => "One hyperedge is all that it takes".into(),
        2 => "1 step. The vertices that join the walk are in yellow".into(),
        hyperedges => format!("{} steps. The vertices that join the walk are in yellow", hyperedges - 1),
    };
    let mut canvas = Canvas::default();
    let mut top = HEADING;
    for (number, step) in steps.iter().enumerate() {
        let before = number.checked_sub(1).map(|before| &steps[before]);
        let after = steps.get(number + 1);
        let mut joining = Vec::new();
        if let Some(before) = before {
            joining = shared(step, before);
            top = link(&mut canvas, top, &joining);
        }
        joining.extend(after.map(|after| shared(step, after)).unwrap_or_default());
        joining.extend(ends[0].filter(|_| before.is_none()));
        joining.extend(ends[1].filter(|_| after.is_none()));
        let time = times.get(number).map(|time| format!("{time} · ")).unwrap_or_default();
        top = card(&mut canvas, top, &format!("{time}step {number}"), step, &joining);
    }
    canvas.finish(Point { x: WIDTH, y: top + MARGIN }, &title, &subtitle)
}

fn shared<'a>(one: &'a Named, other: &Named) -> Vec<&'a str> {
    let others: std::collections::HashSet<_> = other.vertices.iter().collect();
    one.vertices.iter().filter(|vertex| others.contains(vertex)).map(String::as_str).collect()
}

/// Draws a hyperedge, with the `joining` vertices first. Returns where it ends.
fn card(canvas: &mut Canvas, top: f64, remark: &str, step: &Named, joining: &[&str]) -> f64 {
    let joining: std::collections::HashSet<_> = joining.iter().copied().collect();
    let (stressed, plain): (Vec<_>, Vec<_>) =
        step.vertices.iter().partition(|vertex| joining.contains(vertex.as_str()));
    let stressed = stressed.into_iter().map(|vertex| Tag::new(vertex, Look::Stressed));
    let plain = plain.into_iter().map(|vertex| Tag::new(vertex, Look::Vertex));
    let tags = abridged(stressed.chain(plain), step.vertices.len());

    let left = MARGIN + PADDING;
    let first_row = top + PADDING + TAG_HEIGHT + GAP;
    let (centres, bottom) = flow(&tags, Point { x: left, y: first_row }, WIDTH - left);
    let size = Point { x: WIDTH - 2.0 * MARGIN, y: bottom + PADDING - top };
    canvas.frame(Point { x: MARGIN, y: top }, size, 8.0, "#f3f8fc", BORDER);
    let mut name = Tag::new(&step.name, Look::Hyperedge(hex_colour(0)));
    name.columns = 66usize.saturating_sub(remark.len());
    let middle = top + PADDING + TAG_HEIGHT / 2.0;
    canvas.tag(Point { x: left + name.width() / 2.0, y: middle }, &name);
    canvas.text(Point { x: WIDTH - left, y: middle }, remark, 12.0, PALE_INK, FLUSH_RIGHT);
    for (tag, centre) in tags.iter().zip(centres) {
        canvas.tag(centre, tag);
    }
    top + size.y
}

/// Draws an arrow down from `top`, beside the vertices that two steps share. Returns where it ends.
fn link(canvas: &mut Canvas, top: f64, shared: &[&str]) -> f64 {
    let x = MARGIN + 28.0;
    let caption = format!("{} shared", shared.len());
    let tags = abridged(shared.iter().map(|&vertex| Tag::new(vertex, Look::Stressed)), shared.len());
    let corner = Point { x: x + 24.0 + text_width(&caption, 12.0), y: top + 12.0 };
    let (centres, bottom) = flow(&tags, corner, WIDTH - MARGIN);
    canvas.text(Point { x: x + 14.0, y: corner.y + TAG_HEIGHT / 2.0 }, &caption, 12.0, PALE_INK, "");
    for (tag, centre) in tags.iter().zip(centres) {
        canvas.tag(centre, tag);
    }
    let tip = Point { x, y: bottom + 10.0 };
    for from in [
        Point { x, y: top + 2.0 },
        Point { x: x - 5.0, y: tip.y - 7.0 },
        Point { x: x + 5.0, y: tip.y - 7.0 },
    ] {
        canvas.line(from, tip, &hex_colour(0), 2.0, 1.0);
    }
    tip.y + 2.0
}

/// The first of `count` tags, and a remark in place of the rest.
fn abridged(tags: impl Iterator<Item = Tag>, count: usize) -> Vec<Tag> {
    if count <= MOST_VERTICES + 1 {
        return tags.collect();
    }
    let rest = Tag::new(format!("{} more", count - MOST_VERTICES), Look::Remark);
    tags.take(MOST_VERTICES).chain([rest]).collect()
}

/// Sets tags in rows that wrap at `right`. Returns the centre of each, and where the last row ends.
fn flow(tags: &[Tag], corner: Point, right: f64) -> (Vec<Point>, f64) {
    let mut next = corner;
    let mut centres = Vec::new();
    for tag in tags {
        if next.x > corner.x && next.x + tag.width() > right {
            next = Point { x: corner.x, y: next.y + TAG_HEIGHT + GAP };
        }
        centres.push(Point { x: next.x + tag.width() / 2.0, y: next.y + TAG_HEIGHT / 2.0 });
        next.x += tag.width() + GAP;
    }
    (centres, next.y + TAG_HEIGHT)
}
