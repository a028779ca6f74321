//! Draws charts: two to a row, each with its legend below it.

use super::axis::Axis;
use super::canvas::{CENTRED, Canvas, FLUSH_RIGHT, Figure, GRID, INK, Point, fit, text_width};
use super::{Chart, Mark, Series};

// Sizes in pixels: of the title, of a chart without its legend, and of the margins around its axes.
const HEADING: f64 = 48.0;
const WIDTH: f64 = 620.0;
const HEIGHT: f64 = 360.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = 24.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 46.0;
const TICK: f64 = 5.0;
const LEGEND_ROW: f64 = 20.0;

const TITLE_FONT: f64 = 14.5;
const CAPTION_FONT: f64 = 13.0;
const LABEL_FONT: f64 = 12.0;

/// A line with more points than this has no dots on them.
const MAX_DOTS: usize = 30;

/// A figure that shows `charts` under a title. Any text may hold any characters.
pub(crate) fn figure(title: &str, charts: &[Chart]) -> Figure {
    // Charts without titles of their own move up into the room for those.
    let heading =
        if charts.iter().all(|chart| chart.title.is_empty()) { HEADING - TOP + 4.0 } else { HEADING };
    let columns = charts.len().clamp(1, 2);
    let rows = charts.len().div_ceil(2).max(1);
    let legends = charts.iter().filter_map(|chart| Some(legend(chart).last()?.corner.y + LEGEND_ROW));
    let height = HEIGHT + legends.fold(0.0, f64::max) + LEGEND_ROW;
    let mut canvas = Canvas::default();
    for (index, chart) in charts.iter().enumerate() {
        let corner = Point { x: WIDTH * (index % 2) as f64, y: heading + height * (index / 2) as f64 };
        PlacedChart::new(chart, corner).draw(&mut canvas);
    }
    let size = Point { x: WIDTH * columns as f64, y: heading + height * rows as f64 };
    canvas.finish(size, &fit(title, 56 * columns), "")
}

/// A chart at its place on the page.
struct PlacedChart<'a> {
    chart: &'a Chart,
    corner: Point,
    x: Axis,
    y: Axis,
}

impl<'a> PlacedChart<'a> {
    fn new(chart: &'a Chart, corner: Point) -> Self {
        let [(_, x_scale), (_, y_scale)] = chart.axes;
        let mut xs = chart.span.clone();
        let mut ys = Vec::new();
        for series in &chart.series {
            for &[x, low, high] in &series.points {
                xs.push(x);
                ys.extend([low, high]);
            }
        }
        let mut x = Axis::new(x_scale, xs.into_iter(), false);
        if let Some(widest) =
            chart.x_labels.iter().map(|label| text_width(label, LABEL_FONT)).reduce(f64::max)
        {
            let length = WIDTH - LEFT - RIGHT;
            let step = chart.x_labels.len().div_ceil((length / (widest + 30.0)).max(1.0) as usize);
            let ticks = (0..chart.x_labels.len()).step_by(step).map(|tick| tick as f64);
            x.ticks = ticks.filter(|&tick| x.share(tick) * length + widest / 2.0 <= length + RIGHT).collect();
        }
        let y = Axis::new(y_scale, ys.into_iter(), true);
        PlacedChart { chart, corner, x, y }
    }

    /// The point that lies so many pixels from the chart's corner.
    fn pixel(&self, x: f64, y: f64) -> Point {
        Point { x: self.corner.x + x, y: self.corner.y + y }
    }

    /// The point that shows two values.
    fn place(&self, x: f64, y: f64) -> Point {
        let across = self.x.share(x) * (WIDTH - LEFT - RIGHT);
        let up = self.y.share(y) * (HEIGHT - TOP - BOTTOM);
        self.pixel(LEFT + across, HEIGHT - BOTTOM - up)
    }

    fn draw(&self, canvas: &mut Canvas) {
        self.draw_axes(canvas);
        self.draw_captions(canvas);
        for index in 0..self.chart.series.len() {
            self.draw_series(canvas, index);
        }
        self.draw_legend(canvas);
    }

