//! A page of SVG for all figures: lines, boxes and text, and their colours.

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::base::names::printable;

pub(super) const INK: &str = "#282828";
pub(super) const PALE_INK: &str = "#6b6b6b";
pub(super) const GRID: &str = "#e4e4e4";
pub(super) const BORDER: &str = "#b4b4b4";

/// The style of a text that has its middle at its point.
pub(super) const CENTRED: &str = r#"text-anchor="middle""#;
/// The style of a text that ends at its point.
pub(super) const FLUSH_RIGHT: &str = r#"text-anchor="end""#;

/// The most series that can be told apart.
pub(crate) const COLOURS: usize = 10;

/// Okabe and Ito's colours for colour-blind readers, then four more.
pub(super) fn hex_colour(series: usize) -> String {
    const HEX: [u32; COLOURS] =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x222222, 0x7b3294, 0x8c8c8c, 0x8c510a];
    format!("#{:06x}", HEX[series % COLOURS])
}

/// The colour at a `share` from 0 to 1 of an ordered scale. It is viridis without its palest end, so it grows lighter
/// all the way, for colour-blind readers and in grey too.
pub(super) fn ordered_colour(share: f64) -> String {
    const STOPS: [u32; 8] = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30];
    let place = share * (STOPS.len() - 1) as f64;
    let [below, above] =
        [place.floor(), place.ceil()].map(|stop| STOPS[stop as usize].to_be_bytes().map(f64::from));
    let mix =
        |channel: usize| (below[channel] + (above[channel] - below[channel]) * place.fract()).round() as u8;
    format!("#{:02x}{:02x}{:02x}", mix(1), mix(2), mix(3))
}

/// The height of a tag.
pub(super) const TAG_HEIGHT: f64 = 22.0;
const TAG_FONT: f64 = 12.0;

/// A hyperedge, with the names that a figure shows.
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) vertices: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

/// A name in a box.
#[derive(Clone)]
pub(super) struct Tag {
    text: String,
    look: Look,
    /// Where the text is cut. Its tooltip has all of it.
    pub(super) columns: usize,
}

#[derive(Clone, PartialEq)]
pub(super) enum Look {
    /// White on a colour, in a box with corners.
    Hyperedge(String),
    /// Dark on white, with round ends.
    Vertex,
    /// A vertex that matters to the figure.
    Stressed,
    /// Pale words without a border, which stand for names that are left out.
    Remark,
}

impl Tag {
    pub(super) fn new(text: impl Into<String>, look: Look) -> Tag {
        Tag { text: text.into(), look, columns: 28 }
    }

    pub(super) fn width(&self) -> f64 {
        let is_bold = matches!(self.look, Look::Hyperedge(_) | Look::Stressed);
        text_width(&fit(&self.text, self.columns), TAG_FONT) * if is_bold { 1.12 } else { 1.0 } + 16.0
    }
}

/// The elements of a page, whose size is given last.
#[derive(Default)]
pub(super) struct Canvas {
    elements: String,
}

impl Canvas {
    pub(super) fn line(&mut self, from: Point, to: Point, colour: &str, width: f64, opacity: f64) {
        self.add(format_args!(
            r#"<line x1="{:.1}" y1="{:.1}" x2="{:.1}" y2="{:.1}" stroke="{colour}" stroke-width="{width}" opacity="{opacity}" stroke-linecap="round"/>"#,
            from.x, from.y, to.x, to.y
        ));
    }

    pub(super) fn dotted_line(&mut self, from: Point, to: Point, colour: &str) {
        self.add(format_args!(
            r#"<polyline points="{}" stroke="{colour}" stroke-dasharray="1 4"/>"#,
            spell(&[from, to])
        ));
    }

    /// A line through all of `points`.
    pub(super) fn curve(&mut self, points: &[Point], colour: &str) {
        self.add(format_args!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2" stroke-linejoin="round"/>"#,
            spell(points)
        ));
    }

    pub(super) fn polygon(&mut self, corners: &[Point], colour: &str) {
        self.add(format_args!(r#"<polygon points="{}" fill="{colour}"/>"#, spell(corners)));
    }

    /// A pale band of some `height`, which is level at both of its ends.
    pub(super) fn bend(&mut self, from: Point, to: Point, height: f64, colour: &str) {
        let (across, down, half) = (to.x - from.x, to.y - from.y, (to.x - from.x) / 2.0);
        self.add(format_args!(
            r#"<path d="M{:.1},{:.1} c{half:.1},0 {half:.1},{down:.1} {across:.1},{down:.1} v{height:.1} c{:.1},0 {2:.1},{:.1} {:.1},{3:.1} z" fill="{colour}" stroke="{colour}" opacity="0.55"/>"#,
            from.x,
            from.y - height / 2.0,
            -half,
            -down,
            -across
        ));
    }

    /// A dot of any size, with a tooltip.
    pub(super) fn disc(&mut self, Point { x, y }: Point, radius: f64, colour: &str, name: &str) {
        self.add(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{colour}" stroke="white" stroke-width="0.8"><title>{}</title></circle>"#,
            escape(name)
        ));
    }

    pub(super) fn dot(&mut self, Point { x, y }: Point, colour: &str) {
        self.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#));
    }

    /// A box without a border, between two opposite corners.
    pub(super) fn fill(&mut self, [a, b]: [Point; 2], colour: &str, opacity: f64) {
        let (x, y) = (a.x.min(b.x), a.y.min(b.y));
        let (width, height) = ((a.x - b.x).abs(), (a.y - b.y).abs());
        self.add(format_args!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}" opacity="{opacity}"/>"#
        ));
    }

    /// A dot on the rim of the round-ended tag at `centre`, where a line from `from` meets it.
    pub(super) fn rivet(&mut self, centre: Point, tag: &Tag, from: Point, colour: &str) {
        let radius = TAG_HEIGHT / 2.0;
        let straight = (tag.width() / 2.0 - radius).max(0.0);
        let length = (from.x - centre.x).hypot(from.y - centre.y).max(1.0);
        let direction = Point { x: (from.x - centre.x) / length, y: (from.y - centre.y) / length };
        let along = if direction.x.abs() * radius <= direction.y.abs() * straight {
            radius / direction.y.abs()
        } else {
            direction.x.abs() * straight + (radius.powi(2) - (direction.y * straight).powi(2)).max(0.0).sqrt()
        };
        self.dot(Point { x: centre.x + along * direction.x, y: centre.y + along * direction.y }, colour);
    }

    /// A box with rounded corners. `size` is its width and height.
    pub(super) fn frame(&mut self, corner: Point, size: Point, radius: f64, fill: &str, border: &str) {
        self.add(format_args!(
            r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{radius}" fill="{fill}" stroke="{border}"/>"#,
            corner.x, corner.y, size.x, size.y
        ));
    }

    /// Text whose middle is at the height of `at`. `style` holds further attributes, such as its anchor.
    pub(super) fn text(&mut self, at: Point, text: &str, size: f64, colour: &str, style: &str) {
        // Not every viewer knows `dominant-baseline`.
        let baseline = at.y + 0.35 * size;
        self.add(format_args!(
            r#"<text x="{:.1}" y="{baseline:.1}" font-size="{size}" fill="{colour}" {style}>{}</text>"#,
            at.x,
            escape(text)
        ));
    }

    /// Centred text with a white rim, which can be read on top of lines. Not every viewer knows `paint-order`.
    pub(super) fn text_on_halo(&mut self, at: Point, text: &str, size: f64, colour: &str) {
        let halo =
            format!(r#"{CENTRED} stroke="white" stroke-width="3" stroke-linejoin="round" opacity="0.85""#);
        self.text(at, text, size, "white", &halo);
        self.text(at, text, size, colour, CENTRED);
    }

    pub(super) fn tag(&mut self, centre: Point, tag: &Tag) {
        let round = TAG_HEIGHT / 2.0;
        let (fill, border, ink, radius, weight) = match &tag.look {
            Look::Hyperedge(colour) => (colour.as_str(), colour.as_str(), "white", 3.0, "bold"),
            Look::Vertex => ("white", BORDER, INK, round, "normal"),
            Look::Stressed => ("#ffe9a8", "#b07d00", INK, round, "bold"),
            Look::Remark => ("#f1f1f1", "none", PALE_INK, round, "normal"),
        };
        let size = Point { x: tag.width(), y: TAG_HEIGHT };
        self.add(format_args!("<g><title>{}</title>", escape(&tag.text)));
        self.frame(Point { x: centre.x - size.x / 2.0, y: centre.y - round }, size, radius, fill, border);
        let style = format!(r#"{CENTRED} font-weight="{weight}""#);
        self.text(centre, &fit(&tag.text, tag.columns), TAG_FONT, ink, &style);
        self.add(format_args!("</g>"));
    }

    /// A page of `size`, with a title and a line below it in its first [`HEADING`] pixels.
    pub(super) fn finish(self, size: Point, title: &str, subtitle: &str) -> Figure {
        Figure { canvas: self, size, title: title.into(), subtitle: subtitle.into() }
    }

    fn add(&mut self, element: std::fmt::Arguments) {
        writeln!(self.elements, "{element}").expect("a string takes any text");
    }
}

/// A page that is drawn but for its heading.
pub(crate) struct Figure {
    canvas: Canvas,
    size: Point,
    title: String,
    subtitle: String,
}

impl Figure {
    /// The text of the file, under its own title or another. The page widens for a long title, and has no room for an
    /// empty one.
    pub(crate) fn svg(self, title: Option<&str>) -> String {
        let Figure { mut canvas, size, subtitle, .. } = self;
        let title = fit(title.unwrap_or(&self.title), 160);
        for (text, y, font, colour) in
            [(&title, 26.0, TITLE_FONT, INK), (&subtitle, 50.0, SUBTITLE_FONT, PALE_INK)]
        {
            if !text.is_empty() {
                canvas.text(Point { x: size.x / 2.0, y }, text, font, colour, CENTRED);
            }
        }
        let width = size.x.max(heading_width(&title, &subtitle)).ceil();
        let left = ((size.x - width) / 2.0).ceil() as i64;
        let top = if title.is_empty() { 36.0 } else { 0.0 };
        let height = size.y.ceil() - top;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"{left} {top} {width} {height}\" font-family=\"sans-serif\">\n\
             <rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}</svg>\n",
            canvas.elements
        )
    }
}