    fn draw_axes(&self, canvas: &mut Canvas) {
        let origin = self.pixel(LEFT, HEIGHT - BOTTOM);
        let end = self.pixel(WIDTH - RIGHT, TOP);
        for &tick in &self.x.ticks {
            let foot = self.place(tick, self.y.range.start);
            canvas.line(foot, Point { y: end.y, ..foot }, GRID, 1.0, 1.0);
            canvas.line(foot, Point { y: foot.y + TICK, ..foot }, INK, 1.0, 1.0);
            let label = self.chart.x_labels.get(tick as usize).cloned().unwrap_or_else(|| Axis::format(tick));
            canvas.text(Point { y: foot.y + 3.0 * TICK, ..foot }, &label, LABEL_FONT, INK, CENTRED);
        }
        for &tick in &self.y.ticks {
            let foot = self.place(self.x.range.start, tick);
            canvas.line(foot, Point { x: end.x, ..foot }, GRID, 1.0, 1.0);
            canvas.line(foot, Point { x: foot.x - TICK, ..foot }, INK, 1.0, 1.0);
            let label = Point { x: foot.x - 2.0 * TICK, ..foot };
            canvas.text(label, &Axis::format(tick), LABEL_FONT, INK, FLUSH_RIGHT);
        }
        canvas.line(origin, Point { x: end.x, ..origin }, INK, 1.0, 1.0);
        canvas.line(origin, Point { y: end.y, ..origin }, INK, 1.0, 1.0);
    }

    fn draw_captions(&self, canvas: &mut Canvas) {
        let [(x_caption, _), (y_caption, _)] = &self.chart.axes;
        let middle = (LEFT + WIDTH - RIGHT) / 2.0;
        canvas.text(self.pixel(middle, 13.0), &fit(&self.chart.title, 66), TITLE_FONT, INK, CENTRED);
        canvas.text(self.pixel(middle, HEIGHT - 8.0), &fit(x_caption, 66), CAPTION_FONT, INK, CENTRED);
        let side = self.pixel(14.0, (TOP + HEIGHT - BOTTOM) / 2.0);
        let upright = format!(r#"{CENTRED} transform="rotate(-90 {:.1} {:.1})""#, side.x, side.y);
        canvas.text(side, &fit(y_caption, 38), CAPTION_FONT, INK, &upright);
        if self.chart.series.iter().all(|series| series.points.is_empty()) {
            canvas.text(self.pixel(middle, HEIGHT / 2.0), "nothing to show", CAPTION_FONT, INK, CENTRED);
        }
    }

    fn draw_series(&self, canvas: &mut Canvas, index: usize) {
        let Series { mark, points, .. } = &self.chart.series[index];
        let colour = &self.chart.colour(index);
        match mark {
            Mark::Line | Mark::Steps => {
                let places: Vec<Point> = points.iter().map(|&[x, y, _]| self.place(x, y)).collect();
                if *mark == Mark::Steps {
                    canvas.curve(&with_corners(&places, self.pixel(LEFT, 0.0).x), colour);
                } else {
                    canvas.curve(&places, colour);
                }
                if places.len() <= MAX_DOTS {
                    for place in places {
                        canvas.dot(place, colour);
                    }
                }
            }
            Mark::Ranges => {
                for &[x, low, high] in points {
                    let (left, right) = (x - 0.25, x + 0.25);
                    canvas.fill([self.place(left, high), self.place(right, low)], colour, 0.2);
                    for y in [low, high] {
                        canvas.line(self.place(left, y), self.place(right, y), colour, 2.0, 1.0);
                    }
                }
            }
        }
    }

    fn draw_legend(&self, canvas: &mut Canvas) {
        for (index, Entry { name, corner }) in legend(self.chart).into_iter().enumerate() {
            let (half, opacity) = match self.chart.series[index].mark {
                Mark::Line | Mark::Steps => (2.0, 1.0),
                Mark::Ranges => (5.0, 0.35),
            };
            let Point { x, y } = self.pixel(corner.x, HEIGHT + corner.y + 0.75 * LEGEND_ROW);
            let swatch = [Point { x, y: y - half }, Point { x: x + 18.0, y: y + half }];
            canvas.fill(swatch, &self.chart.colour(index), opacity);
            canvas.text(Point { x: x + 24.0, y }, &name, LABEL_FONT, INK, "");
        }
    }
}

/// The places, each after the corner at which its step starts. The first step starts at `left`.
fn with_corners(places: &[Point], left: f64) -> Vec<Point> {
    let starts = [left].into_iter().chain(places.iter().map(|place| place.x));
    starts.zip(places).flat_map(|(x, &place)| [Point { x, y: place.y }, place]).collect()
}

/// A series in a legend.
struct Entry {
    name: String,
    /// Where it starts, from the legend's own corner.
    corner: Point,
}

/// An entry for each series, in rows that wrap.
fn legend(chart: &Chart) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut corner = Point { x: LEFT, y: 0.0 };
    for series in &chart.series {
        let name = fit(&series.name, 66);
        let width = 42.0 + text_width(&name, LABEL_FONT);
        if corner.x > LEFT && corner.x + width > WIDTH {
            corner = Point { x: LEFT, y: corner.y + LEGEND_ROW };
        }
        entries.push(Entry { name, corner });
        corner.x += width;
    }
    entries
}