/// The height of a page's title and subtitle.
pub(super) const HEADING: f64 = 72.0;
const TITLE_FONT: f64 = 18.0;
const SUBTITLE_FONT: f64 = 12.0;

/// The width that a page needs for its heading.
fn heading_width(title: &str, subtitle: &str) -> f64 {
    text_width(title, TITLE_FONT).max(text_width(subtitle, SUBTITLE_FONT)) + 32.0
}

/// The viewer chooses the font, so this allows for a wide one.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let ems = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '|' | '!' => 0.33,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.41,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' => 0.97,
        'A'..='Z' => 0.72,
        _ if character.encode_utf8(&mut [0; 4]).width() == 2 => 1.05,
        _ => 0.63,
    };
    text.chars().map(ems).sum::<f64>() * size
}

/// Text cut to a number of columns, without the characters that XML forbids.
pub(crate) fn fit(text: &str, columns: usize) -> String {
    let (mut fitted, mut used) = (String::new(), 0);
    for character in printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").chars() {
        used += character.width().unwrap_or(0);
        if used > columns {
            return fitted + "…";
        }
        fitted.push(character);
    }
    fitted
}

fn spell(points: &[Point]) -> String {
    Vec::from_iter(points.iter().map(|Point { x, y }| format!("{x:.1},{y:.1}"))).join(" ")
}

fn escape(text: &str) -> String {
    fit(text, usize::MAX).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
